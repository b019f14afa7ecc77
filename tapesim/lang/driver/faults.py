"""Says where a fault arose: the chain of calls, and the variables in each.

A machine drops each value after its last use, so its tapes could not show them. The IR's
interpreter runs the same input to the same fault instead, which costs the machine nothing.
"""

import linecache
import re
import reprlib
from collections.abc import Sequence
from functools import cache
from pathlib import PurePath
from typing import Any

from tapesim.lang.boundary.cells import put_together
from tapesim.lang.boundary.interface import Interface
from tapesim.lang.driver.pipeline import Choose, compile_to
from tapesim.lang.driver.ram import Activation, Interpreter, ProgramFault
from tapesim.lang.ir.instructions import source_name
from tapesim.lang.ir.types import (
    NONE,
    UNSET,
    Clash,
    Closure,
    Known,
    Record,
    Suspended,
    Text,
    parts_of,
)
from tapesim.lang.programs import Procedure, Program
from tapesim.machine.errors import LimitError, TapesimError

_MOST_OPERATIONS = 3_000_000
_SHOWN_AT_EACH_END = 4


class _Brief(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        return repr(x) if x.bit_length() <= 128 else f"<a number of {x.bit_length():,} bits>"

    def repr_dict(self, x: dict[Any, Any], level: int) -> str:
        """In its own order, which reprlib would sort."""
        pairs = [": ".join(self.repr1(each, level - 1) for each in pair) for pair in x.items()]
        return f"{{{', '.join(pairs[: self.maxdict] + ['...'] * (len(x) > self.maxdict))}}}"

    repr_defaultdict = repr_Counter = repr_dict


def explain(
    fault: str, program: Program, choose: Choose, interface: Interface, values: Sequence[Any]
) -> str:
    """The message for the fault in which the machine halted on these values."""
    if not isinstance(program, Procedure):
        return fault
    try:
        module = compile_to("types", program, cache(choose), interface)
        Interpreter(module, _MOST_OPERATIONS).run(interface.leaves_of(values))
    except ProgramFault as replayed:
        return _report(fault, replayed)
    except LimitError:
        return f"{fault}\nThe run is too long to replay for its calls and variables."
    except TapesimError as error:
        return f"{fault}\n{error}"
    return fault


def _report(fault: str, replayed: ProgramFault) -> str:
    chain = [call for call in replayed.chain if not call.function.prelude]
    hidden = len(chain) - 2 * _SHOWN_AT_EACH_END
    if hidden > 1:
        first, last = chain[:_SHOWN_AT_EACH_END], chain[-_SHOWN_AT_EACH_END:]
        lines = [*map(_described, first), f"  ... {hidden:,} more calls", *map(_described, last)]
    else:
        lines = list(map(_described, chain))
    variables = _variables(chain[-1])
    if (
        chain[-1] is not replayed.chain[-1]
    ):  # in a built-in function, so name the line that called it
        fault = f"{replayed.reason} ({_line_of(chain[-1])})"
    fault = re.sub(r"\{(\w+)\}", lambda name: variables.get(name[1], name[0]), fault)
    return "\n".join([fault, *lines])


def _line_of(call: Activation) -> str:
    return f"{PurePath(call.place.file).name}:{call.place.line}"


def _described(call: Activation) -> str:
    place = call.place
    source = linecache.getline(place.file, place.line).strip()
    variables = ", ".join(f"{name} = {value}" for name, value in _variables(call).items())
    where = f"  in {source_name(call.function.name)} ({_line_of(call)})"
    return f"{where}: {source}" + (f"\n      with {variables}" if variables else "")


def _variables(call: Activation) -> dict[str, str]:
    """Each variable as it was last assigned."""
    order = {name: k for k, name in enumerate(call.variables)}
    assigned = [
        (order[names[0]], name, type_, names)
        for name, type_, names in call.function.variables
        if names and all(each in order for each in names) and _is_shown(type_)
    ]
    shown = {}
    for _, name, type_, names in sorted(assigned, key=lambda each: each[0]):
        value = put_together(type_, (call.variables[each] for each in names))
        if value is not UNSET.value:
            shown[name] = _Brief().repr(value)
    return {name: shown[name] for name, _, _ in call.function.variables if name in shown}


def _is_shown(type_: Any) -> bool:
    if isinstance(type_, Record):
        fields = (part for part in type_.parts if not isinstance(part, Known))
        return hasattr(type_.kind, "_python") and all(map(_is_shown, fields))
    is_opaque = isinstance(type_, Clash | Closure | Suspended | Text | Known) and type_ != NONE
    return not is_opaque and all(map(_is_shown, parts_of(type_)))
