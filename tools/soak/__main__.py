"""Runs many random programs on all cores, and saves those that fail, shrunk."""

import gc
import os
import re
import resource
import signal
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from textwrap import indent
from unittest import mock

import click
import psutil
from tqdm import tqdm

from tapesim.lang.host import generations
from tools.soak.author import STYLES
from tools.soak.cases import Case, case_of, style_of
from tools.soak.costs import judge_costs
from tools.soak.judge import Verdict, judge
from tools.soak.reach import soak_with_coverage
from tools.soak.runners import RUNNERS
from tools.soak.shrink import shrink

_BATCH = 250
_SAVED_OF_A_KIND = 3
_MOST_SECONDS = 60
_MOST_BYTES = 1 << 29


def _judge_in_time(case: Case, on: str) -> Verdict:
    """A compiler that never finishes is a failure too, and must not hold up the soak."""

    def give_up(*_: object) -> None:
        raise TimeoutError(f"no verdict after {_MOST_SECONDS} s of CPU time")

    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, _MOST_SECONDS)
    try:
        return judge_costs(case) if on == "costs" else judge(case, RUNNERS[on])
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


@contextmanager
def _bounded_memory() -> Iterator[None]:
    """CPython runs `xs.extend(filter(None, xs))` for ever, without a line that could be counted."""
    before = resource.getrlimit(resource.RLIMIT_AS)
    with suppress(ValueError):  # Some systems have no such limit.
        limit = psutil.Process().memory_info().vms + _MOST_BYTES
        resource.setrlimit(resource.RLIMIT_AS, (limit, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def try_batch(seeds: range, style: str | None, on: str) -> tuple[list[Verdict], float]:
    gc.set_threshold(100_000)  # Building makes many small objects and little garbage.
    os.environ["TAPESIM_VERIFY_IR"] = "1"
    began = time.process_time()
    generations.begin()
    # Nothing is edited during a soak, so the builds of a batch can share what they have read.
    with mock.patch.object(generations, "begin", generations.latest), _bounded_memory():
        verdicts = [_judge_in_time(case_of(seed, style), on) for seed in seeds]
    return [verdict._replace(run=None) for verdict in verdicts], time.process_time() - began


def _results(
    batches: list[range], style: str | None, on: str, jobs: int
) -> Iterator[tuple[list[Verdict], float]]:
    work = partial(try_batch, style=style, on=on)
    if jobs == 1:
        yield from map(work, batches)
        return
    pool = ProcessPoolExecutor(jobs)
    try:
        yield from pool.map(work, batches)
    finally:
        pool.shutdown(cancel_futures=True)


def report(case: Case, verdict: Verdict) -> str:
    """A file that `tapesim run` can take."""
    assert verdict.run is not None
    call = f"main({', '.join(map(repr, verdict.run.arguments))})"
    return indent(f"{call}: {verdict.kind}\n{verdict.details}", "# ") + f"\n{case.source}"


def _save(seed: int, style: str | None, on: str, folder: Path) -> Path:
    case = case_of(seed, style)
    verdict = _judge_in_time(case, on)
    if verdict.failed and (on not in RUNNERS or verdict.kind.startswith(TimeoutError.__name__)):
        text = report(case, verdict)
    elif verdict.failed:
        text = report(*shrink(case, verdict, RUNNERS[on]))
    else:
        text = f"# Fails only after other programs, in the same process.\n{case.source}"
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{on}_{style or style_of(seed)}_{seed}.py"
    path.write_text(text, encoding="utf-8")
    return path


@click.command(context_settings={"show_default": True})
@click.option("--programs", "-n", default=100_000, type=click.IntRange(1), help="How many to run.")
@click.option("--first", default=0, help="The seed of the first program.")
@click.option("--style", type=click.Choice(list(STYLES)), help="One style, in place of all.")
@click.option(
    "--on",
    default="tapes",
    type=click.Choice([*RUNNERS, "costs"]),
    help="What runs them; costs judges steps, not answers.",
)
@click.option("--jobs", "-j", default=os.cpu_count(), type=click.IntRange(1), help="Processes.")
@click.option("--failures", default="soak-failures", type=Path, help="The folder for failures.")
@click.option("--coverage", is_flag=True, help="Report which lines of the compiler they reach.")
def main(
    programs: int, first: int, style: str | None, on: str, jobs: int, failures: Path, coverage: bool
) -> None:
    """Hold random programs to CPython. Exits with 1 if any differs or ends in a traceback."""
    if coverage:
        raise SystemExit(
            soak_with_coverage([each for each in sys.argv[1:] if each != "--coverage"])
        )
    seeds = range(first, first + programs)
    batches = [seeds[at : at + _BATCH] for at in range(0, programs, _BATCH)]
    outcomes: Counter[str] = Counter()
    kinds: Counter[tuple[bool, str]] = Counter()
    examples: dict[str, int] = {}
    seconds = 0.0
    results = zip(batches, _results(batches, style, on, jobs), strict=True)
    with tqdm(total=programs, unit=" programs", disable=None, leave=False) as progress:
        for batch, (verdicts, spent) in results:
            seconds += spent
            for seed, verdict in zip(batch, verdicts, strict=True):
                outcomes[verdict.outcome] += 1
                if verdict.outcome == "agreed":
                    continue
                kind = re.sub(r"`[^`]*`", "`…`", verdict.kind)
                kinds[verdict.failed, kind] += 1
                examples.setdefault(kind, seed)
                if verdict.failed and kinds[True, kind] <= _SAVED_OF_A_KIND:
                    progress.write(f"{kind}: {_save(seed, style, on, failures)}")
            progress.update(len(batch))
    click.echo(f"{programs:,} programs, {1000 * seconds / programs:.0f} ms of CPU time each")
    for outcome in ("agreed", "refused", "wrong", "traceback"):
        click.echo(f"{outcomes[outcome]:9,} {outcome} ({outcomes[outcome] / programs:.2%})")
    for (failed, kind), count in kinds.most_common():
        click.echo(
            f"{count:9,} {'FAILED' if failed else 'refused'}: {kind} (seed {examples[kind]})"
        )
    raise SystemExit(outcomes["wrong"] + outcomes["traceback"] > 0)


if __name__ == "__main__":
    main()
