"""Notices when running code draws by chance, or asks for the time or the like."""

import ast
import inspect
import linecache
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from tapesim.lang.host.anatomy import module_of

CHANCE, _CLOCK = "depends on chance", "depends on the clock"
_OUTSIDE = "depends on the world outside the program"
_PROCESS = dict.fromkeys(("getpid", "getppid"), "differs from one process to the next")
_OS = {"urandom": CHANCE, "getrandom": CHANCE, "times": _CLOCK, **_PROCESS}
_EFFECTS = {
    "posix": _OS,
    "nt": _OS,
    "builtins": {"input": _OUTSIDE},
    "datetime": dict.fromkeys(("now", "utcnow", "today"), _CLOCK),
}
_CONVERSIONS = {"gmtime": 0, "localtime": 0, "ctime": 0, "asctime": 0, "strftime": 1}
"""These read the clock only if they are given no time, as the argument at this place."""
_GO_BETWEENS = {"random", "secrets", "uuid", "statistics"}


def effect_of(function: Any, caller: FrameType | None = None) -> str | None:
    """Why a function of Python's own may give another answer each time, if `caller` calls it."""
    owner, name = getattr(function, "__self__", None), getattr(function, "__name__", "")
    if isinstance(owner, random.Random):
        return None if name in ("seed", "getstate", "setstate") else CHANCE
    module = module_of(owner if isinstance(owner, type) else function)
    if module == "time" and name in _CONVERSIONS:
        return _CLOCK if caller and not _passes_a_value(caller, _CONVERSIONS[name]) else None
    if module == "time":
        return None if name in ("sleep", "mktime", "strptime") else _CLOCK
    return _EFFECTS.get(module, {}).get(name)


def _passes_a_value(caller: FrameType, place: int) -> bool:
    """Whether the call that is being made surely has an argument there, other than None."""
    at = inspect.getframeinfo(caller, context=0).positions
    text = "".join(linecache.getlines(caller.f_code.co_filename, caller.f_globals))
    variables = caller.f_globals | dict(caller.f_locals)
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return False
    for node in ast.walk(tree):
        if at and isinstance(node, ast.Call) and (node.end_lineno, node.end_col_offset) == at[1::2]:
            match node.args[place:]:
                case [ast.Constant(value)]:
                    return value is not None
                case [ast.Name(name)]:
                    return variables.get(name) is not None
                case [ast.BinOp() | ast.UnaryOp() | ast.Tuple()]:
                    return True
                case [ast.Call() | ast.Attribute() | ast.Subscript()]:
                    return place > 0  # `strftime` takes no None.
            match node.args:
                case [ast.Starred(ast.Name(name))] if isinstance(variables.get(name), tuple):
                    return None not in (*variables[name][place:], None)[:1]
    return False


@contextmanager
def reported_to(report: Callable[[FrameType, str, str], None]) -> Iterator[None]:
    """Reports the caller, name and effect of each such call in this thread, before it is made.

    A draw does not count if its generator was seeded within the `with`.
    """
    seeded: dict[int, object] = {}

    def on_event(frame: FrameType, event: str, function: Any) -> None:
        if event != "c_call":
            return
        owner, name = getattr(function, "__self__", None), function.__name__
        if isinstance(owner, random.Random) and name in ("seed", "setstate"):
            seeded[id(owner)] = owner
            if frame.f_locals.get("a", 0) is None:  # as in seed(a=None)
                del seeded[id(owner)]
        elif id(owner) not in seeded and (effect := effect_of(function, frame)):
            while frame.f_globals.get("__name__") in _GO_BETWEENS and frame.f_back:
                name, frame = frame.f_code.co_name, frame.f_back
            report(frame, name, effect)

    previous: Any = sys.getprofile()
    sys.setprofile(on_event)
    try:
        yield
    finally:
        sys.setprofile(previous if callable(previous) else None)
        if hasattr(previous, "enable"):  # cProfile's
            previous.enable()
