"""Checks that typed IR is well formed. The tests and the soak run it after every pass."""

from collections import Counter
from collections.abc import Iterator

from tapesim.lang.ir import instructions as ir
from tapesim.lang.ir.flow import changed_by, destinations, label_lines, liveness, reachable
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.operation import Sort, spread
from tapesim.lang.ir.printing import show_line
from tapesim.lang.ir.types import INT, NEVER, ListOf, NumberType, Type, leaves

_TYPED = (
    ir.Fail | ir.Op | ir.Call | ir.Branch | ir.Jump | ir.Label | ir.Loop | ir.Announce | ir.Return
)


class InvalidIR(AssertionError):
    """A fault of the compiler's, never of the program's."""


def verify(module: ir.Module, stage: str = "", passed: set[object] | None = None) -> None:
    """`passed` remembers the functions that earlier stages have shown to be well formed."""
    passed = set() if passed is None else passed
    for function in module:
        known = (function, *filter(None, map(module.functions.get, function.callees)))
        key = function.code, *((each.name, each.parameters, each.results) for each in known)
        if key not in passed:
            for problem in _problems(module, function):
                after = f"after {stage}, " if stage else ""
                raise InvalidIR(f"{after}in {function.name}: {problem}")
            passed.add(key)


def _problems(module: ir.Module, function: ir.Function) -> Iterator[str]:
    code, labels = function.code, label_lines(function.code)
    marks = Counter(line.name for line in code if isinstance(line, ir.Label))
    yield from (f"the label {name} stands twice" for name, count in marks.items() if count > 1)
    variables: dict[str, ir.Var] = {}
    for each in (*function.parameters, *(v for line in code for v in (*line.targets, *line.reads))):
        if variables.setdefault(each.name, each) != each:
            yield f"{each.name} is both {variables[each.name].type} and {each.type}"
        if leaves(each.type) != (each.type,):
            yield f"{each.name} is a {each.type}, which no one variable can hold"
    for index, line in enumerate(code):
        problems = [f"there is no label {to}" for to in destinations(line) if to not in labels]
        if isinstance(line, ir.Loop) and labels.get(line.end, index) < index:
            problems.append("the loop ends before it begins")
        for problem in (*problems, *_misfits(module, function, line)):
            yield f"{problem}: {show_line(line).strip()}"
    if len(code) - 1 in reachable(code) and not isinstance(code[-1], ir.Return | ir.Fail | ir.Jump):
        yield from ["a run can get past the last line"] * (not isinstance(code[-1], ir.Branch))
    live = liveness(code, lambda line: line.optional and not changed_by(line))[0][0]
    for name in sorted(live.difference(each.name for each in function.parameters)):
        yield f"{name} may be read before it is assigned"


def _misfits(module: ir.Module, function: ir.Function, line: ir.Instruction) -> Iterator[str]:
    if not isinstance(line, _TYPED):
        yield "this belongs to the front end"
    if any(isinstance(each, ir.Const) and type(each.value) is not int for each in line.operands):
        yield "a constant is no integer"
    given = [each.type if isinstance(each, ir.Var) else INT for each in line.operands]
    results = [each.type for each in line.targets]
    match line:
        case ir.Op():
            owner = given[0] if given else NEVER
            yield from _wrong_sorts("operands", line.operation.takes, given, owner)
            yield from _wrong_sorts("results", line.operation.gives, results, owner)
            if line.opcode is Opcode.MOVE:
                yield from _wrong_kinds("results", given, results)
            if (line.opcode is Opcode.ROUTINE) != isinstance(line, ir.RoutineOp):
                yield "a routine's call needs the opcode and the routine"
            if line.optional and line.operation.changes and line.operation.faults:
                yield "a change that can fault cannot be optional"
        case ir.Branch(test=test):
            sorts = (Sort.VALUE,) if test is Test.TRUE else (Sort.NUMBER, Sort.NUMBER)
            yield from _wrong_sorts("operands", sorts, given, NEVER)
        case ir.Return():
            yield from _wrong_kinds("results", list(function.results), given)
        case ir.Call(_, name) if name in module.functions:
            callee = module.functions[name]
            yield from _wrong_kinds("arguments", [each.type for each in callee.parameters], given)
            yield from _wrong_kinds("results", list(callee.results), results)
    if isinstance(line, ir.Call | ir.LibraryOp) and line.function not in module.functions:
        yield f"there is no function {line.function}"


def _wrong_sorts(
    what: str, sorts: tuple[Sort, ...], found: list[Type], owner: Type
) -> Iterator[str]:
    wanted = spread(sorts, len(found))
    if len(wanted) != len(found) or not all(map(_is_of_sort, found, wanted)):
        yield f"the {what} should be {list(sorts)}"
    elif Sort.ITEM in sorts and isinstance(owner, ListOf) and owner.item is not NEVER:
        yield from _wrong_kinds(what, list(leaves(owner.item)), found[len(sorts) - 1 :])


def _is_of_sort(type_: Type, sort: Sort) -> bool:
    wanted = ListOf if sort is Sort.LIST else NumberType
    return sort in (Sort.VALUE, Sort.ITEM) or isinstance(type_, wanted)


def _wrong_kinds(what: str, wanted: list[Type], found: list[Type]) -> Iterator[str]:
    """Passes may change the width of a number, but never make it a list."""
    if list(map(type, wanted)) != list(map(type, found)):
        yield f"the {what} should be ({', '.join(map(str, wanted))})"
