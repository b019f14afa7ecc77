"""Plain functions count their own work in a check, and are as they were afterwards."""

import functools
import itertools
import sys
from contextlib import suppress

import pytest

from tapesim.lang import procedure
from tapesim.lang.python import TooMuchWork, run_bounded
from tapesim.lang.python.metering import metered

kept = []


def run_metered(function, *arguments, work=1000):
    with metered(function) as meter:
        assert meter
        return run_bounded(function, *arguments, work=work, meter=meter)


def spin():
    while True:
        pass


def spin_in_a_helper():
    return Spinner().go()


class Spinner:
    def go(self):
        """Its docstring stays first."""
        for _ in itertools.count():
            pass


def comprehend():
    return [k for k in itertools.count() if k < 0]


def generate():
    return any(k < 0 for k in itertools.count())


def call_back():
    return any(map(lambda k: k < 0, itertools.count()))  # noqa: C417


def branch(depth=99):
    return depth and branch(depth - 1) + branch(depth - 1)


def swallow():
    while True:
        with suppress(BaseException):
            spin()


def carry_on():
    with suppress(BaseException):
        comprehend()
    return sum(k for k in range(5))


@pytest.mark.parametrize(
    "function", [spin, spin_in_a_helper, comprehend, generate, call_back, branch, swallow, carry_on]
)
def test_every_way_to_go_on_for_ever_is_stopped(function):
    codes = function.__code__, spin.__code__, Spinner.go.__code__
    with pytest.raises(TooMuchWork, match="more than 1,000 lines"):
        run_metered(function)
    assert (function.__code__, spin.__code__, Spinner.go.__code__) == codes


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def mixture(n):
    double, negate = lambda k: 2 * k, lambda k: -k
    total = 0
    for k in range(n):
        if k % 2:
            continue
        total += double(k) + negate(fibonacci(k))
    else:
        total += 1
    return total, {k: [j for j in range(k) if j != 1] for k in range(n)}


def test_it_gives_the_same_answer_within_any_work_that_tracing_allows():
    for work in itertools.count():
        fibonacci.cache_clear()
        with suppress(TooMuchWork):
            expected = run_bounded(mixture, 6, work=work)
            break
    fibonacci.cache_clear()
    assert run_metered(mixture, 6, work=work) == expected == mixture(6)


def descend(n):
    return n and descend(n - 1) + 1


def test_depth_is_still_limited():
    assert run_metered(descend, 5000, work=10**7) == 5000
    with pytest.raises(TooMuchWork, match="its limit on depth"):
        run_metered(descend, 10**6, work=10**7)


def divide(n):
    for _ in range(2):
        n //= 0


def test_an_error_names_its_own_file_and_line():
    with pytest.raises(ZeroDivisionError) as caught:
        run_metered(divide, 1)
    last = caught.traceback[-1]
    assert (str(last.path), str(last.statement).strip()) == (__file__, "n //= 0")


def leave_a_closure():
    kept.append(lambda: 7)
    spin()


def test_a_closure_that_outlives_the_run_is_not_charged():
    with pytest.raises(TooMuchWork):
        run_metered(leave_a_closure)
    assert kept.pop()() == 7


@procedure
def decorated(n):
    return n


without_text = eval("lambda: 1")


@pytest.mark.parametrize(
    "function", [lambda: decorated(1), lambda: without_text(), lambda: sys.modules["x"].spin()]
)
def test_code_that_cannot_report_is_left_to_tracing(function):
    with metered(function) as meter:
        assert meter is None
