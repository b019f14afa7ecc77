"""Compiles expressions and conditions."""

import ast
from collections.abc import Callable, Collection

from tapesim.lang.procedures import lists
from tapesim.lang.procedures.code import ProcedureCode
from tapesim.lang.procedures.constants import ON_TAPE
from tapesim.lang.procedures.kinds import Kind
from tapesim.lang.procedures.numbers import (
    LONGEST_UNROLLED_SHIFT,
    ONE_PASS,
    SIGNS,
    Numbers,
    exponent_of,
    in_place_form,
    wider,
)
from tapesim.lang.procedures.path import Path, Slot
from tapesim.lang.runtime import arithmetic
from tapesim.lang.source import names_read
from tapesim.lang.tapes import ONE, Tape
from tapesim.machine.errors import CompileError

_LONGEST_CONSTANT = 1024
_Outcome = tuple[Path, Callable[[], Slot]]


class Expressions(Numbers):
    """Calls are left to a subclass."""

    def __init__(
        self, code: ProcedureCode, path: Path, node: ast.expr, needed_after: Collection[str]
    ) -> None:
        super().__init__(path, names_read(node), needed_after)
        self.code, self.constants = code, code.constants

    def call(self, node: ast.Call, hint: Tape | None) -> list[Slot]:
        raise NotImplementedError

    def routine_truth(self, node: ast.expr) -> tuple[Path, Path] | None:
        raise NotImplementedError

    def multiply_bigs(self, node: ast.expr, a: Slot, b: Slot | None) -> Slot:
        """a × b, or a² without b, by the machine's multiplier."""
        raise NotImplementedError

    def error(self, node: ast.expr, problem: str, advice: str = "") -> CompileError:
        return self.code.source.error(node, problem, advice)

    def require(self, node: ast.expr, slot: Slot, kind: Kind) -> Slot:
        if not kind.holds(slot.kind):
            narrowing = (kind, slot.kind) == (Kind.WORD, Kind.BIG)
            advice = "If it is short, write Word(...); if not, declare the other as Big."
            problem = f"expected a {kind.value}, not a {slot.kind.value}"
            raise self.error(node, problem, advice if narrowing else "")
        return slot

    def number(self, node: ast.expr, hint: Tape | None = None) -> Slot:
        slot = self.value(node, hint)
        if not slot.kind.is_number:
            raise self.error(node, f"expected a number, not a {slot.kind.value}")
        return slot

    def items(self, node: ast.expr) -> Slot:
        slot = self.value(node)
        if not slot.kind.is_list:
            raise self.error(node, f"expected a list, not a {slot.kind.value}")
        return slot

    def two_numbers(self, left: ast.expr, right: ast.expr) -> tuple[Slot, Slot]:
        a = self.number(left)
        return a, self.number(right, self.path.roomiest(a.kind, self.path.tape_of(a)))

    def values(self, node: ast.expr, hint: Tape | None = None) -> list[Slot]:
        """Where the values of `node` are: a variable's own slot, or new temporaries."""
        if isinstance(node, ast.Tuple):
            return [self.claim(self.value(part)) for part in node.elts]
        if isinstance(node, ast.Call) and self.constants.value(node) is ON_TAPE:
            return self.call(node, hint)
        return [] if self.constants.value(node) is None else [self.value(node, hint)]

    def value(self, node: ast.expr, hint: Tape | None = None) -> Slot:
        constant = self.constants.value(node)
        if constant is not ON_TAPE:
            return self.constant(node, constant, hint)
        match node:
            case ast.Name(name):
                if slot := self.path.named(name):
                    return slot
                raise self.error(node, f"`{name}` may have no value here", "Assign it first.")
            case ast.BinOp() if not self.parity_operand(node):
                return self.binary(node, hint)
            case ast.BinOp() | ast.Compare() | ast.UnaryOp(ast.Not()):
                return self.either(node, ast.Constant(1), ast.Constant(0), hint)
            case ast.BoolOp(values=parts) if all(map(_is_test, parts)):
                return self.either(node, ast.Constant(1), ast.Constant(0), hint)
            case ast.IfExp(test, yes, no):
                if (truth := self.code.known_truth(test)) is not None:
                    return self.value(yes if truth else no, hint)
                return self.either(test, yes, no, hint)
            case ast.Call():
                results = self.call(node, hint)
                if len(results) != 1:
                    raise self.error(node, f"expected one value, but this gives {len(results)}")
                return results[0]
            case ast.List(parts):
                slot = lists.empty(self, Kind.WORDS, hint)
                for part in parts:
                    item = self.number(part, self.path.tape_of(slot))
                    slot = self.retyped(slot, Kind.BIGS if item.kind is Kind.BIG else slot.kind)
                    lists.append(self, slot, item)
                return slot
            case ast.Subscript(owner, index) if ast.unparse(index) == "::-1":
                return lists.reverse(self, self.items(owner), hint)
            case ast.Subscript(owner, index) if ast.unparse(index) == "-1":
                slot = self.items(owner)
                self.spend(slot)
                return lists.last_item(self, slot, hint, remove=False)
        raise self.error(node, *_REFUSALS.get(type(node), ("this is not in the language",)))

    def constant(self, node: ast.expr, number: object, hint: Tape | None) -> Slot:
        if not isinstance(number, int) or number < 0:
            raise self.error(node, f"a tape holds natural numbers, not {number!r}")
        if number.bit_length() > _LONGEST_CONSTANT:
            raise self.error(
                node, "this constant is too long for the table", "Compute it, as in Big(1) << k."
            )
        return self.path.push_number(int(number), self.destination(Kind.WORD, hint))

    def binary(self, node: ast.BinOp, hint: Tape | None) -> Slot:
        left, operation, right = node.left, node.op, node.right
        if isinstance(operation, ast.Add | ast.Mult) and self.constants.number(left) is not None:
            left, right = right, left
        constant = self.constants.number(right)
        if form := in_place_form(operation, constant):
            return self.change(self.number(left, hint), form, hint)
        if type(operation) in ONE_PASS:
            return self.combine(operation, *self.two_numbers(left, right), hint)
        match operation:
            case ast.Mult():
                a, b = self.two_numbers(left, right)
                if wider(a, b) is Kind.WORD:
                    return self.multiply_words(a, b, hint)
                return self.multiply_bigs(node, a, b)
            case ast.Pow() if constant == 2:
                a = self.number(left)
                if a.kind is Kind.BIG:
                    return self.multiply_bigs(node, a, None)
                a = self.on_top(a)
                twin = self.path.copy(a, self.path.roomiest(a.kind, self.path.tape_of(a)))
                return self.multiply_words(a, twin, hint)
            case ast.Pow() if self.constants.number(left) == 2:
                one = ast.copy_location(ast.Constant(1), node)
                return self.shift(arithmetic.shift_left, *self.two_numbers(one, right), hint)
            case ast.LShift():
                return self.shift(arithmetic.shift_left, *self.two_numbers(left, right), hint)
            case ast.RShift():
                return self.shift(arithmetic.shift_right, *self.two_numbers(left, right), hint)
            case ast.FloorDiv() | ast.Mod():
                both = self.quotient_and_remainder(left, right)
                self.path.discard(both[isinstance(operation, ast.FloorDiv)])
                return both[isinstance(operation, ast.Mod)]
            case ast.Pow():
                raise self.error(node, "`**` only squares", "Call tapesim.lib.power.")
        raise self.error(node, "this operator is not in the language", "Divide with `//`.")

    def quotient_and_remainder(self, left: ast.expr, right: ast.expr) -> tuple[Slot, Slot]:
        digits = exponent_of(self.constants.number(right))
        if digits is not None and digits <= LONGEST_UNROLLED_SHIFT:
            return self.split(self.number(left), digits)
        match right:
            case ast.BinOp(one, ast.LShift(), count) if self.constants.number(one) == 1:
                return self.split(*self.two_numbers(left, count))
        return self.divide(*self.two_numbers(left, right))

    def parity_operand(self, node: ast.expr) -> ast.expr | None:
        match node:
            case ast.BinOp(left, ast.BitAnd(), right) if self.constants.number(right) == 1:
                return left
            case ast.BinOp(left, ast.Mod(), right) if self.constants.number(right) == 2:
                return left
        return None

    def condition(self, node: ast.expr) -> tuple[Path, Path]:
        """Ends the path in a test, and gives the paths on which it holds and fails."""
        if number := self.parity_operand(node):
            return self.ends_in(self.number(number), ONE)
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return self.condition(operand)[::-1]
            case ast.BoolOp(operator, [first, *rest]):
                later = ast.BoolOp(operator, rest) if rest[1:] else rest[0]
                return self.connective(first, later, isinstance(operator, ast.And))
            case ast.Compare(left, [operator, *operators], [middle, *rest]) if rest:
                if not isinstance(middle, ast.Name | ast.Constant):
                    raise self.error(middle, "this would be worked out twice", "Name it first.")
                self.reads_left.update(names_read(middle))
                first = ast.copy_location(ast.Compare(left, [operator], [middle]), node)
                later = ast.copy_location(ast.Compare(middle, operators, rest), node)
                return self.connective(first, later, True)
            case ast.Compare(left, [operator], [right]):
                return self.comparison(left, operator, right)
        if both := self.routine_truth(node):
            return both
        slot = self.value(node)
        return self.ends_in(slot, slot.kind.shape.delimiter)[::-1]

    def comparison(self, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> tuple[Path, Path]:
        if type(operator) not in SIGNS:
            raise self.error(left, "`in` and `is` are not in the language", "Use `==` and `or`.")
        constant = self.constants.number(right)
        against_zero = constant == 0 and isinstance(operator, ast.Eq | ast.NotEq | ast.Gt)
        against_one = constant == 1 and isinstance(operator, ast.Eq | ast.NotEq)
        if against_zero or (against_one and self.parity_operand(left)):
            nonzero, zero = self.condition(left)
            asks_zero = isinstance(operator, ast.Eq) == against_zero
            return (zero, nonzero) if asks_zero else (nonzero, zero)
        return self.compare(*self.two_numbers(left, right), SIGNS[type(operator)])

    def connective(self, first: ast.expr, later: ast.expr, both: bool) -> tuple[Path, Path]:
        self.needed_after.update(names_read(first), names_read(later))
        before = {slot.name for slot in self.path.slots}
        self.path, settled = self.condition(first)[:: 1 if both else -1]
        settled.purge(before)
        open_still, also_settled = self.condition(later)[:: 1 if both else -1]
        merged = settled.fork()
        for path in (settled, also_settled):
            path.join(merged)
        return (open_still, merged) if both else (merged, open_still)

    def either(self, test: ast.expr, yes: ast.expr, no: ast.expr, hint: Tape | None) -> Slot:
        # What only one side reads must outlive both, or the two would not end alike.
        self.needed_after.update(names_read(yes), names_read(no))
        if_yes, if_no = self.condition(test)
        return self.merge(
            test,
            [
                (if_yes, lambda: self.claim(self.value(yes, hint), hint)),
                (if_no, lambda: self.claim(self.value(no, hint), hint)),
            ],
        )

    def merge(self, node: ast.expr, outcomes: list[_Outcome]) -> Slot:
        """Works out a temporary on each path, and goes on with one path and one temporary."""
        before = {slot.name for slot in outcomes[0][0].slots}
        ends = []
        for self.path, work_out in outcomes:
            slot = work_out()
            ends.append((self.path, slot))
        kinds = [slot.kind for _, slot in ends]
        kind = next((kind for kind in kinds if all(map(kind.holds, kinds))), None)
        if kind is None:
            raise self.error(node, "the two sides have different types")
        result = Slot.temporary(kind)
        for path, slot in ends:
            path.rename(slot, result)
            before &= {slot.name for slot in path.slots}
        ends[0][0].purge({*before, result.name})
        self.path = ends[0][0].fork()
        for path, _ in ends:
            path.join(self.path)
        return result


def _is_test(node: ast.expr) -> bool:
    if isinstance(node, ast.BoolOp):
        return all(map(_is_test, node.values))
    return isinstance(node, ast.Compare) or (
        isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    )


_REFUSALS: dict[type[ast.expr], tuple[str, str]] = {
    ast.Subscript: ("a tape has no random access", "Use items[-1], items.pop() or a `for` loop."),
    ast.UnaryOp: ("a tape holds natural numbers", "Keep the sign in a variable of its own."),
    ast.BoolOp: ("`and` and `or` join tests, not numbers", "Write `a if a else b`."),
    ast.ListComp: ("a comprehension must stand alone", "Assign it to a variable first."),
    ast.Tuple: ("a variable cannot hold a tuple", "Unpack it, or use a list."),
    ast.Attribute: ("a procedure's values have no attributes", "Only a @routine sees tapes."),
}
