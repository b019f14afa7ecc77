"""Gives the values of a loop their tapes, as a compiler gives out registers.

Each stack gets a tape of its own, and so does each long number that a round may only touch. For
those a machine takes more than four tapes. Any that are left over go to the other numbers. The rest
lie in the frame, the busiest on top.
"""

from collections import Counter

from tapesim.lang.back.in_place import touches_only
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.tapes import FRAME
from tapesim.lang.ir.flow import cycles_in
from tapesim.lang.ir.instructions import Call, Code
from tapesim.lang.ir.types import NumberType
from tapesim.lang.tapes import Tape

Homes = dict[str, Tape]
"""Where each number is kept, unless it is a short one in the frame."""

_ROUNDS = 8
"""How often an inner loop is taken to run."""


def move_in(code: Code, loop: range, path: Path) -> Homes:
    inner = [each for head, each in cycles_in(code).items() if head in loop[2:]]
    weights: Counter[str] = Counter()
    touched = set[str]()
    for k in loop:
        names = [each.name for each in (*code[k].reads, *code[k].targets)]
        weights.update(dict.fromkeys(names, _ROUNDS ** sum(k in each for each in inner)))
        touched.update([each.name for each in code[k].reads] if touches_only(code[k]) else ())
    used = sorted(
        (slot for slot in path.slots if weights[slot.name]), key=lambda s: -weights[s.name]
    )
    stacks = [slot for slot in used if not slot.kind.is_number]
    words = [slot for slot in used if slot.kind.is_word]
    groups = [[slot] for slot in used if slot.kind.is_big and slot.name in touched]
    others = [slot for slot in used if slot.kind.is_big and slot.name not in touched]
    # The last long numbers can lie at the bottom of the frame, which costs the others nothing.
    pool, needed = path.pool, len(stacks) + max(len(groups) + bool(others) - 1, 0)
    while len(pool.tapes) < needed and pool.can_hold(len(pool.tapes) + 1):
        pool.grow()
    tapes = path.lowest_on_each_tape(stacks)
    free = [tape for tape in pool.tapes if tape not in tapes.values()]
    for slot in stacks:
        if slot not in tapes:  # With too few tapes, the idlest share.
            tapes[slot] = (
                free.pop() if free else min(pool.tapes, key=lambda t: _load(t, tapes, weights))
            )
    while others[1:] and len(groups) + 1 < len(free):
        groups.append([others.pop(0)])
    groups += [others] * bool(others)
    makes_lists = any(not isinstance(v.type, NumberType) for k in loop for v in code[k].targets)
    if not (inner or makes_lists or any(isinstance(code[k], Call) for k in loop)):
        groups += [[slot] for slot in words[1:]][: max(len(free) - len(groups), 0)]
    _keep_or_place(groups[: len(free)], free, path, tapes)
    frame = [slot for group in groups[len(free) :] for slot in group][::-1]
    frame += [slot for slot in words[::-1] if slot not in tapes]
    _arrange(path, tapes, frame)
    return {
        slot.name: tapes.get(slot, FRAME)
        for slot in used
        if slot.kind.is_number and (slot in tapes or slot.kind.is_big)
    }


def _load(tape: Tape, tapes: dict[Slot, Tape], weights: Counter[str]) -> int:
    return sum(weights[slot.name] for slot, its in tapes.items() if its == tape)


def _keep_or_place(
    groups: list[list[Slot]], free: list[Tape], path: Path, tapes: dict[Slot, Tape]
) -> None:
    left, waiting = list(free), []
    for group in groups:
        if (present := path.tape_of(min(group, key=path.height))) in left:
            left.remove(present)
            tapes |= dict.fromkeys(sorted(group, key=path.height), present)
        else:
            waiting.append(group)
    for group, tape in zip(waiting, left, strict=False):
        tapes |= dict.fromkeys(group, tape)


def _arrange(path: Path, tapes: dict[Slot, Tape], frame: list[Slot]) -> None:
    """What the loop does not use sinks beneath what it does, or moves to an idle tape."""
    present = [slot for slot in path.layout[FRAME] if slot in frame]
    on_top = path.layout[FRAME][len(path.layout[FRAME]) - len(frame) :]
    if present == on_top and len(present) == len(frame) < 3 and all(s.kind.is_word for s in frame):
        frame = present  # Too little to gain.
    path.bring_to_tops(tapes | dict.fromkeys(frame, FRAME))
