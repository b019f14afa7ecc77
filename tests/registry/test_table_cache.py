"""A table is reused only while all that it was built from is unchanged."""

import subprocess
import sys

import pytest

import tapesim
from tapesim.lang import Tape, Word, procedure, routine, step

EXTRA_STEPS = 2
REPORT = """
import sys, tapesim
print(tapesim.run("eratosthenes", 100).machine, "tapesim.lang.flatten" in sys.modules)
"""


def extra_steps():
    return range(EXTRA_STEPS)


@routine
def idle(tape: Tape) -> None:
    for _ in extra_steps():
        step()


@procedure
def dawdle(n: Word) -> Word:
    idle(0)
    return n


def test_a_name_that_is_bound_anew_gives_a_new_machine(monkeypatch):
    before = tapesim.run(dawdle, 5).steps
    monkeypatch.setitem(globals(), "EXTRA_STEPS", 7)
    assert tapesim.run(dawdle, 5).steps == before + 5


def test_a_changed_constant_of_a_bundled_algorithm_is_not_answered_from_disk(monkeypatch):
    usual = tapesim.build("eratosthenes").fingerprint
    monkeypatch.setattr("tapesim.lib.tables._CONTROL_DIGITS", 2)
    assert tapesim.build("eratosthenes").fingerprint != usual


@pytest.mark.parametrize("damage", [False, True])
def test_a_second_process_loads_the_table_unless_it_is_damaged(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("TAPESIM_CACHE", str(tmp_path))

    def report():
        return subprocess.check_output([sys.executable, "-c", REPORT], text=True).split()

    fingerprint, built = report()
    assert built == "True"
    for path in tmp_path.iterdir() if damage else ():
        path.write_bytes(path.read_bytes()[:-9])
    assert report() == [fingerprint, str(damage)]
