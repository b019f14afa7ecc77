import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tapesim import InputError
from tapesim.notation.number_files import read_naturals
from tapesim.notation.numbers import parse_value, read_value


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(text, column=None):
        (tmp_path / "n").write_text(text, "utf-8")
        return "@n" if column is None else f"@n:{column}"

    return save


def naturals(argument):
    return read_naturals(argument.removeprefix("@"))


@pytest.mark.parametrize(
    "text",
    [
        *["3, 1, 2", "3,1,2,\n", "3 1  2", "3\t1\t\t2", "3;1;2", "3, 1 2", "| 3 | 1 | 2 |"],
        *["3,\n1,\n2", "3, 1,\n2", "3,,\n1,,\n,,\n2,,", ";3\n;1\n;2", "3.0\n1e0\n0b10"],
        *['"3","1","2"', "'3' '1' '2'", '"3"\n"1"\n"2"', "“3”, “1”, “2”", '"3" "1" "2"'],
        *["[3, 1, 2]", "[\n  3,\n  1, # one\n  2,\n]", "(3, 1, 2)", "{3,1,2}", "[3 1 2]"],
        *['["3", "1", "2"]', "data = [3, 1, 2];", "My list\n[3,1,2]", '{"n": 3, "xs": [3, 1, 2]}'],
        *["# 7 numbers\n3 # first\n1 // second\n% 9\n2", "value\n3\n1\n2", "my numbers\n3 1 2"],
        *['Title, long\n\n"a(n)"\n----\n3\n1\n2', "sep=;\nvalue;\n3;\n1;\n2;", "a,b,c\n3,1,2"],
        *["2^2 - 1\n2^1 -1\n1 * 2", "4 - 1, 1, 1 + 1", "[2^2-1, 1, 2]", "(sorted)\n3\n1\n2"],
    ],
)
@pytest.mark.filterwarnings("error")
def test_the_ways_to_write_a_list(saved, text):
    assert naturals(saved(text)) == [3, 1, 2]


@pytest.mark.parametrize("number", ['"1,234,567"', "1'234'567", "1\xa0234\xa0567", "1_234_567"])
def test_thousands_that_can_mean_nothing_else(saved, number):
    assert naturals(saved(f"{number}\n25")) == [1_234_567, 25]


@pytest.mark.parametrize(
    ("text", "column", "numbers"),
    [
        ("# b-file\n1 30\n2 10", "2", [30, 10]),
        ("1 30\n2 10", "all", [1, 30, 2, 10]),
        ("100,200,300", "all", [100, 200, 300]),
        ('Run 7\nname,Size\n"Smith, J",30\nAl Li,"1,000"', "size", [30, 1000]),
        ("name,n\nAl; Jr,30\nBo,10", "n", [30, 10]),
        ("```\n| a | n |\n|---|--:|\n| 1 | 30 |\n| 2 | 10 |\n```", "n", [30, 10]),
        (",value\n0,30\n1,10", "value", [30, 10]),
        ("day;n;all\n2020-01-15;1,5;3\n2020-01-16;;4", "all", [3, 4]),
        ("n\ta: b\n1\t30\n\t10", "a: b", [30, 10]),
        ("[[1, 30], [2, 10]]", "2", [30, 10]),
        ("[[1, 30], [2]]", "all", [1, 30, 2]),
        ('{"a": [1], "b": [30, 10]}', "b", [30, 10]),
    ],
)
def test_a_column_is_chosen_by_number_or_name(saved, text, column, numbers):
    assert naturals(saved(text, column)) == numbers


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("1 30\n2 10", None, "n has 2 columns; choose one .* as in @n:2, or .* @n:all"),
        ("id,size\n1,30\n2,", None, "n has 2 columns: 'id', 'size'; choose"),
        ("1,234\n5,678", None, "2 columns.*if the commas mark thousands, remove them"),
        ("1 30;\n2 10\t", None, "n has 2 columns"),
        ('"1 000";', None, "could mean two things"),
        ("2 million\n3 million", None, "2 columns"),
        ("1,000,000\n25", None, "line 1: the commas in '1,000,000' could mean two things"),
        ("65,536", None, "could mean two things"),
        ("1,234, 5,678", None, "could mean two things"),
        ("25\n12 345", None, "line 2: the spaces in '12 345' could mean two things"),
        ("1 000 000", None, "could mean two things"),
        ("3,5\n2", None, "If they mark a fraction"),
        ("1,500;2,250", None, "'1,500' is not a number"),
        ("[1,000]", None, "write 1,000 as 1000"),
        ("2020-01-15\n7", None, "line 1: '2020-01-15' looks like a date"),
        ("7\n10-3", None, "line 2: '10-3' looks like a range or a date"),
        ("15/01/2020\n7", None, "line 1: .* is not a number"),
        ("5 +3", None, "a sum or several numbers"),
        ("10 // 3", None, "is not a number"),
        ("3 -1", None, "'-1' is negative"),
        ("3,,2", None, "a number is missing"),
        ("NaN\n1", None, "line 1: 'NaN' is not a number"),
        ("1\n#N/A\n2", None, "line 2: '#N/A' is not a number"),
        ("1\n\nx\n2", None, "line 3: 'x' is not a number"),
        ("1\n2\nTotal 3", None, "line 3: 'Total' is not a number"),
        ("no numbers", None, "line 1: 'no' is not a number"),
        ("[1,\n2", None, r"line 1: this \[ is never closed"),
        ("[1,\n2.5]", None, "line 2: '2.5' is not a whole number"),
        ("[[1], [2]]", None, "lists within a list"),
        ('{"a": [1], "b": [2]}', None, "has the keys a, b; choose one"),
        ("a,b\n1,2\n3,4", "c", "no single column 'c'; choose a number from 1 to 2, or one of 'a'"),
        ("name,n\nAl,about 3\nBo,4", "2", "line 2: 'about 3' is not a number"),
        ("name,n\nAl,3\nTotal,3", "n", "line 3: this row is a total"),
        ("1,2\n3,4", "0", "no single column"),
        ("1,2\n3,", "2", "line 2: column 2 is empty"),
        ("1,000,000\n25", "1", "line 2: expected 3 columns, as on line 1"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(saved, text, column, message):
    with pytest.raises(InputError, match=message):
        naturals(saved(text, column))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Results of 2024\n3\n1\n2", "line 1: 'Results of 2024' is passed over as a title"),
        ("100 random numbers\n3 1 2", "is passed over as a title"),
        ("3 1\n2", "lines of different lengths, which are read as one list"),
    ],
)
def test_a_likely_reading_is_taken_with_a_warning(saved, text, message):
    with pytest.warns(UserWarning, match=message):
        assert naturals(saved(text)) == [3, 1, 2]


def test_a_file_may_hold_signs_rows_and_nested_lists(saved):
    assert read_value(saved("3 -1 −2")) == [3, -1, -2]
    assert read_value(saved("a,b\n1,-2\n3,4"), rows=True) == [[1, -2], [3, 4]]
    assert read_value(saved("[[1], [], [true, -3]]")) == [[1], [], [True, -3]]
    assert read_value(saved("[1, 2]\n[3]")) == [[1, 2], [3]]
    assert read_value(saved("")) == []


def test_a_list_may_be_typed_as_one_argument():
    assert read_value("[3, 2^4]") == [3, 16]


@given(st.recursive(st.integers() | st.booleans(), lambda s: st.lists(s) | st.lists(s).map(tuple)))
def test_a_value_is_read_as_python_prints_it(value):
    assert repr(parse_value(repr(value))) == repr(value)


@pytest.mark.parametrize("text", ["[1", "[1)", "[,]", "[1] [2]", "[x]", "[(1+2)*3]", "[" * 99, ""])
def test_other_text_is_no_value(text):
    with pytest.raises(InputError):
        parse_value(text)


@pytest.mark.filterwarnings("ignore")
def test_any_text_gives_numbers_or_a_message(saved):
    rng = random.Random(1)
    for _ in range(1500):
        text = "".join(rng.choices("0112,,;\t \n\n\"'[]{}():#-a|", k=rng.randrange(12)))
        try:
            numbers = naturals(saved(text, rng.choice([None, None, "1", "a", "all"])))
        except InputError as error:
            assert str(error).isprintable()
        else:
            assert all(type(number) is int and number >= 0 for number in numbers)
