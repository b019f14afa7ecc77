"""Calls of functions. Each is compiled once for each way that its lists lie on the tapes.

A caller pushes a label and the short numbers on the frame, and puts the other arguments on top of
data tapes. Lists stay where they are, so handing one over costs nothing. The label says where to
return to.
"""

from collections.abc import Callable, Collection, Sequence

import attrs

from tapesim.lang.back.debug_info import note_call
from tapesim.lang.back.kinds import WORD, Kind
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.tapes import DATA, FRAME, Allowance, Pool
from tapesim.lang.ir.instructions import (
    Function,
    Module,
)
from tapesim.lang.routines.binding import bind
from tapesim.lang.runtime import stacks
from tapesim.lang.table import graph
from tapesim.lang.tapes import Tape
from tapesim.machine.table import Event

_FREE_VERSIONS = 2
RETURN_LABEL = Slot("<label>", WORD)


def share_tapes(
    pool: Pool, wanted: Sequence[tuple[Kind, Tape | None]], taken: Collection[Tape] = ()
) -> list[Tape]:
    """A data tape for each value, its own while they last. A list keeps the one it is on."""
    free = [tape for tape in pool.tapes if tape not in taken]
    tapes = {}
    for position, (kind, tape) in enumerate(wanted):
        if not kind.is_number and tape in free:
            free.remove(tape)
            tapes[position] = tape
    for position, (kind, _) in enumerate(wanted):
        if position not in tapes:
            if not (free or kind.is_number or taken):
                free = pool.grow_if_allowed()
            first_four = [tape for tape in free if tape in DATA] or free[:1]
            tapes[position] = (
                first_four[0 if kind.is_number else -1] if free else DATA[position % 3]
            )
            free = [tape for tape in free if tape != tapes[position]]
    return [tapes[position] for position in range(len(wanted))]


@attrs.frozen
class Placement:
    """What makes one compiled version of a function."""

    function: Function
    parameters: tuple[tuple[Slot, Tape], ...]
    borrowed: frozenset[str]
    """Lists that the caller still needs. They go back to their tapes, changes and all."""


@attrs.define
class Version:
    placement: Placement
    entry: graph.LabelNode
    exit: Path
    return_sites: list[graph.LabelNode] = attrs.Factory(list)
    _result_tapes: list[Tape] | None = None

    @property
    def lent(self) -> dict[Slot, Tape]:
        borrowed = self.placement.borrowed
        return {slot: tape for slot, tape in self.placement.parameters if slot.name in borrowed}

    def reserve_result_tapes(self) -> None:
        """A list that a recursion hands up from level to level must never have to move."""
        pool, lent = self.exit.pool, self.lent
        kinds = list(map(Kind, self.placement.function.results))
        given = [(slot.kind, tape) for slot, tape in self.placement.parameters if slot not in lent]
        unused = [
            tape for tape in pool.tapes if tape not in dict(self.placement.parameters).values()
        ]
        wanted = []
        for kind in kinds:
            alike = [pair for pair in given if pair[0] == kind and not kind.is_number]
            given = [pair for pair in given if pair not in alike[:1]]
            wanted.append(alike[0][1] if alike else unused.pop() if unused else DATA[-1])
        if not all(kind.is_number for kind in kinds):
            tapes = self.result_tapes(wanted)
            pool.for_results = [
                tape for tape, kind in zip(tapes, kinds, strict=True) if not kind.is_number
            ]

    def result_tapes(self, present: Sequence[Tape] = ()) -> list[Tape]:
        """Settled by the first to ask: a recursive call, or else the last `return`."""
        if self._result_tapes is None:
            kinds = list(map(Kind, self.placement.function.results))
            wanted = list(zip(kinds, present or [DATA[0]] * len(kinds), strict=True))
            self._result_tapes = share_tapes(self.exit.pool, wanted, self.lent.values())
        return self._result_tapes


class Linker:
    def __init__(
        self, module: Module, limit: int | None, compile_body: Callable[["Linker", Version], None]
    ) -> None:
        self.module, self.compile_body = module, compile_body
        self.allowance = Allowance(limit)
        self.versions: dict[Placement, Version] = {}

    def pool_for(self, function: Function, given: Collection[Tape] = ()) -> Pool:
        return Pool(self.allowance, given, optimises=not function.hand_tuned)

    def version(self, placement: Placement) -> Version:
        if placement not in self.versions:
            function = placement.function
            pool = self.pool_for(function, [tape for _, tape in placement.parameters])
            entry, way_back = graph.LabelNode(function.place), Path(function.place, pool)
            self.versions[placement] = Version(placement, entry, way_back)
            if pool.optimises and function.name in self.module.reached_from(function.callees):
                self.versions[placement].reserve_result_tapes()
            self.compile_body(self, self.versions[placement])
        return self.versions[placement]

    def finish(self) -> None:
        """Writes each function's way back, now that all its callers are known."""
        for version in self.versions.values():
            sites = version.return_sites
            variables = bind(stacks.pop_label, FRAME, len(sites))
            version.exit.inline(stacks.pop_label, variables, sites.__getitem__)


class PendingCall:
    """Begun before the arguments are worked out, since its label lies beneath them."""

    def __init__(self, linker: Linker, path: Path, function: Function) -> None:
        self.linker, self.function = linker, function
        self.label_push = path.fork()
        path.end(self.label_push.label)
        self.after_push = path.label = graph.LabelNode(path.place)
        self.label = path.add(FRAME, WORD)

    def make(
        self,
        path: Path,
        arguments: list[Slot],
        borrowed: Collection[Slot],
        tally: str | None,
        lasting: Collection[str] = (),
    ) -> list[Slot]:
        """The callee keeps each argument but those in `borrowed`."""
        pairs = zip(arguments, self.function.parameters, strict=True)
        inside = {slot: Slot(each.name, Kind(each.type)) for slot, each in pairs}
        if path.pool.optimises:
            # Where two must share a tape, a number then lies above a list, not beneath it.
            inside = dict(sorted(inside.items(), key=lambda pair: pair[1].kind.is_number))
        lent = frozenset(inside[slot].name for slot in borrowed)
        tapes = self._tapes(path, inside, lent, lasting)
        path.bring_to_tops({self.label: FRAME} | tapes)
        parameters = tuple((inside[slot], tape) for slot, tape in tapes.items())
        version = self.linker.version(Placement(self.function, parameters, lent))
        self.label_push.push_number(len(version.return_sites), FRAME)
        self.label_push.end(self.after_push)

        bulk = [slot for slot, _ in parameters if not slot.kind.is_word]
        if tally:
            operands = [tape.index for slot, tape in parameters if slot.kind.is_big]
            # A lone operand is squared.
            path.note(Event("enter-tally", tally, tuple((operands * 2)[:2] if bulk else ())))
        path.end(version.entry)
        path.label = graph.LabelNode(path.place)
        version.return_sites.append(path.label)
        if tally:
            path.note(Event("leave-tally", tally))
        path.forget(self.label, *(slot for slot in inside if inside[slot].name not in lent))
        path.pool.tapes += [
            t for t in dict.fromkeys(version.result_tapes()) if t not in path.pool.tapes
        ]
        results = list(map(path.add, version.result_tapes(), map(Kind, self.function.results)))
        note_call(path, version, [*results, *borrowed])
        return results

    def _tapes(
        self, path: Path, inside: dict[Slot, Slot], lent: frozenset[str], lasting: Collection[str]
    ) -> dict[Slot, Tape]:
        bulk = [slot for slot in inside if not inside[slot].kind.is_word]
        staying = path.lowest_on_each_tape(slot for slot in bulk if not slot.kind.is_number)
        staying |= {
            slot: tape
            for slot in bulk
            if slot.kind.is_number and inside[slot].name in lent
            if (tape := path.tape_of(slot)) not in (FRAME, *staying.values())
            and not path.above(slot)
        }
        versions = [other for other in self.linker.versions if other.function is self.function]
        if path.pool.optimises and len(versions) >= _FREE_VERSIONS:
            # A list that was just made can as well be moved, which saves a copy of the callee.
            fixed = {(inside[slot], tape) for slot, tape in staying.items() if slot.name in lasting}
            for other in versions:
                slots = [slot for slot, _ in other.parameters]
                if (other.borrowed, slots) == (
                    lent,
                    [*inside.values()],
                ) and fixed.issubset(other.parameters):
                    return {
                        slot: tape for slot, (_, tape) in zip(inside, other.parameters, strict=True)
                    }
        shared = {slot: tape for slot, tape in staying.items() if slot.kind.is_number}
        bulk = [slot for slot in bulk if slot not in shared]
        wanted = [(inside[slot].kind, staying.get(slot)) for slot in bulk]
        shared |= zip(bulk, share_tapes(path.pool, wanted, shared.values()), strict=True)
        return {slot: shared.get(slot, FRAME) for slot in inside}
