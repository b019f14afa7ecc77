"""Farach-Colton and Tsai, §2 and §3."""

import math
from collections.abc import Callable

from tapesim.analysis.claims import (
    Claim,
    Counts,
    Evidence,
    Extension,
    at_least,
    at_most,
    cheaper,
    counted,
    steps,
)
from tapesim.problems import prime_flags
from tapesim_algorithms.papers.claims import lattice
from tapesim_algorithms.papers.costs import atkin, modelled, predicted, primes
from tapesim_algorithms.papers.ram.forms import primes_up_to
from tapesim_algorithms.papers.ram.twins import word_operations
from tapesim_algorithms.sieves.atkin.digits import digit_width

_WIDE = "atkin-poly (digits=wide)"
_DIVIDING = "atkin-filtered (filter=division)"
_AS_BOUNDED = "schonhage (duplicates=keep)"
"""The paper's bound for Schönhage's sieve counts every multiple at every level."""
_PARITIES = "enumerating", "filtering", "merging", "marking"


def _pseudoprimes(n: int) -> int:
    is_prime = prime_flags(n)
    return sum(not is_prime[k] and pow(2, k, k) == 2 for k in range(3, n + 1))


def _speed_up(evidence: Evidence) -> Counts:
    old, new = evidence.steps(_AS_BOUNDED), evidence.steps("atkin-filtered")
    return {size: old[size] / new[size] for size in old if size in new}


def _predicted_speed_up(schonhage: str) -> Callable[[int], float]:
    return lambda n: predicted(schonhage, n) / predicted("atkin-filtered", n)


def _predicted_sweeps(n: int) -> float:
    """Two primes share a trip there and back."""
    return n * 2 * math.ceil(primes.count(n.bit_length() - 1) / 2)


CLAIMS = (
    at_most(
        "§2",
        "Eratosthenes' sieve takes {} operations on a RAM",
        "n * lg(lg(n))",
        counted(lambda n: word_operations("eratosthenes", n)),
    ),
    at_most(
        "§2",
        "There are {} primes up to √n",
        "sqrt(n) / lg(n)",
        lambda evidence: {n * n: len(primes_up_to(n)) for n in evidence.sizes},
    ),
    at_most("§2", "Eratosthenes' sieve takes {} steps", "n^1.5 / lg(n)", steps("eratosthenes")),
    at_most(
        "§2",
        "The lists of multiples hold {} numbers",
        "n * lg(lg(n))",
        counted(lambda n: sum(n // p for p in primes_up_to(math.isqrt(n)))),
    ),
    at_most(
        "§2",
        "Schönhage's sieve takes {} steps",
        "n * lg(n)^2 * lg(lg(n))",
        steps(_AS_BOUNDED),
        model=modelled(_AS_BOUNDED),
    ).with_remark("Its merges keep duplicates here, as the paper's count of them assumes."),
    at_most(
        "footnote 3",
        "Four tapes merge n numbers of about lg n bits in {} steps",
        "n * lg(n)^2",
        steps("merge-sort"),
    ),
    at_most(
        "footnote 1",
        "With Schönhage and Strassen's M, Schönhage's sieve takes {} steps",
        "M(n * lg(n))",
        steps(_AS_BOUNDED),
        model=modelled(_AS_BOUNDED),
    ).with_remark("With that M, this is algebra: the bound is the one in §2."),
    at_most(
        "§2",
        "Fermat's test on every number up to n takes {} steps",
        "n * lg(n) * M(lg(n))",
        steps("fermat-aks", "Fermat test"),
    ),
    at_least(
        "§2",
        "A prime table by Fermat's test and AKS takes {} steps",
        "n * lg(n)^2",
        steps("fermat-aks"),
    ),
    at_most(
        "§2", "{} composites pass Fermat's test to base 2", "n / lg(n)", counted(_pseudoprimes)
    ),
    Claim(
        "Theorem 3.1",
        "A squarefree k in a form's class is prime just if it has an odd number of representations",
        lattice.parity_decides,
    ),
    at_most("§3.1", "The short lists hold {} values", "n", counted(lattice.lattice_points)),
    Claim(
        "§3.1",
        "The three lists, merged and less the non-squarefree, hold just the primes above 3",
        lattice.merging_gives_primes,
    ),
    at_most(
        "§3.1", "Without the filter, the sieve takes {} steps", "n * lg(n)^2", steps("atkin-merge")
    ),
    Claim("§3.1", "The filtered lists give every prime", lattice.filter_keeps_primes).fails_as(
        "slip", "Put the filter's own primes back."
    ),
    at_most(
        "§3.1",
        "{} values pass the filter",
        "n / lg(lg(n))",
        counted(lattice.filtered_values),
        rather_than="n",
        model=Extension(
            lambda n: n * sum(atkin.values(n, filtered=True)),
            lambda n: n * sum(atkin.values(n, filtered=False)),
            "the count without a filter",
        ),
    ),
    at_most(
        "§3.1",
        "Dividing each value by each filter prime takes {} steps",
        "n * sqrt(lg(n)) * M(lg(n))",
        steps(_DIVIDING, "filtering"),
    ),
    at_most(
        "Lemma 3.2",
        "The parities take {} steps",
        "n * lg(n)^2 / lg(lg(n))",
        steps("atkin-filtered", *_PARITIES),
        rather_than="n * lg(n)^2",
        model=modelled("atkin-filtered", *_PARITIES, control="atkin-merge"),
    ),
    at_most(
        "Lemma 3.3",
        "Listing the non-squarefree takes {} steps",
        "n * lg(n)",
        steps("nonsquarefree"),
    ),
    at_most(
        "Lemma 3.3",
        "The sweeps for the primes below lg n take {} steps",
        "n * lg(n) / lg(lg(n))",
        steps("nonsquarefree", "sweeping"),
        rather_than="n * lg(n)",
        model=Extension(_predicted_sweeps, lambda n: n * math.log2(n), "a sweep for every number"),
    ),
    at_most(
        "Lemma 3.3",
        "The squares of the other primes have {} multiples",
        "n / lg(n)",
        counted(lattice.large_square_multiples),
    ),
    at_most(
        "Theorem 3.4",
        "The filtered sieve takes {} steps",
        "n * lg(n)^2 / lg(lg(n))",
        steps("atkin-filtered"),
        rather_than="n * lg(n)^2",
        model=modelled("atkin-filtered", control="atkin-merge"),
    ),
    Claim("§1", "It takes fewer steps than Schönhage's", cheaper("atkin-filtered", _AS_BOUNDED)),
    at_least(
        "§1",
        "It gains a factor of {}",
        "lg(lg(n))^2",
        _speed_up,
        rather_than="lg(lg(n))",
        model=Extension(
            _predicted_speed_up(_AS_BOUNDED),
            _predicted_speed_up("schonhage"),
            "the gain over merges that drop duplicates",
        ),
    ).with_remark("If Schönhage's merges drop duplicates, the gain is only lg lg n."),
    Claim(
        "Lemma 3.5",
        "A k coprime to 6 has no more representations than divisors",
        lattice.divisors_bound_counts,
    ),
    at_most(
        "Lemma 3.5",
        "Their number has {} bits for k up to n",
        "lg(n) / lg(lg(n))",
        lattice.count_bits,
        rather_than="lg(n)",
    ),
    Claim(
        "Lemma 3.6",
        "The digits of one long product count an ellipse's representations",
        lattice.product_counts_points,
    ),
    at_most(
        "Lemma 3.6, Corollary 3.7",
        "A base B of {} holds each count",
        "lg(n)",
        lattice.richest_coefficients,
    ).fails_as("slip", "B is a digit's width in bits."),
    at_most(
        "Lemma 3.6",
        "An ellipse takes a few products of {} bits",
        "n * lg(n)",
        lambda evidence: evidence.longest_operand(_WIDE),
    ),
    at_most(
        "Corollary 3.7",
        "With narrow digits they have {} bits, and so cost M of that",
        "n * lg(n) / lg(lg(n))",
        lambda evidence: evidence.longest_operand("atkin-poly"),
        rather_than="n * lg(n)",
        model=Extension(
            lambda n: n // 24 * digit_width(n), lambda n: n // 24 * n.bit_length(), "digits=wide"
        ),
    ),
    Claim("Corollary 3.7", "Narrow digits take fewer steps", cheaper("atkin-poly", _WIDE)),
    at_most(
        "Lemma 3.8",
        "A level's polynomials, formed as in Lemma 3.6, have {} terms",
        "n",
        lattice.terms_without_offsets,
    ).fails_as("slip", "Take each block's least exponent off."),
    at_most(
        "Lemma 3.8",
        "{} pairs are left after the recursion",
        "n / lg(n)",
        lambda _: {n: lattice.leftover_points(n) for n in lattice.LEVEL_SIZES},
    ),
    at_most(
        "Theorem 3.9",
        "The sieve by products takes {} steps",
        "M(n * lg(n))",
        steps("atkin-poly"),
        rather_than="M(n * lg(n)) * lg(lg(n))",
        model=modelled("atkin-poly", control=_WIDE),
    ),
    Claim(
        "§1",
        "The filtered sieve takes fewer steps than the one by products",
        cheaper("atkin-filtered", "atkin-poly"),
    ),
)
