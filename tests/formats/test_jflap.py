import pytest
from machine_files import ROTATE, jff, machine_in, state, transition

import tapesim

START, END = state(0, "initial"), state(1, "final")


def run(text, *inputs):
    result = tapesim.simulate(machine_in(text, "".join(inputs)), *inputs, max_steps=100)
    return result.outcome, result.steps, *result.tapes


@pytest.mark.parametrize(("text", "rotated"), [("abb", "bba"), ("b?a", "?ab")])
def test_a_variable_outlives_a_block(text, rotated):
    result = tapesim.simulate(ROTATE, text)
    assert (result.outcome, result.steps, result.tapes) == ("accepted", 7, (rotated,))


@pytest.mark.parametrize(
    ("read", "matched"),
    [
        ("a", "a"),
        ("", "_"),
        ("□", "_"),
        (" ", " "),
        ("~", "abz _"),
        ("!a", "bz _"),
        ("! ", "abz_"),
        ("!", "abz "),
        ("a,b}v", "ab"),
        ("{a, b}v", "ab"),
        ("a,□}v", "a_"),
        ("~}v", "abz _"),
        ("\n  a\n", "a"),
    ],
)
def test_what_a_transition_reads(read, matched):
    text = jff(START, END, transition(0, 1, read))
    steps = {symbol: run(text, symbol.strip("_"))[1] for symbol in "abz _"}
    assert steps == {symbol: int(symbol in matched) for symbol in "abz _"}


def test_an_underscore_is_a_symbol_like_any_other(tmp_path):
    (tmp_path / "m").write_text(jff(START, transition(0, 0, "_", "x")))
    result = tapesim.simulate(tmp_path / "m", "__□_")
    assert (result.steps, result.tapes) == (2, ("xx□_",))


def test_the_first_transition_in_the_file_wins():
    either = transition(0, 1, "!b", "1"), transition(0, 1, "a", "2")
    assert run(jff(START, END, *either), "a") == ("accepted", 1, "1")
    assert run(jff(START, END, *reversed(either)), "a") == ("accepted", 1, "2")


def test_a_run_ends_on_entering_a_final_state():
    assert run(jff(START, END, transition(0, 1), transition(1, 1)), "") == ("accepted", 1, "")
    inner = f"<b>{START}{transition(0, 0)}</b>"
    final_block = jff(START, state(1, "final", tag="b"), transition(0, 1), inner)
    assert run(final_block, "") == ("accepted", 1, "")


def test_a_variable_is_a_plain_symbol_until_it_is_bound():
    rules = transition(0, 0, "a}v", "v"), transition(0, 0, "x", "v")
    assert run(jff(START, *rules), "xax") == ("rejected", 3, "vaa")


def test_variables_that_are_never_written_add_no_states():
    rules = [transition(0, 0, f"a,b,c}}{variable}") for variable in "klmnopqrstuvwxyz"]
    assert len(machine_in(jff(START, *rules)).states) == 1


def test_blocks_fall_back_on_the_transitions_of_each_block_around_them():
    inner = f"<inner>{START}{transition(0, 0, 'a', '1')}</inner>"
    outer = f"<outer>{state(0, 'initial', tag='inner')}{transition(0, 0, 'b', '2')}{inner}</outer>"
    text = jff(state(0, "initial", tag="outer"), END, transition(0, 1, "~", "3"), outer)
    assert run(text, "abac") == ("accepted", 4, "1213")
    profile = tapesim.profile(machine_in(text, "c"), "abac")
    assert profile.routines == {"q0/q0/q0": 2, "q0/q0": 1, "q0": 1}


def test_version_4_has_no_automaton_and_each_tape_takes_an_input():
    both = '<read tape="2">b</read><read>a</read><write tape="2">~</write><move tape="2">L</move>'
    text = jff(START, END, f"<transition><from>0</from><to>1</to>{both}</transition>", tapes=2)
    text = text.replace("<automaton>", "").replace("</automaton>", "")
    assert run(text, "ax", "b") == ("accepted", 1, "x", "b")
    assert run(text, "ax") == ("rejected", 0, "ax", "")


def test_negation_on_several_tapes_is_read_as_jflap_reads_it():
    with pytest.warns(UserWarning, match="line 4: ! and } work on one tape only"):
        assert run(jff(START, END, transition(0, 1, "!a"), tapes=2), "b")[:2] == ("rejected", 0)
