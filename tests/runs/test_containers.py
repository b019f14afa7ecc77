"""Strings, sets, dicts and the like, as arguments and answers of every command."""

import ast
import functools
import json
import math
import re
import sys
from collections import Counter, defaultdict, deque
from pathlib import Path

import pytest
from bench import command

import tapesim
from tapesim import InputError, Problem, TapesimWarning, WrongAnswerError
from tapesim.notation.literals import parse_literal
from tapesim.notation.values import are_same, as_one_word
from tapesim.registry.catalogue import find
from tapesim.registry.signatures import usual_interface
from tapesim.runs.answers import summary_of

IDIOMS = Path(__file__).parents[1] / "lang" / "cases" / "idioms.py"
CALLS = re.findall(r"^def (\w+)\(.*:  # (.*)$", IDIOMS.read_text(), re.MULTILINE)
VALUES = [
    *("a b", {2: "x", 1: ""}, {"b", "a"}, frozenset({(1, 2)}), set(), deque([1], 2), b"a b"),
    *(Counter("aba"), defaultdict(list, {1: [2]}), bytearray(b"\0"), [math.inf, 1]),
]
run = functools.partial(tapesim.run, engine="reference")


def same(x):
    return x


def text(s: str):
    return s


def typed(target, *words):
    status, out, err = command("run", target, *words, "--engine", "reference", "--format", "json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.parametrize(("name", "comment"), CALLS)
def test_an_idiom_runs_from_python_and_from_the_command_line(name, comment):
    arguments = ast.literal_eval(f"[{comment}]")
    result = run(f"{IDIOMS}:{name}", *arguments)
    shown = typed(f"{IDIOMS}:{name}", *map(repr, arguments))
    assert result.verified
    assert (shown["verified"], shown["steps"]) == (True, result.steps)


@pytest.mark.parametrize("value", VALUES, ids=as_one_word)
def test_a_value_goes_in_and_comes_out(value):
    result = run(same, value)
    assert result.verified
    assert (type(result.value), result.value) == (type(value), value)
    assert " " not in result.input
    assert are_same(parse_literal(result.input), value)
    assert json.loads(result.render("json"))["answer"] in result.render()


def test_a_function_neither_enters_nor_leaves_as_a_factory():
    def counted(n):
        counts = defaultdict(lambda: 7)
        counts[n] += 1
        return counts

    assert run(counted, 2).value == {2: 8}
    with pytest.raises(InputError, match="factory"):
        run(same, defaultdict(lambda: 7))


def test_text_is_read_as_its_parameter_asks():
    assert [run(same, word).value for word in ("1e3", "'12'", "(()", "")] == [1000, "12", "(()", ""]
    for word in ("12", "a=b", "@home", "None", "'a'"):
        assert run(text, word).value == word
    assert [typed(f"{__file__}:text", word)["value"] for word in ("-5", "'a'")] == ["-5", "a"]
    assert typed(f"{__file__}:same", "{(1, 2): 2^70}")["value"] == {"(1, 2)": str(2**70)}


def test_braces_make_a_list_unless_a_set_is_needed():
    def annotated(s: set[int]):
        return s

    def widened(s):
        return s | {0}

    with pytest.warns(TapesimWarning, match="annotate"):
        assert run(same, "{2, 1}").value == [2, 1]
    assert run(annotated, "{2, 1}").value == {1, 2}
    assert run(widened, "{2}").value == {0, 2}


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("1.5", "not a whole number"),
        ("{1: x}", "a string needs quotes"),
        ("{[1]: 2}", "unhashable"),
        ("'a", "unterminated"),
        ("{1: 2, 'a': 3}", "cannot take `x`"),
    ],
)
def test_a_bad_literal_is_named(word, message):
    with pytest.raises(InputError, match=message):
        run(same, word)


def test_python_is_matched_in_class_and_order_but_an_oracle_by_items():
    for first, second in [({1: 1, 2: 2}, {2: 2, 1: 1}), ({1}, [1]), ([deque([1])], [[1]])]:
        assert not are_same(first, second)
        assert not are_same(second, first)
        assert summary_of(first)[-16:] == summary_of(second)[-16:]
    assert summary_of("True")[-16:] != summary_of("0x1")[-16:]
    assert run(same, {2: 1, 1: 1}, problem=Problem("count", Counter)).verified
    with pytest.raises(WrongAnswerError):
        run(same, "a", problem=Problem("codes", lambda s: list(map(ord, s))))


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def test_a_cache_is_empty_after_the_check():
    assert run(fibonacci, 6).value == 8
    assert fibonacci.cache_info().currsize == 0


def test_exit_is_a_failure_like_any_other():
    def evens(n):
        if n < 0:
            sys.exit(3)
        yield from range(0, n % 8, 2)

    checked = tapesim.check(evens, examples=12)
    assert checked.faults > 0
    assert checked.python > 0


def test_a_fault_shows_containers():
    def lookup(table, word):
        letters = iter(word)
        return table[next(letters)]

    with pytest.raises(WrongAnswerError, match=r"with table = \{'b': 1, 'a': 2\}, word = 'c'"):
        run(lookup, {"b": 1, "a": 2}, "c")


def sizes(s: str, seen: set[int], table: dict[str, list[int]], waiting: deque, data: bytes):
    return len(s), len(seen), len(table), len(waiting), len(data)


def test_a_size_draws_so_many_items():
    assert run(sizes, size=3).value == (3,) * 5
    assert run(text, "tape").size == 4
    assert tapesim.check(sizes, examples=8).python == 8


def test_a_sweep_reshapes_strings_and_resumes(tmp_path):
    keywords = {"sizes": [4], "inputs": "sorted", "engine": "reference", "results": tmp_path / "r"}
    (first,) = tapesim.compare(text, **keywords)
    assert list(first.input[1:-1]) == sorted(first.input[1:-1])
    assert list(tapesim.compare(text, **keywords)) == [first]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("compare --inputs primes", "primes inputs are numbers"),
        ("compare --problem sort", "text takes a str, but sort gives numbers"),
        ("compare --vary s=01", "digits need quotes"),
        ("run a t=b", "no parameter `t`"),
    ],
)
def test_what_does_not_suit_a_string_is_refused(words, message):
    verb, *rest = words.split()
    status, _, err = command(verb, f"{__file__}:text", *rest)
    assert status == 2
    assert message in err


def test_use_and_refusals_guide_the_guess_of_shapes():
    def five(a, b, c, d, e, k):
        return [v + w + x + y + z + k for v, w, x, y, z in zip(a, b, c, d, e, strict=True)]

    def mixed(table, word, n):
        total = sum(table.values())
        return total + word.find("a") + n

    def square(rows):
        return rows[0][0] == rows[1][1]

    def shapes(function):
        return [str(each.type) for each in usual_interface(find(function)).parameters]

    assert shapes(five) == ["list[int]"] * 5 + ["int"]
    assert shapes(mixed) == ["dict", "str", "int"]
    assert shapes(square) == ["list[list[int]]"]
