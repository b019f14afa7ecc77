"""Helps a pass to replace an instruction by several."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager

from tapesim.lang.ir.instructions import Branch, Const, Instruction, Jump, Label, Op, Operand, Var
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BOOL, INT, Type
from tapesim.machine.table import Location


class Rewriter:
    """`number` is the type of a new variable, unless another is given."""

    def __init__(self, place: Location, prefix: str, number: Type = INT) -> None:
        self.place, self.number = place, number
        self.code: list[Instruction] = []
        self.own_work = False
        self._prefix = prefix
        self._names = (f"{prefix}{count}" for count in itertools.count(1))

    def variable(self, type_: Type | None = None) -> Var:
        return Var(f"%{next(self._names)}", type_ or self.number)

    def owns(self, variable: Var) -> bool:
        return variable.name.removeprefix(f"%{self._prefix}").isdigit()

    def label(self) -> str:
        return next(self._names).upper()

    def mark(self, label: str) -> None:
        self.code.append(Label(self.place, label))

    def jump(self, label: str) -> None:
        self.code.append(Jump(self.place, label))

    def branch(
        self, test: Test, *operands: Operand, to: tuple[str, str], signed: bool = False
    ) -> None:
        self.code.append(Branch(self.place, *to, test, operands=operands, signed=signed))

    def do(
        self,
        opcode: Opcode,
        *operands: Operand,
        into: tuple[Var, ...] = (),
        signed: bool = False,
        optional: bool = False,
    ) -> None:
        flags = {"signed": signed, "optional": optional, "own_work": self.own_work}
        self.code.append(Op(self.place, opcode, targets=into, operands=operands, **flags))

    def op(
        self,
        opcode: Opcode,
        *operands: Operand,
        into: Var | None = None,
        signed: bool = False,
        optional: bool = False,
    ) -> Var:
        target = into or self.variable()
        self.do(opcode, *operands, into=(target,), signed=signed, optional=optional)
        return target

    @contextmanager
    def working_for_itself(self, is_own: bool = True) -> Iterator[None]:
        """What is emitted meanwhile is the compiler's own work."""
        before, self.own_work = self.own_work, self.own_work or is_own
        yield
        self.own_work = before

    @contextmanager
    def only_if(
        self, test: Test, *operands: Operand, holds: bool = True, signed: bool = False
    ) -> Iterator[None]:
        inside, end = self.label(), self.label()
        self.branch(test, *operands, to=(inside, end) if holds else (end, inside), signed=signed)
        self.mark(inside)
        yield
        self.mark(end)

    def flag(self, test: Test, *operands: Operand, signed: bool = False) -> Var:
        """The outcome of a test, as a bool."""
        result, sides, end = self.variable(BOOL), (self.label(), self.label()), self.label()
        self.branch(test, *operands, to=sides, signed=signed)
        for label, value in zip(sides, (1, 0), strict=True):
            self.mark(label)
            self.op(Opcode.MOVE, Const(value), into=result)
            self.jump(end)
        self.mark(end)
        return result
