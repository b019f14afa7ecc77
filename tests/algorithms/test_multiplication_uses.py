"""What is built on the multiplier: product-tree, divide, batch-multiply and chunked-multiply."""

import math

import pytest
from harness import answer_of, execution_of, machine_of
from hypothesis import given
from hypothesis import strategies as st
from operands import numbers, random_number, shapes

import tapesim
from tapesim.lang import Big, procedure
from tapesim_algorithms.multiplication import cutoffs
from tapesim_algorithms.multiplication.divide import by_long_division, divide, reciprocal
from tapesim_algorithms.multiplication.product_tree import product_tree
from tapesim_algorithms.multiplication.schoolbook import schoolbook


def run(name, *inputs):
    """The schoolbook makes the smallest machines, and these tests are not about the multiplier."""
    return tapesim.run(name, *inputs, multiplier="schoolbook", list_operands=True)


@given(st.lists(numbers(70), max_size=20))
def test_product_tree(factors):
    result = run("product-tree", *factors)
    assert result.output == (math.prod(factors),)
    assert result.tallies.get("multiplications", 0) == max(len(factors) - 1, 0)


def test_the_empty_product_is_one():
    assert run("product-tree").output == (1,)


def test_the_tree_is_balanced_one_past_a_power_of_two():
    result = run("product-tree", *[255] * 17)
    assert sorted(result.operands[-1][1]) == [8 * 8, 9 * 8]


@procedure
def product_and_factors(factors: list[Big]) -> tuple[Big, list[Big]]:
    product = product_tree(factors)
    return product, factors


def test_a_caller_keeps_its_list():
    assert answer_of(product_and_factors, 2, 3, 5) == [30, 2, 3, 5]


def check_division(a, b):
    result = run("divide", a, b)
    assert result.output == divmod(a, b)
    return result


@given(numbers(900), numbers(400).filter(bool))
def test_divide(a, b):
    check_division(a, b)


@pytest.mark.parametrize("length", [1, 2, cutoffs.NEWTON - 1, cutoffs.NEWTON, 200, 600])
@pytest.mark.parametrize("quotient_length", [0, 1, 2, cutoffs.NEWTON_QUOTIENT, 57, 200, 700])
def test_the_least_and_the_greatest_remainder(length, quotient_length):
    for b, quotient in zip(shapes(length), shapes(quotient_length), strict=True):
        check_division(b * quotient, b)
        check_division(b * quotient + b - 1, b)


@pytest.mark.parametrize(
    "digits", [4, cutoffs.RECIPROCAL - 1, cutoffs.RECIPROCAL, cutoffs.RECIPROCAL + 1, 131]
)
@pytest.mark.parametrize("length", [3, 40, 150])
def test_the_reciprocal_errs_low_by_less_than_seven(length, digits):
    for b in (*shapes(length), 2 ** (length - 1) + 2 ** max(length - digits, 1) - 1):
        (x,) = answer_of(reciprocal, b, length, digits, multiplier=schoolbook)
        assert 0 <= 2 ** (length + digits) - x * b < 7 * b


def test_only_a_long_divisor_needs_multiplications():
    a = random_number(300)
    assert not check_division(a, random_number(cutoffs.NEWTON - 1)).tallies.get("multiplications")
    assert check_division(a, random_number(cutoffs.NEWTON)).tallies["multiplications"]


def dividing(program, divisor_length, quotient_length):
    a, b = random_number(divisor_length + quotient_length), random_number(divisor_length, 1)
    cost = execution_of(program, a, b, multiplier=schoolbook).cost
    return cost.steps - cost.phases["input"] - cost.phases["output"]


@pytest.mark.parametrize("length", [4, 16, 47, 64, 100, 1000])
@pytest.mark.parametrize("quotient_length", [-3, 0, 2, 12, 30, 100, 1000])
def test_divide_is_never_much_worse_than_long_division(length, quotient_length):
    shape = length, quotient_length
    assert dividing(divide, *shape) < 1.25 * dividing(by_long_division, *shape)


@pytest.mark.parametrize("short", [8, 100, 300])
def test_divide_is_linear_if_divisor_or_quotient_is_short(short):
    assert dividing(divide, short, 32_000) < 9 * dividing(divide, short, 4000)
    assert dividing(divide, 32_000, short) < 9 * dividing(divide, 4000, short)


@pytest.mark.parametrize("a", [0, 5, 2**300])
def test_a_zero_divisor_is_a_fault(a):
    done = execution_of(divide, a, 0, multiplier=schoolbook)
    assert "division by zero" in machine_of(divide, multiplier=schoolbook).states[done.state].name


def test_a_division_costs_a_few_multiplications():
    a, b = random_number(2048), random_number(1024)
    assert check_division(a, b).steps < 2.5 * tapesim.run("schoolbook", b, b + 1).steps


@given(st.lists(st.tuples(numbers(12), numbers(12)), max_size=10))
def test_batch_multiply(pairs):
    result = run("batch-multiply", *[number for pair in pairs for number in pair])
    assert result.output == tuple(a * b for a, b in pairs)
    assert result.tallies.get("multiplications", 0) == bool(pairs)


@pytest.mark.parametrize("pairs", [1, 2, 3, 4, 5, 8, 9, 16, 17])
def test_no_carry_reaches_a_neighbouring_product(pairs):
    assert run("batch-multiply", *[15] * (2 * pairs)).output == (225,) * pairs


@pytest.mark.parametrize("chunks", [2, 8])
@given(a=numbers(300), b=numbers(300))
def test_chunked_multiply(chunks, a, b):
    options = {"multiplier": "schoolbook", "chunks": str(chunks)}
    result = tapesim.run("chunked-multiply", a, b, options=options, list_operands=True)
    assert result.output == (a * b,)
    longest = max(a, b).bit_length()
    assert len(result.operands) == (chunks**2 if longest > 1 else 0)
    assert all(max(lengths) <= math.ceil(longest / chunks) for _, lengths in result.operands)


def test_chunked_multiply_spends_linear_time_outside_its_products():
    def outside(length):
        result = run("chunked-multiply", random_number(length), random_number(length, 1))
        return result.phases["cutting"] + result.phases["summing"]

    assert outside(8000) < 8 * outside(1000)


def test_chunked_multiply_can_be_its_own_multiplier():
    assert tapesim.run("chunked-multiply", 1234, 567, multiplier="chunked-multiply").verified


@pytest.mark.parametrize(
    ("name", "inputs", "message"),
    [("divide", (5, 0), "division by zero"), ("batch-multiply", (1, 2, 3), "in pairs")],
)
def test_bad_input_is_refused(name, inputs, message):
    with pytest.raises(tapesim.InputError, match=message):
        run(name, *inputs)
