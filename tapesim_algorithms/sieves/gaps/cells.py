"""Small things that several parts do with cells."""

from tapesim.lang import COMMA, MARKED_ONE, MARKED_ZERO, ONE, Action, Tape, routine, step

MARKED = (MARKED_ZERO, MARKED_ONE)


def digit_under(tape: Tape) -> int:
    """The digit under the head, marked or not."""
    return int(tape.reads(ONE, MARKED_ONE))


@routine
def return_heads(kept: tuple[Tape, ...] = (), emptied: tuple[Tape, ...] = ()) -> None:
    """All go left to their nearest commas at once."""
    while _returning(kept, emptied):
        step(*_returning(kept, emptied))


def _returning(kept: tuple[Tape, ...], emptied: tuple[Tape, ...]) -> list[Action]:
    return [
        tape.left() if tape in kept else tape.erase().left()
        for tape in kept + emptied
        if not tape.reads(COMMA)
    ]
