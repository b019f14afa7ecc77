"""A point in the code being emitted, with what lies on each stack there."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from tapesim.lang.back.debug_info import Point, site_of
from tapesim.lang.back.kinds import SHORT, WORD, Kind
from tapesim.lang.back.tapes import FRAME, Pool, others
from tapesim.lang.routines.explorer import bind, compile_routine
from tapesim.lang.runtime import stacks
from tapesim.lang.table import graph
from tapesim.lang.tapes import HASH, Tape
from tapesim.machine.symbols import Symbol
from tapesim.machine.table import OWN_WORK, Event, Location

_temporaries = itertools.count()


class Slot(NamedTuple):
    """One entry of a stack: a variable of the IR, or a value within one instruction."""

    name: str
    kind: Kind

    @classmethod
    def temporary(cls, kind: Kind) -> "Slot":
        return cls(f"@{next(_temporaries)}", kind)

    @property
    def is_temporary(self) -> bool:
        return self.name.startswith("@")


Layout = defaultdict[Tape, list[Slot]]
"""For each tape, the running procedure's own entries, bottom first."""


def shapes(slots: Sequence[Slot]) -> tuple[stacks.Shape, ...]:
    """Top first, as a head meets them."""
    return tuple(slot.kind.shape for slot in reversed(slots))


def symbols_in(slots: Sequence[Slot]) -> tuple[Symbol, ...]:
    used = {symbol for shape in shapes(slots) for symbol in (*shape.content, shape.delimiter)}
    return tuple(symbol for symbol in Symbol if symbol in used)


class Path:
    def __init__(self, place: Location, pool: Pool, layout: Layout | None = None) -> None:
        self.place, self.pool = place, pool
        self.label = graph.LabelNode(place)
        self.own_work = False
        self.point: Point | None = None
        self.layout: Layout = defaultdict(list, {t: s[:] for t, s in (layout or {}).items()})

    # Emitting

    def fork(self) -> "Path":
        path = Path(self.place, self.pool, self.layout)
        path.point = self.point
        return path

    def end(self, node: graph.Node) -> None:
        self.label.target = node

    def note(self, event: Event) -> None:
        after = graph.LabelNode(self.place)
        self.end(graph.Note(event, after))
        self.label = after

    def inline(
        self,
        routine: Any,
        variables: tuple[tuple[str, Any], ...],
        onward: Callable[[Any], graph.LabelNode],
    ) -> None:
        for _, value in variables:
            for each in value if type(value) is tuple else (value,):
                if isinstance(each, Tape):
                    self.pool.allowance.use(each)
        fragment = compile_routine(routine.source, variables)
        exits = {result: onward(result) for result in fragment.results}
        origin = (site_of(self), OWN_WORK) if self.own_work else (site_of(self),)
        self.end(graph.Inline(fragment.entry, exits, origin))

    def run(self, routine: Any, *arguments: object) -> None:
        after = graph.LabelNode(self.place)
        self.inline(routine, bind(routine, *arguments), lambda _: after)
        self.label = after

    @contextmanager
    def working_for_itself(self, is_own: bool = True) -> Iterator[None]:
        """What is emitted meanwhile is the compiler's own work, and not the program's."""
        before, self.own_work = self.own_work, self.own_work or is_own
        yield
        self.own_work = before

    def decide(self, routine: Any, *arguments: object) -> tuple["Path", "Path"]:
        """Ends this path in a routine, and gives the paths for a true and for a false result."""
        yes, no = self.fork(), self.fork()
        self.inline(routine, bind(routine, *arguments), lambda true: (yes if true else no).label)
        return yes, no

    # Looking

    @property
    def tapes(self) -> list[Tape]:
        return sorted(self.layout, key=lambda tape: tape.index)

    @property
    def slots(self) -> list[Slot]:
        return [slot for tape in self.tapes for slot in self.layout[tape]]

    def named(self, name: str) -> Slot | None:
        return next((s for stack in self.layout.values() for s in stack if s.name == name), None)

    def tape_of(self, slot: Slot) -> Tape:
        for tape, stack in self.layout.items():
            if slot in stack:
                return tape
        raise LookupError(slot)

    def height(self, slot: Slot) -> int:
        return self.layout[self.tape_of(slot)].index(slot)

    def above(self, slot: Slot) -> list[Slot]:
        return self.layout[self.tape_of(slot)][self.height(slot) + 1 :]

    def lowest_on_each_tape(self, slots: Iterable[Slot]) -> dict[Slot, Tape]:
        """Of values that share a data tape, the one to leave there: the oldest, so the longest."""
        lowest = {self.tape_of(slot): slot for slot in sorted(slots, key=self.height)[::-1]}
        return {slot: tape for tape, slot in lowest.items() if tape != FRAME}

    def roomiest(self, kind: Kind, *taken: Tape) -> Tape:
        """The data tape on which a new value is least in the way."""

        def crowding(tape: Tape) -> tuple[bool, int, bool, int]:
            stack = self.layout[tape]
            has_list = any(not slot.kind.is_number for slot in stack)
            # Big arguments go to tape 0 first, so the rest starts from the other end.
            return (
                has_list or (kind.is_number and tape in self.pool.for_results),
                len(stack),
                tape.index > FRAME.index,
                tape.index if kind.is_big else -tape.index,
            )

        free = [tape for tape in self.pool.tapes if tape not in taken]
        return min(free, key=crowding) if free else others(*taken)[0]

    # Keeping the books for what a routine did

    def add(self, tape: Tape, kind: Kind) -> Slot:
        slot = Slot.temporary(kind)
        self.layout[tape].append(slot)
        return slot

    def forget(self, *slots: Slot) -> None:
        for slot in slots:
            self.layout[self.tape_of(slot)].remove(slot)

    def rename(self, slot: Slot, new: Slot) -> Slot:
        self.layout[self.tape_of(slot)][self.height(slot)] = new
        return new

    # Moving entries

    def push_number(self, number: int, tape: Tape) -> Slot:
        self.run(stacks.push, tape, *stacks.number_cells(number))
        return self.add(tape, WORD if number >= 0 else SHORT)

    def descend_to(self, slot: Slot) -> None:
        if above := self.above(slot):
            with self.working_for_itself():
                self.run(stacks.descend, self.tape_of(slot), shapes(above))
            self.will_walk_back(above)

    def will_walk_back(self, above: Sequence[Slot]) -> None:
        """The way over long values is in the operation's own routine, so all of that is marked."""
        self.own_work |= not all(slot.kind.is_word for slot in above)

    @contextmanager
    def lifted(self, tape: Tape, height: int, scratch: Tape) -> Iterator[None]:
        """Keeps all but the lowest `height` entries on `scratch`, which is not free meanwhile."""
        stack = self.layout[tape]
        raised = stack[height:]
        del stack[height:]
        if raised:
            with self.working_for_itself():
                self.run(stacks.lift, tape, scratch, shapes(raised))
        yield
        if raised:
            with self.working_for_itself():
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
        source, stack = self.tape_of(slot), self.layout[target]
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
            has_sign = HASH in slot.kind.shape.content
            self.run(stacks.read_out, source, transit, False, has_sign)
            return self.settle(transit, target, slot.kind, source, has_sign=has_sign)
        if source != target and not self.above(slot):
            self.run(stacks.lift, source, transit, shapes([slot]), False)
            self.run(stacks.lower, transit, target, symbols_in([slot]), source)
        else:
            self.descend_to(slot)
            self.run(stacks.lift, source, transit, shapes([slot]), False)
            self.run(stacks.rewind, source)
            self.run(stacks.lower, transit, target, symbols_in([slot]))
        return self.add(target, slot.kind)

    def settle(
        self, scratch: Tape, target: Tape, kind: Kind, *kept: Tape, has_sign: bool = False
    ) -> Slot:
        """Makes a number of the digits on `scratch`, while the heads of `kept` return."""
        if target in kept:
            self.run(stacks.rewind, *kept)
            kept = ()
        self.run(stacks.settle_number, scratch, target, has_sign, *kept)
        return self.add(target, kind)

    def shed(self, needed: Collection[str]) -> None:
        """Drops what is on top and no longer needed. What is buried can wait."""
        if all(not stack or stack[-1].name in needed for stack in self.layout.values()):
            return
        for tape in self.tapes:
            while self.layout[tape] and self.layout[tape][-1].name not in needed:
                self.discard(self.layout[tape][-1])

    def purge(self, needed: Collection[str]) -> None:
        for slot in reversed(self.slots):
            if slot.name not in needed:
                self.discard(slot)

    def bring_to_tops(self, wanted: Mapping[Slot, Tape]) -> None:
        """Those that share a tape end in the order given."""
        target: Layout = defaultdict(list)
        for tape, stack in self.layout.items():
            target[tape] = [slot for slot in stack if slot not in wanted]
        kept = Counter({tape: len(stack) for tape, stack in target.items()})
        unwanted = [tape for tape in self.pool.tapes if tape not in wanted.values()]
        for slot, tape in wanted.items():
            if tape != FRAME and self.tape_of(slot) == tape:
                # What lies above has to be lifted anyway, so it moves and `slot` need not.
                for other in self.above(slot):
                    refuges = unwanted + [FRAME] * (self.pool.optimises and other.kind.is_number)
                    if other not in wanted and other in target[tape] and refuges:
                        target[tape].remove(other)
                        target[refuges[0]].insert(kept[refuges[0]], other)
                        kept[refuges[0]] += 1
            target[tape].append(slot)
        self.arrange(target)

    def arrange(self, target: Layout) -> None:
        """Moves entries until the stacks are as in `target`, which has the same ones."""
        while any(stack != self.layout[tape] for tape, stack in target.items()):
            moves = []
            for tape in sorted(target, key=lambda tape: tape.index):
                stack, goal = self.layout[tape], target[tape]
                height = sum(itertools.takewhile(bool, map(Slot.__eq__, stack, goal)))
                if height < len(goal):
                    in_the_way = {*stack[height:], *self.above(goal[height])} - {goal[height]}
                    bulk = sum(not slot.kind.is_word for slot in in_the_way)
                    moves.append(((bulk, len(in_the_way)), goal[height], tape, height))
            if not moves:
                return
            _, slot, tape, height = min(moves, key=lambda move: move[0])
            with self.working_for_itself():
                self.move(slot, tape, height)

    def join(self, other: "Path") -> None:
        """Ends this path by going on as `other`, which has no entry that this one lacks."""
        self.purge({slot.name for slot in other.slots})
        self.arrange(other.layout)
        self.end(other.label)
