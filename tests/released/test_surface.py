"""Every name, parameter and flag of release 0.1.0 is still there."""

import json
from pathlib import Path

import pytest
import surface

LINES = Path(__file__).with_name("surface-0.1.0.jsonl").read_text("utf-8").splitlines()
NAMES = {key: words for kind, key, words in map(json.loads, LINES) if kind == "name"}
FLAGS = {key: words for kind, key, words in map(json.loads, LINES) if kind == "command"}


def split(parameters):
    """Those given by place, and those given by keyword alone."""
    by_keyword = {each for each in parameters if "=" in each}
    return [each for each in parameters if each not in by_keyword], by_keyword


def accepts(now, then):
    return now in (then, f"{then}?")


@pytest.mark.parametrize("place", NAMES)
def test_a_name_takes_what_it_took(place):
    placed_now, named_now = split(surface.parameters(surface.look_up(place)))
    placed, named = split(NAMES[place])
    assert len(placed_now) >= len(placed)
    assert all(map(accepts, placed_now, placed))
    assert all(any(accepts(now, then) for now in named_now) for then in named)
    added = [*placed_now[len(placed) :], *(named_now - named)]
    assert not NAMES[place] or all(each.endswith(("?", "*")) for each in added)


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command):
    assert set(FLAGS[command]) <= set(surface.flags()[command])
