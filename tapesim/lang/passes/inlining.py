"""Puts a short function's code in place of its call, so that the other passes see through it."""

import itertools
from functools import cached_property

import attrs

from tapesim.lang.ir.flow import assigned_by, cycles_in, label_lines
from tapesim.lang.ir.instructions import (
    Branch,
    Call,
    Const,
    Function,
    Instruction,
    Jump,
    Label,
    Module,
    Op,
    Return,
    Var,
    is_op,
    relabelled,
    renamed,
)
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import NumberType
from tapesim.lang.passes.coalescing import coalesced
from tapesim.lang.passes.repeated_lists import each_list_once, with_each_list_once
from tapesim.lang.passes.simplify import simplified
from tapesim.lang.passes.tuning import mark_hand_tuned

_LONGEST_INLINED = 32
"""In instructions. Each copy adds states, and a longer function seldom notices its call."""
_LONGEST_GENERATOR = 600


def inline(module: Module) -> Module:
    module = mark_hand_tuned(module)
    inliner = _Inliner(module)
    for name in module.roots:
        inliner.finish(name)
    return with_each_list_once(module.replacing(inliner.functions.values()))


class _Inliner:
    def __init__(self, module: Module) -> None:
        self.module, self.functions = module, dict(module.functions)
        self.begun: set[str] = set()
        self.numbers = itertools.count(1)

    @cached_property
    def recursive(self) -> set[str]:
        return {f.name for f in self.module if f.name in self.module.reached_from(f.callees)}

    def finish(self, name: str) -> Function:
        if name not in self.begun:
            self.begun.add(name)
            function, code = self.functions[name], list[Instruction]()
            for line in function.code:
                code += self.expanded(function, line) if isinstance(line, Call) else [line]
            if tuple(code) != function.code:
                self.functions[name] = simplified(_threaded(simplified(function.rewritten(code))))
            if any(self.functions[callee].resumes for callee in function.callees):
                self.functions[name] = simplified(coalesced(self.functions[name]))
        return self.functions[name]

    def expanded(self, caller: Function, call: Call) -> list[Instruction]:
        original, call = call.function, each_list_once(call, self.functions)
        if call.function != original and original in self.recursive:
            self.recursive.add(call.function)
        callee = self.finish(call.function)
        # A generator or a search joins its caller, who then knows where the cursors are.
        has_loops = cycles_in(callee.code) and not (callee.resumes or callee.is_look_up)
        longest = _LONGEST_GENERATOR if callee.resumes else _LONGEST_INLINED
        is_simple = not (callee.name in self.recursive or call.tally or has_loops)
        leaves_scope = any(isinstance(line, Return) and line.leaving for line in callee.code)
        size = sum(not isinstance(line, Label | Jump) for line in callee.code)
        if caller.hand_tuned or callee.hand_tuned or leaves_scope or not is_simple:
            return [call]
        return _body(callee, call, next(self.numbers)) if size <= longest else [call]


def _body(callee: Function, call: Call, number: int) -> list[Instruction]:
    """A list stays the caller's variable, since the callee may change it."""
    names = {v.name: v._replace(name=_apart(v.name, number)) for v in callee.all_variables}
    assigned = {each.name for line in callee.code for each in assigned_by(line)}
    code: list[Instruction] = []
    for parameter, given in zip(callee.parameters, call.operands, strict=True):
        is_list = not isinstance(parameter.type, NumberType)
        if (
            is_list
            and isinstance(given, Var)
            and parameter.name not in assigned
            and (given.type == parameter.type or parameter.name in callee.changes)
        ):
            names[parameter.name] = given
            continue
        if not is_list and parameter.name not in assigned:  # A temporary can be read in place.
            names[parameter.name] = Var(f"%{names[parameter.name].name}", parameter.type)
        code.append(
            Op(call.place, Opcode.MOVE, targets=(names[parameter.name],), operands=(given,))
        )
    end = f"I{number}"
    for line in callee.code:
        line = relabelled(renamed(line, names), lambda label: label + end)
        line = attrs.evolve(line, place=call.place) if callee.prelude else line
        if not isinstance(line, Return):
            code.append(line)
            continue
        # All at once, since a result may be a list that an earlier target names.
        held = [Var(f"%i{number}_{len(code)}_{k}", v.type) for k, v in enumerate(call.targets)]
        for target, source in zip((*held, *call.targets), (*line.operands, *held), strict=True):
            code.append(Op(call.place, Opcode.MOVE, targets=(target,), operands=(source,)))
        code.append(Jump(call.place, end))
    return [*code, Label(call.place, end)]


def _apart(name: str, number: int) -> str:
    stem, mark, rest = name.partition("#")
    return f"{stem}'i{number}{mark}{rest}"


def _threaded(function: Function) -> Function:
    """A result that is a constant, and is tested at once, jumps to where the test would lead."""
    code, labels = function.code, label_lines(function.code)
    lines: list[Instruction] = []
    for k, line in enumerate(code):
        lines.append(line)
        if is_op(line, Opcode.MOVE) and isinstance(value := line.operands[0], Const):
            known, passed, at = {line.targets[0]}, list[Instruction](), k + 1
            for _ in range(_LONGEST_INLINED):
                onward, at = code[at], at + 1
                if isinstance(onward, Jump):
                    at = labels[onward.to]
                elif is_op(onward, Opcode.MOVE) and known.issuperset(onward.operands):
                    known.update(onward.targets)
                    passed.append(onward)
                elif not isinstance(onward, Label):
                    break
            if (
                isinstance(onward, Branch)
                and onward.test is Test.TRUE
                and onward.operands[0] in known
            ):
                lines += [*passed, Jump(line.place, onward.yes if value.value else onward.no)]
    return function.rewritten(lines)
