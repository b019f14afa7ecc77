"""Refuses a program that could tell two names for one list from two copies.

On the tapes each variable has cells of its own, so `b = a` copies, or moves if `a` is not read
again. That is what Python does as long as neither is changed while the other is still needed.
The remarks that this pass reads are removed by it.
"""

from typing import NamedTuple

import attrs

from tapesim.lang import advice
from tapesim.lang.front.scopes import source_name
from tapesim.lang.ir.flow import flow_forward, liveness
from tapesim.lang.ir.instructions import Call, Function, Instruction, Module, Op, Return, Var
from tapesim.lang.passes.sharing import (
    OUTSIDE,
    Effect,
    ListRegion,
    Pairs,
    RegionRole,
    after,
    both_ways,
    depth_of,
    effect_of,
    partners,
)
from tapesim.lang.passes.tidy import is_op, straightened
from tapesim.lang.source import error_at
from tapesim.machine.errors import CompileError
from tapesim.machine.table import Location

_GIVEN = "<given>"
_REPEATS = ("repeated", "repeat")
"""Of the prelude's functions, only these put one item in a list twice."""
_COPY = "Give one a copy of its own, with .copy(), or change the list by one name only."


class _Facts(NamedTuple):
    pairs: Pairs
    broken: frozenset[str] = frozenset()
    """Witnesses whose list has changed since they were made."""


def check_ownership(module: Module) -> Module:
    effects = {function.name: Effect() for function in module}
    with_lists = [f for f in module if any(map(depth_of, f.all_variables))][::-1]
    waiting = dict.fromkeys(with_lists)
    while waiting:
        del waiting[function := next(iter(waiting))]
        effect = _Checker(function, effects).summary()
        if effect != effects[function.name]:
            effects[function.name] = effect
            waiting |= dict.fromkeys(f for f in with_lists if _calls(f, function.name))
    return module.replacing(_without_remarks(f, effects[f.name]) for f in with_lists)


def _calls(function: Function, name: str) -> bool:
    return any(isinstance(line, Call) and line.function == name for line in function.code)


class _Checker:
    def __init__(self, function: Function, effects: dict[str, Effect]) -> None:
        self.function, self.effects = function, effects
        self.live = liveness(function.code)[1]
        self.positions = {each.name: k for k, each in enumerate(function.parameters)}
        self.links = {line.targets[0].name: line for line in function.code if is_op(line, "link")}
        self.pairs: set[tuple[RegionRole, RegionRole]] = set()
        self.changes: set[tuple[int, int]] = set()
        self.outdates: set[tuple[int, Location, str]] = set()

    def summary(self) -> Effect:
        start = {
            ((each.name, depth), (each.name + _GIVEN, depth))
            for each in self.function.parameters
            for depth in range(depth_of(each))
        }
        flow_forward(self.function.code, _Facts(both_ways(start)), self.step, _either)
        if self.function.prelude and source_name(self.function.name) not in _REPEATS:
            self.pairs = {(one, other) for one, other in self.pairs if one != other}
        return Effect(frozenset(self.pairs), frozenset(self.changes), frozenset(self.outdates))

    def step(self, index: int, facts: _Facts) -> list[_Facts]:
        line, live = self.function.code[index], self.live[index]
        if isinstance(line, Return):
            self.record(line, facts.pairs)
        if not isinstance(line, Op | Call) or not any(map(depth_of, line.targets + line.operands)):
            return [facts, facts]
        if is_op(line, "linked") and line.reads[0].name in facts.broken:
            raise self.stale_link(self.links[line.reads[0].name])
        effect = self.effects[line.function] if isinstance(line, Call) else effect_of(line)
        assigned = {each.name for each in line.targets}
        broken = facts.broken - assigned | self.check(line, effect, facts.pairs, live - assigned)
        if getattr(line, "detail", None) != "renewed":
            broken |= {
                witness
                for witness, link in self.links.items()
                if link.reads[0].name in assigned and getattr(link, "detail", None) != "unchanged"
            }
        if getattr(line, "detail", None) == "deep":
            pairs = _deep_copy(facts.pairs, line)
        else:
            pairs = after(facts.pairs, effect, line.operands, line.targets)

        def matters(name: str) -> bool:
            return name in live or name in self.positions or name.endswith(">")

        return [
            _Facts(frozenset(p for p in pairs if matters(p[0][0]) and matters(p[1][0])), broken)
        ]

    def check(
        self, line: Op | Call, effect: Effect, pairs: Pairs, live: frozenset[str]
    ) -> set[str]:
        """Refuses a change that another name could see. Gives the witnesses that it breaks."""
        broken, others = set(), partners(pairs)
        passed = [each.name for each in line.reads] if isinstance(line, Call) else []
        for position, depth in sorted(effect.changes):
            changed = line.operands[position]
            if not isinstance(changed, Var) or depth >= depth_of(changed):
                continue
            region = changed.name, depth
            if passed.count(changed.name) > 1:
                problem = f"{self.called(region)} is passed twice, and the call changes it"
                raise error_at(line.place, problem, "Pass a .copy() of it.")
            for other in sorted(others[region]):
                name = other[0]
                if name in self.links:
                    broken.add(name)
                elif name.endswith(_GIVEN):
                    self.changes.add((self.positions[name.removesuffix(_GIVEN)], other[1]))
                elif other == OUTSIDE:
                    problem = "this changes a list that is outside the machine"
                    raise error_at(line.place, problem, advice.OUTSIDE)
                elif name in live or name in passed:
                    raise self.two_names(line, region, other)
                elif name in self.positions:
                    problem = self.sameness(region, other)
                    self.outdates.add((self.positions[name], line.place, problem))
        for position, place, problem in sorted(effect.outdates):
            name = getattr(line.operands[position], "name", "")
            if name in live:
                raise error_at(place, f"{problem}, which a caller still needs", _COPY)
            if name in self.positions:
                self.outdates.add((self.positions[name], place, problem))
        return broken

    def record(self, line: Return, pairs: Pairs) -> None:
        """Notes what the results and the parameters share when the function returns."""
        results = tuple(
            Var(f"<result {k}>", getattr(each, "type", type_))
            for k, (each, type_) in enumerate(
                zip(line.operands, self.function.results, strict=True)
            )
        )
        moves = {
            (RegionRole("result", k, depth), RegionRole(kind, k, depth))
            for k, each in enumerate(line.operands)
            for depth in range(depth_of(each))
            for kind in ("given", "argument")
        }
        roles: dict[str, RegionRole] = {OUTSIDE[0]: RegionRole("outside", 0, 0)}
        roles |= {each.name: RegionRole("result", k, 0) for k, each in enumerate(results)}
        for name, k in self.positions.items():
            roles |= {name: RegionRole("argument", k, 0), name + _GIVEN: RegionRole("given", k, 0)}
        for (a, d), (b, e) in after(pairs, Effect(frozenset(moves)), line.operands, results):
            if a in roles and b in roles and roles[a].kind in ("result", "argument"):
                self.pairs.add((roles[a]._replace(depth=d), roles[b]._replace(depth=e)))

    def called(self, region: ListRegion, passed: tuple[str, ...] = ()) -> str:
        """How a message names a list. A temporary is named after the variable it came from."""
        name, depth = region
        for line in self.function.code if name[0] == "%" else ():
            is_row = is_op(line, "take", "fetch", "last")
            is_source = is_row or is_op(line, "move", "copy", "reversed")
            if is_source and name in (each.name for each in line.targets) and name not in passed:
                return self.called((line.reads[0].name, depth + is_row), (*passed, name))
        shown = "another list here" if name[0] == "%" else f"`{source_name(name)}`"
        shown = f"what was passed as {shown}" if "#given" in name else shown
        return f"an item of {shown}" if depth else shown

    def two_names(self, line: Instruction, region: ListRegion, other: ListRegion) -> CompileError:
        one, two = self.called(region), self.called(other)
        if one == two and one.startswith("an item"):
            return error_at(
                line.place,
                f"this changes {one}, and two of its items may be the same list",
                "Make each row afresh, as in [[0] * m for _ in range(n)], or store a .copy().",
            )
        return error_at(line.place, self.sameness(region, other), _COPY)

    def sameness(self, region: ListRegion, other: ListRegion) -> str:
        return f"this changes {self.called(region)}, and {self.called(other)} may be the same list"

    def stale_link(self, link: Instruction) -> CompileError:
        name = self.called((link.reads[0].name, 0))
        if getattr(link, "detail", None) == "unchanged":
            problem = f"{name} is changed by another name while this loop goes through it"
            return error_at(link.place, problem, _COPY)
        return error_at(
            link.place,
            f"this takes a row of {name} to change it, but {name} may be changed first",
            "Index the list again where the row is changed.",
        )


def _either(one: _Facts, other: _Facts) -> _Facts:
    return _Facts(one.pairs | other.pairs, one.broken | other.broken)


def _deep_copy(pairs: Pairs, line: Instruction) -> Pairs:
    """A deep copy shares nothing with the original, but repeats a row where that did."""
    source, (target,) = line.reads[0].name, line.targets
    inner = {((target.name, d), (target.name, e)) for (a, d), (b, e) in pairs if a == b == source}
    return after(pairs, Effect(), (), (target,)) | inner


def _without_remarks(function: Function, effect: Effect) -> Function:
    code: list[Instruction] = []
    for line in function.code:
        if isinstance(line, Call):
            operands = list(line.operands)
            for k, each in enumerate(operands):
                if isinstance(each, Var) and depth_of(each) and each in operands[:k]:
                    operands[k] = twin = Var(f"%twin{len(code)}", each.type)
                    code.append(Op(line.place, "copy", targets=(twin,), operands=(each,)))
            line = attrs.evolve(line, operands=tuple(operands))
        if not is_op(line, "link", "linked", "needed", "share", "constant"):
            code.append(line)
    changes = frozenset(function.parameters[position].name for position, _ in effect.changes)
    return attrs.evolve(function, code=straightened(tuple(code)), changes=changes)
