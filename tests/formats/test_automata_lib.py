import contextlib
import itertools

import pytest
from automata.base.exceptions import RejectionException
from automata.tm.dtm import DTM
from automata.tm.mntm import MNTM
from hypothesis import given
from hypothesis import strategies as st
from strategies import machines

import tapesim

COMMON = {
    "states": {"scan", "done"},
    "input_symbols": {"0", "1"},
    "tape_symbols": {"0", "1", "."},
    "initial_state": "scan",
    "blank_symbol": ".",
    "final_states": {"done"},
}


@pytest.mark.parametrize(
    ("name", "numbers", "answer"),
    [
        ("schonhage", (30,), [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]),
        ("eratosthenes", (12,), [2, 3, 5, 7, 11]),
        ("schoolbook", (27, 11), [297]),
    ],
)
def test_automata_lib_gets_the_same_answer_in_the_same_steps(name, numbers, answer):
    with pytest.warns(UserWarning, match="PARTIAL"):
        mntm = tapesim.to_mntm(name, used_on=[numbers])
    history = list(mntm.read_input_stepwise(",".join(f"{number:b}" for number in numbers)))
    (last,) = history[-1]
    tape = last.tapes[0]
    output = "".join(tape.tape[tape.current_position :]).partition("_")[0]
    assert [int(digits, 2) for digits in output.removesuffix(",").split(",")] == answer
    assert len(history) - 1 == tapesim.run(name, *numbers).steps


@pytest.mark.filterwarnings("ignore")
@given(machines(max_tapes=3), st.data())
def test_a_random_machine_takes_the_same_steps_there_and_back(machine, data):
    text = data.draw(st.text(machine.alphabet[1:], max_size=8))
    steps = tapesim.simulate(machine, text, max_steps=50).steps
    mntm, seen = tapesim.to_mntm(machine), []
    with contextlib.suppress(RejectionException):
        seen.extend(itertools.islice(mntm.read_input_stepwise(text), 51))
    assert len(seen) - 1 == steps == tapesim.simulate(mntm, text, max_steps=50).steps


def test_a_dtm_runs_and_is_profiled():
    rules = {"0": ("scan", "1", "R"), "1": ("scan", "0", "R"), ".": ("done", ".", "N")}
    dtm = DTM(transitions={"scan": rules}, **COMMON)
    run = tapesim.simulate(dtm, "0110")
    assert (run.outcome, run.tapes) == ("accepted", ("1001",))
    assert run.steps == len(list(dtm.read_input_stepwise("0110"))) - 1 == 5
    assert tapesim.simulate(dtm, "0x").outcome == "rejected"
    assert tapesim.profile(dtm, "0110").routines == {"scan": 5}


def test_a_machine_with_a_choice_is_refused():
    choices = [("done", (("0", "R"),)), ("done", (("1", "R"),))]
    mntm = MNTM(n_tapes=1, transitions={"scan": {("0",): choices}}, **COMMON)
    with pytest.raises(tapesim.InputError, match="state 'scan' has 2 choices"):
        tapesim.simulate(mntm, "0")
