"""The lengths, in digits, from which each method takes fewer steps than the one before it.

`python benchmarks/cutoffs.py` measures them all. Those that end in _SQUARE are for squares.
"""

# The shorter operand, from which it pays to measure both and halve them. Multiples of 32.
KARATSUBA = 384
KARATSUBA_SQUARE = 544

# The same inside a recursion, where the length is known.
HALVING = 288
HALVING_SQUARE = 480

# The shorter operand, when the longer must first be cut into pieces.
KARATSUBA_PIECES = 640

# The product, from which a transform beats Karatsuba; for a square, its operand.
FFT = 6656
FFT_SQUARE = 3584

# The shorter operand, below which no transform pays however long the other is.
FFT_SHORTER = 1152

# The shorter operand, from which a far longer one is no longer cut to fit this steep rung of
# shapes.py, since the next rung then costs less.
RUNG_1 = 5888
RUNG_3 = 27648
RUNG_5 = 61440
RUNG_9 = 1441792

# The m from which a product mod 2^m + 1 gets a transform of its own.
RECURSION = 896

# The divisor, the quotient, and their lengths' product, below any of which long division wins.
NEWTON = 80
NEWTON_QUOTIENT = 10
NEWTON_AREA = 4608

# The reciprocal, from which Newton's method beats long division.
RECIPROCAL = 32

# The same as their namesakes above, for polynomials over F₂.
F2_KARATSUBA = 640
F2_HALVING = 512
F2_KARATSUBA_PIECES = 1280
F2_FFT = 17408
F2_FFT_SHORTER = 5120
F2_RECURSION = 729

# Not a length: the ratio of the two operands' lengths from which several transforms beat one.
F2_FFT_PIECES = 32
