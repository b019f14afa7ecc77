"""The optimiser on the loops in `loops/`: answers, powers of n, and the promised costs."""

import math

import pytest
from lang.loops import LOOPS, arguments, power_of

import tapesim
from tapesim.lang import Word
from tools.soak.costs import MOST_GROWTH, excesses
from tools.soak.runners import on_tapes

SLOWER = {
    "two_buckets": "a row that is chosen anew in each round is taken out and put back",
    "window_minima": "an inner loop shares the cursor of another stream",
}


def name_of(loop):
    return loop.__name__


def sizes(loop):
    return (128, 512) if power_of(loop) == 1 else (16, 64)


@pytest.mark.parametrize("loop", LOOPS, ids=name_of)
def test_a_loop_agrees_with_python_and_has_the_power_that_a_tape_needs(loop):
    steps = {}
    for n in (2, 7, *sizes(loop)):
        run = tapesim.run(loop, *arguments(loop, n))
        assert run.value == loop(*arguments(loop, n))
        steps[n] = run.steps
    small, large = map(steps.get, sizes(loop))
    is_slower = math.log(large / small, 4) > power_of(loop) + 0.45
    assert is_slower == (name_of(loop) in SLOWER)


@pytest.mark.parametrize("tapes", [4, 5])
@pytest.mark.parametrize("loop", LOOPS[::-8], ids=name_of)
def test_few_tapes_take_a_loop(loop, tapes):
    machine = on_tapes(loop, tapes)
    for n in (2, 3, 13):
        assert machine(arguments(loop, n, seed=n)) == loop(*arguments(loop, n, seed=n))


@pytest.mark.parametrize("loop", LOOPS[::8], ids=name_of)
def test_steps_over_the_promise_do_not_grow(loop):
    small, large = excesses(loop, [arguments(loop, n) for n in sizes(loop)])
    assert large.in_all < MOST_GROWTH * small.in_all


@pytest.mark.parametrize(
    "name", ["window_sum", "thirds", "three_ways", "stencil", "lomuto", "reverse_by_recursion"]
)
def test_what_four_tapes_cost_beyond_the_promise_is_marked(name):
    (loop,) = (each for each in LOOPS if name_of(each) == name)
    small, large = excesses(loop, [arguments(loop, n) for n in sizes(loop)], tapes=4)
    assert large.unmarked < MOST_GROWTH * small.unmarked


def fills_every_other_item(xs, ys, m):
    xs[::2] = [1] * len(xs[::2])
    return xs, ys, m


def test_a_call_in_a_count_may_move_the_list_that_is_repeated():
    assert on_tapes(fills_every_other_item)(([4, 5, 6], [7], [[8]])) == ([1, 5, 1], [7], [[8]])


def sinks(xs, i):
    while (child := 2 * i + 1) < len(xs) and xs[child] < xs[i]:
        xs[i], xs[child] = xs[child], xs[i]
        i = child
    return xs


def test_an_index_that_follows_another_shares_its_cursor():
    run = tapesim.run(sinks, [9, 1, 2, 3, 4, 5, 6, 7], 0)
    assert (run.value, len(run.moves)) == ([1, 3, 2, 7, 4, 5, 6, 9], 4)


def same(xs):
    return xs, 0


def crossed(xs, ys):
    return sum(xs[i] * ys[-1 - i] for i in range(len(xs)))


def crosses_itself(xs):
    return crossed(xs, same(xs)[0]), xs


def test_a_list_may_prove_to_be_passed_twice_only_after_inlining():
    assert on_tapes(crosses_itself)(([1, 2, 3],)) == (10, [1, 2, 3])


def adds(target, source):
    for k in range(len(target)):
        target[k] += source[k]


def doubles_a_row(m):
    for _ in range(len(m)):
        adds(m[0], m[0])
        m[1][0] += crossed(m[0], m[0])
    return m


def test_or_only_once_its_row_is_kept_out_of_the_table():
    assert on_tapes(doubles_a_row)(([[1, 2], [0]],)) == doubles_a_row([[1, 2], [0]])


def extends_between_cursors(xs, ys):
    for x, y in zip(xs, xs, strict=False):
        if x + y in ys:
            continue
    xs.extend(ys)
    return xs, ys, min(xs[0], ys[0]) % 3


def test_a_list_with_cursors_may_extend_another():
    assert on_tapes(extends_between_cursors)(([5, 4], [8, 9])) == ([5, 4, 8, 9], [8, 9], 2)


def test_a_dividend_may_branch():
    def least_modulo_three(a: Word, b: Word, xs: list[Word]) -> Word:
        return min(a, b) % 3 + xs[b]

    assert tapesim.run(least_modulo_three, 5, 1, [4, 6]).value == 7
