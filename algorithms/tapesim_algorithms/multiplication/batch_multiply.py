"""Many products from one long product.

Source: Farach-Colton and Tsai, Lemma 4.2. Pair i goes into slot s(i) of two long numbers. If no
three of the s(i) form a progression, slot 2s(i) of their product holds pair i's product alone. Here
s(i) is i's binary digits read in base 3, so k pairs of w digits take M(w k^lg 3) steps.

The lemma's rule that the s(i) have one parity does not stop carries. A slot of 2w + ⌈lg k⌉ digits
does. The lemma serves a lower bound: separate products are far cheaper.
"""

from tapesim import algorithm, problems
from tapesim.lang import Big, Word, phase, procedure
from tapesim_algorithms.sources import FCT


@algorithm(
    "batch-multiply",
    problem=problems.BATCH_MULTIPLY,
    source=f"{FCT}, Lemma 4.2",
    bound="M(32 * n^lg(3))",
)
@procedure
def batch_multiply(numbers: list[Big]) -> list[Big]:
    products: list[Big] = []
    if not numbers:
        return products
    with phase("packing"):
        pairs, unpaired = divmod(len(numbers), 2)
        assert not unpaired, "the numbers must come in pairs"
        width = 1
        for number in reversed(numbers):
            width = max(width, number.bit_length())
        levels = (pairs - 1).bit_length()
        slot = 2 * width + levels
        span = slot
        for _ in range(levels):
            span *= 3
        a, b = pack(numbers[::-1], slot, span)
    with phase("multiplying"):
        product = a * b
    with phase("unpacking"):
        unpack(product, products, pairs, slot, span)
    return products


@procedure
def pack(numbers: list[Big], slot: Word, span: Word) -> tuple[Big, Big]:
    """Take off as many pairs as fit in `span` digits: half at the start, half a third further."""
    if not numbers:
        return 0, 0
    if span == slot:
        return numbers.pop(), numbers.pop()
    span //= 3
    a_low, b_low = pack(numbers, slot, span)
    a_high, b_high = pack(numbers, slot, span)
    return (a_high << span) + a_low, (b_high << span) + b_low


@procedure
def unpack(product: Big, products: list[Big], wanted: Word, slot: Word, span: Word) -> Word:
    """Append the products of the pairs in `span`, and give how many are still wanted."""
    if not wanted:
        return 0
    if span == slot:
        products.append(product % (1 << slot))
        return wanted - 1
    span //= 3
    high, low = divmod(product, 1 << 2 * span)
    wanted = unpack(low, products, wanted, slot, span)
    return unpack(high, products, wanted, slot, span)
