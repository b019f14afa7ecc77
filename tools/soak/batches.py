"""Judges batches of programs in other processes, which cannot import a package's `__main__`."""

import gc
import os
import resource
import signal
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from unittest import mock

import psutil

from tapesim.lang.host import generations
from tools.soak.cases import Case, case_of
from tools.soak.costs import judge_costs
from tools.soak.judge import Verdict, judge
from tools.soak.runners import RUNNERS

_MOST_SECONDS = 60
_MOST_BYTES = 1 << 29


def judge_in_time(case: Case, on: str) -> Verdict:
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
        verdicts = [judge_in_time(case_of(seed, style), on) for seed in seeds]
    return [verdict._replace(run=None) for verdict in verdicts], time.process_time() - began


def try_batches(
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
