"""Times whole `tapesim` commands, and their stepping, beside a table interpreter in C.

    python benchmarks/engines.py [NAME[=SIZE]]...

Prints the Markdown for docs/engines.md. Every command is a process of its own, and each machine
starts with an empty cache. Nothing else should be running.
"""

import multiprocessing
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import psutil
import yardsticks
from commands import Timed, timed_command, timed_run
from tabulate import tabulate

ROOT = Path(__file__).parent.parent
PRODUCT = "a * b + 1"
SIZES = {
    "eratosthenes": "2^22",
    "schonhage": "2^21",
    "atkin-merge": "2^23",
    "atkin-filtered": "2^23",
    "atkin-poly": "2^18",
    "gap-sieve": "2^26",
    "schoolbook": "2^16",
    "karatsuba": "2^17",
    "schonhage-strassen": "2^19",
    "factorial-schonhage": "2^15",
    "binomial-kummer": "2^18",
    "merge-sort": "2^20",
    "examples/sieve.py:sieve": "2^20",
    "examples/newton_sqrt.py:isqrt": "2^17",
    PRODUCT: "2^19",
}
"""Each is about 10^9 steps."""
PROGRAM = """\
from tapesim.lang import Big, procedure


@procedure
def product(a: Big, b: Big) -> Big:
    return a * b + {}
"""
WARM_RUNS = 3
SMALL_SIZE = "40"
FIRST_COMMAND = "compare sieves --brief"
PYTHON_ENGINES_RUN = "schonhage"


class Row(NamedTuple):
    name: str
    size: str
    states: int
    c_seconds: float
    cold: Timed
    warm: list[Timed]
    edited: list[Timed]
    """A full run and a small one, each straight after an edit."""


def in_new_process(function: Callable, *arguments: object):
    """This process stays small, because Linux counts its peak memory into each command's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def measure(name: str, size: str, folder: Path) -> Row:
    os.environ["TAPESIM_CACHE"] = str(folder / "cache")
    source = folder / "product.py"
    source.write_text(PROGRAM.format(1))
    target = f"{source}:product" if name == PRODUCT else name
    cold, *warm = (timed_run(target, size) for _ in range(1 + WARM_RUNS))
    states, counts, c_seconds = in_new_process(yardsticks.in_c, target, size, cold.cells)
    if any((run.steps, run.moves) != counts for run in (cold, *warm)):
        sys.exit(f"{name}: the native engine and the C interpreter disagree")
    edited = []
    if name == PRODUCT:
        for addend, its_size in (("a", size), ("b + 3", SMALL_SIZE)):
            source.write_text(PROGRAM.format(addend))
            edited.append(timed_run(target, its_size))
    return Row(name, size, states, c_seconds, cold, warm, edited)


def ratios(row: Row) -> list[str]:
    seconds = [
        row.cold.seconds,
        min(run.seconds for run in row.warm),
        row.edited[0].seconds if row.edited else None,
        min(run.stepping for run in row.warm),
    ]
    return [
        f"`{row.name}`",
        row.size,
        f"{row.cold.steps / 1e6:,.0f}",
        f"{row.c_seconds:.1f}",
        *(f"{row.c_seconds / each:.1f}" if each else "" for each in seconds),
    ]


def costs(row: Row) -> list[str]:
    return [
        f"`{row.name}`",
        f"{len(row.cold.moves)}",
        f"{row.states:,}",
        f"{row.cold.seconds:.2f}",
        f"{min(run.seconds for run in row.warm):.2f}",
        f"{min(run.stepping for run in row.warm):.2f}",
        f"{sum(row.cold.cells) / 1e6:.1f}",
        f"{max(run.peak_bytes for run in (row.cold, *row.warm)) / 1e6:.0f}",
    ]


def other_figures(rows: list[Row]) -> list[str]:
    lines = [
        f"A run of `{row.name}` on {SMALL_SIZE} bits, straight after an edit, takes "
        f"{row.edited[1].seconds:.2f} s."
        for row in rows
        if row.edited
    ]
    if sys.argv[1:]:
        return lines
    with tempfile.TemporaryDirectory() as os.environ["TAPESIM_CACHE"]:
        cold, warm = (timed_command(*FIRST_COMMAND.split())[1] for _ in range(2))
        reference, other = in_new_process(yardsticks.in_python, PYTHON_ENGINES_RUN, SMALL_SIZE)
    return [
        *lines,
        f"`tapesim {FIRST_COMMAND}`, which is `make run`, takes {cold:.1f} s cold and "
        f"{warm:.1f} s warm.",
        f"On a small input of `{PYTHON_ENGINES_RUN}`, the reference engine takes "
        f"{reference / 1e6:.2f} million steps a second, and automata-lib {other / 1e6:.3f}.",
    ]


def hardware() -> str:
    from llvmlite import binding

    compiler = subprocess.run([yardsticks.COMPILER, "--version"], capture_output=True, text=True)
    return (
        f"{platform.machine()} ({binding.get_host_cpu_name()}), {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB; {platform.system()}; "
        f"Python {platform.python_version()}; llvmlite {version('llvmlite')}; "
        f"automata-lib {version('automata-lib')}; {compiler.stdout.splitlines()[0]}."
    )


def markdown(rows: list[list[str]], *headers: str) -> str:
    align = ["left"] + ["right"] * (len(headers) - 1)
    return tabulate(rows, headers, tablefmt="pipe", colalign=align, disable_numparse=True)


def main() -> None:
    os.chdir(ROOT)
    rows = []
    for name, _, size in (word.partition("=") for word in sys.argv[1:] or SIZES):
        if not size and name not in SIZES:
            sys.exit(f"give a size, as in {name}=1000")
        print(f"{name} ...", file=sys.stderr)
        with tempfile.TemporaryDirectory() as folder:
            rows.append(measure(name, size or SIZES[name], Path(folder)))
    others = other_figures(rows)
    print(f"Hardware: {hardware()}\n")
    print("The C interpreter's time, and that time divided by tapesim's:\n")
    columns = "Whole command, cold", "Warm", "Just edited", "Stepping alone"
    print(markdown(list(map(ratios, rows)), "Machine", "Size", "Steps (10^6)", "C (s)", *columns))
    print("\ntapesim's times, and the command's peak memory:\n")
    columns = "Cold (s)", "Warm (s)", "Stepping (s)", "Cells (10^6)", "Peak (MB)"
    print(markdown(list(map(costs, rows)), "Machine", "Tapes", "States", *columns))
    print("", *(f"- {line}" for line in others), sep="\n")


if __name__ == "__main__":
    main()
