"""The disk cache saves compiling, and can never spoil a run."""

import os
import random
import subprocess
import sys
from pathlib import Path

import attrs
import hand_tables
import pytest
from compiling import compile_now
from hand_tables import BUSY_BEAVER, busy_beaver, table

from tapesim.engines import execute, start
from tapesim.engines.native import cache, llvm, tables
from tapesim.engines.native.program import NativeProgram, interpreter, program_for
from tapesim.machine import disk_cache
from tapesim.machine.table import Event

STEPS = 47_176_870


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    interpreter()
    monkeypatch.setenv("TAPESIM_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def compiled(monkeypatch):
    texts, compile_functions = [], llvm.compile_functions

    def noting(functions, optimise):
        texts.extend(map(str, functions))
        return compile_functions(functions, optimise=optimise)

    monkeypatch.setattr(llvm, "compile_functions", noting)
    return texts


def steps():
    return execute(busy_beaver(), [], spare_core=False).cost.steps


def test_a_second_run_compiles_nothing(compiled):
    assert steps() == STEPS
    assert compiled
    compiled.clear()
    assert steps() == STEPS
    assert not compiled


def test_a_run_looks_for_nothing_to_compile_once_the_code_has_settled(monkeypatch):
    looks, improve = [], NativeProgram.improve
    monkeypatch.setattr(
        NativeProgram, "improve", lambda *own, **named: looks.append(improve(*own, **named))
    )
    looked = []
    for _ in range(4):
        looks.clear()
        assert steps() == STEPS
        looked.append(bool(looks))
    assert looked == [True, True, False, False]

    machine = busy_beaver()
    program = program_for(machine, False)
    program.load(machine)
    program.reviews.note(3 * STEPS, 0)
    assert program.is_due()


def test_tables_from_the_disk_are_those_of_the_machine_and_its_events(monkeypatch):
    monkeypatch.setattr(tables, "LEAST_STATES_TO_KEEP", 0)
    made, make = [], tables.Tables.__init__
    monkeypatch.setattr(tables.Tables, "__init__", lambda *own: made.append(make(*own)))
    for name in ("A", "B", "A"):
        machine = table("a 1 0 > a\na _ * - b", {0: (Event("enter-phase", name),)})
        assert execute(machine, [hand_tables.cells("111")]).cost.phases == {name: 4}
    assert len(made) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
    ],
)
def test_a_damaged_file_is_rebuilt(folder, compiled, damage):
    steps()
    for path in folder.iterdir():
        path.write_bytes(damage(path.read_bytes()))
    for compiles in (True, False):
        compiled.clear()
        assert steps() == STEPS
        assert bool(compiled) == compiles


def test_a_file_under_another_name_is_not_used(folder):
    cache.write("one", b"code")
    (one,) = folder.iterdir()
    cache.write("two", b"other code")
    (two,) = set(folder.iterdir()) - {one}
    one.replace(two)
    assert cache.read("two") is None


def test_a_cache_that_cannot_be_written_is_passed_by(folder):
    folder.write_text("a file, where the folder should be")
    assert steps() == STEPS


def test_a_folder_in_a_files_place_is_passed_by(folder):
    steps()
    paths = set(folder.iterdir())
    for path in paths:
        path.unlink()
        path.mkdir()
    assert steps() == STEPS
    assert set(folder.iterdir()) == paths


def test_the_same_table_with_other_events_has_other_code():
    steps()
    plain = busy_beaver()
    first, *rest = plain.states
    events = (Event("enter-tally", "A"), Event("leave-tally", "A"))
    first = first._replace(rules=tuple(rule._replace(events=events) for rule in first.rules))
    watched = attrs.evolve(plain, states=(first, *rest))
    assert watched.fingerprint == plain.fingerprint
    run = start(plain, [], count_rules=True)
    run.advance()
    assert execute(watched, []).cost.tallies == {"A": run.rule_counts[0, 0] + run.rule_counts[0, 1]}


def beaver_after(first_lines, changed=("", "")):
    return table(f"{first_lines}\n{BUSY_BEAVER.replace(*changed).strip()}")


def test_code_survives_an_edit_elsewhere(compiled):
    steps()
    compiled.clear()
    edited = beaver_after("new * * > newer\nnewer * * - A")
    assert execute(edited, [], spare_core=False).cost.steps == STEPS + 2
    assert not compiled


@pytest.mark.parametrize(
    ("change", "is_reused"),
    [
        (("E _ 1 > Z", "E _ 1 > elsewhere"), True),
        (("E _ 1 > Z", "E _ 1 > A"), False),
        (("D _ 1 < A", "D _ 1 < B"), False),
        (("D _ 1 < A", "D _ 0 < A"), False),
        (("D _ 1 < A", "D _ 1 > A"), False),
        (("D _ 1 < A", "D 0 1 < A"), False),
    ],
)
def test_code_is_reused_for_the_same_rules_and_not_for_the_same_names(change, is_reused):
    original, edited = busy_beaver(), beaver_after("new * * - A", change)
    program_for(original, False).load(original)
    compile_now(original, random.Random(0), [9], counting=False, groups=[[0, 1, 2, 3, 4]]).save()
    program = program_for(edited, False)
    program.load(edited)
    assert [region.states for region in program.regions] == [[1, 2, 3, 4, 5]] * is_reused


def test_a_loop_is_compiled_once_for_all_tapes_and_machines(compiled):
    for text in ("a 1_ *0 >> a", "b *_*1 *0** <>->  b"):
        machine = table(text)
        compile_now(machine, random.Random(0), [1000], counting=False, groups=[[0]])
    assert sum("i64 %fuel" in text for text in compiled) == 1


def test_runs_that_start_together(compiled):
    script = "import hand_tables as h, tapesim.engines as e\n"
    script += "print(e.execute(h.busy_beaver(), [], spare_core=False).cost.steps)"
    children = [
        subprocess.Popen(
            [sys.executable, "-c", script],
            cwd=Path(hand_tables.__file__).parent,
            stdout=subprocess.PIPE,
        )
        for _ in range(3)
    ]
    assert [int(child.communicate()[0]) for child in children] == [STEPS] * 3
    assert steps() == STEPS
    assert not compiled


def test_the_oldest_files_make_room_and_others_are_left_alone(folder, monkeypatch):
    monkeypatch.setattr(disk_cache, "MAX_BYTES", 2500)
    cache.write("old", bytes(1000))
    (folder / "notes.txt").write_bytes(bytes(5000))
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    cache.write("newer", bytes(1000))
    cache.write("newest", bytes(1000))
    assert [cache.read(key) is None for key in ("old", "newer", "newest")] == [True, False, False]
    assert (folder / "notes.txt").exists()
