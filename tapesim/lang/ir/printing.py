"""The IR as text. `parsing.py` reads the typed IR back."""

from collections.abc import Iterable
from functools import singledispatch

from tapesim.lang.ir import instructions as ir
from tapesim.lang.ir.types import ANY, Known
from tapesim.machine.table import Event


def show(functions: Iterable[ir.Function]) -> str:
    return "\n\n".join(map(_function, functions)) + "\n"


def _function(function: ir.Function) -> str:
    results = f" -> {', '.join(map(str, function.results))}" if function.results else ""
    lines = [f"def {function.name}({_declared(function.parameters)}){results}:"]
    lines += [f"    changes {', '.join(sorted(function.changes))}"] * bool(function.changes)
    return "\n".join([*lines, *map(show_line, function.code)])


def _declared(variables: tuple[ir.Var, ...]) -> str:
    return ", ".join(v.name if v.type is ANY else f"{v.name}: {v.type}" for v in variables)


def show_line(line: ir.Instruction) -> str:
    if isinstance(line, ir.Label):
        return f"  {line.name}:"
    operands = ", ".join(
        each.name if isinstance(each, ir.Var) else str(Known(each.value)) for each in line.operands
    )
    targets = f"{_declared(line.targets)} = " if line.targets else ""
    flags = "optional " * line.optional + "signed " * line.signed
    return f"    {targets}{flags}{spelt(line, operands)}".rstrip()


def _event(event: Event) -> str:
    return f"{event.kind} {event.name!r}"


@singledispatch
def spelt(line: ir.Instruction, operands: str) -> str:
    """An instruction without its targets. The front end adds its own nodes."""
    match line:
        case ir.Renewal():
            return f"renew {operands}"
        case ir.LibraryOp():
            return f"{line.opcode}[{line.function}] {operands}"
        case ir.Literal():
            return f"literal {line.items}"
        case ir.RoutineOp():
            return f"{line.opcode}[{line.call.routine.name}] {operands}"
        case ir.Op():
            return f"{line.opcode} {operands}"
        case ir.Call(_, function, tally):
            return f"{function}({operands})" + (f" tally {tally!r}" if tally else "")
        case ir.Branch(_, yes, no, test):
            return f"if {test} {operands} goto {yes} else {no}"
        case ir.Jump(_, to):
            return f"goto {to}"
        case ir.Loop(_, end):
            return f"loop until {end}"
        case ir.Announce(_, event):
            return _event(event)
        case ir.Fail(_, reason):
            return f"fail {reason!r} {operands}"
    assert isinstance(line, ir.Return)
    return " then ".join([f"return {operands}".rstrip(), *map(_event, line.leaving)])
