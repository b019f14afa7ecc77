"""Emits one tree of instructions, by handing each operation to the rule that covers it."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from tapesim.lang.back import calls, lists, numbers
from tapesim.lang.back.kinds import WORD, Kind
from tapesim.lang.back.operands import Operands
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.trees import Subtree, Tree
from tapesim.lang.ir.instructions import Call, Const, Op, Var
from tapesim.lang.tapes import Tape

if TYPE_CHECKING:
    from tapesim.lang.back.linking import Linker


class Expression(Operands):
    def __init__(
        self,
        linker: "Linker",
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
        kinds = [Kind(each.type) for each in line.targets]
        if isinstance(line, Call):
            slots = calls.call_function(self, tree)
        else:
            assert isinstance(line, Op)
            if line.name in ("move", "copy"):
                source = getattr(line.operands[0], "type", None)
                if kinds[0].is_number and source != kinds[0].type:
                    hint = self.destination(kinds[0], hint)
                slots = [self.claim(self.value(tree.children[0], hint), hint)]
            elif line.name == "routine":
                slots = calls.routine_value(self, tree, hint)
            elif line.name in lists.OPERATIONS:
                slots = lists.emit(self, line.name, tree.children, kinds, hint)
            else:
                slots = numbers.emit(self, line, tree.children, kinds, hint)
        self.path.place = outer
        return [self.retyped(slot, kind) for slot, kind in zip(slots, kinds, strict=True)]

    def two_numbers(self, left: Subtree, right: Subtree) -> tuple[Slot, Slot]:
        a = self.value(left)
        return a, self.value(right, self.path.roomiest(a.kind, self.path.tape_of(a)))
