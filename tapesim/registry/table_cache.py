"""Keeps the bundled algorithms' tables on disk, since the largest take seconds to build.

A user's code could depend on anything, so a machine with any of it is always built afresh.
"""

import functools
import pickle
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from tapesim.machine import disk_cache
from tapesim.machine.table import Machine
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.catalogue import bundled_package, catalogue

Table = tuple[Machine, Mapping[str, str]]
"""A machine, and the options that it depends on."""


def key_for(algorithm: Algorithm, choices: Iterable[tuple[str, str | Algorithm]]) -> str | None:
    """None unless all the code is bundled. Other packages could stand in for a default part."""
    from tapesim.lang.editions import constants_in

    package, chosen = bundled_package(), dict(choices)
    parts = [algorithm, *(part for part in chosen.values() if isinstance(part, Algorithm))]
    if not (package and all(part in catalogue() for part in parts)):
        return None
    if not all(entry.program.__module__.startswith(f"{package}.") for entry in catalogue()):
        return None
    names = {name: part if isinstance(part, str) else part.name for name, part in chosen.items()}
    constants = constants_in((f"{package}.", "tapesim.lib."))
    return repr(("table", sys.version, _sources(package), constants, algorithm.name, names))


def load(key: str) -> Table | None:
    stored = disk_cache.read(key)
    table: Table | None = pickle.loads(stored) if stored else None
    return table


def store(key: str, table: Table) -> None:
    assert table[0].fingerprint  # Worked out now, it is stored with the machine.
    disk_cache.write(key, pickle.dumps(table, pickle.HIGHEST_PROTOCOL))


@functools.cache
def _sources(package: str) -> str:
    own = Path(__file__).parent.parent
    folders = [own / "machine", own / "lang", own / "lib"]
    return disk_cache.digest_of_sources([*folders, *map(Path, sys.modules[package].__path__)])
