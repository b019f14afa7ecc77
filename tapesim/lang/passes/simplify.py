"""Simplifies the control flow, removes dead code, and coalesces copies.

  %1 = move xs                 append xs, 1
  append %1, 1         =>      goto L2
  goto L1
L1:
  goto L2
"""

from collections import Counter, defaultdict
from itertools import pairwise

from tapesim.lang.ir.flow import (
    assigned_by,
    destinations,
    label_lines,
    liveness,
    reachable,
)
from tapesim.lang.ir.instructions import (
    Branch,
    Call,
    Code,
    Const,
    Function,
    Instruction,
    Jump,
    Label,
    Module,
    Op,
    Renewal,
    Var,
    is_op,
    renamed,
)
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import SHORT, WORD

_EMPTINESS: dict[tuple[Test, int | None], bool] = {
    (Test.EQUAL, 0): False,
    (Test.LESS, 1): False,
    (Test.AT_MOST, 0): False,
}
_EMPTINESS |= {(Test.UNEQUAL, 0): True, (Test.GREATER, 0): True, (Test.AT_LEAST, 1): True}


def simplify(module: Module) -> Module:
    return module.replacing(map(simplified, module))


def simplified(function: Function, drops_calls: bool = False) -> Function:
    """Only the analysis of effects can say that a call may be dropped."""
    code = _without_dead_code(straightened(_shortcut_tests(function.code)), drops_calls)
    while (shorter := _coalesced(code, function.parameters)) is not None:
        code = shorter
    return function.rewritten(_emptiness_tests(_written_directly(code)))


def _shortcut_tests(code: Code) -> Code:
    """A side that sets a flag to a constant, only to have it tested, jumps straight on."""
    labels, lines = label_lines(code), list(code)
    for index, (line, jump) in enumerate(pairwise(code)):
        if (
            is_op(line, Opcode.MOVE)
            and isinstance(jump, Jump)
            and isinstance(line.operands[0], Const)
        ):
            test = next(
                (each for each in code[labels[jump.to] :] if not isinstance(each, Label)), 0
            )
            if (
                isinstance(test, Branch)
                and test.test is Test.TRUE
                and test.operands == line.targets
            ):
                lines[index + 1] = Jump(jump.place, test.yes if line.operands[0].value else test.no)
    return tuple(lines)


def straightened(code: Code) -> Code:
    """Without what no run reaches, jumps to the next line, and labels that nothing names."""
    reached = reachable(code)
    lines: list[Instruction] = []
    for index, line in enumerate(code):
        if isinstance(line, Label):
            start = len(lines)
            while start and isinstance(lines[start - 1], Label):
                start -= 1
            if start and isinstance(jump := lines[start - 1], Jump) and jump.to == line.name:
                del lines[start - 1]
        if index in reached or isinstance(line, Label):
            lines.append(line)
    named = {label for line in lines for label in destinations(line)}
    return tuple(line for line in lines if not isinstance(line, Label) or line.name in named)


def _without_dead_code(code: Code, drops_calls: bool) -> Code:
    def removable(line: Instruction) -> bool:
        is_pure = not line.operation.changes if isinstance(line, Op) else drops_calls
        return (line.optional and is_pure) or is_op(line, Opcode.MOVE)

    _, after = liveness(code, removable)
    return tuple(
        line
        for line, live in zip(code, after, strict=True)
        if not (removable(line) and live.isdisjoint(each.name for each in line.targets))
    )


def _assignments(code: Code) -> dict[str, list[int]]:
    lines = defaultdict(list)
    for index, line in enumerate(code):
        for each in assigned_by(line):
            lines[each.name].append(index)
    return lines


def _coalesced(code: Code, parameters: tuple[Var, ...]) -> Code | None:
    """After `b = move a`, the two are one variable, if neither is assigned while b is needed."""
    assignments, after = _assignments(code), None
    names: dict[str, Var] = {}
    dropped, touched = set(), set[str]()
    for index, line in enumerate(code):
        if not (is_op(line, Opcode.MOVE) and isinstance(source := line.operands[0], Var)):
            continue
        (target,) = line.targets
        alike = target.type == source.type
        if not (alike or (source.type, target.type) == (WORD, SHORT)) or assignments[
            target.name
        ] != [index]:
            continue
        if target in parameters or {source.name, target.name} & touched:
            continue
        after = after or liveness(code)[1]
        if not any(target.name in after[other] for other in assignments[source.name]):
            is_nameless = source.is_temporary and source not in parameters
            keeps_name = alike and is_nameless and not target.is_temporary
            names |= {source.name: target} if keeps_name else {target.name: source}
            touched |= {source.name, target.name} if keeps_name else {target.name}
            touched |= {source.name} if source.is_temporary or assignments[source.name] else set()
            dropped.add(index)
    if not dropped:
        return None
    return tuple(renamed(line, names) for index, line in enumerate(code) if index not in dropped)


def _written_directly(code: Code) -> Code:
    """`%1 = f(); ...; x = move %1` becomes `x = f(); ...`, if x is not used in between."""
    uses = Counter(each.name for line in code for each in (*line.targets, *line.reads))
    lines: list[Instruction] = []
    for line in code:
        source = (
            line.operands[0] if is_op(line, Opcode.MOVE) and not isinstance(line, Renewal) else None
        )
        if isinstance(source, Var) and source.is_temporary and uses[source.name] == 2:
            (target,) = line.targets
            index = _definition(lines, source, target)
            if index is not None and source.type == target.type:
                lines[index] = renamed(lines[index], {source.name: target})
                continue
        lines.append(line)
    return tuple(lines)


def _definition(lines: list[Instruction], source: Var, target: Var) -> int | None:
    for index in reversed(range(len(lines))):
        line = lines[index]
        if not isinstance(line, Op | Call) or target in line.targets:
            return None
        if source in line.targets:
            return index
        if target in line.operands:
            return None
    return None


def _emptiness_tests(code: Code) -> Code:
    """`len(xs) > 0` needs no length."""
    reads = Counter(each.name for line in code for each in line.reads)
    lines: list[Instruction] = []
    for line in code:
        if isinstance(line, Branch) and lines and is_op(lines[-1], Opcode.LENGTH):
            length, *others = line.operands
            bound = others[0].value if others and isinstance(others[0], Const) else None
            test = (line.test, bound) if others else (Test.GREATER, 0)
            only_use = (length,) == lines[-1].targets and reads[lines[-1].targets[0].name] == 1
            if only_use and test in _EMPTINESS:
                sides = (line.yes, line.no) if _EMPTINESS[test] else (line.no, line.yes)
                line = Branch(line.place, *sides, Test.TRUE, operands=lines.pop().operands)
        lines.append(line)
    return tuple(lines)
