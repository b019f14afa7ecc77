import json

import pytest
from bench import TOYS, command
from machine_files import BEAVER, COPY, ROTATE

import tapesim

WALK = f"{TOYS}:walk"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def simulated(*words):
    reply = command("simulate", *words, "--format", "json")
    assert reply.status == 0
    return json.loads(reply.out)


def test_simulate_reports_the_cost_and_the_tapes():
    run = simulated(COPY, "--input", "ab", "--input", "_z")
    assert (run["outcome"], run["steps"], run["tapes"]) == ("rejected", 1, ["ab", "az"])
    assert (run["moves"], run["cells"]) == ([1, 1], [2, 2])
    assert run["seconds"] >= 0


def test_input_may_come_from_a_file(tmp_path):
    (tmp_path / "input").write_bytes("ab \r\n_z\r\n\r\n".encode("utf-16"))
    assert simulated(COPY, "--input-file", "input")["tapes"] == ["ab", "az"]


def test_a_machine_that_does_not_halt_meets_the_default_limit(tmp_path):
    (tmp_path / "m").write_text("init: q\naccept: r\nq,_\nq,_,-")
    reply = command("simulate", "m", "--format", "json")
    run = json.loads(reply.out)
    assert (reply.status, run["outcome"], run["steps"]) == (0, "step-limit", 10**8)
    assert "--max-steps" in reply.err


@pytest.mark.parametrize(
    ("limit", "outcome"), [(0, "step-limit"), (5, "step-limit"), (6, "halted")]
)
def test_the_step_limit_is_exact(limit, outcome):
    run = simulated(BEAVER, "--max-steps", limit)
    assert (run["outcome"], run["steps"]) == (outcome, limit)


def test_a_machine_that_runs_away_meets_the_memory_limit():
    status, out, err = command("simulate", "1RA1RA", "--max-memory", "1M")
    assert (status, out) == (3, "")
    assert "met --max-memory (1 MiB)" in err


@pytest.mark.parametrize("name", ["simulate", "profile", "trace"])
@pytest.mark.parametrize("format", ["text", "markdown", "latex", "csv", "json"])
def test_every_format_prints(name, format):
    status, out, err = command(name, ROTATE, "--input", "ab", "--format", format)
    assert (status, err) == (0, "")
    assert "accepted" in out or (name, format) == ("profile", "csv")


@pytest.mark.parametrize(
    ("words", "format"),
    [
        (["-o", "m.json"], "tapesim"),
        (["-o", "m.jff"], "jflap"),
        (["-o", "m.jff", "--to", "turingmachinesimulator"], "turingmachinesimulator"),
        (["-o", "m", "--to", "JFLAP", "--for", "5 2", "--for", "1"], "jflap"),
        (["5", "2", "-o", "m"], "tapesim"),
    ],
)
def test_what_export_writes_simulate_runs(words, format):
    assert command("export", WALK, *words)[:2] == (0, "")
    run = simulated(words[words.index("-o") + 1], "--input", "101,10")
    assert (run["format"], run["steps"]) == (format, tapesim.run(WALK, 5, 2).steps)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["simulate", "absent.jff"], "cannot read absent.jff"),
        (["simulate", "schonhage"], "schonhage is an algorithm"),
        (["simulate", WALK], "is an algorithm"),
        (["simulate", COPY, "--input", "a", "--input-file", COPY], "not both"),
        (["profile", "schonage", "9"], "did you mean schonhage?"),
        (["profile", "absent.jff", "9"], "cannot read absent.jff"),
        (["profile", COPY, "100"], "give its tape as --input TEXT"),
        (["profile", COPY, "--size", "9"], "for algorithms, not for machine files"),
        (["trace", WALK, "--input", "101"], "takes numbers or --size, not --input"),
        (["trace", WALK, "5", "--width", "0"], "the width must be from 1"),
        (["trace", WALK, "5", "--last", "3", "--from", "1"], "--last does not go with"),
        (["trace", WALK, "5", "--plot", "heads.bmp"], "must end in .png"),
        (["export", WALK, "-o", "absent/m"], "there is no folder"),
    ],
)
def test_bad_input_gets_one_line(words, message):
    status, out, err = command(*words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
