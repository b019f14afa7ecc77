"""Every command and function takes an undecorated function, with arguments as Python has them."""

import json
import math

import pytest
from bench import command

import tapesim
from tapesim import InputError, Problem, algorithm, problems
from tapesim.analysis.word_operations import growth_of

SCRIPT = '''
print("loading")


def shift(xs, by=1, *, negate=False):
    """
    >>> shift([1])
    [2]
    """
    print("shifting", xs)
    return [-(x + by) if negate else x + by for x in xs]


def total(*numbers):
    return sum(numbers)


def add(a, b):
    return a + b


def row_sums(rows: list[list[int]]):
    return [(sum(row), len(row) > 1) for row in rows]


def common(xs: list[int], ys: list[int]):
    return [x for x in xs if x in ys]


def positive(n):
    if n <= 0:
        raise ValueError("not positive")
    return n


def doubled(n):
    twice = n + n
    return positive(twice)


def triangle(n):
    total = 0
    for k in range(n):
        total += k
    return total


if __name__ == "__main__":
    print(shift([int(input())]))
'''


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "mine.py"
    path.write_text(SCRIPT)
    return path


def run(target, *words):
    status, out, err = command("run", target, *words, "--engine", "reference", "--format", "json")
    assert status == 0, err
    return json.loads(out)


def ascending(xs):
    for i in range(1, len(xs)):
        while i and xs[i - 1] > xs[i]:
            xs[i - 1], xs[i] = xs[i], xs[i - 1]
            i -= 1
    return xs


def test_the_value_is_pythons_and_the_output_stays_flat(script):
    result = tapesim.run(f"{script}:row_sums", [[1, -3], [], [4]], engine="reference")
    assert repr(result.value) == "[(-2, True), (0, False), (4, False)]"
    assert (result.inputs, result.output) == ((1, -3, 4), (-2, 1, 0, 0, 4, 0))
    assert result.verified
    assert "rows=[[1, -3], [], [4]]" in result.render()


def test_the_callers_list_is_left_alone_and_a_range_is_a_list():
    given = [3, -1, 2]
    assert tapesim.run(ascending, given, engine="reference").value == [-1, 2, 3]
    assert given == [3, -1, 2]
    assert tapesim.run(ascending, range(3, 0, -1), engine="reference").value == [1, 2, 3]


@pytest.mark.parametrize(
    ("name", "words", "value"),
    [
        ("add", ["-5", "2"], -3),
        ("total", ["1", "-2", "4"], 3),
        ("add", ["-2^70", "0"], str(-(2**70))),
        ("add", ["[1]", "[2, -3]"], [1, 2, -3]),
        ("shift", ["[1, -3]"], [2, -2]),
        ("shift", ["[1, -3]", "by=-2"], [-1, -5]),
        ("shift", ["[]", "4"], []),
        ("shift", ["negate=True", "xs=[1]"], [-2]),
    ],
)
def test_the_command_line_takes_signs_lists_and_keywords(script, name, words, value):
    assert run(f"{script}:{name}", *words)["value"] == value


def test_a_file_is_a_list_or_a_table(script, tmp_path):
    (table := tmp_path / "table.txt").write_text("1 2\n3 -4\n")
    (one := tmp_path / "one.txt").write_text("7\n")
    assert run(f"{script}:row_sums", f"@{table}")["value"] == [[3, True], [-1, True]]
    assert run(f"{script}:common", f"@{one}", "[6, 7]")["value"] == [7]
    assert tapesim.run(ascending, f"@{one}", engine="reference").value == [7]


def test_a_nested_answer_is_written_as_python_writes_it(script, tmp_path):
    run(f"{script}:row_sums", "[[1], [2, 3]]", "-o", answer := tmp_path / "answer.txt")
    assert answer.read_text() == "[(1, False), (5, True)]\n"


def test_records_tell_apart_inputs_with_the_same_numbers(script):
    first, second = (run(f"{script}:common", *words) for words in (["[1]", "[]"], ["[]", "[1]"]))
    assert (first["input"], second["input"]) == ("[1],[]", "[],[1]")
    assert first["machine"] == second["machine"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1.5], []), "'1.5' is not a whole number"),
        ((iter([1]), []), "is not a whole number; give a list"),
        (([1],), "`ys` is not given"),
        ((), "`xs` is not given; give the input, or --size N"),
        (([1], [2], "zs=3"), "zs"),
        (([1], "ys=[1]", "ys=[2]"), "ys is given twice"),
    ],
)
def test_bad_arguments_are_named(script, arguments, message):
    with pytest.raises(InputError, match=message):
        tapesim.run(f"{script}:common", *arguments)


def test_a_fault_shows_its_message_calls_and_variables(script):
    status, _, err = command("run", f"{script}:doubled", "-4")
    assert status == 1
    assert all(part in err for part in ("not positive", "doubled", "positive", "-8"))


def test_a_size_goes_by_the_shapes(script):
    drawn = tapesim.run(f"{script}:row_sums", size=3, engine="reference")
    assert (len(drawn.inputs), len(drawn.value)) == (9, 3)
    assert tapesim.run(f"{script}:common", [1], [1, 2, 3], engine="reference").size == 3
    assert tapesim.run(f"{script}:triangle", -9, engine="reference").size == 9
    with pytest.raises(InputError, match="cannot fit"):
        tapesim.run(f"{script}:row_sums", size="1e7")


@pytest.mark.parametrize("oracle", [sorted, lambda *numbers: sorted(numbers), ascending])
def test_an_oracle_gets_the_list_as_it_asks_for_it(oracle):
    @algorithm("mine", problem=Problem("sort", oracle=oracle))
    def mine(xs):
        return ascending(xs)

    assert tapesim.run(mine, [2, 1], engine="reference").verified


def test_check_reaches_negative_numbers_unless_the_problem_is_a_standard_one():
    def larger(a, b):
        return a if abs(a) > abs(b) else b

    def total(xs):
        return [abs(x) for x in ascending(xs)]

    with pytest.raises(tapesim.CheckFailedError) as caught:
        tapesim.check(algorithm("larger", problem=Problem("max", oracle=max))(larger))
    assert sorted(caught.value.arguments.values()) == [-1, 0]
    assert tapesim.check(algorithm("abs", problem=problems.SORT)(total), examples=8).oracle == 8


def test_plain_functions_serve_as_multiplier_and_sieve():
    def shift_and_add(a, b):
        product = 0
        while b:
            product, a, b = product + (a if b & 1 else 0), a << 1, b >> 1
        return product

    def small_primes(n):
        return [p for p in (2, 3, 5, 7) if p <= n]

    parts = {"multiplier": shift_and_add, "sieve": small_primes, "engine": "reference"}
    result = tapesim.run("binomial-kummer", 9, 4, **parts)
    assert result.value == math.comb(9, 4)
    assert result.options["multiplier"] == "shift_and_add"


def test_the_exported_machine_is_the_one_that_runs(script, tmp_path):
    for name, words in [("common", ["[1]", "[-1]"]), ("triangle", ["5"]), ("shift", ["[2]"])]:
        assert command("export", f"{script}:{name}", "-o", tmp_path / "m.json").status == 0
        exported = tapesim.load_machine(tmp_path / "m.json")
        assert exported.fingerprint == run(f"{script}:{name}", *words)["machine"]


def test_profile_trace_and_a_partial_export_take_lists(script, tmp_path):
    given = f"{script}:common", "[1, -2]", "[-2]"
    assert "x in ys" in command("profile", *given, "--by", "procedure-line").out
    assert command("trace", *given).status == 0
    part = command("export", given[0], "--for", "[1, -2] [-2]", "-o", tmp_path / "part.dot")
    assert "a partial table" in part.err


def test_both_models_come_from_one_source(script):
    rankings = tapesim.models(f"{script}:triangle", sizes="2^5..2^9", jobs=1)
    on_tapes, on_a_ram = rankings.growth()
    assert on_a_ram.nearest == "n"
    assert 1 < on_tapes.exponent < 1.3
    assert next(iter(rankings)).steps == tapesim.run(f"{script}:triangle", 32).steps
    assert "the word operations grow like n^1.0" in rankings.render()
    assert rankings.render().startswith("triangle: the steps likely grow like n lg n, set by ")


def test_a_slope_that_still_rises_is_given_no_bound():
    sizes = [2**k for k in range(6, 15)]
    assert growth_of({n: 900 * n + n**2 // 10 for n in sizes}).nearest is None
    assert growth_of({n: n**2 + 9 for n in sizes}).nearest == "n^2"


def test_a_flag_prints_the_ir_and_runs_nothing(script):
    status, out, _ = command("run", f"{script}:triangle", "--ir")
    assert (status, "triangle" in out, "steps" in out) == (0, True, False)
    status, _, err = command("run", f"{script}:triangle", "--stage", "nonsense")
    assert (status, "there is no stage 'nonsense'; choose from" in err) == (2, True)


def test_a_limit_on_tapes_is_kept(script):
    assert run(f"{script}:triangle", 3, "--tapes", 4)["tapes"] == 4
    status, _, err = command("run", f"{script}:triangle", 3, "--tapes", 2)
    assert (status, "tapes" in err) == (2, True)
