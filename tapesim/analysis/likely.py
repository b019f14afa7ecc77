"""The likely law of a machine's steps, and their forecast, from the law of each part.

A part is one routine at one of the user's lines. A built-in or a long product counts at the line
that calls it, if only one does. Runs that have no parts are split by phase.

Each part is fitted on the upper half of the sizes. The likely law is the fastest that some part
with 1% of the steps reaches with 80% of its weight, or that half of the steps fit best. A smaller
part must gain √n to count. No law may outgrow a declared bound that the data support.
"""

import math
import statistics
from collections.abc import Iterable, Sequence

import attrs

from tapesim.analysis.curves import Curve, Growth, candidates, weigh
from tapesim.analysis.excess import Counts
from tapesim.analysis.observations import Observations
from tapesim.analysis.verdicts import HORIZON
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.runs.parts import SMALL_PARTS, line_of

LEAST_SIZE = 4

_SURE = 0.8
_LEAST_SHARE, _WEIGHTY_SHARE, _LEANING_SHARE = 0.002, 0.01, 0.2
_MOST_SCATTER = 0.15
"""A part that is further from its best law has none."""
_BENT = 4
_SHORT_RANGE = 512


@attrs.frozen
class Trend:
    """One part of a machine, and the laws that its counts allow."""

    line: str
    """The source line, or the phase. Empty for the part that holds the steps of no other."""
    counts: Counts
    share: float
    """Of the steps at the largest size."""
    curves: Sequence[Curve]

    @property
    def best(self) -> Curve:
        return max(self.curves, key=lambda curve: curve.weight)

    @property
    def has_law(self) -> bool:
        return self.best.scatter <= _MOST_SCATTER

    def reached(self, weight: float) -> Curve:
        """The fastest law that it reaches with so much of the weight."""
        for curve in reversed(self.curves):
            if (weight := weight - curve.weight) <= 0:
                break
        return curve

    def at(self, size: float, weight: float | None = None) -> float:
        """Continued from its last count: along all its laws, or the one that `weight` reaches."""
        last = max(self.counts)
        curves = [self.reached(weight)] if weight else self.curves
        weights = [curve.weight for curve in curves]
        rise = statistics.fmean([curve.rise(last, size) for curve in curves], weights)
        return self.counts[last] * math.exp(min(rise, 500))


@attrs.frozen
class Trends:
    """A machine's steps, split into parts that add up to them at the largest size."""

    total: Counts
    parts: Sequence[Trend]
    """The largest first."""

    def at(self, size: float, weight: float | None = None) -> float:
        return sum(part.at(size, weight) for part in self.parts)

    @property
    def law(self) -> Growth | None:
        """The fastest that some part is sure to reach. None unless most steps follow some law."""
        lawful = [part for part in self.parts if part.has_law]
        if sum(part.share for part in lawful) < 0.5:
            return None
        # Of many small parts, one would gain a logarithm by chance, but not a power of n.
        weighty = [part for part in lawful if part.share >= _WEIGHTY_SHARE] or lawful
        usual = max(_majority(lawful), *(part.reached(_SURE).growth for part in weighty))
        sure = (part.reached(_SURE).growth for part in lawful if part.line)
        return max([usual, *(law for law in sure if law.power >= usual.power + 0.5)])

    @property
    def faster(self) -> Growth | None:
        """A law above the likely one, if parts with a fair share of the steps lean to it."""
        leaning: dict[Growth, float] = {}
        for part in self.parts:
            if self.law and part.has_law and (law := part.best.growth) > self.law:
                leaning[law] = leaning.get(law, 0) + part.share
        if sum(leaning.values()) < _LEANING_SHARE:
            return None
        return max(leaning, key=leaning.__getitem__)

    @property
    def leaders(self) -> list[Trend]:
        """The parts that grow as fast as the likely law."""
        law = self.law
        return [
            part
            for part in self.parts
            if law and part.has_law and max(part.best.growth, part.reached(0.5).growth) >= law
        ]

    @property
    def is_provisional(self) -> bool:
        """Whether the sizes are too few or too small to trust, or the leaders are in doubt."""
        sizes, law = list(self.total), self.law
        if not law or len(sizes) < 5:
            return True
        is_short = law.base == 1 and (sizes[-1] < _SHORT_RANGE or sizes[-1] < 16 * sizes[0])
        return is_short or bool(self.faster) or self.leaders[0].best.scatter > _MOST_SCATTER / 3

    def takeover(self) -> int | None:
        """The size from which the leaders' lines take most of the steps. It may be a forecast."""
        lines = {part.line for part in self.leaders}
        leaders, since = [part for part in self.parts if part.line in lines], None
        for size in reversed(list(self.total)):
            if 2 * sum(part.counts.get(size, 0) for part in leaders) <= self.total[size]:
                break
            since = size
        later = (2**lg for lg in range(max(self.total).bit_length(), HORIZON + 1))
        return since or next(
            (size for size in later if 2 * sum(part.at(size) for part in leaders) > self.at(size)),
            None,
        )

    def by_law(self) -> dict[str, Counts]:
        """The sum of the parts that share a law, under the name of their dearest line.

        A part that only leans to more than the likely law counts as having that.
        """
        by_law: dict[Growth, list[Trend]] = {}
        likely = self.law
        for part in self.parts:
            by_law.setdefault(min(part.best.growth, likely or part.best.growth), []).append(part)
        groups: dict[str, Counts] = {}
        for law, alike in by_law.items():
            name = dearest_line(alike) or "small parts"
            name += f" ({law.formula})" * (name in groups)
            sizes = [size for size in self.total if alike[0].counts.get(size)]
            groups[name] = {n: sum(part.counts.get(n, 0) for part in alike) for n in sizes}
        return groups


def dearest_line(parts: Iterable[Trend]) -> str:
    shares: dict[str, float] = {}
    for part in parts:
        shares[part.line] = shares.get(part.line, 0) + part.share * bool(part.line)
    return max(shares, key=shares.__getitem__)


def _majority(parts: Sequence[Trend]) -> Growth:
    """The fastest law that parts with half of the steps fit best, or exceed."""
    left = sum(part.share for part in parts) / 2
    for part in sorted(parts, key=lambda part: part.best.growth, reverse=True):
        if (left := left - part.share) <= 0:
            break
    return part.best.growth


def _straighter(wide: list[Curve], narrow: list[Curve]) -> list[Curve]:
    """The last few sizes alone count if a fixed cost or a cutoff bends the curve before them."""
    before, after = (min(curve.scatter for curve in curves) for curves in (wide, narrow))
    return narrow if before > _BENT * max(after, 0.005) else wide


def trends_of(seen: Observations, within: str | None = None) -> Trends | None:
    """None with fewer than three sizes. No law is tried that outgrows the bound `within`."""
    seen = seen.since(LEAST_SIZE)
    if len(sizes := list(seen.total)) < 3:
        return None
    last = sizes[-1]
    upper = [size for size in sizes if size * size >= sizes[0] * last or size in sizes[-5:]]
    parts = [(line_of(name), counts) for name, counts in seen.parts.items()] or [
        (name, counts) for name, counts in seen.phases.items() if name != UNNAMED_PHASE
    ]
    parts = [
        (line, counts)
        for line, counts in parts
        if line != SMALL_PARTS and seen.share(counts) >= _LEAST_SHARE
        if all(size in counts for size in upper[-4:])
    ]
    rest = {n: seen.total[n] - sum(counts.get(n, 0) for _, counts in parts) for n in sizes}
    parts += [("", rest)] * (rest[last] > 0)
    parts.sort(key=lambda part: -part[1][last])

    def parts_at(span: list[int]) -> list[Counts]:
        return [{n: counts[n] for n in span if counts.get(n, 0) > 0} for _, counts in parts]

    laws = candidates(parts_at(upper), within)
    # Only an exponential shows its law on sizes that lie close together.
    reach = 1 if any(law.base > 1 for law in laws) else 16
    latest = [size for size in upper if size in upper[-5:] or size * reach >= last]
    wide, narrow = (weigh(parts_at(span), laws) for span in (upper, latest))
    trends = [
        Trend(line, counts, seen.share(counts), curves)
        for (line, counts), curves in zip(parts, map(_straighter, wide, narrow), strict=True)
    ]
    return Trends(seen.total, trends)
