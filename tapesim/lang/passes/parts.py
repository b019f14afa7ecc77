"""Links in the machine's multiplier and divider, where long numbers meet `*`, `//` or `%`."""

from collections.abc import Callable
from typing import Literal

import attrs

from tapesim.lang.ir.flow import reached_from
from tapesim.lang.ir.instructions import Call, Const, Function, Instruction, Module, Op
from tapesim.lang.ir.types import BIG
from tapesim.lang.passes.bounds import has_ints
from tapesim.lang.passes.widths import is_long
from tapesim.machine.table import Location

PartKind = Literal["multiply", "square", "divide"]
PartsNeeded = dict[PartKind, Location]
"""What is wanted, and a line that wants it."""
Supply = Callable[[PartsNeeded], tuple[Module, dict[PartKind, str]]]
"""Compiles the procedures for these jobs, and names the root that does each."""

_DIVISIONS = ("divide", "modulo", "divmod")


def link_parts(module: Module, supply: Supply) -> Module:
    """Inside the two parts, `//` is long division, and `*` on ints the schoolbook method."""
    program = list(module)
    wanted = _jobs(program, _job_of)
    roots: dict[PartKind, str] = {}
    parts: list[Function] = []
    if "divide" in wanted:
        divider, roots = _apart(*supply({"divide": wanted.pop("divide")}), program, "divider")
        parts += divider
        wanted = _jobs(divider, _product_of) | wanted
    while wanted:
        multiplier, found = _apart(*supply(wanted), program + parts, "multiplier")
        more = _jobs(multiplier, _product_of_bigs) | wanted
        if len(more) == len(wanted):
            roots |= found
            break
        wanted = more
    else:
        multiplier = []
    groups = (multiplier, _product_of_bigs), (parts, _product_of), (program, _job_of)
    linked = {f.name: _linked(f, job_of, roots) for functions, job_of in groups for f in functions}
    return Module(linked, (*module.roots, *roots.values()), module.result).replacing([])


def _product_of(line: Instruction) -> PartKind | None:
    """A product with a short constant is worked out where it stands, unless it is a Big's."""
    if not (isinstance(line, Op) and line.name in ("multiply", "square")):
        return None
    by_constant = any(isinstance(each, Const) for each in line.operands)
    if any(each.type is BIG or (is_long(each) and not by_constant) for each in line.reads):
        return "multiply" if line.name == "multiply" else "square"
    return None


def _product_of_bigs(line: Instruction) -> PartKind | None:
    return _product_of(line) if any(each.type is BIG for each in line.reads) else None


def _job_of(line: Instruction) -> PartKind | None:
    if isinstance(line, Op) and line.name in _DIVISIONS and all(map(is_long, line.operands)):
        return "divide"
    return _product_of(line)


def _jobs(
    functions: list[Function], job_of: Callable[[Instruction], PartKind | None]
) -> PartsNeeded:
    lines = [line for function in functions for line in function.code]
    return {job: line.place for line in reversed(lines) if (job := job_of(line))}


def _linked(
    function: Function, job_of: Callable[[Instruction], PartKind | None], roots: dict[PartKind, str]
) -> Function:
    return function.rewritten(
        attrs.evolve(line, detail=roots[job])
        if isinstance(line, Op) and (job := job_of(line))
        else line
        for line in function.code
    )


def _apart(
    part: Module, roots: dict[PartKind, str], present: list[Function], suffix: str
) -> tuple[list[Function], dict[PartKind, str]]:
    """Renames each function that the program has too, unless it is bound to be the same there."""
    special = {f.name for f in part if has_ints(f) or "divide" in _jobs([f], _job_of)}
    names = {
        function.name: f"{function.name}#{suffix}"
        for function in present
        if function.name in part.functions and special & reached_from(part, [function.name])
    }
    functions = [
        attrs.evolve(
            function,
            name=names.get(function.name, function.name),
            code=tuple(
                attrs.evolve(line, function=names[line.function])
                if isinstance(line, Call) and line.function in names
                else line
                for line in function.code
            ),
        )
        for function in part
    ]
    return functions, {job: names.get(name, name) for job, name in roots.items()}
