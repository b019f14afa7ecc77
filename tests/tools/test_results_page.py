"""The page's prose follows the records, whatever they are."""

import importlib
import re
from types import SimpleNamespace

import attrs
import pytest
from bench import curve, record
from click.testing import CliRunner

import tapesim
from tapesim.notation.formula import Formula
from tapesim.sweeps.results_file import append_record


@pytest.fixture
def script():
    return lambda name: importlib.import_module(f"tools.results_page.{name}")


def runs(name, problem, law, last=14, **fields):
    return curve(name, Formula(law), range(8, last + 1), problem=problem, bound=law, **fields)


def site(folder, *, merging, primes_share):
    factorials = [
        attrs.evolve(
            run,
            phases={
                "prime table": (part := int(run.steps * primes_share)),
                "products": run.steps - part,
            },
        )
        for run in runs("factorial-x", "factorial", "M(n)", options={"sieve": "schonhage"})
    ]
    (folder / "docs").mkdir()
    (folder / "README.md").write_text("a\n<!-- headline -->\nold\n<!-- /headline -->\nz\n")
    for run in [
        record("schonhage", 2**8, 1, problem="primes", machine="an older machine"),
        *runs("eratosthenes", "primes", "n^1.5", phases={"sweeping": 4096}),
        *runs("schonhage", "primes", f"{merging} * n"),
        *runs("multiply", "multiply", "n^2"),
        *runs("merge-sort", "sort", "n * lg(n)"),
        *runs("binomial-x", "binomial", "n"),
        *runs("divide", "divide", "M(n)"),
        *factorials,
    ]:
        append_record(folder / "docs" / "results.jsonl", run)


def page(script, folder):
    result = CliRunner().invoke(script("page").main, [str(folder)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join((folder / "docs" / "results.md").read_text("utf-8").split())


def test_a_measured_crossover_its_plots_and_the_headline(script, tmp_path):
    site(tmp_path, merging=50, primes_share=0.25)
    text = page(script, tmp_path)
    assert "Yes, up to about n = 2,500, or 2<sup>11.3</sup>. This crossover is measured" in text
    assert "`schonhage` takes the fewest steps from n = 2<sup>12</sup> to 2<sup>14</sup>" in text
    assert "The multiplications do." in text
    assert "`eratosthenes` makes the fewest word operations, but has rank 2 in steps" in text
    assert "an older" not in text
    images = re.findall(r"\]\((images/.*?)\)", text)
    assert len(images) >= 6
    assert all((tmp_path / "docs" / name).exists() for name in images)
    readme = (tmp_path / "README.md").read_text("utf-8")
    assert re.fullmatch(
        r"a\n<!-- headline -->\n\|.*\*\*819,200\*\*.*\n<!-- /headline -->\nz\n", readme, re.S
    )


@pytest.mark.parametrize(
    ("merging", "answer"),
    [
        (1024, "cross near n = 2<sup>20</sup>, which is extrapolated and not measured"),
        (1, "No: not at any size that was run"),
    ],
)
def test_other_records_give_other_answers(script, tmp_path, monkeypatch, merging, answer):
    monkeypatch.setattr(tapesim.Results, "plot", lambda *_, **__: None)
    monkeypatch.setattr(script("page"), "plot_duel", lambda *_: None)
    site(tmp_path, merging=merging, primes_share=0.75)
    text = page(script, tmp_path)
    assert answer in text
    assert "P(n) does." in text


def test_a_missing_file_gets_one_line(script, tmp_path):
    result = CliRunner().invoke(script("page").main, [str(tmp_path)])
    assert result.exit_code == 1
    assert "cannot read" in result.output


def test_the_sweep_covers_the_catalogue(script):
    swept = {name for names in script("sweep").EXPONENTS for name in names}
    assert swept == {entry.name for entry in tapesim.catalogue()}


@pytest.mark.parametrize("crossover", [3000, 40_000, 100_000])
def test_the_sweep_closes_in_on_the_crossover(script, monkeypatch, crossover):
    sweep, raced = script("sweep"), [2**k for k in range(10, 15)]

    def pair(size):
        return [record("eratosthenes", size, size), record("schonhage", size, crossover)]

    def compare(*_, sizes, **__):
        raced.append(sizes)
        return pair(sizes)

    monkeypatch.setattr(sweep, "tapesim", SimpleNamespace(compare=compare))
    sweep.close_in(None, tapesim.Results(run for size in raced for run in pair(size)))
    below, above = max(n for n in raced if n <= crossover), min(n for n in raced if n > crossover)
    assert above <= sweep.CLOSE * below
    assert 2**16 in raced
