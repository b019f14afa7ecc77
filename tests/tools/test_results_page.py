"""The page's prose follows the records, whatever they are."""

import re
from types import SimpleNamespace

import attrs
import pytest
from bench import curve, record
from click.testing import CliRunner

import tapesim
from tapesim.notation.formula import Formula
from tapesim.sweeps.results_file import append_record
from tools.results_page import page as generator
from tools.results_page import plan, sweep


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
            tally_steps={"multiplications": run.steps - part},
        )
        for run in runs("factorial-x", "factorial", "M(n)", options={"sieve": "schonhage"})
    ]
    (folder / "docs").mkdir()
    (folder / "README.md").write_text("a\n<!-- headline -->\nold\n<!-- /headline -->\nz\n")
    for run in [
        record("schonhage", 2**8, 1, problem="primes", machine="an older machine"),
        *runs("eratosthenes", "primes", "n^1.5", phases={"sweeping": 4096}),
        *runs("schonhage", "primes", f"{merging} * n", options={"wheel": "1"}),
        *runs("schonhage", "primes", "n", options={"wheel": "30"}),
        *runs("schoolbook", "multiply", "n^2"),
        *runs("karatsuba", "multiply", "25 * n^1.5"),
        *runs("multiply", "multiply", "24 * n^1.5"),
        *runs("merge-sort", "sort", "n * lg(n)"),
        *runs("binomial-x", "binomial", "n"),
        *runs("divide", "divide", "M(n)"),
        *factorials,
    ]:
        append_record(folder / "docs" / "results.jsonl", run)


def page(folder):
    result = CliRunner().invoke(generator.main, [str(folder)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return " ".join((folder / "docs" / "results.md").read_text("utf-8").split())


def test_a_measured_crossover_its_plots_and_the_headline(tmp_path):
    site(tmp_path, merging=50, primes_share=0.25)
    text = page(tmp_path)
    assert "Eratosthenes between n = 2<sup>11</sup> and 2<sup>12</sup>." in text
    assert "The multiplication does." in text
    assert (
        "| schonhage (wheel=30) | n | 1.00 | consistent | 2<sup>14</sup> | 16,384 | 1.00 | |"
        in text
    )
    assert re.search(
        r"\| schonhage \| 50 n \|[^n]*consistent .* 819,200 \| 50.0 \| [\d,]+ \|", text
    )
    assert "`schoolbook` from n = 2<sup>8</sup>, then `karatsuba` from n = 2<sup>10</sup>." in text
    assert "| multiply |" not in text
    assert "| merge-sort | n lg n | 1.00 | consistent | 2<sup>14</sup> | 229,376 |" in text
    assert "an older" not in text
    images = re.findall(r"\]\((images/.*?)\)", text)
    assert len(images) >= 5
    assert all((tmp_path / "docs" / name).exists() for name in images)
    readme = (tmp_path / "README.md").read_text("utf-8")
    assert re.fullmatch(
        r"a\n<!-- headline -->\n.*819,200.*and 2<sup>12</sup>.*\n<!-- /headline -->\nz\n",
        readme,
        re.S,
    )


@pytest.mark.parametrize(
    ("merging", "answer"),
    [
        (1024, "cross near 2<sup>20</sup>, which is extrapolated and not measured"),
        (1, "beats that of Eratosthenes at every size that was run"),
    ],
)
def test_other_records_give_other_answers(tmp_path, monkeypatch, merging, answer):
    monkeypatch.setattr(generator, "plot_family", lambda *_, **__: None)
    monkeypatch.setattr(generator, "plot_duels", lambda *_: None)
    site(tmp_path, merging=merging, primes_share=0.75)
    text = page(tmp_path)
    assert answer in text
    assert "The prime table does." in text


def test_a_missing_file_gets_one_line(tmp_path):
    result = CliRunner().invoke(generator.main, [str(tmp_path)])
    assert result.exit_code == 1
    assert "cannot read" in result.output


def test_the_plan_covers_the_catalogue():
    swept = {name for entry in plan.PLAN if not entry.option for name in entry.names}
    assert swept == {entry.name for entry in tapesim.catalogue()}


@pytest.mark.parametrize(("crossover", "last"), [(3000, 14), (40_000, 16), (10**9, 18)])
def test_the_race_ends_when_the_lead_changes(monkeypatch, crossover, last):
    def compare(*_, sizes, **__):
        return [record("eratosthenes", sizes, sizes), record("schonhage", sizes, crossover)]

    monkeypatch.setattr(sweep, "tapesim", SimpleNamespace(compare=compare))
    assert sweep.race(None, 14, 18)[-1].size == 2**last


def test_only_finished_runs_of_the_present_machines_are_kept(tmp_path):
    fresh, larger = record(size=16), record(size=64)
    stale = [record(machine="older"), record("gone"), record(size=32, outcome="crashed")]
    for run in (larger, *stale, fresh, fresh):
        append_record(tmp_path / "runs.jsonl", run)
    sweep.tidy(tmp_path / "runs.jsonl", [fresh])
    assert list(tapesim.load(tmp_path / "runs.jsonl")) == [fresh, larger]
    assert [path.name for path in tmp_path.iterdir()] == ["runs.jsonl"]
