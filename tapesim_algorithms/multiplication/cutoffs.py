"""The lengths, in digits, from which each method takes fewer steps than the one before it.

`python benchmarks/cutoffs.py` measures them all. docs/multiplication.md says how.
"""

KARATSUBA = 320
"""Three half-length products, for one schoolbook product."""

KARATSUBA_SQUARE = 512

KARATSUBA_PIECES = 768
"""The shorter operand, when the longer must first be cut into pieces."""

FFT = 8192
"""The two operands together, or one twice for a square."""

FFT_SQUARE = 4096

FFT_PIECES = 2048
"""The shorter operand, when the other is much longer."""

RECURSION = 1024
"""The m from which a product mod 2^m + 1 is made by a transform of its own."""

RECURSION_SQUARE = 1024
