"""Which lines of a program have run as Python, and which have not."""

import os
from collections.abc import Callable
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any

from tapesim.lang.host.anatomy import is_installed
from tapesim.lang.host.plain import uncached
from tapesim.lang.programs import Program

_OWN_FOLDER = f"{Path(__file__).parents[2]}{os.sep}"


class Coverage:
    """Of the function, of all that it names as globals, and of whatever else it came to call."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._home = function.__code__.co_filename
        self._start = function.__code__, function.__globals__
        # By id, since a code object is slow to hash.
        self._entered: dict[int, tuple[CodeType, dict[str, Any], set[int]]] = {}

    def note(self, frame: FrameType) -> None:
        code = frame.f_code
        if id(code) not in self._entered:
            self._entered[id(code)] = code, frame.f_globals, set()
        self._entered[id(code)][2].add(frame.f_lineno)

    def unreached(self) -> list[tuple[str, int]]:
        """Files and line numbers, in order."""
        entered = self._entered.values()
        waiting = [self._start, *((code, names) for code, names, _ in entered)]
        seen: set[int] = set()
        lines: set[tuple[str, int]] = set()
        for code, names in waiting:
            if id(code) in seen or not self._is_the_users(file := code.co_filename):
                continue
            seen.add(id(code))
            lines |= {(file, n) for _, _, n in code.co_lines() if n and n != code.co_firstlineno}
            waiting += [(each, names) for each in code.co_consts if isinstance(each, CodeType)]
            for value in map(names.get, code.co_names):
                function = value.function if isinstance(value, Program) else uncached(value)
                if isinstance(function, FunctionType):
                    waiting.append((function.__code__, function.__globals__))
        return sorted(lines - {(code.co_filename, n) for code, _, ran in entered for n in ran})

    def _is_the_users(self, file: str) -> bool:
        is_foreign = file.startswith((_OWN_FOLDER, "<")) or is_installed(file)
        return file == self._home or not is_foreign
