"""The four series in q whose products count representations, as lists of their exponents.

    S(q) = Σ q^(c²)              c ≥ 1                   1, 4, 9, 16, …
    E(q) = Σ q^((a² − 1)/24)     a > 0, coprime to 6     0, 1, 2, 5, 7, 12, …
    ψ(q) = Σ q^(j(j + 1)/2)      j ≥ 0                   0, 1, 3, 6, 10, 15, …
    O(q) = Σ q^((c² − 1)/3)      c ≥ 1, coprime to 3     0, 1, 5, 8, 16, 21, …

These are the generalised polygonal numbers of 4, 5, 6 and 8 sides, so a series is named by its
sides. With d = sides − 4, their gaps are 1, d, 3, 2d, 5, 3d, …, and listing them takes only sums.
"""

from tapesim.lang import Word, procedure

S, E, PSI, O = 4, 5, 6, 8  # noqa: E741


@procedure
def exponents(series: Word, power: Word, end: Word) -> list[Word]:
    """The exponents below `end` of the series in q^power, ascending."""
    found: list[Word] = []
    d = (series - S) * power
    odd_gap, even_gap = power, d
    exponent = 0
    while exponent < end:
        if d:  # the squares come twice, with gaps of 0, and S takes each once
            found.append(exponent)
        exponent += odd_gap
        if exponent < end:
            found.append(exponent)
        exponent += even_gap
        odd_gap += 2 * power
        even_gap += d
    return found
