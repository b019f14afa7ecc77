"""The compiler's intermediate representation. docs/compiler.md follows a procedure through it.

A function is a flat list of instructions, which run in order. An operand is a variable or a
constant, so the order of evaluation is the order of the list. A temporary's name begins with `%`.

Once types are inferred, every variable is one number, one list or one Block, and these are the
only operations. An item of a list is given or taken as its leaves.

    numbers   move add subtract multiply square and or xor negate abs min max
              divide modulo divmod shift_left shift_right low_bits split bit_length bit_count
    lists     empty move copy reversed length append extend reverse pop last
              fetch store insert remove section
    rows      take, put: a fetch and a store that change an inner list where it belongs
    routine   a call of a @routine
    remarks   link linked needed share constant (for the ownership pass), size (for widths)
    tests     < <= == != > >= true odd
"""

from collections.abc import Iterable, Iterator
from enum import Flag, auto
from typing import Any, NamedTuple, TypeAlias

import attrs

from tapesim.lang.ir.types import ANY, Known, Type
from tapesim.machine.table import Event, Location


class Var(NamedTuple):
    name: str
    type: Type = ANY

    @property
    def is_temporary(self) -> bool:
        return self.name[0] == "%"


@attrs.frozen(eq=False)
class Const:
    value: Any


Operand: TypeAlias = Var | Const


@attrs.frozen(eq=False)
class Instruction:
    place: Location
    targets: tuple[Var, ...] = attrs.field(default=(), kw_only=True)
    operands: tuple[Operand, ...] = attrs.field(default=(), kw_only=True)
    optional: bool = attrs.field(default=False, kw_only=True)
    """It is left out if nothing reads its targets, even if it could fault."""
    signed: bool = attrs.field(default=False, kw_only=True)
    """An operand or the result may be negative."""

    @property
    def reads(self) -> list[Var]:
        return [operand for operand in self.operands if isinstance(operand, Var)]


@attrs.frozen(eq=False)
class Op(Instruction):
    name: str
    detail: Any = None


@attrs.frozen(eq=False)
class Call(Instruction):
    function: str
    tally: str | None = None


@attrs.frozen(eq=False)
class Branch(Instruction):
    test: str
    yes: str
    no: str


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


class Access(Flag):
    """What a list keeps beside its items."""

    PLAIN = 0
    LENGTH = auto()
    CURSOR = auto()
    """It lies in two stacks, back to back, which meet where it was last indexed."""
    TAIL = auto()
    """A third stack takes appended items, so that appending does not move the cursor."""


@attrs.frozen(eq=False)
class Function:
    name: str
    place: Location
    parameters: tuple[Var, ...]
    code: Code
    results: tuple[Type, ...] = ()
    variables: tuple[tuple[str, Type, tuple[str, ...]], ...] = ()
    """For faults: each variable of the source, with its type and the names of its leaves."""
    natural: bool = False
    """Its source speaks of Words, Bigs or Blocks, so its constants are Words."""
    prelude: bool = False
    tally: str | None = None
    changes: frozenset[str] = frozenset()
    """The parameters that it changes in place."""
    access: dict[str, Access] = attrs.Factory(dict)

    def rewritten(self, code: Iterable[Instruction]) -> "Function":
        return attrs.evolve(self, code=tuple(code))

    @property
    def all_variables(self) -> set[Var]:
        return {*self.parameters, *(each for line in self.code for each in line.targets)}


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

    def replacing(self, functions: Iterable[Function]) -> "Module":
        """With these functions in place of their namesakes, and without those never called."""
        known = self.functions | {function.name: function for function in functions}
        called = list(self.roots)
        for name in called:
            callees = (line.function for line in known[name].code if isinstance(line, Call))
            called += [callee for callee in dict.fromkeys(callees) if callee not in called]
        return attrs.evolve(self, functions={name: known[name] for name in called})

    def __str__(self) -> str:
        return "\n\n".join(map(_show_function, self)) + "\n"


def _show_function(function: Function) -> str:
    results = f" -> {', '.join(map(str, function.results))}" if function.results else ""
    lines = [f"def {function.name}({_declared(function.parameters)}){results}:"]
    lines += [f"    # {name}: {str(kept.name).lower()}" for name, kept in function.access.items()]
    return "\n".join(lines + [_show(instruction) for instruction in function.code])


def _declared(variables: tuple[Var, ...]) -> str:
    return ", ".join(name if type_ is ANY else f"{name}: {type_}" for name, type_ in variables)


def _show(line: Instruction) -> str:
    operands = ", ".join(
        each.name if isinstance(each, Var) else str(Known(each.value)) for each in line.operands
    )
    match line:
        case Label(_, name):
            return f"  {name}:"
        case Op(_, name, detail):
            text = f"{name}{f'[{detail}]' if detail else ''} {operands}"
        case Call(_, function):
            text = f"{function}({operands})"
        case Branch(_, test, yes, no):
            text = f"if {test} {operands} goto {yes} else {no}"
        case Jump(_, to):
            text = f"goto {to}"
        case Loop(_, end):
            text = f"loop until {end}"
        case Announce(_, event):
            text = f"{event.kind} {event.name!r}"
        case Fail(_, reason):
            text = f"fail {reason!r} {operands}"
        case _:
            text = f"return {operands}"
    targets = f"{_declared(line.targets)} = " if line.targets else ""
    return f"    {targets}{'signed ' if line.signed else ''}{text}".rstrip()
