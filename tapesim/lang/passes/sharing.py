"""Which lists may be the same object in Python, and how each operation changes that.

A *region* is a variable and a depth: (m, 0) is the list m, and (m, 1) stands for all its rows.
Two regions are *paired* if they may have a list in common. A region that is paired with itself
may hold one list twice, as the rows of `[row] * 3` do.
"""

from collections import defaultdict
from typing import Literal, NamedTuple

from tapesim.lang.ir.flow import changed_by
from tapesim.lang.ir.instructions import Op, Operand, Var
from tapesim.lang.ir.types import ListOf, NumberType, Type, leaves
from tapesim.machine.table import Location

ListRegion = tuple[str, int]
Pairs = frozenset[tuple[ListRegion, ListRegion]]
"""Each pair is there both ways round."""

OUTSIDE: ListRegion = "<outside>", 0
"""Lists that belong to the user's module, not to the machine."""


class RegionRole(NamedTuple):
    """A region, as a callee sees it. `given` is an argument as it was before the call."""

    kind: Literal["result", "argument", "given", "outside"]
    position: int
    depth: int


class Effect(NamedTuple):
    pairs: frozenset[tuple[RegionRole, RegionRole]] = frozenset()
    changes: frozenset[tuple[int, int]] = frozenset()
    """The arguments that it changes, each with a depth."""
    outdates: frozenset[tuple[int, Location, str]] = frozenset()
    """Those that it changes by another name, so that the caller's copy stays as it was. With
    each, the place and the words for a refusal, in case a caller reads that copy again."""


def depth_of(value: Operand | Type) -> int:
    """How many lists deep it goes."""
    type_ = value.type if isinstance(value, Var) else value
    if isinstance(type_, ListOf):
        return 1 + max(map(depth_of, leaves(type_.item)), default=0)
    return 0 if isinstance(type_, NumberType) or not isinstance(type_, Type) else 1


def effect_of(line: Op) -> Effect:
    pairs: set[tuple[RegionRole, RegionRole]] = set()

    def flows(to: RegionRole, position: int, depth: int, stays: bool = True) -> None:
        pairs.add((to, RegionRole("given", position, depth)))
        if stays:
            pairs.add((to, RegionRole("argument", position, depth)))

    results = [(k, d) for k, each in enumerate(line.targets) for d in range(depth_of(each))]
    operands = [(k, d) for k, each in enumerate(line.operands) for d in range(depth_of(each))]
    match line.name:
        case "move" | "link" if line.detail != "kept":
            for k, d in results:
                flows(RegionRole("result", k, d), 0, d)
        case "copy" | "reversed" | "section":
            for k, d in results[1:]:
                flows(RegionRole("result", k, d), 0, d)
        case "fetch" | "last" | "pop" | "remove" | "take":
            for k, d in results:
                flows(RegionRole("result", k, d), 0, d + 1, stays=line.name in ("fetch", "last"))
        case "append" | "store" | "insert" | "put" | "extend":
            for k, d in operands:
                if k and (d or line.name != "extend"):
                    flows(RegionRole("argument", 0, d + (line.name != "extend")), k, d)
        case "share":
            flows(RegionRole("argument", 0, 0), 1, 0)
        case "constant":
            pairs = {
                (RegionRole("argument", k, d), RegionRole("outside", 0, 0)) for k, d in operands
            }
    changed = [] if line.name == "put" else [each for each in changed_by(line) if depth_of(each)]
    return Effect(frozenset(pairs), frozenset((line.operands.index(each), 0) for each in changed))


def partners(pairs: Pairs) -> dict[ListRegion, set[ListRegion]]:
    found = defaultdict(set)
    for one, other in pairs:
        found[one].add(other)
    return found


def both_ways(pairs: set[tuple[ListRegion, ListRegion]]) -> Pairs:
    return frozenset(pairs | {(other, one) for one, other in pairs})


def after(
    pairs: Pairs, effect: Effect, operands: tuple[Operand, ...], targets: tuple[Var, ...]
) -> Pairs:
    """The pairs that hold once an instruction with this effect has run."""
    assigned = {each.name for each in targets}
    if not effect.pairs:
        return frozenset(p for p in pairs if p[0][0] not in assigned and p[1][0] not in assigned)

    def region(role: RegionRole) -> ListRegion:
        if role.kind == "outside":
            return OUTSIDE
        variable = (targets if role.kind == "result" else operands)[role.position]
        assert isinstance(variable, Var)
        return variable.name + "<new>" * (role.kind == "result"), role.depth

    new = {(region(a), region(b)) for a, b in effect.pairs if "given" not in (a.kind, b.kind)}
    origins = [(region(a), b) for a, b in effect.pairs if b.kind == "given"]
    for position, each in enumerate(operands):
        given = [RegionRole("given", position, depth) for depth in range(depth_of(each))]
        origins += [(region(role), role) for role in given]
    old = partners(pairs)
    for now, origin in origins:
        before = region(origin)
        new |= {(now, other) for other in old[before] if other != before}
        for other_now, other_origin in origins:
            passed_twice = origin != other_origin and before == region(other_origin)
            if passed_twice or region(other_origin) in old[before]:
                new.add((now, other_now))
    kept = {
        ((a.removesuffix("<new>"), d), (b.removesuffix("<new>"), e))
        for (a, d), (b, e) in new | pairs
        if a not in assigned and b not in assigned and (d or e or a != b)
    }
    return both_ways(kept)
