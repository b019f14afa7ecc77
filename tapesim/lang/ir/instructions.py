"""The compiler's intermediate representation. docs/compiler.md follows a function through it.

A function is a flat list of instructions, which run in order. An operand is a variable or a
constant, so the order of evaluation is the order of the list. Once types are inferred, every
variable is one number, one list or one Block, and `opcodes.py` has the only operations.
"""

from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import attrs

from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.operation import Operation, Sort, spread
from tapesim.lang.ir.routine_calls import RoutineCall
from tapesim.lang.ir.types import ANY, INT, SHORT, Type, contains
from tapesim.machine.table import Event, Location


class Role(Enum):
    WHOLE = auto()
    LEAF = auto()
    """One of several variables that hold a tuple, say."""
    GIVEN = auto()
    """A parameter as it was passed, where the function assigns to the parameter's name."""

    __hash__ = object.__hash__


class Var(NamedTuple):
    """A temporary's name begins with `%`. Others are the source's, with suffixes to be unique."""

    name: str
    type: Type = ANY
    role: Role = Role.WHOLE

    @property
    def is_temporary(self) -> bool:
        return self.name[0] == "%"

    @property
    def stem(self) -> str:
        """The name without the number that tells a variable's webs apart."""
        return self.name.partition("#")[0]


def source_name(name: str) -> str:
    """For messages: a variable or a function of the IR as the user wrote it."""
    return name.replace("'", "#").replace(".", "#").partition("#")[0]


@attrs.frozen(eq=False)
class Const:
    value: Any
    """In the typed IR, an integer. Before that, any object."""


Operand: TypeAlias = Var | Const


@attrs.frozen(eq=False)
class Instruction:
    place: Location
    targets: tuple[Var, ...] = attrs.field(default=(), kw_only=True)
    operands: tuple[Operand, ...] = attrs.field(default=(), kw_only=True)
    optional: bool = attrs.field(default=False, kw_only=True)
    """It may go, even if it could fault, if nothing reads what it assigns or changes."""
    own_work: bool = attrs.field(default=False, kw_only=True)
    """The compiler needs it, and the table of costs does not allow for it."""
    signed: bool = attrs.field(default=False, kw_only=True)
    """An operand or the result may be negative."""

    @cached_property
    def reads(self) -> list[Var]:
        return [operand for operand in self.operands if isinstance(operand, Var)]


@attrs.frozen(eq=False)
class Op(Instruction):
    opcode: Opcode

    @property
    def operation(self) -> Operation:
        return self.opcode._value_

    def operands_of(self, *sorts: Sort) -> list[Operand]:
        taken = spread(self.operation.takes, len(self.operands))
        return [each for each, sort in zip(self.operands, taken, strict=True) if sort in sorts]


@attrs.frozen(eq=False)
class Renewal(Op):
    """A move that brings a variable's copy of a row up to date. To Python it is no assignment."""

    opcode: Opcode = Opcode.MOVE


@attrs.frozen(eq=False)
class LibraryOp(Op):
    """A product or a quotient that the machine's multiplier or divider works out."""

    function: str


@attrs.frozen(eq=False)
class Unproved(Op):
    """A product or a quotient of numbers that are only guessed to be short."""


@attrs.frozen(eq=False)
class Literal(Op):
    items: list[tuple[Any, ...]]
    """Each as its leaves."""


@attrs.frozen(eq=False)
class RoutineOp(Op):
    call: RoutineCall


@attrs.frozen(eq=False)
class Call(Instruction):
    function: str
    tally: str | None = None


@attrs.frozen(eq=False)
class Fork(Instruction):
    yes: str
    no: str


@attrs.frozen(eq=False)
class Branch(Fork):
    test: Test


@attrs.frozen(eq=False)
class Jump(Instruction):
    to: str


@attrs.frozen(eq=False)
class Label(Instruction):
    name: str


@attrs.frozen(eq=False)
class Loop(Instruction):
    """A loop begins here, and lasts until the label `end`."""

    end: str


@attrs.frozen(eq=False)
class Announce(Instruction):
    """Opens or closes a phase or a tally."""

    event: Event


@attrs.frozen(eq=False)
class Return(Instruction):
    leaving: tuple[Event, ...] = ()


@attrs.frozen(eq=False)
class Fail(Instruction):
    reason: str


Code: TypeAlias = tuple[Instruction, ...]


def is_op(line: Instruction, *opcodes: Opcode) -> bool:
    return isinstance(line, Op) and line.opcode in opcodes


def renamed(line: Instruction, names: dict[str, Var]) -> Instruction:
    if not any(each.name in names for each in (*line.targets, *line.reads)):
        return line
    return attrs.evolve(
        line,
        targets=tuple(names.get(each.name, each) for each in line.targets),
        operands=tuple(names.get(o.name, o) if isinstance(o, Var) else o for o in line.operands),
    )


def relabelled(line: Instruction, new: Callable[[str], str]) -> Instruction:
    match line:
        case Fork():
            return attrs.evolve(line, yes=new(line.yes), no=new(line.no))
        case Jump():
            return attrs.evolve(line, to=new(line.to))
        case Label():
            return attrs.evolve(line, name=new(line.name))
        case Loop():
            return attrs.evolve(line, end=new(line.end))
    return line


@attrs.frozen(eq=False)
class Function:
    name: str
    place: Location
    parameters: tuple[Var, ...]
    code: Code
    results: tuple[Type, ...] = ()
    variables: tuple[tuple[str, Type, tuple[str, ...]], ...] = ()
    """For faults: each variable of the source, with its type and the names of its leaves."""
    prelude: bool = False
    keeps_items_apart: bool = False
    """It never puts one list into another twice, even where the analysis cannot see that."""
    resumes: bool = False
    """It takes a generator on to its next `yield`."""
    is_look_up: bool = False
    """A RAM would hash, so the whole of it counts as one operation there."""
    tally: str | None = None
    changes: frozenset[str] = frozenset()
    """The parameters that it changes in place."""
    hand_tuned: bool = False
    """Its author has placed its values with Words and Bigs, so the optimiser leaves it alone."""

    def rewritten(self, code: Iterable[Instruction]) -> "Function":
        return attrs.evolve(self, code=tuple(code))

    @property
    def all_variables(self) -> set[Var]:
        return {*self.parameters, *(each for line in self.code for each in line.targets)}

    @cached_property
    def callees(self) -> list[str]:
        lines = (line for line in self.code if isinstance(line, Call | LibraryOp))
        return list(dict.fromkeys(line.function for line in lines))

    @property
    def has_ints(self) -> bool:
        """Whether any of its numbers may be negative, as a Word or a Big cannot."""
        types = {each.type for each in self.all_variables}.union(self.results)
        return any(contains(each, INT, SHORT) for each in types) or any(
            isinstance(each, Const) and each.value < 0
            for line in self.code
            for each in line.operands
        )


@attrs.frozen(eq=False)
class Module:
    """A whole program."""

    functions: dict[str, Function]
    roots: tuple[str, ...]
    """The functions that are called from outside. The first is the entry."""
    result: Type = ANY
    """The type of the answer, whose leaves are the entry's results."""

    @property
    def entry(self) -> Function:
        return self.functions[self.roots[0]]

    def __iter__(self) -> Iterator[Function]:
        return iter(self.functions.values())

    def reached_from(self, start: Iterable[str]) -> list[str]:
        """These functions, and all that they call."""
        found = list(dict.fromkeys(start))
        for name in found:
            found += [callee for callee in self.functions[name].callees if callee not in found]
        return found

    def replacing(self, functions: Iterable[Function]) -> "Module":
        """With these functions in place of their namesakes, and without those never called."""
        known = self.functions | {function.name: function for function in functions}
        called = Module(known, ()).reached_from(self.roots)
        return attrs.evolve(self, functions={name: known[name] for name in called})
