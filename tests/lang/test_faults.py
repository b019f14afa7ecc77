"""A fault gives its reason, the chain of calls, and the variables in each."""

import pytest
from programs import function_with, load

import tapesim


def message(folder, text, *arguments):
    with pytest.raises(tapesim.WrongAnswerError) as caught:
        tapesim.run(load(folder, text), *arguments)
    return str(caught.value)


def test_a_whole_message(tmp_path):
    text = """
    def check(xs, limit):
        for i, x in enumerate(xs):
            if x > limit:
                raise ValueError(f"item {i} is above {limit}")

    def main(n):
        pair = n, -n
        check([1, n + n], n)
    """
    assert message(tmp_path, text, 3) == (
        "main failed on 3: ValueError: item 1 is above 3 (mine.py:7)\n"
        "  in main (mine.py:11): check([1, n + n], n)\n"
        "      with n = 3, pair = (3, -3)\n"
        '  in check (mine.py:7): raise ValueError(f"item {i} is above {limit}")\n'
        "      with xs = [1, 6], limit = 3, i = 1, x = 6"
    )


def test_a_fault_in_a_built_in_names_the_line_that_called_it(tmp_path):
    text = function_with("return xs.index(n)")
    first = message(tmp_path, text, 5, [1]).split("\n")[0]
    assert first.endswith("ValueError: the item is not in the list (mine.py:4)")


def test_a_deep_chain_shows_its_ends(tmp_path):
    text = "def main(n: Word) -> Word:\n    return main(n - 1)"
    lines = message(tmp_path, text, 2000).split("\n")
    assert "a subtraction went below zero" in lines[0]
    assert [lines[2], lines[9], lines[-1]] == [
        "      with n = 2000",
        "  ... 1,993 more calls",
        "      with n = 0",
    ]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("return xs[n]", "list index out of range"),
        ("return xs[-n]", "list index out of range"),
        ("return n % (n - 2)", "division by zero"),
        ("return 1 << -n", "a shift by a negative count"),
        ("return 2 ** -n", "a negative exponent gives a float"),
        ("a, b = xs\nreturn a + b", "expected 2 values to unpack"),
        ("return max(xs[n:])", "max() of an empty list"),
        ("if n > 2:\n    k = 1\nreturn k", "`k` has no value yet"),
        ("return (None if n else 1) + 1", "expected a number, not None"),
        ("return list(range(0, 5, n - 2))", "a range cannot have a step of 0"),
    ],
)
def test_what_python_raises_is_a_fault(tmp_path, body, reason):
    assert f": {reason} (mine.py:" in message(tmp_path, function_with(body), 2, [7])
