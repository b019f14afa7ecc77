"""No command loses a file or a character of what it writes."""

import os
import py_compile
import subprocess
import sys
from pathlib import Path

import pytest
from bench import TAPESIM, TOYS, command

import tapesim

WALK = f"{TOYS}:walk"
PROGRAM = """
from tapesim.lang import Word, procedure
from offset_of_next import OFFSET

try:
    open("data.txt").read()
except Exception:
    pass

@procedure
def next_number(n: Word) -> Word:
    return n + OFFSET
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", [*sys.path])
    files = {"g.py": PROGRAM, "offset_of_next.py": "OFFSET = 1", "data.txt": "precious"}
    files |= {"n.txt": "3\n", "m.svg": "1RB1LB_1LA1RZ\n", "tape.svg": "1"}
    files["m.txt"] = files["m.svg"]
    for name, text in files.items():
        Path(name).write_text(text)
    py_compile.compile("offset_of_next.py")
    os.symlink("g.py", "soft")
    os.link("g.py", "hard")
    yield
    sys.modules.pop("offset_of_next", None)


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "words",
    [
        *[f"run g.py 3 -o {name}" for name in ("g.py", "./soft", "hard", "data.txt")],
        "run g.py 3 -o offset_of_next.py",
        "run g.py @n.txt -o n.txt",
        "run g.py @n.txt:1 -o n.txt",
        "run factorial-naive 3 --multiplier g.py -o g.py",
        "export g.py -o offset_of_next.py",
        "export g.py --for @n.txt -o n.txt",
        "export m.txt:1 -o m.txt",
        "trace m.svg --plot m.svg",
        "trace m.svg --input-file tape.svg --plot tape.svg",
        "compare g.py --sizes 4 --results r.svg --plot ./r.svg",
    ],
)
def test_no_command_writes_over_what_it_reads(words):
    before = contents()
    status, _, err = command(*words.split())
    assert (status, contents()) == (2, before)
    assert "would be overwritten" in err


@pytest.mark.parametrize(
    "words", ["report r.jsonl -o r.jsonl", "report r.jsonl -o r.svg", "fit r.jsonl --plot r.svg"]
)
def test_results_are_not_replaced_under_any_name(words):
    tapesim.compare(WALK, sizes=[4], results="r.jsonl", jobs=1)
    os.link("r.jsonl", "r.svg")
    before = contents()
    status, _, err = command(*words.split())
    assert (status, contents()) == (2, before)
    assert "would be overwritten" in err


def test_python_does_not_write_an_answer_over_its_program():
    with pytest.raises(tapesim.InputError, match="would be overwritten"):
        tapesim.run("g.py", 3).write_output("g.py")


def test_a_file_that_one_command_read_is_free_for_the_next():
    assert command("run", "g.py", "@n.txt", "-o", "out").status == 0
    assert command("run", "g.py", "@out", "-o", "n.txt").status == 0
    assert Path("n.txt").read_text() == "5\n"


def test_a_link_stays_a_link_to_the_new_file():
    os.symlink("n.txt", "link")
    command("run", WALK, "7", "-o", "link")
    assert (Path("link").is_symlink(), Path("n.txt").read_text()) == (True, "7\n")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log"])
def test_writing_to_standard_output_keeps_a_log(name):
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        subprocess.run([*TAPESIM, "run", WALK, "77", "-o", name], stdout=log, check=True)
    first, *report, last = Path("log").read_text().splitlines()
    assert (first, last) == ("earlier", "77")
    assert any(line.startswith("steps") for line in report)


def test_a_closed_pipe_does_not_stop_a_file_being_written():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*TAPESIM, "run", "g.py", "6", "-o", "out"], stdout=writer, stderr=writer)
    os.close(writer)
    assert (done.returncode, Path("out").read_text()) == (0, "7\n")


@pytest.mark.parametrize(
    "locale",
    [
        {"PYTHONIOENCODING": "cp1252"},
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
    ],
)
def test_redirected_csv_is_utf_8_in_any_locale(locale):
    Path("Erdős").write_text("0 _ 1 r halt-α", "utf-8")
    words = [*TAPESIM, "simulate", "Erdős", "--format", "csv", "--engine", "reference"]
    row = subprocess.check_output(words, env=os.environ | locale).decode().splitlines()[1]
    assert row.startswith("Erdős,")
    assert ",halt-α," in row
