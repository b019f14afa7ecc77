"""A point in the code being emitted, with what lies on each stack there."""

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from tapesim.lang import graph
from tapesim.lang.procedures.kinds import Kind
from tapesim.lang.routines.explorer import bind, compile_routine
from tapesim.lang.runtime import stacks
from tapesim.lang.tapes import Tape
from tapesim.machine.symbols import TAPES, Symbol
from tapesim.machine.table import Event, Location

FRAME = Tape(3)
DATA = (Tape(0), Tape(1), Tape(2))
ALL = (*DATA, FRAME)

_temporaries = itertools.count()


class Slot(NamedTuple):
    """One entry of a stack: a variable, or a temporary value."""

    name: str
    kind: Kind

    @classmethod
    def temporary(cls, kind: Kind) -> "Slot":
        return cls(f"%{next(_temporaries)}", kind)

    @property
    def is_temporary(self) -> bool:
        return self.name.startswith("%")


Layout = list[list[Slot]]
"""For each tape, the running procedure's own entries, bottom first."""


def others(*taken: Tape) -> list[Tape]:
    return [tape for tape in ALL if tape not in taken]


def shapes(slots: Sequence[Slot]) -> tuple[stacks.Shape, ...]:
    """Top first, as a head meets them."""
    return tuple(slot.kind.shape for slot in reversed(slots))


def symbols_in(slots: Sequence[Slot]) -> tuple[Symbol, ...]:
    used = {symbol for shape in shapes(slots) for symbol in (*shape.content, shape.delimiter)}
    return tuple(symbol for symbol in Symbol if symbol in used)


class Path:
    def __init__(self, place: Location, layout: Layout | None = None) -> None:
        self.place = place
        self.label = graph.Label(place)
        self.layout = [list(stack) for stack in layout or [[]] * TAPES]

    # Emitting

    def fork(self) -> "Path":
        return Path(self.place, self.layout)

    def end(self, node: graph.Node) -> None:
        self.label.target = node

    def note(self, event: Event) -> None:
        after = graph.Label(self.place)
        self.end(graph.Note(event, after))
        self.label = after

    def inline(
        self,
        routine: Any,
        variables: tuple[tuple[str, Any], ...],
        onward: Callable[[Any], graph.Label],
    ) -> None:
        fragment = compile_routine(routine.source, variables)
        exits = {result: onward(result) for result in fragment.results}
        self.end(graph.Inline(fragment.entry, exits, (self.place,)))

    def run(self, routine: Any, *arguments: object) -> None:
        after = graph.Label(self.place)
        self.inline(routine, bind(routine, *arguments), lambda _: after)
        self.label = after

    def decide(self, routine: Any, *arguments: object) -> tuple["Path", "Path"]:
        """Ends this path in a routine, and gives the paths for a true and for a false result."""
        yes, no = self.fork(), self.fork()
        self.inline(routine, bind(routine, *arguments), lambda true: (yes if true else no).label)
        return yes, no

    # Looking

    @property
    def slots(self) -> list[Slot]:
        return [slot for stack in self.layout for slot in stack]

    def named(self, name: str) -> Slot | None:
        return next((slot for slot in self.slots if slot.name == name), None)

    def tape_of(self, slot: Slot) -> Tape:
        return next(tape for tape in ALL if slot in self.layout[tape.index])

    def height(self, slot: Slot) -> int:
        return self.layout[self.tape_of(slot).index].index(slot)

    def above(self, slot: Slot) -> list[Slot]:
        return self.layout[self.tape_of(slot).index][self.height(slot) + 1 :]

    def lowest_on_each_tape(self, slots: Iterable[Slot]) -> dict[Slot, Tape]:
        """Of values that share a data tape, the one to leave there: the oldest, so the longest."""
        lowest = {self.tape_of(slot): slot for slot in sorted(slots, key=self.height)[::-1]}
        return {slot: tape for tape, slot in lowest.items() if tape != FRAME}

    def roomiest(self, kind: Kind, *taken: Tape) -> Tape:
        """The data tape on which a new value is least in the way."""

        def crowding(tape: Tape) -> tuple[bool, int, int]:
            stack = self.layout[tape.index]
            has_list = any(not slot.kind.is_number for slot in stack)
            # Big arguments go to tape 0 first, so the rest starts from the other end.
            return has_list, len(stack), tape.index if kind is Kind.BIG else -tape.index

        return min((tape for tape in DATA if tape not in taken), key=crowding)

    # Keeping the books for what a routine did

    def add(self, tape: Tape, kind: Kind) -> Slot:
        slot = Slot.temporary(kind)
        self.layout[tape.index].append(slot)
        return slot

    def forget(self, *slots: Slot) -> None:
        for slot in slots:
            self.layout[self.tape_of(slot).index].remove(slot)

    def rename(self, slot: Slot, new: Slot) -> Slot:
        self.layout[self.tape_of(slot).index][self.height(slot)] = new
        return new

    # Moving entries

    def push_number(self, number: int, tape: Tape) -> Slot:
        self.run(stacks.push, tape, *stacks.number_cells(number))
        return self.add(tape, Kind.WORD)

    def descend_to(self, slot: Slot) -> None:
        if above := self.above(slot):
            self.run(stacks.descend, self.tape_of(slot), shapes(above))

    @contextmanager
    def lifted(self, tape: Tape, height: int, scratch: Tape) -> Iterator[None]:
        """Keeps all but the lowest `height` entries on `scratch`, which is not free meanwhile."""
        stack = self.layout[tape.index]
        raised = stack[height:]
        del stack[height:]
        if raised:
            self.run(stacks.lift, tape, scratch, shapes(raised))
        yield
        if raised:
            self.run(stacks.lower, scratch, tape, symbols_in(raised))
        stack += raised

    @contextmanager
    def exposed(self, slot: Slot, *in_use: Tape) -> Iterator[Tape]:
        """Has `slot` on top for a while, and leaves the tapes `in_use` free."""
        tape = self.tape_of(slot)
        with self.lifted(tape, self.height(slot) + 1, others(tape, *in_use)[0]):
            yield tape

    def discard(self, slot: Slot, *in_use: Tape) -> None:
        with self.exposed(slot, *in_use) as tape:
            self.run(stacks.drop, tape, slot.kind.shape.delimiter)
            self.forget(slot)

    def take_off(self, slot: Slot, scratch: Tape) -> None:
        with self.exposed(slot, scratch) as tape:
            self.run(stacks.lift, tape, scratch, shapes([slot]))
            self.forget(slot)

    def move(self, slot: Slot, target: Tape, height: int | None = None) -> None:
        """Puts `slot` on `target`, above `height` other entries, or else on top."""
        source, stack = self.tape_of(slot), self.layout[target.index]
        if source == target and self.height(slot) == (len(stack) - 1 if height is None else height):
            return
        transit, shelf = others(source, target)[:2]
        self.take_off(slot, transit)
        with self.lifted(target, len(stack) if height is None else height, shelf):
            self.run(stacks.lower, transit, target, symbols_in([slot]))
            stack.append(slot)

    def replace(self, old: Slot, new: Slot) -> None:
        """Drops `old`, and puts `new` where it was."""
        transit = others(self.tape_of(old), self.tape_of(new))[0]
        self.take_off(new, transit)
        with self.exposed(old, transit) as tape:
            self.run(stacks.drop, tape, old.kind.shape.delimiter)
            self.run(stacks.lower, transit, tape, symbols_in([new]))
            self.rename(old, new)

    def copy(self, slot: Slot, target: Tape) -> Slot:
        source = self.tape_of(slot)
        transit = others(source, target)[0]
        if slot.kind.is_number:
            self.descend_to(slot)
            self.run(stacks.read_out, source, transit, False)
            return self.settle(transit, target, slot.kind, source)
        if source != target and not self.above(slot):
            self.run(stacks.lift, source, transit, shapes([slot]), False)
            self.run(stacks.lower, transit, target, symbols_in([slot]), source)
        else:
            self.descend_to(slot)
            self.run(stacks.lift, source, transit, shapes([slot]), False)
            self.run(stacks.rewind, source)
            self.run(stacks.lower, transit, target, symbols_in([slot]))
        return self.add(target, slot.kind)

    def settle(self, scratch: Tape, target: Tape, kind: Kind, *kept: Tape) -> Slot:
        """Makes a number of the digits on `scratch`, while the heads of `kept` return."""
        if target in kept:
            self.run(stacks.rewind, *kept)
            kept = ()
        self.run(stacks.settle, scratch, target, *kept)
        return self.add(target, kind)

    def shed(self, needed: Collection[str]) -> None:
        """Drops what is on top and no longer needed. What is buried can wait."""
        for stack in self.layout:
            while stack and stack[-1].name not in needed:
                self.discard(stack[-1])

    def purge(self, needed: Collection[str]) -> None:
        for slot in reversed(self.slots):
            if slot.name not in needed:
                self.discard(slot)

    def bring_to_tops(self, wanted: Mapping[Slot, Tape]) -> None:
        """Those that share a tape end in the order given."""
        target = [[slot for slot in stack if slot not in wanted] for stack in self.layout]
        for slot, tape in wanted.items():
            unwanted = [free for free in DATA if free not in wanted.values()]
            if unwanted and tape != FRAME and self.tape_of(slot) == tape:
                # What lies above has to be lifted anyway, so it moves and `slot` need not.
                for other in self.above(slot):
                    if other in target[tape.index]:
                        target[tape.index].remove(other)
                        target[unwanted[0].index].append(other)
            target[tape.index].append(slot)
        self.arrange(target)

    def arrange(self, target: Layout) -> None:
        """Moves entries until the stacks are as in `target`, which has the same ones."""
        while self.layout != target:
            moves = []
            for tape, stack, goal in zip(ALL, self.layout, target, strict=True):
                height = sum(itertools.takewhile(bool, map(Slot.__eq__, stack, goal)))
                if height < len(goal):
                    in_the_way = {*stack[height:], *self.above(goal[height])} - {goal[height]}
                    bulk = sum(slot.kind is not Kind.WORD for slot in in_the_way)
                    moves.append(((bulk, len(in_the_way)), goal[height], tape, height))
            _, slot, tape, height = min(moves, key=lambda move: move[0])
            self.move(slot, tape, height)

    def join(self, other: "Path") -> None:
        """Ends this path by going on as `other`, which has no entry that this one lacks."""
        self.purge({slot.name for slot in other.slots})
        self.arrange(other.layout)
        self.end(other.label)
