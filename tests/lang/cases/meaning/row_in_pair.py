# main([(1, [2]), (3, [4])]) gives what Python gives
def main(ps):
    for k, r in ps:
        r.append(k)
    return ps
