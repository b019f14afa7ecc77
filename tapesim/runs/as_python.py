"""A built algorithm's answer when Python runs it, with the same options as its machine."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tapesim.lang.host.anatomy import signature_of
from tapesim.notation.values import as_lists, checked_value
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

    program = built.algorithm.program

    def answer() -> Any:
        if isinstance(program, Routine):
            return list(run_on_input(program, arguments.numbers))
        function = program.function if arguments.is_plain else program
        call = signature_of(program.function).bind_partial()
        call.arguments.update({name: checked_value(v) for name, v in arguments.by_name.items()})
        return as_lists(function(*call.args, **call.kwargs))  # type: ignore[operator]

    with choosing(built.choose):
        return run_bounded(answer, work=work, coverage=coverage)
