# main([[2, 1], [4, 3]]) gives what Python gives
def main(m):
    for i in range(1, len(m)):
        for j, x in enumerate(m[0]):
            m[i][j] -= x
    return m
