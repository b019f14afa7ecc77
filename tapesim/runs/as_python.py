"""A built algorithm's answer when Python runs it, with the same options as its machine."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import nullcontext
from itertools import islice
from typing import TYPE_CHECKING, Any

from tapesim.lang.host.anatomy import signature_of
from tapesim.notation.values import CONTAINERS, are_numbers, checked_value, items_of, with_items
from tapesim.registry.building import Built
from tapesim.runs.arguments import Arguments

if TYPE_CHECKING:
    from tapesim.lang.python import Coverage


def python_answer(
    built: Built, arguments: Arguments, work: int, coverage: Coverage | None = None
) -> Any:
    """Raises what the program raises, or TooMuchWork after about `work` lines."""
    from tapesim.lang.programs import Routine
    from tapesim.lang.python import choosing, run_bounded, run_on_input
    from tapesim.lang.python.caches import with_empty_caches
    from tapesim.lang.python.metering import metered

    program = built.algorithm.program

    def answer() -> Any:
        if isinstance(program, Routine):
            return list(run_on_input(program, arguments.numbers))
        function = program.function if arguments.is_plain else program
        call = signature_of(program.function).bind_partial()
        call.arguments.update({name: checked_value(v) for name, v in arguments.by_name.items()})
        return _listed(function(*call.args, **call.kwargs), work)  # type: ignore[operator]

    # A decorated program is rewritten to run as Python, and coverage needs each line.
    can_meter = arguments.is_plain and coverage is None
    metering = metered(program.function) if can_meter else nullcontext()
    with choosing(built.choose), with_empty_caches(program), metering as meter:
        return run_bounded(answer, work=work, coverage=coverage, meter=meter)


def _listed(value: Any, most: int) -> Any:
    """With a list for each iterator, which may have no end."""
    from tapesim.lang.python import TooMuchWork

    if not isinstance(value, Iterable) or isinstance(value, str | range):
        return value
    if type(value) in CONTAINERS:
        items = items_of(value)
        return value if are_numbers(items) else with_items(value, [_listed(x, most) for x in items])
    if len(items := list(islice(value, most + 1))) > most:
        raise TooMuchWork(f"Python would give more than {most:,} items")
    return _listed(items, most)
