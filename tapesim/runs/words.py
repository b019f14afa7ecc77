"""What a text stands for as an argument. That depends on the parameter that it is for.

`12` is a number, unless the parameter is annotated `str`. `tape` is a string, unless the parameter
is known to take numbers. `'12'` and `{1: 2}` are as in Python.
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from tapesim.machine.errors import InputError
from tapesim.notation.lists import parse_value
from tapesim.notation.literals import looks_like_a_literal, parse_literal
from tapesim.notation.values import checked_value

if TYPE_CHECKING:
    from tapesim.lang.ir.types import Type

_MEANT_AS_NUMBERS = re.compile(r"(?=.*\d)[-+−\d\s.,e^*/_]*|\s*[\[({].*[\d,].*", re.DOTALL)
_MEANT_AS_A_LITERAL = re.compile(r"""\s*(?:\w+\(|b?['"]|[\[({].*['":(].*\w|[\[({].*\w.*['":(])""")


class ShellWord(str):
    """From the command line, where a string may be in quotes even if it need not be."""


def takes_text(declared: Type) -> bool:
    from tapesim.lang.ir.types import STRING

    return declared == STRING


def takes_only_numbers(declared: Type) -> bool:
    from tapesim.lang.ir.types import ANY, STRING, Record, contains, within

    has_containers = any(isinstance(each, Record) for each in within(declared))
    return not (has_containers or contains(declared, ANY, STRING))


def read_word(text: str, declared: Type, as_python: bool = False) -> Any:
    """Braces make a list and `["1"]` holds a number, as in a file, unless the parameter's
    annotation or `as_python` says otherwise."""
    from tapesim.lang.ir.types import ANY, STRING, contains

    if takes_text(declared):
        if isinstance(text, ShellWord) and text.startswith(("'", '"')):
            with suppress(InputError):
                return parse_literal(text)
        return str(text)
    if text.strip() == "None":
        return None
    is_open = not takes_only_numbers(declared)
    as_python |= contains(declared, STRING) or not contains(declared, ANY)
    if is_open and as_python and looks_like_a_literal(text):
        with suppress(InputError):
            return parse_literal(text)
    try:
        return checked_value(parse_value(text))
    except InputError as error:
        refusal = error
    if looks_like_a_literal(text):
        try:
            value = parse_literal(text)
            if is_open or not isinstance(value, str):
                return value
        except InputError:
            if _MEANT_AS_A_LITERAL.match(text):
                raise
    if not is_open:
        raise refusal
    if _MEANT_AS_NUMBERS.fullmatch(text):
        raise InputError(f"{refusal}; a string needs quotes")
    return str(text)
