"""Loads what installed packages offer under an entry point."""

import importlib.metadata
from typing import TypeVar

from tapesim.machine.errors import warn

_Plugin = TypeVar("_Plugin")


def load_plugins(group: str, kind: type[_Plugin]) -> list[_Plugin]:
    """tapesim's own come first. One that is broken is left out, with a warning."""
    found = []
    for entry_point in sorted(importlib.metadata.entry_points(group=group), key=_place):
        try:
            plugin = entry_point.load()
        except (Exception, SystemExit) as error:
            warn(f"{entry_point.value} is left out: {type(error).__name__}: {error}")
            continue
        if isinstance(plugin, kind):
            found.append(plugin)
        else:
            warn(f"{entry_point.value} is left out: {group} needs a {kind.__name__}")
    return found


def _place(entry_point: importlib.metadata.EntryPoint) -> tuple[bool, str]:
    is_own = entry_point.dist is not None and entry_point.dist.name == "tapesim"
    return not is_own, entry_point.name
