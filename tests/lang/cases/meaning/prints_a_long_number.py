# main(1600) gives what Python gives
def main(n):
    product = 1
    for k in range(2, n + 1):
        product *= k
    print(product)
    return product
