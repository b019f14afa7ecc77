"""Tries inputs until one fails, and then makes that one as small as it can."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import hypothesis
from hypothesis import configuration

from tapesim.checking.domain import USUAL_SIZE, Domain
from tapesim.checking.drawing import arguments_in
from tapesim.lang.host.settings import exclusively
from tapesim.machine import disk_cache
from tapesim.notation.values import CONTAINERS, items_of, with_items
from tapesim.runs.arguments import Arguments

Fails = Callable[[Arguments], bool]

_DRAWS_AN_EXAMPLE = 5
"""Many draws repeat an input, since edge values are few."""
_MOST_SHRINKS = 2_000


class _Stop(BaseException):
    """Hypothesis lets this pass, where it would take an Exception for a failure to shrink."""


def smallest_failing(domain: Domain, fails: Fails, examples: int, seed: int) -> Arguments | None:
    lone_numbers = (domain.admit((n,)) for n in range(min(USUAL_SIZE, examples) + 1))
    in_order = (each for each in lone_numbers if each and isinstance(each.values[0], int))
    found = next(filter(fails, in_order), None)
    found = found or next(filter(fails, _drawn(domain, examples, seed)), None)
    return found and _shrunk(domain, fails, found)


def _drawn(domain: Domain, examples: int, seed: int) -> list[Arguments]:
    """None is run until all are drawn: Hypothesis changes the recursion limit and `random`."""
    drawn: dict[str, Arguments] = {}

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=_DRAWS_AN_EXAMPLE * examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(arguments_in(domain))
    def search(arguments: Arguments) -> None:
        drawn.setdefault(arguments.describe(), arguments)
        if len(drawn) == examples:
            raise _Stop

    with exclusively(), _storage_in_the_cache(), suppress(_Stop, hypothesis.errors.Unsatisfiable):
        search()
    return list(drawn.values())


@contextmanager
def _storage_in_the_cache() -> Iterator[None]:
    """Or Hypothesis would leave a folder wherever the check is run."""
    usual = vars(configuration).get("__hypothesis_home_directory")
    configuration.set_hypothesis_home_dir(disk_cache.folder() / "hypothesis")
    try:
        yield
    finally:
        configuration.set_hypothesis_home_dir(usual)


def _shrunk(domain: Domain, fails: Fails, failing: Arguments) -> Arguments:
    """Shrinks the values. Hypothesis could only shrink the size and the seed of a sample."""
    tries = itertools.count()
    while True:
        values = failing.values
        for smaller in itertools.chain([values[:-1]] * bool(values), _smaller(values)):
            if next(tries) == _MOST_SHRINKS:
                return failing
            admitted = domain.admit(smaller)
            if admitted and admitted.values != values and fails(admitted):
                failing = admitted
                break
        else:
            return failing


def _smaller(value: Any) -> Iterator[Any]:
    """The boldest steps first."""
    if isinstance(value, bool):
        yield from [False] * value
    elif isinstance(value, int):
        size, sign = abs(value), -1 if value < 0 else 1
        yield from (n for n in (0, 1, -1, 2, -2, 3, size) if (abs(n), -n) < (size, -value))
        yield from (sign * (size >> bits) for bits in _halvings(size.bit_length() // 2))
        yield from (sign * (size - step) for step in _halvings(size // 2))
    elif isinstance(value, CONTAINERS):
        items = items_of(value)
        for step in () if isinstance(value, tuple) else _halvings(len(items)):
            for at in range(0, len(items), step):
                yield with_items(value, [*items[:at], *items[at + step :]])
        for at, item in enumerate(() if isinstance(value, str) else items):
            for new in _smaller(item):
                yield with_items(value, [*items[:at], new, *items[at + 1 :]])


def _halvings(number: int) -> Iterator[int]:
    return (number >> bits for bits in range(number.bit_length()))
