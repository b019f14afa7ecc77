"""Finds the rows of a table that a loop stays with."""

from collections import Counter
from collections.abc import Container
from typing import NamedTuple, TypeGuard

from tapesim.lang.ir.flow import assigned_by, can_repeat_without, liveness
from tapesim.lang.ir.instructions import Branch, Code, Const, Op, Operand, Var, is_op
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Digits, Sort
from tapesim.lang.ir.types import NumberType

_MOST_ROWS = 3


class Formula(NamedTuple):
    """An operation on indices, which cannot fault."""

    opcode: Opcode
    operands: tuple["Index", ...]


class Index(NamedTuple):
    """`base + offset`."""

    base: Var | Formula | None
    offset: int

    @property
    def variables(self) -> set[Var]:
        if isinstance(self.base, Formula):
            return {variable for each in self.base.operands for variable in each.variables}
        return {self.base} if self.base else set()


class Plan(NamedTuple):
    loop: range
    table: Var
    indices: dict[int, Index]
    """For each line that takes a row to keep, or puts one back."""
    written: Index | None
    partings: set[int]
    """The lines before which the row goes back, since they change its index or use its table."""
    is_complete: bool = True
    """False if the loop also reads other rows, which an inner loop may stay with."""


def index_of(line: Op) -> Operand:
    return Const(-1) if line.opcode is Opcode.LAST else line.operands[1]


def plan_for(code: Code, loop: range, table: Var) -> Plan | None:
    assignments: dict[Var, list[int]] = {}
    for k in loop:
        for each in assigned_by(code[k]):
            assignments.setdefault(each, []).append(k)
    if table in assignments:
        return None
    uses = [
        k
        for k in loop
        if table in code[k].operands
        and not (is_op(code[k], Opcode.LENGTH) or isinstance(code[k], Branch))
    ]
    # A variable that is set once in each round, before it is read, stands for its formula.
    lasting = liveness(code)[0][loop.start] if uses else frozenset()
    fresh = {v: ks[0] for v, ks in assignments.items() if not ks[1:] and v.name not in lasting}
    by_row = {
        k: _index(code, index_of(line), fresh, assignments)
        for k in uses
        if isinstance(line := code[k], Op) and line.reads[0] == table and _is_by_row(code, k)
    }
    steady = {k: index for k, index in by_row.items() if index.variables.isdisjoint(assignments)}
    return _steady(code, loop, table, uses, steady) or _changing(
        code, loop, table, uses, by_row, assignments
    )


def _is_by_row(code: Code, k: int) -> bool:
    """A `take` that no `put` follows is half of a swap."""
    if is_op(code[k], Opcode.TAKE):
        return any(
            is_op(line, Opcode.PUT) and line.operands[2:] == code[k].targets for line in code[k:]
        )
    return is_op(code[k], Opcode.FETCH, Opcode.LAST, Opcode.PUT)


def _steady(
    code: Code, loop: range, table: Var, uses: list[int], by_row: dict[int, Index]
) -> Plan | None:
    written = {index for k, index in by_row.items() if is_op(code[k], Opcode.PUT)}
    others = [code[k] for k in uses if k not in by_row]
    if not 0 < len(set(by_row.values())) <= _MOST_ROWS or len(written) > 1:
        return None
    if others and (written or not all(is_op(line, Opcode.FETCH, Opcode.LAST) for line in others)):
        return None
    counts = Counter(each for line in code for each in (*line.targets, *line.reads))
    for k, index in by_row.items():
        # Such a row may turn out to be the written one, so its one use is emitted for both cases.
        if written and index not in written:
            (row,) = code[k].targets
            readers = [line for line in code[k : loop.stop] if row in line.operands]
            if counts[row] != 2 or not (
                readers and is_op(readers[0], Opcode.FETCH, Opcode.LAST, Opcode.LENGTH)
            ):
                return None
    return Plan(loop, table, by_row, next(iter(written), None), set(), not others)


def _changing(
    code: Code,
    loop: range,
    table: Var,
    uses: list[int],
    by_row: dict[int, Index],
    assignments: dict[Var, list[int]],
) -> Plan | None:
    """One row that serves many rounds, until the loop turns to another."""
    if len(set(by_row.values())) != 1:
        return None
    (index,) = set(by_row.values())
    partings = {k for each in index.variables for k in assignments.get(each, ())}
    partings.update(k for k in uses if k not in by_row)
    if not can_repeat_without(code, loop, partings):
        return None
    for k in by_row:
        # Between the index and the row's last use, nothing may come that parts with the row.
        named = [
            v
            for v in (*code[k].targets, *code[k].operands[1:2])
            if isinstance(v, Var) and v not in index.variables
        ]
        lines = [
            at for at, line in enumerate(code) if {*line.targets, *line.reads}.intersection(named)
        ]
        span = range(min(lines, default=k), max(lines, default=k) + 1)
        if not all(at in loop and isinstance(code[at], Op) and at not in partings for at in span):
            return None
    is_written = any(is_op(code[k], Opcode.PUT) for k in by_row)
    return Plan(loop, table, by_row, index if is_written else None, partings)


def _index(code: Code, operand: Operand, fresh: dict[Var, int], changing: Container[Var]) -> Index:
    """As far as it can be, in the variables that the loop does not work out afresh."""
    if isinstance(operand, Const):
        return Index(None, operand.value)
    if operand not in fresh or not _cannot_fault(line := code[fresh[operand]]):
        return Index(operand, 0)
    first, *rest = parts = [_index(code, each, fresh, changing) for each in line.operands]
    # A name outlasts its line, and by then a variable of its formula may have changed.
    if not operand.is_temporary and any(v in changing for part in parts for v in part.variables):
        return Index(operand, 0)
    if line.opcode is Opcode.MOVE:
        return first
    if is_op(line, Opcode.ADD, Opcode.SUBTRACT) and rest[0].base is None:
        return Index(first.base, line.operation.meaning(first.offset, rest[0].offset))
    return Index(Formula(line.opcode, (first, *rest)), 0)


def _cannot_fault(line: object) -> TypeGuard[Op]:
    """And takes no more than a pass over its operands."""
    if not isinstance(line, Op) or not all(
        isinstance(each.type, NumberType) for each in line.reads
    ):
        return False
    if line.operation.divides or Sort.COUNT in line.operation.takes:
        return (
            isinstance(by := line.operands[1], Const)
            and 0 < by.value < 1024
            and not line.targets[1:]
        )
    return line.opcode is not Opcode.ROUTINE and Digits.PRODUCT not in line.operation.digits
