"""Takes a step with no branch, and finds the next state's case. See step_records.py."""

from collections.abc import Callable

from tapesim.engines.native import context
from tapesim.engines.native import step_records as records
from tapesim.engines.native.context import GROUP
from tapesim.engines.native.ir import LlvmFunction

_WORDS = f"<{GROUP} x i64>"


def take_step(code: LlvmFunction, step: str) -> str:
    """Returns the number of the case that the heads then read."""
    case = code.variable(0)

    def take(part: str, tapes: str) -> None:
        cells = [code.pointer(code.word(context.HEAD + k, tapes)) for k in range(GROUP)]
        moves = code.fields(code.offset(part, records.MOVES), 0, GROUP)
        # Reading comes first, so that it does not wait for a write.
        code.add(case, _worth(code, part, list(map(code.offset, cells, moves))))
        for k, cell in enumerate(cells):
            keep, put = (
                code.load(code.offset(part, field + k), "i8")
                for field in (records.KEEP, records.SET)
            )
            kept = code.op("and", code.load(cell, "i8"), keep, "i8")
            code.store(cell, code.op("or", kept, put, "i8"), "i8")
        _move(code, tapes, code.load(code.offset(part, records.MOVES), _WORDS))

    _each_part(code, step, take)
    return code.get(case)


def read_case(code: LlvmFunction, step: str) -> str:
    """The same for a step that only reads."""
    case = code.variable(0)

    def read(part: str, tapes: str) -> None:
        cells = [code.pointer(code.word(context.HEAD + k, tapes)) for k in range(GROUP)]
        code.add(case, _worth(code, part, cells))

    _each_part(code, step, read)
    return code.get(case)


def repeat_moves(code: LlvmFunction, step: str, times: str) -> None:
    one = code.let(f"insertelement {_WORDS} poison, i64 {times}, i32 0")
    every = code.let(
        f"shufflevector {_WORDS} {one}, {_WORDS} poison, <{GROUP} x i32> splat (i32 0)"
    )

    def move(part: str, tapes: str) -> None:
        moves = code.load(code.offset(part, records.MOVES), _WORDS)
        _move(code, tapes, code.op("mul", moves, every, _WORDS))

    _each_part(code, step, move)


def _each_part(code: LlvmFunction, step: str, work: Callable[[str, str], None]) -> None:
    """Every step has a part for the first tapes, so most machines never enter the loop."""
    first = code.offset(step, records.FIRST_PART)
    work(first, code.offset("%context", context.FIRST_TAPE, "i64"))
    others = code.word(0, code.offset(step, records.OTHER_PARTS))
    with code.when(code.test("ne", others, 0), (0, 1)), code.each(others) as index:
        part = code.offset(first, code.op("mul", code.op("add", index, 1), records.PART_BYTES))
        work(part, code.offset("%context", _place(code, part, records.TAPES), "i64"))


def _move(code: LlvmFunction, tapes: str, distances: str) -> None:
    def update(word: int, new: Callable[[str], str]) -> str:
        words = code.offset(tapes, word, "i64")
        code.store(words, value := new(code.load(words, _WORDS)), _WORDS)
        return value

    def extreme(which: str, a: str, b: str) -> str:
        return code.intrinsic(f"{which}.v{GROUP}i64", _WORDS, f"{_WORDS} {a}", f"{_WORDS} {b}")

    heads = update(context.HEAD, lambda old: code.op("add", old, distances, _WORDS))
    update(context.LOWEST, lambda old: extreme("smin", old, heads))
    update(context.HIGHEST, lambda old: extreme("smax", old, heads))
    leftward = extreme("smin", distances, "zeroinitializer")
    update(context.LEFTS, lambda old: code.op("sub", old, leftward, _WORDS))


def _worth(code: LlvmFunction, part: str, cells: list[str]) -> str:
    table = code.offset(code.array(context.STEPS), _place(code, part, records.WORTHS))
    worths = []
    for k, cell in enumerate(cells):
        row = code.offset(table, code.byte(cell), f"[{GROUP} x i16]")
        worths.append(code.let(f"zext i16 {code.load(code.offset(row, k, 'i16'), 'i16')} to i64"))
    while len(worths) > 1:  # In pairs, as the next step waits for the sum.
        worths = [*worths[2:], code.op("add", *worths[:2])]
    return worths[0]


def _place(code: LlvmFunction, part: str, field: int) -> str:
    return code.let(f"zext i32 {code.load(code.offset(part, field), 'i32')} to i64")
