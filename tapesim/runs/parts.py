"""A run's steps by part: a program's line, the innermost routine, and whose work it is.

A part is named as in "sieve.py:12 skip_item", or "sieve.py:12 lower (own work)" for steps that
only the compiler needs. Each has nearly a pure law of growth, where the total is a sum of many.
"""

from collections import Counter

from tapesim.engines import Run
from tapesim.engines.profile import steps_by_origin
from tapesim.runs.source_lines import is_own_work, stack_of

SMALL_PARTS = "other"
"""Stands for the line and the routine of all the parts that are too small to keep."""
_OWN = " (own work)"
_LEAST_SHARE = 0.001


def steps_by_part(run: Run) -> dict[str, int]:
    """The largest first. They add up to the steps, or are none if the run counted no rules."""
    steps: Counter[tuple[str, str]] = Counter()
    for origin, count in steps_by_origin(run).items():
        stack = stack_of(run.machine, origin)
        steps[f"{stack[0].place} {stack[-1].routine}".strip(), _OWN * is_own_work(origin)] += count
    parts: Counter[str] = Counter()
    for (name, mark), count in sorted(steps.items()):
        parts[(name if count >= _LEAST_SHARE * run.steps else SMALL_PARTS) + mark] += count
    return dict(parts.most_common())


def is_own(part: str) -> bool:
    return part.endswith(_OWN)


def line_of(part: str) -> str:
    return part.removesuffix(_OWN).rsplit(" ", 1)[0]
