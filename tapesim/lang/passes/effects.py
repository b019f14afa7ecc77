"""The one analysis of effects and aliases: what each function changes, and who could see that.

It runs to a fixed point over the whole program. Dead code and the borrow check both ask it.
"""

from enum import Enum, auto
from typing import NamedTuple

import attrs

from tapesim.lang.ir.flow import flow_forward, liveness
from tapesim.lang.ir.instructions import Call, Function, Module, Op, Renewal, Return, Var, is_op
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Aliasing
from tapesim.lang.passes import aliases
from tapesim.lang.passes.aliases import Effect, Pairs, Port, Region, Stage, depth_of
from tapesim.lang.passes.simplify import simplified
from tapesim.machine.table import Location

_BORROWS = Opcode.BORROW, Opcode.BORROW_OBJECT, Opcode.BORROW_VARIABLE


class Clash(Enum):
    PASSED_TWICE = auto()
    OUTSIDE = auto()
    TWO_NAMES = auto()
    CALLER_NEEDS = auto()
    WALKED = auto()
    ROW_MOVED = auto()


class Conflict(NamedTuple):
    """A change to one region that would show in another in Python, and would not on the tapes."""

    clash: Clash
    function: Function
    place: Location
    changed: Region
    seen_in: Region


class _Facts(NamedTuple):
    pairs: Pairs
    broken: frozenset[str] = frozenset()
    """The tokens of borrows whose list has changed since."""


class Effects:
    def __init__(self, module: Module) -> None:
        self.summaries = {function.name: Effect() for function in module}
        self.outdated: dict[str, dict[int, Conflict]] = {function.name: {} for function in module}
        """For each function, the parameters that it changes by another name. A caller's copy
        stays as it was, which is a conflict if the caller reads it again."""
        self.conflicts: dict[Conflict, None] = {}
        self.with_lists = [f for f in module if any(map(depth_of, f.all_variables))][::-1]
        waiting = dict.fromkeys(self.with_lists)
        while waiting:
            del waiting[function := next(iter(waiting))]
            name = function.name
            before = self.summaries[name], len(self.outdated[name])
            self.summaries[name] = _Summariser(function, self).summary()
            if before != (self.summaries[name], len(self.outdated[name])):
                waiting |= dict.fromkeys(f for f in self.with_lists if name in f.callees)

    def changes(self, function: Function) -> frozenset[str]:
        ports = self.summaries[function.name].changes
        return frozenset(function.parameters[port.position].name for port in ports)


def drop_idle_calls(module: Module) -> Module:
    """Removes each call, as in `print(f(xs))`, that is wanted only for an effect that it lacks."""
    if not any(isinstance(line, Call) and line.optional for f in module for line in f.code):
        return module
    effects = Effects(module)

    def decided(function: Function) -> Function:
        function = function.rewritten(
            attrs.evolve(line, optional=False)
            if isinstance(line, Call) and effects.summaries[line.function].changes
            else line
            for line in function.code
        )
        return simplified(function, drops_calls=True)

    return module.replacing(map(decided, module))


class _Summariser:
    def __init__(self, function: Function, effects: Effects) -> None:
        self.function, self.effects = function, effects
        self.live = liveness(function.code)[1]
        self.positions = {each.name: k for k, each in enumerate(function.parameters)}
        self.borrows = {b.targets[0].name: b for b in function.code if is_op(b, *_BORROWS)}
        self.outdated = effects.outdated[function.name]
        self.pairs: set[tuple[Port, Port]] = set()
        self.changes: set[Port] = set()

    def summary(self) -> Effect:
        start = {
            (Region(each.name, depth), Region(each.name, depth, Stage.GIVEN))
            for each in self.function.parameters
            for depth in range(depth_of(each))
        }
        flow_forward(self.function.code, _Facts(aliases.both_ways(start)), self.step, _either)
        if self.function.keeps_items_apart:
            self.pairs = {(one, other) for one, other in self.pairs if one != other}
        return Effect(frozenset(self.pairs), frozenset(self.changes))

    def step(self, index: int, facts: _Facts) -> list[_Facts]:
        line, live = self.function.code[index], self.live[index]
        if isinstance(line, Return):
            self.record(line, facts.pairs)
        if not isinstance(line, Op | Call) or not any(map(depth_of, line.targets + line.operands)):
            return [facts, facts]
        if is_op(line, Opcode.CHECK_BORROW) and line.reads[0].name in facts.broken:
            borrow = self.borrows[line.reads[0].name]
            clash = Clash.WALKED if is_op(borrow, Opcode.BORROW_OBJECT) else Clash.ROW_MOVED
            lender = Region(borrow.reads[0].name, 0)
            self.report(Conflict(clash, self.function, borrow.place, lender, lender))
        summaries = self.effects.summaries
        effect = summaries[line.function] if isinstance(line, Call) else aliases.effect_of(line)
        assigned = {each.name for each in line.targets}
        broken = facts.broken - assigned | self.change(line, effect, facts.pairs, live - assigned)
        if not isinstance(line, Renewal):
            broken |= {
                token
                for token, borrow in self.borrows.items()
                if borrow.reads[0].name in assigned and not is_op(borrow, Opcode.BORROW_OBJECT)
            }
        if isinstance(line, Op) and line.operation.aliasing is Aliasing.DEEP:
            pairs = aliases.deep_copy(facts.pairs, line.reads[0], line.targets[0])
        else:
            pairs = aliases.after(facts.pairs, effect, line.operands, line.targets)

        def matters(region: Region) -> bool:
            return bool(region.stage) or region.name in live or region.name in self.positions

        return [_Facts(frozenset(p for p in pairs if matters(p[0]) and matters(p[1])), broken)]

    def report(self, conflict: Conflict) -> None:
        self.effects.conflicts[conflict] = None

    def change(
        self, line: Op | Call, effect: Effect, pairs: Pairs, live: frozenset[str]
    ) -> set[str]:
        """Follows each change to all that may see it. Gives the tokens that it breaks."""
        broken, others = set(), aliases.partners(pairs)
        passed = [each.name for each in line.reads] if isinstance(line, Call) else []
        for position, depth, _ in sorted(effect.changes):
            changed = line.operands[position]
            if not isinstance(changed, Var) or depth >= depth_of(changed):
                continue
            region = Region(changed.name, depth)
            if passed.count(changed.name) > 1:
                self.report(Conflict(Clash.PASSED_TWICE, self.function, line.place, region, region))
            for other in sorted(others[region]):
                conflict = Conflict(Clash.TWO_NAMES, self.function, line.place, region, other)
                if other.stage is Stage.GIVEN:
                    self.changes.add(Port(self.positions[other.name], other.depth))
                elif other.stage is Stage.OUTSIDE:
                    self.report(conflict._replace(clash=Clash.OUTSIDE))
                elif other.name in self.borrows:
                    broken.add(other.name)
                elif other.name in live or other.name in passed:
                    self.report(conflict)
                elif other.name in self.positions:
                    self.outdated.setdefault(self.positions[other.name], conflict)
        outdated = self.effects.outdated[line.function] if isinstance(line, Call) else {}
        for position, conflict in sorted(outdated.items()):
            if isinstance(argument := line.operands[position], Var):
                if argument.name in live:
                    self.report(conflict._replace(clash=Clash.CALLER_NEEDS))
                if argument.name in self.positions:
                    self.outdated.setdefault(self.positions[argument.name], conflict)
        return broken

    def record(self, line: Return, pairs: Pairs) -> None:
        """Notes what the results and the parameters share when the function returns."""
        results = tuple(
            Var(f"%result {k}", each.type if isinstance(each, Var) else type_)
            for k, (each, type_) in enumerate(
                zip(line.operands, self.function.results, strict=True)
            )
        )
        moves = {
            pair
            for k, each in enumerate(line.operands)
            for depth in range(depth_of(each))
            for pair in aliases.flows(Port(k, depth, Stage.RESULT), k, depth)
        }
        names = [each.name for each in results]

        def port(region: Region) -> Port | None:
            if region.stage is Stage.OUTSIDE:
                return Port(int(region.name), 0, Stage.OUTSIDE)
            if region.name in names:
                return Port(names.index(region.name), region.depth, Stage.RESULT)
            position = self.positions.get(region.name)
            return None if position is None else Port(position, region.depth, region.stage)

        for one, other in aliases.after(pairs, Effect(frozenset(moves)), line.operands, results):
            if one.stage is Stage.NOW and (a := port(one)) and (b := port(other)):
                self.pairs.add((a, b))


def _either(one: _Facts, other: _Facts) -> _Facts:
    return _Facts(one.pairs | other.pairs, one.broken | other.broken)
