"""tapesim leaves the user's process as it found it, and no limit of Python's fails a run."""

import gc
import gzip
import os
import random
import signal
import sqlite3
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import attrs
import pytest
import toys
from bench import TAPESIM, wait_until

import tapesim
from tapesim import Problem, TapesimWarning
from tapesim.lang.host.streams import silenced
from tapesim.lang.python import limits, run_bounded
from tapesim.registry.catalogue import find


def is_frozen(thing):
    return not any(each is thing for each in gc.get_objects())


@pytest.fixture
def state():
    """What conftest.py has frozen must stay so, and a newer object must not be."""
    older, newer = sys.modules, []
    return lambda: {
        "streams": (sys.stdin, sys.stdout, sys.stderr),
        "limits": (sys.getrecursionlimit(), sys.get_int_max_str_digits(), threading.stack_size()),
        "collector": (gc.isenabled(), gc.get_threshold(), is_frozen(older), is_frozen(newer)),
        "hooks": (sys.gettrace(), sys.getprofile()),
        "random": random.getstate(),
        "files": os.listdir(),
        "environment": dict(os.environ),
    }


def adder(k):
    def total(n: int) -> int:
        s = 0
        for i in range(n):
            s += i % k
        print(s)
        return s

    return total


def test_threads_may_build_run_check_and_sweep_at_once(tmp_path, monkeypatch, capsys, state):
    monkeypatch.chdir(tmp_path)
    before = state()
    with ThreadPoolExecutor(6) as pool:
        checks = [pool.submit(tapesim.check, toys.gcd, examples=5) for _ in range(2)]
        sweeps = [pool.submit(tapesim.compare, adder(k), sizes="4,8", jobs=1) for k in (2, 3)]
        runs = list(pool.map(lambda k: tapesim.run(adder(k), 3000), range(2, 8)))
    assert [run.value for run in runs] == [sum(i % k for i in range(3000)) for k in range(2, 8)]
    assert all(run.verified for run in [*runs, *sweeps[0].result(), *sweeps[1].result()])
    assert [check.result().oracle for check in checks] == [5, 5]
    assert runs[0].machine == sweeps[0].result()[0].machine
    assert state() == before
    assert capsys.readouterr().out == ""


def test_other_threads_are_heard_while_one_is_silenced(capsys):
    before = sys.stdout
    with silenced(), silenced(), ThreadPoolExecutor(1) as pool:
        print("unheard")
        pool.submit(lambda: sys.stdout.write("heard")).result()
    assert (capsys.readouterr().out, sys.stdout) == ("heard", before)


DEEP = """
import sys
import tapesim

def by_key(n: int) -> int:
    return 0 if n == 0 else 1 + sorted([n - 1], key=by_key)[0]

def oracle(n):
    return n and 1 + sorted([n - 1], key=oracle)[0]

@tapesim.algorithm("same", problem=tapesim.Problem("same", oracle))
def same(n: int) -> int:
    return n

for limit in (1000, 30_000):
    sys.setrecursionlimit(limit)
    for program in (by_key, same):
        assert [tapesim.run(program, n).value for n in (2000, 40_000)] == [2000, 40_000]
        assert sys.getrecursionlimit() == limit
"""


def test_recursion_through_c_does_not_crash(tmp_path):
    (tmp_path / "deep.py").write_text(DEEP)
    done = subprocess.run([sys.executable, tmp_path / "deep.py"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Python met its limit on depth" in done.stderr


def depth(n: int) -> int:
    return 0 if n == 0 else 1 + depth(n - 1)


def test_without_a_deep_stack_the_check_stays_shallow(monkeypatch):
    assert tapesim.run(depth, 3000).verified
    monkeypatch.setattr(limits, "_start", lambda *_: False)
    assert tapesim.run(depth, 300).verified
    with pytest.warns(TapesimWarning, match="limit on depth"):
        assert not tapesim.run(depth, 3000).verified


def test_printing_a_long_number_leaves_a_run_unverified():
    def power(n: int) -> int:
        print(1 << n)
        return 1 << n

    with pytest.warns(TapesimWarning, match="limit on digits. The machine is right on"):
        result = tapesim.run(power, 20_000)
    assert (result.value, result.verified) == (1 << 20_000, False)


def endless(n):
    return endless(n)


def walk_with(oracle):
    return attrs.evolve(find(toys.walk), problem=Problem("mine", oracle))


@pytest.mark.parametrize(
    ("oracle", "limit"),
    [
        (endless, "depth"),
        (lambda n: int(str(n)), "digits"),
        (lambda n: int(n / 1), "the size"),
        (lambda n: len(bytes(1 << 62)), "memory"),
    ],
)
def test_a_limit_in_an_oracle_leaves_a_run_unverified(oracle, limit):
    with pytest.warns(TapesimWarning, match=f"in its oracle, Python met its limit on {limit}"):
        result = tapesim.run(walk_with(oracle), 10**5000)
    assert (result.output, result.verified) == ((10**5000,), False)


def test_an_oracle_runs_in_its_callers_thread():
    with closing(sqlite3.connect(":memory:")) as database, warnings.catch_warnings(action="error"):
        algorithm = walk_with(lambda n: database.execute("select ?", [n]).fetchone())
        assert tapesim.run(algorithm, 5).verified


LOGGING = """
import atexit, functools, gzip
from tapesim import Problem, algorithm

LOG = {opener}("early.log", "wt")
print("head", file=LOG)
atexit.register(print, "tail", file=LOG)

@functools.cache
def late():
    file = open("late.log", "w")
    atexit.register(print, "tail", file=file)
    return file

def oracle(n):
    print(n, file=LOG)
    print(n, file=late())
    return n

@algorithm("same", problem=Problem("same", oracle))
def same(n: int):
    return n
"""


@pytest.mark.parametrize(("opener", "read"), [("open", open), ("gzip.open", gzip.open)])
@pytest.mark.parametrize("words", ["run mine.py 7", "compare mine.py --sizes 7 --jobs 1"])
def test_the_command_keeps_what_a_users_code_wrote_once(tmp_path, words, opener, read):
    (tmp_path / "mine.py").write_text(LOGGING.format(opener=opener))
    subprocess.run([*TAPESIM, *words.split()], cwd=tmp_path, check=True, capture_output=True)
    with read(tmp_path / "early.log", "rt") as early:
        assert early.read().split() == ["head", "7", "tail"]
    assert (tmp_path / "late.log").read_text().split() == ["7", "tail"]


def test_the_command_closes_a_file_that_only_a_cycle_holds(tmp_path):
    (tmp_path / "mine.py").write_text(
        "class Log:\n"
        "    def __del__(self):\n        self.file.close()\n"
        "log = Log()\nlog.file, log.itself = open('log', 'w'), log\nlog.file.write('kept')\n"
        "del log\ndef same(n: int):\n    return n\n"
    )
    subprocess.run([*TAPESIM, "run", "mine.py", "7"], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "log").read_text() == "kept"


def test_a_helper_that_dies_has_saved_its_earlier_lines(tmp_path):
    parent = os.getpid()
    with open(tmp_path / "log", "w") as log:

        def oracle(*numbers):
            if len(numbers) == 8 and os.getpid() != parent:
                os._exit(1)
            print(len(numbers), file=log)
            return numbers

        print("head", file=log)
        tapesim.compare(walk_with(oracle), sizes="4,8,16", jobs=1, engine="reference")
    assert {"head", "4", "16"} <= set(lines := (tmp_path / "log").read_text().split())
    assert len(lines) == len(set(lines))


def test_ctrl_c_stops_a_check_and_puts_everything_back(state):
    def spin():
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        while True:
            pass

    before, threads = state(), set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        run_bounded(spin)
    assert state() == before
    wait_until(lambda: set(threading.enumerate()) <= threads)
