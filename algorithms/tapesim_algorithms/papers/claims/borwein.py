"""Borwein, and an article that retells his binary splitting."""

import itertools
import math
import statistics

from tapesim.analysis.claims import (
    CANNOT_TELL,
    UNMEASURED,
    Bound,
    Claim,
    Counts,
    Evidence,
    Judgement,
    at_least,
    at_most,
    cheaper,
    counted,
    exactly,
    fitted_sizes,
    for_every_n,
    given_primes,
    size_label,
    steps,
)
from tapesim_algorithms.papers.claims.arithmetic import (
    differs,
    exponent,
    factorial_bits,
    prime_groups,
    tree_products,
)
from tapesim_algorithms.papers.costs import modelled
from tapesim_algorithms.papers.ram.forms import primes_up_to
from tapesim_algorithms.papers.ram.twins import word_operations

_NAME = "factorial-borwein"
_SPLIT = "factorial-split"


def _doubling(evidence: Evidence) -> Judgement:
    cost = evidence.steps("multiply")
    sizes = fitted_sizes(cost)
    factors = [cost[high] / cost[low] for low, high in itertools.pairwise(sizes) if high == 2 * low]
    if not factors:
        return UNMEASURED
    mean = statistics.geometric_mean(factors)
    measurement = (
        f"multiply: by {min(factors):.2f} to {max(factors):.2f}, and {mean:.2f} on average, "
        f"from n = {size_label(sizes[0])} to {size_label(sizes[-1])}"
    )
    # Single doublings wobble with the machine's choice of parameters.
    if 2 <= mean <= 4 and not all(2 <= factor <= 4 for factor in factors):
        return Judgement(measurement, CANNOT_TELL)
    return exactly(2 <= mean <= 4, measurement)


def _four_steps(n: int) -> str | None:
    alphas = (math.prod(group) ** 2**i for i, group in enumerate(prime_groups(n)))
    return differs(f"{n}!", math.prod(alphas), math.factorial(n))


def _exponent_bound(n: int) -> str | None:
    large = (p for p in primes_up_to(n) if exponent(p, n) * p > 2 * n)
    return next((f"{p} has the exponent {exponent(p, n)} in {n}!" for p in large), None)


def _longest_alpha(n: int) -> float:
    return max((1 << i) * sum(map(math.log2, group)) for i, group in enumerate(prime_groups(n)))


def _beta_bits(n: int) -> float:
    return sum(sum(tree_products(group)) for group in prime_groups(n))


def _square_bits(n: int) -> float:
    """Beta i is squared i times, to 2, 4, …, 2^i times its length."""
    groups = enumerate(prime_groups(n))
    return sum(((2 << i) - 2) * sum(map(math.log2, group)) for i, group in groups)


def _splitting_with_fastest_products(evidence: Evidence) -> Counts:
    """V × M(X)/X for the article's M(x) = x lg x, which no machine here reaches."""
    bits, longest = evidence.operand_bits(_SPLIT), evidence.longest_operand(_SPLIT)
    return {n: bits[n] * math.log2(longest[n]) for n in bits}


def _length_bounds(n: int) -> str | None:
    share = factorial_bits(n) / (n * math.log2(n))
    return None if 1 / 3 <= share <= 1 else f"lg {n}! is {share:.2f} n lg n"


CLAIMS = (
    Claim("introduction", "Doubling the length multiplies M by 2 to 4", _doubling),
    at_most("introduction", "Long multiplication takes {} steps", "n^2", steps("schoolbook")),
    at_most(
        "introduction",
        "Schönhage and Strassen's takes {} steps",
        "n * lg(n) * lg(lg(n))",
        steps("schonhage-strassen"),
        model=modelled("schonhage-strassen"),
        cutoff=2**18,
    ),
    at_least(
        "introduction", "1 × 2 × ... × n takes {} steps", "n^2 * lg(n)", steps("factorial-naive")
    ),
    at_most(
        "after Proposition 1",
        "1 × 2 × ... × n takes {} steps",
        "n^2 * lg(n)^2",
        steps("factorial-naive"),
    ),
    at_most(
        "Proposition 1",
        "The product of n numbers up to 4n takes {} steps",
        "M(n * lg(4 * n)) * lg(n)",
        steps("product-tree"),
    ),
    at_most(
        "Proposition 1",
        "Binary splitting takes {} steps for n!",
        "M(n * lg(n)) * lg(n)",
        steps(_SPLIT),
    ),
    at_most(
        "after Proposition 1",
        "With long multiplication it takes {} steps",
        "n^2 * lg(n)^2",
        steps("factorial-split (multiplier=schoolbook)"),
    ),
    Claim("steps 1 to 4", "The product of the alphas is n!", for_every_n(_four_steps)),
    at_most(
        "equation 1",
        "The sieve on a table takes {} bit operations, with random access",
        "n * lg(n) * lg(lg(n))",
        counted(lambda n: word_operations("eratosthenes", n) * n.bit_length()),
    ).but_on_tapes(
        Bound("n * lg(n) * lg(lg(n))", steps("eratosthenes")),
        "A tape has no random access, so add P(n) for the prime table.",
    ),
    at_most("equation 2", "The exponents take {} steps", "n * M(lg(n))", steps(_NAME, "exponents")),
    Claim("step 3", "The exponent of p in n! is at most 2n/p", for_every_n(_exponent_bound)),
    at_most("equations 3 and 4", "Each alpha has {} bits", "n", counted(_longest_alpha)),
    at_most(
        "equation 6", "The betas' products have {} bits in all", "n * lg(n)", counted(_beta_bits)
    ),
    at_most("equation 7", "The squares have {} bits in all", "n * lg(n)", counted(_square_bits)),
    at_most(
        "Proposition 2",
        "Given the primes, n! takes {} steps",
        "M(n * lg(n)) * lg(lg(n))",
        given_primes(_NAME),
    ),
    Claim("abstract", "It takes fewer steps than binary splitting", cheaper(_NAME, _SPLIT)),
)

ARTICLE_CLAIMS = (
    Claim(
        "the length of n!",
        "(n/3) lg n ≤ lg n! ≤ n lg n, from n = 64",
        for_every_n(_length_bounds, 64),
    ),
    at_most(
        "divide and conquer",
        "With products of x bits in x lg x time, binary splitting takes {}",
        "n * lg(n)^3",
        _splitting_with_fastest_products,
    ).with_remark("The count is V lg X, from the machine's operands."),
    Claim(
        "divide and conquer",
        "Binary splitting takes fewer steps than 1 × 2 × ... × n",
        cheaper(_SPLIT, "factorial-naive"),
    ),
)
