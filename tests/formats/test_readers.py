import json

import pytest
from machine_files import CHAMPION, COPY, VERSION_1, machine_in

import tapesim


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        ("1RB1LB_1LA1RZ", 6),
        ("1RB1LB_1LA---", 6),
        ("1RB1LB_1LA0LC_1RZ1LD_1RD0RA", 107),
        ("1RB2LB1RZ_2LA2RB1LB", 38),
        (CHAMPION, 47_176_870),
    ],
)
def test_busy_beavers_take_their_known_steps(text, steps):
    run = tapesim.simulate(text)
    assert (run.outcome, run.steps, run.format) == ("halted", steps, "bbchallenge")


def test_a_turingmachinesimulator_file_runs():
    run = tapesim.simulate(COPY, "abb")
    assert (run.outcome, run.state, run.steps) == ("accepted", "fin", 8)
    assert (run.tapes, run.heads, run.moves, run.cells) == (("abb", "abb"), (0, 3), (8, 3), (5, 4))


def test_empty_input_and_moves_left_of_the_start_work():
    run = tapesim.simulate(COPY)
    assert (run.outcome, run.steps, run.tapes, run.cells) == ("accepted", 2, ("", ""), (2, 1))


def test_a_symbol_that_no_rule_names_rejects():
    run = tapesim.simulate(COPY, "a?b")
    assert (run.outcome, run.steps, run.tapes[0]) == ("rejected", 1, "a?b")


@pytest.mark.parametrize(
    ("header", "text", "outcome", "steps"),
    [
        ("accept: q", "11", "accepted", 2),
        ("accept: q", "10", "rejected", 2),
        ("accept:", "11", "rejected", 2),
        ("", "11", "halted", 2),
    ],
)
def test_the_state_is_tested_only_when_no_rule_applies(header, text, outcome, steps):
    run = tapesim.simulate(machine_in(f"init: q\n{header}\nq,1\nq,1,>\nq,0\nr,0,>"), text)
    assert (run.outcome, run.steps) == (outcome, steps)


def test_of_repeated_rules_the_first_is_taken_and_a_conflict_is_told():
    with pytest.warns(UserWarning, match="m, line 6: .* conflicts with the one on line 2") as told:
        machine = machine_in("init: q\nq,_\nr,a,>\nq,_\nr,a,>\nq,_\nr,b,>")
    assert (len(told), tapesim.simulate(machine).tapes) == (1, ("a",))


def test_state_names_may_hold_odd_characters():
    machine = machine_in("init: q 0'\naccept: <a:b>\nq 0',/\n<a:b>,-,-")
    assert tapesim.simulate(machine, "/").outcome == "accepted"


def test_slips_that_change_no_meaning_are_passed_over():
    text = "Init : q 0\naccept: x\naccept: r,\nq0,_,\n// between\nr,a,>;"
    with pytest.warns(
        UserWarning, match="line 3: this 'accept:' replaces|line 6: ';' after"
    ) as told:
        run = tapesim.simulate(machine_in(text))
    assert (run.outcome, run.tapes, len(told)) == ("accepted", ("a",), 2)


def test_a_mistyped_first_state_is_pointed_out():
    with pytest.warns(UserWarning, match="no rule begins in 'Q'"):
        machine_in("init: Q\nq,_\nr,a,>")


def test_a_version_1_machine_file_reads_for_good():
    run = tapesim.simulate(VERSION_1, "101")
    assert (run.outcome, run.steps, run.tapes) == ("accepted", 8, ("101", "111"))
    assert (run.phases, run.tallies) == ({"other": 3, "back": 5}, {"turns": 1})
    assert tapesim.profile(VERSION_1, "101").routines == {"out": 4, "main": 4}


def test_a_machine_file_needs_no_extra_keys_and_may_have_others():
    data = json.loads(VERSION_1.read_text("utf-8"))
    bare = {key: data[key] for key in ("format", "version", "tapes", "alphabet", "start")}
    bare["states"] = [{"name": s["name"], "rules": s["rules"], "x": 1} for s in data["states"]]
    text = json.dumps(bare).replace("[[[", "\n[[[")
    profile = tapesim.profile(machine_in(text), "101")
    assert (profile.outcome, profile.steps) == ("halted", 8)
    assert {line.place: steps for line, steps in profile.lines.items()} == {"m:2": 4, "m:3": 4}


def test_a_machine_file_cannot_make_tapesim_show_another_file(tmp_path):
    (tmp_path / "private.py").write_text("private\n" * 20)
    text = VERSION_1.read_text("utf-8").replace("count.py", (tmp_path / "private.py").as_posix())
    assert {line.text for line in tapesim.profile(machine_in(text), "1").lines} == {""}


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (["12"], "the input holds '2', but the symbols of version-1.json are _ 0 1"),
        (["1", "1", "1"], "has 2 tapes, but there are 3 inputs"),
        ([101], "a machine's input is text"),
    ],
)
def test_an_input_that_does_not_fit_is_refused(inputs, message):
    with pytest.raises(tapesim.InputError, match=message):
        tapesim.simulate(VERSION_1, *inputs)
