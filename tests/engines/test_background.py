"""Compiling beside a run."""

import sys
import threading

import pytest
from hand_tables import busy_beaver, cells, table

import tapesim
from tapesim.engines import execute, run
from tapesim.engines.native import llvm
from tapesim.engines.native import run as native_run
from tapesim.engines.native.background import Background, wait_for_all
from tapesim.engines.native.program import interpreter, program_for
from tapesim.runs.settings import Settings
from tapesim.sweeps import stages

FOR_EVER = "a * * > b\nb * * < a"


@pytest.fixture(autouse=True)
def compilers(tmp_path, monkeypatch):
    """The thread that compiled each function, on a computer with a core to spare."""
    interpreter()
    monkeypatch.setenv("TAPESIM_CACHE", str(tmp_path))
    monkeypatch.setattr(native_run, "has_spare_core", lambda: True)
    monkeypatch.setattr(run, "PROGRESS_SECONDS", 0)
    threads, compile_functions = [], llvm.compile_functions

    def noting(functions, optimise):
        threads.append(threading.current_thread())
        return compile_functions(functions, optimise=optimise)

    monkeypatch.setattr(llvm, "compile_functions", noting)
    return threads


def test_the_thread_ends_with_its_run_and_leaves_python_as_it_was(compilers):
    interval = sys.getswitchinterval()
    assert execute(busy_beaver(), []).cost.steps == 47_176_870
    wait_for_all()
    assert compilers
    assert threading.current_thread() not in compilers
    assert sys.getswitchinterval() == interval


def test_the_thread_ends_with_a_run_that_is_interrupted(compilers):
    def progress(steps):
        if compilers:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        execute(table(FOR_EVER), [], progress=progress)
    begun = len(compilers)
    wait_for_all()
    assert len(compilers) <= begun + 1


def test_code_that_is_finished_after_its_run_is_saved(monkeypatch):
    begun, ended, compile_functions = threading.Event(), threading.Event(), llvm.compile_functions

    def slowly(functions, optimise):
        begun.set()
        ended.wait()
        return compile_functions(functions, optimise=optimise)

    def progress(steps):
        if begun.is_set():
            raise TimeoutError

    monkeypatch.setattr(llvm, "compile_functions", slowly)
    with pytest.raises(TimeoutError):
        execute(table(FOR_EVER), [], progress=progress)
    ended.set()
    wait_for_all()
    again = table(FOR_EVER)
    program_for(again, False).load(again)
    assert [region.states for region in program_for(again, False).regions] == [[0, 1]]


def test_runs_too_short_for_the_thread_compile_for_themselves(compilers, monkeypatch):
    monkeypatch.setattr(Background, "_stopping", property(lambda _: True, lambda *_: None), False)
    machine = table("a 1 * > b\nb * * - a")
    for _ in range(4):
        assert execute(machine, [cells("1" * 500_000)]).cost.steps == 1_000_000
        wait_for_all()
    assert program_for(machine, False).regions
    assert set(compilers) == {threading.current_thread()}


def test_an_error_in_the_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(llvm, "compile_functions", lambda functions, optimise: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        execute(table(FOR_EVER), [])


def test_a_system_that_gives_no_thread(compilers, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert execute(busy_beaver(), []).cost.steps == 47_176_870
    assert set(compilers) == {threading.current_thread()}


def test_a_sweeps_worker_keeps_to_one_core(compilers, monkeypatch):
    machine = tapesim.load_machine("1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA")
    monkeypatch.setattr(stages, "_unpack", lambda table: {"machine": machine})
    execution = stages.execute(b"", [], Settings()).execution
    assert execution.cost.steps == 47_176_870
    assert set(compilers) == {threading.current_thread()}
