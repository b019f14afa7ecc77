"""No change shifts a bundled machine's count unseen."""

import pytest

import tapesim
from tools.pins import measure, read_pins

PINS = read_pins()


def test_every_machine_is_pinned_at_two_sizes():
    assert sorted(PINS) == sorted(each.name for each in tapesim.catalogue()), "python -m tools.pins"
    assert all(len(pin) >= 2 for pin in PINS.values())


@pytest.mark.parametrize("name", PINS)
def test_a_machine_takes_its_pinned_steps(name):
    assert measure(name, PINS[name]) == PINS[name], f"if meant: python -m tools.pins {name}"
