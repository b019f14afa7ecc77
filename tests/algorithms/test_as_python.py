"""Every bundled algorithm runs as plain Python, and agrees with its oracle."""

import copy
import random

import pytest

import tapesim
from tapesim.lang.driver.shapes import interface_of
from tapesim.lang.host.digests import digest
from tapesim.lang.python import choosing, run_bounded
from tapesim.registry.building import chooser
from tapesim.runs.inputs import draw_input

BY_NAME = {each.name: each for each in tapesim.catalogue()}


def flat(value):
    return [x for part in value for x in flat(part)] if isinstance(value, list | tuple) else [value]


def check(name, size):
    entry = BY_NAME[name]
    given = draw_input(entry, interface_of(entry.program), size, random.Random(size))
    answer = run_bounded(entry.program, *copy.deepcopy(given.values))
    assert flat(answer) == entry.problem.answer(given.numbers)


@pytest.mark.parametrize("name", BY_NAME)
def test_it_agrees_with_its_oracle(name):
    largest = min(70, BY_NAME[name].sizes[0])
    for size in {2, min(9, largest), largest}:
        check(name, size)


@pytest.mark.parametrize("name", ["karatsuba", "schonhage-strassen", "gap-sieve", "atkin-filtered"])
def test_so_do_the_cases_for_larger_inputs(name):
    check(name, 500)


def test_options_have_the_values_of_the_run():
    with choosing(chooser({"sieve": "eratosthenes"})):
        check("factorial-schonhage", 30)
    with choosing(chooser({"digits": "wide"})):
        check("atkin-poly", 50)


def test_running_as_python_leaves_a_program_its_place_in_the_cache():
    program = BY_NAME["binomial-cancelling"].program
    before = digest(program)
    assert program(20, 7) == 77520
    assert digest(program) == before is not None
