# main([2, 9, 4]) gives what Python gives, or is refused
def take(ys):
    return ys, ys.pop()


def main(xs):
    zs, k = take(xs)
    zs.append(k + 1)
    return zs
