"""Folds each temporary that is used once into its user, which can then say where it wants it.

%1 = shift_right n, 2
%2 = isqrt(%1)          =>     root = add(isqrt(shift_right(n, 2)), 1)
root = add %2, 1
"""

from collections import Counter
from typing import NamedTuple, TypeAlias

from tapesim.lang.back.kinds import Kind
from tapesim.lang.ir.flow import changed_by
from tapesim.lang.ir.instructions import (
    Call,
    Code,
    Function,
    Instruction,
    Module,
    Op,
    Operand,
    Var,
)


class Tree(NamedTuple):
    line: Instruction
    children: tuple["Subtree", ...]

    def reads(self) -> list[str]:
        names = [each.name for each in self.children if isinstance(each, Var)]
        return names + [n for each in self.children if isinstance(each, Tree) for n in each.reads()]

    @property
    def op(self) -> Op:
        assert isinstance(self.line, Op)
        return self.line

    @property
    def kinds(self) -> list[Kind]:
        return [Kind(each.type) for each in self.line.targets]

    def changes(self, module: Module) -> set[Var]:
        inner = (each.changes(module) for each in self.children if isinstance(each, Tree))
        return set(changed_by(self.line, module)).union(*inner)


Subtree: TypeAlias = Tree | Operand


def trees_of(function: Function, module: Module) -> list[tuple[int, Tree]]:
    """Each tree, with the line of its root."""
    uses = _uses(function.code)
    trees: list[tuple[int, Tree]] = []
    for index, line in enumerate(function.code):
        children: list[Subtree] = list(line.operands)
        for k, operand in reversed(list(enumerate(line.operands))):
            last = trees[-1][1].line if trees else None
            if isinstance(last, Op | Call) and last.targets == (operand,):
                (target,) = last.targets
                if target.is_temporary and uses[target.name] == 2:
                    # As in `return xs, xs.pop()`, an operand must not be read before it changes.
                    if not trees[-1][1].changes(module).isdisjoint(line.operands[:k]):
                        break
                    children[k] = trees.pop()[1]
        trees.append((index, Tree(line, tuple(children))))
    return trees


def fleeting(code: Code) -> set[str]:
    """Temporaries that are used once, before the next jump. They may wait wherever they are."""
    uses, found, waiting = _uses(code), set(), set[str]()
    for line in code:
        found.update(waiting.intersection(each.name for each in line.reads))
        if not isinstance(line, Op | Call):
            waiting.clear()
        waiting.update(t.name for t in line.targets if t.is_temporary and uses[t.name] == 2)
    return found


def _uses(code: Code) -> Counter[str]:
    return Counter(each.name for line in code for each in (*line.targets, *line.reads))
