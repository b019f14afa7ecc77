"""Lays a procedure's values out on tapes for a routine, and reads back what it left."""

import re
from typing import Any

from tapesim.lang.python.heads import BLANKS, Cells
from tapesim.lang.values import SPARE, Block

_NUMBER = re.compile(rb",[01]*")
_LIST = re.compile(rb";(?:,[01]+)*+")
_BLOCK = re.compile(rb";[^;_]*")


class _Padded(int):
    """An item of a list with its leading zeros, which the next routine may count on."""

    digits: bytes


def laid_out(value: object) -> Cells:
    """Raises ValueError for a value that has no form on a routine's tape."""
    if value is SPARE:
        return Cells()
    if isinstance(value, Block):
        content = b";" + value.cells
    elif isinstance(value, list):
        content = b",".join([b";", *map(_item, value)])
    else:
        content = b"," + _item(value).lstrip(b"0")
    return Cells(content, len(content) - 1)


def _item(number: object) -> bytes:
    if type(number) is _Padded:
        return number.digits
    if not isinstance(number, int) or number < 0:
        raise ValueError(f"a routine's tape holds natural numbers, not {number!r}")
    return f"{number:b}".encode()


def read_back(tape: Cells, before: object) -> Any:
    """A new value of the type of `before`. None if the tape holds no such entry, or more."""
    content = bytes(tape.cells[: tape.head + 1].lstrip(BLANKS))
    if tape.cells[tape.head + 1 :].strip(BLANKS):
        return None
    if before is SPARE:
        return None if content else SPARE
    if isinstance(before, Block):
        block = Block()
        block.cells = content[1:]
        return block if _BLOCK.fullmatch(content) else None
    if isinstance(before, list):
        return list(map(_number, content.split(b",")[1:])) if _LIST.fullmatch(content) else None
    return int(content[1:] or b"0", 2) if _NUMBER.fullmatch(content) else None


def _number(digits: bytes) -> int:
    if len(digits) == 1 or not digits.startswith(b"0"):
        return int(digits, 2)
    number = _Padded(digits, 2)
    number.digits = digits
    return number
