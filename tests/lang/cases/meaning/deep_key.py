# main(2000) gives what Python gives
def main(n):
    if n == 0:
        return 0
    return 1 + sorted([n - 1], key=main)[0]
