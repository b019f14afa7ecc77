"""One pass over a template: reads and assigns its variables, and lets their types grow."""

from typing import TYPE_CHECKING, NoReturn

import attrs

from tapesim.lang import advice
from tapesim.lang.front.annotations import conform
from tapesim.lang.front.scopes import source_name
from tapesim.lang.inference import coercion
from tapesim.lang.inference.emitter import Emitter
from tapesim.lang.inference.values import Link, TypedValue, Web, known, variables_for
from tapesim.lang.ir.instructions import Call, Const, Label, Op, Operand, Var
from tapesim.lang.ir.types import (
    ANY,
    BIG,
    INT,
    MAX_LEVEL,
    NEVER,
    UNSET,
    WORD,
    Known,
    ListOf,
    Maybe,
    Text,
    Type,
    contains,
    join,
    leaves,
    level,
    on_tape,
)

if TYPE_CHECKING:
    from tapesim.lang.inference.instances import Inference, Instance
    from tapesim.lang.inference.walks import WalkState


class Body(Emitter):
    def __init__(self, inference: "Inference", instance: "Instance") -> None:
        super().__init__(instance.template.place)
        self.inference, self.instance, self.template = inference, instance, instance.template
        self.literal = WORD if self.template.natural else INT
        self.line = -1
        self.webs: dict[str, Web] = {}
        """The web that each variable belongs to at this point."""
        self.walks: dict[str, WalkState] = {}
        self.settled = True
        """Nothing has been learnt in this pass, so its code is final."""

    def arrive(self, label: str) -> None:
        super().arrive(label)
        line = self.instance.flow.labels.get(label)
        if line is None:
            return
        live = {name: web for name, web in self.webs.items() if name in self.live_before(line)}
        if label not in self.instance.webs_at:
            self.settled &= line >= self.line
        for name, web in self.instance.webs_at.setdefault(label, live).items():
            if name in live:
                self._merge(web.root, live[name].root)

    def enter(self, label: str) -> None:
        if self.reachable:
            self.arrive(label)
        self.code.append(Label(self.place, label))
        self.reachable = label in self.instance.webs_at
        self.webs = dict(self.instance.webs_at.get(label, {}))

    def live_before(self, line: int) -> frozenset[str]:
        return self.instance.flow.before[line]

    @property
    def live_after(self) -> frozenset[str]:
        return self.instance.flow.after[self.line]

    @property
    def calls_for_effect(self) -> bool:
        """The instruction in hand is a call, as the source has it."""
        line = self.template.code[self.line]
        return isinstance(line, Op) and line.name in ("call", "call_nested")

    def _merge(self, first: Web, second: Web) -> None:
        if first is not second:
            second.merged_into, first.link = first, None
            first.assignments += second.assignments
            first.is_parameter |= second.is_parameter
            first.changed_in_place |= second.changed_in_place
            self.settled = False
            self.widen(first, second.type)

    def widen(self, web: Web, type_: Type) -> None:
        old = web.type
        if type_ == old:
            return
        if old is not NEVER:
            type_ = join(on_tape(old, self.literal), on_tape(type_, self.literal))
            type_ = join(on_tape(old, self.literal), self._as_annotated(web, type_))
        if type_ != old:
            if any(level(leaf) > MAX_LEVEL for leaf in leaves(type_)):
                self.refuse(
                    f"lists and tuples are nested more than {MAX_LEVEL} deep here",
                    "Keep the parts in lists of their own, side by side.",
                )
            web.type = type_
            self.settled &= old is NEVER

    def _as_annotated(self, web: Web, type_: Type) -> Type:
        if type_ == UNSET:
            return type_
        if isinstance(type_, Maybe) and type_.absent == UNSET:
            return Maybe(conform(type_.inner, web.annotation), UNSET)
        return conform(type_, web.annotation)

    def web_for(self, variable: str, line: int) -> Web:
        webs = self.instance.webs
        if (line, variable) not in webs:
            count = self.instance.web_counts[variable] = self.instance.web_counts[variable] + 1
            name = variable if count == 1 else f"{variable}#{count}"
            webs[line, variable] = Web(variable, name, self.template.annotations.get(variable, ANY))
        return webs[line, variable].root

    def read(self, operand: Operand, raw: bool = False) -> TypedValue:
        """With `raw`, the variable may be unset, or hold values that clash."""
        if isinstance(operand, Const):
            return known(operand.value)
        value = self.webs[operand.name].value
        if raw:
            return value
        if contains(value.type, NEVER):
            # No code looks into a list that seems always empty, but another name may fill it.
            self.do("needed", *value.leaves)
        name = source_name(operand.name)
        if value.type == UNSET:
            self.fault(f"`{name}` has no value yet")
        if isinstance(value.type, Maybe) and value.type.absent == UNSET:
            self.fault_if("true", value.leaves[:1], f"`{name}` has no value yet", on=False)
            value = value.parts[1]._replace(web=value.web)
        coercion.refuse_clash(
            self, value.type, "this value" if operand.is_temporary else f"`{name}`"
        )
        return value

    def define(self, target: Var, value: TypedValue, link: Link | None = None) -> None:
        """Assigns to a variable of the template."""
        if value.web and target.name in self.webs and self.webs[target.name].root is value.web.root:
            return
        web = self.web_for(target.name, self.line)
        type_ = self._stored_type(web, value.type) if web.is_named else value.type
        self.widen(web, type_)
        self.webs[target.name] = web
        if web.assignments == 1:
            web.link = link or self._alias_of(web, value)
        value = coercion.coerce(self, value, web.type)
        targets = variables_for(web.name, web.type)
        if not self._retargeted(targets, value.leaves):
            self.assign(targets, value, optional=not web.is_named)

    def _stored_type(self, web: Web, type_: Type) -> Type:
        coercion.refuse_closure(self, type_)
        if not (isinstance(type_, Known) and type(type_.value) is tuple):
            type_ = on_tape(type_, self.literal)
        type_ = self._as_annotated(web, type_)
        first = self.instance.webs_of(web.variable)[0].type
        return BIG if self.template.natural and (first, type_) == (BIG, WORD) else type_

    def _alias_of(self, web: Web, value: TypedValue) -> Link | None:
        source = value.web and value.web.root
        if source is None or not isinstance(value.type, ListOf):
            return None
        link = source.link
        if source.is_named:
            return Link(source)
        if link is None or link.at is None or not web.is_named:
            return link
        # A row is changed where it belongs only if someone can still see its table.
        tables = [link.parent.root]
        while outer := tables[-1].link:
            tables.append(outer.parent.root)
        walk = self.walks.get(link.walk or "")
        line = self.instance.flow.labels[walk.done] if walk else self.line + 1
        live = self.live_before(line)
        seen = any(t.is_parameter or (t.is_named and t.variable in live) for t in tables)
        return link if seen else None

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

    def refuse_value(self, value: TypedValue, wanted: str) -> NoReturn:
        if isinstance(value.type, Known):
            if value.type.value is None:
                self.fault(f"expected {wanted}, not None")
            if type(value.type.value) not in (int, bool, tuple, list):
                self.refuse(*advice.for_value(value.type.value))
        if isinstance(value.type, Text):
            self.refuse(*advice.STRINGS)
        found = coercion.described(on_tape(value.type, self.literal))
        self.refuse(f"expected {wanted}, not {found}", "Python would raise a TypeError here.")
