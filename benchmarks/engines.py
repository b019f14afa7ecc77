"""Times the native engine beside a C interpreter, automata-lib and the reference engine.

    python benchmarks/engines.py [NAME[=SIZE]]...

Prints Markdown. Each native run has a process of its own, and the cache starts empty.
"""

import multiprocessing
import os
import platform
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

import c_interpreter
import psutil
from tabulate import tabulate

import tapesim
from tapesim.engines import execute
from tapesim.machine.symbols import encode_numbers
from tapesim.notation.numbers import whole_number
from tapesim.runs.settings import Settings
from tapesim.runs.targets import algorithm_job

BUSY_BEAVER = "busy-beaver"
BUSY_BEAVER_TABLE = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA"
SIZES = {
    "eratosthenes": "2^22",
    "schonhage": "2^21",
    "atkin-merge": "2^23",
    "atkin-filtered": "2^23",
    "atkin-poly": "2^18",
    "gap-sieve": "2^26",
    "merge-sort": "2^20",
    "schoolbook": "2^16",
    "karatsuba": "2^17",
    "schonhage-strassen": "2^19",
    "factorial-schonhage": "2^15",
    "binomial-kummer": "2^18",
    BUSY_BEAVER: "0",
}
"""Each is about 10^9 steps, but for the busy beaver, which has no input."""
WARM_RUNS = 3
SMALL_SIZE = 40
REFERENCE_STEPS = 100_000
AUTOMATA_LIB_SECONDS = 0.5

Result = TypeVar("Result")


class Native(NamedTuple):
    steps: int
    moves: tuple[int, ...]
    spans: list[range]
    seconds: float
    overhead: float
    """The rest of the call: loading LLVM, and compiling or loading code."""
    peak_memory: int


def subject(name: str, size: int) -> tuple[tapesim.Machine, tuple[int, ...]]:
    if name == BUSY_BEAVER:
        return tapesim.load_machine(BUSY_BEAVER_TABLE), ()
    job = algorithm_job(name, (), size, None, {}, Settings())
    return job.machine, job.arguments.numbers


def run_native(name: str, size: int) -> Native:
    machine, numbers = subject(name, size)
    cells = encode_numbers(numbers)
    began = time.perf_counter()
    done = execute(machine, [cells])
    overhead = time.perf_counter() - began - done.seconds
    spans = [tape.span for tape in done.tapes]
    return Native(done.cost.steps, done.cost.moves, spans, done.seconds, overhead, peak_memory())


def peak_memory() -> int:
    if sys.platform == "linux":  # Its getrusage would include the parent's peak.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) << 10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def in_new_process(function: Callable[[str, int], Result], name: str, size: int) -> Result:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, name, size).result()


def reference_speed(name: str) -> float:
    machine, numbers = subject(name, SMALL_SIZE)
    done = execute(
        machine, [encode_numbers(numbers)], engine="reference", max_steps=REFERENCE_STEPS
    )
    return done.cost.steps / done.seconds


def automata_lib_speed(name: str) -> float:
    machine, numbers = subject(name, SMALL_SIZE)
    with warnings.catch_warnings(action="ignore"):  # That the table is partial.
        if name == BUSY_BEAVER:
            automaton = tapesim.to_mntm(machine)
        else:
            automaton = tapesim.to_mntm(name, used_on=[numbers], max_steps=REFERENCE_STEPS)
    configurations = automaton.read_input_stepwise(",".join(f"{n:b}" for n in numbers))
    next(configurations)
    steps, began = 0, time.perf_counter()
    while steps < REFERENCE_STEPS - 1 and time.perf_counter() - began < AUTOMATA_LIB_SECONDS:
        if next(configurations, None) is None:
            break
        steps += 1
    return steps / (time.perf_counter() - began)


def measure(name: str, size: str) -> tuple[list[str], list[str]]:
    """A row of each table."""
    number = whole_number(size)
    with tempfile.TemporaryDirectory() as os.environ["TAPESIM_CACHE"]:
        cold, *warm = (in_new_process(run_native, name, number) for _ in range(1 + WARM_RUNS))
        reference, automata_lib = reference_speed(name), automata_lib_speed(name)
    best = min(warm, key=lambda run: run.seconds)
    machine, numbers = subject(name, number)
    steps, moves, seconds = c_interpreter.interpret(machine, encode_numbers(numbers), best.spans)
    if any((run.steps, run.moves) != (steps, moves) for run in (cold, *warm)):
        sys.exit(f"{name}: the native engine and the C interpreter disagree")
    speed = steps / best.seconds
    speeds = [
        f"`{name}`",
        "" if name == BUSY_BEAVER else size,
        f"{steps / 1e6:,.0f}",
        f"{speed / 1e6:,.0f}",
        f"{steps / seconds / 1e6:,.0f}",
        f"{reference / 1e6:.2f}",
        f"{automata_lib / 1e6:.3f}",
        f"{seconds / best.seconds:.1f}",
        f"{seconds / cold.seconds:.1f}",
        f"{speed / reference:,.0f}",
        f"{speed / automata_lib:,.0f}",
    ]
    costs = [
        f"`{name}`",
        f"{len(machine.states):,}",
        f"{cold.overhead:.2f}",
        f"{min(run.overhead for run in warm):.2f}",
        f"{sum(map(len, best.spans)) / 1e6:.1f}",
        f"{cold.peak_memory / 1e6:.0f}",
        f"{min(run.peak_memory for run in warm) / 1e6:.0f}",
    ]
    return speeds, costs


def hardware() -> str:
    from llvmlite import binding

    compiler = subprocess.run([c_interpreter.COMPILER, "--version"], capture_output=True, text=True)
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
    chosen = [word.partition("=") for word in sys.argv[1:] or SIZES]
    speeds, costs = [], []
    for name, _, size in chosen:
        if not size and name not in SIZES:
            sys.exit(f"give a size, as in {name}=1000")
        print(f"{name} ...", file=sys.stderr)
        speed, cost = measure(name, size or SIZES[name])
        speeds.append(speed)
        costs.append(cost)
    print(f"Hardware: {hardware()}\n")
    print("Speeds in millions of steps a second, then the native engine's as a multiple:\n")
    engines = "Native", "C", "Reference", "automata-lib"
    ratios = "× C", "× C, cold", "× reference", "× automata-lib"
    print(markdown(speeds, "Machine", "Size", "Steps (10^6)", *engines, *ratios))
    print("\nThe native engine's time outside the simulation, and its process's peak memory:\n")
    times, memory = ("Cold (s)", "Warm (s)"), ("Cells (10^6)", "Cold (MB)", "Warm (MB)")
    print(markdown(costs, "Machine", "States", *times, *memory))


if __name__ == "__main__":
    main()
