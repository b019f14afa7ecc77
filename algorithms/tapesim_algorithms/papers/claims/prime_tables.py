"""Farach-Colton and Tsai, §2 and §3."""

import math

from tapesim.analysis.claims import (
    Claim,
    Counts,
    Evidence,
    at_least,
    at_most,
    cheaper,
    counted,
    steps,
)
from tapesim.problems import prime_flags
from tapesim_algorithms.papers.claims import lattice
from tapesim_algorithms.papers.ram.forms import primes_up_to
from tapesim_algorithms.papers.ram.twins import word_operations

_WIDE = "atkin-poly (digits=wide)"


def _pseudoprimes(n: int) -> int:
    is_prime = prime_flags(n)
    return sum(not is_prime[k] and pow(2, k, k) == 2 for k in range(3, n + 1))


def _speed_up(evidence: Evidence) -> Counts:
    old, new = evidence.steps("schonhage"), evidence.steps("atkin-filtered")
    return {size: old[size] / new[size] for size in old if size in new}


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
        "§2", "Schönhage's sieve takes {} steps", "n * lg(n)^2 * lg(lg(n))", steps("schonhage")
    ),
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
        steps("schonhage"),
    ),
    at_most(
        "§2", "{} composites pass Fermat's test to base 2", "n / lg(n)", counted(_pseudoprimes)
    ),
    Claim(
        "Theorem 3.1",
        "A squarefree k in a form's class is prime just if it has an odd number of representations",
        lattice.parity_decides,
    ),
    Claim("§3.1", "The lists for x and y up to √n are those for k up to n", lattice.lists_end_at_n),
    Claim(
        "§3.1",
        "Merging the three classes' lists by parity, less the non-squarefree, gives the primes",
        lattice.merging_gives_primes,
    ),
    at_most("§3.1", "The three forms have {} values up to n", "n", counted(lattice.lattice_points)),
    at_most(
        "§3.1", "Without the filter, the sieve takes {} steps", "n * lg(n)^2", steps("atkin-merge")
    ),
    Claim("§3.1", "The filtered lists still give every prime", lattice.filter_keeps_primes),
    at_most(
        "§3.1",
        "{} values pass the filter",
        "n / lg(lg(n))",
        counted(lattice.filtered_values),
        rather_than="n",
    ),
    at_most(
        "§3.1",
        "The filter takes {} steps (here by a wheel, with no division)",
        "n * sqrt(lg(n)) * M(lg(n))",
        steps("atkin-filtered", "filtering"),
    ),
    at_most(
        "Lemma 3.2",
        "The parities take {} steps",
        "n * lg(n)^2 / lg(lg(n))",
        steps("atkin-filtered", "enumerating", "filtering", "merging", "marking"),
        rather_than="n * lg(n)^2",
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
    ),
    Claim("§1", "It takes fewer steps than Schönhage's", cheaper("atkin-filtered", "schonhage")),
    at_least("§1", "It gains a factor of {}", "lg(lg(n))^2", _speed_up, rather_than="lg(lg(n))"),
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
        "A base B of {} holds each count (true only if B is the width in bits)",
        "lg(n)",
        lattice.richest_coefficients,
    ),
    at_most(
        "Lemma 3.6",
        "With wide digits, the ellipses and the lg lg n levels take {} steps to multiply",
        "M(n * lg(n)) * lg(lg(n))",
        steps(_WIDE, "multiplying"),
    ),
    Claim("Corollary 3.7", "Narrow digits take fewer steps", cheaper("atkin-poly", _WIDE)),
    at_most(
        "Corollary 3.7, Lemma 3.8",
        "With narrow digits, they take {} steps to multiply",
        "M(n * lg(n))",
        steps("atkin-poly", "multiplying"),
        rather_than="M(n * lg(n)) * lg(lg(n))",
    ),
    at_most(
        "Lemma 3.8",
        "A level's polynomials, formed as in Lemma 3.6 with no offsets, have {} terms",
        "n",
        lattice.terms_without_offsets,
    ),
    at_most(
        "Lemma 3.8",
        "{} pairs are left after the recursion",
        "n / lg(n)",
        # The ratio is a sawtooth, which starts again at 2^16 and 2^32 with one more level.
        lambda _: {2**lg: lattice.leftover_points(2**lg) for lg in (16, 17, 32, 33)},
    ),
    at_most(
        "Theorem 3.9", "The sieve by products takes {} steps", "M(n * lg(n))", steps("atkin-poly")
    ),
    Claim(
        "§1",
        "The filtered sieve takes fewer steps than the one by products",
        cheaper("atkin-filtered", "atkin-poly"),
    ),
)
