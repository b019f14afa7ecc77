"""Between the model's input and output on tape 0, and entries on the stacks."""

from tapesim.lang.programs import routine
from tapesim.lang.runtime.stacks import Shape, number_cells, push, rewind, spell_zero
from tapesim.lang.tapes import BLANK, COMMA, SEMICOLON, ZERO, Tape, step


@routine
def read_number(given: Tape, target: Tape, shape: Shape, default: int | None) -> None:
    """Move the next number of the input to `target`, or push `default` if there is none."""
    if default is not None and given.symbol == BLANK:
        push(target, *number_cells(default))
        return
    step(target.right())
    step(target.write(COMMA).right())
    while given.symbol == ZERO:
        step(given.erase().right())
    while given.symbol in shape.content:
        step(given.erase().right(), target.write(given.symbol).right())
    step(given.erase().right(), target.left())


@routine
def read_list(given: Tape) -> None:
    """Make what is left of the input a list, where it is."""
    if given.symbol == BLANK:
        step(given.write(SEMICOLON))
        return
    step(given.left())
    step(given.write(COMMA).left())
    step(given.write(SEMICOLON).right())
    rewind(given)


@routine
def read_entry(given: Tape, target: Tape, shape: Shape) -> None:
    """Move a list that ends in a semicolon from the input to `target`."""
    step(target.right())
    step(target.write(SEMICOLON).right())
    while given.symbol in shape.content:
        step(given.erase().right(), target.write(given.symbol).right())
    step(given.erase().right(), target.left())


@routine
def write_entries(sources: tuple[Tape, ...], shapes: tuple[Shape, ...], answer: Tape) -> None:
    """Write the top entries on the empty `answer`, from the last, each followed by a semicolon."""
    for source, shape in zip(sources, shapes, strict=True):
        step(answer.write(SEMICOLON).left())
        if shape.delimiter == COMMA and source.symbol == COMMA:
            step(answer.write(ZERO).left())
        while source.symbol in shape.content:
            step(source.erase().left(), answer.write(source.symbol).left())
        step(source.erase().left())
    step(answer.right())


@routine
def write_answer(source: Tape, answer: Tape, shape: Shape) -> None:
    """Leave the top entry of `source` on the otherwise empty `answer`, the head on its start."""
    if shape.delimiter == COMMA:
        spell_zero(source)
    if source == answer:
        while source.symbol != shape.delimiter:
            step(source.left())
    else:
        # Written from right to left, it comes out the right way round in one pass.
        while source.symbol in shape.content:
            step(source.erase().left(), answer.write(source.symbol).left())
    step(answer.erase().right())
    if shape.delimiter != COMMA:
        step(answer.erase().right())
