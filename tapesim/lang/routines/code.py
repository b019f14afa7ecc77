"""A routine's instructions, with its expressions ready for Python to work out."""

import ast
import itertools
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from tapesim.lang.flow import Flow, reads
from tapesim.lang.routines.finite import MAX_VALUES
from tapesim.lang.source import Source


class RoutineCode(Flow):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.live = self.live_variables()
        self.places = [self.source.place(line.node) for line in self.code]
        self.source.namespace["_items_of_"] = _items_of
        self._evaluators: dict[int, tuple[list[str], Callable[..., Any]]] = {}

    def unfold_for(self, loop: ast.For) -> None:
        rest = self.hidden_name("rest")
        self.block(self.template(loop, f"{rest} = _items_of_(items)", items=loop.iter))
        test, take, advance = self.template(
            loop, f"{rest}; item = {rest}[0]; {rest} = {rest}[1:]", item=loop.target
        )
        assert isinstance(test, ast.Expr)
        self.loop(loop, test.value, [take, advance, *loop.body])

    def evaluator(self, index: int) -> tuple[list[str], Callable[..., Any]]:
        """The variables that an instruction reads, and its expression as a function of them."""
        if index not in self._evaluators:
            instruction = self.code[index]
            assert isinstance(instruction.node, ast.expr)
            for part in ast.walk(instruction.node):
                if isinstance(part, ast.NamedExpr | ast.Yield | ast.YieldFrom | ast.Await):
                    raise self.source.error(
                        part, "this expression is not in the language", "Use a plain assignment."
                    )
            names = sorted(self.variables.intersection(reads(instruction)))
            expression = _LazyTests().visit(instruction.node)
            self._evaluators[index] = names, self.source.function_of(expression, names)
        return self._evaluators[index]


@lru_cache(maxsize=1024)
def code_of(source: Source) -> RoutineCode:
    return RoutineCode(source)


def _items_of(items: Iterable[object]) -> tuple[object, ...]:
    return tuple(itertools.islice(items, MAX_VALUES + 1))


class _LazyTests(ast.NodeTransformer):
    """Rewrites `t.symbol == X` as `t.reads(X)`, which needs two cases, not one a symbol."""

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        match node:
            case ast.Compare(ast.Attribute(tape, "symbol"), [operator], [other]):
                if isinstance(operator, ast.In | ast.NotIn):
                    other = ast.Starred(other, ast.Load())
                elif not isinstance(operator, ast.Eq | ast.NotEq):
                    return node
                test: ast.expr = ast.Call(ast.Attribute(tape, "reads", ast.Load()), [other], [])
                if isinstance(operator, ast.NotEq | ast.NotIn):
                    test = ast.UnaryOp(ast.Not(), test)
                return ast.copy_location(test, node)
        return node
