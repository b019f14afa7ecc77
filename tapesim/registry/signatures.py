"""What an algorithm takes, as far as that is known before it is given any arguments."""

from __future__ import annotations

import random
from typing import TYPE_CHECKING

from tapesim.machine.errors import InputError
from tapesim.notation.values import checked_value
from tapesim.problems.failures import reported_as
from tapesim.problems.problem import Arity
from tapesim.registry.algorithm import Algorithm

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface


def usual_interface(algorithm: Algorithm) -> Interface:
    """The shapes come from the annotations, or else the problem's sample, or else from use."""
    from tapesim.lang.driver.shapes import interface_of

    sample = algorithm.problem.sample
    if not (algorithm.is_plain and sample):
        return interface_of(algorithm.program)
    size = algorithm.sizes[0]
    with reported_as(f"cannot draw an input of size {size:,} for {algorithm.problem.name}"):
        arguments = checked_value(tuple(sample(size, random.Random(0))))
    return interface_of(algorithm.program, arguments)


def flat_arity(interface: Interface) -> Arity | None:
    """How many numbers it takes, if it takes only numbers and then at most one list of them.

    Such a *flat* input can be given number by number, with no brackets.
    """
    from tapesim.lang.ir.types import ListOf, Maybe, NumberType

    numbers = list(interface.parameters)
    last = numbers[-1].type if numbers else None
    has_list = isinstance(last, ListOf) and isinstance(last.item, NumberType)
    if has_list:
        numbers.pop()
    for parameter in numbers:
        type_ = parameter.type
        if not isinstance(type_.inner if isinstance(type_, Maybe) else type_, NumberType):
            return None
    return sum(not each.optional for each in numbers), None if has_list else len(numbers)


def takes_signs(interface: Interface) -> bool:
    from tapesim.lang.ir.types import INT, SHORT, contains

    return any(contains(parameter.type, INT, SHORT) for parameter in interface.parameters)


def arity(algorithm: Algorithm, interface: Interface) -> Arity | None:
    """The counts of numbers that both the program and its problem allow, if its input is flat."""
    if not (own := flat_arity(interface)):
        return None
    ranges = own, algorithm.problem.arity
    least = max(low for low, _ in ranges)
    most = min((high for _, high in ranges if high is not None), default=None)
    if most is not None and most < least:
        raise InputError(
            f"the parameters of {algorithm.name} do not fit the problem {algorithm.problem.name}"
        )
    return least, most
