"""Whether a loop over a set comes to the same end in any order of the members.

It does if all that one round leaves for the next is summed up in a way that commutes, and if every
way out before the end gives one outcome.
"""

import math
import operator
from collections.abc import Hashable

from tapesim.lang import advice
from tapesim.lang.front import nodes
from tapesim.lang.front.nodes import Form, Node, Question
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import python_class
from tapesim.lang.ir.flow import successors
from tapesim.lang.ir.instructions import Const, Fail, Instruction, Jump, Label, Return, Var
from tapesim.lang.ir.types import (
    UNSET,
    Either,
    Known,
    ListOf,
    Record,
    Type,
    has_lists,
    leaves,
    within,
)
from tapesim.lang.prelude.sets import Unordered

_FAMILIES: dict[object, str] = {
    **dict.fromkeys((operator.add, operator.sub), "sum"),
    **{each: each.__name__ for each in (operator.mul, operator.and_, operator.or_, operator.xor)},
    **{each: each.__name__ for each in (min, max, math.gcd, math.lcm)},
}
_CHANGES = {
    **dict.fromkeys(((set, "add"), (set, "update")), "or_"),
    **dict.fromkeys(((set, "discard"), (set, "remove"), (set, "difference_update")), "remove"),
    **dict.fromkeys(((list, "append"), (list, "extend")), "append"),
}
_CHOOSING = "min", "max", "best", "or_"
_ORDERS = operator.lt, operator.le, operator.gt, operator.ge


def require_any_order(b: Builder) -> None:
    """Of the loop that asks for an item here. A list that it appends to is in no order either."""
    code, state = b.generic.code, b.node.operands[0]
    loop = _Loop(b, [each for each in b.flow.loops if b.line in each][-1])
    begun = {state, *(v for k in loop.lines for v in code[k].targets)}
    families = {name: loop.family_of(name) for name in loop.carried}
    changes = {name: loop.change_of(name) for name in loop.live - loop.assigned if name in b.webs}
    changes = {name: family for name, family in changes.items() if family and not loop.exits}
    changes |= {name: family for name, family in families.items() if loop.is_set(name)}
    reads_another = any(
        _is(code[k], Form.HAS_NEXT) and code[k].operands[0] not in begun for k in loop.lines
    )
    chosen = (n for n, family in (families | changes).items() if family in _CHOOSING)
    has_ties = any(mixes_bools(loop.type_of(name)) for name in chosen)
    if reads_another or has_ties or not all(families.values()) or not loop.has_one_outcome():
        b.refuse(*advice.SET_ORDER)
    for name in (name for name, family in changes.items() if family == "append"):
        if isinstance((web := b.webs[name].root).type, ListOf):
            b.widen(web, Record((web.type,), Unordered))
    b.unordered[loop.lines] = frozenset(k for name in changes for k in loop.readers(name))


def mixes_bools(type_: Type) -> bool:
    """True and 1 are equal, so whichever comes first is the one that is kept."""
    return any(isinstance(part, Either) for part in within(type_))


def _is(line: Instruction, action: object) -> bool:
    return getattr(line, "action", None) is action


class _Loop:
    def __init__(self, b: Builder, lines: range) -> None:
        self.b, self.lines, self.code = b, lines, b.generic.code
        self.onward = successors(self.code)
        self.live = b.live_before(lines.start)
        taking = next(k for k in lines if k > b.line and _is(self.code[k], Form.NEXT))
        self.rounds = {lines.start + 1}
        """The lines from which the loop may go on, and those that take the first member."""
        while more := {k for k in lines if self.rounds.intersection(self.onward[k])} - self.rounds:
            self.rounds |= more
        self.rounds.update(range(lines.start + 1, taking + 1))
        self.assigned = {each.name for k in self.rounds for each in self.code[k].targets}
        ways = {to for k in self.rounds for to in self.onward[k] if to not in self.rounds}
        self.exits = {self.settled(to) for to in ways - {lines.stop} if not self.faults(to)}
        self.may_raise = any(isinstance(self.code[k], Fail) for k in lines)
        self.carried = self.assigned & self.live

    def settled(self, k: int) -> int:
        """The first line from here that does something."""
        while isinstance(self.code[k], Label | Jump) and k != self.lines.start + 1:
            k = self.onward[k][0]
        return k

    def faults(self, k: int) -> bool:
        if k not in self.lines or isinstance(self.code[k], Return):
            return False
        return isinstance(self.code[k], Fail) or all(
            self.faults(t) for t in self.onward[k] if t > k
        )

    def has_one_outcome(self) -> bool:
        outcomes = {
            Known(line.operands[0].value)
            if isinstance(line := self.code[k], Return) and isinstance(line.operands[0], Const)
            else k
            for k in self.exits
        }
        needed = (self.b.live_before(k) for k in self.exits)
        if self.exits and (self.may_raise or any(map(self.is_set, self.carried))):
            return False
        return len(outcomes) <= 1 and all(map(self.assigned.isdisjoint, needed))

    def readers(self, name: str) -> list[int]:
        return [k for k in self.lines if Var(name) in self.code[k].operands]

    def type_of(self, name: str) -> Type:
        return self.b.on_tape(self.b.webs[name].root.type) if name in self.b.webs else UNSET

    def is_set(self, name: str) -> bool:
        return python_class(self.type_of(name)) is set

    def family_of(self, name: str) -> Hashable:
        """The one way in which every round changes the variable, if there is one that commutes."""
        variable, readers = Var(name), set(self.readers(name)) & self.rounds
        writers = {k for k in self.rounds if variable in self.code[k].targets}
        if len(writers) == 1 and self._keeps_best(variable, min(writers), readers):
            return "best"
        found = {self._family_at(variable, self.code[k]) for k in writers}
        is_number = len(leaves(self.type_of(name))) <= 2 and not has_lists(self.type_of(name))
        is_flag = all(isinstance(each, Known) for each in found)
        is_summed = is_number or (self.is_set(name) and found == {"or_"})
        return (
            found.pop()
            if len(found) == 1 and readers <= writers and (is_summed or is_flag)
            else None
        )

    def _family_at(self, variable: Var, line: Instruction) -> Hashable:
        assert isinstance(line, Node)
        action, given = line.action, line.operands
        if action is Form.MOVE and isinstance(given[0], Const):
            return Known(given[0].value)
        if action == nodes.Invoke() and isinstance(given[0], Const):
            action, given = given[0].value, given[1:]
        action = action.operator if isinstance(action, nodes.Update) else action
        is_once = given.count(variable) == 1 and (
            action is not operator.sub or given[0] == variable
        )
        return _FAMILIES.get(action) if is_once and isinstance(action, Hashable) else None

    def _keeps_best(self, best: Var, k: int, readers: set[int]) -> bool:
        """`if x > best: best = x`"""
        test, move = self.code[k - 2], self.code[k]
        if not (isinstance(test, Question) and test.action in _ORDERS and _is(move, Form.MOVE)):
            return False
        yes, no = self.onward[k - 2]
        return (
            {*test.operands} == {best, move.operands[0]}
            and (yes, self.settled(no)) == (k - 1, self.settled(k + 1))
            and all(j == k - 2 or _is(self.code[j], Form.IS_SET) for j in readers)
            and all(
                _is(self.code[j], Form.IS_SET)
                for j in self.lines
                if j != k - 2 and yes in self.onward[j]
            )
        )

    def change_of(self, name: str) -> Hashable:
        """Likewise for a container that the loop changes where it lies."""
        type_ = self.type_of(name)
        found = {self._change_at(Var(name), type_, k) for k in self.readers(name)}
        return found.pop() if len(found) == 1 else None

    def _change_at(self, owner: Var, type_: Type, k: int) -> Hashable:
        line, kind = self.code[k], python_class(type_)
        action = getattr(line, "action", None)
        if line.operands[0] != owner or owner in line.operands[1:]:
            return None
        if isinstance(action, nodes.Method):
            return _CHANGES.get((kind, action.name))  # type: ignore[arg-type]
        if action is operator.setitem and kind in (list, bytearray):
            return Known(new.value) if isinstance(new := line.operands[2], Const) else None
        if action is operator.getitem:
            uses = self.readers(line.targets[0].name) if line.targets[0].is_temporary else []
            action = getattr(self.code[uses[0]], "action", None) if len(uses) == 1 else None
            if not uses or self.code[uses[0]].operands[2:3] != line.targets:
                return None
        if isinstance(action, nodes.UpdateItem) and isinstance(type_, ListOf):
            return None if has_lists(type_.item) else _FAMILIES.get(action.operator)
        return None
