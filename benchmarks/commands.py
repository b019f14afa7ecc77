"""Times `tapesim` commands as a user meets them, from the start of the process to its end."""

import csv
import os
import subprocess
import sys
import time
from typing import NamedTuple


class Timed(NamedTuple):
    seconds: float
    stepping: float
    peak_bytes: int
    steps: int
    moves: tuple[int, ...]
    cells: tuple[int, ...]


def timed_command(*words: str) -> tuple[str, float, int]:
    """What it printed, its seconds and its peak memory."""
    command = [sys.executable, "-m", "tapesim", *words]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    if status:
        sys.exit(f"tapesim {' '.join(words)} failed")
    return printed, seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def timed_run(name: str, size: str) -> Timed:
    printed, seconds, peak_bytes = timed_command("run", name, "--size", size, "--format", "csv")
    (record,) = csv.DictReader(printed.splitlines())
    moves, cells = (
        tuple(int(record[f"{count}.{tape}"]) for tape in range(int(record["tapes"])))
        for count in ("moves", "cells")
    )
    return Timed(seconds, float(record["seconds"]), peak_bytes, int(record["steps"]), moves, cells)
