"""Rules that match the same symbols: JFLAP 7.1 must be given none, and a file may hold some."""

import itertools
from collections import defaultdict
from xml.etree import ElementTree

import pytest
from bench import TOYS
from hypothesis import given
from hypothesis import strategies as st
from machine_files import jff, state, transition
from strategies import machines

import tapesim
from tapesim.formats.disjoint import DisjointRules
from tapesim.machine.table import Machine, Rule, State

GCD = f"{TOYS}:gcd"
SCAN = '<state id="0" name="scan"><initial/></state>'


def matches(pattern, symbols):
    return all(wanted in (None, symbol) for wanted, symbol in zip(pattern, symbols, strict=True))


def overlapping(file):
    """As JFLAP 7.1 decides it."""
    reads = defaultdict(list)
    for element in ElementTree.parse(file).iter("transition"):
        reads[element.findtext("from")].append([read.text for read in element.iter("read")])
    pairs = (pair for rows in reads.values() for pair in itertools.combinations(rows, 2))
    return any(all(a == b or "~" in (a, b) for a, b in zip(*p, strict=True)) for p in pairs)


@given(machines(max_tapes=3))
def test_each_reading_matches_one_new_rule_which_acts_as_the_first_old_one(machine):
    disjoint = DisjointRules(machine)
    new = [list(disjoint.of_state(index)) for index in range(len(machine.states))]
    assert disjoint.count() == sum(map(len, new))
    for old, rules in zip(machine.states, new, strict=True):
        for symbols in itertools.product(range(len(machine.alphabet)), repeat=machine.tapes):
            first = [rule for rule in old.rules if matches(rule.read, symbols)][:1]
            assert [rule for read, rule in rules if matches(read, symbols)] == first


@given(machines(max_tapes=3), st.lists(st.integers(0, 1), max_size=6))
def test_leaving_out_symbols_that_cannot_occur_changes_no_run(machine, cells):
    cells = [cell % len(machine.alphabet) for cell in cells]
    disjoint = DisjointRules(machine, set(cells))
    states = tuple(
        State(old.name, tuple(rule._replace(read=read) for read, rule in disjoint.of_state(index)))
        for index, old in enumerate(machine.states)
    )
    runs = [
        tapesim.engines.execute(table, [bytes(cells)], engine="reference", max_steps=100)
        for table in (machine, Machine(machine.tapes, machine.alphabet, states, machine.start))
    ]
    assert len({(run.state, run.cost.steps, run.cost.moves) for run in runs}) == 1


@pytest.mark.filterwarnings("error:.*deterministic")
@pytest.mark.parametrize("version", ["jflap", "jflap-7.0"])
def test_an_algorithm_takes_the_same_steps_in_either_version(tmp_path, version):
    tapesim.export(GCD, tmp_path / "m", to=version)
    assert overlapping(tmp_path / "m") == (version == "jflap-7.0")
    run = tapesim.simulate(tmp_path / "m", "1100,10010")
    assert (run.outcome, run.steps) == ("accepted", tapesim.run(GCD, 12, 18).steps)


def test_a_table_that_would_be_enormous_without_overlaps_is_refused(tmp_path):
    anything, stay = (None,) * 5, (0,) * 5
    reads = [tuple(1 if k == tape else None for k in range(5)) for tape in range(5)]
    rules = tuple(Rule(read, anything, stay, 0) for read in (*reads, anything))
    machine = Machine(5, tuple("_abcdefghijklmnopqrst"), (State("q", rules),))
    with pytest.raises(tapesim.InputError, match=r"has 3,368,421 of them.*--for.*jflap-7\.0"):
        tapesim.export(machine, tmp_path / "m.jff")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def guesser(tmp_path):
    rules = transition(0, 0, "~"), transition(0, 0, "b", "b"), transition(0, 1, "a")
    (tmp_path / "m").write_text(jff(SCAN, state(1, "final"), *rules))
    return tmp_path / "m"


@pytest.mark.parametrize(
    "command",
    [
        lambda file: tapesim.simulate(file, "bba", max_steps=9),
        lambda file: tapesim.profile(file, "bba", max_steps=9),
        lambda file: list(tapesim.trace(file, "bba", steps=3)),
        lambda file: tapesim.head_paths(file, "bba", steps=3),
    ],
)
def test_a_run_that_meets_a_choice_says_so_once(guesser, command):
    message = "at step 3, state scan has a choice between the rules on lines 4 and 6. Only one path"
    with pytest.warns(UserWarning, match=message) as told:
        command(guesser)
    assert len(told) == 1


@pytest.mark.filterwarnings("error")
def test_a_choice_that_is_not_met_or_makes_no_difference_is_not_mentioned(guesser):
    assert tapesim.simulate(guesser, "bbb", max_steps=9).steps == 9
    assert tapesim.simulate(guesser, "bba", max_steps=2).steps == 2


def test_taking_the_table_of_such_a_file_warns(guesser, tmp_path):
    for take in (tapesim.load_machine, lambda file: tapesim.export(file, tmp_path / "out")):
        with pytest.warns(UserWarning, match="state scan has a choice .* takes only the first"):
            take(guesser)
