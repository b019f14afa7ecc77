"""A table is reused only while all that it was built from is unchanged."""

import importlib
import linecache
import os
import subprocess
import sys

import pytest

import tapesim
from tapesim import CompileError
from tapesim.lang import Tape, Word, procedure, routine, step

EXTRA_STEPS = 2
REPORT = """
import sys, tapesim
print(tapesim.run("eratosthenes", 100).machine, "tapesim.lang.table.flatten" in sys.modules)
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


def in_a_new_process(code):
    return subprocess.check_output([sys.executable, "-c", f"import tapesim\n{code}"], text=True)


def test_patched_cutoffs_reach_neither_other_processes_nor_later_runs(tmp_path, monkeypatch):
    from tapesim_algorithms.multiplication import cutoffs

    usual = tapesim.run("karatsuba", size=256).steps
    monkeypatch.setenv("TAPESIM_CACHE", str(tmp_path))
    with monkeypatch.context() as patch:
        patch.setattr(cutoffs, "KARATSUBA", 64)
        patch.setattr(cutoffs, "HALVING", 64)
        assert tapesim.run("karatsuba", size=256).steps != usual
    assert tapesim.run("karatsuba", size=256).steps == usual
    report = "print(tapesim.run('karatsuba', size=256, engine='reference').steps)"
    assert int(in_a_new_process(report)) == usual


def test_a_patch_to_a_routine_that_only_the_compiler_calls(monkeypatch):
    @procedure
    def digits(n: Word) -> Word:
        return n.bit_length()

    usual = tapesim.build(digits).fingerprint
    monkeypatch.setattr("tapesim.lang.runtime.counters._CONTROL_DIGITS", 2)
    monkeypatch.setattr("tapesim.lang.runtime.counters._CHUNK", 4)
    assert tapesim.build(digits).fingerprint != usual


def run_cell(names, text):
    """As a notebook does: the text has no file, and all cells share their names."""
    file = f"<cell {len(linecache.cache)} {id(names)}>"
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    exec(compile(text, file, "exec"), names)


IDLE = """
@routine
def main(t, count=0):
    for _ in range({}):
        step()
"""
SETTINGS = "import types\nm = types.ModuleType('m')\nm.inner = types.ModuleType('m.inner')\n"
CLOSURE = """
def make():
    k = 2
    def change():
        nonlocal k
        k = 3
    return (lambda: k), change
get, change = make()
"""


@pytest.mark.parametrize(
    ("before", "count", "change"),
    [
        ("K = 2", "K", "K = 3"),
        ("K = 1", "2 + (K is True)", "K = True"),
        ("K = [2]", "K[0]", "K[0] = 3"),
        ("K = {'a': ([2],)}", "K['a'][0][-1]", "K['a'][0].append(3)"),
        ("K = {1, 2}", "len(K)", "K.add(3)"),
        ("import numpy\nK = numpy.array([2])", "K[0]", "K += 1"),
        (f"{SETTINGS}m.K = 2", "m.K", "m.K = 3"),
        (f"{SETTINGS}m.inner.K = 2", "m.inner.K", "m.inner.K = 3"),
        (f"{SETTINGS}m.K = 2\nget = lambda given: given.K", "get(m)", "m.K = 3"),
        (f"{SETTINGS}m.K2 = 2", "getattr(m, 'K' + str(2))", "m.K2 = 3"),
        ("class C: K = 2", "C.K", "C.K = 3"),
        ("class B: K = 2\nclass C(B): pass\nc = C()", "c.K", "B.K = 3"),
        ("class C: __slots__ = 'k'\nc = C()\nc.k = 2", "c.k", "c.k = 3"),
        ("K = 2\nclass C:\n  k = property(lambda self: K)\nc = C()", "c.k", "K = 3"),
        ("def get(): return 2", "get()", "def get(): return 3"),
        ("def get(): return 2", "get()", "get.__code__ = (lambda: 3).__code__"),
        ("def get(k=2): return k", "get()", "get.__defaults__ = (3,)"),
        ("def get(): return get.k\nget.k = 2", "get()", "get.k = 3"),
        ("", "2 + count", "main.function.__defaults__ = (1,)"),
        ("", "len('ab')", "len = lambda _: 3"),
        (CLOSURE, "get()", "change()"),
        ("import functools\nK = 2\nget = functools.cache(lambda: K)", "get()", "K = 3"),
        ("import functools\nK = [2]\nget = functools.partial(max, K)", "get()", "K.append(3)"),
        ("A, B = object(), object()", "2 + (A is B)", "B = A"),
        ("@routine\ndef get(): return 2", "get()", "@routine\ndef get(): return 3"),
    ],
)
def test_any_change_to_what_a_program_reads_gives_a_new_machine(before, count, change):
    names = {"__name__": "__main__"}
    run_cell(names, f"from tapesim.lang import *\n{before}")
    run_cell(names, IDLE.format(count))
    first = tapesim.build(names["main"])
    assert tapesim.build(names["main"]) is first
    run_cell(names, change)
    assert len(tapesim.build(names["main"]).states) == len(first.states) + 1


def test_an_annotation_of_a_local_variable_counts():
    names = {"__name__": "__main__"}
    text = "@procedure\ndef main(n: Word) -> Big:\n    x: Number = n\n    return x * x\n"
    run_cell(names, f"from tapesim.lang import *\nNumber = Word\n{text}")
    assert not tapesim.run(names["main"], 9).tallies
    run_cell(names, "Number = Big")
    assert tapesim.run(names["main"], 9, multiplier="schoolbook").tallies == {"multiplications": 1}


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file that keeps its time, so that only its content shows an edit."""
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    modules = set(sys.modules)

    def write(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"from tapesim.lang import *\n{text}\n")
        os.utime(path, (10**9, 10**9))
        return str(path)

    yield write
    for name in set(sys.modules) - modules:
        if str(tmp_path) in repr(sys.modules[name]):
            del sys.modules[name]


def idle_steps(file):
    return tapesim.run(file, 1, engine="reference").steps


@pytest.mark.parametrize(
    ("imports", "count", "edited", "between"),
    [
        ("import sizes", "sizes.K", "sizes.py", ""),
        ("from sizes import K", "K", "sizes.py", ""),
        ("from middle import K", "K", "sizes.py", "from sizes import K"),
        ("from parts import sizes", "sizes.K", "parts/sizes.py", ""),
        ("import parts.sizes", "parts.sizes.K", "parts/sizes.py", ""),
        ("import importlib\nsizes = importlib.import_module('sizes')", "sizes.K", "sizes.py", ""),
        ("def get():\n    from sizes import K\n    return K", "get()", "sizes.py", ""),
    ],
)
def test_an_edit_to_an_imported_file_is_seen(write, imports, count, edited, between):
    write("middle.py", between)
    top = write("top.py", imports + IDLE.format(count))
    for k in (2, 3, 2):
        write(edited, f"K = {k}")
        assert idle_steps(top) == k


def test_an_unedited_file_runs_once(write, capsys):
    write("sizes.py", "K = 2\nprint('sizes')")
    top = write("top.py", "import sizes\nprint('top')" + IDLE.format("sizes.K"))
    assert idle_steps(top) == idle_steps(top) == 2
    assert capsys.readouterr().err == "sizes\ntop\n"
    sys.modules["sizes"].K = 5
    assert idle_steps(top) == 5


def test_an_extension_in_capitals(write):
    assert idle_steps(write("TOP.PY", IDLE.format(2))) == 2


def test_helpers_of_one_name_in_two_folders(write):
    tops = {}
    for k in (2, 3):
        write(f"in{k}/sizes.py", f"K = {k}")
        tops[k] = write(f"in{k}/top.py", "from sizes import K" + IDLE.format("K"))
    assert [idle_steps(tops[k]) for k in (2, 3, 2)] == [2, 3, 2]


def test_a_module_that_the_user_imported_and_then_edited(write, tmp_path):
    sys.path.append(str(tmp_path))
    write("sizes.py", "K = 2")
    importlib.import_module("sizes")
    write("sizes.py", "K = 13")
    assert idle_steps(write("top.py", "from sizes import K" + IDLE.format("K"))) == 13


def test_a_function_keeps_the_text_that_it_was_loaded_from(write, tmp_path):
    sys.path.append(str(tmp_path))
    write("imported.py", IDLE.format(2) + "def plain(t):\n    step()")
    mine = importlib.import_module("imported")
    write("imported.py", IDLE.format(13) + "def plain(t):\n    step(t.left())")
    assert idle_steps(mine.main) == 2
    with pytest.raises(CompileError, match=r"imported\.py has changed since plain was loaded"):
        tapesim.build(routine(mine.plain))
    assert idle_steps(importlib.reload(mine).main) == 13


def test_a_users_file_is_cached_whole_and_after_an_edit_by_the_piece(write, tmp_path, monkeypatch):
    monkeypatch.setenv("TAPESIM_CACHE", str(tmp_path / "cache"))
    text = "@procedure\ndef main(a: Word, b: Word) -> Word:\n    return a * b + 1\n"
    report = f"""
import sys
from tapesim.lang.routines import explorer
explore, explored = explorer._explore, []
explorer._explore = lambda *given: explored.append(1) or explore(*given)
machine = tapesim.build({write("mine.py", text)!r})
print(machine.fingerprint, bool(explored), "tapesim.lang.table.flatten" in sys.modules)
"""
    fingerprint, *first = in_a_new_process(report).split()
    assert first == ["True", "True"]
    assert in_a_new_process(report).split() == [fingerprint, "False", "False"]
    write("mine.py", "# moved down\n" + text)
    assert in_a_new_process(report).split() == [fingerprint, "False", "True"]
