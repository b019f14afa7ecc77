# main(3) gives what Python gives, or is refused
import copy

T = [[0, 0]] * 2


def main(n):
    t = copy.deepcopy(T)
    t[0][0] = n
    return t
