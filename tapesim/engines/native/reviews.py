"""When to look at what a machine has been doing, for code that is worth compiling."""

from typing import NamedTuple

LOAD_AFTER = 1 << 17
"""Interpreted steps after which the disk cache is worth a look."""
REVIEW_HEAT, REVIEW_STEPS = 1 << 18, 1 << 24
"""Interpreted steps, or steps of any kind, after which new code is first reviewed."""
LONGEST_HEAT = 1 << 21
"""The waits grow, but in interpreted steps only up to this."""
SETTLED_HEAT, SETTLED_STEPS = 1 << 24, 1 << 32
"""The most that earlier runs can vouch for. Another input may need other code."""


class Work(NamedTuple):
    steps: int = 0
    heat: int = 0
    """The interpreter's part, as `Traffic` counts it."""


class Reviews:
    def __init__(self) -> None:
        self.total = Work()
        self.settled = Work()
        """How far runs have got with the present code, and found nothing to add to it."""
        self._changed_at, self._next = Work(), Work(REVIEW_STEPS, LOAD_AFTER)
        self._is_new, self._has_looked = True, False

    def note(self, steps: int, heat: int) -> None:
        self.total = Work(self.total.steps + steps, self.total.heat + heat)

    def is_due(self) -> bool:
        return self.total.steps >= self._next.steps or self.total.heat >= self._next.heat

    def code_changed(self, settled: Work | None = None) -> None:
        """Code that earlier runs have `settled` is left alone for twice as long as they took."""
        self._is_new, self.settled = settled is None, settled or Work()
        self._changed_at = self.total
        self._wait(REVIEW_STEPS + 2 * self.settled.steps, REVIEW_HEAT + 2 * self.settled.heat)

    def began(self) -> None:
        self._has_looked = True

    def found_nothing(self, *, beside: bool) -> None:
        steps, heat = self._since_change()
        heat = min(max(heat, REVIEW_HEAT), LONGEST_HEAT)
        # A second core has time to look often.
        self._wait(max(steps // 2, REVIEW_STEPS), heat // (4 if beside else 1))

    def settle(self) -> bool:
        """At a run's end. Returns whether `settled` has grown."""
        before = self.settled
        if self._has_looked and not self._is_new:
            steps, heat = self._since_change()
            self.settled = Work(
                max(before.steps, min(steps, SETTLED_STEPS)),
                max(before.heat, min(heat, SETTLED_HEAT)),
            )
        self._has_looked = False
        return self.settled != before

    def _since_change(self) -> Work:
        total, then = self.total, self._changed_at
        return Work(total.steps - then.steps, total.heat - then.heat)

    def _wait(self, steps: int, heat: int) -> None:
        self._next = Work(self.total.steps + steps, self.total.heat + heat)
