import decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tapesim import InputError
from tapesim.notation.digits import abbreviate, from_decimal, size_label, to_decimal
from tapesim.notation.number_files import read_naturals
from tapesim.notation.numbers import (
    parse_bytes,
    parse_number,
    parse_seconds,
    parse_sizes,
    whole_number,
)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[(text, 10**6) for text in ("1000000", "1_000_000", "1e6", "1E+6", "10^6", " 10**6 ")],
        *[("2^20", 2**20), ("2^20-1", 2**20 - 1), ("3*2^4 + 1", 49), ("2^3^2", 512), ("6^3", 216)],
        *[("0xff", 255), ("0xFE-1", 253), ("0x1e+1", 31), ("0b101", 5), ("007", 7), ("0", 0)],
        *[("1.5e3", 1500), ("2.0", 2), ("100e-2", 1), ("1e23", 10**23), ("0^0", 1), ("+5", 5)],
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        *[(text, "negative") for text in ("-5", "−5", "1-2")],
        *[(text, "not a whole number") for text in ("1.5", "1e-3", "1.000", "0.5e0")],
        *[(text, "not a number") for text in ("", "ten", "1,000", "nan", "inf", "2^", "1__0", "²")],
        *[(text, "like a date") for text in ("2020-01-15", "2020-12-31", "31-12-2020", "2020-01")],
        *[(text, "too large") for text in ("2^2^2^2^2^2", "1e999999999", "9^9^9")],
    ],
)
def test_other_text_is_refused_with_the_reason(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_number(text)


@given(st.text("0123456789abex_.+-*^ ,:", max_size=5))
def test_any_text_is_a_number_or_an_input_error(text):
    try:
        assert parse_number(text) >= 0
    except InputError as error:
        assert "\n" not in str(error)


def test_the_api_takes_floats_only_where_they_are_exact():
    assert whole_number(1e6) == 10**6
    for value in (1.5, 1e23, -1, None, [3]):
        with pytest.raises(InputError):
            whole_number(value)


@given(st.integers(0, 60_000), st.randoms())
def test_decimal_digits_of_any_length(bits, rng):
    number = 3**bits >> rng.randrange(8)
    assert to_decimal(number) == str(decimal.Decimal(number))
    assert from_decimal(to_decimal(number)) == number


@given(st.integers(1, 10**25), st.integers(600, 4000), st.integers(-2, 2), st.sampled_from([3, 10]))
def test_a_long_numbers_ends_are_those_of_all_its_digits(start, exponent, offset, base):
    number = start * base**exponent + offset
    digits = to_decimal(number)
    assert abbreviate([number]) == f"{digits[:20]}...{digits[-20:]} ({len(digits):,} digits)"


def test_long_answers_show_their_length_and_ends():
    assert abbreviate([10**5000 + 7]) == f"1{'0' * 19}...{'0' * 19}7 (5,001 digits)"
    assert abbreviate(range(100)) == "0, 1, 2, 3, 4, 5, 6, 7, ..., 97, 98, 99 (100 numbers)"
    assert [size_label(size) for size in (8, 16, 1000)] == ["8", "2^4", "1,000"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    path = tmp_path / "numbers.txt"
    path.write_bytes(ending.join(["", " 12\t", "", "0xff\xa0", "9" * 5000]).encode(encoding))
    assert read_naturals(str(path)) == [12, 255, 10**5000 - 1]


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ("2^4..2^6", (16, 32, 64)),
        ("10..50", (10, 20, 40, 50)),
        ("1e1..1e3:x10", (10, 100, 1000)),
        ("0..2", (0, 1, 2)),
        ("1..7:+3, 100,4", (1, 4, 7, 100)),
        ("65, 536", (65, 536)),
        ("16,32,64,128", (16, 32, 64, 128)),
        ("2^5,192,1024", (32, 192, 1024)),
        (range(3, 0, -1), (1, 2, 3)),
        (5, (5,)),
    ],
)
@pytest.mark.filterwarnings("error")
def test_sizes(sizes, expected):
    assert parse_sizes(sizes) == expected


@pytest.mark.parametrize("sizes", ["", "8..4", "1..9:x1", "1..1e9:+1", "1,000", "4..", []])
def test_bad_sizes(sizes):
    with pytest.raises(InputError):
        parse_sizes(sizes)


@pytest.mark.parametrize(
    ("sizes", "one"),
    [
        ("65,536", "65_536"),
        ("1,048,576", "1_048_576"),
        ("2^10..262,144", "262_144"),
        ("100,16,384", "16_384"),
        ("1,000,000", "1_000_000"),
    ],
)
def test_a_size_as_the_tables_print_it_is_not_taken_for_several(sizes, one):
    with pytest.raises(InputError, match=f"is unclear; for one size write {one}, and for several"):
        parse_sizes(sizes)


def test_sizes_that_could_be_one_get_a_warning():
    with pytest.warns(UserWarning, match="taken to separate sizes; for one size write '100_200'"):
        assert parse_sizes("100,200") == (100, 200)


def test_amounts_of_memory_and_time():
    amounts = ["4096", "4k", "4 KiB", "2^12", "0x1000", "4096b", "0.00390625MB"]
    assert {parse_bytes(amount) for amount in amounts} == {4096}
    assert {parse_seconds(time) for time in (90, "90", "90s", "1.5m", "0.025h")} == {90}
    for parse in (parse_bytes, parse_seconds):
        for text in ("0", "-1", "4x", "lots"):
            with pytest.raises(InputError):
                parse(text)
