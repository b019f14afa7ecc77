"""Programs as users write them: first drafts, and those that easily mislead a compiler."""

import ast
import math
import re
import sys
from pathlib import Path

import pytest

import tapesim

CASES = Path(__file__).with_name("cases")
PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]
DRAFTS = {
    "aks.py:main": ((7, 3), [1, 1, 0]),
    "binary_gcd.py:main": ((1071, 462), 21),
    "e_split.py:main": ((10,), int(math.e * 2**10)),
    "eratosthenes.py:main": ((30,), PRIMES),
    "f2_mul.py:main": ((0b111, 0b101), 0b11011),
    "fermat.py:main": ((341,), 1),
    "lucas_lehmer.py:main": ((7,), True),
    "matmul.py:main": ((1, 2, 3, 4, 5, 6, 7, 8), [19, 22, 43, 50]),
    "newton_sqrt.py:main": ((10**12 - 1,), 10**6 - 1),
    "one_tape.py:main": ((0b10101,), [1]),
    "one_tape.py:two": ((0b10110,), [0]),
    "pair_sort.py:main": ((3, 9, 1, 8, 3, 7), [1, 8, 3, 9, 3, 7]),
    "palindrome.py:main": ((1, 2, 1), True),
    "radix_sort.py:main": ((5, 0, 12, 3), [0, 3, 5, 12]),
    "segmented.py:main": ((30,), PRIMES),
    "six_tape.py:main": ((13,), [13]),
    "toom3.py:main": ((3**30, 5**20), 3**30 * 5**20),
    "trial_division.py:main": ((30,), PRIMES),
}


@pytest.mark.parametrize("name", DRAFTS)
def test_a_first_draft_runs_unchanged(name):
    arguments, value = DRAFTS[name]
    result = tapesim.run(f"{CASES}/drafts/{name}", *arguments, engine="reference")
    assert (result.value, result.verified) == (value, True)


@pytest.mark.parametrize("path", sorted(CASES.glob("traps/*.py")), ids=lambda path: path.stem)
def test_a_trap_does_what_its_first_line_says(path):
    arguments, promise = re.match(r"# main (.*?): (.*)", path.read_text("utf-8")).groups()
    try:
        output = tapesim.run(f"{path}:main", *arguments.split(), engine="reference").output
    except tapesim.CompileError:
        assert promise.endswith("is refused")
    except tapesim.WrongAnswerError as error:
        assert (promise, "failed on" in str(error)) == ("faults", True)
    else:
        assert promise.removesuffix(", or is refused") == f"gives {', '.join(map(str, output))}"


@pytest.mark.parametrize("path", sorted(CASES.glob("meaning/*.py")), ids=lambda path: path.stem)
def test_a_program_gives_what_python_gives(path):
    arguments, promise = re.match(r"# main\((.*)\) (.*)", path.read_text("utf-8")).groups()
    try:
        result = tapesim.run(f"{path}:main", ast.literal_eval(arguments))
    except tapesim.CompileError:
        assert promise.endswith("is refused")
    else:
        # Python cannot print so long a number, so it cannot check that run.
        unchecked = {"prints_a_long_number": math.factorial(1600)}
        if sys.version_info[:2] == (3, 12):  # Its limit on calls through C cannot be raised.
            unchecked["deep_key"] = 2000
        assert result.verified or result.value == unchecked[path.stem]
