"""A value on the page is the one that Python has there."""

import pytest
from watching import (
    PROGRAMS,
    data_of,
    factorial,
    has_containers,
    insertion_sort,
    is_true,
    python_by_step,
)

import tapesim
from tapesim.lang.back.debug_info import Site
from tapesim.player import python_trace, recording
from tapesim.player.stacks import with_debug_info
from tapesim.registry.building import build_one


def watched(function, *arguments, **keywords):
    return data_of(tapesim.watch(function, *arguments, engine="reference", **keywords))


def chains_of(data):
    """By step, each call's function and the texts of its values."""

    def values(labels):
        labels = [data["labels"][label] for label in labels]
        return {
            f"{name} = {value}" for _, _, _, kind, name, _, value, _ in labels if kind == "value"
        }

    calls = [(name, values(labels)) for name, _, labels in data["calls"]]
    chains = [[calls[call] for call in chain if calls[call][0]] for chain in data["chains"]]
    return {step: chain for step, chain in zip(data["chainSteps"], chains, strict=True) if chain}


@pytest.mark.parametrize("function", PROGRAMS, ids=lambda function: function.__name__)
def test_each_value_is_pythons(function):
    data = watched(function, *PROGRAMS[function])
    rules = [data["rules"][rule] for rule in data["fired"]]
    stays = python_by_step(function, PROGRAMS[function], [data["rows"][r["row"]][1] for r in rules])
    labels = [
        (label, stays[step])
        for step, chain in chains_of(data).items()
        if step in stays and rules[step]["function"] == function.__name__
        for label in chain[-1][1]
    ]
    assert len(labels) > 10
    assert [label for label, stay in labels if not is_true(label, stay)] == []


def test_a_list_that_is_cut_at_a_cursor_is_shown_in_slices():
    chains = chains_of(watched(insertion_sort, [5, 2, 4, 1])).values()
    assert any({"xs[:2] = [2, 5]", "xs[2:] = [4, 1]", "key = 4"} <= chain[0][1] for chain in chains)


def test_dicts_sets_and_strings_have_values():
    chains = chains_of(watched(has_containers, [5, 1, 5, 3])).values()
    shown = set().union(*(chain[0][1] for chain in chains))
    assert {"counts = {5: 2, 1: 1}", "seen = {1, 2}", "text = '515'"} <= shown


def test_each_call_of_a_recursion_has_its_own_values():
    chains = chains_of(watched(factorial, 4)).values()
    assert [("factorial", {f"n = {n}"}) for n in (4, 3, 2, 1)] in chains


def test_a_window_has_the_labels_of_the_whole_run():
    whole = chains_of(watched(factorial, 6))
    window = chains_of(watched(factorial, 6, start=301, steps=200))
    window.pop(301, None)
    assert window
    assert window == {step: chain for step, chain in whole.items() if 301 < step <= 501}


def test_a_late_window_has_calls_and_names_but_no_values(monkeypatch):
    monkeypatch.setattr(recording, "FOLLOWED_STEPS", 100)
    whole, late = watched(factorial, 6), watched(factorial, 6, start=301)
    assert {label[3] for label in late["labels"]} == {"cells", "own"}
    depths = {step: len(chain) for step, chain in chains_of(late).items()}
    assert depths
    assert depths.items() <= {step: len(chain) for step, chain in chains_of(whole).items()}.items()


def test_values_end_where_python_is_given_up(monkeypatch):
    whole = chains_of(watched(insertion_sort, [6, 5, 4, 3, 2, 1]))
    monkeypatch.setattr(python_trace, "_MOST_COPIED", 150)
    cut = chains_of(watched(insertion_sort, [6, 5, 4, 3, 2, 1]))
    with_values = [step for step, chain in cut.items() if chain[0][1]]
    assert 0 < max(with_values) < max(whole) / 2
    assert all(cut[step][0][1] <= whole[step][0][1] for step in with_values)


@pytest.mark.parametrize("algorithm", [insertion_sort, "schonhage"])
def test_debug_information_leaves_the_table_alone(algorithm):
    built = build_one(algorithm)
    assert with_debug_info(built, None) == built.machine
    origins = [rule.origin for state in built.machine.states for rule in state.rules]
    assert not any(isinstance(origin[0], Site) for origin in origins)
