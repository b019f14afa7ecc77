"""Compiles calls: of procedures, of routines, and of the built-in functions and methods."""

import ast
import inspect
from collections.abc import Collection, Hashable
from functools import partial
from typing import Any

from tapesim.lang.procedures import lists
from tapesim.lang.procedures.code import LIST_CHANGES, ProcedureCode
from tapesim.lang.procedures.constants import ON_TAPE
from tapesim.lang.procedures.expressions import Expressions
from tapesim.lang.procedures.kinds import Kind, parameter_kinds, promised_kinds
from tapesim.lang.procedures.linking import Linker, PendingCall
from tapesim.lang.procedures.numbers import wider
from tapesim.lang.procedures.path import ALL, DATA, FRAME, Path, Slot, others
from tapesim.lang.programs import MULTIPLICATIONS, MULTIPLIER, Option, Procedure, Program, Routine
from tapesim.lang.routines.explorer import bind
from tapesim.lang.source import names_written
from tapesim.lang.tapes import COMMA, DIGITS, ONE, Tape, step
from tapesim.lang.values import SPARE, Big, Block, Word


class Calls(Expressions):
    def __init__(
        self,
        linker: Linker,
        code: ProcedureCode,
        path: Path,
        node: ast.expr,
        needed_after: Collection[str],
    ) -> None:
        super().__init__(code, path, node, needed_after)
        self.linker = linker

    def call(self, node: ast.Call, hint: Tape | None) -> list[Slot]:
        callee = self.constants.value(node.func)
        if isinstance(callee, Option):
            callee = self.chosen(node, callee)
        if isinstance(callee, Procedure):
            return self.call_procedure(node, callee)
        if isinstance(callee, Routine):
            return self.routine_value(node, callee, hint)
        if callee is ON_TAPE and isinstance(node.func, ast.Attribute) and not node.keywords:
            return self.method(node.func, node.args, hint)
        match node.args if not node.keywords else None:
            case [] if callee is Block:
                return [lists.empty(self, Kind.BLOCK, hint)]
            case [number] if callee in (Word, Big):
                kind = Kind.WORD if callee is Word else Kind.BIG
                hint = self.destination(kind, hint)
                return [self.retyped(self.claim(self.number(number, hint), hint), kind)]
            case [items] if callee is len:
                return [self.count(self.items(items), (COMMA,), hint)]
            case [left, right] if callee is divmod:
                return list(self.quotient_and_remainder(left, right))
            case [left, right] if callee in (min, max):
                return [self.extreme(node, *self.two_numbers(left, right), callee is max)]
        raise self.error(
            node,
            f"{ast.unparse(node.func)} cannot work on values that are on the tapes",
            "Write it as a @procedure or a @routine." if callee is not step else "Use a @routine.",
        )

    def chosen(self, node: ast.expr, option: Option) -> Procedure:
        choice = self.linker.choose(option)
        if not isinstance(choice, Procedure):
            raise self.error(node, f"the {option.name} must be a @procedure, to be called here")
        return choice

    def extreme(self, node: ast.expr, a: Slot, b: Slot, greatest: bool) -> Slot:
        kind = wider(a, b)
        a, b = self.both_on_top(a, b)
        a_wins, b_wins = self.compare_keeping(a, b, (1,) if greatest else (-1,))
        result = self.merge(node, [(a_wins, lambda: a), (b_wins, lambda: b)])
        return self.retyped(result, kind)

    def method(
        self, method: ast.Attribute, arguments: list[ast.expr], hint: Tape | None
    ) -> list[Slot]:
        owner, name = method.value, method.attr
        if name in LIST_CHANGES and isinstance(owner, ast.Name):
            self.needed_after.add(owner.id)
        match name, arguments:
            case "bit_length" | "bit_count", []:
                counted = DIGITS if name == "bit_length" else (ONE,)
                return [self.count(self.number(owner), counted, hint)]
            case "copy", []:
                return [self.claim(self.value(owner), hint)]
            case "pop", []:
                return [lists.last_item(self, self.items(owner), hint, remove=True)]
            case "append", [item]:
                items = self.items(owner)
                slot = self.number(
                    item, None if self.path.above(items) else self.path.tape_of(items)
                )
                lists.append(self, items, self.require(item, slot, items.kind.item))
                return []
            case "extend", [more]:
                items = self.items(owner)
                lists.extend(self, items, self.require(more, self.items(more), items.kind))
                return []
            case "reverse", []:
                items = self.items(owner)
                self.path.rename(lists.reverse(self, self.retyped(items, items.kind), None), items)
                return []
        raise self.error(
            method,
            f".{name}() with these arguments is not in the language",
            "Numbers have bit_length() and bit_count(); lists have append(x), extend(xs), pop(), "
            "reverse() and copy().",
        )

    def arguments(self, node: ast.Call, callee: Program) -> inspect.BoundArguments:
        """The call's expressions, by parameter."""
        keywords = {keyword.arg or "**": keyword.value for keyword in node.keywords}
        try:
            return callee.source.signature.bind(*node.args, **keywords)
        except TypeError as fault:
            raise self.error(node, f"wrong arguments for {callee.name}: {fault}") from None

    def fixed(self, node: ast.expr, name: str) -> Hashable:
        value = self.constants.value(node)
        if value is ON_TAPE:
            raise self.error(
                node,
                f"`{name}` must be known when the machine is built",
                "To pass a value from a tape, annotate the parameter as Word, Big or Tape.",
            )
        if not isinstance(value, Hashable):
            raise self.error(node, f"`{name}` cannot be a {type(value).__name__}", "Use a tuple.")
        return value

    # Procedures

    def call_procedure(self, node: ast.Call, callee: Procedure) -> list[Slot]:
        given = self.arguments(node, callee).arguments
        kinds = parameter_kinds(callee)
        takes_lists = any(kind and not kind.is_number for kind in kinds.values())
        big_tapes = iter(() if takes_lists else DATA)
        rebound = names_written(callee.source.tree)
        pending = PendingCall(self.linker, self.path, callee)
        slots: dict[str, Slot] = {}
        fixed: dict[str, Hashable] = {}
        for name, kind in kinds.items():
            default = ast.Constant(callee.source.signature.parameters[name].default)
            argument = given.get(name) or ast.copy_location(default, node)
            if kind is None:
                fixed[name] = self.fixed(argument, name)
                continue
            hint = FRAME if kind is Kind.WORD else next(big_tapes, None)
            slot = self.require(argument, self.value(argument, hint), kind)
            lendable = not kind.is_number and name not in rebound
            if slot in slots.values():
                raise self.error(argument, "one list is passed twice", "Pass a .copy() of it.")
            if lendable and not slot.is_temporary:
                slots[name] = self.retyped(slot, slot.kind) if self.spend(slot) else slot
            else:
                slots[name] = self.claim(slot, hint)
        return pending.make(self.path, slots, fixed, callee.tally)

    def multiply_bigs(self, node: ast.expr, a: Slot, b: Slot | None) -> Slot:
        callee = self.chosen(node, MULTIPLIER)
        operands = [self.claim(a, DATA[0])]
        if b is not None:
            operands.append(self.claim(b, DATA[1]))
        elif isinstance(callee.square, Procedure):
            callee = callee.square
        else:
            operands.append(self.path.copy(operands[0], DATA[1]))
        kinds = parameter_kinds(callee)
        names = [name for name, kind in kinds.items() if kind]
        expected = [Kind.BIG] * len(operands)
        if [kinds[name] for name in names] != expected or promised_kinds(callee) != (Kind.BIG,):
            shape = ", ".join(kind.value for kind in expected)
            raise self.error(node, f"to multiply here, {callee.name} must be ({shape}) -> Big")
        parameters = callee.source.signature.parameters
        fixed = {name: parameters[name].default for name, kind in kinds.items() if not kind}
        pending = PendingCall(self.linker, self.path, callee)
        slots = dict(zip(names, operands, strict=True))
        return pending.make(self.path, slots, fixed, MULTIPLICATIONS)[0]

    # Routines

    def routine_truth(self, node: ast.expr) -> tuple[Path, Path] | None:
        callee = self.constants.value(node.func) if isinstance(node, ast.Call) else None
        if not (isinstance(node, ast.Call) and isinstance(callee, Routine)):
            return None
        variables = self.hand_over(node, callee)
        yes, no = self.path.fork(), self.path.fork()
        self.path.inline(callee, variables, lambda result: (yes if result else no).label)
        return yes, no

    def routine_value(self, node: ast.Call, callee: Routine, hint: Tape | None) -> list[Slot]:
        variables = self.hand_over(node, callee)
        start, paths = self.path, dict[Hashable, Path]()
        start.inline(callee, variables, lambda got: paths.setdefault(got, start.fork()).label)
        if set(paths) <= {None}:
            self.path = paths.get(None) or start.fork()
            return []
        outcomes = [(path, partial(self.constant, node, got, hint)) for got, path in paths.items()]
        return [self.merge(node, list(outcomes))]

    def hand_over(self, node: ast.Call, callee: Routine) -> tuple[tuple[str, Any], ...]:
        """Puts each argument on top of a tape of its own, and gives the routine's variables."""
        bound = self.arguments(node, callee)
        parameters = callee.source.signature.parameters
        values: dict[ast.expr, Any] = {}
        slots: dict[ast.expr, Slot] = {}
        for name, given in bound.arguments.items():
            for argument in given if isinstance(given, tuple) else [given]:
                known = self.constants.value(argument)
                if known is SPARE or (
                    known is not ON_TAPE and parameters[name].annotation is not Tape
                ):
                    values[argument] = self.fixed(argument, name)
                else:
                    slots[argument] = self.value(argument)
                    if isinstance(argument, ast.Name) and slots[argument].kind is not Kind.WORD:
                        self.needed_after.add(argument.id)
        spares = [argument for argument, value in values.items() if value is SPARE]
        if len(slots) + len(spares) > len(ALL):
            raise self.error(node, "a routine has four tapes at most")
        bulk = {argument: slot for argument, slot in slots.items() if slot.kind is not Kind.WORD}
        if len(set(bulk.values())) < len(bulk):
            raise self.error(node, "one variable is passed twice", "Pass a .copy() of it.")

        path = self.path
        tapes = path.lowest_on_each_tape(bulk.values())
        for slot in bulk.values():
            if slot not in tapes:
                tapes[slot] = others(*tapes.values())[0]
        words = [argument for argument in slots if argument not in bulk]
        for argument in words:
            free = others(*tapes.values())
            slots[argument] = slot = self.claim(slots[argument], free[0])
            stays = path.tape_of(slot) in free and not path.above(slot)
            tapes[slot] = path.tape_of(slot) if stays else free[0]
        path.bring_to_tops(tapes)
        values |= {argument: tapes[slot] for argument, slot in slots.items()}
        values |= zip(spares, others(*tapes.values()), strict=False)
        keywords = {keyword.arg or "": values[keyword.value] for keyword in node.keywords}
        return bind(callee, *(values[argument] for argument in node.args), **keywords)
