"""First-match rules turned into plain functions of the symbols read, and ways to simplify those.

A point is one symbol for each axis. A function is a dict from points, and where it has no entry
its value does not matter.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import prod

ByTape = tuple[tuple[int, int], ...]
"""Pairs of a tape and a symbol, or of a tape and a move, for the tapes that have one."""
Point = tuple[int, ...]
Partial = Mapping[Point, int]

KEEP = -1
"""In place of a symbol to write: leave the cell as it is."""


class Cases:
    """The combinations of symbols that some states can tell apart. Each tape they read is an axis.

    On an axis, the symbols that no rule names are one class, and the least stands for them all.
    """

    def __init__(self, symbols: int, reads: Iterable[ByTape]) -> None:
        self.symbols = symbols
        named: dict[int, list[int]] = {}
        for tape, symbol in sorted({test for read in reads for test in read}):
            named.setdefault(tape, []).append(symbol)
        self.tapes = list(named)
        self.classes: list[dict[int, list[int]]] = []
        for own in named.values():
            rest = [symbol for symbol in range(symbols) if symbol not in own]
            classes = [[symbol] for symbol in own] + ([rest] if rest else [])
            self.classes.append({members[0]: members for members in classes})

    @property
    def size(self) -> int:
        return prod(map(len, self.classes))

    def points(self) -> Iterator[Point]:
        return product(*self.classes)

    def matches(self, reads: Iterable[ByTape]) -> dict[Point, int]:
        """The place of the first of `reads` that matches, wherever one does."""
        found: dict[Point, int] = {}
        for place, read in enumerate(reads):
            wanted = map(dict(read).get, self.tapes)
            axes = (c if s is None else (s,) for s, c in zip(wanted, self.classes, strict=True))
            for point in product(*axes):
                found.setdefault(point, place)
        return found

    def known(self, point: Point, tape: int) -> int | None:
        """The symbol under `tape`'s head, if `point` settles it."""
        if tape not in self.tapes:
            return None
        axis = self.tapes.index(tape)
        return point[axis] if len(self.classes[axis][point[axis]]) == 1 else None

    def written(self, writes: Mapping[Point, ByTape]) -> dict[int, Partial]:
        """For each tape whose cell may change, what that cell holds afterwards."""
        found: dict[int, Partial] = {}
        for tape in sorted({tape for write in writes.values() for tape, _ in write}):
            known = {point: self.known(point, tape) for point in writes}
            before = {point: KEEP if symbol is None else symbol for point, symbol in known.items()}
            after = {point: dict(write).get(tape, before[point]) for point, write in writes.items()}
            if after != before:
                found[tape] = after
        return found

    def copied_tape(self, function: Partial) -> int | None:
        """A tape whose symbol always equals the function."""
        for tape in self.tapes:
            if all(self.known(point, tape) == value for point, value in function.items()):
                return tape
        return None


def constant(function: Partial) -> int | None:
    values = set(function.values())
    return values.pop() if len(values) == 1 else None


def project(function: Partial, axes: Sequence[int]) -> dict[Point, int] | None:
    """The same function of `axes` alone, if it is one."""
    smaller: dict[Point, int] = {}
    for point, value in function.items():
        if smaller.setdefault(tuple([point[axis] for axis in axes]), value) != value:
            return None
    return smaller


def essential(function: Partial) -> tuple[list[int], Partial]:
    """Axes of which none can be spared, and the function of those."""
    axes = list(range(len(next(iter(function)))))
    for place in reversed(range(len(axes))):
        others = [other for other in range(len(axes)) if other != place]
        if (smaller := project(function, others)) is not None:
            function = smaller
            del axes[place]
    return axes, function


def as_product(function: Partial, value: int) -> list[set[int]] | None:
    """A set for each axis, such that the function has `value` just where all of them hold."""
    inside = [point for point in function if function[point] == value]
    sets = [set(names) for names in zip(*inside, strict=True)]
    outside = (point for point in function if function[point] != value)
    return None if any(all(map(set.__contains__, sets, point)) for point in outside) else sets


def intervals(members: Sequence[int], strangers: Sequence[int]) -> list[tuple[int, int]]:
    """The fewest closed intervals that hold all `members` and no `strangers`."""
    found: list[tuple[int, int]] = []
    extend = False
    for symbol, member in sorted([(s, True) for s in members] + [(s, False) for s in strangers]):
        if member:
            found.append((found.pop()[0] if extend else symbol, symbol))
        extend = member
    return found
