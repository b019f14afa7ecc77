"""Holds a compiled program to what CPython does."""

import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, NamedTuple

from tapesim import CompileError, LimitError
from tools.soak.cases import Case, loaded
from tools.soak.oracle import Expected

Arguments = tuple[object, ...]
Runner = Callable[[Callable[..., Any]], Callable[[Arguments], object]]
"""Compiles a function. The result runs it on some arguments, and gives a value or a Fault."""


class Fault(NamedTuple):
    reason: str


class Verdict(NamedTuple):
    outcome: Literal["agreed", "refused", "wrong", "traceback"]
    kind: str = ""
    """The same for failures that look alike."""
    details: str = ""
    run: Expected | None = None

    @property
    def failed(self) -> bool:
        return self.outcome in ("wrong", "traceback")


def judge(case: Case, runner: Runner) -> Verdict:
    run = case.runs[0]
    with loaded(case.source) as main:
        try:
            compiled = runner(main)
            for run in case.runs:
                if kind := _difference(
                    run, got := compiled(run.arguments), "import Big" in case.source
                ):
                    details = f"Python: {run.value!r}\ncompiled: {got!r}"
                    return Verdict("wrong", kind, details, run)
        except CompileError as refusal:
            return Verdict("refused", str(refusal).splitlines()[0].split(": ", 1)[-1], str(refusal))
        except LimitError as error:
            return Verdict("wrong", "does not halt", str(error), run)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{type(error).__name__} in {Path(place.filename).stem}.{place.name}"
            return Verdict("traceback", kind, traceback.format_exc(limit=-6), run)
    return Verdict("agreed")


def spelt(value: object) -> str:
    """As `repr`, but the order of a set's members does not show, and that of a Counter's does."""
    if isinstance(value, set | frozenset):
        return f"{type(value).__name__}({sorted(map(spelt, value))})"
    if isinstance(value, list | tuple | dict):
        parts = value.items() if isinstance(value, dict) else value
        return f"{type(value).__name__}({', '.join(map(spelt, parts))})"
    return repr(value)


def _difference(run: Expected, got: object, has_words: bool) -> str:
    if isinstance(got, Fault):
        return "" if run.raises or run.may_fault else "a fault that Python does not have"
    if run.raises:
        return f"no fault for {type(run.value).__name__}"
    # As text, since True == 1. Only an annotation as a Word or a Big may make a bool a number.
    return (
        ""
        if (got == run.value if has_words else spelt(got) == spelt(run.value))
        else "another answer"
    )
