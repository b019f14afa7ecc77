import csv
import io
import json

import pytest
from bench import curve, record

from tapesim import InputError, Results
from tapesim.report.table import Figure, Table, render, to_html

TABLE = Table(
    "Title", ["name", "steps"], [["a", 1234], ["007", Figure(16, "2^4", True)]], ["n * lg(n)^2"]
)


def test_each_format():
    assert render(TABLE).splitlines() == [
        "Title",
        "name      steps",
        "------  -------",
        "a         1,234",
        "007         2^4",
        "n * lg(n)^2",
    ]
    assert "| 007    | **2^4** |" in render(TABLE, "markdown")
    assert render(TABLE, "csv") == "name,steps\na,1234\n007,16"
    assert json.loads(render(TABLE, "json"))[1] == {"name": "007", "steps": 16}
    assert " ".join(render(TABLE, "latex").split()) == (
        r"\begin{table} \centering \caption{Title} \begin{tabular}{lr} \toprule name & steps \\ "
        r"\midrule a & 1,234 \\ 007 & \textbf{2$^{4}$} \\ \bottomrule \end{tabular} "
        r"\par{\footnotesize n $\cdot$ lg(n)$^{2}$\par} \end{table}"
    )
    with pytest.raises(InputError):
        render(TABLE, "yaml")


@pytest.mark.parametrize(
    ("name", "format", "expected"),
    [
        (
            r"\a{b} 5% $x_1^2$ #&",
            "latex",
            r"\textbackslash{}a\{b\} 5\% \$x\_1\textasciicircum{}2\$",
        ),
        ("α-Ω≤∞", "latex", r"$\alpha$-$\Omega$$\le$$\infty$"),
        ("Erdős Scho\u0308n ß", "latex", r"Erd\H{o}s Sch\"{o}n \ss{}"),
        ("n² F₂ ℕ", "latex", r"n\textsuperscript{2} F\textsubscript{2} N"),
        ("Карацуба ＆", "latex", r"Karatsuba \&"),
        ("[a]--b", "latex", "{[}a{]}-{}-b"),
        ("a|*b*\n<i>", "markdown", r"a\|\*b\* \<i\>"),
        ("=1+1", "csv", "'=1+1"),
        ("\t@a", "csv", "' @a"),
        ('a,"b"\rc', "csv", '"a,""b"" c"'),
        ("<b>&", "html", "&lt;b&gt;&amp;"),
        ("a\x1b[0m", "text", "a [0m"),
    ],
)
def test_names_stay_text_wherever_they_stand(name, format, expected):
    table = Table(name, [name], [[name]], [name])
    text = to_html(table) if format == "html" else render(table, format)
    assert text.count(expected) == (2 if format == "csv" else 4)


def rows_of(results):
    return [line.split() for line in results.render().splitlines()]


def test_a_comparison_shows_steps_winners_tallies_ratios_and_crossovers():
    slow = curve("slow", lambda n: n * n, [4, 6], bound="n^2", tallies={"multiplications": 2})
    fast = curve("fast", lambda n: 32 * n, [4, 6, 8], tallies={"multiplications": 9})
    rows = rows_of(Results(slow + fast))
    for row in (
        ["2^4", "256", "512", "slow"],
        ["2^6", "4,096", "2,048", "fast"],
        ["2^8", "8,192", "fast"],
        ["2^6", "2", "9", "slow"],
        ["2^6", "1.00"],
        ["fast", "slow", "2^4", "2^6"],
    ):
        assert row in rows


def test_a_stopped_run_is_marked_and_never_wins():
    beaten, doubtful = (record("b", steps=steps, outcome="step-limit") for steps in (100, 50))
    assert ["2^4", "100", "step-limit", "a"] in rows_of(Results([record(), beaten]))
    assert ["2^4", "100", "step-limit", "a", "?"] in rows_of(Results([record(), doubtful]))


def test_different_problems_and_options_are_kept_apart():
    assert "wins" not in Results([record("a"), record("b", problem="q")]).render()
    twins = Results(record(options={"multiplier": name, "sieve": "s"}) for name in "xy")
    assert "a (multiplier=x) = a (multiplier=y)" in twins.render()
    assert "Built with sieve=s." in twins.render()


def test_csv_json_and_pandas_hold_the_same_records():
    big = 2**60 + 1
    results = Results([record(steps=big, tallies={"m": big}), record("b", bound="n")])
    assert [run["steps"] for run in json.loads(results.render("json"))] == [big, 100]
    rows = list(csv.DictReader(io.StringIO(results.render("csv"))))
    assert [(row["tallies.m"], row["ratio"]) for row in rows] == [(str(big), ""), ("", "6.25")]
    frame = results.to_pandas()
    assert list(frame.columns) == list(rows[0])
    assert (frame["tallies.m"][0], frame["moves.0"].sum()) == (big, big + 100)


def test_a_notebook_gets_tables():
    results = Results(curve("a", lambda n: n))
    assert "<td" in results._repr_html_()
    assert "consistent" in results.fit()._repr_html_()


def test_a_tally_is_ranked_only_among_the_machines_that_keep_it():
    def rows_of_tally(*records):
        _, table = Results(records).render().split("p: products\n")
        return [line.split() for line in table.splitlines()[::2]][:2]

    without = record("none")
    few, many = (record(name, tallies={"products": n}) for name, n in (("few", 2), ("many", 9)))
    assert rows_of_tally(without, many) == [["n", "many"], ["2^4", "9"]]
    assert rows_of_tally(without, few, many) == [
        ["n", "few", "many", "wins"],
        ["2^4", "2", "9", "few"],
    ]


def test_a_wide_latex_table_shrinks_to_the_line():
    latex = render(Table("Wide", ["a" * 30, "b" * 30], [[1, 2]]), "latex")
    assert "\\linewidth\\else\\width\\fi}{!}{%\n\\begin{tabular}" in latex
    assert "\\end{tabular}}\n\\end{table}" in latex


def test_a_negative_power_is_raised_too():
    table = Table("", ["growth"], [["lg(n)^-0.04"]])
    assert "lg(n)$^{-0.04}$" in render(table, "latex")
    assert "lg(n)<sup>-0.04</sup>" in table._repr_html_()
