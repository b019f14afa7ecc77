"""Finds the shapes of parameters that have neither an annotation nor an argument, by trying."""

import itertools
from collections.abc import Sequence

from tapesim.lang.boundary.interface import Interface, Parameter
from tapesim.lang.driver.pipeline import argument_types
from tapesim.lang.host.settings import deep_recursion
from tapesim.lang.inference.program import Inference
from tapesim.lang.ir.types import (
    ANY,
    INT,
    NEVER,
    STRING,
    ListOf,
    NumberType,
    TupleOf,
    Type,
    contains,
    level,
    replaced,
)
from tapesim.lang.programs import Procedure, chosen_by_default
from tapesim.machine.errors import TapesimError

_GUESSES: tuple[Type, ...] = (INT, ListOf(INT), TupleOf((INT, INT)), ListOf(ListOf(INT)), STRING)
_MOST_GUESSES = 40


@deep_recursion()
def guessed(procedure: Procedure, interface: Interface) -> Interface:
    """Fills each open part with the simplest type for which the program makes sense."""
    choices = [
        _GUESSES if contains(each.type, ANY) else _GUESSES[:1] for each in interface.parameters
    ]
    combinations = itertools.islice(itertools.product(*choices), 4**6)
    ranked = sorted(combinations, key=lambda types: sum(map(level, types)))[:_MOST_GUESSES]
    candidates = [_filled(interface, types) for types in ranked]
    # If all are refused, the refusal that helps most is one that is not about a shape.
    telling = []
    for candidate in candidates if candidates[1:] else ():
        trial = Inference(chosen_by_default)
        try:
            if trial.accepted(procedure, argument_types(procedure, candidate)).result is not NEVER:
                return candidate
        except TapesimError as refusal:
            telling += [candidate] * ("expected a" not in str(refusal))
    return (telling or candidates)[0]


def _filled(interface: Interface, guesses: Sequence[Type]) -> Interface:
    parameters = [
        Parameter(each.name, replaced(each.type, ANY, guess), each.default)
        for each, guess in zip(interface.parameters, guesses, strict=True)
    ]
    if not all(isinstance(each.type, NumberType) for each in parameters):
        parameters = [each for each in parameters if not each.optional]
    return Interface(tuple(parameters))
