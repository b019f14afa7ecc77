"""Helpers that run while a machine is built: the first release ran any, and so must this one,
wherever the machine then does what Python does."""

import importlib.util
import itertools
import os
import subprocess
import sys

import pytest

import tapesim

HEAD = """
import collections, dataclasses, datetime, decimal, functools, itertools, json, logging, os
import pathlib, random, secrets, sys, tempfile, time, uuid
import numpy
from tapesim.lang import *
DATA = pathlib.Path(__file__).with_name("data.json")
"""
PROCEDURE = """
@procedure
def main(n: Word) -> Word:
    total = n
    for _ in range(n):
        total += {}
    return total
"""
ROUTINE = """
@routine
def pad(t: Tape) -> None:
    for _ in range(2):
        for _ in range(({}) % 5):
            step(t.right())
            step(t.write(ONE))

@procedure
def main(n: Word) -> Big:
    x = Big(n)
    pad(x)
    return x
"""
RUN = {
    "memo": "M = {}\ndef f(k=20):\n if k not in M: M[k] = k if k < 2 else f(k-1) + f(k-2)\n"
    " return M[k]",
    "memo in a default": "def f(k=9, m={0: 0}):\n if k not in m: m[k] = k + f(k-1)\n return m[k]",
    "memo in a list": "M = [1]\ndef f():\n while len(M) < 9: M.append(2 * M[-1])\n return M[8]",
    "memo in a decorator": (
        "def memo(g):\n m = {}\n @functools.wraps(g)\n def h(k=4):\n  if k not in m: m[k] = g(k)\n"
        "  return m[k]\n return h\n@memo\ndef f(k): return k * k + 1"
    ),
    "memo in a class": "class C:\n m = {}\ndef f(): return C.m.setdefault(1, 7)",
    "memo by id": "M = {}\ndef f(): return M.setdefault(id(M), 4) + hash(3)",
    "memo that is overwritten": "M = {}\ndef f():\n M[1] = [object(), 3]\n return M[1][1]",
    "lazy global": "T = None\ndef f():\n global T\n if T is None: T = [3, 4]\n return T[1]",
    "lazy class attribute": "class C:\n k = None\ndef f():\n C.k = C.k or 6\n return C.k",
    "lru_cache": "@functools.lru_cache\ndef f(k=9): return k and k + f(k - 1)",
    "defaultdict": "D = collections.defaultdict(lambda: 3)\ndef f(): return D[2]",
    "cached_property": (
        "class C:\n @functools.cached_property\n def k(self): return 7\nc = C()\n"
        "def f(): return c.k"
    ),
    "unused fields": (
        "class C: pass\nc = C()\nc.k, c.path, c.items = 3, DATA, iter(())\n"
        "c.dice = numpy.random.default_rng()\ndef f(): return c.k"
    ),
    "call counter": "N = 0\ndef f():\n global N\n N += 1\n return 3",
    "counter in a dict": "N = collections.Counter()\ndef f():\n N['f'] += 1\n return 3",
    "counter in an object": (
        "class C:\n calls = 0\n def get(self):\n  self.calls += 1\n  return 3\nc = C()\n"
        "def f(): return c.get()"
    ),
    "counter that is reset": (
        "N = 0\ndef f():\n global N\n N = 0\n for _ in 'abc': N += 1\n return N"
    ),
    "log in a list": "LOG = []\ndef f():\n LOG.append('f')\n return 3",
    "logging": "def f():\n logging.getLogger('f').warning('called')\n return 3",
    "timing": (
        "def f():\n start = time.perf_counter()\n time.sleep(0)\n"
        " print(time.perf_counter() - start, os.getpid(), file=sys.stderr)\n return 3"
    ),
    "dated log file": (
        "def f():\n took = round(time.time(), 2)\n with open(DATA.with_name('log'), 'a') as log:\n"
        "  log.write(f'{datetime.datetime.now()} {took}')\n return 3"
    ),
    "open file": "F = open(DATA)\ndef f():\n F.seek(0)\n return int(F.read())",
    "odd object": "class C(dict): __getattr__ = dict.__getitem__\nc = C(k=3)\ndef f(): return c.k",
    "a date that is given": "def f(day=3): return time.gmtime(day * 86400).tm_mday",
    "a date as text": "def f(at=0): return int(time.strftime('%d', time.gmtime(at)))",
    "clock that is not asked": "def f(debug=False): return int(time.time()) if debug else 3",
    "dates": "def f(): return datetime.date(2000, 1, 3).toordinal()",
    "decimal": "def f(): return int(decimal.Decimal(50).sqrt())",
    "sys": "def f(): return sys.int_info.bits_per_digit + sys.version_info.major",
    "environment": "def f(): return int(os.environ.get('NO_SUCH', 3)) + len(os.getenv('NO', 'a'))",
    "pathlib": "def f(): return len(DATA.read_text()) + DATA.exists()",
    "json": "def f():\n with open(DATA) as file: return json.load(file)",
    "temporary file": (
        "def f():\n with tempfile.NamedTemporaryFile() as file: return file.write(b'abc')"
    ),
    "import inside": "def f():\n import os.path\n return len(os.path.basename('a/bcd'))",
    "eval": "K = 4\ndef f(): return eval('K * 2') + globals()['K']",
    "seed": "def f():\n random.seed(1)\n return random.randrange(100)",
    "own generator": "def f(): return random.Random(1).randrange(100)",
    "seeded later": "R = random.Random()\ndef f():\n R.seed(2)\n return R.choice(range(100))",
    "numpy's seed": "def f():\n numpy.random.seed(1)\n return int(numpy.random.randint(100))",
    "numpy's generator": "def f(): return int(numpy.random.default_rng(1).integers(100))",
    "numpy's old generator": "def f(): return int(numpy.random.RandomState(1).randint(100))",
    "numpy's scratch": "A = numpy.zeros(3)\ndef f():\n A[:] = 2\n return int(A.sum())",
}
REFUSED = [
    ("def f(): return random.randrange(2)", "`randrange` depends on chance"),
    ("def f(): return int(random.Random().random() < 1e-9)", "`random` depends on chance"),
    ("R = random.Random(1)\ndef f(): return R.randrange(2)", "`randrange` depends on chance"),
    ("def f():\n random.seed()\n return random.getrandbits(1)", "depends on chance"),
    ("def f():\n k = random.randrange(2)\n random.seed(1)\n return k", "depends on chance"),
    ("M = {}\ndef f(): return M.setdefault(1, random.randrange(2))", "depends on chance"),
    ("D = collections.defaultdict(random.random)\ndef f(): return int(D[1] * 99)", "chance"),
    ("def f(): return eval('random.randrange(2)')", "depends on chance"),
    ("def f():\n try: return secrets.randbelow(2)\n except Exception: return 1", "on chance"),
    ("def f(): return uuid.uuid4().int % 2", "`uuid4` depends on chance"),
    ("def f(): return int(numpy.random.random() < 1e-9)", "`random` depends on chance"),
    ("def f(): return int(numpy.random.default_rng().integers(99))", "this (depends|is not)"),
    ("R = numpy.random.default_rng(1)\ndef f(): return int(R.integers(2))", "`R` depends on"),
    ("def f(): return time.gmtime().tm_year", "`gmtime` depends on the clock"),
    ("def f(at=None): return time.localtime(at).tm_year", "`localtime` depends on the clock"),
    ("def f(): return int(time.strftime('%Y'))", "`strftime` depends on the clock"),
    ("def f():\n now = time.time()\n return int(now > 0)", "`time` depends on the clock"),
    ("def f(): return datetime.date.today().year", "`today` depends on the clock"),
    ("def f():\n random.seed(int(time.time()))\n return random.randrange(2)", "the clock"),
    ("def f(): return os.getpid()", "`getpid` differs from one process to the next"),
    ("def f(): return len(input())", "`input` depends on the world outside"),
    ("N = 0\ndef f():\n global N\n N += 1\n return N // 1000", "this changes `N`"),
    ("L = []\ndef f():\n L.append(1)\n return len(L) // 1000", "this changes `L`"),
    ("A = B = []\ndef f():\n A.append(1)\n return len(B) // 1000", "this changes `B`"),
    ("S = set()\ndef f():\n k = len(S)\n S.add(1)\n return k", "this changes `S`"),
    ("import queue\nQ = queue.Queue()\ndef f(): return Q.put(1) or Q.qsize() // 99", "a queue"),
    ("I = itertools.count()\ndef f(): return next(I) // 1000", "`I` is an iterator"),
    (
        "def f():\n with open(DATA, 'a') as file: return file.write(' ') + file.tell()",
        "not the same",
    ),
]


@pytest.fixture
def load(tmp_path):
    numbers = itertools.count()

    def load(text):
        path = tmp_path / f"mine{next(numbers)}.py"
        path.write_text(HEAD + text)
        spec = importlib.util.spec_from_file_location(path.stem, path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        return module

    (tmp_path / "data.json").write_text("3")
    return load


def padded(count):
    return (3 << 2 * (count % 5)) + 4 ** (count % 5) - 1


@pytest.mark.parametrize("name", RUN)
def test_a_helper_runs(load, name):
    k = load(RUN[name]).f()
    assert tapesim.run(load(RUN[name] + PROCEDURE.format("f()")).main, 3).value == 3 + 3 * k
    assert tapesim.run(load(RUN[name] + ROUTINE.format("f()")).main, 3).value == padded(k)


@pytest.mark.parametrize("program", [PROCEDURE, ROUTINE])
@pytest.mark.parametrize(("helper", "problem"), REFUSED)
def test_what_would_differ_from_python_is_refused(load, helper, problem, program):
    with pytest.raises(tapesim.CompileError, match=problem):
        tapesim.build(load(helper + program.format("f()")).main)


@pytest.mark.parametrize(
    ("names", "expression", "value"),
    [
        ("D = collections.defaultdict(int)", "D[2]", 0),
        (RUN["cached_property"], "c.k + C().k", 14),
        (RUN["memo"], "f(5) + f(10) + f(3)", 62),
        ("def f(m, k): return m.setdefault(k, k)\nM = {}", "f(M, 1) + f(M, 2)", 3),
        ("T = []\ndef f():\n if not T: T.extend((4, 5))\n return T", "f()[1] + len(f())", 7),
        ("K = 4", "eval('K + 1') + globals()['K']", 9),
        ("", "int(os.environ.get('NO_SUCH', 3)) + sys.int_info.sizeof_digit", 7),
        ("", "random.Random(1).randrange(100)", 17),
        ("", "json.loads(DATA.read_text())", 3),
        ("", "next(itertools.count(4))", 4),
    ],
)
@pytest.mark.parametrize("program", [PROCEDURE, ROUTINE])
def test_an_expression_of_the_program_itself(load, names, expression, value, program):
    expected = 3 + 3 * value if program is PROCEDURE else padded(value)
    assert tapesim.run(load(names + program.format(expression)).main, 3).value == expected


@pytest.mark.parametrize(
    ("helpers", "read"),
    [
        ("X = 0\ndef put():\n global X\n X = 1\ndef get(): return X", "get()"),
        ("X = 0\ndef put():\n global X\n X = 1", "X"),
        ("X = 0\ndef put():\n global X\n X += 1\ndef get(): return X // 1000", "get()"),
        ("X = {}\ndef put(): X[1] = 1", "len(X)"),
        ("X = [0, 0]\ndef put(): X[0] = 1", "X[n % 2]"),
        ("X = [0, 0]\nY = (X,)\ndef put(): X[0] = 1", "sum(row[n % 2] for row in Y)"),
        ("X = Y = [0, 0]\ndef put(): X[0] = 1", "Y[n % 2]"),
        ("def put(): os.environ['X'] = 'yes'", "len(os.getenv('X', ''))"),
        ("class C: X = 0\ndef put(): C.X = 1", "C.X"),
        ("class C: __slots__ = 'X'\nc = C()\nc.X = 0\ndef put(): c.X = 1", "c.X"),
        ("X = {}\ndef put(k=1): return X.setdefault(k, len(X))", "put(2)"),
    ],
)
def test_a_change_that_another_part_depends_on_is_refused(load, helpers, read):
    text = f"\n@procedure\ndef main(n: Word) -> Word:\n if n > 5: put()\n return n + {read}"
    with pytest.raises(tapesim.CompileError, match="changes `X`, and another depends on that"):
        tapesim.build(load(helpers + text).main)


def test_a_build_leaves_the_users_objects_as_they_were_and_is_cached(load):
    mine = load(RUN["memo"] + PROCEDURE.format("f()"))
    assert tapesim.build(mine.main) is tapesim.build(mine.main)
    assert mine.M == {}


OUTSIDE = [
    "def f(): return int(os.environ['K'])",
    "from os import getenv\ndef f(): return int(getenv('K'))",
    "def f():\n import os\n return int(os.environ['K'])",
    "@dataclasses.dataclass\nclass C:\n"
    " k: str = dataclasses.field(default_factory=lambda: os.environ['K'])\n"
    "def f(): return int(C().k)",
    "def f(): return int(eval('os').environ['K'])",
    "@functools.cache\ndef f(): return int(DATA.read_text())",
    "NAME = str(DATA)\nM = {}\ndef f(): return M.setdefault(1, int(open(NAME).read()))",
    "NAME = str(DATA)\ndef f(): return int(numpy.loadtxt(NAME))",
]


@pytest.mark.parametrize("program", [PROCEDURE, ROUTINE])
@pytest.mark.parametrize("helper", OUTSIDE)
def test_a_change_outside_gives_a_new_machine(load, monkeypatch, helper, program):
    mine, machines = load(helper + program.format("f()")), []
    for k in "121":
        monkeypatch.setenv("K", k)
        mine.DATA.write_text(k)
        machines.append(tapesim.build(mine.main).fingerprint)
    assert machines[0] == machines[2] != machines[1]


def test_a_change_outside_reaches_other_processes_and_stored_sweeps(load, tmp_path):
    file = load(OUTSIDE[0] + ROUTINE.format("f()")).__file__
    command = [sys.executable, "-m", "tapesim", "compare", f"{file}:main", "--sizes", "4"]
    command += ["--results", str(tmp_path / "runs.jsonl"), "--format", "json"]
    for k in "121":
        subprocess.run(command, env=os.environ | {"K": k}, check=True, capture_output=True)
    first, second = tapesim.load(tmp_path / "runs.jsonl")
    assert second.steps > first.steps


def test_a_cached_routine_still_counts_as_depending_on_a_change(load):
    helpers = "X = {}\ndef put(): X[1] = 1\ndef get(): return len(X)"
    changing = "@procedure\ndef other(n: Word) -> Big:\n if n > 5: put()\n return main(n)"
    mine = load(helpers + ROUTINE.format("get()") + changing)
    tapesim.build(mine.main)
    with pytest.raises(tapesim.CompileError, match="changes `X`, and another depends on that"):
        tapesim.build(mine.other)
