"""Finds the f-strings that only end in a `print`, an `assert` or a `raise`. They are not built."""

import ast
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import Any

from tapesim.lang.host.plain import as_procedure
from tapesim.lang.programs import Procedure
from tapesim.machine.errors import CompileError


def only_shown(tree: ast.AST, static: Callable[[ast.expr], Any]) -> set[ast.AST]:
    """Those given to a variable, or to a function's parameter, that has no other use."""
    found: set[ast.AST] = set()
    for node in ast.walk(tree):
        match node:
            case ast.Assign([ast.Name(name)], ast.JoinedStr() as text) if _is_shown(name, tree):
                found.add(text)
            case ast.Call(callee, given, keywords):
                values = [*given, *(each.value for each in keywords)]
                kinds = set(map(type, values))
                if ast.JoinedStr not in kinds or ast.Starred in kinds:
                    continue
                if function := _definition(static(callee)):
                    names = [each.arg for each in function.args.posonlyargs + function.args.args]
                    passed = dict(zip(names, given, strict=False))
                    passed |= {each.arg: each.value for each in keywords if each.arg}
                    found |= {text for name, text in passed.items() if _is_shown(name, function)}
    return found


def _definition(function: object) -> ast.FunctionDef | None:
    if isinstance(function, FunctionType | Procedure):
        with suppress(CompileError):
            return as_procedure(function).source.tree
    return None


def _is_shown(name: str, tree: ast.AST) -> bool:
    """Whether nothing but a message reads the variable."""
    match tree:
        case ast.Name(read, ast.Load()) | ast.AugAssign(ast.Name(read)) if read == name:
            return False
        case ast.Raise() | ast.Call(ast.Name("print")):
            return True
        case ast.Assert(test):
            return _is_shown(name, test)
    return all(_is_shown(name, part) for part in ast.iter_child_nodes(tree))
