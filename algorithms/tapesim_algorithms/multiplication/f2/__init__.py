"""Products of polynomials over F₂. Digit i of a number is the coefficient of x^i, and `^` adds.

`multiply` picks among `schoolbook`, `karatsuba` and `schonhage`. The last is a transform, whose
parts are in `transform`, `butterflies` and `residues`.
"""
