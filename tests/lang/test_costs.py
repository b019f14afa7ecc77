"""What the language promises about steps."""

import pytest
from harness import answer_of, execution_of, machine_of, output_of

import tapesim
from tapesim.lang import (
    BLANK,
    DIGITS,
    Big,
    Option,
    Tape,
    Word,
    phase,
    procedure,
    routine,
    step,
    tally,
)
from tapesim.lib import power

FLAVOUR = Option("flavour", default="double", choices=("double", "half"))


@routine
def flip(tape: Tape) -> None:
    while tape.symbol in DIGITS:
        flipped = 1 - tape.bit
        step(tape.write(flipped).right())
    step(tape.left())
    while tape.symbol != BLANK:
        step(tape.left())
    step(tape.right())


def test_only_steps_cost_anything():
    done = execution_of(flip, 0b10110)
    assert output_of(done) == [0b01001]
    assert (done.cost.steps, done.cost.moves, done.cost.cells) == (12, (12, 0, 0, 0), (7, 1, 1, 1))
    assert len(machine_of(flip).states) == 3


@routine
def stops_on_a_one(tape: Tape, other: Tape) -> None:
    while not tape.bit or other.bit:
        step(tape.right())


def test_a_halt_is_not_caught_by_a_wildcard():
    assert execution_of(stops_on_a_one, 0, 0, 1).cost.steps == 4


@procedure
def collatz(n: Word) -> Word:
    rounds = 0
    while True:
        if n <= 1:
            break
        rounds += 1
        if n % 2:
            n = 3 * n + 1
            continue
        n >>= 1
    return rounds


@procedure
def watched_collatz(n: Word) -> Word:
    rounds = 0
    while True:
        with phase("testing"):
            if n <= 1:
                break
        rounds += 1
        with phase("moving"):
            if n % 2:
                with tally("odd"), tally("odd"), phase("hidden"):
                    n = 3 * n + 1
                    continue
            n >>= 1
    with phase("leaving"):
        return rounds


def test_phases_and_tallies_only_observe():
    plain, watched = execution_of(collatz, 27), execution_of(watched_collatz, 27)
    assert output_of(plain) == output_of(watched) == [111]
    assert (plain.cost.steps, plain.cost.moves) == (watched.cost.steps, watched.cost.moves)
    assert watched.cost.tallies == {"odd": 41}
    assert set(watched.cost.phases) == {"input", "testing", "moving", "leaving", "output", "other"}
    assert sum(watched.cost.phases.values()) == watched.cost.steps


@procedure
def add_to(items: list[Word], item: Word) -> None:
    items.append(item)


@procedure
def deal(items: list[Word]) -> tuple[list[Word], list[Word]]:
    odd: list[Word] = []
    even: list[Word] = []
    for item in items:
        if item % 2:
            add_to(odd, item)
        else:
            even.append(item)
    return odd, even


@procedure
def running_sums(items: list[Big]) -> list[Big]:
    total = Big(0)
    sums: list[Big] = []
    while items:
        total ^= items.pop()
        sums.append(total)
    return sums


@pytest.mark.parametrize("program", [deal, running_sums])
def test_a_pass_over_lists_is_linear(program):
    first, second, third = (
        execution_of(program, *[5, 6, 5, 6] * k).cost.steps for k in (9, 18, 27)
    )
    assert third - second == second - first


def test_several_results_are_written_one_after_another():
    result = tapesim.run(deal, 1, 2, 0, 7)
    assert (result.output, result.value) == ((1, 7, 2, 0), ([1, 7], [2, 0]))
    assert tapesim.run(deal).output == ()


@procedure
def flavoured(n: Word, extra: Word = 5) -> Word:
    if FLAVOUR.value == "half":
        return (n >> 1) + extra
    return 2 * n + extra


def test_options_and_optional_inputs():
    assert answer_of(flavoured, 10) == [25]
    assert answer_of(flavoured, 10, 0) == [20]
    assert answer_of(flavoured, 10, flavour="half") == [10]


@procedure
def powers(base: Big, exponent: Word) -> Big:
    return power(base, exponent)


@pytest.mark.parametrize(("exponent", "products"), [(0, 0), (1, 0), (2, 1), (13, 5)])
def test_big_products_are_tallied_whatever_the_multiplier(exponent, products):
    done = execution_of(powers, 3, exponent)
    assert output_of(done) == [3**exponent]
    assert done.cost.tallies.get("multiplications", 0) == products


@procedure
def faulty(which: Word, zero: Word) -> Word:
    items: list[Word] = []
    assert which != 0, "which is zero"
    if which == 1:
        return zero - 1
    if which == 2:
        return zero - which
    if which == 3:
        return which // zero
    return items.pop()


@pytest.mark.parametrize(
    ("which", "reason"),
    list(enumerate(["which is zero", "below zero", "below zero", "by zero", "list is empty"])),
)
def test_a_fault_stops_the_run_with_its_reason_and_line(which, reason):
    with pytest.raises(tapesim.TapesimError, match=rf"{reason} \(test_costs.py:\d+\)"):
        tapesim.run(faulty, which, 0)


@procedure
def quotient_and_remainder(a: Big, b: Big) -> tuple[Big, Big]:
    return divmod(a, b)


def test_a_division_with_a_short_quotient_is_linear():
    operands = [((5 << bits) + 3, 1 << bits) for bits in (100, 200, 300)]
    runs = [execution_of(quotient_and_remainder, *pair) for pair in operands]
    assert [output_of(done) for done in runs] == [[5, 3]] * 3
    first, second, third = (done.cost.steps for done in runs)
    assert third - second == second - first


@pytest.mark.parametrize(("program", "numbers"), [(collatz, [3]), (deal, []), (deal, [1])])
def test_a_procedure_halts_in_a_state_without_rules(program, numbers):
    """Other simulators can accept only there."""
    assert not machine_of(program).states[execution_of(program, *numbers).state].rules
