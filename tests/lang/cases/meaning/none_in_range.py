# main(1) gives what Python gives
def main(n):
    x = None if n else 0
    return x in range(3)
