"""Runs a loop's kernel, or compiled regions for as long as the state reached has one.

linking.py lays out the loops, entries and exits. The last two say which heads face left there (see
turns.py); where the last exit and the next entry differ, the turn is recorded here.
"""

from tapesim.engines.native import context
from tapesim.engines.native.ir import LlvmFunction, LlvmValue
from tapesim.engines.native.linking import KERNEL_HEADS, kernel_arguments


def run_kernel(code: LlvmFunction, loop: str, fuel: str, state: str) -> str:
    """Returns the steps taken, and sets the variable `state`. The heads are still to be moved."""
    function, own_state, bits, states, firsts, *tapes = code.fields(loop, 0, 5 + KERNEL_HEADS)
    heads, counts = list(map(code.array, tapes)), code.array(context.RULE_COUNTS)
    arguments = kernel_arguments(fuel, heads, own_state, counts, code.pointer(firsts))
    result = code.let(f"call i64 {code.pointer(function)}({arguments})")
    steps = code.op("lshr", result, bits)
    reached = code.op("xor", result, code.op("shl", steps, bits))
    code.set(state, code.word(reached, code.pointer(states)))
    return steps


def run_compiled_code(code: LlvmFunction, first_entry: str, state: str) -> None:
    """Leaves in the variable `state` a state whose next step the interpreter must take."""
    entry, facing, used = code.variable(first_entry), code.variable(0), code.variable(0)
    call, done = code.label(), code.label()
    code.enter(call)
    function, number, kernels, exits, tapes, wanted, slack = code.fields(
        code.pointer(code.get(entry)), 0, 7
    )
    fuel = code.op("sub", code.word(context.FUEL), slack)
    code.leave_if(code.test("slt", fuel, 0), done)
    before = code.get(facing)
    _turn(code, code.op("and", code.op("xor", before, wanted), tapes), before, wanted)
    code.set(used, code.op("or", code.get(used), tapes))

    code.set_word(context.FUEL, fuel)
    arguments = f"ptr %context, i64 {number}, ptr {code.pointer(kernels)}"
    way_out = code.let(f"call i64 {code.pointer(function)}({arguments})")
    code.add_to_word(context.FUEL, slack)
    reached, after, stuck = code.fields(code.pointer(exits), way_out, 3)
    code.set(state, reached)
    code.set(facing, code.op("or", code.op("and", before, code.op("xor", tapes, -1)), after))
    code.leave_if(code.test("ne", stuck, 0), done, ())
    code.set(entry, code.word(reached, code.array(context.ENTRIES)))
    code.branch(code.test("ne", code.get(entry), 0), call, done)

    # The interpreter counts every move, and needs the extremes up to date.
    code.begin(done)
    _turn(code, code.get(used), code.get(facing), 0)


def _turn(code: LlvmFunction, tapes: str, before: str, after: LlvmValue) -> None:
    """For each tape in a set of bits, note where its head is and change the way that it faces."""
    left, top, done = code.variable(tapes), code.label(), code.label()
    code.enter(top)
    bits = code.get(left)
    code.leave_if(code.test("eq", bits, 0), done, ())
    number = code.intrinsic("cttz.i64", "i64", f"i64 {bits}", "i1 1")
    group = code.op("mul", code.op("udiv", number, context.GROUP), context.GROUP_WORDS)
    word = code.op("add", group, code.op("urem", number, context.GROUP))
    word = code.op("add", word, context.FIRST_TAPE)
    tape = code.offset("%context", word, "i64")
    here = code.word(context.HEAD, tape)
    code.push_word("umin", context.LOWEST, here, tape)
    code.push_word("umax", context.HIGHEST, here, tape)
    old, new = (code.op("and", code.op("lshr", facing, number), 1) for facing in (before, after))
    code.add_to_word(context.LEFTS, code.op("mul", code.op("sub", new, old), here), tape)
    code.set(left, code.op("and", bits, code.op("sub", bits, 1)))
    code.jump(top)
    code.begin(done)
