"""Follows a window of a run, and keeps all that the page shows of it."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count, islice

import attrs

from tapesim.engines import Run
from tapesim.engines.execution import TapeCopy
from tapesim.engines.run import RuleIndex
from tapesim.machine.errors import WrongAnswerError
from tapesim.machine.table import Machine
from tapesim.notation.values import abbreviate_value
from tapesim.player.labels import Call, Labeller
from tapesim.player.replay import Replay
from tapesim.player.stacks import Arrivals, site_of, unwind, with_debug_info
from tapesim.runs.answers import conclude
from tapesim.runs.job import Ending, Job, StepProgress
from tapesim.runs.small_inputs import warn_if_unverified

FOLLOWED_STEPS = 2_000_000
"""Python can be matched with the machine only from the start, so a later window has no values."""
_PIECE = 1 << 15
_CELLS_BESIDE = 2000
"""How far the page shows a tape beyond where its head goes."""


@attrs.frozen(kw_only=True)
class Recording:
    job: Job
    start: int
    state: int
    tapes: list[TapeCopy]
    """The state and the tapes are those at `start`."""
    earlier: Mapping[RuleIndex, int]
    """How often each rule had fired by then."""
    rules: list[RuleIndex]
    fired: "array[int]"
    """For each step, its place in `rules`. If the run goes on, so does this, by one."""
    stop: int
    phases: list[tuple[int, str]]
    """The step at which each begins."""
    chains: dict[int, list[Call]]
    """The calls and their labels, by the step from which they hold."""
    ending: Ending | None
    """None if the run goes on after the window."""
    answer: str | None
    failure: str | None
    """The fault or the wrong answer, in the words of `run`."""
    values_end: int | None
    is_deep: bool
    """These two are the `Labeller`'s."""


def record(job: Job, start: int, steps: int, progress: StepProgress = None) -> Recording:
    run = job.start(progress, count_rules=True)
    job.advance(run, job.within_limit(start))
    start, state, earlier = run.steps, run.state, run.rule_counts
    at_start = Replay(run, steps + 1)
    tapes = [bytes(cells) for cells in at_start.cells]
    phases, reach = _phases(job, run, job.within_limit(start + steps))
    until = run.steps + bool(run.next_rule())

    numbers: dict[RuleIndex, int] = defaultdict(count().__next__)
    chains: dict[int, list[Call]] = {}
    labeller = None
    if not job.built:
        rules = at_start.rules(until)
    else:
        is_followed = start <= FOLLOWED_STEPS
        replay = Replay(job.start(), until) if is_followed else at_start
        machine = with_debug_info(job.built, job.settings.tapes)
        labeller = Labeller(job, machine, until if is_followed else None)
        rules = _labelling(replay, machine, labeller, range(start, until), chains)
    fired = array("I")
    while piece := [numbers[index] for index in islice(rules, _PIECE)]:
        fired.extend(piece)
        if progress:
            progress(start + len(fired))

    has_ended = until == run.steps or run.steps == job.settings.max_steps
    if not has_ended:
        job.warn_of_choice(run)
    ending = job.ending(run) if has_ended else None
    answer, failure = _result(job, run) if job.built and not run.next_rule() else (None, None)
    return Recording(
        job=job,
        start=start,
        state=state,
        tapes=list(map(_near, tapes, at_start.firsts, reach)),
        earlier=earlier,
        rules=list(numbers),
        fired=fired,
        stop=run.steps,
        phases=phases,
        chains=chains,
        ending=ending,
        answer=answer,
        failure=failure,
        values_end=labeller.values_end if labeller else None,
        is_deep=bool(labeller and labeller.is_deep),
    )


def _phases(job: Job, run: Run, until: int) -> tuple[list[tuple[int, str]], list[range]]:
    """Takes `run` to step `until`. Gives its phases, and where each head has been meanwhile."""
    phases, reach = [], [range(tape.head, tape.head + 1) for tape in run.tapes]
    pause = "phase-change"
    while pause == "phase-change":
        phases.append((run.steps, run.phase))
        pause = run.advance(until, within_phase=True)
        pairs = zip(reach, run.reach, strict=True)
        reach = [range(min(a.start, b.start), max(a.stop, b.stop)) for a, b in pairs]
    job.advance(run, until)  # It raises the error for a lack of memory.
    return phases, reach


def _near(cells: bytes, first: int, reach: range) -> TapeCopy:
    """A replay begins with its head in the middle."""
    span = range(reach.start - _CELLS_BESIDE, reach.stop + _CELLS_BESIDE)
    return TapeCopy(first + len(cells) // 2, span, cells[span.start - first : span.stop - first])


def _labelling(
    replay: Replay,
    machine: Machine,
    labeller: Labeller,
    window: range,
    chains: dict[int, list[Call]],
) -> Iterator[RuleIndex]:
    """The rules that fire in the window. It fills in `chains` on the way."""
    sites = [list(map(site_of, state.rules)) for state in machine.states]
    arrivals, last, chain = Arrivals(at_start=not replay.steps), None, list[Call]()
    shared: dict[Call, Call] = {}
    for index in replay.rules(window.stop):
        if replay.steps == window.start and chain:  # The innermost call may have changed its cells.
            chains[replay.steps] = [*chain[:-1], chain[-1]._replace(labels=())]
        if (site := sites[index[0]][index[1]]) is not last:
            last = site
            if arrivals.at_point(site) or not site:
                calls = chain[:-1]  # Without a site, the innermost call is returning.
                if site:
                    calls = labeller.labelled(unwind(site.point, replay), replay.steps)
                chain = [shared.setdefault(call, call) for call in calls]
                if replay.steps >= window.start:
                    chains[replay.steps] = chain
        if replay.steps >= window.start:
            yield index


def _result(job: Job, run: Run) -> tuple[str | None, str | None]:
    """The answer, or else the failure. That is no error here, since the page helps to find it."""
    try:
        record, answer = conclude(job, job.finish(run))
        warn_if_unverified(job, answer)
    except WrongAnswerError as error:
        return None, str(error)
    return abbreviate_value(answer.value) if record.halted else None, None
