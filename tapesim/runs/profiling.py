"""Counts a run's steps by where they come from."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import TypeVar

import attrs

from tapesim.engines.profile import steps_by_origin
from tapesim.runs.job import Finish
from tapesim.runs.source_lines import SourceLine, Stack, stack_of
from tapesim.runs.subject import Progress, Subject, Verdict

Key = TypeVar("Key", str, SourceLine, Stack)


@attrs.frozen(kw_only=True)
class ProfileRecord:
    """Each mapping adds up to `steps`, and has its largest count first."""

    name: str
    machine: str
    """The table's fingerprint."""
    outcome: Verdict
    verified: bool
    steps: int
    seconds: float
    phases: Mapping[str, int]
    stacks: Mapping[Stack, int]
    """By the chain of inlined calls, from a procedure's line to the `step` itself."""

    @property
    def procedures(self) -> Mapping[str, int]:
        """With the routines that a procedure calls, but without the procedures."""
        return self._by(lambda stack: stack[0].routine)

    @property
    def procedure_lines(self) -> Mapping[SourceLine, int]:
        return self._by(lambda stack: stack[0])

    @property
    def routines(self) -> Mapping[str, int]:
        """By the routine that holds the `step`."""
        return self._by(lambda stack: stack[-1].routine)

    @property
    def lines(self) -> Mapping[SourceLine, int]:
        return self._by(lambda stack: stack[-1])

    def _by(self, key: Callable[[Stack], Key]) -> Mapping[Key, int]:
        steps: Counter[Key] = Counter()
        for stack, count in self.stacks.items():
            steps[key(stack)] += count
        return _largest_first(steps)


def profile(subject: Subject, progress: Progress) -> ProfileRecord:
    machine = subject.machine
    run = subject.start(progress, count_rules=True)
    halted = subject.advance(run, subject.max_steps)
    verified = False
    if halted and subject.trial:
        finish = Finish.of(machine, run.finish())
        verified = subject.trial.conclude(finish, subject.settings)[0].verified
    stacks: Counter[Stack] = Counter()
    for origin, count in steps_by_origin(run).items():
        stacks[stack_of(machine, origin)] += count
    return ProfileRecord(
        name=subject.name,
        machine=machine.fingerprint,
        outcome=subject.verdict(run),
        verified=verified,
        steps=run.steps,
        seconds=run.seconds,
        phases=_largest_first(run.cost.phases),
        stacks=_largest_first(stacks),
    )


def _largest_first(steps: Mapping[Key, int]) -> dict[Key, int]:
    return dict(sorted(steps.items(), key=lambda item: (-item[1], item[0])))
