"""Arranges the stacks before a loop, so that no round walks over bulk data to reach an item."""

import ast

from tapesim.lang.flow import Loop, reads
from tapesim.lang.procedures.code import ProcedureCode
from tapesim.lang.procedures.kinds import Kind
from tapesim.lang.procedures.path import DATA, Path, Slot
from tapesim.lang.tapes import Tape


def spread_for_loop(code: ProcedureCode, index: int, path: Path) -> None:
    """Gives each list that the loop at `index` uses a tape of its own, and the Bigs another."""
    anywhere, outside_inner_loops, item_by_item = _names_used(code, index)
    bulk = sorted((slot for slot in path.slots if slot.kind is not Kind.WORD), key=path.height)
    for list_names, big_names in (
        (anywhere, anywhere),
        (outside_inner_loops, outside_inner_loops),
        (item_by_item, outside_inner_loops),
    ):
        lists = [slot for slot in bulk if slot.name in list_names and slot.kind is not Kind.BIG]
        bigs = [slot for slot in bulk if slot.name in big_names and slot.kind is Kind.BIG]
        if len(lists) + bool(bigs) <= len(DATA):
            path.bring_to_tops(_tapes_for(lists, bigs, path))
            return
    raise code.source.error(
        code.code[index].node,
        "this loop needs more than three tapes for its lists and its Big numbers, "
        "and would walk over one list to reach another",
        "Split it into two loops, or keep pairs of items in one list.",
    )


def _tapes_for(lists: list[Slot], bigs: list[Slot], path: Path) -> dict[Slot, Tape]:
    tapes = path.lowest_on_each_tape(lists)
    free = [tape for tape in DATA if tape not in tapes.values()]
    tapes |= {slot: free.pop() for slot in lists if slot not in tapes}
    # A lone Big is mostly a running product, and products arrive on the lowest tape.
    staying = path.lowest_on_each_tape(bigs if bigs[1:] else [])
    tapes |= {slot: tape for slot, tape in staying.items() if tape in free}
    for slot in bigs:
        if slot not in tapes:
            unused = [tape for tape in free if tape not in tapes.values()]
            present = [path.tape_of(slot)] if path.tape_of(slot) in free else []
            tapes[slot] = (unused or present or free)[0]
    return tapes


def _names_used(code: ProcedureCode, index: int) -> tuple[set[str], set[str], set[str]]:
    loop = code.code[index]
    assert isinstance(loop, Loop)
    anywhere, outside_inner_loops, item_by_item = set[str](), set[str](), set[str]()
    inner_end = 0
    for line in range(index + 1, loop.end.index):
        instruction = code.code[line]
        if isinstance(instruction, Loop):
            inner_end = max(inner_end, instruction.end.index)
        anywhere.update(reads(instruction))
        if line >= inner_end and isinstance(instruction.node, ast.expr):
            outside_inner_loops.update(reads(instruction))
            for part in ast.walk(instruction.node):
                match part:
                    case ast.Attribute(ast.Name(name)) | ast.Subscript(ast.Name(name)):
                        item_by_item.add(name)
    return anywhere, outside_inner_loops, item_by_item
