import attrs
import pytest
from click.testing import CliRunner

import tapesim
from tapesim.sweeps.results_file import append_record
from tools import figures, stale_runs

IDLE = """from tapesim.lang import routine, step
@routine
def idle(tape, other):
    for _ in range({}):
        step(other.right())
"""


@pytest.fixture
def page(tmp_path):
    def write(template, text=""):
        template = template.replace("IDLE", f"{tmp_path}/idle.py:idle")
        block = f"<!-- figures\n{template}\n-->\n{text}<!-- /figures -->"
        (tmp_path / "page.md").write_text(f"before\n{block}\nafter\n")
        (tmp_path / "idle.py").write_text(IDLE.format(1200))
        return tmp_path / "page.md"

    return write


def renew(path, *flags):
    figures._run.cache_clear()
    assert CliRunner().invoke(figures.main, [str(path), *flags]).exit_code == 0
    return block_in(path)


def block_in(path):
    return figures.BLOCK.search(path.read_text())


def test_a_block_follows_its_machine(page, tmp_path):
    path = page('{{ steps("IDLE 5") }} steps on {{ run("IDLE --size 3").size }} numbers')
    assert figures.why_stale(block_in(path))
    assert renew(path)["text"] == "1,200 steps on 3 numbers\n"
    assert figures.why_stale(block_in(path)) is None
    (tmp_path / "idle.py").write_text(IDLE.format(7))
    assert figures.why_stale(block_in(path)).endswith("idle has changed")
    assert renew(path)["text"] == "7 steps on 3 numbers\n"


def test_pasted_figures_stay_stale_until_they_are_confirmed(page):
    path = page('{{ pasted("IDLE") }}', "3 seconds\n")
    assert figures.why_stale(renew(path))
    block = renew(path, "--pasted")
    assert (block["text"], figures.why_stale(block)) == ("3 seconds\n", None)


def test_counts_are_told_from_sizes_and_inputs():
    text = "12,345 and 1,234,567 steps; n = 32,000 or 1,000,000; 4,096 values; 11011,1011"
    assert figures.loose_counts(text) == ["12,345", "1,234,567"]


def test_only_the_runs_of_changed_machines_are_dropped(tmp_path):
    path, current = tmp_path / "runs.jsonl", tapesim.run("merge-sort", size=4)
    for run in (
        attrs.evolve(current, machine="old"),
        current,
        attrs.evolve(current, algorithm="x"),
    ):
        append_record(path, run)
    CliRunner().invoke(stale_runs.main, [str(path)])
    assert [(run.algorithm, run.machine) for run in tapesim.load(path)] == [
        ("merge-sort", current.machine)
    ]
