"""Counts a run's steps by where they come from."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import TypeVar

import attrs

from tapesim.engines.profile import steps_by_origin
from tapesim.runs.answers import conclude
from tapesim.runs.job import Ending, Job, StepProgress
from tapesim.runs.small_inputs import warn_if_unverified
from tapesim.runs.source_lines import CallChain, SourceLine, is_own_work, stack_of

Key = TypeVar("Key", str, SourceLine, CallChain)


@attrs.frozen(kw_only=True)
class ProfileRecord:
    """Each mapping but `own_work` adds up to `steps`, and has its largest count first."""

    name: str
    machine: str
    """The table's fingerprint."""
    outcome: Ending
    verified: bool
    steps: int
    seconds: float
    phases: Mapping[str, int]
    stacks: Mapping[CallChain, int]
    """By the chain of inlined calls, from a procedure's line to the `step` itself."""
    own_work: Mapping[SourceLine, int] = attrs.field(factory=dict)
    """Of each procedure line's steps, those that only the compiler needs."""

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

    def _by(self, key: Callable[[CallChain], Key]) -> Mapping[Key, int]:
        steps: Counter[Key] = Counter()
        for stack, count in self.stacks.items():
            steps[key(stack)] += count
        return _largest_first(steps)


def profile(job: Job, progress: StepProgress) -> ProfileRecord:
    machine = job.machine
    run = job.start(progress, count_rules=True)
    halted = job.advance(run, job.max_steps)
    verified = False
    if halted and job.built:
        record, answer = conclude(job, job.finish(run))
        warn_if_unverified(job, answer)
        verified = record.verified
    stacks: Counter[CallChain] = Counter()
    own_work: Counter[SourceLine] = Counter()
    for origin, count in steps_by_origin(run).items():
        stacks[stack := stack_of(machine, origin)] += count
        if is_own_work(origin):
            own_work[stack[0]] += count
    return ProfileRecord(
        name=job.name,
        machine=machine.fingerprint,
        outcome=job.ending(run),
        verified=verified,
        steps=run.steps,
        seconds=run.seconds,
        phases=_largest_first(run.cost.phases),
        stacks=_largest_first(stacks),
        own_work=_largest_first(own_work),
    )


def _largest_first(steps: Mapping[Key, int]) -> dict[Key, int]:
    return dict(sorted(steps.items(), key=lambda item: (-item[1], item[0])))
