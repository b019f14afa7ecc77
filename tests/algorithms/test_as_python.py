"""Every bundled algorithm runs as plain Python, and agrees with its oracle."""

import random

import pytest

import tapesim
from tapesim.lang.programs import Routine
from tapesim.lang.python import choosing, run_bounded, run_on_input
from tapesim.problems.problem import sizing
from tapesim.registry.building import arity, chooser

BY_NAME = {each.name: each for each in tapesim.catalogue()}


def answer_as_python(entry, numbers):
    if isinstance(entry.program, Routine):
        return list(run_on_input(entry.program, numbers))
    parameters = entry.program.source.signature.parameters.values()
    lists = [k for k, each in enumerate(parameters) if "list" in str(each.annotation)]
    arguments = [*numbers[: lists[0]], list(numbers[lists[0] :])] if lists else numbers
    return flat(run_bounded(entry.program, *arguments))


def flat(value):
    return [x for part in value for x in flat(part)] if isinstance(value, list | tuple) else [value]


def check(name, size):
    entry = BY_NAME[name]
    numbers = list(sizing(entry.problem, arity(entry)).sample(size, random.Random(size)))
    assert answer_as_python(entry, numbers) == entry.problem.answer(numbers)


@pytest.mark.parametrize("name", BY_NAME)
def test_it_agrees_with_its_oracle(name):
    largest = min(70, BY_NAME[name].sizes[0])
    for size in {2, min(9, largest), largest}:
        check(name, size)


@pytest.mark.parametrize(("name", "size"), [("karatsuba", 300), ("schonhage-strassen", 300)])
def test_so_do_the_recursive_cases(name, size):
    check(name, size)


def test_options_have_the_values_of_the_run():
    with choosing(chooser({"sieve": "eratosthenes"})):
        check("factorial-schonhage", 30)
    with choosing(chooser({"digits": "wide"})):
        check("atkin-poly", 50)
