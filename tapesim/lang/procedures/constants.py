"""Tells which expressions of a procedure are fixed when the machine is built, and their values."""

import ast
from collections.abc import Callable, Mapping
from typing import Any

from tapesim.lang.programs import Option, Program, current_choices
from tapesim.lang.source import Source, names_read
from tapesim.lang.values import Big, Block, Word
from tapesim.machine.errors import InputError

ON_TAPE: Any = object()
"""Stands for the value of an expression that only the running machine knows."""


class Constants:
    def __init__(
        self,
        source: Source,
        parameters: Mapping[str, object],
        variables: set[str],
        choose: Callable[[Option], object],
    ) -> None:
        self.source, self.parameters, self.variables = source, parameters, variables
        self.choose = choose
        self._known: dict[ast.expr, Any] = {}

    def value(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Constant):
            return node.value
        if node not in self._known:
            self._known[node] = ON_TAPE if self._needs_tape(node) else self._evaluate(node)
        return self._known[node]

    def number(self, node: ast.expr) -> int | None:
        value = self.value(node)
        return value if isinstance(value, int) else None

    def _needs_tape(self, node: ast.expr) -> bool:
        if self.variables.intersection(names_read(node)):
            return True
        for part in ast.walk(node):
            if isinstance(part, ast.List | ast.ListComp | ast.NamedExpr | ast.Yield):
                return True
            if isinstance(part, ast.Call):
                callee = self.value(part.func)
                if isinstance(callee, Program | Option) or callee in (Word, Big, Block, ON_TAPE):
                    return True
        return False

    def _evaluate(self, node: ast.expr) -> Any:
        token = current_choices.set(self.choose)
        try:
            return self.source.function_of(node, list(self.parameters))(*self.parameters.values())
        except Exception as fault:
            if type(fault) is InputError:  # from choosing an option, so not this line's fault
                raise
            raise self.source.error(node, f"{type(fault).__name__}: {fault}") from None
        finally:
            current_choices.reset(token)
