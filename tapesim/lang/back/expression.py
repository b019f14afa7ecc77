"""Emits one tree of instructions, by handing each operation to its emitter."""

from collections.abc import Callable, Collection

from tapesim.lang.back.kinds import WORD
from tapesim.lang.back.operands import Operands
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.back.versions import Linker
from tapesim.lang.ir.instructions import (
    Call,
    Const,
    Op,
    Var,
    is_op,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.tapes import Tape

Emitter = Callable[["Expression", Tree, Tape | None], list[Slot]]
"""Emits an instruction with its operands, and gives where each result lies. The tape is a hint."""
EMITTERS: dict[Opcode | type[Call], Emitter] = {}


def emits(*keys: Opcode | type[Call]) -> Callable[[Emitter], Emitter]:
    def register(emitter: Emitter) -> Emitter:
        EMITTERS.update(dict.fromkeys(keys, emitter))
        return emitter

    return register


class Expression(Operands):
    def __init__(
        self,
        linker: Linker,
        path: Path,
        tree: Tree,
        needed_after: Collection[str],
        lasting: Collection[str] = (),
    ) -> None:
        super().__init__(path, tree.reads(), needed_after)
        self.linker = linker
        self.lasting = lasting
        """Lists that were made before the loop around this, or by a caller. They stay put."""

    def value(self, node: Subtree, hint: Tape | None = None) -> Slot:
        """Where the value is: a variable's own entry, or a new temporary."""
        if isinstance(node, Const):
            return self.path.push_number(node.value, self.destination(WORD, hint))
        if isinstance(node, Var):
            slot = self.path.named(node.name)
            assert slot, node
            return slot
        (slot,) = self.values(node, hint)
        return slot

    def values(self, tree: Tree, hint: Tape | None = None) -> list[Slot]:
        line, outer = tree.line, self.path.place
        self.path.place = line.place
        was_own, self.path.own_work = self.path.own_work, line.own_work
        copied, self.copies_for_itself = (
            self.copies_for_itself,
            isinstance(line, Call) or is_op(line, Opcode.MOVE),
        )
        slots = EMITTERS[line.opcode if isinstance(line, Op) else Call](self, tree, hint)
        self.path.own_work, self.copies_for_itself = was_own, copied
        self.path.place = outer
        return [self.retyped(slot, kind) for slot, kind in zip(slots, tree.kinds, strict=True)]

    def two_numbers(self, left: Subtree, right: Subtree) -> tuple[Slot, Slot]:
        a = self.value(left)
        return a, self.value(right, self.path.roomiest(a.kind, self.path.tape_of(a)))


@emits(Opcode.MOVE, Opcode.COPY, Opcode.DEEP_COPY, Opcode.WALK_BACK)
def _move(e: Expression, tree: Tree, hint: Tape | None) -> list[Slot]:
    (kind,), (source,) = tree.kinds, tree.line.operands
    if kind.is_number and (isinstance(source, Const) or source.type != kind.type):
        hint = e.destination(kind, hint)
    return [e.claim(e.value(tree.children[0], hint), hint)]
