"""Finds the rule that fires, through a decision tree for each state.

The trees begin empty. When a run meets a case that they lack, the state's rules are searched in
order, and the tapes that the search had to read become a path of the tree.

A slot of a tree holds UNKNOWN, HALT, the address of a node, or the address of a rule plus one.
A node is the context word of the head to read, and then a slot for each symbol.
"""

from collections.abc import Mapping

from tapesim.engines.native import context, tables
from tapesim.engines.native.ir import LlvmFunction

UNKNOWN, HALT = 0, 1


def find_rule(code: LlvmFunction, state: str, stop: Mapping[int, str]) -> str:
    root = code.offset(code.array(context.ROOTS), state, "i64")
    slot = code.variable()
    start, descend, search, leaf = (code.label() for _ in range(4))
    code.enter(start)
    code.set(slot, code.word(0, root))
    code.enter(descend)
    found = code.get(slot)
    code.leave_if(code.let(f"trunc i64 {found} to i1"), leaf, ())
    code.leave_if(code.test("eq", found, UNKNOWN), search)
    node = code.pointer(found)
    symbol = code.byte(code.array(code.word(0, node)))
    code.set(slot, code.word(code.op("add", symbol, 1), node))
    code.jump(descend)

    code.begin(search)
    full = code.test("ugt", code.word(context.FREE_NODE), code.word(context.LAST_NODE))
    code.leave_if(full, stop[context.TREES_FULL])
    _add_path(code, state, root, start)

    code.begin(leaf)
    code.leave_if(code.test("eq", found, HALT), stop[context.HALTED])
    return code.offset(code.pointer(found), -1)


def _add_path(code: LlvmFunction, state: str, root: str, done: str) -> None:
    code.add_to_word(context.SEARCHES, 1)
    slot = code.variable(root, "ptr")
    first, last = code.fields(code.offset(code.array(context.FIRST_RULES), state, "i64"), 0, 2)
    with code.each(code.op("sub", last, first)) as place:
        word = code.op("mul", code.op("add", first, place), tables.RULE_WORDS)
        rule = code.offset(code.array(context.RULES), word, "i64")
        tests, refuted = code.pointer(code.word(tables.TESTS, rule)), code.label()
        with code.each(code.word(0, tests)) as index:
            head, wanted = code.fields(tests, index, 2, after=1)
            symbol = _read(code, head, slot)
            code.leave_if(code.test("ne", symbol, wanted), refuted, ())
        code.set_word(0, code.op("add", code.address(rule), 1), code.get(slot))
        code.jump(done)
        code.begin(refuted)
    code.set_word(0, HALT, code.get(slot))
    code.jump(done)


def _read(code: LlvmFunction, head: str, slot: str) -> str:
    """The symbol under a head. A search's first look at a tape takes `slot` down the tree."""
    symbol, search = code.byte(code.array(head)), code.word(context.SEARCHES)
    last_search = code.op("add", head, context.LAST_SEARCH)
    with code.when(code.test("ne", code.word(last_search), search)):
        code.set_word(last_search, search)
        with code.when(code.test("eq", code.word(0, code.get(slot)), UNKNOWN)):
            fresh = code.word(context.FREE_NODE)
            code.add_to_word(context.FREE_NODE, code.word(context.NODE_BYTES))
            code.set_word(0, head, code.pointer(fresh))
            code.set_word(0, fresh, code.get(slot))
        node = code.pointer(code.word(0, code.get(slot)))
        code.set(slot, code.offset(node, code.op("add", symbol, 1), "i64"))
    return symbol
