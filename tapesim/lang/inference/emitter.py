"""Collects typed instructions, and leaves out those that no run can reach."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from tapesim.lang.front.dialects import Dialect
from tapesim.lang.inference.bools import Bools
from tapesim.lang.inference.outside import OutsideLists
from tapesim.lang.inference.values import PathEnds, Refusal, TypedValue, variables_for
from tapesim.lang.ir.instructions import Branch, Fail, Instruction, Jump, Label, Op, Operand, Var
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import Type, join_all, lazily_on_tape, on_tape
from tapesim.machine.table import Location


class Emitter:
    def __init__(
        self, place: Location, dialect: Dialect, bools: Bools, outside: OutsideLists
    ) -> None:
        self.place, self.dialect, self.literal = place, dialect, dialect.literal
        self.bools, self.outside = bools, outside
        self.code: list[Instruction] = []
        self.reachable = True
        self.optional = False
        self.fresh: set[str] = set()
        """The temporaries made for the instruction in hand."""
        self._reached: set[str] = set()
        self._numbers = itertools.count(1)

    def on_tape(self, type_: Type) -> Type:
        return self.bools.stored(on_tape(type_, self.literal))

    def lazily_on_tape(self, type_: Type) -> Type:
        return self.bools.stored(lazily_on_tape(type_, self.literal))

    def join(self, *types: Type) -> Type:
        return self.bools.stored(join_all(types))

    def arrive(self, label: str) -> None:
        self._reached.add(label)

    def emit(self, instruction: Instruction) -> None:
        if self.reachable:
            self.code.append(instruction)

    def temporary(self, type_: Type) -> Var:
        self.fresh.add(name := f"%t{next(self._numbers)}")
        return Var(name, type_)

    def temporaries(self, type_: Type) -> tuple[Var, ...]:
        variables = variables_for(self.temporary(type_).name, type_)
        self.fresh.update(each.name for each in variables)
        return variables

    def do(
        self,
        opcode: Opcode,
        *operands: Operand,
        targets: tuple[Var, ...] = (),
        optional: bool = False,
    ) -> None:
        optional = (optional or self.optional) and bool(targets) and not opcode.value.changes
        self.emit(Op(self.place, opcode, targets=targets, operands=operands, optional=optional))

    def op(self, opcode: Opcode, type_: Type, *operands: Operand) -> TypedValue:
        targets = self.temporaries(type_)
        self.do(opcode, *operands, targets=targets)
        return TypedValue(type_, targets)

    def assign(self, targets: tuple[Var, ...], value: TypedValue, optional: bool = False) -> None:
        """All at once, as `p = p[::-1]` needs."""
        sources = list(value.leaves)
        for k, leaf in enumerate(sources):
            if isinstance(leaf, Var) and leaf in targets[:k]:
                sources[k] = self.op(Opcode.MOVE, leaf.type, leaf).only
        for target, leaf in zip(targets, sources, strict=True):
            self.do(Opcode.MOVE, leaf, targets=(target,), optional=optional)

    def label(self) -> str:
        return f"T{next(self._numbers)}"

    def mark(self, label: str) -> None:
        self.code.append(Label(self.place, label))
        self.reachable |= label in self._reached

    def jump(self, label: str) -> None:
        self._leave(Jump(self.place, label), label)

    def branch(self, test: Test, operands: tuple[Operand, ...], yes: str, no: str) -> None:
        self._leave(Branch(self.place, yes, no, test, operands=operands), yes, no)

    def _leave(self, instruction: Instruction, *labels: str) -> None:
        if self.reachable:
            self.code.append(instruction)
            for label in labels:
                self.arrive(label)
            self.reachable = False

    def fault(self, reason: str) -> NoReturn:
        self._leave(Fail(self.place, " ".join(reason.split())))
        raise PathEnds

    def fault_if(self, test: Test, operands: tuple[Operand, ...], reason: str, on: bool) -> None:
        """Faults where the test comes out as `on`."""
        bad, good = self.label(), self.label()
        self.branch(test, operands, *((bad, good) if on else (good, bad)))
        with self.side(bad):
            self.fault(reason)
        self.mark(good)

    @contextmanager
    def side(self, label: str) -> Iterator[None]:
        """One side of a branch. If it always faults, the other sides still go on."""
        self.mark(label)
        with suppress(PathEnds):
            yield

    def refuse(self, problem: str, advice: str = "") -> NoReturn:
        raise Refusal(self.place, problem, advice)
