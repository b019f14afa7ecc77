"""Cuts a failing program down to a few lines that fail in the same way."""

import ast
from collections.abc import Iterator
from itertools import chain
from typing import Any

from tools.soak.cases import Case
from tools.soak.judge import Arguments, Runner, Verdict, judge
from tools.soak.oracle import Oracle

_MOST_TRIES = 150
_KEPT = (ast.Import, ast.ImportFrom, ast.Return)
_LEFT_ALONE = ("annotation", "returns", "decorator_list", "func")


def shrink(case: Case, verdict: Verdict, runner: Runner) -> tuple[Case, Verdict]:
    assert verdict.run is not None
    run, tries = verdict.run, 0
    seen = {case.source}
    best = Case(case.source, [run])
    while tries < _MOST_TRIES:
        arguments = best.runs[0].arguments
        edits = ((source, arguments) for source in _smaller(best.source))
        for source, given in chain(edits, _fewer_parameters(best.source, arguments)):
            if source in seen:
                continue
            seen.add(source)
            try:
                expected = Oracle(source).expect(given)
            except (SyntaxError, NameError):
                continue
            # An edit that makes Python fail in a new way has only broken the program.
            if not expected or (expected.raises and type(expected.value) is not type(run.value)):
                continue
            tries += 1
            smaller = Case(source, [expected])
            if (again := judge(smaller, runner))[:2] == verdict[:2]:
                best, verdict = smaller, again
                break
        else:
            break
    return best, verdict


def _fewer_parameters(source: str, arguments: Arguments) -> Iterator[tuple[str, Arguments]]:
    for at in range(len(arguments)):
        tree = ast.parse(source)
        main = tree.body[-1]
        if isinstance(main, ast.FunctionDef) and len(arguments) > 1:
            del main.args.args[at]
            yield ast.unparse(tree) + "\n", arguments[:at] + arguments[at + 1 :]


def _smaller(source: str) -> Iterator[str]:
    """The source with one part dropped or replaced by a part of itself, the outer parts first."""
    tree = ast.parse(source)
    nodes: list[ast.AST] = [tree]
    for node in nodes:
        for field, old in ast.iter_fields(node):
            if field in _LEFT_ALONE:
                continue
            parts = old if isinstance(old, list) else [old]
            nodes += [part for part in parts if isinstance(part, ast.AST)]
            for new in _replacements(old):
                setattr(node, field, new)
                text = ast.unparse(tree) + "\n"
                setattr(node, field, old)
                if len(text) < len(source):
                    yield text


def _replacements(old: Any) -> Iterator[Any]:
    if isinstance(old, list):
        for at, part in enumerate(old):
            if isinstance(part, ast.stmt) and not isinstance(part, _KEPT):
                for lines in ([], getattr(part, "body", []), getattr(part, "orelse", [])):
                    yield old[:at] + lines + old[at + 1 :]
            for smaller in _replacements(part):
                yield [*old[:at], smaller, *old[at + 1 :]]
    elif isinstance(old, ast.expr):
        parts = old.args if isinstance(old, ast.Call) else ast.iter_child_nodes(old)
        yield from (part for part in parts if isinstance(part, ast.expr))
        if not isinstance(old, ast.Name | ast.Constant):
            yield ast.Constant(1)
