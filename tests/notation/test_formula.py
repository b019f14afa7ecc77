import pytest

from tapesim import InputError
from tapesim.analysis.fits import RIVALS
from tapesim.notation.formula import Formula


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("n * lg(n)^2 * lg(lg(n))", 2**16 * 256 * 4),
        ("M(n)", 2**16 * 16 * 4),
        ("N**0.5 + 2 * -1", 254),
        ("pi(sqrt(n))", 54),
        ("n / 2^2^2", 2**12),
    ],
)
def test_values(text, value):
    assert Formula(text)(2**16) == value


def test_prime_counts_are_exact_and_then_close():
    assert Formula("pi(n)")(10**6) == 78_498
    assert Formula("pi(n)")(2**24) == pytest.approx(1_077_871, rel=2e-4)


@pytest.mark.parametrize("text", [*RIVALS, "M(n * lg(n)) / ln(ln(n))", "n * pi(sqrt(n))"])
def test_bounds_are_positive_at_tiny_sizes(text):
    assert all(Formula(text)(n) > 0 for n in range(5))


def test_no_value_where_there_is_none():
    for text in ("n - n", "1 / (n - n)", "9^9^9^n", "sqrt(-n)", "(-n)^0.5", "pi(1e999)"):
        assert Formula(text)(8) is None
    assert Formula("n")(10**400) is None


@pytest.mark.parametrize(
    "text", ["", "n lg n", "k", "abs(n)", "n.real", "lg(n, 2)", "'n'", "n // 2", "(" * 250, "n\0"]
)
def test_only_formulas_are_read(text):
    with pytest.raises(InputError, match="is not a formula"):
        Formula(text)
