# main(1500) gives what Python gives, or is refused
def work(a, n):
    b = a if n else [0]
    for i in range(n):
        for j in range(n):
            pass
        b[0] += 1
    return n


def main(n):
    xs = [0]
    print("rounds:", work(xs, n))
    return xs[0]
