"""The work of the sieves that strike or merge multiples. Counts are for each number up to n."""

import math

from tapesim_algorithms.papers.costs import primes
from tapesim_algorithms.papers.costs.bill import REST, Bill, Bills
from tapesim_algorithms.sieves.gap_sieve import BLOCKS_FROM, RULER_LIMIT
from tapesim_algorithms.sieves.gaps.blocks import FIRST_WIDTH

_ON_WHEEL = 8 / 30
_FIRST_BLOCK_END = 500


def overhead(n: int, name: str) -> Bill:
    """Making a table and listing its primes, and what is done once for each row or small prime."""
    return Bill(**{f"{name}_cell": n, f"{name}_root": math.isqrt(n) * n.bit_length()})


def compared(width: int, lg_gap: float) -> float:
    """The steps to merge an item, if neighbours differ by 2^lg_gap.

    `merge_pair` goes twice over the digits that they share, and meanwhile copies the rest.
    """
    return max(2 * (width - max(lg_gap, 0)), width + 1)


def eratosthenes(n: int) -> Bills:
    sweeps = 2 * math.ceil(primes.count(math.isqrt(n)) / 2)
    sweeping = Bill(n, swept_cell=sweeps, rewound_cell=1)
    return {"sweeping": sweeping, REST: overhead(n, "table")}


def eratosthenes_on_wheel(n: int) -> Bills:
    sweeps = 2 * math.ceil(max(primes.count(math.isqrt(n)) - 3, 0) / 2)
    sweeping = Bill(n, wheel_swept_cell=sweeps * _ON_WHEEL) + overhead(n, "wheel_ruler")
    return {"sweeping": sweeping, REST: overhead(n, "wheel")}


def eratosthenes_on_rulers(n: int) -> Bills:
    """The primes below 3√n/32 go two to a ruler, which is as long as their product."""
    root = math.isqrt(n)
    paired = primes.count(3 * root >> 5)
    sweeps = max(primes.count(root) - paired / 2 - 3, 0) / 3
    sweeping = Bill(n, ruled_cell=sweeps * _ON_WHEEL) + overhead(n, "ruler")
    return {"sweeping": sweeping, REST: overhead(n, "wheel")}


def schonhage(n: int, wheel: bool = False, keeps: bool = False) -> Bills:
    """At each level, the runs are summed an octave of their places at a time."""
    root, name = math.isqrt(n), "wheel_" * wheel
    skipped, share = (3, _ON_WHEEL) if wheel else (0, 1)
    width = ((n - 1) >> wheel).bit_length()
    lists = max(int(primes.count(root)) - skipped, 2)
    depth = lists.bit_length() - 1
    single = (2 << depth) - lists  # the other runs hold the multiples of two primes

    def prime_after(runs: int) -> float:
        rank = skipped + runs + max(runs - single, 0)
        return min(primes.nth(rank), root) if rank else 1

    ends = [prime_after(0), *(prime_after(1 << k) for k in range(depth + 1))]
    listed = [primes.multiples(end, root) for end in ends]
    steps = longest = others = 0.0
    for level in range(depth):
        # The first run holds the most duplicates. The primes of any other divide few numbers twice.
        first = 1 - primes.sifted(ends[level + 2]) / primes.sifted(ends[0])
        second = 1 - primes.sifted(ends[level + 1]) / primes.sifted(ends[0])
        first = listed[level + 2] - listed[0] if keeps else first
        steps += first * compared(width, -math.log2(max(first, 1e-9) * share))
        longest += listed[level + 1] - listed[0] if keeps else second
        for octave in range(level + 1, depth):
            items = max(listed[octave + 2] - listed[octave + 1], 1e-9)
            others += items
            steps += items * compared(width, octave - level - 1 - math.log2(items * share))
    paired = max(listed[-1] - primes.multiples(prime_after(single), root), 0)
    total = max(listed[-1] - listed[0], 0)
    listing = Bill(share, listed_cell=total * width, paired_cell=paired * width)
    left = (total if keeps else 1 - primes.count(root) / root / 2) * share
    merging = Bill(share, compared_cell=steps, returned_cell=longest * width)
    if wheel:  # No run is so long that the other heads can all go back while it is merged.
        merging += Bill(share, waited_cell=others * width)
    return {
        "listing multiples": listing * n + overhead(n, f"{name}list"),
        "merging": merging * n,
        REST: Bill(n, listed_cell=left * width) + overhead(n, f"{name}merge"),
    }


def gap_sieve(n: int) -> Bills:
    """Four blocks share a trip along the table, so each lists the survivors of the trips before."""
    root = math.isqrt(n)
    widths = range(
        FIRST_WIDTH, max((root - 1).bit_length(), FIRST_WIDTH) + 1 if root > BLOCKS_FROM else 0
    )
    listing, merging = Bill(), Bill()
    low: float = RULER_LIMIT
    for width in widths:
        high = min(_FIRST_BLOCK_END if width == FIRST_WIDTH else 2**width, root)
        if (width - FIRST_WIDTH) % 4 == 0:
            survivors = primes.sifted(low)
        read = max(primes.multiples(high, root) - primes.multiples(low, root), 0)
        levels = math.log2(max(primes.count(high) - primes.count(low), 1))
        # An entry is a gap, which loses a digit with each level.
        digits = width - math.log2(survivors)
        listing += Bill(read, listed_gap_cell=2 * _ON_WHEEL + survivors * digits)
        merging += Bill(read * survivors, merged_gap_cell=levels * (digits - levels / 2))
        low = high
    return {
        "listing multiples": listing * n + Bill(planned_prime=root * bool(widths)),
        "merging": merging * n + Bill(gap_run=root * bool(widths)),
        "striking": Bill(n, struck_cell=math.ceil(len(widths) / 4)),
        REST: overhead(n, "gap"),
    }
