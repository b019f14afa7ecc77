"""How many bits a coefficient gets when a polynomial is packed into an integer."""

from tapesim.lang import Option, Word, procedure

DIGIT_CHOICE = Option("digits", default="narrow", choices=("narrow", "wide"))


@procedure
def digit_width(n: Word) -> Word:
    """Enough bits to count the representations of any k ≤ n that is coprime to 6."""
    if DIGIT_CHOICE.value == "wide":
        return n.bit_length()  # Lemma 3.6: x fixes y, so no count reaches n
    # Corollary 3.7. A count is at most d(k) / 2. If the bit lengths of k's prime exponents add up
    # to m, then d(k) ≤ 2^m, and k ≥ 4 · 5 ⋯ (m + 3). So take the largest m that n allows.
    width = 1
    product = 4 * 5
    while product <= n:
        width += 1
        product *= width + 4
    return width
