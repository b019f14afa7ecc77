"""Runs a machine in `interpreter.c`, the plain table interpreter that tapesim is timed against."""

import ctypes
import mmap
import os
import subprocess
import tempfile
import time
from array import array
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from tapesim.machine.table import Machine
from tapesim.runs.settings import Settings
from tapesim.runs.targets import algorithm_job

COMPILER = os.environ.get("CC", "cc")
HALT = KEEP = -1

Counts = tuple[int, tuple[int, ...]]
"""The steps, and each head's moves."""


def in_c(name: str, size: str, visited: Sequence[int]) -> tuple[Counts, float]:
    """The counts and seconds of a run that visits so many cells."""
    job = algorithm_job(name, (), size, None, {}, Settings())
    machine, cells = job.machine, job.cells[0]
    tables = _tables(machine)
    tapes = [mmap.mmap(-1, 2 * (count + len(cells)), flags=mmap.MAP_PRIVATE) for count in visited]
    origins = [ctypes.addressof(ctypes.c_char.from_buffer(tape, len(tape) // 2)) for tape in tapes]
    ctypes.memmove(origins[0], cells, len(cells))
    moves = (ctypes.c_int64 * machine.tapes)()
    function = _build(machine.tapes).interpret
    function.restype = ctypes.c_int64
    arguments = [ctypes.c_void_p(table.buffer_info()[0]) for table in tables]
    began = time.perf_counter()
    steps = function(*arguments, machine.start, (ctypes.c_void_p * len(tapes))(*origins), moves)
    return (steps, tuple(moves)), time.perf_counter() - began


def _build(tapes: int) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("interpreter.c"), Path(folder, "interpreter.so")
        # Vectorising the loops over the tapes only slows them down.
        flags = ["-O3", "-fno-tree-vectorize", "-shared", "-fPIC", f"-DTAPES={tapes}"]
        subprocess.run([COMPILER, *flags, source, "-o", library], check=True)
        return ctypes.CDLL(str(library))


def _tables(machine: Machine) -> tuple["array[int]", ...]:
    """The states, cases and rules, as `interpreter.c` lays them out."""
    states, cases, rules = array("i"), array("i"), array("i")
    symbols, number = len(machine.alphabet), 0
    for state in machine.states:
        read = [k for k in range(machine.tapes) if any(r.read[k] is not None for r in state.rules)]
        weights = [symbols ** read.index(k) if k in read else 0 for k in range(machine.tapes)]
        first = len(cases)
        states.extend([first, *weights])
        cases.extend([HALT] * symbols ** len(read))
        for rule in reversed(state.rules):  # Earlier rules overwrite later ones.
            matched = ([rule.read[k]] if rule.read[k] is not None else range(symbols) for k in read)
            for seen in product(*matched):
                cases[first + sum(weights[k] * s for k, s in zip(read, seen, strict=True))] = number
            rules.extend([rule.next, *(KEEP if s is None else s for s in rule.write), *rule.move])
            number += 1
    return states, cases, rules
