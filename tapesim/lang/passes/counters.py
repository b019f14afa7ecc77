"""Replaces a loop's comparison by the distance that is left, which it counts down.

    if < i, n goto L2 else L3              if > %left, 0 goto L2 else L3
    i = add i, 1                  =>       i = add i, 1
                                           %left = subtract %left, 1

A count and a look at its last cell take a few steps on average, however long the numbers are.
"""

from typing import TypeGuard

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.flow import assigned_by, loops_in
from tapesim.lang.ir.instructions import Branch, Const, Function, Instruction, Module, Var
from tapesim.lang.ir.opcodes import LONGEST_COUNT, Opcode
from tapesim.lang.ir.types import SHORT
from tapesim.lang.passes.dead_code import drop_dead_code
from tapesim.lang.passes.linear import Facts, Linear, computed, is_short, linear_facts


def count_down(module: Module) -> Module:
    looping = [each for each in module if not each.hand_tuned and loops_in(each.code)]
    counted = [new for each in looping if (new := _with_counters(each)).code != each.code]
    return drop_dead_code(module.replacing(counted)) if counted else module


def _compares(line: Instruction) -> TypeGuard[Branch]:
    """Two short numbers, of which the second is not 0 already."""
    if not (isinstance(line, Branch) and line.operands[1:] and all(map(is_short, line.operands))):
        return False
    return not (isinstance(line.operands[1], Const) and line.operands[1].value == 0)


def _with_counters(function: Function) -> Function:
    code, loops = function.code, loops_in(function.code)
    if not any(_compares(code[k]) for loop in loops for k in loop):
        return function
    facts, r = linear_facts(code), Rewriter(function.place, "k", SHORT)
    lines: list[list[Instruction]] = [[line] for line in code]
    for loop in loops:
        own = [k for k in loop if not any(k in inner for inner in loops if inner.start in loop[1:])]
        counters: dict[Linear, Var] = {}
        for k in own:
            if not _compares(line := code[k]):
                continue
            gap = facts[k].of(line.operands[1]) - facts[k].of(line.operands[0])
            steps = _steps(gap, code, facts, loop)
            if not steps or not steps.keys() <= set(own):
                continue
            if gap not in counters:
                r.place, r.code = code[loop.start].place, []
                counters[gap] = left = r.op(Opcode.MOVE, computed(r, facts[loop.start].of(gap)))
                lines[loop.start][:0] = r.code
                for at, step in steps.items():
                    r.place, r.code = code[at].place, lines[at]
                    opcode = Opcode.ADD if step > 0 else Opcode.SUBTRACT
                    r.op(opcode, left, Const(abs(step)), into=left, signed=True, optional=True)
            operands = counters[gap], Const(0)
            lines[k] = [attrs.evolve(line, test=line.test.mirrored, operands=operands, signed=True)]
    return function.rewritten(line for group in lines for line in group)


def _steps(
    gap: Linear, code: tuple[Instruction, ...], facts: list[Facts], loop: range
) -> dict[int, int]:
    """What each line of the loop adds to the gap. Empty unless all add small constants."""
    steps = {}
    for k in loop:
        for variable in assigned_by(code[k]):
            if factor := gap.factor_of(variable):
                step = (
                    facts[k].step_of(code[k], variable) if variable not in facts[k].equal else None
                )
                if not (step and step.value and abs(step.value * factor) <= LONGEST_COUNT):
                    return {}
                steps[k] = step.value * factor
    return steps
