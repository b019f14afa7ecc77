"""Several numbers in one text: with spaces between them, or as a JSON or Python list."""

import re
from collections.abc import Callable

from tapesim.machine.errors import InputError
from tapesim.notation.integers import parse_integer, quoted

Value = int | list["Value"] | tuple["Value", ...]
"""A number, True or False, or a list or tuple of values."""

MAX_DEPTH = 50

_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_TOKEN = re.compile(r"""[\[\](){},]|"[^"\n]*"|'[^'\n]*'|[^\[\](){},\s][^\[\](){},\n]*""")
_OPERATORS = "*^+-−"


class ListError(InputError):
    """A fault at `offset` in the text."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message)
        self.offset = offset


def parse_item(text: str) -> int:
    """A number of either sign, True or False."""
    word = text.strip().lower()
    return word == "true" if word in ("true", "false") else parse_integer(text)


def parse_value(text: str) -> Value:
    """`-5`, `True`, `[1, [2, 3]]` or `(1, 2)`, as in Python, with numbers such as `2^20` too."""
    if not text.lstrip().startswith(tuple(_CLOSERS)):
        return parse_item(text)
    try:
        values = parse_lists(text, parse_item)
    except ListError as error:
        raise InputError(f"in {quoted(text)}: {error}") from None
    if len(values) > 1:
        raise InputError(f"{quoted(text)} is several values; put them in one pair of brackets")
    return values[0]


def parse_lists(text: str, parse: Callable[[str], int]) -> list[Value]:
    """The values in `text`, one after another. Braces make a list, as in Mathematica."""
    items: list[Value] = []
    outer: list[tuple[re.Match[str], list[Value]]] = []
    previous = ","
    for match in _TOKEN.finditer(text):
        token = match[0]
        try:
            if token in _CLOSERS:
                if len(outer) == MAX_DEPTH:
                    raise InputError(f"lists are nested more than {MAX_DEPTH} deep")
                outer.append((match, items))
                items = []
            elif token in _CLOSERS.values():
                if not outer or _CLOSERS[outer[-1][0][0]] != token:
                    raise InputError(f"this {token} closes nothing")
                inner, items = items, outer.pop()[1]
                if token == ")" and len(inner) == 1 and previous != ",":
                    items += inner
                else:
                    items.append(tuple(inner) if token == ")" else inner)
            elif token == ",":
                if previous in (",", *_CLOSERS):
                    raise InputError("a number is missing before a comma")
                if re.match(r"[0-9],0[0-9]{2}\b", text[match.start() - 1 : match.end() + 4]):
                    raise InputError("commas separate numbers here, so write 1,000 as 1000")
            elif previous == ")" and token[0] in "*^+":
                raise InputError("brackets make lists, and cannot be part of a sum or a product")
            else:
                items += map(parse, split_at_spaces(unquoted(token.strip())))
        except InputError as error:
            raise ListError(str(error), match.start()) from None
        previous = token
    if outer:
        raise ListError(f"this {outer[-1][0][0]} is never closed", outer[-1][0].start())
    return items


def unquoted(text: str) -> str:
    is_quoted = len(text) > 1 and text[0] + text[-1] in ('""', "''", "“”", "‘’")
    return text[1:-1].strip() if is_quoted else text


def split_at_spaces(text: str) -> list[str]:
    """`3 -1` is two numbers, but `3 - 1` and `2^20 -1` are one each."""
    pieces: list[str] = []
    for word in filter(None, re.split(r"[ \t]+", text)):
        if pieces and _continues(pieces[-1], word):
            pieces[-1] += f" {word}"
        else:
            pieces.append(word)
    return pieces or [text]


def _continues(before: str, word: str) -> bool:
    if before[-1] in _OPERATORS or word in _OPERATORS or word[0] in "*^":
        return True
    return word[0] in _OPERATORS and any(operator in before for operator in "*^")
