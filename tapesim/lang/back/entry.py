"""The whole machine: reads the input, calls the entry, and writes the answer."""

from tapesim.lang.back import lists
from tapesim.lang.back.body import compile_body
from tapesim.lang.back.items import join, push_item, top_item
from tapesim.lang.back.kinds import Kind
from tapesim.lang.back.operands import Operands
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.tapes import DATA, FRAME
from tapesim.lang.back.versions import Linker, PendingCall
from tapesim.lang.boundary.cells import is_flat
from tapesim.lang.ir.instructions import Function, Module
from tapesim.lang.ir.types import BIG, INT, ListOf
from tapesim.lang.runtime import transfer
from tapesim.lang.table import graph
from tapesim.lang.tapes import HASH, Tape
from tapesim.machine.table import Event

_INPUT = DATA[0]


def machine_graph(
    module: Module, defaults: list[int | None], limit: int | None
) -> tuple[graph.LabelNode, int]:
    """Gives the start and the number of tapes. Each input number may have a default."""
    linker, entry = Linker(module, limit, compile_body), module.entry
    path = Path(entry.place, linker.pool_for(entry))
    start = path.label
    path.note(Event("enter-phase", "input"))
    call = PendingCall(linker, path, entry)
    arguments = _read(path, entry, defaults)
    path.note(Event("leave-phase", "input"))
    results = call.make(path, arguments, (), entry.tally)
    path.note(Event("enter-phase", "output"))
    _write(path, results)
    path.end(graph.Halt())
    linker.finish()
    return start, linker.allowance.used


def _read(path: Path, entry: Function, defaults: list[int | None]) -> list[Slot]:
    kinds = [Kind(each.type) for each in entry.parameters]
    flat = is_flat([kind.type for kind in kinds])
    slots: list[Slot] = []
    for k, kind in enumerate(kinds):
        if flat and not kind.is_number:
            path.run(transfer.read_list, _INPUT)
            slots.append(path.add(_INPUT, kind))
            ops = Operands(path)
            last = [top_item(ops, slots[-1], [n], None, remove=True) for n in kinds[:k:-1]]
            slots += [slot for (slot,) in reversed(last)]
            break
        tape = FRAME if kind.is_word else path.roomiest(Kind(ListOf(BIG)), _INPUT)
        if kind.is_number:
            default = defaults[k] if defaults else None
            path.run(transfer.read_number, _INPUT, tape, kind.shape, default)
        else:
            path.run(transfer.read_entry, _INPUT, tape, kind.shape)
        slots.append(path.add(tape, kind))
    return slots


def _write(path: Path, results: list[Slot]) -> None:
    if not is_flat([slot.kind.type for slot in results]):
        elsewhere: dict[Slot, Tape] = {slot: path.tape_of(slot) for slot in results}
        path.bring_to_tops({s: DATA[1] if t == _INPUT else t for s, t in elsewhere.items()})
        tapes = tuple(path.tape_of(slot) for slot in reversed(results))
        shapes = tuple(slot.kind.shape for slot in reversed(results))
        path.run(transfer.write_entries, tapes, shapes, _INPUT)
    elif results:
        answer = results[0]
        if results[1:]:
            ops = Operands(path)
            has_signs = any(HASH in slot.kind.shape.content for slot in results)
            answer = lists.empty(ops, Kind(ListOf(INT if has_signs else BIG)), None)
            for slot in results:
                if slot.kind.is_number:
                    push_item(ops, answer, [slot])
                else:
                    join(ops, answer, slot)
        path.run(transfer.write_answer, path.tape_of(answer), _INPUT, answer.kind.shape)
