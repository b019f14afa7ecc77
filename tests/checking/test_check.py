"""`tapesim check`, and the check of every run against the program as Python."""

import json

import pytest
import toys
from bench import TOYS, command
from hypothesis import find, given

import tapesim
from tapesim import CheckFailedError, Problem, algorithm, problems, strategies
from tapesim.engines import reference
from tapesim.lang import Word, procedure
from tapesim.lang.python.running import run_bounded
from tapesim.lang.python.work import TooMuchWork
from tapesim.runs import answers


@algorithm("unsorted", problem=problems.SORT)
@procedure
def unsorted(xs: list[Word]) -> list[Word]:
    return xs


@algorithm("nearly", problem=Problem("same", oracle=lambda n: n))
@procedure
def nearly(n: Word) -> Word:
    return 0 if n == 77 else n


@algorithm("short-sum", problem=Problem("sum", oracle=lambda a, b: a + b))
@procedure
def short_sum(a: Word, b: Word) -> Word:
    return (a % (1 << 40)) + b


@algorithm("halver", problem=Problem("one", oracle=lambda n: 1))
@procedure
def halver(n: Word) -> Word:
    while n != 1:
        n >>= 1
    return n


@procedure
def last(xs: list[Word]) -> Word:
    return xs[-1]


@procedure
def hopeless(n: Word) -> Word:
    assert n < n
    return n


def failure(program, **keywords):
    with pytest.raises(CheckFailedError) as caught:
        tapesim.check(program, **keywords)
    return caught.value


def test_a_right_algorithm_passes_on_distinct_inputs():
    status, out, _ = command("check", f"{TOYS}:gcd", "--examples", 15, "--format", "json")
    counts = json.loads(out)
    assert (status, counts["inputs"], counts["python"], counts["oracle"]) == (0, 15, 15, 15)


def test_a_failure_shows_the_smallest_input_and_every_answer():
    assert str(failure(unsorted)).splitlines() == [
        "unsorted fails on 1, 0: the program and its oracle differ",
        "  machine: [1, 0]",
        "  Python:  [1, 0]",
        "  oracle:  [0, 1]",
    ]


def test_one_bad_number_and_a_long_one_are_found():
    assert failure(nearly).arguments == {"n": 77}
    assert failure(short_sum).arguments == {"a": 2**40, "b": 0}
    assert tapesim.check(short_sum, max_size=40, examples=15).oracle == 15


def test_an_endless_loop_on_a_tiny_input_fails():
    assert "machine: has not halted after 10,000,000 steps" in str(failure(halver))


def test_a_word_below_zero_fails_but_a_rejected_input_does_not():
    status, _, err = command("check", f"{TOYS}:predecessor")
    assert status == 1
    assert "fails on 0: the machine and the program as Python differ" in err
    assert "Python:  -1" in err
    assert tapesim.check(last, examples=10).faults == 1


def test_a_check_that_compares_nothing_does_not_pass():
    assert "gave no answer on any of" in str(failure(hopeless, examples=3))
    with pytest.raises(tapesim.LimitError, match="raise --max-steps"):
        tapesim.check(toys.gcd, examples=3, max_steps=2)


def test_inputs_given_up_are_reported():
    with pytest.warns(tapesim.TapesimWarning, match="met a limit on .* the smallest is"):
        assert tapesim.check(toys.idle, examples=15, max_steps=100).given_up > 0


def test_engines_that_differ_are_found(monkeypatch):
    def miscounting(self, rule, fire=reference.ReferenceRun._fire):
        fire(self, rule)
        self.tapes[0].moves += 1

    monkeypatch.setattr(reference.ReferenceRun, "_fire", miscounting)
    assert "the engines differ" in str(failure(toys.gcd))


def test_a_run_with_no_oracle_is_held_to_python(monkeypatch):
    assert "against the program run as Python" in tapesim.run(last, 4, 5).render()
    monkeypatch.setattr(answers, "python_answer", lambda *_: 4)
    with pytest.raises(tapesim.WrongAnswerError, match="5 instead of 4, which it gives as Python"):
        tapesim.run(last, 4, 5)


@given(strategies.arguments("divide", max_size=30))
def test_drawn_arguments_are_within_the_problem_and_the_size(arguments):
    assert arguments[1] > 0
    assert problems.DIVIDE.size(*arguments) <= 30


def test_the_strategies_for_numbers_reach_their_ends():
    assert find(strategies.naturals(8), lambda n: n > 254) == 255
    assert find(strategies.integers(), lambda n: n < 0) == -1


def test_a_size_beyond_pythons_word_is_no_difference():
    def zeros(n: int) -> list[int]:
        return [0] * n

    with pytest.warns(tapesim.TapesimWarning, match="limit on the size"):
        assert tapesim.run(zeros, -(2**64)).output == ()
    with pytest.raises(TooMuchWork):
        run_bounded(zeros, -(2**64))


def test_an_overflow_that_the_program_raises_is_its_own():
    def refuse():
        raise OverflowError

    with pytest.raises(OverflowError):
        run_bounded(refuse)


def never_called(y):
    return y


def find_in(xs, x):
    for y in xs:
        if y == x:
            return never_called(y)
    return len(x)


def test_guessed_shapes_and_unreached_lines_are_told():
    with pytest.warns(tapesim.TapesimWarning, match="2 lines of find_in, and the shapes"):
        checked = tapesim.check(find_in, examples=10)
    assert checked.guessed == {"xs": "list[int]", "x": "list[int]"}
    starts = never_called.__code__.co_firstlineno, find_in.__code__.co_firstlineno
    assert checked.unreached == ((__file__, starts[0] + 1), (__file__, starts[1] + 3))
    assert ": return never_called(y)" in checked.render()
    assert checked.render("csv").startswith("algorithm,inputs,python,oracle,faults,given_up,")
    annotated = tapesim.check(toys.gcd, examples=10)
    assert (annotated.guessed, annotated.unreached) == ({}, ())


def test_inputs_with_no_answer_do_not_count_as_compared():
    def narrow(n: int) -> int:
        assert 0 <= n < 3
        return n

    with pytest.warns(tapesim.TapesimWarning, match="met a fault on"):
        checked = tapesim.check(narrow, examples=20)
    assert f"no difference on the 3 of {checked.inputs} inputs that gave an answer" in str(checked)
