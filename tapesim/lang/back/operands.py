"""Who owns a value: the last use of a variable takes it off its tape, and others copy it."""

from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

from tapesim.lang.back.kinds import Kind
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.tapes import FRAME
from tapesim.lang.tapes import Tape


class Reader(NamedTuple):
    """A number whose last digit is under its tape's head."""

    tape: Tape
    erased: bool


class Operands:
    """The values of one instruction. A `hint` is where a result would best go, if it is free to."""

    def __init__(
        self, path: Path, reads: Collection[str] = (), needed_after: Collection[str] = ()
    ) -> None:
        self.path, self.optimises = path, path.pool.optimises
        self.needed_after = set(needed_after)
        self.reads_left = Counter(reads)
        self.copies_for_itself = False
        """A copy that is made now is none that the program asked for."""

    def spend(self, slot: Slot) -> bool:
        """Counts one use of `slot`, and says whether it was the last."""
        if slot.is_temporary:
            return True
        self.reads_left[slot.name] -= 1
        return not self.reads_left[slot.name] and slot.name not in self.needed_after

    def is_last_use(self, slot: Slot) -> bool:
        is_needed = self.reads_left[slot.name] > 1 or slot.name in self.needed_after
        return slot.is_temporary or not is_needed

    def destination(self, kind: Kind, hint: Tape | None, *taken: Tape) -> Tape:
        if hint is None or hint in taken or (hint == FRAME and not kind.is_word):
            return self.path.roomiest(kind, *taken)
        return hint

    def claim(self, slot: Slot, hint: Tape | None = None, *taken: Tape) -> Slot:
        """A temporary with the value of `slot`, wherever it is cheapest to have it."""
        if slot.is_temporary:
            return slot
        # A buried Word stays, so that its next value takes its place and the frame its order.
        if self.spend(slot) and not (slot.kind.is_word and self.path.above(slot)):
            return self.path.rename(slot, Slot.temporary(slot.kind))
        with self.path.working_for_itself(self.copies_for_itself):
            return self.path.copy(slot, self.destination(slot.kind, hint, *taken))

    def on_top(self, slot: Slot, hint: Tape | None = None, *taken: Tape) -> Slot:
        """Like `claim`, but on top of a tape that is not among `taken`."""
        slot = self.claim(slot, hint, *taken)
        if self.path.above(slot) or self.path.tape_of(slot) in taken:
            self.path.move(slot, self.destination(slot.kind, hint, *taken))
        return slot

    def both_on_top(self, a: Slot, b: Slot, hint: Tape | None = None) -> tuple[Slot, Slot]:
        """Two temporaries on top of different tapes. `hint` is for `a`."""
        path = self.path
        if a != b and a in path.above(b):
            a = self.on_top(a, hint, path.tape_of(b))
            return a, self.on_top(b, None, path.tape_of(a))
        b = self.on_top(b, None, path.tape_of(a), *([hint] if hint else []))
        return self.on_top(a, hint, path.tape_of(b)), b

    def readers(self, a: Slot, b: Slot) -> tuple[Reader, Reader]:
        """Puts two heads on two numbers, which stay where they are unless they share a tape."""
        path = self.path
        if (shared := path.tape_of(a)) == path.tape_of(b):
            if a in path.above(b):
                a = self.on_top(a, None, shared)
            else:
                b = self.on_top(b, None, shared)
        return self.reader(a), self.reader(b)

    def reader(self, slot: Slot) -> Reader:
        tape, erased = self.path.tape_of(slot), self.spend(slot) and not self.path.above(slot)
        self.path.descend_to(slot)
        if erased:
            self.path.forget(slot)
        return Reader(tape, erased)

    def retyped(self, slot: Slot, kind: Kind) -> Slot:
        return self.path.rename(slot, Slot.temporary(kind))

    def merge(self, outcomes: list[tuple[Path, Callable[[], list[Slot]]]]) -> list[Slot]:
        """Works out temporaries on each path, and goes on with one path and one set of them."""
        before = {slot.name for slot in outcomes[0][0].slots}
        ends = []
        for self.path, work_out in outcomes:
            slots = work_out()
            ends.append((self.path, slots))
        results = [Slot.temporary(slot.kind) for slot in ends[0][1]]
        for path, slots in ends:
            for slot, result in zip(slots, results, strict=True):
                path.rename(slot, result)
            before &= {slot.name for slot in path.slots}
        ends[0][0].purge({*before, *(result.name for result in results)})
        self.path = ends[0][0].fork()
        for path, _ in ends:
            path.join(self.path)
        return results
