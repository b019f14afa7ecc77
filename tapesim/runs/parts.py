"""A run's steps by part: a program's line, the innermost routine, and whose work it is.

A part is named as in "sieve.py:12 skip_item", or "sieve.py:12 lower (own work)" for steps that
only the compiler needs. Each has nearly a pure law of growth, where the total is a sum of many.
"""

import functools
import os
from collections import Counter, defaultdict

from tapesim.engines import Run
from tapesim.formats.paths import portable_path
from tapesim.machine.table import Machine, Rule
from tapesim.runs.source_lines import is_own_work, stack_of

SMALL_PARTS = "other"
"""Stands for the line and the routine of all the parts that are too small to keep."""
_OWN = " (own work)"
_LEAST_SHARE = 0.001
_LIBRARIES = "tapesim/", "tapesim_algorithms/"


def steps_by_part(run: Run) -> dict[str, int]:
    """The largest first. They add up to the steps, or are none if the run counted no rules."""
    steps: Counter[tuple[str, str]] = Counter()
    reached_from = _callers(run.machine) if run.rule_counts else {}
    for (state, place), count in run.rule_counts.items():
        rule = run.machine.states[state].rules[place]
        origin = rule.origin or state
        stack, callers = stack_of(run.machine, origin), reached_from.get(state, set())
        line = min(callers) if len(callers) == 1 and not _users_line(rule) else stack[0].place
        steps[f"{line} {stack[-1].routine}".strip(), _OWN * is_own_work(origin)] += count
    parts: Counter[str] = Counter()
    for (name, mark), count in sorted(steps.items()):
        parts[(name if count >= _LEAST_SHARE * run.steps else SMALL_PARTS) + mark] += count
    return dict(parts.most_common())


def _users_line(rule: Rule) -> str:
    """Empty for a rule of a built-in or of a bundled multiplier, which are not inlined."""
    if not rule.origin or portable_path(rule.origin[0].file).startswith(_LIBRARIES):
        return ""
    return f"{os.path.basename(rule.origin[0].file)}:{rule.origin[0].line}"


@functools.lru_cache(maxsize=4)
def _callers(machine: Machine) -> dict[int, set[str]]:
    """For each state, the user's lines that lead to it through library code. Two at most."""
    waiting, onward = [], defaultdict(set)
    for index, state in enumerate(machine.states):
        for rule in state.rules:
            if line := _users_line(rule):
                waiting.append((rule.next, line))
            else:
                onward[index].add(rule.next)
    callers: dict[int, set[str]] = {}
    while waiting:
        index, line = waiting.pop()
        if line not in (known := callers.setdefault(index, set())) and len(known) < 2:
            known.add(line)
            waiting += [(following, line) for following in onward[index]]
    return callers


def is_own(part: str) -> bool:
    return part.endswith(_OWN)


def line_of(part: str) -> str:
    return part.removesuffix(_OWN).rsplit(" ", 1)[0]
