# main(3) gives what Python gives
def each(f, n):
    for i in range(n):
        f(i)


def main(n):
    out = []
    each(lambda i: out.append(i), n)
    return out
