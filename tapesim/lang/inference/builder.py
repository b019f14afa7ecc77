"""Reads and assigns a function's variables during one pass, and lets their types grow."""

from typing import NamedTuple

import attrs

from tapesim.lang.front.annotations import conform
from tapesim.lang.front.generic import Generic
from tapesim.lang.front.nodes import Form, Node, Question
from tapesim.lang.inference.coercion import coerce, present, refuse_clash, refuse_closure
from tapesim.lang.inference.emitter import Emitter
from tapesim.lang.inference.specialisations import Specialisation, Specialiser
from tapesim.lang.inference.values import Borrow, TypedValue, Web, known, variables_for
from tapesim.lang.ir.instructions import (
    Call,
    Const,
    Instruction,
    Label,
    Op,
    Operand,
    Renewal,
    Var,
    source_name,
)
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.routine_calls import RoutineCall
from tapesim.lang.ir.types import (
    ANY,
    BIG,
    MAX_LEVEL,
    NEVER,
    UNSET,
    WORD,
    Closure,
    Known,
    ListOf,
    Maybe,
    Record,
    Suspended,
    Type,
    contains,
    has_lists,
    leaves,
    level,
    within,
)


class Walk(NamedTuple):
    """A `for` that is going through a list."""

    holder: Web | None
    backwards: bool
    items: ListOf
    state: Var
    """The rest of a copy, or an index."""
    token: Var | None
    """With a copy: lets the borrow check make sure that the list does not change."""
    done: str = ""
    is_record: bool = False
    is_unordered: bool = False
    key: tuple[Web, TypedValue] | None = None
    """If it goes through a value of a dict: that dict, and the key."""


def iterators_in(type_: Type) -> list[Suspended]:
    return [part for part in within(type_) if isinstance(part, Suspended)]


class Builder(Emitter):
    def __init__(self, specialiser: Specialiser, specialisation: Specialisation) -> None:
        self.specialiser, self.specialisation = specialiser, specialisation
        self.generic, self.facts = specialisation.generic, specialisation.facts
        self.flow = self.generic.flow
        super().__init__(
            self.generic.place, self.generic.dialect, specialiser.bools, specialiser.outside
        )
        self.line = -1
        self.webs: dict[str, Web] = {}
        """The web that each variable belongs to at this point."""
        self.walks: dict[str, Walk] = {}
        self.sliced: dict[str, tuple[Web, Var]] = {}
        """For a slice that holds indices in place of rows: its table, and a token of that."""
        self.unordered: dict[range, frozenset[int]] = {}
        """For each loop over a set, its lines, and those of them that may change a list."""
        self.taken: TypedValue | None = None
        """The item that a loop has just had from an iterator."""
        self.names_made = 0
        """How many temporaries `named` has made for the instruction in hand."""

    @property
    def node(self) -> Instruction:
        return self.generic.code[self.line]

    def arrive(self, label: str) -> None:
        super().arrive(label)
        line = self.flow.labels.get(label)
        if line is None:
            return
        live = {name: web for name, web in self.webs.items() if name in self.live_before(line)}
        for name, web in self.facts.reach(label, live, is_passed=line < self.line).items():
            if name in live and (first := web.root) is not (second := live[name].root):
                self.facts.merge(first, second)
                self.widen(first, second.type)

    def enter(self, label: str) -> None:
        if self.reachable:
            self.arrive(label)
        self.code.append(Label(self.place, label))
        self.reachable = label in self.facts.webs_at
        self.webs = dict(self.facts.webs_at.get(label, {}))

    def live_before(self, line: int) -> frozenset[str]:
        return self.flow.before[line]

    @property
    def live_after(self) -> frozenset[str]:
        return self.flow.after[self.line]

    @property
    def is_unread(self) -> bool:
        """Nothing reads the result of the node in hand."""
        return self.live_after.isdisjoint(each.name for each in self.node.targets)

    def note_call(self, callee: Specialisation | RoutineCall) -> None:
        site = self.node.site if isinstance(self.node, Node) else None
        self.specialisation.calls.append((site, callee))

    def widen(self, web: Web, type_: Type) -> None:
        old = web.type
        if type_ == old:
            return
        if old is not NEVER:
            type_ = self.join(self.on_tape(old), self.on_tape(type_))
            type_ = self.join(self.on_tape(old), self._as_annotated(web, type_))
        if type_ != old:
            if any(level(leaf) > MAX_LEVEL for leaf in leaves(type_)):
                self.refuse(
                    f"lists and tuples are nested more than {MAX_LEVEL} deep here",
                    "Keep the parts in lists of their own, side by side.",
                )
            self.facts.retype(web, type_)

    def _as_annotated(self, web: Web, type_: Type) -> Type:
        if type_ == UNSET:
            return type_
        if isinstance(type_, Maybe) and type_.absent == UNSET:
            return Maybe(conform(type_.inner, web.annotation), UNSET)
        return conform(type_, web.annotation)

    def web_for(self, variable: str, line: int) -> Web:
        return self.facts.web_for(variable, line, self.generic.annotations.get(variable, ANY))

    def operands(self, line: Node | Question) -> list[TypedValue]:
        checked = len(line.operands) - (line.raw if isinstance(line, Node) else 0)
        values = [self.read(each, raw=k >= checked) for k, each in enumerate(line.operands)]
        if self.specialiser.has_iterators and (isinstance(line, Node) or line.action is Form.IS_IN):
            self._hand_on_iterators(line, values)
        return values

    def _hand_on_iterators(self, line: Instruction, values: list[TypedValue]) -> None:
        """An iterator is moved, never shared, so no two names can tell that they are apart."""
        if values and values[0].type == Known(isinstance):
            return
        names = [each.name for each in line.reads]
        for operand, value in zip(line.operands, values, strict=True):
            if isinstance(operand, Var) and iterators_in(value.type):
                is_needed = operand.name in self.live_after and operand not in line.targets
                if is_needed or names.count(operand.name) > 1:
                    shown = (
                        "an iterator" if operand.is_temporary else f"`{source_name(operand.name)}`"
                    )
                    self.refuse(
                        f"this hands on {shown}, and the iterator is used again later",
                        "Take items from it with `for` or next(). Or make a list of it, "
                        "which changes the answer if one use is meant to go on from the other.",
                    )

    def _refuse_watched(self, variable: str) -> None:
        """An iterator holds its outer variables' old values, and Python's would see the new."""
        for name in self.live_after.intersection(self.webs):
            for part in (p for it in iterators_in(self.webs[name].root.type) for p in within(it)):
                function = part.function if isinstance(part, Closure | Suspended) else None
                if isinstance(function, Generic) and function.reads(self.generic, variable):
                    self.refuse(
                        f"`{source_name(variable)}` changes while an iterator still uses it",
                        "Make a list of the iterator first, "
                        "which changes the answer if it is meant to see the new value.",
                    )

    def named(self, value: TypedValue) -> TypedValue:
        """In a temporary of its own, so that a part of it can be borrowed."""
        self.names_made += 1
        self.define(name := Var(f"%place{self.line}_{self.names_made}"), value)
        return self.read(name)

    def read(self, operand: Operand, raw: bool = False) -> TypedValue:
        """With `raw`, the variable may be unset, or hold values that clash."""
        if isinstance(operand, Const):
            return known(operand.value)
        value = self.current(self.webs[operand.name])
        if raw:
            return value
        if contains(value.type, NEVER):
            # No code looks into a list that seems always empty, but another name may fill it.
            self.do(Opcode.KEEP, *value.leaves)
        name = source_name(operand.name)
        if value.type == UNSET:
            self.fault(f"`{name}` has no value yet")
        if isinstance(value.type, Maybe) and value.type.absent == UNSET:
            self.fault_if(Test.TRUE, value.leaves[:1], f"`{name}` has no value yet", on=False)
            value = value.parts[1]._replace(web=value.web)
        refuse_clash(self, value.type, "this value" if operand.is_temporary else f"`{name}`")
        return value

    def current(self, web: Web) -> TypedValue:
        self._refresh(web.root)
        return web.value

    def _refresh(self, web: Web) -> None:
        """Takes a view from its table again."""
        if not (web.borrow and web.original.is_view):
            return
        borrow, was_optional, self.optional = web.borrow, self.optional, True
        self._refresh(borrow.parent.root)
        source = borrow.parent.value
        if borrow.token:
            self.do(Opcode.CHECK_BORROW, borrow.token)
            source = present(self, source)
        if borrow.at is not None and isinstance(source.type, ListOf):
            source = self.op(Opcode.FETCH, source.type.item, source.only, borrow.at)
        self.renew(web, source if borrow.part is None else source.parts[borrow.part])
        self.optional = was_optional

    def renew(self, web: Web, row: TypedValue) -> None:
        """A variable is only a copy of its row, and is brought up to date in case it is read."""
        for target, leaf in zip(web.leaves, coerce(self, row, web.type).leaves, strict=True):
            self.emit(Renewal(self.place, targets=(target,), operands=(leaf,), optional=True))

    def define(self, target: Var, value: TypedValue) -> None:
        """Assigns to a variable of the source."""
        if value.web and target.name in self.webs and self.webs[target.name].root is value.web.root:
            return
        if self.specialiser.has_iterators:
            self._refuse_watched(target.name)
        web = self.web_for(target.name, self.line)
        type_ = self._stored_type(web, value.type) if web.is_named else value.type
        self.widen(web, type_)
        self.webs[target.name] = web
        if web.assignments == 1:
            web.borrow, web.made_of = value.borrow or self._alias_of(web, value), value.made_of
        value = coerce(self, value, web.type)
        targets = variables_for(web.name, web.type)
        if not self._retargeted(targets, value.leaves):
            self.assign(targets, value, optional=not web.is_named)

    def _stored_type(self, web: Web, type_: Type) -> Type:
        refuse_closure(self, type_)
        if not (isinstance(type_, Known) and type(type_.value) is tuple):
            type_ = self.lazily_on_tape(type_)
        type_ = self._as_annotated(web, type_)
        first = self.facts.first_web(web.variable).type
        return BIG if (first, type_, self.literal) == (BIG, WORD, WORD) else type_

    def is_tied(self, type_: Type) -> bool:
        """Whether a variable of this type remembers where its value came from."""
        return isinstance(type_, ListOf | Record) or (
            self.facts.borrows_all_rows and has_lists(type_)
        )

    def _alias_of(self, web: Web, value: TypedValue) -> Borrow | None:
        source = value.web and value.web.root
        if source is None or not self.is_tied(value.type):
            return None
        borrow = source.borrow
        if source.is_named:
            return Borrow(source)
        if borrow is None or borrow.at is None or not web.is_named or self.facts.borrows_all_rows:
            return borrow
        # A row is changed where it belongs only if someone can still see its table.
        walk = self.walks.get(borrow.walk or "")
        line = self.flow.labels[walk.done] if walk else self.line + 1
        live = self.live_before(line)
        seen = any(t.is_parameter or (t.is_named and t.variable in live) for t in source.lenders)
        return borrow if seen else None

    def _retargeted(self, targets: tuple[Var, ...], sources: tuple[Operand, ...]) -> bool:
        """Has the last operation write straight to the variable, in place of a move."""
        last = self.code[-1] if self.code and self.reachable else None
        if not (isinstance(last, Op | Call) and sources and last.targets == sources):
            return False
        if any(old.name not in self.fresh for old in last.targets):
            return False
        if [each.type for each in targets] != [each.type for each in last.targets]:
            return False
        self.code[-1] = attrs.evolve(last, targets=targets)
        return True
