"""The #Q format, Morphett's, turingmachine.io's and bbchallenge's, as people write them."""

import textwrap

import pytest
from machine_files import COURSE, MORPHETT, TURINGMACHINE_IO

import tapesim

pytestmark = pytest.mark.filterwarnings("error")

BEAVER = "1RB1LB_1LA1RZ"
YAML = "blank: ' '\nstart state: q\ntable:\n  done:\n  q:\n"


@pytest.fixture
def run(tmp_path):
    def run(text, *inputs, name=""):
        (tmp_path / "m").write_text(text, "utf-8")
        result = tapesim.simulate(f"{tmp_path / 'm'}{name}", *inputs, max_steps=200)
        return result.outcome, result.steps, *result.tapes

    return run


@pytest.mark.parametrize(
    ("file", "inputs", "expected"),
    [
        (COURSE, ["ab"], ("course", "accepted", 3, ("ab", "ab"))),
        (MORPHETT, ["011"], ("morphett", "accepted", 4, ("100",))),
        (MORPHETT, ["0x"], ("morphett", "halted", 2, ("1x",))),
        (TURINGMACHINE_IO, [], ("turingmachine.io", "halted", 4, ("100",))),
        (TURINGMACHINE_IO, ["1"], ("turingmachine.io", "halted", 2, ("0",))),
        (TURINGMACHINE_IO, [""], ("turingmachine.io", "halted", 1, ("",))),
    ],
)
def test_a_file_of_each_format_runs(file, inputs, expected):
    result = tapesim.simulate(file, *inputs)
    assert (result.format, result.outcome, result.steps, result.tapes) == expected


@pytest.mark.parametrize(("text", "written"), [("ab", "2"), ("a_", "1"), ("bb", "0")])
def test_course_rules_with_the_fewest_stars_win(run, text, written):
    rules = "q ** 0* ** end\nq a* 1* ** end\nq ab 2* ** end"
    assert run(f"#q0 = q\n#F = {{end}}\n{rules}", *text)[:3] == ("accepted", 1, written)


def test_course_headers_may_come_last_in_any_spacing_and_name_the_blank(run):
    text = "q 1 0 R q ; on\nq B 1 * end\n#T={0,1,B}\n#F = {x,\n end} ; two\n#B = B\n #q0=q"
    assert run(text, "11") == ("accepted", 3, "001")
    assert run(text, "10") == ("rejected", 1, "00")


def test_a_course_run_stops_on_entering_a_final_state(run):
    with pytest.warns(UserWarning, match="line 4: a run stops in 'end', which is in #F"):
        assert run("#q0 = q\n#F = {end}\nq _ 1 r end\nend _ 1 r q") == ("accepted", 1, "1")


def test_a_course_input_outside_its_alphabet_is_pointed_out():
    with pytest.warns(UserWarning, match="line 2: the input holds c, which #S does not list"):
        assert tapesim.simulate(COURSE, "ac").steps == 1


def test_course_rules_with_equal_stars_are_a_choice(run):
    text = "#q0 = q\n#N = 2\nq a* 1* ** end\nq *b 2* ** end"
    assert run(text, "a", "a") == ("halted", 1, "1", "a")
    with pytest.warns(UserWarning, match="state q has a choice between the rules on lines 3 and 4"):
        assert run(text, "a", "b") == ("halted", 1, "1", "b")


@pytest.mark.parametrize(
    ("text", "written"), [("aa", "1a"), ("b", "2"), ("cb", "c3"), ("cc", "c4")]
)
def test_morphett_matches_the_state_before_the_symbol(run, text, written):
    rules = "* * 4 * halt\n* b 3 * halt\n0 * 2 * halt\n0 a 1 * halt\n0 c * r other"
    assert run(rules, text)[2] == written


@pytest.mark.parametrize(
    ("state", "outcome"),
    [("Halt_Accept", "accepted"), ("halt-reject", "rejected"), ("halting", "halted")],
)
def test_morphett_stops_in_any_state_that_begins_with_halt(run, state, outcome):
    assert run(f"0 a b R {state} ! ; stop\n{state} * * l 0\n0 b b r halt-accept", "a")[:2] == (
        outcome,
        1,
    )


def test_morphett_keeps_the_state_on_a_star_and_spends_a_step_on_finding_no_rule(run):
    assert run("0 a b r *\n0 _ c r 1", "aa a") == ("halted", 4, "bbca")


@pytest.mark.parametrize("engine", ["native", "reference"])
@pytest.mark.parametrize(
    ("text", "expected"), [("ab*cd", ("abXd", 1, 2)), ("ab*", ("abX", 1, 2)), ("*a", ("X", -1, 2))]
)
def test_a_star_in_morphett_input_marks_the_head(tmp_path, engine, text, expected):
    (tmp_path / "m").write_text("0 * X l halt")
    result = tapesim.simulate(tmp_path / "m", text, engine=engine)
    assert (*result.tapes, *result.heads, *result.cells) == expected


def test_a_morphett_file_may_bring_its_input(run):
    text = "0 * * r 0\n0 _ _ * halt\n; $INITIAL_TAPE: xyz"
    assert (run(text)[1], run(text, "x")[1]) == (4, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 _ a r halt\n0 _ b r halt", "line 2: this rule replaces the one on line 1"),
        ("Exercise 3\n0 _ b r halt", "line 1: 'Exercise 3' is no rule"),
        ("// 0 _ a r halt\n0 _ b r halt", "line 1: .* is no rule"),
        ("q0 _ b r halt", "no rule begins in state 0, so the run starts in 'q0'"),
    ],
)
def test_what_morphett_files_get_away_with(run, text, message):
    with pytest.warns(UserWarning, match=message):
        assert run(text) == ("halted", 1, "b")


@pytest.mark.parametrize(
    "rules",
    [
        "[a, ',', 0]: R\n' ': {write: n, L: done}",
        "a,0: {R}\n',': {R: ~}\n' ':\n  write: n\n  L: done",
        "[0,a,',']:\tR\t# tabs\n\t' ' : {write: 'n', L: done}",
        "<<: {a: &on {R: q}, ' ': L}\n[0, ',']: *on\n' ': {write: n, L: done}",
    ],
)
def test_the_ways_to_write_turingmachine_io_rules(run, rules):
    assert run(YAML + textwrap.indent(rules, "    "), "a,0") == ("halted", 4, "a,0n")


def test_turingmachine_io_names_and_symbols_may_be_punctuation(run):
    rules = "    [=, +, ?]: {write: ?, R: zero?}\n  zero?: {-: {write: $, L: a+}}\n  a+:"
    assert run(YAML + rules, "=-") == ("halted", 2, "?$")


def test_a_saved_turingmachine_io_file_has_synonyms_and_keeps_its_lines(run, tmp_path):
    source = "input: 10\nblank: 0\nstart state: no\nsynonyms:\n  end: {R: init}\n"
    source += "table:\n  no: {1: R, 0: end}\n  init:\n"
    text = f"name: saved\nsource code: |\n{textwrap.indent(source, '  ')}positions:\n  no: {{x: 1}}"
    assert run(text) == ("halted", 2, "1")
    assert [line.place for line in tapesim.profile(tmp_path / "m").lines] == ["m:9"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (YAML + "    [0, 1]: {write: b, R}\n    0: L\ninput: '0'", "replaces the one on line 7"),
        (YAML + "    [0, ab]: {write: b, R}\ninput: '0'", "'ab' is not one character"),
        (YAML + "    0: {write: b, R}\ninput: 0", "line 7: the input is taken as typed"),
    ],
)
def test_what_turingmachine_io_would_do_unasked_is_pointed_out(run, text, message):
    with pytest.warns(UserWarning, match=message):
        assert run(text) == ("halted", 1, "b")


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        *[(f"1RB 1LB  1LA {end}", 6) for end in ("1RZ", "1RH", "1R_", "---", "...", "1RZ  6 4")],
        *[(text, 6) for text in ("1RB 1LB 1LA 1RZ", "1RB1LB 1LA1RZ", "1RB1LB1LA1RZ")],
        *[(text, 6) for text in ("1RB\t1LB\t1LA\t1RZ", "1RB 1LB\n1LA 1RZ", "1RB 1LB_1LA 1RZ")],
        *[(BEAVER + note, 6) for note in (" Halt 6 4", ",halt,6", " # best", "\t6", ": 6", ".")],
        (f"# 1RB1RB_1LA1LA\nid,machine\n7,{BEAVER}", 6),
        (BEAVER.lower(), 6),
        (f"https://bbchallenge.org/{BEAVER}&status=halt", 6),
        ("1RB 2LB 1RZ  2LA 2RB 1LB", 38),
        ("1RB 2LB 1RZ 2LA 2RB 1LB", 38),
        ("1RB 1RZ 1LB 0RC 1LC 1LA", 21),
    ],
)
def test_the_ways_to_write_bbchallenge_text(run, text, steps):
    assert run(text)[:2] == ("halted", steps)


@pytest.mark.parametrize("text", ["1RB 1LB  1LA ...", f"https://bbchallenge.org/{BEAVER}"])
def test_those_may_be_typed_in_place_of_a_file(text):
    assert tapesim.simulate(text).steps == 6


def test_a_list_of_machines_gives_the_first_or_the_one_on_a_line(run):
    text = f"# champions\n{BEAVER} Halt 6\n\n1RB1RZ_1LB0RC_1LC1LA Halt 21"
    with pytest.warns(UserWarning, match="this is the one on line 2; choose .* as in m:4"):
        assert run(text)[1] == 6
    assert (run(text, name=":2")[1], run(text, name=":4")[1]) == (6, 21)
    with pytest.raises(tapesim.InputError, match="line 3: expected a machine on this line"):
        run(text, name=":3")
    with pytest.raises(tapesim.InputError, match="holds one machine"):
        run("0 _ _ r halt", name=":1")


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ("#! start go\ngo 0 1 R go\ngo 1 0 R go", "a Tursi file"),
        ('<structure type="turing"><structure type="state_set"/></structure>', "a JFLAP 8 file"),
        ('{"projectType": "TM", "states": []}', "an Automatarium project"),
        ("<structure><type>fa</type></structure>", "a JFLAP file, but of a finite automaton"),
        ("#Q = {a}\n#q0 = a\n#z0 = z", "a pushdown automaton"),
        *[
            (text, "not a machine in a known format")
            for text in (
                *("Dear reader", "<html/>", "{}", '{"states": []}', "3\n1\n2", "q0,1,q1,0,R"),
                *("name: m\nstates: [a, b]", "(q0, 1) -> (q1, 0, R)", "q0 1 q1 0 R", "---\na: 1"),
            )
        ],
    ],
)
def test_another_format_is_named_and_those_that_are_read_are_listed(run, text, what):
    listed = "JFLAP 4 to 7, turingmachinesimulator.com, turingmachine.io, Morphett.*#Q.*bbchallenge"
    with pytest.raises(tapesim.InputError, match=f"^m is {what}.*; tapesim reads .*{listed}"):
        run(text)
