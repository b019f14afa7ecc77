"""Builds `interpreter.c` and runs a machine on it."""

import ctypes
import os
import subprocess
import tempfile
import time
from array import array
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from tapesim import Machine

COMPILER = os.environ.get("CC", "cc")
HALT = KEEP = -1


def interpret(
    machine: Machine, cells: bytes, spans: Sequence[range]
) -> tuple[int, tuple[int, ...], float]:
    """The steps, moves and seconds of a run that halts, and whose heads stay within `spans`."""
    tables = _tables(machine)
    tapes = [ctypes.create_string_buffer(len(span)) for span in spans]
    origins = [ctypes.addressof(tape) - span.start for tape, span in zip(tapes, spans, strict=True)]
    ctypes.memmove(origins[0], cells, len(cells))
    moves = (ctypes.c_int64 * machine.tapes)()
    function = _build(machine.tapes).interpret
    function.restype = ctypes.c_int64
    arguments = [ctypes.c_void_p(table.buffer_info()[0]) for table in tables]
    began = time.perf_counter()
    steps = function(*arguments, machine.start, (ctypes.c_void_p * len(tapes))(*origins), moves)
    return steps, tuple(moves), time.perf_counter() - began


def _build(tapes: int) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, library = Path(__file__).with_name("interpreter.c"), Path(folder, "interpreter.so")
        flags = ["-O3", "-shared", "-fPIC", f"-DTAPES={tapes}"]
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
