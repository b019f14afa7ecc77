"""Builds and runs programs directly, for tests of the language and the library."""

import functools

from tapesim.engines import execute
from tapesim.lang import Big, Word, procedure
from tapesim.lang.driver.build import build_machine
from tapesim.machine.symbols import ALPHABET, decode_numbers, encode_numbers

STEP_LIMIT = 10**9
COMMA, SEMICOLON = (bytes([ALPHABET.index(symbol)]) for symbol in ",;")


@procedure
def plain_multiplier(a: Big, b: Big) -> Big:
    return Word(a) * Word(b)


@procedure
def plain_divider(a: Big, b: Big) -> tuple[Big, Big]:
    return divmod(a, b)


@functools.cache
def machine_of(program, **choices):
    choices = {"multiplier": plain_multiplier, "divider": plain_divider} | choices
    return build_machine(program, lambda option: choices.get(option.name, option.default))


def halted(machine, numbers, engine="native"):
    done = execute(machine, [encode_numbers(numbers)], engine=engine, max_steps=STEP_LIMIT)
    assert done.stop == "halted"
    return done


def execution_of(program, *numbers, engine="native", **choices):
    return halted(machine_of(program, **choices), numbers, engine)


def output_of(done):
    tape = done.tapes[0]
    cells = tape.read(tape.head, tape.span.stop).split(b"\0")[0]
    if cells.endswith(SEMICOLON):  # several lists, each with a comma before each item
        cells = COMMA.join(filter(None, cells.replace(SEMICOLON, COMMA).split(COMMA)))
    return decode_numbers(cells)


def answer_from(machine, *numbers, engine="native"):
    """For thousands of tiny runs, where the rest of `tapesim.run` would take most of the time."""
    done = halted(machine, numbers, engine)
    assert "fault" not in machine.states[done.state].name
    return output_of(done)


def answer_of(program, *numbers, engine="native", **choices):
    return answer_from(machine_of(program, **choices), *numbers, engine=engine)
