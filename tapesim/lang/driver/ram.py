"""Runs the IR as a random-access machine would, and counts its word operations.

docs/ram.md has the rule. In short, an operation is a load, a store, a comparison or a piece of
arithmetic on one 64-bit word, wherever that word lies.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from tapesim.lang.ir.flow import label_lines
from tapesim.lang.ir.instructions import (
    Branch,
    Call,
    Fail,
    Function,
    Jump,
    Literal,
    Module,
    Op,
    Return,
    RoutineOp,
    Var,
)
from tapesim.lang.ir.opcodes import Opcode, words
from tapesim.lang.ir.operation import Aliasing, Fault
from tapesim.lang.ir.types import BIG, BLOCK, WORD
from tapesim.lang.python.calls import run_routine
from tapesim.lang.tapes import Tape
from tapesim.lang.values import SPARE, Block
from tapesim.machine.errors import LimitError, TapesimError, WrongAnswerError
from tapesim.machine.table import Location

_DEEPEST = 1_000_000


class Activation(NamedTuple):
    """A call that has not returned."""

    function: Function
    variables: dict[str, Any]
    line: int

    @property
    def place(self) -> Location:
        return self.function.code[self.line].place


class ProgramFault(WrongAnswerError):
    def __init__(self, reason: str, chain: list[Activation]) -> None:
        super().__init__(reason)
        self.reason, self.chain = reason, chain


class Interpreter:
    """With `by_value`, a second name for a list gets a copy, as on the tapes."""

    def __init__(self, module: Module, budget: int | None, by_value: bool = False) -> None:
        self.module, self.budget = module, budget
        self.operations = 0
        self.held: Callable[[Any], Any] = _deep_copy if by_value else lambda value: value
        self._labels = {function: label_lines(function.code) for function in module}

    def run(self, arguments: Sequence[Any]) -> list[Any]:
        function, index, callers = self.module.entry, 0, list[Activation]()
        variables = _received(function, arguments)
        lines = 0
        looking_up: tuple[int, int] | None = None
        """How deep the calls were when a look-up began, and the operations until then."""
        while True:
            line = function.code[index]
            given = [variables[o.name] if isinstance(o, Var) else o.value for o in line.operands]
            results: Sequence[Any] = ()
            lines += 1
            if self.budget is not None and max(lines // 4, self.operations) > self.budget:
                raise LimitError(f"it takes more than {self.budget:,} word operations")
            try:
                if isinstance(line, RoutineOp):
                    results = self.routine(line, given, variables)
                elif isinstance(line, Op):
                    results = self.operation(line, given)
                elif isinstance(line, Branch):
                    label = line.yes if self.holds(line, given) else line.no
                    index = self._labels[function][label]
                elif isinstance(line, Jump):
                    index = self._labels[function][line.to]
                elif isinstance(line, Call):
                    if len(callers) == _DEEPEST:
                        raise LimitError(f"its calls are more than {_DEEPEST:,} deep")
                    if self.module.functions[line.function].is_look_up and not looking_up:
                        looking_up = len(callers), self.operations
                    callers.append(Activation(function, variables, index))
                    function, index = self.module.functions[line.function], -1
                    variables = _received(function, given)
                elif isinstance(line, Return):
                    results = list(map(self.held, given))
                    if not callers:
                        return results
                    function, variables, index = callers.pop()
                    line = function.code[index]
                    if looking_up and looking_up[0] == len(callers):
                        self.operations, looking_up = looking_up[1] + 1, None
                elif isinstance(line, Fail):
                    raise Fault(line.reason)
            except Fault as stop:
                chain = [*callers, Activation(function, variables, index)]
                raise ProgramFault(str(stop), chain) from None
            for (name, *_), value in zip(line.targets, results, strict=False):
                variables.pop(name, None)  # so that the order is that of the last assignments
                variables[name] = value
            index += 1

    def holds(self, line: Branch, given: list[Any]) -> bool:
        self.operations += min(map(words, given)) if given[1:] else 1
        return line.test.holds(*given)

    def operation(self, line: Op, given: list[Any]) -> Sequence[Any]:
        operation = line.operation
        self.operations += operation.ram(*given)
        if self.budget is not None and self.operations > self.budget:
            return [0] * len(line.targets)  # The run stops before anything reads them.
        if isinstance(line, Literal):
            self.operations += len(line.items)
            return (_deep_copy(line.items),)
        if operation.aliasing is Aliasing.PUTS:
            given[operation.changes :] = map(self.held, given[operation.changes :])
        result = operation.meaning(*given)
        if line.opcode is Opcode.SUBTRACT and result < 0 and line.targets[0].type in (WORD, BIG):
            raise Fault("a subtraction went below zero")
        if line.opcode is Opcode.EMPTY and line.targets[0].type is BLOCK:
            return (Block(),)
        return list(map(self.held, result if type(result) is tuple else (result,)))

    def routine(
        self, line: RoutineOp, given: list[Any], variables: dict[str, Any]
    ) -> Sequence[Any]:
        """A RAM takes one operation for each step."""
        call = line.call
        contents = [[item for (item,) in each] if type(each) is list else each for each in given]
        contents += [SPARE] * sum(value is SPARE for _, value in call.arguments)
        tapes = list(map(Tape, range(len(contents))))
        arguments = call.variables(tapes, tapes[len(given) :])
        left_over = None if self.budget is None else max(self.budget - self.operations, 0)
        try:
            run = run_routine(call.routine, arguments, contents, left_over)
        except TapesimError:
            raise
        except Exception as fault:
            raise Fault(str(fault) or "an assertion failed") from None
        self.operations += run.steps
        for k in call.lent:
            if isinstance(given[k], list):
                given[k][:] = [(item,) for item in run.left[k]]
            elif isinstance(given[k], Block):
                given[k].cells = run.left[k].cells
            elif isinstance(big := line.operands[k], Var):
                variables[big.name] = run.left[k]
        return [run.result if isinstance(run.result, int) else int(bool(run.result))]


def _received(function: Function, arguments: Sequence[Any]) -> dict[str, Any]:
    return {each.name: value for each, value in zip(function.parameters, arguments, strict=True)}


def _deep_copy(value: Any) -> Any:
    if type(value) is list:
        return [tuple(map(_deep_copy, item)) for item in value]
    return value.copy() if isinstance(value, Block) else value
