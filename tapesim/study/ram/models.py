"""Sets each machine's steps beside its cost in the model that its family is usually priced in."""

import functools
from collections.abc import Callable, Iterable

import attrs

from tapesim.machine.errors import InputError, WrongAnswerError
from tapesim.problems import PRIMES
from tapesim.study.digits import size_label
from tapesim.study.messages import suggestion
from tapesim.study.numbers import quoted
from tapesim.study.ram import atkin, classic
from tapesim.study.ram.words import Ram
from tapesim.study.record import Record

TWINS: dict[str, Callable[[Ram, int], list[int]]] = {
    "eratosthenes": classic.eratosthenes,
    "schonhage": classic.schonhage,
    "atkin-merge": atkin.atkin_merge,
    "atkin-filtered": atkin.atkin_filtered,
    "atkin-poly": atkin.atkin_poly,
    "gap-sieve": classic.gap_sieve,
}
LARGEST_TWIN = 2**22
"""Beyond this, the twins' Python lists take gigabytes."""


@functools.cache
def word_operations(sieve: str, n: int) -> int:
    """What the sieve's twin spends on the primes up to n. Its table is checked."""
    ram = Ram()
    if TWINS[sieve](ram, n) != PRIMES.answer([n]):
        raise WrongAnswerError(f"the RAM twin of {sieve} gave a wrong table for {size_label(n)}")
    return ram.operations


@attrs.frozen(kw_only=True)
class Model:
    """A way to price a run other than in steps."""

    unit: str
    count: Callable[[Record], int]
    algorithms: tuple[str, ...]
    sizes: str
    """What `models` runs by default."""
    largest: int | None = None


def _by_multiplications(family: str) -> Model:
    return Model(
        unit="multiplications",
        count=lambda run: run.tallies.get("multiplications", 0),
        algorithms=(family,),
        sizes="2^6..2^12",
    )


MODELS = {
    "sieves": Model(
        unit="word operations",
        count=lambda run: word_operations(run.algorithm, run.size),
        algorithms=tuple(TWINS),
        sizes="2^10..2^16",
        largest=LARGEST_TWIN,
    ),
    "factorials": _by_multiplications("factorials"),
    "binomials": _by_multiplications("binomials"),
}


def model_of(family: str) -> Model:
    if family not in MODELS:
        hint = suggestion(family, MODELS, f"choose from {', '.join(MODELS)}")
        raise InputError(f"{quoted(family)} is not a family with a second cost model; {hint}")
    return MODELS[family]


@attrs.frozen(kw_only=True)
class Standing:
    """One algorithm at one size, in both models. Rank 1 is the cheapest, and ties share a rank."""

    size: int
    algorithm: str
    steps: int
    steps_rank: int
    count: int
    count_rank: int


def standings(model: Model, records: Iterable[Record]) -> list[Standing]:
    """By size, and then by steps. Only finished runs are ranked."""
    runs = sorted((run for run in records if run.halted), key=lambda run: (run.size, run.steps))
    found = []
    for run in runs:
        rivals = [other for other in runs if other.size == run.size]
        count = model.count(run)
        found.append(
            Standing(
                size=run.size,
                algorithm=run.algorithm,
                steps=run.steps,
                steps_rank=1 + sum(other.steps < run.steps for other in rivals),
                count=count,
                count_rank=1 + sum(model.count(other) < count for other in rivals),
            )
        )
    return found
