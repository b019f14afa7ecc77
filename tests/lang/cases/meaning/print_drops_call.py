# main([3, 1]) gives what Python gives, or is refused
def log(seen, x):
    seen = seen or []
    seen.append(x)
    return len(seen)


def main(xs):
    print(log(xs, 7))
    return xs
