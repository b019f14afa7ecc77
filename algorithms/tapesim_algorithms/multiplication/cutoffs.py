"""The lengths, in digits, from which each method takes fewer steps than the one before it.

`python benchmarks/cutoffs.py` measures them all. Those that end in _SQUARE are for squares.
"""

# The shorter operand, from which it pays to measure both and halve them. Multiples of 32.
KARATSUBA = 384
KARATSUBA_SQUARE = 576

# The same inside a recursion, where the length is known.
HALVING = 288
HALVING_SQUARE = 480

# The shorter operand, when the longer must first be cut into pieces.
KARATSUBA_PIECES = 704

# The product, from which a transform beats Karatsuba.
FFT = 10496

# The shorter operand, below which no transform pays however long the other is.
FFT_SHORTER = 3072

# Not a length: the ratio of the two operands' lengths from which several transforms beat one.
FFT_PIECES = 16

# The m from which a product mod 2^m + 1 gets a transform of its own.
RECURSION = 1280
RECURSION_SQUARE = 1792

# The divisor, and the reciprocal, from which Newton's method beats long division.
NEWTON = 80
RECIPROCAL = 32
