"""Weighs simple laws of growth against the counts of one part of a machine.

A total is a sum of many laws, but a small part has nearly a pure one: n^a (lg n + s)^b, or
c^n (n + s)^a. The shift s stands for all terms of lower order. likely.py draws the conclusions.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from tapesim.analysis.excess import Counts
from tapesim.notation.formula import Formula

_POWERS: dict[float, tuple[str, float]] = {
    0: ("", 0.0),
    1 / 4: ("n^0.25", 3.9),
    1 / 2: ("sqrt(n)", 0.0),
    1: ("n", 0.0),
    3 / 2: ("n^1.5", 0.5),
    math.log2(3): ("n^1.585", 1.0),
    math.log2(7): ("n^2.807", 3.9),
    **{k: (f"n^{k}", 0.0) for k in range(2, 9)},
    **{k / 2: (f"n^{k / 2}", 6.5) for k in (5, 7, 9)},
    **{k / 3: (f"n^({k}/3)", 3.9) for k in (1, 2, 4, 5)},
}
"""Each power of n with its formula and its penalty: a rarer law must fit better to be believed."""
_LOGARITHMS = {-1: 1.8, 0: 0.0, 1: 0.9, 2: 1.8, 3: 2.7, 4: 3.6}
"""Beside a power of n that has a penalty, these count half as much again."""
_ODD_BASE = 3.0
"""The penalty for an exponential whose base is fitted, and is no whole number."""
_SHIFTS = [k / 2 for k in range(-10, 17)]
_USUAL_SHIFT = 3
_FADING = 0.02
"""A plain power has no logarithm to shift. A positive s adds s² times this share at the first
size, and fades like 1 / n. A negative one could pass for a logarithm, so it takes off less."""
_LEAST_SCATTER = 0.01
_STEEP = 3.5
"""Exponentials are tried only on counts that grow faster than this power of n."""


class Growth(NamedTuple):
    """base^n × n^power × (lg n)^logarithms. A faster law compares as greater."""

    base: float
    power: float
    logarithms: int

    @property
    def formula(self) -> str:
        factors = [f"{self.base:g}^n" * (self.base > 1), _POWERS[self.power][0]]
        if self.logarithms > 0:
            factors.append("lg(n)" + f"^{self.logarithms}" * (self.logarithms > 1))
        return (" * ".join(filter(None, factors)) or "1") + " / lg(n)" * (self.logarithms < 0)

    def log(self, size: float, shift: float = 0, first: int = 1) -> float:
        """The natural logarithm of its value. `first` is the smallest size that was fitted."""
        if self.base > 1:
            return size * math.log(self.base) + self.power * math.log(max(size + shift, 0.5))
        if not self.logarithms:
            left = min(first / size, 1)
            fading = _FADING * shift * (shift * left if shift > 0 else math.sqrt(left))
            return self.power * math.log(size) + math.log1p(fading)
        lg = max(math.log2(size) + shift, 0.5)
        return self.power * math.log(size) + self.logarithms * math.log(lg)

    def is_within(self, bound: str) -> bool:
        low, high = Formula(bound)(2**64), Formula(bound)(2**128)
        if not (low and high):
            return True
        return self.log(2**128) - self.log(2**64) < math.log(high / low) + 0.2


class Curve(NamedTuple):
    """One law, with the shift that suits the counts best."""

    growth: Growth
    shift: float
    first: int
    weight: float
    """How far it is to be believed. The weights of all the laws add up to 1."""
    scatter: float
    """The standard deviation of log(count / law)."""

    def rise(self, low: float, high: float) -> float:
        """The logarithm of the factor by which it grows from one size to another."""
        start, end = (self.growth.log(size, self.shift, self.first) for size in (low, high))
        return end - start


def candidates(parts: Sequence[Counts], within: str | None = None) -> dict[Growth, float]:
    """The laws to try on these parts, each with its penalty. The largest part comes first."""
    laws = {
        Growth(1, power, logarithms): penalty + more * (1.5 if penalty else 1)
        for (power, (_, penalty)), (logarithms, more) in itertools.product(
            _POWERS.items(), _LOGARITHMS.items()
        )
        if power or logarithms >= 0
    }
    laws |= next(filter(None, (dict(_exponentials(counts)) for counts in parts)), {})
    return {law: cost for law, cost in laws.items() if not within or law.is_within(within)} or laws


def _exponentials(steps: Counts) -> Iterator[tuple[Growth, float]]:
    low, high = min(last := list(steps)[-3:]), max(last)
    rise = math.log(steps[high] / steps[low])
    for power in range(3) if rise > _STEEP * math.log(high / low) else ():
        base = math.exp((rise - power * math.log(high / low)) / (high - low))
        for each, penalty in ((float(f"{base:.4g}"), _ODD_BASE), (round(base), 0)):
            if each > 1:
                yield Growth(each, power, 0), penalty + _LOGARITHMS[power]


def weigh(parts: Sequence[Counts], laws: dict[Growth, float]) -> list[list[Curve]]:
    """For each part, the laws that have any weight, the slowest first."""
    import numpy as np

    growths, shifts = sorted(laws), np.array(_SHIFTS)
    sizes = sorted({size for counts in parts for size in counts})

    @functools.cache
    def table(law: Growth) -> Any:
        """By shift and size. A power of n has no shift, so it is only added to another's table."""
        if law.power and law.base == 1:
            return law.power * np.array([*map(math.log, sizes)]) + table(law._replace(power=0))
        return np.array([[law.log(n, shift, sizes[0]) for n in sizes] for shift in _SHIFTS])

    logs = np.array([*map(table, growths)])
    penalties = np.array([laws[law] for law in growths])[:, None] + (shifts / _USUAL_SHIFT) ** 2 / 2
    found = []
    for counts in parts:
        columns = [sizes.index(size) for size in counts]
        variances = np.var(np.array([*map(math.log, counts.values())]) - logs[..., columns], axis=2)
        # Sizes close together share their rounding effects, so many of them prove no more.
        points = min(len(counts), max(5, 1 + 2 * math.log2(max(counts) / min(counts))))
        scores = (points - 1) / 2 * np.log(variances + _LEAST_SCATTER**2) + penalties
        weights = np.exp(scores.min() - scores.min(axis=1))
        rows = zip(growths, scores.argmin(axis=1), weights / weights.sum(), variances, strict=True)
        found.append(
            [
                Curve(law, _SHIFTS[best], sizes[0], float(weight), math.sqrt(variance[best]))
                for law, best, weight, variance in rows
                if weight > 1e-3
            ]
        )
    return found
