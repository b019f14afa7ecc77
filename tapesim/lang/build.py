"""From a program to its machine: reads the input, calls the program and writes the answer."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from tapesim.lang import editions, graph
from tapesim.lang.flatten import flatten
from tapesim.lang.interface import Interface, result_of
from tapesim.lang.procedures import lists
from tapesim.lang.procedures.body import compile_body
from tapesim.lang.procedures.kinds import Kind, parameter_kinds, promised_kinds
from tapesim.lang.procedures.linking import Linker, PendingCall
from tapesim.lang.procedures.operands import Operands
from tapesim.lang.procedures.path import DATA, FRAME, Path, Slot
from tapesim.lang.programs import Option, Procedure, Program, Routine
from tapesim.lang.routines.explorer import bind
from tapesim.lang.runtime import transfer
from tapesim.lang.tapes import Tape
from tapesim.lang.types import Type
from tapesim.machine.symbols import TAPES
from tapesim.machine.table import Event, Machine

_INPUT = DATA[0]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Building makes many small objects and little garbage; collecting costs it a fifth."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def build_machine(program: Program, choose: Callable[[Option], object]) -> Machine:
    """`choose` is asked once for each option that the machine depends on."""
    editions.edition()
    path = Path(program.source.place(program.source.tree))
    start, tapes = path.label, TAPES
    if isinstance(program, Procedure):
        linker = Linker(cache(choose), compile_body)
        _write_answer(path, program, _call_on_input(path, linker, program))
        linker.finish()
    else:
        assert isinstance(program, Routine)
        tapes = max(tapes, _run_on_tapes(path, program))
    path.end(graph.Halt())
    return flatten(start, tapes)


class Compiled(NamedTuple):
    machine: Machine
    result: Type


@cache
def as_program(function: Callable[..., Any]) -> Program:
    return Procedure(function, None, None)


def compile_program(
    program: Program,
    choose: Callable[[Option], object],
    interface: Interface | None = None,
    tapes: int | None = None,
) -> Compiled:
    return Compiled(build_machine(program, choose), result_of(program))


def _run_on_tapes(path: Path, routine: Routine) -> int:
    """Gives the number of tapes that the routine takes."""
    parameters = routine.source.signature.parameters.values()
    wanted = sum(parameter.default is parameter.empty for parameter in parameters)
    if not wanted:
        raise routine.source.error(
            routine.source.tree, "to be a whole machine, a routine takes at least one tape"
        )
    after = graph.Label(path.place)
    path.inline(routine, bind(routine, *map(Tape, range(wanted))), lambda _: after)
    path.label = after
    return wanted


def _call_on_input(path: Path, linker: Linker, procedure: Procedure) -> list[Slot]:
    source = procedure.source
    path.note(Event("enter-phase", "input"))
    call = PendingCall(linker, path, procedure)
    slots, fixed = {}, {}
    for name, kind in parameter_kinds(procedure).items():
        parameter = source.signature.parameters[name]
        default = None if parameter.default is parameter.empty else parameter.default
        if kind is None and parameter.default is not parameter.empty:
            fixed[name] = default
        elif kind is None or kind is Kind.BLOCK or path.layout[_INPUT.index]:
            raise source.error(
                source.tree,
                f"`{name}` cannot come from the input",
                "An algorithm takes Words and Bigs, and then at most one list of them.",
            )
        elif kind.is_list:
            path.run(transfer.read_list, _INPUT)
            slots[name] = path.add(_INPUT, kind)
        else:
            tape = FRAME if kind is Kind.WORD else path.roomiest(Kind.BIGS, _INPUT)
            path.run(transfer.read_number, _INPUT, tape, default)
            slots[name] = path.add(tape, kind)
    path.note(Event("leave-phase", "input"))
    return call.make(path, slots, fixed, procedure.tally)


def _write_answer(path: Path, procedure: Procedure, results: list[Slot]) -> None:
    if not results or Kind.BLOCK in promised_kinds(procedure):
        raise procedure.source.error(procedure.source.tree, "an algorithm must return numbers")
    path.note(Event("enter-phase", "output"))
    answer = results[0]
    if results[1:]:
        operands = Operands(path)
        answer = lists.empty(operands, Kind.BIGS, None)
        for result in results:
            (lists.append if result.kind.is_number else lists.extend)(operands, answer, result)
    path.run(transfer.write_answer, path.tape_of(answer), _INPUT, answer.kind.shape)
