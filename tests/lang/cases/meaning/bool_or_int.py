# main(4) gives what Python gives, or is refused
def main(x):
    return x and not x & (x - 1)
