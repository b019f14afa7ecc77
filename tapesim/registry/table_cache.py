"""Keeps tables in memory and on disk, each under a digest of all that it was built from.

That is the program, the choices for its options, and the compiler's own routines. Which options
and routines a program needs is known only after a build. So a list of them is kept under the
program's name, and tried next time. A list that is out of date leads to no table, never to a
wrong one, since the list is part of the digest. A program that has no digest is built each time.
"""

from __future__ import annotations

import copyreg
import importlib
import io
import itertools
import pickle
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from tapesim.lang.host.settings import collector_paused
from tapesim.lang.host.shipped import local_path, portable_name
from tapesim.machine import disk_cache
from tapesim.machine.errors import InputError
from tapesim.machine.table import Location, Machine, Rule, State

if TYPE_CHECKING:
    from tapesim.lang.programs import Option, Program

    Choose = Callable[[Option], object]

_Table = TypeVar("_Table")
_MAX_IN_MEMORY = 128
_PICKLE_PROTOCOL = 5
"""Every Python that tapesim runs on reads it."""

_in_memory: dict[str, Any] = {}


class _Needs(NamedTuple):
    options: tuple[Option, ...]
    own_programs: tuple[tuple[str, str], ...]
    """By module and name: those of tapesim itself, which the compiler may call unasked."""


@collector_paused()
def cached(
    program: Program, request: object, choose: Choose, build: Callable[[Choose], _Table]
) -> tuple[_Table, tuple[Option, ...]]:
    """What `build(choose)` gives, and the options that it depends on.

    The `repr` of `request` must hold whatever else `build` depends on.
    """
    from tapesim.lang.host.digests import compiler_digest, digest

    code = program.function.__code__
    file = portable_name(code.co_filename)
    name = repr(("needs", compiler_digest(), file, code.co_qualname, request))

    def key_for(needs: _Needs) -> str | None:
        chosen = [choose(option) for option in needs.options]
        own = [getattr(importlib.import_module(at), key, None) for at, key in needs.own_programs]
        content = digest(program, repr(needs), *chosen, *own)
        return content and f"table {name} {content}"

    if guess := _load(name):
        try:
            table = _load(key) if (key := key_for(guess)) else None
        except InputError:  # from an option that the program may no longer have
            table = None
        if table is not None:
            return table, guess.options
    table, needs = _build(build, choose)
    if key := key_for(needs):
        _store(key, table)
        if needs != guess:
            _store(name, needs)
    return table, needs.options


def _build(build: Callable[[Choose], _Table], choose: Choose) -> tuple[_Table, _Needs]:
    from tapesim.lang import programs
    from tapesim.lang.routines import fragments

    asked: dict[Option, None] = {}

    def noting(option: Option) -> object:
        asked[option] = None
        return choose(option)

    table = build(noting)
    fragments.save()
    used = {(each.__module__, each.name) for each in programs.compiled()}
    own = sorted((module, name) for module, name in used if module.startswith("tapesim."))
    return table, _Needs(tuple(asked), tuple(own))


def _load(key: str) -> Any:
    found = _in_memory.pop(key, None)
    if found is None and (stored := disk_cache.read(key) or disk_cache.read_prebuilt(key)):
        found = pickle.loads(stored)
    if found is not None:
        _remember(key, found)
    return found


def _store(key: str, value: object) -> None:
    _remember(key, value)
    content = io.BytesIO()
    pickler = pickle.Pickler(content, _PICKLE_PROTOCOL)
    pickler.dispatch_table = {**copyreg.dispatch_table, Machine: _in_columns, Location: _portable}
    pickler.dump(value)
    disk_cache.write(key, content.getvalue())


def _remember(key: str, value: object) -> None:
    _in_memory[key] = value
    if len(_in_memory) > _MAX_IN_MEMORY:
        del _in_memory[next(iter(_in_memory))]  # the one unused for longest


def _portable(place: Location) -> tuple[Any, ...]:
    return _local, (place.routine, portable_name(place.file), place.line)


def _local(routine: str, file: str, line: int) -> Location:
    return tuple.__new__(Location, (routine, local_path(file), line))


def _in_columns(machine: Machine) -> tuple[Any, ...]:
    """Plain tuples are pickled several times faster than named ones."""
    rules = [rule for state in machine.states for rule in state.rules]
    names = [state.name for state in machine.states]
    counts = [len(state.rules) for state in machine.states]
    kept = "tapes", "alphabet", "start", "accepting", "fingerprint"
    fields = {name: getattr(machine, name) for name in kept}
    return _from_columns, (fields, names, counts, list(zip(*rules, strict=True)))


def _from_columns(
    fields: dict[str, Any], names: list[str], counts: list[int], columns: list[tuple[Any, ...]]
) -> Machine:
    rules = map(tuple.__new__, itertools.repeat(Rule), zip(*columns, strict=True))
    rows = zip(names, [tuple(itertools.islice(rules, count)) for count in counts], strict=True)
    states = tuple(map(tuple.__new__, itertools.repeat(State), rows))
    return Machine._unchecked(states=states, **fields)
