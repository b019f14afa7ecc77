"""Has plain functions count their own work, which is several times cheaper than tracing lines.

For the time of a run, each function's code is replaced by a copy that reports every call and every
round of a loop:

    while n:             becomes    while n:
        for k in ks:                    meter.spend(1)
            n -= k                      for k in meter.rounds(ks):
                                            n -= k

Tracing counts at least a line for each report, so whatever it would let finish, this does too.
"""

import ast
import functools
import operator
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, compress, repeat
from types import CodeType, FunctionType
from typing import Any

from tapesim.lang.host.anatomy import is_library, module_of
from tapesim.lang.host.settings import exclusively
from tapesim.lang.host.source_text import nested_codes, summary_of
from tapesim.lang.host.walk import Walk
from tapesim.lang.programs import Option, Program
from tapesim.lang.python.work import Budget, Exhausted

_METER = "\0 the meter's place among a function's constants"
_ROUNDS_A_REPORT = 64


class Meter:
    """It is idle outside a run, since a closure that the run made may live on."""

    spend: Callable[[int], object] = operator.not_

    def __init__(self) -> None:
        self._permits = chain.from_iterable(self._batches())

    def rounds(self, items: Iterable[Any]) -> Iterator[Any]:
        """The same items. They are reported in batches, so that most rounds call no Python."""
        return compress(items, self._permits)

    def _batches(self) -> Iterator[Iterator[bool]]:
        while True:
            yield repeat(True, _ROUNDS_A_REPORT)
            self.spend(_ROUNDS_A_REPORT)

    @contextmanager
    def charging(self, budget: Budget) -> Iterator[None]:
        self.spend = budget.spend
        try:
            yield
            if not next(self._permits, False):  # An error that the code caught cut its loops short.
                raise Exhausted
        finally:
            del self.spend
            budget.spend(0)  # Code that caught the end of its budget has no answer either.


@contextmanager
def metered(function: Callable[..., Any]) -> Iterator[Meter | None]:
    """Within this, all the user's code that the function reaches reports to the meter.

    Gives None, and changes nothing, if some of that code cannot.
    """
    with exclusively():
        meter, walk = Meter(), Walk()
        reached = [value for _, value, parts in walk.over([("", function)]) if parts]
        originals = {
            each: each.__code__
            for each in reached
            if isinstance(each, FunctionType) and not is_library(module_of(each))
        }
        copies = {
            each: _with_meter(copy, meter, code.co_filename)
            for each, code in originals.items()
            if (copy := _reporting("".join(summary_of(each).lines)).get(code))
        }
        calls_programs = any(isinstance(each, Program | Option) for each in reached)
        can_all_report = function in copies and len(copies) == len(originals)
        if walk.leads_outside or calls_programs or not can_all_report:
            yield None
            return
        try:
            for each, copy in copies.items():
                each.__code__ = copy
            yield meter
        finally:
            for each, code in originals.items():
                each.__code__ = code


@functools.lru_cache(maxsize=64)
def _reporting(text: str) -> dict[CodeType, CodeType]:
    """For the code of each function in a file's text, the copy that reports.

    Code that was made from another text is equal to none of the keys.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # The user saw them when it was loaded.
            tree = ast.parse(text)
            plain = compile(tree, "", "exec", dont_inherit=True)
            for node in list(ast.walk(tree)):
                _add_report(node)
            copy = compile(tree, "", "exec", dont_inherit=True)
        return dict(zip(nested_codes(plain), nested_codes(copy), strict=True))
    except (SyntaxError, ValueError, RecursionError):
        return {}


def _add_report(node: ast.AST) -> None:
    match node:
        case ast.For() | ast.comprehension():
            node.iter = _at(node.iter, _call("rounds", node.iter))
        case ast.While():
            node.body.insert(0, _at(node.body[0], ast.Expr(_report())))
        case ast.FunctionDef():
            first = int(ast.get_docstring(node) is not None)
            node.body.insert(first, _at(node.body[0], ast.Expr(_report())))
        case ast.Lambda():
            node.body = _at(node.body, ast.BoolOp(ast.Or(), [_report(), node.body]))


def _report() -> ast.expr:
    return _call("spend", ast.Constant(1))


def _call(method: str, argument: ast.expr) -> ast.expr:
    return ast.Call(ast.Attribute(ast.Constant(_METER), method, ast.Load()), [argument], [])


def _at(place: ast.AST, new: Any) -> Any:
    return ast.fix_missing_locations(ast.copy_location(new, place))


def _with_meter(code: CodeType, meter: Meter, file: str) -> CodeType:
    def filled_in(constant: object) -> object:
        if isinstance(constant, CodeType):
            return _with_meter(constant, meter, file)
        return meter if isinstance(constant, str) and constant == _METER else constant

    return code.replace(co_consts=tuple(map(filled_in, code.co_consts)), co_filename=file)
