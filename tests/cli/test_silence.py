"""A name, a flag or a file that is not what it seems does not pass without a word."""

from pathlib import Path

import pytest
from bench import TOYS, command, record

from tapesim.sweeps.results_file import append_record

GCD, WALK, BEAVER = f"{TOYS}:gcd", f"{TOYS}:walk", "1RB1LB_1LA1RZ"
OPTIONS = """
from tapesim.lang import Option, Word, procedure
WIDTH = Option("width", default={default}, choices={choices})
@procedure
def f(n: Word) -> Word:
    return n + int(WIDTH.value)
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    append_record("runs.jsonl", record())
    Path("empty").touch()
    Path("comments").write_text("\ufeff# nothing\r\n\r\n", "utf-8")
    Path("header").write_text("size,steps\n")
    Path("list").write_text("[]")
    Path("numbers.py").write_text(OPTIONS.format(default=16, choices=(16, 64)))
    Path("words.py").write_text(OPTIONS.format(default="'16'", choices=["16", "64"]))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"export {BEAVER} -o out.svg", "have Graphviz draw it with `dot -Tsvg`"),
        (f"export {BEAVER} -o out.json.gz", "named like an archive"),
        (f"run {GCD} 4 6 -o out.xlsx", "named like a spreadsheet"),
        ("report runs.jsonl -o out.PDF", "named like a document"),
        (f"run {GCD} 4 6 --option a=1 --option a=2", "'a' is given twice, as '1' and '2'"),
        ("run merge-sort @header", "header, line 1"),
        ("run numbers.py 1 --option width=32", "must be 16 or 64"),
    ],
)
def test_refusals(words, message):
    status, out, err = command(*words.split())
    assert (status, out, list(Path().glob("out*"))) == (2, "", [])
    assert message in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"export {BEAVER} -o out.yaml", "named like YAML, but what is written is tapesim's"),
        (f"export {BEAVER} -o out.jff --to dot", "named like JFLAP"),
        (f"run {WALK} 4 6 -o out.json", "named like JSON"),
        ("report runs.jsonl -o out.md", "named like Markdown"),
        (f"compare {WALK} --sizes 4 --results out.csv", "named like CSV"),
        (f"run {GCD} --size 4 --size=8", "--size is given 2 times"),
        (f"run {GCD} 4 6 -o a --output b", "--output is given 2 times"),
        (
            f"run {TOYS}:factorial 3 --multiplier {TOYS}:times --option multiplier=karatsuba",
            "the multiplier is given twice",
        ),
        *[(f"run merge-sort @{name}", "holds no numbers") for name in ("empty", "comments")],
        (f"simulate {BEAVER} --input-file empty", "the tapes start blank"),
        ("report empty", "holds no runs"),
    ],
)
def test_warnings(words, message):
    status, _, err = command(*words.split())
    assert (status, err.count("warning: ")) == (0, 1)
    assert message in err


@pytest.mark.parametrize(
    "words",
    [
        *[f"export {BEAVER} -o out{end}" for end in ("", ".tm", ".json", ".gv", ".xml --to jflap")],
        f"run {GCD} 4 6 -o out.csv",
        "run merge-sort @list",
        "run words.py 1 --option width=64 --option width=64",
    ],
)
def test_what_is_as_it_seems_needs_no_warning(words):
    status, _, err = command(*words.split())
    assert (status, "warning" in err) == (0, False)
