"""Emits calls: of functions, of the multiplier and the divider, and of routines."""

import itertools
from collections.abc import Hashable, Sequence
from functools import partial

from tapesim.lang.back.expression import Expression, emits
from tapesim.lang.back.in_place import touches_only
from tapesim.lang.back.kinds import Kind
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.tapes import DATA, FRAME, others
from tapesim.lang.back.trees import Tree
from tapesim.lang.back.versions import PendingCall
from tapesim.lang.ir.flow import assigned_by
from tapesim.lang.ir.instructions import (
    Call,
    Const,
    Op,
    RoutineOp,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.programs import MULTIPLICATIONS
from tapesim.lang.source import error_at
from tapesim.lang.tapes import Tape


@emits(Call)
def _call(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    assert isinstance(tree.line, Call)
    callee = e.linker.module.functions[tree.line.function]
    kinds = [Kind(each.type) for each in callee.parameters]
    pending = PendingCall(e.linker, e.path, callee)
    big_tapes = iter(DATA if all(kind.is_number for kind in kinds) else ())
    slots = []
    assigned = {each for line in callee.code for each in assigned_by(line)}
    # One that every call reads in full may as well be copied.
    for line in itertools.takewhile(lambda line: isinstance(line, Op), callee.code):
        assigned.update(() if touches_only(line) else line.reads)
    for node, parameter, kind in zip(tree.children, callee.parameters, kinds, strict=True):
        hint = FRAME if kind.is_word else next(big_tapes, None)
        slot = e.value(node, hint)
        # A long number that the callee only reads is lent, as a list is.
        is_lent = kind.is_big and slot.kind == kind and parameter not in assigned
        is_lent &= (
            not callee.hand_tuned and slot.name in e.needed_after and tree.children.count(node) == 1
        )
        slots.append(e.claim(slot, hint) if kind.is_number and not is_lent else slot)
    # A list is read only now, since a later argument may have changed it.
    borrowed = [slot for slot in slots if not e.spend(slot)]
    return pending.make(e.path, slots, borrowed, tree.line.tally, e.lasting)


def call_library(e: Expression, name: str, operands: list[Slot], tally: str | None) -> list[Slot]:
    pending = PendingCall(e.linker, e.path, e.linker.module.functions[name])
    return pending.make(e.path, operands, (), tally)


def call_multiplier(e: Expression, name: str, factors: Sequence[Slot]) -> list[Slot]:
    """One factor is squared: by the multiplier's own procedure for that, or as a product."""
    operands = [e.claim(slot, tape) for slot, tape in zip(factors, DATA, strict=False)]
    if len(operands) < len(e.linker.module.functions[name].parameters):
        operands.append(e.path.copy(operands[0], DATA[1]))
    return call_library(e, name, operands, MULTIPLICATIONS)


def _run_routine(e: Expression, tree: Tree, by_result: bool) -> dict[Hashable, Path]:
    """Gives the path that goes on from each result, or else from a true and from a false one."""
    assert isinstance(tree.line, RoutineOp)
    call = tree.line.call
    slots = [e.value(node) for node in tree.children]
    tapes = _hand_over(e, slots, call.lent)
    spares = (tape for tape in map(Tape, itertools.count()) if tape not in tapes)
    start, paths = e.path, dict[Hashable, Path]()
    start.inline(
        call.routine,
        call.variables(tapes, spares),
        lambda got: paths.setdefault(got if by_result else bool(got), start.fork()).label,
    )
    return paths


def _hand_over(e: Expression, slots: list[Slot], lent: tuple[int, ...]) -> list[Tape]:
    """Puts each argument on top of a tape of its own."""
    e.needed_after.update(slots[k].name for k in lent)
    for k, slot in enumerate(slots):
        if k not in lent and not slot.kind.is_word:
            slots[k] = e.claim(slot)
    path, bulk = e.path, [slot for slot in slots if not slot.kind.is_word]
    tapes = path.lowest_on_each_tape(bulk)
    for slot in bulk:
        if slot not in tapes:
            tapes[slot] = others(*tapes.values())[0]
    for k in [k for k, slot in enumerate(slots) if slot.kind.is_word]:
        free = others(*tapes.values())
        slots[k] = slot = e.claim(slots[k], free[0])
        stays = path.tape_of(slot) in free and not path.above(slot)
        tapes[slot] = path.tape_of(slot) if stays else free[0]
    path.bring_to_tops(tapes)
    return [tapes[slot] for slot in slots]


def routine_truth(e: Expression, tree: Tree) -> tuple[Path, Path]:
    paths = _run_routine(e, tree, by_result=False)
    some = next(iter(paths.values()), e.path)
    return paths.get(True) or some.fork(), paths.get(False) or some.fork()


@emits(Opcode.ROUTINE)
def _routine_value(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    paths = _run_routine(e, tree, by_result=bool(tree.line.targets))
    if not paths:
        e.path = e.path.fork()
        return [e.value(Const(0), hint) for _ in tree.line.targets]

    def result(got: object) -> list[Slot]:
        if not tree.line.targets:
            return []
        if not (isinstance(got, int) and got >= 0):
            problem = f"a routine's result goes on a tape, which holds natural numbers, not {got!r}"
            raise error_at(tree.line.place, problem, "Return a number, or use it only as a test.")
        return [e.value(Const(int(got)), hint)]

    if len(paths) == 1:
        ((got, e.path),) = paths.items()
        return result(got)
    return e.merge([(path, partial(result, got)) for got, path in paths.items()])
