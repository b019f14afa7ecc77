import json
import math
import os
import pty
import signal
import termios

import pytest
from bench import TAPESIM, TOYS, command, started

import tapesim

WALK, DAWDLE, GCD = (f"{TOYS}:{name}" for name in ("walk", "dawdle", "gcd"))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_list_shows_the_catalogue():
    listed = json.loads(command("list", "--format", "json").out)
    assert [row["algorithm"] for row in listed] == [entry.name for entry in tapesim.catalogue()]


def test_run_prints_one_json_object():
    status, out, err = command("run", WALK, "5", "2^8-1", "--format", "json")
    record = json.loads(out)
    assert (status, err) == (0, "")
    assert (record["steps"], record["moves"], record["verified"]) == (26, [26, 0, 0, 0], True)
    assert {"algorithm", "machine", "cells", "phases", "tallies", "seconds"} <= record.keys()


def test_a_long_answer_is_cut_short_and_written_whole(tmp_path):
    out = command("run", WALK, "1e5000", "7", "--output", "answer.txt").out
    assert "(5,001 digits), 7" in out
    assert (tmp_path / "answer.txt").read_text() == f"1{'0' * 5000}\n7\n"


def test_multiplications_can_be_listed():
    words = ["run", f"{TOYS}:factorial", "30", "--multiplier", f"{TOYS}:times", "--multiplications"]
    listed = json.loads(command(*words, "--format", "json").out)["operands"]
    assert sorted(listed[-1]["bits"]) == [5, math.factorial(29).bit_length()]
    assert len(command(*words, "--format", "csv").out.splitlines()) == 1 + 29


def test_an_unverified_answer_says_so():
    status, out, err = command("run", f"{TOYS}:idle", "2_000_000", "--format", "json")
    assert (status, json.loads(out)["verified"]) == (0, False)
    assert "not verified" in err


def test_a_wrong_answer_exits_1_and_a_limit_3():
    assert command("run", f"{TOYS}:vandal", "5")[:2] == (1, "")
    status, out, err = command("run", DAWDLE, "--max-steps", "77", "--format", "json")
    assert (status, json.loads(out)["steps"]) == (3, 77)
    assert "--max-steps" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", GCD, "-5", "1"], "negative"),
        (["run", GCD, "--size", "-5"], "negative"),
        (["run", GCD, "1.5", "1"], "not a whole number"),
        (["run", GCD, "ten", "1"], "not a number"),
        (["run", GCD, "1"], "euclid takes 2 numbers, not 1"),
        (["run", GCD, "1", "--size", "4"], "not both"),
        (["run", GCD, "1", "2", "--seed", "4"], "needs a size"),
        (["run", GCD, "--size", "1e15"], "cannot fit"),
        (["run", GCD, "--size", "2^2^2^2^2"], "cannot fit"),
        (["run", GCD, "2^2^2^2^2^2", "1"], "too large"),
        (["run", GCD, "@missing.txt"], "cannot read missing.txt"),
        (["run", GCD, "1", "2", "--max-memory", "lots"], "--max-memory"),
        (["run", GCD, "1", "2", "--option", "digits"], "not NAME=VALUE"),
        (["run", GCD, "1", "2", "--output", "no/file"], "there is no folder"),
        (["run", GCD, "1", "2", "--format", "yaml"], "--format"),
        (["run", GCD, "1", "2", "--max-step", "1"], "--max-steps"),
        (["run", f"{TOYS}:gdc"], "did you mean gcd?"),
        (["run", "missing.py:f"], "cannot read missing.py"),
        (["run"], "ALGORITHM"),
        (["run", "schonage", "9"], "did you mean schonhage?"),
        (["run", "schonhage", "1e15"], "cannot fit"),
        (["run", "factorial-split", "1e15"], "cannot fit"),
        (["run", "binomial-kummer", "1e15", "2"], "cannot fit"),
        (["run", "atkin-poly", "9", "--option", "digits=huge"], "must be narrow or wide"),
        (["run", "divide", "5", "0"], "division by zero"),
        (["run", "factorial-partition", "9", "0"], "at least 1"),
        (["run", "factorial-naive", "9", "2"], "takes 1 number, not 2"),
        (["run", "factorial-naive", "9", "--multiplier", "schonhage"], "is not a multiplier"),
        (["compair"], "did you mean compare?"),
        (["compare", WALK, "--sizes", "9..3"], "is empty"),
        (["compare", WALK, "--jobs", "0"], "at least one job"),
        (["compare", WALK, "--plot", "plot.gif"], ".png, .svg or .pdf"),
        (["compare", WALK, "--results", TOYS], "not a tapesim results file"),
        (["fit", WALK, "--bound", "n log n"], "is not a formula"),
        (["fit", "missing.jsonl"], "cannot read missing.jsonl"),
        (["fit", "saved.jsonl", "--sizes", "4"], "fitted as it is"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(words, message):
    status, out, err = command(*words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_compare_fit_and_report_share_one_results_file(tmp_path):
    sweep = [WALK, DAWDLE, "--results", "saved.jsonl"]
    records = json.loads(command("compare", *sweep, "--format", "json").out)
    assert [record["size"] for record in records] == [4, 8, 16, 32, 64] * 2
    assert command("report", "saved.jsonl", "walk") == command("compare", WALK, *sweep[2:])
    for source in (sweep, ["saved.jsonl"]):
        fitted = json.loads(command("fit", *source, "--bound", "7", "--format", "json").out)
        (dawdle,) = (fit for fit in fitted["fits"] if fit["label"] == "dawdle")
        assert [law["constant"] for law in dawdle["laws"][:2]] == pytest.approx([200, 200 / 7])
        assert [crossover["high"] for crossover in fitted["crossovers"]] == [16]
    assert "did you mean walk?" in command("report", "saved.jsonl", "wolk").err
    assert command("report", "saved.jsonl", "dawdle", "-o", "a.html", "--plot", "a.svg").status == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.html", "a.svg", "saved.jsonl"]


@pytest.mark.parametrize(("words", "shown"), [(["run"], b" steps/s"), (["compare"], b"0/5 runs")])
def test_a_terminal_sees_progress_and_ctrl_c_ends_the_run(words, shown):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with started([*TAPESIM, *words, f"{TOYS}:spinner"], stderr=terminal) as process:
        os.close(terminal)
        seen = b""
        while shown not in seen:
            seen += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    os.close(screen)
