"""Helpers for tests of sweeps, reports and commands."""

import contextlib
import io
import sys
import time
from pathlib import Path
from typing import NamedTuple

import attrs
import psutil
import pytest

from tapesim import Record
from tapesim.cli import main

TOYS = str(Path(__file__).with_name("toys.py"))
TAPESIM = [sys.executable, "-m", "tapesim"]


class Reply(NamedTuple):
    status: int
    out: str
    err: str


def command(*words):
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main(list(map(str, words)))
    return Reply(ended.value.code, out.getvalue(), err.getvalue())


def record(algorithm="a", size=16, steps=100, **fields):
    usual = {"problem": "p", "machine": "0123456789abcdef", "seed": 0, "input": str(size)}
    usual |= {"verified": True, "moves": (steps, 0), "cells": (size, 1), "phases": {"other": steps}}
    return Record(algorithm=algorithm, size=size, steps=steps, **usual | fields)


def curve(algorithm, law, exponents=range(10, 21), **fields):
    return [record(algorithm, 2**k, round(law(2**k)), **fields) for k in exponents]


def timeless(records):
    return [attrs.evolve(record, seconds=0.0) for record in records]


def wait_until(condition):
    give_up = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < give_up
        time.sleep(0.01)
    return found


def lines_in(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


@contextlib.contextmanager
def started(words, **keywords):
    """A process that ends with its test, even one that fails or times out."""
    with psutil.Popen(words, **keywords) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
