"""Keeps a place in Python's run that matches the machine's.

The optimiser drops lines, takes some without a step, and charges others for work that is done
earlier or later. So the machine's next line is usually Python's next visit to that line, but not
always. Where that is in doubt, the values decide.
"""

import linecache
import math
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection
from itertools import accumulate

from tapesim.player.python_trace import Line, Scope, Trace

_LOOK_AHEAD = 24
_LINES_A_MISS = 3
"""To skip so many lines counts as much against a visit as one value that differs."""
_MAY_BE_FREE = re.compile(r"\s*(if|elif|while|for|with|def|return|break|continue|assert)\b")

Misses = Callable[[list[list[Scope]]], int]
"""How many values on the tapes are in none of these moments."""


class Follower:
    def __init__(self, trace: Trace, compiled: Collection[Line]) -> None:
        """The `compiled` lines are those for which the machine has rules."""
        visits, self.is_cut_short = trace
        self.visits, self.at = visits, -1
        self.has_run_out = self.is_cut_short and not visits
        """The machine has gone further than Python was followed."""
        self.by_line: dict[Line, list[int]] = defaultdict(list)
        for index, visit in enumerate(visits):
            self.by_line[visit.line].append(index)
        sure = {line for line in compiled if not _MAY_BE_FREE.match(linecache.getline(*line))}
        # The rounds of a comprehension, all on one line, count once.
        takes_steps = (
            visit.line in sure and not visit.is_resumed and visit.line != visits[k - 1].line
            for k, visit in enumerate(visits)
        )
        self.sure_before = [0, *accumulate(takes_steps)]

    def moments(self, line: Line, misses: Misses) -> list[list[Scope]]:
        """Moves on to the machine's `line`, and gives the scopes that Python has meanwhile."""
        visits = self.by_line.get(line, [])
        onward = bisect_right(visits, self.at)
        choices = visits[onward : onward + _LOOK_AHEAD]
        self.has_run_out = self.is_cut_short and not choices
        if self.has_run_out:
            return []
        if self.at >= 0 and (
            not choices or self.visits[self.at].line == line or self._skipped(choices[0])
        ):
            choices.insert(0, self.at)
        best, least = None, math.inf
        for index in choices:
            if (cost := self._skipped(index) // _LINES_A_MISS) >= least:
                break
            if (cost := cost + misses(self._moments_at(index, line))) < least:
                best, least = index, cost
        if best is None:
            return []
        self.at = best
        return self._moments_at(best, line)

    def _skipped(self, index: int) -> int:
        """How many lines that surely take steps lie between here and that visit."""
        return self.sure_before[max(index, self.at + 1)] - self.sure_before[self.at + 1]

    def _moments_at(self, index: int, line: Line) -> list[list[Scope]]:
        visit = self.visits[index]
        return [visit.before, visit.after] if visit.line == line else [visit.after]
