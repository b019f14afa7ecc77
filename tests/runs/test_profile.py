import csv
import io
import json
import re

import pytest
from bench import TOYS, command
from machine_files import COPY

import tapesim
from tapesim.report.profile import VIEWS

WALK, GCD = f"{TOYS}:walk", f"{TOYS}:gcd"
PARTS = ("phases", "procedures", "procedure_lines", "routines", "lines", "stacks")


def test_steps_go_to_the_lines_that_take_them():
    profile = tapesim.profile(WALK, 255)
    assert (profile.steps, profile.verified) == (18, True)
    assert profile.phases == {"back": 10, "out": 8}
    assert (profile.procedures, profile.routines) == ({"walk": 18}, {"there_and_back": 18})
    assert [(line.text, steps) for line, steps in profile.procedure_lines.items()] == [
        ("there_and_back(tape)", 18)
    ]
    in_order = sorted(profile.lines.items(), key=lambda item: item[0].line)
    right, left = "step(tape.right())", "step(tape.left())"
    expected = [(right, 8), (left, 1), (left, 8), (right, 1)]
    assert [(line.text, steps) for line, steps in in_order] == expected


def test_every_view_of_a_long_run_adds_up_to_the_steps_of_run():
    profile, run = tapesim.profile("schonhage", 2**14), tapesim.run("schonhage", 2**14)
    assert {sum(getattr(profile, part).values()) for part in PARTS} == {run.steps}
    assert profile.phases == run.phases


def test_both_engines_give_the_same_profile():
    native, reference = (tapesim.profile(GCD, 91, 35, engine=e) for e in ("native", "reference"))
    assert list(native.stacks.items()) == list(reference.stacks.items())


def test_an_exported_machine_has_the_same_phases_tallies_and_lines(tmp_path):
    def places(profile):
        return {tuple((at.file, at.line) for at in s): n for s, n in profile.stacks.items()}

    name, keywords = f"{TOYS}:factorial", {"multiplier": f"{TOYS}:times"}
    tapesim.export(name, tmp_path / "m", **keywords)
    run, replay = tapesim.run(name, 5, **keywords), tapesim.simulate(tmp_path / "m", "101")
    assert (replay.steps, replay.phases, replay.tallies) == (run.steps, run.phases, run.tallies)
    assert run.tallies
    original = tapesim.profile(name, 5, **keywords)
    assert places(tapesim.profile(tmp_path / "m", "101")) == places(original)


def test_an_imported_machine_is_profiled_by_state_and_line():
    profile = tapesim.profile(COPY, "abb")
    assert profile.routines == {"début": 4, "retour": 4}
    by_line = {line.line: steps for line, steps in profile.lines.items()}
    assert by_line == {6: 1, 8: 2, 11: 1, 14: 1, 17: 2, 20: 1}


def test_a_run_that_is_cut_short_is_profiled_up_to_there():
    profile = tapesim.profile(f"{TOYS}:spinner", 1, max_steps=1001)
    assert (profile.outcome, list(profile.lines.values())) == ("step-limit", [501, 500])


def test_a_wrong_answer_is_an_error():
    with pytest.raises(tapesim.WrongAnswerError):
        tapesim.profile(f"{TOYS}:vandal", 5)


def test_shortened_tables_still_add_up():
    steps = tapesim.run(GCD, 91, 35).steps
    tables = command("profile", GCD, 91, 35, "--top", 2).out.split("Steps by")[1:]
    counts = [re.findall(r"^ *([\d,]+) +[\d.]+%", table, re.MULTILINE) for table in tables]
    assert {sum(int(count.replace(",", "")) for count in column) for column in counts} == {steps}
    assert max(map(len, counts)) == 3
    assert any(t.startswith(" procedure line") and "a, b = b, a % b" in t for t in tables)


def test_json_and_csv_hold_every_view():
    data = json.loads(command("profile", WALK, 255, "--format", "json").out)
    assert data["routines"] == {"there_and_back": 18}
    assert sum(row["steps"] for row in data["lines"]) == data["steps"] == 18
    rows = list(csv.DictReader(io.StringIO(command("profile", WALK, 255, "--format", "csv").out)))
    for view in VIEWS:
        assert sum(int(row["steps"]) for row in rows if row["by"] == view) == 18
