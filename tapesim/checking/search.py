"""Tries inputs until one fails, and then makes that one as small as it can."""

import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import hypothesis

from tapesim.checking.domain import USUAL_SIZE, Domain
from tapesim.checking.drawing import arguments_in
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
    found = next(filter(fails, in_order), None) or _drawn(domain, fails, examples, seed)
    return found and _shrunk(domain, fails, found)


def _drawn(domain: Domain, fails: Fails, examples: int, seed: int) -> Arguments | None:
    seen: set[str] = set()
    failing: list[Arguments] = []
    errors: list[Exception] = []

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
        seen.add(arguments.describe())
        try:
            if fails(arguments):
                failing.append(arguments)
        except Exception as error:
            errors.append(error)
        if failing or errors or len(seen) == examples:
            raise _Stop

    with suppress(_Stop, hypothesis.errors.Unsatisfiable):
        search()
    if errors:
        raise errors[0]
    return failing[0] if failing else None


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
    elif value:
        if isinstance(value, list):
            for step in _halvings(len(value)):
                yield from (value[:at] + value[at + step :] for at in range(0, len(value), step))
        for at, item in enumerate(value):
            yield from (type(value)([*value[:at], new, *value[at + 1 :]]) for new in _smaller(item))


def _halvings(number: int) -> Iterator[int]:
    return (number >> bits for bits in range(number.bit_length()))
