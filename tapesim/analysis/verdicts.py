"""Whether a bound holds for a machine, from the excess of each thing that its runs counted.

A total is a sum of laws, and a small phase that grows fast hides in it. So each phase with 0.1% of
the steps is judged by itself. In a user's function, the parts that share a law count as a phase.

- A phase that grows faster refutes the bound.
- A phase with 5% of the steps that gains on the bound, and is undecided, keeps the verdict open.
- Otherwise the bound holds if it holds for the total, or for each phase with 5%.

A bound f × M(x) is judged by the products' operands: V is the total of their bits, and X the bits
of the longest. V must be consistent with f × x, X must not outgrow x, and the steps outside the
products must not outgrow the bound. Of a sum, the largest term in M counts. A bound such as M(n)²,
and a multiplier's own single product, are judged against the formula for M.
"""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Literal

import attrs

from tapesim.analysis.excess import Counts, Excess, continued, measure_excess
from tapesim.analysis.observations import Observations
from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.notation.digits import size_label
from tapesim.notation.formula import Formula

Verdict = Literal[
    "consistent", "cannot tell", "steps grow faster", "steps grow slower", "too few sizes"
]

STEPS, OLD_STEPS = "steps", "steps, for want of V"
VOLUME, LONGEST, OUTSIDE = "V", "X", "steps outside the products"

LEVEL = 0.2
"""An excess this near to 0 counts as 0. A factor lg lg n gives about as much."""
RISING = 0.3
"""A ratio must be seen to rise like this power of lg n. Its curvature alone refutes nothing."""
_MINOR_LEVEL = 0.5
"""`LEVEL` for a phase with under half of the steps. Of many, one would else fail by chance."""
_NEARLY_ONE = 0.8
"""A ratio that rises or falls like this power of lg n is not called level, however it curves."""
_SHORT_PRODUCTS = 3
"""Short products cost so much less than M says that catching up looks like this many logarithms."""
_LEAST_POINTS = 5
_LEAST_MISS = 0.1
SEEN_SHARE, _WEIGHTY_SHARE = 0.001, 0.05
NEARLY_ALL = 0.9
"""With more than this share outside any phase, the steps have no phases to speak of."""
_FAR = 6
_MORE_DOUBLINGS = (1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40)
HORIZON = 64
"""Nothing is foretold beyond 2 to this power."""


@attrs.frozen
class Part:
    """One count, set against the bound."""

    name: str
    excess: Excess | None
    share: float = 1.0
    """A phase's share of the steps at the largest size."""

    @property
    def holds(self) -> bool:
        """Whether the data support count = O(bound), and rule out a logarithm more."""
        if not (excess := self.excess) or excess.low > self._level:
            return False
        return (
            excess.is_flat
            or excess.high < -LEVEL
            or (
                excess.high < 1
                and excess.trend < _NEARLY_ONE
                and excess.miss <= _tolerance(excess)
                and len(excess.lgs) >= _LEAST_POINTS
            )
        )

    @property
    def verdict(self) -> Verdict:
        if not (excess := self.excess):
            return "too few sizes"
        if excess.low > self._level and excess.trend > RISING and not excess.one_jump:
            return "steps grow faster"
        if not self.holds:
            return "cannot tell"
        if excess.is_flat:
            return "consistent"
        if excess.high < -LEVEL or max(excess.estimate, excess.trend) < -_NEARLY_ONE:
            return "steps grow slower"
        tight = excess.low > -1 and excess.miss >= -_tolerance(excess)
        return "consistent" if tight else "cannot tell"

    @property
    def may_exceed(self) -> bool:
        """It is too large to ignore, it gains on the bound, and nothing shows that it will stop."""
        rising = not self.excess or self.excess.trend > RISING
        return self.share >= _WEIGHTY_SHARE and rising and not self.holds

    @property
    def _level(self) -> float:
        return LEVEL if self.share >= 0.5 else _MINOR_LEVEL


def _tolerance(excess: Excess) -> float:
    """By how much a law may miss the largest sizes."""
    return max(_LEAST_MISS, 2 * excess.scatter)


@attrs.frozen
class Ruling:
    verdict: Verdict
    basis: Part
    """What decided it, or kept it open."""
    holds: bool = False
    """The count is O(bound). Whether the bound is tight may still be open."""

    @classmethod
    def by(cls, basis: Part) -> "Ruling":
        return cls(basis.verdict, basis, basis.holds)

    @property
    def needs(self) -> int | None:
        """The size at which an open verdict should be decided, if there is one within 2^64."""
        excess = self.basis.excess
        if self.verdict != "cannot tell" or not excess or self.basis.name == OLD_STEPS:
            return None
        for doublings in _MORE_DOUBLINGS:
            if (lg := math.ceil(excess.lgs[-1] - 1e-9) + doublings) > HORIZON:
                break
            later = attrs.evolve(self.basis, excess=continued(excess, doublings))
            if later.verdict != "cannot tell":
                return int(2**lg)
        return None


def ratios(counts: Counts, bound: str) -> Counts:
    values = {size: _value(bound, size) for size in counts}
    return {size: counts[size] / value for size, value in values.items() if value and counts[size]}


@functools.lru_cache(maxsize=4096)
def _value(bound: str, size: int) -> float | None:
    return Formula(bound)(size)


def part(name: str, counts: Counts, bound: str, share: float = 1.0) -> Part:
    return Part(name, measure_excess(ratios(counts, bound)), share)


def phase_parts(seen: Observations, bound: str) -> list[Part]:
    """The phases that show at the largest size, the largest first. A lone phase is the total."""
    shares = {name: seen.share(counts) for name, counts in seen.phases.items()}
    names = sorted(shares, key=lambda name: -shares[name]) if len(shares) > 1 else []
    return [
        part(name, seen.phases[name], bound, shares[name])
        for name in names
        if shares[name] >= SEEN_SHARE
    ]


def dominant(phases: Sequence[Part]) -> Part:
    """The largest phase, unless another is shown to grow faster."""
    leader = phases[0]
    for other in phases[1:]:
        if leader.excess and other.excess:
            gains = other.excess.trend > leader.excess.trend + RISING
            if gains and other.excess.low > leader.excess.estimate + _MINOR_LEVEL:
                leader = other
    return leader


def rule(seen: Observations, bound: str) -> Ruling:
    """The verdict on count = Θ(bound)."""
    in_products = Formula(bound).products()
    if in_products and seen.products:
        volume, longest = in_products
        return _by_volume(
            part(VOLUME, seen.products.volume, volume),
            part(LONGEST, seen.products.longest, longest),
            part(OUTSIDE, seen.products.outside, bound),
        )
    total = part(STEPS, seen.total, bound)
    far_off = not total.excess or (
        abs(total.excess.trend) > _FAR and total.verdict != "cannot tell"
    )
    ruling = _by_phases(total, [] if far_off else phase_parts(seen, bound))
    if ruling.basis.name == UNNAMED_PHASE and ruling.basis.share > NEARLY_ALL:
        ruling = attrs.evolve(ruling, basis=attrs.evolve(ruling.basis, name=STEPS))
    if in_products and seen.lacks_volume and total.excess and not ruling.holds:
        excess = ruling.basis.excess
        if not (ruling.verdict == "steps grow faster" and excess and excess.low > _SHORT_PRODUCTS):
            return Ruling("cannot tell", attrs.evolve(total, name=OLD_STEPS))
    return ruling


def _objection(parts: Iterable[Part]) -> Ruling | None:
    """The first part that exceeds the bound, or else the first that may."""
    parts = list(parts)
    for each in parts:
        if each.verdict == "steps grow faster":
            return Ruling.by(each)
    return next((Ruling("cannot tell", each) for each in parts if each.may_exceed), None)


def _by_volume(volume: Part, longest: Part, outside: Part) -> Ruling:
    """If M(x)/x does not decrease, the products cost at most V × M(X)/X."""
    if not volume.excess:
        return Ruling.by(volume)
    if objection := _objection(each for each in (volume, longest, outside) if each.excess):
        return objection
    tight = volume.verdict == "steps grow slower" and outside.verdict == "consistent"
    return Ruling.by(outside if tight else volume)


def _by_phases(total: Part, phases: Sequence[Part]) -> Ruling:
    """A sum of phases is within a bound just if each of them is. A phase has fewer terms than
    the sum, so where the two disagree the phases are believed."""
    if not phases:
        return Ruling.by(total)
    if objection := _objection(phases):
        return objection
    leader = dominant(phases)
    unsettled = [each for each in phases if each.share >= _WEIGHTY_SHARE and not each.holds]
    if unsettled and not total.holds:
        return Ruling("cannot tell", unsettled[0])
    if total.verdict == "consistent" and (
        leader.verdict == "cannot tell" or leader.name == UNNAMED_PHASE
    ):
        return Ruling.by(total)
    return Ruling.by(leader) if leader.excess else Ruling("cannot tell", total)


def excess_text(estimate: float, low: float | None, high: float | None) -> str:
    """As in "0.1 (-0.2 to 0.6)". The ends are rounded outwards."""

    def end(value: float | None, outwards: Callable[[float], int]) -> str:
        finite = value is not None and math.isfinite(value)
        return f"{outwards(round(20 * (value or 0), 6)) / 20:.2f}" if finite else "any"

    return f"{round(estimate, 2) + 0:.2f} ({end(low, math.floor)} to {end(high, math.ceil)})"


def remedy(basis: str, needs: int | None) -> str:
    """What would decide an open verdict."""
    if basis == OLD_STEPS:
        return "these records lack V, which a bound in M is judged by; run the sweep again"
    if needs:
        return f"sizes up to {size_label(needs)} should tell"
    return f"with this much scatter, no size up to 2^{HORIZON} would tell"
