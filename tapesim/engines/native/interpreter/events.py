"""Keeps the phases and tallies. tables.py says how a rule's events are laid out."""

from collections.abc import Mapping

from tapesim.engines.native import context
from tapesim.engines.native.interpreter.search import list_at
from tapesim.engines.native.ir import BYTES, FLAGS, MASK, WIDTH, LlvmFunction


def observe(
    code: LlvmFunction, events: str, stop: Mapping[int, str], fuel: str, began: str
) -> None:
    """Apply a rule's events, unless Python has asked to see the run just before them."""
    left, entered, outermost, tallies = code.fields(events, 0, 4)
    depth = code.extreme("smax", code.op("sub", code.word(context.PHASE_DEPTH), left), 0)
    phase = code.select(code.test("eq", depth, 0), outermost, code.word(context.PHASE))
    watched = code.word(context.WATCHED_PHASE)
    with code.when(code.test("ne", watched, 0)):
        code.leave_if(code.test("ne", watched, phase), stop[context.PHASE_CHANGE])
    watching = code.test("ne", code.word(context.WATCH_OPERANDS), 0)
    with code.each(code.select(watching, tallies, 0)) as index:
        word, _, greatest, _ = code.fields(events, index, 4, after=4)
        code.leave_if(code.test("sle", code.word(word), greatest), stop[context.OPERANDS])

    charge_phase(code, fuel, began)
    code.set_word(context.PHASE, phase)
    code.set_word(context.PHASE_DEPTH, code.op("add", depth, entered))
    with code.each(tallies) as index:
        word, change, _, operands = code.fields(events, index, 4, after=4)
        tally = code.offset("%context", word, "i64")
        before = code.word(context.DEPTH, tally)
        after = code.extreme("smax", code.op("add", before, change), 0)
        code.set_word(context.DEPTH, after, tally)
        counted = code.select(code.test("eq", before, 0), after, 0)
        code.add_to_word(context.COUNT, counted, tally)
        closed = code.select(code.test("eq", after, 0), before, 0)
        now = code.op("sub", code.word(context.LAST_STEP), code.get(fuel))
        signed_now = code.op("mul", code.op("sub", closed, counted), now)
        code.add_to_word(context.STEPS_INSIDE, signed_now, tally)
        with code.when(code.test("ne", code.op("mul", counted, operands), 0)):
            _add_operands(code, list_at(code, operands), tally)


def charge_phase(code: LlvmFunction, fuel: str, began: str) -> None:
    """Give the open phase the steps since the variable `began` was last set to `fuel`."""
    code.add_to_word(code.word(context.PHASE), code.op("sub", code.get(began), code.get(fuel)))
    code.set(began, code.get(fuel))


def _add_operands(code: LlvmFunction, operands: str, tally: str) -> None:
    zero, one, count = code.fields(operands, 0, 3)
    digits = [code.broadcast(code.let(f"trunc i64 {digit} to i8")) for digit in (zero, one)]
    with code.each(count) as index:
        (head,) = code.fields(operands, index, 1, after=3)
        bits = _length(code, code.offset("%context", head, "i64"), digits)
        code.add_to_word(context.OPERAND_BITS, bits, tally)
        code.push_word("umax", context.LONGEST_OPERAND, bits, tally)


def _length(code: LlvmFunction, tape: str, digits: list[str]) -> str:
    """How many digits lie in a row from the head leftwards."""
    past_head = code.op("add", code.word(context.HEAD, tape), 1)
    # Where the blank is a digit, only the visited cells count.
    ends = (code.word(word, tape) for word in (context.LOWEST, context.LEFTMOST))
    most = code.op("sub", past_head, code.extreme("umin", *ends))
    length, scan = code.variable(0), code.label()
    code.enter(scan)
    window = code.op("sub", code.op("sub", past_head, WIDTH), code.get(length))
    cells = code.load(code.pointer(window), BYTES)
    not_zero, not_one = (code.test("ne", cells, digit, BYTES) for digit in digits)
    others = code.let(f"bitcast {FLAGS} {code.op('and', not_zero, not_one, FLAGS)} to {MASK}")
    run = code.intrinsic(f"ctlz.{MASK}", MASK, f"{MASK} {others}", "i1 0")
    code.add(length, code.let(f"zext {MASK} {run} to i64"))
    more = code.test("eq", others, 0, MASK), code.test("ult", code.get(length), most)
    code.leave_if(code.op("and", *more, "i1"), scan, ())
    return code.extreme("umin", code.get(length), most)
