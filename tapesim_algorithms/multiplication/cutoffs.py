"""The lengths, in digits, from which each method takes fewer steps than the one before it.

`python benchmarks/cutoffs.py` measures them all. Those that end in _SQUARE are for squares.
"""

# The shorter operand, from which it pays to measure both and halve them. Multiples of 32.
KARATSUBA = 384
KARATSUBA_SQUARE = 512

# The same inside a recursion, where the length is known.
HALVING = 288
HALVING_SQUARE = 416

# The shorter operand, when the longer must first be cut into pieces.
KARATSUBA_PIECES = 640

# The product, from which a transform beats Karatsuba. A transform's cost rises in stairs, and
# after the next stair Karatsuba wins once more, up to the end of the gap.
FFT = 10496
FFT_GAP = 11904
FFT_GAP_END = 13312

# The shorter operand, below which no transform pays however long the other is.
FFT_SHORTER = 4096

# Not a length: the ratio of the two operands' lengths from which several transforms beat one.
FFT_PIECES = 16

# The m from which a product mod 2^m + 1 gets a transform of its own.
RECURSION = 1216
RECURSION_SQUARE = 1408

# The divisor, and the reciprocal, from which Newton's method beats long division.
NEWTON = 48
RECIPROCAL = 32
