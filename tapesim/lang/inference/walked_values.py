"""A loop over one value of a dict may change the others: `for p in d[q]: d[p + q].append(p)`.

The machine compares the keys at each such change, and faults if they are the same.
"""

import operator
from collections.abc import Iterator
from contextlib import contextmanager

from tapesim.lang.front import nodes
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.dispatch import decide
from tapesim.lang.inference.values import TypedValue, Web, variables_for
from tapesim.lang.ir.instructions import Instruction, Var
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import Record, has_lists
from tapesim.lang.prelude.dicts import Dict

_LEAVE_VALUES_BE = operator.getitem, operator.setitem, operator.delitem, nodes.Form.IS_IN


def _may_move_a_value(line: Instruction) -> bool:
    """To another key, where the comparison would miss it."""
    action = getattr(line, "action", None)
    if isinstance(action, nodes.Method):
        return action.name not in ("setdefault", "get")
    return action not in _LEAVE_VALUES_BE and not isinstance(action, nodes.UpdateItem)


def key_of(b: Builder, walk: str, value: TypedValue) -> tuple[Web, TypedValue] | None:
    """The dict that the value has just been looked up in, and its key, which the loop keeps."""
    lenders = value.web.lenders if value.web and not value.web.is_named else []
    if not (len(lenders) == 3 and isinstance(kind := (table := lenders[2]).type, Record)):
        return None
    loop = next((each for each in b.flow.loops if each.start > b.line), range(0))
    names = {name for name, web in b.webs.items() if web.original is table}
    lines = b.generic.code[loop.start : loop.stop]
    uses = (line for line in lines if names.intersection(each.name for each in line.reads))
    if not issubclass(kind.kind, Dict) or any(map(_may_move_a_value, uses)):
        return None
    key = lenders[0].value.parts[0]
    b.assign(kept := variables_for(f"{walk}.key", key.type), key, optional=True)
    return table, TypedValue(key.type, kept)


@contextmanager
def apart_from_walks(b: Builder, entries: Web, entry: TypedValue) -> Iterator[list[TypedValue]]:
    """Around a change to an entry. The caller puts the entry, as it is afterwards, in the list."""
    walks = [
        walk
        for name, walk in b.walks.items()
        if walk.key and walk.token and name in b.live_after and entries.lenders == [walk.key[0]]
    ]
    for walk in walks:
        assert walk.key and walk.token
        b.do(Opcode.CHECK_BORROW, walk.token)
        decide(b, operator.eq, [entry.parts[0], walk.key[1]], same := b.label(), other := b.label())
        with b.side(same):
            b.fault("a machine cannot change a dict's value while a loop goes through it")
        b.mark(other)
    yield (afterwards := list[TypedValue]())
    for walk in walks:
        value = afterwards[0].parts[2]
        assert walk.token
        items = next(v for v in value.leaves if isinstance(v, Var) and has_lists(v.type))
        b.do(Opcode.BORROW_OBJECT, items, targets=(walk.token,), optional=True)
