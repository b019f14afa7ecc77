"""Finds the rule that fires. The first time that a run meets a case, it tries the rules in order.

From then on the case's word holds the answer: the rule's number in its high half, and the place of
the rule's step in its low half. It is one word, so runs in other threads see all of it or none.
"""

from tapesim.engines.native import context, tables
from tapesim.engines.native.ir import LlvmFunction


def find_rule(code: LlvmFunction, state: str, case: str, halted: str) -> tuple[str, str]:
    """The rule's number, and the address of its step."""
    found = code.variable(code.word(0, case))
    with code.when(code.test("eq", code.get(found), 0), (0, 1)):
        _search(code, state, found, halted)
        with code.when(code.test("ne", code.address(case), code.word(context.CASES))):
            code.set_word(0, code.get(found), case)
    word = code.get(found)
    return code.op("lshr", word, 32), step_record(code, code.op("and", word, (1 << 32) - 1))


def _search(code: LlvmFunction, state: str, found: str, halted: str) -> None:
    first, last = code.fields(code.offset(code.array(context.FIRST_RULES), state, "i64"), 0, 2)
    done = code.label()
    with code.each(code.op("sub", last, first)) as place:
        number, refuted = code.op("add", first, place), code.label()
        rule = rule_record(code, number)
        tests = list_at(code, code.word(tables.TESTS, rule))
        with code.each(code.word(0, tests)) as index:
            head, wanted = code.fields(tests, index, 2, after=1)
            code.leave_if(code.test("ne", code.byte(code.array(head)), wanted), refuted, ())
        code.set(found, code.op("or", code.op("shl", number, 32), code.word(tables.STEP, rule)))
        code.jump(done)
        code.begin(refuted)
    code.jump(halted)
    code.begin(done)


def rule_record(code: LlvmFunction, number: str) -> str:
    return code.offset(code.array(context.RULES), code.op("mul", number, tables.RULE_WORDS), "i64")


def step_record(code: LlvmFunction, place: str) -> str:
    return code.offset(code.array(context.STEPS), place)


def list_at(code: LlvmFunction, place: str) -> str:
    return code.offset(code.array(context.LISTS), place, "i64")
