"""Rewrites a loop so that it works on kept rows.

A row that every round uses is taken before the loop. Any other is taken at its first use, so a
loop that never reaches it does not pay for it.
"""

from collections import Counter

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.flow import can_repeat_without, destinations, label_lines, liveness, loops_in
from tapesim.lang.ir.instructions import (
    Branch,
    Const,
    Fail,
    Function,
    Instruction,
    Jump,
    Loop,
    Module,
    Op,
    Operand,
    Renewal,
    Return,
    Var,
    is_op,
    renamed,
)
from tapesim.lang.ir.opcodes import OUT_OF_RANGE, Opcode, Test
from tapesim.lang.ir.types import BOOL, ListOf
from tapesim.lang.passes.repeated_lists import with_each_list_once
from tapesim.lang.passes.rows.planning import Formula, Index, Plan, index_of, plan_for
from tapesim.lang.passes.simplify import simplified

_ZERO, _ONE = Const(0), Const(1)


def keep_rows(module: Module) -> Module:
    return with_each_list_once(module.replacing(map(_with_rows_kept, module)))


def _with_rows_kept(function: Function) -> Function:
    done, rounds = set[Var](), 0
    # A kept row of a deeper table is a table itself.
    while tables := [each for each in function.all_variables - done if _is_table(each)]:
        done.add(table := min(tables, key=lambda each: each.name))
        number = 0
        while loops := loops_in(function.code)[number:]:
            number += 1
            if plan := plan_for(function.code, loops[0], table):
                rounds += 1
                function = _Keeper(function, plan, f"r{rounds}_").rewritten()
                if plan.is_complete:  # Its inner loops have the rows already.
                    number += sum(each.start in loops[0] for each in loops[1:])
    return simplified(function) if rounds else function


def _is_table(variable: Var) -> bool:
    return isinstance(variable.type, ListOf) and isinstance(variable.type.item, ListOf)


class _Keeper:
    def __init__(self, function: Function, plan: Plan, prefix: str) -> None:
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
        self.early = {
            index
            for index in indices
            if not plan.partings
            and not can_repeat_without(self.code, plan.loop, self._lines_of(index))
        }

    def _lines_of(self, index: Index) -> set[int]:
        return {k for k, each in self.plan.indices.items() if each == index}

    def _follows_put(self, k: int) -> bool:
        """Whether the line fetches a row that has just been changed, to renew its variable."""
        return is_op(self.code[k - 1], Opcode.PUT) and isinstance(self.code[k + 1], Renewal)

    def _named_row(self) -> Var | None:
        """After `row = grid[i]`, the variable itself can serve as the row that is written."""
        loop, written = self.plan.loop, self.plan.written
        live = liveness(self.code)[0][loop.start]
        for k in filter(self._follows_put, sorted(self._lines_of(written))) if written else ():
            (row,) = self.code[k + 1].targets
            # A variable that is taken from the table at each read may be out of date.
            renewals = [at for at in loop if row in self.code[at].targets]
            is_current = all(self._follows_put(at - 1) for at in renewals) and row.name in live
            if (
                written
                and is_current
                and row.type == self.rows[written].type
                and not self.plan.partings
            ):
                self.rows[written] = row
                return row
        return None

    def rewritten(self) -> Function:
        r, loop, labels = self.r, self.plan.loop, label_lines(self.code)
        self._prepare()
        names: dict[str, Var] = {}
        delayed: dict[Operand, tuple[Index, Operand]] = {}
        exits: dict[str, str] = {}

        def onward(label: str) -> str:
            stays = labels[label] in loop or not self.plan.written
            return label if stays else exits.setdefault(label, r.label())

        for k in loop:
            line, r.place = renamed(self.code[k], names), self.code[k].place
            index = self.plan.indices.get(k)
            if k in self.plan.partings:
                self._put_back()
                for flag in self.is_held.values():
                    r.op(Opcode.MOVE, _ZERO, into=flag)
            if index and isinstance(line, Op) and not is_op(line, Opcode.PUT):
                (row,), at = line.targets, index_of(line)
                if self.plan.written not in (None, index):
                    delayed[row] = index, at
                    continue
                if not self._follows_put(k):
                    self._take(
                        index, at, next((c for c in self.code[k:] if row in c.operands), line)
                    )
                if row.is_temporary and self.counts[row.name] == 1:
                    names[row.name] = self.rows[index]
                else:
                    r.op(Opcode.MOVE, self.rows[index], into=row)
            elif line.operands and line.operands[0] in delayed:
                self._read_either(line, *delayed[line.operands[0]])
            elif isinstance(line, Branch):
                r.code.append(attrs.evolve(line, yes=onward(line.yes), no=onward(line.no)))
            elif isinstance(line, Jump):
                r.jump(onward(line.to))
            elif not index and not (
                isinstance(line, Renewal) and line.targets == (self.named_row,)
            ):
                if isinstance(line, Return) and self.plan.table in self.function.parameters:
                    self._put_back()
                r.code.append(line)
        if not isinstance(r.code[-1], Branch | Jump | Return | Fail):
            r.jump(onward(*destinations(self.code[loop.start])))
        # The ways out lie after the loop's end, so that it does not count the table among its own.
        end = r.label()
        first = next(k for k, line in enumerate(r.code) if line is self.code[loop.start])
        r.code[first] = Loop(r.code[first].place, end)
        r.mark(end)
        for label, detour in exits.items():
            r.mark(detour)
            self._put_back()
            r.jump(label)
        after = (renamed(line, names) for line in self.code[loop.stop :])
        return self.function.rewritten((*self.code[: loop.start], *r.code, *after))

    def _prepare(self) -> None:
        r, written, table = self.r, self.plan.written, self.plan.table
        if written:
            is_known = self.named_row or written in self.early
            r.op(Opcode.MOVE, self._value(written) if is_known else _ZERO, into=self.written_at)
        for index, row in self.rows.items():
            r.op(Opcode.MOVE, _ONE if row == self.named_row else _ZERO, into=self.is_held[index])
            if row != self.named_row:
                r.op(Opcode.EMPTY, into=row)
            if row != self.named_row and index in self.early:
                at, length = self._value(index), r.op(Opcode.LENGTH, table)
                # A row that is not there stays empty, and faults only if the loop gets to it.
                with (
                    r.only_if(Test.LESS, at, length),
                    r.only_if(Test.AT_LEAST, r.op(Opcode.ADD, at, length, optional=True), _ZERO),
                ):
                    r.op(Opcode.FETCH, table, at, into=row)
                    r.op(Opcode.MOVE, _ONE, into=self.is_held[index])
            if written and index != written:
                self._compare(index, written)

    def _value(self, index: Index) -> Var:
        r, base = self.r, index.base
        if isinstance(base, Formula):
            parts = (
                Const(each.offset) if each.base is None else self._value(each)
                for each in base.operands
            )
            base = r.op(base.opcode, *parts, optional=True)
        if base is None or not index.offset:
            return r.op(Opcode.MOVE, base or Const(index.offset))
        opcode = Opcode.ADD if index.offset > 0 else Opcode.SUBTRACT
        return r.op(opcode, base, Const(abs(index.offset)), optional=True)

    def _compare(self, read: Index, written: Index) -> None:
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

    def _take(self, index: Index, at: Operand, use: Instruction) -> None:
        r, row = self.r, self.rows[index]
        is_early = index in self.early or row == self.named_row
        if is_early and is_op(use, Opcode.FETCH, Opcode.STORE) and not use.optional:
            return
        with r.only_if(Test.TRUE, self.is_held[index], holds=False):
            if is_early:
                r.code.append(Fail(r.place, OUT_OF_RANGE))
                return
            r.op(Opcode.FETCH, self.plan.table, at, into=row)
            r.op(Opcode.MOVE, _ONE, into=self.is_held[index])
            if index == self.plan.written:
                r.op(Opcode.MOVE, at, into=self.written_at)

    def _read_either(self, line: Instruction, index: Index, at: Operand) -> None:
        assert self.plan.written
        r = self.r
        sides, end = (r.label(), r.label()), r.label()
        r.branch(Test.TRUE, self.is_apart[index], to=sides)
        for label, which in zip(sides, (index, self.plan.written), strict=True):
            r.mark(label)
            self._take(which, at, line)
            r.code.append(attrs.evolve(line, operands=(self.rows[which], *line.operands[1:])))
            r.jump(end)
        r.mark(end)

    def _put_back(self) -> None:
        if written := self.plan.written:
            with self.r.only_if(Test.TRUE, self.is_held[written]):
                self.r.do(Opcode.PUT, self.plan.table, self.written_at, self.rows[written])
