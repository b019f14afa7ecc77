"""May-alias analysis of one instruction: which lists may be the same object in Python after it.

A *region* is a variable and a depth: (m, 0) is the list m, and (m, 1) stands for all its rows.
Two regions are *paired* if they may have a list in common. A region that is paired with itself
may hold one list twice, as the rows of `[row] * 3` do.
"""

from collections import defaultdict
from enum import IntEnum
from typing import NamedTuple

from tapesim.lang.ir.flow import changed_by
from tapesim.lang.ir.instructions import Const, Op, Operand, Var
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Aliasing, Sort
from tapesim.lang.ir.types import TEXT, ListOf, NumberType, Type, leaves


class Stage(IntEnum):
    """Which of a variable's values a region is part of."""

    NOW = 0
    GIVEN = 1
    """What a parameter held when its function was called."""
    RESULT = 2
    """What the instruction in hand is about to assign."""
    OUTSIDE = 3
    """No variable's: the list belongs to the user's module."""


class Region(NamedTuple):
    name: str
    depth: int
    stage: Stage = Stage.NOW


class Port(NamedTuple):
    """A region of an instruction's operand or result, by its position."""

    position: int
    depth: int
    stage: Stage = Stage.NOW


Pairs = frozenset[tuple[Region, Region]]
"""Each pair is there both ways round."""


class Effect(NamedTuple):
    """Of an operation, or of a call of a function."""

    pairs: frozenset[tuple[Port, Port]] = frozenset()
    changes: frozenset[Port] = frozenset()


def depth_of(value: Operand | Type) -> int:
    """How many lists deep it goes. A string never changes, so it does not count."""
    type_ = value.type if isinstance(value, Var) else value
    if isinstance(type_, ListOf):
        inside = max(map(depth_of, leaves(type_.item)), default=0)
        return 0 if type_.frozen == TEXT else 1 + inside
    return 0 if isinstance(type_, NumberType | Const) else 1


def flows(to: Port, position: int, depth: int, stays: bool = True) -> set[tuple[Port, Port]]:
    """`to` gets what an operand held at this depth. With `stays`, the operand keeps it too."""
    return {(to, Port(position, depth, stage)) for stage in (Stage.GIVEN, Stage.NOW)[: 1 + stays]}


def effect_of(line: Op) -> Effect:
    pairs: set[tuple[Port, Port]] = set()
    results = [
        Port(k, depth, Stage.RESULT)
        for k, each in enumerate(line.targets)
        for depth in range(depth_of(each))
    ]
    operands = [Port(k, d) for k, each in enumerate(line.operands) for d in range(depth_of(each))]
    match aliasing := line.operation.aliasing:
        case Aliasing.SAME | Aliasing.SHALLOW:
            for to in results[aliasing is Aliasing.SHALLOW :]:
                pairs |= flows(to, 0, to.depth)
        case Aliasing.LOOKS | Aliasing.TAKES:
            for to in results:
                pairs |= flows(to, 0, to.depth + 1, stays=aliasing is Aliasing.LOOKS)
        case Aliasing.PUTS:
            is_item = Sort.ITEM in line.operation.takes
            for position, depth, _ in operands:
                if position and (depth or is_item):
                    pairs |= flows(Port(0, depth + is_item), position, depth)
        case Aliasing.JOINS:
            pairs = flows(Port(0, 0), 1, 0)
        case Aliasing.OUTSIDE if isinstance(which := line.operands[1], Const):
            pairs = {(each, Port(which.value, 0, Stage.OUTSIDE)) for each in operands}
        case Aliasing.REPEATS:
            pairs = {(one, other) for one in operands[1:] for other in operands[1:]}
    changed = [] if line.opcode is Opcode.PUT else filter(depth_of, changed_by(line))
    return Effect(frozenset(pairs), frozenset(Port(line.operands.index(v), 0) for v in changed))


def partners(pairs: Pairs) -> dict[Region, set[Region]]:
    found = defaultdict(set)
    for one, other in pairs:
        found[one].add(other)
    return found


def both_ways(pairs: set[tuple[Region, Region]]) -> Pairs:
    return frozenset(pairs | {(other, one) for one, other in pairs})


def deep_copy(pairs: Pairs, source: Var, target: Var) -> Pairs:
    """A deep copy shares nothing with the original, but repeats a row where that did."""
    return after(pairs, Effect(), (), (target,)) | {
        (Region(target.name, one.depth), Region(target.name, other.depth))
        for one, other in pairs
        if one.name == other.name == source.name and one.stage is other.stage is Stage.NOW
    }


def after(
    pairs: Pairs, effect: Effect, operands: tuple[Operand, ...], targets: tuple[Var, ...]
) -> Pairs:
    """The pairs that hold once an instruction with this effect has run."""
    assigned = {each.name for each in targets}

    def lasts(region: Region) -> bool:
        return region.stage is not Stage.NOW or region.name not in assigned

    if not effect.pairs:
        return frozenset(pair for pair in pairs if lasts(pair[0]) and lasts(pair[1]))

    def region(port: Port) -> Region:
        if port.stage is Stage.OUTSIDE:
            return Region(str(port.position), 0, Stage.OUTSIDE)
        variable = (targets if port.stage is Stage.RESULT else operands)[port.position]
        assert isinstance(variable, Var)
        return Region(
            variable.name, port.depth, Stage.NOW if port.stage is Stage.GIVEN else port.stage
        )

    old = partners(pairs)
    new = {(region(a), region(b)) for a, b in effect.pairs if Stage.GIVEN not in (a.stage, b.stage)}
    # Two uses of one list of the user's module are one object.
    new |= {
        (a, other) for a, b in new if b.stage is Stage.OUTSIDE for other in old[b] if other != a
    }
    origins = [(region(a), b) for a, b in effect.pairs if b.stage is Stage.GIVEN]
    for position, each in enumerate(operands):
        given = [Port(position, depth, Stage.GIVEN) for depth in range(depth_of(each))]
        origins += [(region(port), port) for port in given]
    for now, origin in origins:
        before = region(origin)
        new |= {(now, other) for other in old[before] if other != before}
        for other_now, other_origin in origins:
            passed_twice = origin != other_origin and before == region(other_origin)
            if passed_twice or region(other_origin) in old[before]:
                new.add((now, other_now))

    def settled(region: Region) -> Region:
        return Region(region.name, region.depth) if region.stage is Stage.RESULT else region

    kept = {(settled(a), settled(b)) for a, b in new | pairs if lasts(a) and lasts(b)}
    return both_ways({(a, b) for a, b in kept if a.depth or a != b})
