"""One long product from many short ones, none of which depends on another.

Source: Farach-Colton and Tsai, Lemma 4.3. Both operands are cut into √k chunks of w digits, each
chunk of one is multiplied by each of the other, and the k products are summed. Cutting and summing
take O(kw) steps, so M(w√k) is at most a constant times the cost of k products of w digits.

The lemma serves a lower bound: as M is nearly linear, one long product is about √k times cheaper.
"""

from tapesim import algorithm, problems
from tapesim.lang import SPARE, Big, Option, Word, phase, procedure
from tapesim_algorithms.multiplication.unbalanced import add_into
from tapesim_algorithms.sources import FCT

CHUNKS = Option("chunks", default="4", choices=("2", "4", "8", "16", "32"))
"""√k, the chunks of each operand."""


@algorithm(
    "chunked-multiply",
    problem=problems.MULTIPLY,
    source=f"{FCT}, Lemma 4.3",
    bound="M(n)",
    sizes="2^6..2^16",
)
@procedure
def chunked_multiply(a: Big, b: Big) -> Big:
    chunks = int(CHUNKS.value)
    with phase("cutting"):
        length = max(a.bit_length(), b.bit_length())
        if length < 2:  # no chunk would be shorter, and this machine may be its own multiplier
            return a & b
        width = (length - 1) // chunks + 1
        xs = cut(a, width, chunks)
        ys = cut(b, width, chunks)
    with phase("multiplying"):
        products: list[Big] = []
        for x in xs:
            append_products(products, x, ys)
    with phase("summing"):
        total = Big(0)
        while products:
            row = sum_of_row(products, width, chunks)
            total <<= width
            add_into(total, row, SPARE)
    return total


@procedure
def cut(number: Big, width: Word, chunks: Word) -> list[Big]:
    """The chunks, lowest first."""
    found: list[Big] = []
    for _ in range(chunks):
        number, chunk = divmod(number, 1 << width)
        found.append(chunk)
    return found


@procedure
def append_products(products: list[Big], x: Big, ys: list[Big]) -> None:
    for y in ys:
        products.append(x * y)


@procedure
def sum_of_row(products: list[Big], width: Word, chunks: Word) -> Big:
    """Take off the products of one chunk of a, and make its product with b, by Horner's rule."""
    row = Big(0)
    for _ in range(chunks):
        row <<= width
        add_into(row, products.pop(), SPARE)
    return row
