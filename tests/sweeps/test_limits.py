"""A budget bounds all that a sweep does, and whatever stops a run is recorded as it was."""

import os
import signal
import subprocess
import sys
import time
import warnings

import attrs
import psutil
import pytest
import toys
from bench import TAPESIM, command, lines_in, started, wait_until

import tapesim
from tapesim import InputError, Problem
from tapesim.engines.reference import ReferenceRun
from tapesim.lang import Word, procedure
from tapesim.registry.catalogue import find
from tapesim.runs import answers
from tapesim.sweeps import budget, helpers
from tapesim.sweeps.results_file import append_record

QUICK = {"engine": "reference", "jobs": 1}
forks = pytest.mark.skipif(not helpers.CAN_FORK, reason="helpers are threads here")


def walk_with(oracle=lambda *numbers: numbers, **functions):
    return attrs.evolve(find(toys.walk), problem=Problem("mine", oracle, **functions))


def outcomes(*algorithms, **keywords):
    return [run.outcome for run in tapesim.compare(*algorithms, **QUICK | keywords)]


def for_ever(*arguments):
    while True:
        time.sleep(0.01)


@pytest.fixture(params=[pytest.param("forks", marks=forks), "a thread"])
def either_helper(request, monkeypatch):
    monkeypatch.setattr(helpers, "CAN_FORK", request.param == "forks")


@pytest.mark.parametrize("part", ["oracle", "sample", "check"])
def test_a_budget_ends_a_function_that_never_returns(part, either_helper):
    before = set(psutil.Process().children())
    assert outcomes(walk_with(**{part: for_ever}), sizes="4,8", budget=0.5) == ["time-budget"] * 2
    assert set(psutil.Process().children()) <= before


def test_a_budget_ends_a_build_that_never_returns(monkeypatch, either_helper):
    monkeypatch.setattr("tapesim.sweeps.stages.build_with", for_ever)
    results = tapesim.compare(toys.walk, sizes=4, budget=0.2)
    assert (results[0].outcome, results[0].machine, results[0].input) == ("time-budget", "", "")
    assert "time-budget" in results.render()


def test_a_budget_ends_a_file_that_never_loads(tmp_path, monkeypatch):
    monkeypatch.setattr(budget, "GRACE_SECONDS", 0)
    (tmp_path / "slow.py").write_text("import time\ntime.sleep(1000)\n")
    status, _, err = command("compare", tmp_path / "slow.py", "--budget", 0.2)
    assert status and "the time budget ended" in err and err.count("\n") == 1


def test_an_input_is_drawn_only_when_its_turn_comes(tmp_path):
    def sample(size, rng):
        (tmp_path / str(size)).touch()
        return [size]

    stuck = walk_with(for_ever, sample=sample)
    outcomes(stuck, sizes="4..1024", budget=1)
    assert {path.name for path in tmp_path.iterdir()} <= {"4"}


def test_stored_runs_are_shown_though_the_budget_is_spent(tmp_path, either_helper):
    path = tmp_path / "runs.jsonl"
    outcomes(toys.walk, sizes=4, results=path)
    assert outcomes(toys.walk, sizes="4,8", results=path, budget=1e-9) == ["halted", "time-budget"]


def refused_at_8(*numbers):
    if len(numbers) == 8:
        raise MemoryError
    return numbers


def test_no_memory_for_the_oracle_leaves_a_run_unverified_until_the_next(tmp_path, either_helper):
    path, sweep = tmp_path / "runs.jsonl", {"sizes": "4..16"}
    with pytest.warns(tapesim.TapesimWarning, match="not verified in 1 run"):
        assert outcomes(walk_with(refused_at_8), results=path, **sweep) == ["halted"] * 3
    assert [run.verified for run in tapesim.load(path)] == [True, False, True]
    outcomes(walk_with(), results=path, **sweep)
    assert all(run.verified for run in tapesim.load(path))


def test_no_memory_to_read_the_answer_keeps_the_counts(monkeypatch):
    steps = tapesim.run(toys.walk, size=8).steps
    monkeypatch.setattr(answers, "read_answer", lambda *_: refused_at_8(*range(8)))
    with pytest.raises(tapesim.RunStoppedError, match="the system refused") as stopped:
        tapesim.run(toys.walk, size=8)
    assert stopped.value.result.steps == steps


def test_no_memory_for_the_tapes_is_not_blamed_on_the_limit(monkeypatch):
    def refuse(*arguments):
        raise MemoryError

    monkeypatch.setattr(ReferenceRun, "_step", refuse)
    with pytest.raises(tapesim.RunStoppedError) as stopped:
        tapesim.run(toys.walk, 5, engine="reference", max_memory="1G")
    assert (stopped.value.result.outcome, stopped.value.result.limit) == ("out-of-memory", None)


def test_a_limit_that_an_old_record_never_reached_does_not_stand(tmp_path):
    path, run = tmp_path / "runs.jsonl", tapesim.run(toys.walk, size=4)
    append_record(path, attrs.evolve(run, outcome="memory-limit", verified=False, limit=2**30))
    assert outcomes(toys.walk, sizes=4, results=path, max_memory=2**30) == ["halted"]


@forks
def test_a_check_that_the_system_kills_marks_one_cell():
    def killed_at_8(*numbers):
        if len(numbers) == 8:
            os.kill(os.getpid(), signal.SIGKILL)
        return numbers

    assert outcomes(walk_with(killed_at_8), sizes="4..16") == ["halted", "crashed", "halted"]


@forks
def test_a_helper_ends_with_a_sweep_that_is_killed(tmp_path):
    file, began = tmp_path / "stuck.py", tmp_path / "began"
    file.write_text(
        "import pathlib\nfrom tapesim import Problem, algorithm\n"
        "from tapesim.lang import routine, step\n"
        f"def sample(size, rng):\n    pathlib.Path({str(began)!r}).touch()\n"
        "    sum(range(10**11))\n"
        "@algorithm('stuck', problem=Problem('p', None, sample=sample))\n"
        "@routine\ndef stuck(tape):\n    step(tape.right())\n"
    )
    with started([*TAPESIM, "compare", file, "-j", "2"], stdout=subprocess.PIPE) as sweep:
        wait_until(began.exists)
        assert sweep.children()  # One is in a call that holds Python's lock for many minutes.
        sweep.kill()
        assert sweep.stdout.read() == b""  # This returns once no helper holds the pipe.


class Unprintable(Exception):
    def __str__(self):
        raise RuntimeError


@pytest.mark.parametrize("part", ["oracle", "sample", "check", "size", "memory"])
@pytest.mark.parametrize(
    "error",
    [SystemExit(0), GeneratorExit(), OSError("two\nlines"), KeyError(1), Unprintable()],
    ids=type,
)
def test_whatever_a_problem_raises_is_one_line(part, error):
    def fail(*arguments):
        raise error

    given = {"size": 4} if part == "sample" else {}
    with pytest.raises(InputError, match=f"mine.*{type(error).__name__}") as raised:
        tapesim.run(walk_with(**{part: fail}), *([] if given else [5]), engine="reference", **given)
    assert "\n" not in str(raised.value)


@pytest.mark.parametrize("part", ["oracle", "sample", "check", "memory"])
def test_a_problem_that_exits_ends_a_sweep_with_an_error(part):
    with pytest.raises(InputError, match="SystemExit: 3"):
        outcomes(walk_with(**{part: lambda *arguments: sys.exit(3)}), sizes=4)


@pytest.mark.parametrize("part", ["sample", "size", "memory"])
def test_a_problem_that_returns_nonsense_is_named(part):
    given = {"size": 4} if part == "sample" else {}
    with pytest.raises(InputError, match="mine"):
        tapesim.run(walk_with(**{part: lambda *arguments: None}), *([] if given else [5]), **given)


def test_a_warning_in_a_helper_reaches_the_caller():
    def oracle(*numbers):
        warnings.warn("from the oracle", UserWarning, stacklevel=1)
        return numbers

    with pytest.warns(UserWarning, match="from the oracle"):
        outcomes(walk_with(oracle), sizes=4)


@tapesim.algorithm("hungry", problem=Problem("same", lambda n: n), memory=lambda n: n**4)
@procedure
def hungry(n: Word) -> Word:
    return n


def test_a_size_is_refused_by_what_the_algorithm_needs():
    for function in (tapesim.run, tapesim.profile):
        with pytest.raises(InputError, match="size 1,000,000 cannot fit: hungry would need"):
            function(hungry, 10**6)
    assert tapesim.run(hungry, 10**6, max_steps=1000).halted
    assert next(tapesim.trace(hungry, 10**6)).step == 0


def test_a_sweep_marks_what_one_algorithm_cannot_fit_without_running_it(tmp_path):
    path = tmp_path / "runs.jsonl"
    assert outcomes(hungry, sizes="4,1e6", results=path) == ["halted", "memory-limit"]
    assert lines_in(path) == 1


def test_an_algorithm_may_need_less_than_its_problem_says():
    greedy = Problem("same", lambda n: n, memory=lambda n: n**4)
    lean = attrs.evolve(find(hungry), problem=greedy, memory=lambda n: 1)
    assert tapesim.run(lean, 10**6).verified
    assert outcomes(lean, sizes="1e6") == ["halted"]
