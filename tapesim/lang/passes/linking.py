"""Links in the machine's multiplier and divider, where long numbers meet `*`, `//` or `%`."""

from collections.abc import Callable

import attrs

from tapesim.lang.ir.globals import calling
from tapesim.lang.ir.instructions import (
    Const,
    Function,
    Instruction,
    LibraryOp,
    Module,
    Op,
    Unproved,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Digits
from tapesim.lang.ir.types import BIG
from tapesim.lang.passes.widths import is_long
from tapesim.machine.table import Location

Wanted = dict[Opcode, Location]
"""Of `multiply`, `square` and `divide`, those that are wanted, each with a line that does."""
Supply = Callable[[Wanted], tuple[Module, dict[Opcode, str]]]
"""Compiles the procedures for these jobs, and names the root that does each."""


def link(module: Module, supply: Supply) -> Module:
    """Inside those two, `//` is long division, and `*` on ints the schoolbook method."""
    program = list(module)
    wanted = _jobs(program, _job_of)
    roots: dict[Opcode, str] = {}
    parts: list[Function] = []
    if Opcode.DIVIDE in wanted:
        divider, roots = _apart(
            *supply({Opcode.DIVIDE: wanted.pop(Opcode.DIVIDE)}), program, "divider"
        )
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


def _product_of(line: Instruction) -> Opcode | None:
    """A product with a short constant is worked out where it stands, unless it is a Big's."""
    if not (isinstance(line, Op) and Digits.PRODUCT in line.operation.digits):
        return None
    if isinstance(line, Unproved):
        return line.opcode
    by_constant = any(isinstance(each, Const) for each in line.operands)
    if any(each.type is BIG or (is_long(each) and not by_constant) for each in line.reads):
        return line.opcode
    return None


def _product_of_bigs(line: Instruction) -> Opcode | None:
    return _product_of(line) if any(each.type is BIG for each in line.reads) else None


def _job_of(line: Instruction) -> Opcode | None:
    if (
        isinstance(line, Op)
        and line.operation.divides
        and (isinstance(line, Unproved) or all(map(is_long, line.operands)))
    ):
        return Opcode.DIVIDE
    return _product_of(line)


def _jobs(functions: list[Function], job_of: Callable[[Instruction], Opcode | None]) -> Wanted:
    lines = [line for function in functions for line in function.code]
    return {job: line.place for line in reversed(lines) if (job := job_of(line))}


def _linked(
    function: Function, job_of: Callable[[Instruction], Opcode | None], roots: dict[Opcode, str]
) -> Function:
    return function.rewritten(
        LibraryOp(line.place, line.opcode, roots[job], targets=line.targets, operands=line.operands)
        if isinstance(line, Op) and (job := job_of(line))
        else line
        for line in function.code
    )


def _apart(
    part: Module, roots: dict[Opcode, str], present: list[Function], suffix: str
) -> tuple[list[Function], dict[Opcode, str]]:
    """A function that both the program and the library call may come out differently in the two,
    unless it is hand-tuned and never divides. The library's copy then gets a suffix."""
    special = {f.name for f in part if not f.hand_tuned or Opcode.DIVIDE in _jobs([f], _job_of)}
    names = {
        function.name: f"{function.name}#{suffix}"
        for function in present
        if function.name in part.functions
        and special.intersection(part.reached_from([function.name]))
    }
    functions = [attrs.evolve(calling(f, names), name=names.get(f.name, f.name)) for f in part]
    return functions, {job: names.get(name, name) for job, name in roots.items()}
