"""Finds algorithms by name: in the packages under an entry point, or in a user's file."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Iterable, Iterator
from types import ModuleType

import attrs

from tapesim.machine.errors import InputError, warn
from tapesim.notation.messages import suggestion
from tapesim.notation.numbers import parse_sizes, quoted
from tapesim.problems import FAMILIES, Problem
from tapesim.problems.standard import STANDARD
from tapesim.registry.algorithm import (
    UNDECLARED,
    Algorithm,
    as_algorithm,
    declared_algorithm,
    not_an_algorithm,
)
from tapesim.registry.signatures import usual_interface
from tapesim.registry.user_files import load_algorithm, load_value, names_a_file

ENTRY_POINT_GROUP = "tapesim.algorithms"

AlgorithmLike = str | Algorithm | Callable[..., object]
"""A name from the catalogue, `"path/to/file.py:function"`, or a function or a program itself."""
ProblemLike = str | Problem
"""The name of a problem or of a family, `"path/to/file.py:PROBLEM"`, or a problem itself."""


@functools.cache
def catalogue() -> tuple[Algorithm, ...]:
    """Every installed algorithm, by family, problem and name."""
    found: dict[str, Algorithm] = {}
    for package in _packages():
        for module in _modules(package):
            for entry in filter(None, map(declared_algorithm, list(vars(module).values()))):
                if found.setdefault(entry.name, entry) != entry:
                    warn(f"a second algorithm named {entry.name}, in {module.__name__}, is unused")
    return tuple(sorted(found.values(), key=_place))


def is_installed(algorithm: Algorithm) -> bool:
    """Whether it comes from one of the catalogue's packages. This imports none of them."""
    return f"{algorithm.program.__module__}.".startswith(tuple(f"{p}." for p in _packages()))


def _packages() -> list[str]:
    from importlib.metadata import entry_points  # It is slow to import, and a file needs none.

    return [each.module for each in entry_points(group=ENTRY_POINT_GROUP)]


def _place(entry: Algorithm) -> tuple[int, str, bool, str, str]:
    problem = entry.problem
    rank = [*FAMILIES, problem.family].index(problem.family)
    return rank, problem.family, problem not in FAMILIES.values(), problem.name, entry.name


def _modules(name: str) -> Iterator[ModuleType]:
    try:
        module = importlib.import_module(name)
    except Exception as error:
        warn(f"the algorithms in {name} are left out: {type(error).__name__}: {error}")
        return
    if not getattr(module, "HAS_ALGORITHMS", True):  # Such a package is not worth importing.
        return
    yield module
    for child in pkgutil.iter_modules(getattr(module, "__path__", []), f"{name}."):
        if not child.name.endswith(".__main__"):
            yield from _modules(child.name)


def _groups() -> dict[str, list[Algorithm]]:
    """The names that stand for several algorithms: families and problems."""
    groups: dict[str, list[Algorithm]] = {}
    for entry in catalogue():
        problem = entry.problem
        names = {problem.name}
        if FAMILIES.get(problem.family, problem) == problem:
            names.add(problem.family)
        for name in names:
            groups.setdefault(name, []).append(entry)
    return groups


def find(wanted: AlgorithmLike) -> Algorithm:
    """The one algorithm that `wanted` stands for."""
    if isinstance(wanted, Algorithm):
        return wanted
    if not isinstance(wanted, str):
        if entry := as_algorithm(wanted):
            return entry
        raise not_an_algorithm(wanted, getattr(wanted, "__name__", None) or f"{wanted!r:.60}")
    if names_a_file(wanted):
        return load_algorithm(wanted)
    named = {entry.name: entry for entry in catalogue()}
    if wanted in named:
        return named[wanted]
    if members := _groups().get(wanted):
        listed = ", ".join(entry.name for entry in members)
        raise InputError(f"{wanted} is not one algorithm; choose from {listed}")
    hint = suggestion(wanted, [*named, *_groups()], "`tapesim list` shows them all")
    raise InputError(f"there is no algorithm {quoted(wanted)}; {hint}")


def posed(algorithm: Algorithm, wanted: ProblemLike | None) -> Algorithm:
    """A program that declares no problem takes this one, with its inputs and its oracle."""
    if wanted is None or (problem := _problem(wanted)) == algorithm.problem:
        return algorithm
    if algorithm.problem is not UNDECLARED:
        raise InputError(f"{algorithm.name} solves {algorithm.problem.name}, not {problem.name}")
    if STANDARD.get(problem.name) is problem and algorithm.is_plain:
        from tapesim.lang.boundary.containers import container_of
        from tapesim.lang.ir.types import has_lists

        types = [each.type for each in usual_interface(algorithm).parameters]
        if other := next(filter(container_of, types), None):
            raise InputError(f"{algorithm.name} takes a {other}, but {problem.name} gives numbers")
        takes_list = any(map(has_lists, types))
        if takes_list != (problem.arity[1] is None):
            takes, has = ("a list", "numbers") if takes_list else ("numbers", "a list")
            raise InputError(f"{algorithm.name} takes {takes}, but {problem.name} gives {has}")
    return attrs.evolve(algorithm, problem=problem, sizes=parse_sizes(problem.sizes))


def _problem(wanted: ProblemLike) -> Problem:
    found: object = wanted
    if isinstance(wanted, str) and names_a_file(wanted):
        found = load_value(wanted)
    elif isinstance(wanted, str):
        named = {entry.problem.name: entry.problem for entry in catalogue()} | STANDARD
        if not (found := (FAMILIES | named).get(wanted)):
            hint = suggestion(wanted, named, f"choose from {', '.join(named)} or FILE.py:NAME")
            raise InputError(f"there is no problem {quoted(wanted)}; {hint}")
    if not isinstance(found, Problem):
        raise InputError(f'{quoted(str(wanted))} is no Problem, such as Problem("gcd", math.gcd)')
    return found


def select(wanted: Iterable[AlgorithmLike], size: int = 0) -> list[Algorithm]:
    """The algorithms that names of families, problems and algorithms stand for, each once.

    A family or a problem stands only for those that can reach `size`.
    """
    chosen: list[Algorithm] = []
    for item in wanted:
        members = None
        if isinstance(item, str) and not names_a_file(item):
            members = [entry for entry in catalogue() if entry.name == item] or _groups().get(item)
        able = [
            entry
            for entry in members or ()
            if entry.name == item or entry.reach is None or size <= entry.reach
        ]
        chosen += [entry for entry in able or members or [find(item)] if entry not in chosen]
    return chosen
