import json
import pickle
import random
import subprocess
import sys

import pytest
import toys

import tapesim
from tapesim import InputError, Problem, RunStoppedError, WrongAnswerError, problems
from tapesim.lang import Big, Word, procedure
from tapesim.problems.problem import sizing


@pytest.mark.parametrize("engine", ["native", "reference"])
def test_a_run_reports_exact_counts(engine):
    result = tapesim.run(toys.walk, 5, "0xff", engine=engine)
    assert (result.output, result.verified, result.size) == ((5, 255), True, 2)
    assert (result.steps, result.moves, result.cells) == (26, (26, 0, 0, 0), (14, 1, 1, 1))
    assert (result.phases, result.ratio) == ({"out": 12, "back": 14}, 13)
    assert result.machine == tapesim.build(toys.walk).fingerprint


def test_a_wrong_answer_is_an_error():
    with pytest.raises(WrongAnswerError, match="vandal gave a wrong answer for 5: 13 instead of 5"):
        tapesim.run(toys.vandal, 5)


def test_a_fault_is_an_error_even_without_an_oracle():
    assert tapesim.run(toys.predecessor, 1).value == 0
    with pytest.raises(WrongAnswerError, match=r"below zero \(toys.py:\d+\)"):
        tapesim.run(toys.predecessor, 0)


def test_a_limit_is_an_error_that_holds_the_counts():
    assert tapesim.run(toys.dawdle, max_steps=200).steps == 200
    with pytest.raises(RunStoppedError, match="after 199 steps") as stopped:
        tapesim.run(toys.dawdle, max_steps=199)
    result = pickle.loads(pickle.dumps(stopped.value)).result
    assert (result.outcome, result.verified, result.ratio) == ("step-limit", False, None)
    with pytest.raises(RunStoppedError, match=r"--max-memory \(64 KiB\)"):
        tapesim.run(toys.runaway, max_memory="64K")


def test_a_size_draws_the_same_input_for_the_same_seed():
    first, again, other = (tapesim.run(toys.gcd, size=40, seed=seed) for seed in (1, 1, 2))
    assert first.inputs == again.inputs != other.inputs
    assert [number.bit_length() for number in first.inputs] == [40, 40]
    assert tapesim.run(toys.countdown, size=40).inputs == (40,)
    assert len(tapesim.run(toys.walk, size=40).inputs) == 40


def test_a_multiplier_is_built_in_and_its_calls_are_listed():
    result = tapesim.run(toys.factorial, 5, multiplier=toys.times, list_operands=True)
    assert (result.output, result.options) == ((120,), {"multiplier": "times"})
    assert result.tallies == {"multiplications": 4}
    assert [sorted(bits) for _, bits in result.operands] == [[1, 2], [2, 2], [3, 3], [3, 5]]


@pytest.mark.parametrize("wrong", [toys.gcd, toys.predecessor])
def test_a_multiplier_must_multiply(wrong):
    with pytest.raises(InputError, match="is not a multiplier"):
        tapesim.run(toys.factorial, 5, multiplier=wrong)


def test_options_are_recorded_and_must_be_used():
    assert tapesim.run(toys.shaped, 3).options == {"shape": "plain"}
    assert tapesim.run(toys.shaped, 3, options={"shape": "doubled"}).output == (6,)
    with pytest.raises(InputError, match="must be plain or doubled"):
        tapesim.run(toys.shaped, 3, options={"shape": "round"})
    with pytest.raises(InputError, match="walk has no option 'shape'"):
        tapesim.run(toys.walk, options={"shape": "plain"})
    results = tapesim.compare(toys.shaped, toys.walk, sizes=4, options={"shape": "doubled"}, jobs=1)
    assert [record.options for record in results] == [{"shape": "doubled"}, {}]


def test_no_length_trips_the_limit_on_digits():
    @procedure
    def same(number: Big) -> Big:
        return number

    result = tapesim.run(same, 10**5000)
    for format in ("text", "markdown", "latex", "csv"):
        assert len(result.render(format)) < 2000
    assert json.loads(result.render("json"))["output"] == ["1" + "0" * 5000]
    assert "5,001 digits" in repr(result)


def test_json_holds_the_whole_answer_exactly():
    numbers = [*range(500), 2**53 - 1, 2**53]
    data = json.loads(tapesim.run(toys.walk, *numbers).render("json"))
    assert (data["output"], data["tapes"]) == ([*numbers[:-1], str(2**53)], 4)


def test_mistakes_in_a_declaration_are_named():
    def plain(n: Word) -> Word:
        return n

    with pytest.raises(InputError, match="must stand above a `def`"):
        tapesim.algorithm("a", problem=problems.PRIMES)(len)
    with pytest.raises(InputError, match="is not a formula"):
        tapesim.algorithm("a", problem=problems.PRIMES, bound="n log n")(plain)
    with pytest.raises(InputError, match="do not fit the problem multiply"):
        tapesim.run(tapesim.algorithm("a", problem=problems.MULTIPLY)(procedure(plain)), 1)
    with pytest.raises(InputError, match="the oracle of p failed"):
        Problem("p", oracle=lambda n: n / 2).answer([3])


@pytest.mark.parametrize(
    ("problem", "inputs", "answer"),
    [
        (problems.PRIMES, [0], []),
        (problems.PRIMES, [1], []),
        (problems.PRIMES, [25], [2, 3, 5, 7, 11, 13, 17, 19, 23]),
        (problems.NONSQUAREFREE, [18], [4, 8, 9, 12, 16, 18]),
        (problems.SORT, [3, 0, 3], [0, 3, 3]),
        (problems.PRODUCT, [], [1]),
        (problems.DIVIDE, [17, 5], [3, 2]),
        (problems.BATCH_MULTIPLY, [2, 3, 4, 5], [6, 20]),
        (problems.FACTORIAL, [5, 2], [120]),
        (problems.BINOMIAL, [3, 4], [0]),
    ],
)
def test_oracles(problem, inputs, answer):
    assert problem.answer(inputs) == answer


def test_pairs_must_be_whole():
    @tapesim.algorithm("pairs", problem=problems.BATCH_MULTIPLY)
    @procedure
    def pairs(numbers: list[Big]) -> list[Big]:
        return numbers

    with pytest.raises(InputError, match="3 is an odd count"):
        tapesim.run(pairs, 1, 2, 3)


@pytest.mark.parametrize("name", sorted(set(problems.__all__) - {"Problem"}))
def test_a_drawn_input_has_the_size_asked_for_and_needs_the_memory_foretold(name):
    problem = getattr(problems, name)
    meaning = sizing(problem, problem.arity)
    for size in (1, 2, 300):
        inputs = meaning.sample(size, random.Random(0))
        assert meaning.size(*inputs) == size
    cells = sum(number.bit_length() + 1 for number in [*inputs, *problem.answer(inputs)])
    assert meaning.memory(size) <= 1.01 * cells


def test_every_public_name_exists_and_importing_is_light():
    assert all(getattr(tapesim, name) for name in tapesim.__all__)
    heavy = "{'matplotlib', 'llvmlite', 'numpy', 'jinja2', 'distributed', 'tqdm'}"
    program = f"import sys, tapesim.cli.run; sys.exit(len({heavy} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
