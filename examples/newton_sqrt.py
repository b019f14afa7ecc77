"""Newton's square root, in O(M(N)) steps. Try: tapesim run examples/newton_sqrt.py:isqrt 1000"""

import math

from tapesim import Problem, algorithm

ROOT = Problem(
    "isqrt",
    oracle=math.isqrt,
    sample=lambda bits, rng: [rng.getrandbits(bits) | 1 << bits - 1],
    size=int.bit_length,
    sizes="2^8..2^16",
)


@algorithm("newton-sqrt", problem=ROOT, source="Newton", bound="M(n)")
def isqrt(n: int) -> int:
    """The root of the upper half of the digits is so near that few steps of Newton's remain."""
    if n < 0:
        raise ValueError(f"{n} has no square root")
    if n < 4:
        return 1 if n else 0
    shift = max(n.bit_length() // 4, 1)
    root = (isqrt(n >> 2 * shift) + 1) << shift
    while (better := (root + n // root) // 2) < root:
        root = better
    return root
