"""Times whole `tapesim` commands beside an earlier release, and beside an interpreter in C.

    python benchmarks/engines.py [NAME[=SIZE]]...

Prints the Markdown for docs/engines.md. Every command is a process of its own. The release and
today's code take turns, each with a cache of its own. Nothing else should be running.
"""

import csv
import io
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import yardstick
from llvmlite import binding
from tabulate import tabulate

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "ab86f4d"
ROWS = [
    ("schonhage", "2^21"),
    ("atkin-filtered", "2^23"),
    ("merge-sort", "2^20"),
    ("schonhage-strassen", "2^19"),
    ("factorial-schonhage", "2^15"),
    ("gap-sieve", "2^26"),
    ("gap-sieve", "100"),
    ("examples/sieve.py:sieve", "2^19"),
]
HEADERS = "Machine", "Size", "Steps", "Cold", "Warm", "Stepping", "Against C"
ROUNDS = 2
WARM_RUNS = 3
"""Each round is one run with an empty cache, and so many after it."""
LEAST_STEPS_TO_TIME = 10**7


class Timed(NamedTuple):
    seconds: float
    stepping: float
    counts: yardstick.Counts
    cells: tuple[int, ...]


class Best(NamedTuple):
    cold: float
    warm: float
    stepping: float


def python_in(tree: Path, *words: str, **variables: str) -> str:
    """What Python prints, with the tapesim of that tree and no other."""
    path = os.pathsep.join([str(tree), str(tree / "algorithms")])
    environment = {**os.environ, "PYTHONPATH": path, **variables}
    command = [sys.executable, "-P", *words]
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"python {' '.join(words)} failed in {tree}")
    return done.stdout


def unpack_release(folder: Path) -> None:
    command = ["git", "archive", RELEASE, "tapesim", "algorithms"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"git cannot find the release {RELEASE} here. The benchmark needs a clone with the "
            "whole history; `git fetch --unshallow` completes a shallow one."
        )
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)


def timed_run(tree: Path, cache: Path, name: str, size: str) -> Timed:
    words = "-m", "tapesim", "run", name, "--size", size, "--format", "csv"
    began = time.perf_counter()
    printed = python_in(tree, *words, TAPESIM_CACHE=str(cache))
    seconds = time.perf_counter() - began
    (record,) = csv.DictReader(printed.splitlines())
    moves, cells = (
        tuple(int(record[f"{count}.{tape}"]) for tape in range(int(record["tapes"])))
        for count in ("moves", "cells")
    )
    return Timed(seconds, float(record["seconds"]), (int(record["steps"]), moves), cells)


def take_turns(trees: list[Path], name: str, size: str) -> list[list[Timed]]:
    """For each tree, the runs of all rounds."""
    runs: list[list[Timed]] = [[] for _ in trees]
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as caches:
            for _ in range(1 + WARM_RUNS):
                for number, tree in enumerate(trees):
                    runs[number].append(timed_run(tree, Path(caches, str(number)), name, size))
    return runs


def best_of(runs: list[Timed]) -> Best:
    warm = [run for number, run in enumerate(runs) if number % (1 + WARM_RUNS)]
    return Best(
        min(run.seconds for run in runs[:: 1 + WARM_RUNS]),
        min(run.seconds for run in warm),
        min(run.stepping for run in warm),
    )


def row(release: Path, name: str, size: str) -> list[str]:
    old_runs, runs = take_turns([release, ROOT], name, size)
    counts, c_seconds = yardstick.in_c(name, size, runs[0].cells)
    if any(run.counts != counts for run in runs):
        sys.exit(f"{name}: the native engine and the C interpreter disagree")
    steps, old_steps = counts[0], old_runs[0].counts[0]
    old, new = best_of(old_runs), best_of(runs)
    times = [f"{now:.2f} s, {then / now:.2f}×" for then, now in zip(old, new, strict=True)]
    times.append(f"{c_seconds / new.stepping:.1f}×")
    if steps < LEAST_STEPS_TO_TIME:
        times[2:] = "", ""
    both = f"{steps:,}" if steps == old_steps else f"{steps:,} (release: {old_steps:,})"
    return [f"`{name}`", size, both, *times]


def chosen_rows(words: list[str]) -> list[tuple[str, str]]:
    chosen = []
    for name, _, size in (word.partition("=") for word in words):
        found = [(name, size)] if size else [each for each in ROWS if each[0] == name]
        if not found:
            known = ", ".join(dict(ROWS))
            sys.exit(f"give a size, as in {name}=1000, or choose from {known}")
        chosen += found
    return chosen or ROWS


def hardware() -> str:
    return (
        f"{platform.machine()} ({binding.get_host_cpu_name()}), {os.cpu_count()} cores; "
        f"{platform.system()}; Python {platform.python_version()}; llvmlite {version('llvmlite')}"
    )


def main() -> None:
    os.chdir(ROOT)
    chosen, rows = chosen_rows(sys.argv[1:]), []
    if not shutil.which(yardstick.COMPILER):
        sys.exit(f"there is no C compiler {yardstick.COMPILER}; name one in $CC")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TAPESIM_CACHE"] = str(Path(folder, "cache"))
        release = Path(folder, "release")
        unpack_release(release)
        for tree in (release, ROOT):
            python_in(tree, "-m", "compileall", "-q", f"{tree}/tapesim", f"{tree}/algorithms")
        print("prebuilding, as an installation does ...", file=sys.stderr)
        os.environ["TAPESIM_PREBUILT"] = str(Path(folder, "prebuilt"))
        python_in(ROOT, "-m", "tools.prebuild")
        for name, size in chosen:
            print(f"{name} {size} ...", file=sys.stderr)
            rows.append(row(release, name, size))
    print(f"Today's seconds, and how many times as fast that is as the release {RELEASE}:\n")
    align = ["left"] + ["right"] * (len(HEADERS) - 1)
    print(tabulate(rows, HEADERS, tablefmt="pipe", colalign=align, disable_numparse=True))
    print(f"\nMeasured on {hardware()}.")


if __name__ == "__main__":
    main()
