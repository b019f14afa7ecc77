"""A program with its inputs and what CPython makes of them. A seed always gives the same one."""

import linecache
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from random import Random
from typing import Any, NamedTuple

from tools.soak.author import Author
from tools.soak.oracle import LONG_RUNS, SHORT_RUNS, Expected, Oracle

_STYLE_BY_TURN = ("plain", "sized", "plain", "narrow", "plain") * 5 + ("long", "cursors")
_STYLE_BY_TURN += ("everyday",) * (len(_STYLE_BY_TURN) // 3)
_file_numbers = count()


class Case(NamedTuple):
    source: str
    runs: list[Expected]


def style_of(seed: int) -> str:
    return _STYLE_BY_TURN[seed % len(_STYLE_BY_TURN)]


def case_of(seed: int, style: str | None = None) -> Case:
    rng = Random(seed)
    while True:
        author = Author(rng, style or style_of(seed))
        is_long = "cursors" in author.features
        try:
            source = author.program()
            oracle = Oracle(source, LONG_RUNS if is_long else SHORT_RUNS)
        except SyntaxError:  # Such as := on the variable of a comprehension.
            continue
        draws = (author.arguments() for _ in range(2 if is_long else 5))
        inputs = {repr(drawn): drawn for drawn in draws}
        runs = [run for drawn in inputs.values() if (run := oracle.expect(drawn))]
        answers = [run for run in runs if not run.raises]
        if answers or (runs and rng.random() < 0.1):
            return Case(source, answers[:3] + [run for run in runs if run.raises][:1])


@contextmanager
def loaded(source: str) -> Iterator[Callable[..., Any]]:
    """The program's `main`, with its source where a notebook's cell would have it."""
    name = f"<random program {next(_file_numbers)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    namespace: dict[str, Any] = {"__name__": "random_program"}
    try:
        with warnings.catch_warnings(action="ignore"):
            exec(compile(source, name, "exec"), namespace)
        yield namespace["main"]
    finally:
        linecache.cache.pop(name, None)
