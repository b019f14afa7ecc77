"""What this project says of its own machines and corrections, put to the same tests."""

from tapesim.analysis.claims import Claim, at_most, cheaper, given_primes, steps
from tapesim_algorithms.papers.costs import modelled, predicted

CLAIMS = (
    at_most(
        "schonhage",
        "If its merges drop duplicates, Schönhage's sieve takes {} steps",
        "n * lg(n)^2",
        steps("schonhage"),
        rather_than="n * lg(n)^2 * lg(lg(n))",
        model=modelled("schonhage", control="schonhage (duplicates=keep)"),
    ),
    Claim(
        "schonhage",
        "For large n, the filtered sieve takes fewer steps even if Schönhage's has a wheel of 30",
        cheaper("atkin-filtered", "schonhage (wheel=30)", model=predicted),
    ),
    at_most(
        "gap-sieve",
        "Merging gaps gives the primes in {} steps",
        "n * lg(n)",
        steps("gap-sieve"),
        model=modelled("gap-sieve", control="atkin-filtered"),
        cutoff=2**20,
    ).with_remark(
        "The bound is not new: Sergeev (2016) is reported to reach it, "
        "and Harvey (2026) to beat it."
    ),
    Claim(
        "gap-sieve",
        "It takes fewer steps than the filtered sieve",
        cheaper("gap-sieve", "atkin-filtered"),
    ),
    at_most(
        "f2-multiply",
        "Polynomials mod 2 are multiplied in {} steps",
        "n * lg(n) * lg(lg(n))",
        steps("f2-multiply"),
        model=modelled("f2-multiply"),
        cutoff=2**15,
    ),
    at_most(
        "atkin-mod2",
        "Atkin's sieve with such polynomials takes {} steps",
        "M(n) * lg(lg(n))",
        steps("atkin-mod2"),
        model=modelled("atkin-mod2", control="atkin-poly"),
    ).with_remark("Its M is the cost of a product over GF(2), and not the papers' M for integers."),
    Claim(
        "atkin-mod2",
        "It takes fewer steps than with integer products",
        cheaper("atkin-mod2", "atkin-poly"),
    ),
    at_most(
        "factorial-partition",
        "With a fast multiplier, partitioning takes {} steps",
        "n^(5/3) * lg(n)^2 * lg(lg(n))",
        steps("factorial-partition"),
        model=modelled("factorial-partition"),
        cutoff=2**21,
    ),
    at_most(
        "factorial-swing",
        "Given the primes, the prime swing takes {} steps",
        "M(n * lg(n))",
        given_primes("factorial-swing"),
    ),
    at_most(
        "binomial-cancelling",
        "With the identity corrected, C(n, n/2) takes {} steps",
        "M(n * lg(n)) * lg(n)",
        steps("binomial-cancelling"),
    ),
    at_most(
        "binomial-kummer",
        "Given the primes, Kummer's method takes {} steps",
        "M(n) * lg(n)",
        given_primes("binomial-kummer"),
    ),
)
