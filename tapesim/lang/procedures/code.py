"""A procedure's instructions, with `for` loops and comprehensions spelled out."""

import ast
import copy
from collections.abc import Callable, Mapping

from tapesim.lang.flow import Flow
from tapesim.lang.procedures.constants import ON_TAPE, Constants
from tapesim.lang.procedures.kinds import Kind, kind_of
from tapesim.lang.programs import Option, Procedure
from tapesim.lang.source import names_read, names_written

LIST_CHANGES = ("append", "extend", "pop", "reverse")


class ProcedureCode(Flow):
    def __init__(
        self, procedure: Procedure, fixed: Mapping[str, object], choose: Callable[[Option], object]
    ) -> None:
        source = procedure.source
        self.kinds: dict[str, Kind] = {
            name: kind
            for name, parameter in source.signature.parameters.items()
            if (kind := kind_of(parameter.annotation))
        }
        assigned = set(names_written(source.tree))
        for name in sorted(assigned.intersection(fixed)):
            raise source.error(
                source.tree,
                f"`{name}` is fixed when the machine is built, and cannot be assigned to",
                "Annotate it as Word or Big to keep it on a tape.",
            )
        self.constants = Constants(source, fixed, assigned | set(self.kinds), choose)
        super().__init__(source)
        self.variables -= set(fixed)

    def constant(self, node: ast.expr) -> object:
        value = self.constants.value(node)
        if value is ON_TAPE:
            raise self.source.error(node, "this must be known when the machine is built")
        return value

    def known_truth(self, test: ast.expr) -> bool | None:
        value = self.constants.value(test)
        return None if value is ON_TAPE else bool(value)

    def hidden_name(self, purpose: str) -> str:
        name = super().hidden_name(purpose)
        self.constants.variables.add(name)
        return name

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.AnnAssign(ast.Name(name), annotation):
                self.declare(name, annotation)
            case ast.Return(ast.ListComp() as items) if self.source.tree.returns:
                name = self.hidden_name("result")
                self.declare(name, self.source.tree.returns)
                self.block(self.template(node, f"{name} = items; return {name}", items=items))
                return
        super().statement(node)

    def declare(self, name: str, annotation: ast.expr) -> None:
        kind = kind_of(self.constant(annotation))
        if kind is None:
            raise self.source.error(
                annotation, "a variable is a Word, a Big, a list[Word], a list[Big] or a Block"
            )
        if self.kinds.setdefault(name, kind) is not kind:
            raise self.source.error(annotation, f"`{name}` is a {self.kinds[name].value} already")

    def assign(self, target: ast.expr, value: ast.expr) -> None:
        if not (isinstance(value, ast.ListComp) and isinstance(target, ast.Name)):
            super().assign(target, value)
            return
        if target.id not in self.kinds:
            raise self.source.error(
                target, "the items' type is not known", f"Write `{target.id}: list[Word] = ...`."
            )
        items = self.hidden_name("items")
        self.kinds[items] = self.kinds[target.id]
        value = copy.deepcopy(value)
        own = {name: self.hidden_name(name) for name in names_written(value)}
        outside = set(ast.walk(value.generators[0].iter))
        for part in ast.walk(value):
            if isinstance(part, ast.Name) and part not in outside:
                part.id = own.get(part.id, part.id)
        body = self.template(value, f"{items}.append(item)", item=value.elt)
        for generator in reversed(value.generators):
            for test in reversed(generator.ifs):
                body = [ast.copy_location(ast.If(test, body, []), test)]
            body = [ast.copy_location(ast.For(generator.target, generator.iter, body, []), value)]
        self.block(self.template(value, f"{items} = []") + body)
        self.block(self.template(value, f"target = {items}", target=target))

    def unfold_for(self, loop: ast.For) -> None:
        if not isinstance(loop.target, ast.Name):
            raise self.source.error(loop, "a `for` loop takes one variable")
        items, backwards = loop.iter, False
        if (inner := self.arguments_of(items, reversed)) and len(inner) == 1:
            items, backwards = inner[0], True
        bounds = self.arguments_of(items, range)
        if bounds and len(bounds) <= 3 - backwards:
            self.count_through(loop, loop.target.id, bounds, backwards)
            return
        if isinstance(items, ast.Name):
            self.refuse_changes(loop, items.id)
        rest = self.hidden_name("rest")
        start = f"{rest} = items.copy()" if backwards else f"{rest} = items[::-1]"
        self.block(self.template(loop, start, items=items))
        self.while_loop(loop, rest, f"{loop.target.id} = {rest}.pop()", "")

    def count_through(
        self, loop: ast.For, name: str, bounds: list[ast.expr], backwards: bool
    ) -> None:
        zero, one = (ast.copy_location(ast.Constant(value), loop) for value in (0, 1))
        start, stop, stride = [*([zero] if len(bounds) == 1 else []), *bounds, one][:3]
        if len(bounds) == 1 and name not in names_read(self.source.tree):
            backwards = True  # counting down needs no comparison
        fixed_stride = self.constants.number(stride)
        if fixed_stride == 0:
            raise self.source.error(loop, "a range cannot have a step of 0")
        if fixed_stride is not None and fixed_stride < 0:
            # Both ends move up by a stride, so that nothing goes below zero.
            stride = ast.copy_location(ast.Constant(-fixed_stride), loop)
            start, stop = (self.plus(end, -fixed_stride) for end in (stop, start))
            backwards = True
        counter = name if self.is_private(loop, name) else self.hidden_name("counter")
        take = "" if counter == name else f"{name} = {counter}"
        first, last = (stop, start) if backwards else (start, stop)
        self.block(self.template(loop, f"{counter} = first", first=first))
        parts = {"last": self.steady(last, loop), "stride": self.steady(stride, loop)}
        if backwards:
            self.while_loop(loop, f"{counter} > last", f"{counter} -= stride\n{take}", "", **parts)
        else:
            self.while_loop(loop, f"{counter} < last", take, f"{counter} += stride", **parts)

    def while_loop(
        self, loop: ast.For, test: str, before: str, after: str, **parts: ast.expr
    ) -> None:
        (condition,), opening, closing = (
            self.template(loop, text, **parts) for text in (test, before, after)
        )
        assert isinstance(condition, ast.Expr)
        self.loop(loop, condition.value, opening + loop.body, closing)

    def arguments_of(self, node: ast.expr, function: object) -> list[ast.expr] | None:
        if isinstance(node, ast.Call) and self.constants.value(node.func) is function:
            return node.args
        return None

    def plus(self, node: ast.expr, amount: int) -> ast.expr:
        match node:
            case ast.BinOp(left, ast.Sub(), right) if self.constants.number(right) == amount:
                return left
        addend = ast.copy_location(ast.Constant(amount), node)
        return ast.copy_location(ast.BinOp(node, ast.Add(), addend), node)

    def steady(self, node: ast.expr, loop: ast.For) -> ast.expr:
        """An expression that keeps the present value of `node` throughout the loop."""
        unchanged = isinstance(node, ast.Name) and node.id not in names_written(loop)
        if unchanged or self.constants.value(node) is not ON_TAPE:
            return node
        name = self.hidden_name("bound")
        self.block(self.template(loop, f"{name} = bound", bound=node))
        return ast.copy_location(ast.Name(name, ast.Load()), node)

    def is_private(self, loop: ast.For, name: str) -> bool:
        """Whether the loop's variable can be its counter: nothing else sets it or looks after."""
        inside = {
            part
            for other in ast.walk(self.source.tree)
            if isinstance(other, ast.For) and names_written(other.target) == [name]
            for statement in other.body
            for part in ast.walk(statement)
        }
        read_outside = any(
            isinstance(part, ast.Name) and part.id == name and isinstance(part.ctx, ast.Load)
            for part in ast.walk(self.source.tree)
            if part not in inside
        )
        read_by_range = name in names_read(loop.iter)
        return not (read_outside or read_by_range) and names_written(loop).count(name) == 1

    def refuse_changes(self, loop: ast.For, name: str) -> None:
        for part in ast.walk(loop):
            match part:
                case ast.Attribute(ast.Name(owner), method) if (
                    owner == name and method in LIST_CHANGES
                ):
                    raise self.source.error(
                        part,
                        f"`{name}` changes while a `for` loop goes through it",
                        f"Write `while {name}:` and pop its items.",
                    )
