"""Keeps a table's rows apart while a loop works on them, so that each has a cursor of its own.

    for j in range(1, m):                        above, row = dp[i - 1], dp[i]
        dp[i][j] = dp[i - 1][j] + 1      =>      for j in range(1, m):
                                                     row[j] = above[j] + 1
                                                 dp[i] = row

Without this, each access would cross and copy a whole row. A row is taken at its first use, so
a loop that never reaches it neither faults nor pays for it.
"""

from collections import Counter
from typing import NamedTuple

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.flow import changed_by, destinations, label_lines, liveness, loops_in
from tapesim.lang.ir.instructions import (
    Branch,
    Const,
    Fail,
    Function,
    Instruction,
    Jump,
    Module,
    Operand,
    Renewal,
    Return,
    RoutineOp,
    Var,
    is_op,
    renamed,
)
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BOOL, ListOf
from tapesim.lang.passes.simplify import simplified

_MOST_ROWS = 3
_ZERO, _ONE = Const(0), Const(1)


class _Index(NamedTuple):
    """`base + offset`, where the loop does not change `base`."""

    base: Var | None
    offset: int


class _Plan(NamedTuple):
    loop: range
    table: Var
    indices: dict[int, _Index]
    """For each line that takes a row to keep, or puts one back."""
    written: _Index | None


def keep_rows(module: Module) -> Module:
    return module.replacing(map(_with_rows_kept, module))


def _with_rows_kept(function: Function) -> Function:
    tables = [
        each
        for each in sorted(function.all_variables, key=lambda each: each.name)
        if isinstance(each.type, ListOf) and isinstance(each.type.item, ListOf)
    ]
    rounds = 0
    for table in tables:
        number = 0
        while loops := loops_in(function.code)[number:]:
            number += 1
            if plan := _plan(function, loops[0], table):
                rounds += 1
                function = _Keeper(function, plan, f"r{rounds}_").rewritten()
                # Its inner loops have the rows already.
                number += sum(each.start in loops[0] for each in loops[1:])
    return simplified(function) if rounds else function


def _plan(function: Function, loop: range, table: Var) -> _Plan | None:
    code = function.code
    assigned: dict[str, list[Instruction]] = {}
    for line in code[loop.start : loop.stop]:
        for each in (*line.targets, *(changed_by(line) if isinstance(line, RoutineOp) else ())):
            assigned.setdefault(each.name, []).append(line)
    uses = {
        k: code[k] for k in loop if table in code[k].operands and not is_op(code[k], Opcode.LENGTH)
    }
    if table.name in assigned:
        return None
    by_row = {
        k: index
        for k, line in uses.items()
        if is_op(line, Opcode.FETCH, Opcode.TAKE, Opcode.PUT)
        and (index := _index(line.operands[1], assigned))
    }
    written = {index for k, index in by_row.items() if is_op(code[k], Opcode.PUT)}
    others = [line for k, line in uses.items() if k not in by_row]
    if not 0 < len(set(by_row.values())) <= _MOST_ROWS or len(written) > 1:
        return None
    if others and (written or not all(is_op(line, Opcode.FETCH, Opcode.LAST) for line in others)):
        return None
    counts = Counter(each.name for line in code for each in (*line.targets, *line.reads))
    for k, index in by_row.items():
        # Such a row may turn out to be the written one, so its one use is emitted for both cases.
        if written and index not in written:
            (row,) = code[k].targets
            readers = [line for line in code[k : loop.stop] if row in line.operands]
            if counts[row.name] != 2 or not (
                readers and is_op(readers[0], Opcode.FETCH, Opcode.LENGTH)
            ):
                return None
    return _Plan(loop, table, by_row, next(iter(written), None))


def _index(operand: Operand, assigned: dict[str, list[Instruction]]) -> _Index | None:
    if isinstance(operand, Const):
        return _Index(None, operand.value)
    line, *more = assigned.get(operand.name, [None])
    if line is None:
        return _Index(operand, 0)
    if (
        more
        or not operand.is_temporary
        or not is_op(line, Opcode.MOVE, Opcode.ADD, Opcode.SUBTRACT)
    ):
        return None
    first, change = (*line.operands, _ZERO)[:2]
    index = _index(first, assigned) if first != operand else None
    if index is None or not isinstance(change, Const):
        return None
    return _Index(
        index.base, index.offset + change.value * (-1 if is_op(line, Opcode.SUBTRACT) else 1)
    )


class _Keeper:
    def __init__(self, function: Function, plan: _Plan, prefix: str) -> None:
        self.function, self.plan, self.code = function, plan, function.code
        self.r = r = Rewriter(self.code[plan.loop.start].place, prefix)
        assert isinstance(plan.table.type, ListOf)
        indices = dict.fromkeys(plan.indices.values())
        self.rows = {index: r.variable(plan.table.type.item) for index in indices}
        self.is_held = {index: r.variable(BOOL) for index in indices}
        self.is_apart = {index: r.variable(BOOL) for index in indices}
        self.written_at = r.variable()
        self.named_row = self._named_row()
        self.counts = Counter(each.name for line in self.code for each in line.targets)

    def _named_row(self) -> Var | None:
        """After `row = grid[i]`, the variable itself can serve as the row that is written."""
        loop, written = self.plan.loop, self.plan.written
        lines = self.code[loop.start : loop.stop]
        live = liveness(self.code)[0][loop.start]
        for k in loop[:-1]:
            if (
                isinstance(self.code[k + 1], Renewal)
                and written
                and self.plan.indices.get(k) == written
            ):
                (row,) = self.code[k + 1].targets
                only_renewed = all(
                    isinstance(line, Renewal) for line in lines if row in line.targets
                )
                if only_renewed and row.name in live and row.type == self.rows[written].type:
                    self.rows[written] = row
                    return row
        return None

    def rewritten(self) -> Function:
        r, loop, labels = self.r, self.plan.loop, label_lines(self.code)
        self._prepare()
        names: dict[str, Var] = {}
        delayed: dict[Operand, tuple[_Index, Operand]] = {}
        exits: dict[str, str] = {}

        def onward(label: str) -> str:
            stays = labels[label] in loop or not self.plan.written
            return label if stays else exits.setdefault(label, r.label())

        for k in loop:
            line, r.place = renamed(self.code[k], names), self.code[k].place
            index = self.plan.indices.get(k)
            if index and not is_op(line, Opcode.PUT):
                (row,), at = line.targets, line.operands[1]
                if self.plan.written not in (None, index):
                    delayed[row] = index, at
                    continue
                if not isinstance(self.code[k + 1], Renewal):
                    self._take(index, at)
                if row.is_temporary and self.counts[row.name] == 1:
                    names[row.name] = self.rows[index]
                else:
                    r.op(Opcode.MOVE, self.rows[index], into=row)
            elif line.operands and line.operands[0] in delayed:
                self._read_either(line, *delayed[line.operands[0]])
            elif isinstance(line, Branch):
                r.code.append(attrs.evolve(line, yes=onward(line.yes), no=onward(line.no)))
            elif isinstance(line, Jump):
                r.code.append(Jump(line.place, onward(line.to)))
            elif not index and not (
                isinstance(line, Renewal) and line.targets == (self.named_row,)
            ):
                if isinstance(line, Return) and self.plan.table in self.function.parameters:
                    self._put_back()
                r.code.append(line)
        if not isinstance(r.code[-1], Branch | Jump | Return | Fail):
            r.code.append(Jump(r.place, onward(*destinations(self.code[loop.start]))))
        for label, detour in exits.items():
            r.mark(detour)
            self._put_back()
            r.code.append(Jump(r.place, label))
        after = (renamed(line, names) for line in self.code[loop.stop :])
        return self.function.rewritten((*self.code[: loop.start], *r.code, *after))

    def _prepare(self) -> None:
        r, written = self.r, self.plan.written
        for index, row in self.rows.items():
            r.op(Opcode.MOVE, _ONE if row == self.named_row else _ZERO, into=self.is_held[index])
            if row != self.named_row:
                r.op(Opcode.EMPTY, into=row)
            if written and index != written:
                self._compare(index, written)
        if written:
            r.op(
                Opcode.MOVE, self._value(written) if self.named_row else _ZERO, into=self.written_at
            )

    def _value(self, index: _Index) -> Var:
        if index.base is None or not index.offset:
            return self.r.op(Opcode.MOVE, index.base or Const(index.offset))
        name = Opcode.ADD if index.offset > 0 else Opcode.SUBTRACT
        return self.r.op(name, index.base, Const(abs(index.offset)))

    def _compare(self, read: _Index, written: _Index) -> None:
        """Two indices name one row if they are equal once a negative one has the length added."""
        r = self.r

        def in_full() -> None:
            places = [self._value(each) for each in (read, written)]
            for place in places:
                with r.only_if(Test.LESS, place, _ZERO):
                    r.op(Opcode.ADD, place, r.op(Opcode.LENGTH, self.plan.table), into=place)
            r.op(Opcode.MOVE, r.flag(Test.UNEQUAL, *places), into=self.is_apart[read])

        if read.base != written.base:
            in_full()
            return
        # As with i - 1 and i. Mostly the signs pass sees that neither is negative, and drops this.
        r.op(Opcode.MOVE, _ONE, into=self.is_apart[read])
        with r.only_if(Test.LESS, self._value(min(read, written, key=lambda i: i.offset)), _ZERO):
            in_full()

    def _take(self, index: _Index, at: Operand) -> None:
        r = self.r
        with r.only_if(Test.TRUE, self.is_held[index], holds=False):
            r.op(Opcode.FETCH, self.plan.table, at, into=self.rows[index])
            r.op(Opcode.MOVE, _ONE, into=self.is_held[index])
            if index == self.plan.written:
                r.op(Opcode.MOVE, at, into=self.written_at)

    def _read_either(self, line: Instruction, index: _Index, at: Operand) -> None:
        assert self.plan.written
        r = self.r
        sides, end = (r.label(), r.label()), r.label()
        r.code.append(Branch(r.place, *sides, Test.TRUE, operands=(self.is_apart[index],)))
        for label, which in zip(sides, (index, self.plan.written), strict=True):
            r.mark(label)
            self._take(which, at)
            r.code.append(attrs.evolve(line, operands=(self.rows[which], *line.operands[1:])))
            r.code.append(Jump(r.place, end))
        r.mark(end)

    def _put_back(self) -> None:
        if written := self.plan.written:
            with self.r.only_if(Test.TRUE, self.is_held[written]):
                self.r.do(Opcode.PUT, self.plan.table, self.written_at, self.rows[written], into=())
