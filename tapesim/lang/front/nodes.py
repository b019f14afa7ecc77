"""The front end's own instructions, which have no types. Inference has a rule for each.

Where Python has a function for an operation, such as `operator.add` or `bool`, that function is the
operation's name. Labels, jumps, returns and faults are those of the typed IR.
"""

import ast
from collections.abc import Callable
from enum import Enum, auto
from typing import Any, TypeAlias

import attrs

from tapesim.lang.front.generic import Generic
from tapesim.lang.ir.instructions import Fork, Instruction
from tapesim.lang.ir.printing import spelt
from tapesim.lang.source import Site
from tapesim.machine.table import Event


class Form(Enum):
    """The operations that Python has no function for, and that need nothing but operands."""

    MOVE = auto()
    PRESENT = auto()
    """A move of a value that is known not to be None."""
    LIST = auto()
    TUPLE = auto()
    OUTCOME = auto()
    """A nested function's result, with the outer variables that it assigns to."""
    SLICE = auto()
    TAKE = auto()
    """An item that is about to be stored elsewhere in its list, and replaced here."""
    LOW_BITS = auto()
    SPLIT = auto()
    COUNTER = auto()
    SIZE = auto()
    ITEMS = auto()
    """The list that a loop over a value goes through."""
    YIELD = auto()
    """It stands only until its generator has been taken apart."""
    ADVANCE = auto()
    """An iterator's next item, which is unset if there is none."""
    RESUMED = auto()
    """No run gets here until an iterator has held these variables."""
    FORMAT = auto()
    NEXT = auto()
    HAS_NEXT = auto()
    IS_SET = auto()
    IS_KNOWN = auto()
    IS_IN = auto()


@attrs.frozen
class Payload:
    """An operation that needs more than its operands. Its rule is found by its class."""


@attrs.frozen
class Invoke(Payload):
    """Calls the first operand."""

    tags: tuple[str, ...] = ()
    """For each argument its keyword, "*", "**" or "". Empty if all are plain."""


@attrs.frozen
class InvokeNested(Payload):
    function: Generic
    tags: tuple[str, ...]


@attrs.frozen
class Method(Payload):
    name: str
    tags: tuple[str, ...] = ()


@attrs.frozen
class Attribute(Payload):
    name: str


@attrs.frozen
class Capture(Payload):
    """Makes a closure."""

    function: Generic


@attrs.frozen
class Update(Payload):
    """`x += y` and the like."""

    operator: Callable[[Any, Any], Any]


@attrs.frozen
class UpdateItem(Payload):
    operator: Callable[[Any, Any], Any]


@attrs.frozen
class Unpack(Payload):
    star: int | None = None


@attrs.frozen
class Iterate(Payload):
    backwards: bool
    stops_early: bool
    pauses: bool = False
    """The loop has a `yield` in it."""
    view: str = ""
    """It goes through the keys, values or items of its operand."""


@attrs.frozen
class Suspend(Payload):
    """Makes an iterator, of the place where a generator goes on and of its variables."""

    function: Generic
    needed: tuple[bool, ...]
    """Of each variable, whether it is read from that place on, and so is among the operands."""


@attrs.frozen
class Evaluate(Payload):
    """An expression for Python to work out while the machine is built."""

    expression: ast.expr
    names: tuple[str, ...]


@attrs.frozen
class Message(Payload):
    text: str


@attrs.frozen
class Observe(Payload):
    """Opens or closes the phase or the tally that the operand names."""

    event: Event


@attrs.frozen
class Refuse(Payload):
    problem: str
    advice: str


Action: TypeAlias = Callable[..., Any] | Form | Payload


@attrs.frozen(eq=False)
class Node(Instruction):
    action: Action
    raw: int = 0
    """So many of the last operands are only handed on, and may be unset."""
    site: Site | None = None


@attrs.frozen(eq=False)
class Question(Fork):
    action: Action


def _name(part: object) -> str:
    if isinstance(part, Payload):
        fields = [_name(each) for each in attrs.astuple(part, recurse=False) if each]
        return type(part).__name__.lower() + f"[{', '.join(fields)}]" * bool(fields)
    if isinstance(part, ast.expr):
        return ast.unparse(part)
    return part.name.lower() if isinstance(part, Form) else str(getattr(part, "__name__", part))


@spelt.register
def _node(line: Node, operands: str) -> str:
    return f"{_name(line.action)} {operands}"


@spelt.register
def _question(line: Question, operands: str) -> str:
    return f"if {_name(line.action)} {operands} goto {line.yes} else {line.no}"
