"""Arranges hand-tuned code's stacks before a loop, on four tapes wherever that can be done."""

from tapesim.lang.back.path import Path, Slot
from tapesim.lang.ir.flow import loops_in
from tapesim.lang.ir.instructions import Code, Op
from tapesim.lang.tapes import Tape


def spread_for_loop(code: Code, loop: range, path: Path) -> bool:
    """Gives each stack that the loop uses a tape of its own, and the long numbers another.

    Where tapes are short, those that only an inner loop or a call uses may share. False if
    even the others cannot be kept apart.
    """
    anywhere, outside_inner_loops, item_by_item = _names_used(code, loop)
    bulk = sorted((slot for slot in path.slots if not slot.kind.is_word), key=path.height)
    choices = []
    for list_names, big_names in (
        (anywhere, anywhere),
        (outside_inner_loops, outside_inner_loops),
        (item_by_item, outside_inner_loops),
    ):
        lists = [slot for slot in bulk if slot.name in list_names and not slot.kind.is_number]
        bigs = [slot for slot in bulk if slot.name in big_names and slot.kind.is_number]
        choices.append((len(lists) + bool(bigs), lists, bigs))
    pool = path.pool
    fitting = [each for each in choices if each[0] <= len(pool.tapes)]
    fitting += [each for each in choices if pool.can_hold(each[0])]
    if not fitting:
        return False
    count, lists, bigs = fitting[0]
    while len(pool.tapes) < count:
        pool.grow()
    path.bring_to_tops(_tapes_for(lists, bigs, path))
    return True


def _tapes_for(lists: list[Slot], bigs: list[Slot], path: Path) -> dict[Slot, Tape]:
    tapes = path.lowest_on_each_tape(lists)
    free = [tape for tape in path.pool.tapes if tape not in tapes.values()]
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


def _names_used(code: Code, loop: range) -> tuple[set[str], set[str], set[str]]:
    inner = [each for each in loops_in(code) if each.start in loop[1:]]
    anywhere, outside_inner_loops, item_by_item = set[str](), set[str](), set[str]()
    for index in loop:
        names = [each.name for each in code[index].reads]
        anywhere.update(names)
        if not any(index in each for each in inner):
            outside_inner_loops.update(names)
            if isinstance(line := code[index], Op) and line.operation.in_place:
                item_by_item.update(names[:1])
    return anywhere, outside_inner_loops, item_by_item
