import pytest
from matplotlib.mathtext import MathTextParser

from tapesim.notation.formula import Formula
from tapesim.notation.typeset import as_tex, as_text


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ("n * lg(n)^2 / lg(lg(n))", "n lg² n / lg lg n"),
        ("M(n * lg(n)) * lg(lg(n))", "M(n lg n) lg lg n"),
        ("n^1.5 / log(n)", "n^1.5 / lg n"),
        ("32 * n^lg(3)", "32 n^(lg 3)"),
        ("lg(n) * n", "lg n · n"),
        ("n / (2 * lg(4 * n))", "n / (2 lg (4 n))"),
        ("n / 2 * n * 3", "n / 2 · n · 3"),
        ("(n + 1)^2 - (pi(n) - sqrt(n))", "(n + 1)² − (π(n) − √n)"),
        ("lg(n)^0.5 * n^-1", "(lg n)^0.5 · n^(−1)"),
        ("(n^2)^3 + sqrt(2 * n)", "(n²)³ + √(2 n)"),
    ],
)
def test_a_formula_reads_as_in_a_paper(formula, text):
    assert as_text(formula) == text
    assert MathTextParser("path").parse(f"${as_tex(formula)}$").width > 0


@pytest.mark.parametrize(
    ("formula", "allowed"),
    [
        ("M(n * lg(n))", ("n * lg(n)", "n * lg(n)")),
        ("lg(n) * M(n + 1) / 2", ("lg(n) * (n + 1) / 2", "n + 1")),
        ("n^2 + M(n) + M(n^1.5)", ("n^1.5", "n^1.5")),
        *((formula, None) for formula in ("n", "n + 1", "M(n)^2", "1 / M(n)", "M(M(n))")),
    ],
)
def test_what_a_bound_in_m_allows_the_operands(formula, allowed):
    assert Formula(formula).products() == allowed
