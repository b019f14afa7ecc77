"""Long inputs and answers are kept in NumPy's arrays, and come out as short ones do."""

import json
import pickle
import random
import subprocess
import sys

import attrs
import numpy as np
import pytest

import tapesim
from tapesim import problems
from tapesim.lang import Word, procedure
from tapesim.machine import number_arrays, symbols
from tapesim.machine.number_arrays import decode_array
from tapesim.machine.symbols import ALPHABET, encode_numbers
from tapesim.notation import long_lists
from tapesim.notation.long_lists import LongList
from tapesim.problems import array_oracles
from tapesim.problems.problem import random_list


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(number_arrays, "PIECE", 100)
    monkeypatch.setattr(array_oracles, "SEGMENT", 16)
    monkeypatch.setattr(long_lists, "_PIECE", 7)


def decoded(cells):
    numbers = decode_array(
        lambda start, stop: cells[start + 5 : stop + 5], range(-5, len(cells) - 5)
    )
    return None if numbers is None else numbers.tolist()


@pytest.mark.parametrize("most_bits", [1, 9, 32, 33, 57])
def test_decoding_and_writing(most_bits):
    rng = random.Random(most_bits)
    for length in range(40):
        numbers = [rng.getrandbits(rng.choice([1, most_bits])) for _ in range(length)]
        assert decoded(encode_numbers(numbers)) == numbers
        if numbers:
            assert decoded(encode_numbers(numbers) + bytes([ALPHABET.index(",")])) == numbers
        text = b"".join(LongList(np.array(numbers, np.uint64), list).decimal(b", "))
        assert text.decode() == "".join(f"{number}, " for number in numbers)


@pytest.mark.parametrize("most_bits", [0, 1, 7, 8, 9, 32, 33, 54, 57, 58, 63, 64, 65])
def test_encoding(most_bits, monkeypatch):
    monkeypatch.setattr(symbols, "MANY_NUMBERS", 0)
    rng = random.Random(most_bits)
    for length in range(20):
        numbers = [rng.getrandbits(rng.randint(0, most_bits)) for _ in range(length)]
        for more in ([], [2**most_bits - 1], [True, 2**most_bits], [-3]):
            text = ",".join(f"{number:b}" for number in numbers + more)
            assert long_lists.binary_text(long_lists.packed(numbers + more)).decode() == text


@pytest.mark.parametrize("numbers", [[5, 0, 3, 5], [2**57, 1], [2**70, 2**64, 1]])
def test_a_long_list_is_sorted(numbers, monkeypatch):
    monkeypatch.setattr(symbols, "MANY_CELLS", 1)
    result = tapesim.run("merge-sort", *numbers)
    assert (result.value, result.verified) == (sorted(numbers), True)


@pytest.mark.parametrize("text", [",", ",1", "1,,1", "1,,", "1;1", "1_1", "1" * 58, "1" * 200])
def test_other_cells_are_left_to_the_plain_decoder(text):
    assert decoded(bytes(map(ALPHABET.index, text))) is None


@pytest.mark.parametrize(("plain", "quick"), array_oracles.ARRAY_ORACLES)
def test_both_oracles_agree(plain, quick):
    for n in [*range(130), 1000]:
        inputs = random_list(n, 50, random.Random(n)) if plain is problems.SORT.oracle else [n]
        right = plain(*inputs)
        assert array_oracles.are_equal(np.array(right, np.uint32), quick(inputs))
        assert not array_oracles.are_equal(np.array([*right, n + 1], np.uint32), quick(inputs))
        if right:
            assert not array_oracles.are_equal(np.array(right[:-1], np.uint32), quick(inputs))
            assert not array_oracles.are_equal(np.array(right, np.uint32) + 1, quick(inputs))


def test_a_long_result_is_like_any_other(monkeypatch, tmp_path):
    short = tapesim.run("eratosthenes", 500)
    monkeypatch.setattr(symbols, "MANY_CELLS", 1)
    monkeypatch.setattr(LongList, "unpacked", None)  # Showing and writing it need no ints.
    long = tapesim.run("eratosthenes", 500)
    object.__setattr__(long, "seconds", short.seconds)
    for format in ("text", "json"):
        assert long.render(format) == short.render(format)
    long.write_output(tmp_path / "primes")
    assert tuple(map(int, (tmp_path / "primes").read_text().splitlines())) == short.output
    assert json.loads(long.render("json"))["output"] == list(short.output)

    monkeypatch.undo()
    assert attrs.asdict(long)["output"] == attrs.asdict(short)["output"]
    assert (long.output, long.value) == (short.output, short.value)
    assert (type(long.output), type(long.output[0])) == (tuple, int)
    assert pickle.loads(pickle.dumps(long)) == long == short


def all_lists_are_long(monkeypatch):
    monkeypatch.setattr(symbols, "MANY_CELLS", 1)
    monkeypatch.setattr(symbols, "MANY_NUMBERS", 5)
    monkeypatch.setattr("tapesim.problems.problem.MANY_NUMBERS", 5)


@procedure
def first_and_rest(first: Word, rest: list[Word]) -> Word:
    return first + len(rest)


def total(xs: tuple[int, ...]) -> int:
    return sum(xs)


@pytest.mark.parametrize("program", ["merge-sort", first_and_rest, total])
@pytest.mark.parametrize(
    ("given", "size"), [((), 200), (range(200), None), ([2**60, *range(200)], None)]
)
def test_a_long_input_is_like_any_other(program, given, size, monkeypatch):
    short = tapesim.run(program, *given, size=size)
    all_lists_are_long(monkeypatch)
    long = tapesim.run(program, *given, size=size)
    object.__setattr__(long, "seconds", short.seconds)
    assert [long.render(format) for format in ("text", "json", "csv")] == [
        short.render(format) for format in ("text", "json", "csv")
    ]
    assert pickle.loads(pickle.dumps(long)) == long == short
    assert (type(long.inputs), type(long.inputs[0])) == (tuple, int)


def test_a_drawn_list_is_sorted_and_checked_without_pythons_ints(monkeypatch):
    all_lists_are_long(monkeypatch)
    monkeypatch.setattr(LongList, "unpacked", None)
    result = tapesim.run("merge-sort", size=200)
    assert result.verified
    assert "(200 numbers)" in result.render()


def test_json_gives_a_long_lists_large_numbers_as_text(monkeypatch):
    all_lists_are_long(monkeypatch)
    rendered = tapesim.run("merge-sort", 2**53 + 1, 7).render("json")
    assert json.loads(rendered)["output"] == [7, str(2**53 + 1)]


@tapesim.algorithm("odd-numbers", problem=problems.PRIMES)
@procedure
def odd_numbers(n: Word) -> list[Word]:
    found: list[Word] = [2]
    for k in range(3, n + 1, 2):
        found.append(k)
    return found


def test_a_long_answer_that_is_wrong(monkeypatch):
    monkeypatch.setattr(symbols, "MANY_CELLS", 1)
    with pytest.raises(tapesim.WrongAnswerError, match="number 5 is 9, not 11"):
        tapesim.run(odd_numbers, 100)


def test_a_short_answer_does_not_import_numpy():
    script = "import sys, tapesim; tapesim.run('eratosthenes', 99); print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


@pytest.mark.parametrize("many", [0, symbols.MANY_NUMBERS])
@pytest.mark.parametrize("most", [1, 64, 400, 2**32 - 1, 2**32])
@pytest.mark.parametrize("length", [0, 1, 16, 1000])
def test_a_list_is_drawn_as_randint_would_draw_it(length, most, many, monkeypatch):
    monkeypatch.setattr("tapesim.problems.problem.MANY_NUMBERS", many)
    quick, plain = random.Random(length), random.Random(length)
    expected = [plain.randint(1, most) for _ in range(length)]
    assert (list(random_list(length, most, quick)), quick.random()) == (expected, plain.random())
