"""Collects typed instructions, and leaves out those that no run can reach."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from tapesim.lang.inference.values import PathEnds, Refusal, TypedValue, variables_for
from tapesim.lang.ir.flow import CHANGES_LIST
from tapesim.lang.ir.instructions import Branch, Fail, Instruction, Jump, Label, Op, Operand, Var
from tapesim.lang.ir.types import Type
from tapesim.machine.table import Location


class Emitter:
    def __init__(self, place: Location) -> None:
        self.place = place
        self.code: list[Instruction] = []
        self.reachable = True
        self.optional = False
        self.fresh: set[str] = set()
        """The temporaries made for the instruction in hand."""
        self._reached: set[str] = set()
        self._numbers = itertools.count(1)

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
        name: str,
        *operands: Operand,
        targets: tuple[Var, ...] = (),
        detail: Any = None,
        optional: bool = False,
    ) -> None:
        has_effect = name in CHANGES_LIST or name == "routine"
        optional = (optional or self.optional) and bool(targets) and not has_effect
        self.emit(
            Op(self.place, name, detail, targets=targets, operands=operands, optional=optional)
        )

    def op(self, name: str, type_: Type, *operands: Operand, detail: Any = None) -> TypedValue:
        targets = self.temporaries(type_)
        self.do(name, *operands, targets=targets, detail=detail)
        return TypedValue(type_, targets)

    def assign(self, targets: tuple[Var, ...], value: TypedValue, optional: bool = False) -> None:
        """All at once, as `p = p[::-1]` needs."""
        sources = list(value.leaves)
        for k, leaf in enumerate(sources):
            if isinstance(leaf, Var) and leaf in targets[:k]:
                sources[k] = self.op("move", leaf.type, leaf).only
        for target, leaf in zip(targets, sources, strict=True):
            self.do("move", leaf, targets=(target,), optional=optional)

    def label(self) -> str:
        return f"T{next(self._numbers)}"

    def mark(self, label: str) -> None:
        self.code.append(Label(self.place, label))
        self.reachable |= label in self._reached

    def jump(self, label: str) -> None:
        self._leave(Jump(self.place, label), label)

    def branch(self, test: str, operands: tuple[Operand, ...], yes: str, no: str) -> None:
        self._leave(Branch(self.place, test, yes, no, operands=operands), yes, no)

    def _leave(self, instruction: Instruction, *labels: str) -> None:
        if self.reachable:
            self.code.append(instruction)
            for label in labels:
                self.arrive(label)
            self.reachable = False

    def fault(self, reason: str) -> NoReturn:
        self._leave(Fail(self.place, " ".join(reason.split())))
        raise PathEnds

    def fault_if(self, test: str, operands: tuple[Operand, ...], reason: str, on: bool) -> None:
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
