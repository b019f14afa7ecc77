"""What a random program does in CPython, with nothing of tapesim's in the way."""

import ast
import copy
import sys
import warnings
from collections import deque
from collections.abc import Callable
from contextlib import nullcontext
from types import FrameType
from typing import Any, NamedTuple


class Budget(NamedTuple):
    """What a run may take, to be cheap on a machine."""

    lines: int = 100
    bits: int = 90
    items: int = 24
    lines_per_look: int = 1
    """How often the variables are measured."""

    def is_passed_by(self, value: object) -> bool:
        if isinstance(value, str | bytearray):
            return len(value) > self.items
        if isinstance(value, dict):
            return self.is_passed_by(list(value.items()))
        if isinstance(value, list | tuple | set | deque):
            return len(value) > self.items or any(map(self.is_passed_by, value))
        return isinstance(value, int) and value.bit_length() > self.bits


SHORT_RUNS = Budget()
LONG_RUNS = Budget(lines=3000, bits=400, items=250, lines_per_look=16)


class Expected(NamedTuple):
    arguments: tuple[object, ...]
    value: object
    """What `main` returns, or the exception that it raises."""
    may_fault: bool
    """On the way a Word or a Big went below zero, or a power was a float. Both are faults."""

    @property
    def raises(self) -> bool:
        return isinstance(self.value, Exception)


class _TooCostly(BaseException):
    pass


class _WatchDifferences(ast.NodeTransformer):
    """Turns `a - b` into `a - watch(b)`, whose reflected subtraction sees both operands."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if isinstance(node.op, ast.Sub):
            node.right = ast.Call(ast.Name("watch", ast.Load()), [node.right], [])
        return self.generic_visit(node)

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        if isinstance(node.op, ast.Sub):
            node.value = ast.Call(ast.Name("watch", ast.Load()), [node.value], [])
        return self.generic_visit(node)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if ast.unparse(node) == "operator.sub":
            return ast.parse("lambda a, b: a - watch(b)", mode="eval").body
        return self.generic_visit(node)


class _WithoutTapesim(ast.NodeTransformer):
    """Drops its imports and routines, for which the oracle has plain Python of its own."""

    def visit(self, node: ast.AST) -> ast.AST | None:
        match node:
            case ast.ImportFrom(str(module)) if module.startswith("tapesim"):
                return None
            case ast.FunctionDef(decorator_list=[ast.Name("routine")]):
                return None
            case ast.Expr(ast.Call(ast.Name("increment"), [ast.Name(name)])):
                return ast.AugAssign(ast.Name(name, ast.Store()), ast.Add(), ast.Constant(1))
        return self.generic_visit(node)


class _WatchExponents(ast.NodeTransformer):
    """Turns `a ** b` into `a ** exponent(b)`, and so too for `**=` and `pow`."""

    def visit(self, node: ast.AST) -> ast.AST:
        def watched(exponent: ast.expr) -> ast.expr:
            return ast.Call(ast.Name("exponent", ast.Load()), [exponent], [])

        self.generic_visit(node)
        match node:
            case ast.BinOp(op=ast.Pow()):
                node.right = watched(node.right)
            case ast.AugAssign(op=ast.Pow()):
                node.value = watched(node.value)
            case ast.Call(ast.Name("pow"), [base, exponent]):
                node.args = [base, watched(exponent)]
        return node


class _Subtrahend(NamedTuple):
    value: int
    differences: list[int]

    def __rsub__(self, other: int) -> int:
        self.differences.append(other - self.value)
        return other - self.value


class Oracle:
    def __init__(self, source: str, budget: Budget = LONG_RUNS) -> None:
        """Raises SyntaxError for what is not Python."""
        self._must_be_natural: list[int] = []
        self._lines, self._budget = 0, budget
        tree = _WithoutTapesim().visit(ast.parse(source))
        tree = ast.fix_missing_locations(_WatchExponents().visit(tree))
        if "import Big" in source:
            tree = ast.fix_missing_locations(_WatchDifferences().visit(tree))
        self._namespace: dict[str, Any] = {
            "Word": int,
            "Big": int,
            "procedure": lambda function: function,
            "print": lambda *values, **settings: None,
            "phase": nullcontext,
            "tally": nullcontext,
            "Block": list,
            "is_even": lambda number: number % 2 == 0,
            "exponent": lambda value: self._must_be_natural.append(value) or value,
            "watch": lambda value: _Subtrahend(value, self._must_be_natural),
        }
        with warnings.catch_warnings(action="ignore"):
            exec(compile(tree, "<oracle>", "exec"), self._namespace)

    def expect(self, arguments: tuple[object, ...]) -> Expected | None:
        """None if the run is too long, or its values too large, to be cheap on a machine."""
        self._must_be_natural.clear()
        self._lines = 0
        own, tracer = copy.deepcopy(arguments), sys.gettrace()
        sys.settrace(self._trace)
        try:
            value = self._namespace["main"](*own)
        except (_TooCostly, MemoryError, OverflowError):
            return None
        except Exception as error:
            value = error
        finally:
            sys.settrace(tracer)
        if self._budget.is_passed_by(value):
            return None
        return Expected(arguments, value, any(number < 0 for number in self._must_be_natural))

    def _trace(self, frame: FrameType, event: str, argument: object) -> Callable[..., Any] | None:
        if frame.f_code.co_filename != "<oracle>":
            return None
        # Only on lines: Python swallows an error in a generator that is being closed.
        if event == "line":
            self._lines += 1
            budget = self._budget
            measured = () if self._lines % budget.lines_per_look else frame.f_locals.values()
            if self._lines > budget.lines or any(map(budget.is_passed_by, measured)):
                raise _TooCostly
        return self._trace
