# main(5) gives what Python gives
from tapesim.lang import Big, procedure
from tapesim.lib import increment


@procedure
def main(a: Big) -> Big:
    x = pow(a, 2)
    increment(x)
    return x
