"""Empties a program's `functools` caches around a run as Python. A machine starts with none."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tapesim.lang.host import generations
from tapesim.lang.host.anatomy import CACHE_WRAPPER, is_library, module_of
from tapesim.lang.host.walk import Parts, Walk
from tapesim.lang.programs import Program

_found = generations.once_a_generation(dict[Program, list[Any]])


class _ThroughPrograms(Walk):
    def parts(self, value: Any) -> Parts:
        return ({}, [value.function]) if isinstance(value, Program) else super().parts(value)


@contextmanager
def with_empty_caches(program: Program) -> Iterator[None]:
    if program not in (found := _found()):
        reached = (value for _, value, _ in _ThroughPrograms().over([("", program)]))
        caches = (each for each in reached if type(each) is CACHE_WRAPPER)
        found[program] = [each for each in caches if not is_library(module_of(each))]

    def empty() -> None:
        for cache in found[program]:
            cache.cache_clear()

    empty()
    try:
        yield
    finally:
        empty()
