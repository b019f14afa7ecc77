"""The parts that the three Atkin sieves share.

A squarefree k is prime just if it has an odd number of representations by the form of its class:

    k ≡ 1 mod 4      x² + 4y²    x, y > 0
    k ≡ 7 mod 12     x² + 3y²    x, y > 0
    k ≡ 11 mod 12    3x² − y²    x > y > 0

For k ≡ 1 mod 12, x² + 3y² serves as well, and `atkin-poly` uses that.

Each sieve adds these parities up in a bit table of 0 to n, and `primes` reads the primes off it.
`rows`, `wheel` and `lists` get them by merging lists, as does `division`;
`digits` and `products` by multiplying.
"""
