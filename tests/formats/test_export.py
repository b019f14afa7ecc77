import json
import re

import attrs
import pytest
from bench import TOYS
from hypothesis import given
from hypothesis import strategies as st
from machine_files import COPY, ROTATE, VERSION_1
from strategies import machines

import tapesim
from tapesim.formats.wildcards import concrete_rules, full_sizes
from tapesim.machine.table import OWN_WORK, Machine, Rule, State

GCD = f"{TOYS}:gcd"
RUNNABLE = ["tapesim", "turingmachinesimulator", "jflap", "jflap-7.0"]
AWKWARD = st.sampled_from(" ,_~!}□<&\"'/-é\n\\a")


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("export") / "machine"


@st.composite
def runs(draw):
    """A machine with names and symbols that formats reserve, and an input for it."""
    machine = draw(machines(max_tapes=3, with_events=True))
    count = len(machine.alphabet)
    alphabet = tuple(draw(st.lists(AWKWARD, min_size=count, max_size=count, unique=True)))
    names = st.lists(AWKWARD | st.sampled_from(["init:", "//", "--"]), max_size=2).map("".join)
    states = tuple(state._replace(name=draw(names)) for state in machine.states)
    accepting = draw(st.none() | st.frozensets(st.integers(0, len(states) - 1)))
    machine = attrs.evolve(machine, alphabet=alphabet, states=states, accepting=accepting)
    return machine, "".join(draw(st.lists(st.sampled_from(alphabet), max_size=8)))


def counts(machine, *inputs):
    run = tapesim.simulate(machine, *inputs, max_steps=200)
    # A text file with no rules cannot say how many tapes it has.
    return run.steps, run.steps and (run.moves, run.cells), run.outcome == "step-limit"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("format", RUNNABLE)
@given(runs())
def test_export_and_import_keep_the_counts(file, format, partial, run):
    machine, text = run
    tapesim.export(machine, file, to=format, used_on=[text] * partial, max_steps=201)
    assert counts(file, text) == counts(machine, text)
    if machine.accepting is not None and "jflap" not in format:
        back, there = (tapesim.simulate(m, text, max_steps=200) for m in (file, machine))
        assert back.outcome == there.outcome


@given(st.integers(1, 4), st.integers(2, 3), st.data())
def test_bbchallenge_text_comes_back_with_the_same_counts(file, states, symbols, data):
    pattern = f"[0-{symbols - 1}][LR][A-E]|---"
    row = st.lists(st.from_regex(pattern, fullmatch=True), min_size=symbols, max_size=symbols)
    text = "_".join("".join(data.draw(row)) for _ in range(states))
    tapesim.export(text, file, to="bbchallenge")
    assert counts(file) == counts(text)


@given(machines())
def test_the_full_table_is_counted_exactly(machine):
    rows = [[rule.read for rule in concrete_rules(machine, state)] for state in machine.states]
    assert full_sizes(machine) == list(map(len, rows)) == [len(set(row)) for row in rows]


def test_the_machine_file_keeps_everything(file):
    machine = tapesim.load_machine(VERSION_1)
    tapesim.export(machine, file)
    assert tapesim.load_machine(file) == machine


def test_a_compiled_machine_is_written_without_the_paths_of_this_computer(file):
    tapesim.export(GCD, file)
    data = json.loads(file.read_text("utf-8"))
    assert (data["format"], data["version"], data["tapes"]) == ("tapesim-machine", 1, 4)
    assert {len(rule) for state in data["states"] for rule in state["rules"]} == {4}
    files = {file for _, file, _ in data["locations"]}
    assert "toys.py" in files
    assert all(name.startswith("tapesim/") for name in files - {"toys.py", OWN_WORK.file})


def test_an_enormous_table_is_refused_with_its_size_and_the_old_file_stays(tmp_path):
    (tmp_path / "m").write_text("precious")
    roams = State("q", (Rule((None,) * 9, (None,) * 9, (1,) * 9, 0),))
    with pytest.raises(tapesim.InputError, match=r"would have 1,000,000,000 rules.*--for"):
        tapesim.export(Machine(9, tuple("0123456789"), (roams,)), tmp_path / "m", to="tms")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_partial_table_is_marked_and_takes_its_inputs_in_either_spelling(file):
    tapesim.export(GCD, file, to="turingmachinesimulator.com", used_on=[(12, 18), (5, 3)])
    assert file.read_text().startswith("// tapesim: PARTIAL table.")
    assert '// tapesim: the symbol "," is written "c" here' in file.read_text()
    for text, numbers in (("1100,10010", (12, 18)), ("101c11", (5, 3))):
        with pytest.warns(UserWarning, match="is a partial table"):
            run = tapesim.simulate(file, text)
        assert (run.outcome, run.steps) == ("accepted", tapesim.run(GCD, *numbers).steps)
    with pytest.warns(UserWarning, match="is a partial table"):
        assert tapesim.simulate(file, "0,0").outcome == "rejected"


def test_an_accepting_state_with_rules_keeps_its_steps_in_jflap(file):
    machine = Machine(1, ("_", "a"), (State("q", (Rule((1,), (1,), (1,), 0),)),), 0, frozenset([0]))
    with pytest.warns(UserWarning, match="a halt there will reject"):
        tapesim.export(machine, file, to="jflap")
    assert tapesim.simulate(file, "aaa").steps == 3


def test_dot_has_every_state_and_edge_and_names_stay_text(tmp_path):
    machine = tapesim.load_machine(COPY)
    first, *others = machine.states
    machine = attrs.evolve(machine, states=(first._replace(name='"]; \\'), *others))
    tapesim.export(machine, tmp_path / "m.dot")
    text = (tmp_path / "m.dot").read_text("utf-8")
    assert r'0 [label="\"]; \\"];' in text
    assert r'0 -> 0 [label="a _ / a a / R R\nb _ / b b / R R"];' in text
    assert '2 [label="fin", peripheries=2];' in text
    assert re.findall(r"(\w+) -> (\d)", text) == [("start", "0"), *zip("0011", "0112", strict=True)]


@pytest.mark.parametrize(
    ("machine", "keywords", "message"),
    [
        (COPY, {"to": "pdf"}, "cannot export to 'pdf'"),
        (COPY, {"to": "bbchallenge"}, "holds one tape"),
        (ROTATE, {"to": "bbchallenge"}, "needs a rule that moves for every symbol"),
        (Machine(6, ("_",), (State("q", ()),)), {"to": "jflap"}, "5 tapes at most"),
        (COPY, {"size": 4}, "for algorithms, not for machine files"),
        (COPY, {"used_on": "ab"}, "a list with one input for each run"),
    ],
)
def test_what_cannot_be_exported_is_refused(machine, keywords, message, tmp_path):
    with pytest.raises(tapesim.InputError, match=message):
        tapesim.export(machine, tmp_path / "m", **keywords)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "function"), [("m.jff", ""), ("mine.py", ":gcd")])
def test_a_file_is_not_exported_over_itself(name, function, tmp_path):
    (tmp_path / name).write_text("precious")
    with pytest.raises(tapesim.InputError, match="would be overwritten"):
        tapesim.export(f"{tmp_path / name}{function}", tmp_path / name)
    assert (tmp_path / name).read_text() == "precious"
