"""Keeps each list's length in a variable, which calls pass in and out beside the list.

    append xs, x                 append xs, x
    n = length xs       =>       xs.len = add xs.len, 1
                                 n = move xs.len

Most of these variables are never read, and go again with the dead code.
"""

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.flow import changed_by, liveness
from tapesim.lang.ir.instructions import (
    Call,
    Const,
    Function,
    Instruction,
    Literal,
    Module,
    Op,
    Operand,
    Return,
    Role,
    Var,
    is_op,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Aliasing, Sort
from tapesim.lang.ir.types import SHORT, WORD, ListOf, Type

_WHOLE = Aliasing.SAME, Aliasing.SHALLOW, Aliasing.DEEP


def length_of(items: Var) -> Var:
    return Var(f"{items.name}.len", WORD, Role.LEAF)


def lists_among(operands: tuple[Operand, ...] | list[Var]) -> list[Var]:
    return [each for each in operands if isinstance(each, Var) and isinstance(each.type, ListOf)]


def keep_lengths(module: Module) -> Module:
    return module.replacing(_with_lengths(module, function) for function in module)


def _passes_lengths(module: Module, function: Function) -> bool:
    return not function.hand_tuned and function.name not in module.roots


def _with_lengths(module: Module, function: Function) -> Function:
    r = Rewriter(function.place, "n", WORD)
    given = lists_among(function.parameters)
    passes = _passes_lengths(module, function)
    for each in given if not (passes or function.hand_tuned) else ():
        r.op(Opcode.LENGTH, each, into=length_of(each), optional=True)
    changed = [each for each in given if each.name in function.changes]
    for line, live in zip(function.code, liveness(function.code)[1], strict=True):
        r.place = line.place
        if isinstance(line, Call) and _passes_lengths(module, module.functions[line.function]):
            kept = [length_of(each) for each in lists_among(line.targets)]
            # A list that is changed may then be replaced by a result.
            kept += [
                r.variable() if each in line.targets else length_of(each)
                for each in lists_among(changed_by(line, module))
            ]
            operands = (*line.operands, *map(length_of, lists_among(line.operands)))
            r.code.append(attrs.evolve(line, operands=operands, targets=(*line.targets, *kept)))
        elif function.hand_tuned:
            r.code.append(line)
        elif isinstance(line, Return) and passes:
            lengths = map(length_of, (*lists_among(line.operands), *changed))
            r.code.append(attrs.evolve(line, operands=(*line.operands, *lengths)))
        else:
            _operation(r, _spare(line, live))
    if not passes:
        return function.rewritten(r.code)
    extra: list[Type] = [WORD for each in function.results if isinstance(each, ListOf)]
    return attrs.evolve(
        function,
        parameters=(*function.parameters, *map(length_of, given)),
        results=(*function.results, *extra, *[WORD] * len(changed)),
        code=tuple(r.code),
    )


def _spare(line: Instruction, live: frozenset[str]) -> Instruction:
    """Arithmetic on indices may go once cursors replace it. What the program itself never reads
    stays, since it asked for that work."""
    is_linear = isinstance(line, Op) and line.operation.linear
    is_index = (is_linear or is_op(line, Opcode.MIN, Opcode.MAX)) and line.targets[0].type is SHORT
    return attrs.evolve(line, optional=True) if is_index and line.targets[0].name in live else line


def _operation(r: Rewriter, line: Instruction) -> None:
    if isinstance(line, Op) and line.opcode is Opcode.LENGTH:
        r.op(Opcode.MOVE, length_of(line.reads[0]), into=line.targets[0])
        return
    r.code.append(line)
    for items in lists_among([*changed_by(line), *line.targets]):
        length = length_of(items)
        match line:
            case Literal():
                r.op(Opcode.MOVE, Const(len(line.items)), into=length)
            case Op(_, Opcode.EMPTY):
                r.op(Opcode.MOVE, Const(0), into=length)
            case Op(_, Opcode.REPEAT) if items != line.reads[0] and _is_single(
                r.code, line.reads[0]
            ):
                r.op(
                    Opcode.MAX, line.operands[1], Const(0), into=length, signed=True, optional=True
                )
            case Op(_, Opcode.EXTEND):
                r.op(Opcode.ADD, length, length_of(line.reads[1]), into=length, optional=True)
            case Op() if items not in line.targets and line.operation.changes:
                if by := line.operation.grows:
                    r.op(
                        Opcode.ADD if by > 0 else Opcode.SUBTRACT,
                        length,
                        Const(1),
                        into=length,
                        optional=True,
                    )
            case Op() if (
                line.operation.aliasing in _WHOLE and Sort.COUNT not in line.operation.takes
            ):
                r.op(Opcode.MOVE, length_of(line.reads[0]), into=length)
            case _:
                with r.working_for_itself():
                    r.op(Opcode.LENGTH, items, into=length, optional=True)


def _is_single(code: list[Instruction], items: Var) -> bool:
    """Whether the list has just been made with one item, as in `[0] * n`."""
    uses = [line for line in code[:-1] if items in (*line.targets, *line.operands)]
    opcodes = [line.opcode if isinstance(line, Op) else None for line in uses]
    is_straight = (
        all(isinstance(line, Op) for line in code[code.index(uses[0]) :]) if uses else False
    )
    return items.is_temporary and is_straight and opcodes == [Opcode.EMPTY, Opcode.APPEND]
