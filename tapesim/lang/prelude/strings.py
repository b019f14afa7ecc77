"""Strings as sequences of characters, and numbers as their digits."""

from collections.abc import Callable
from typing import Any

from tapesim.lang import advice
from tapesim.lang.prelude.marks import stands_for
from tapesim.lang.prelude.primitives import refuse, text_of

_RADIXES = {"b": 2, "o": 8, "d": 10, "x": 16}


def _digits(number: int, radix: int, prefix: str) -> str:
    rest, backwards = abs(number), []
    while True:
        rest, digit = divmod(rest, radix)
        backwards.append(chr(digit + 48 if digit < 10 else digit + 87))
        if not rest:
            return ("-" if number < 0 else "") + prefix + text_of(backwards[::-1])


@stands_for(str, folds=True)
def spelt(value: Any, /) -> str:
    if isinstance(value, str):
        return value
    if value is True or value is False:
        return "True" if value else "False"
    if not isinstance(value, int):
        refuse("str() takes only a number or a string here", advice.TEXT[1])
    return _digits(value, 10, "")


@stands_for(bin, folds=True)
def binary(number: int, /) -> str:
    return _digits(number, 2, "0b")


@stands_for(oct, folds=True)
def octal(number: int, /) -> str:
    return _digits(number, 8, "0o")


@stands_for(hex, folds=True)
def hexadecimal(number: int, /) -> str:
    return _digits(number, 16, "0x")


@stands_for(format, folds=True)
def formatted(value: Any, view: str = "", /) -> str:
    """Numbers in radix 2, 8, 10 or 16, which may be filled up with zeros, as by "08b"."""
    if not view:
        return spelt(value)
    width = view[:-1]
    if view[-1] not in _RADIXES or (width and not (width[0] == "0" and width.isdigit())):
        refuse(*advice.TEXT)
    digits = _digits(value, _RADIXES[view[-1]], "")
    return zfill(digits, int(width)) if width else digits


def number_in(text: str, radix: int = 10) -> int:
    if not 2 <= radix <= 36:
        raise ValueError("int() takes a base from 2 to 36")
    rest = list(reversed(text))
    is_negative = bool(rest) and rest[-1] == "-"
    if is_negative or (rest and rest[-1] == "+"):
        rest.pop()
    if radix != 10 and len(rest) > 2 and rest[-1] == "0":
        mark = chr(ord(rest[-2]) | 32)  # in lower case
        if (radix, mark) in ((2, "b"), (8, "o"), (16, "x")):
            rest.pop()
            rest.pop()
    if not rest:
        raise ValueError("int() of a string with no digits")
    number = 0
    while rest:
        number = number * radix + digit_in(rest.pop(), radix)
    return -number if is_negative else number


def digit_in(character: str, radix: int = 10) -> int:
    code = ord(character)
    digit = code - 48 if code < 58 else code - 55 if 64 < code < 91 else code - 87
    if not 0 <= digit < radix or 90 < code < 97:
        raise ValueError("int() takes only a sign and plain digits here")
    return digit


def only_character(text: str) -> str:
    if len(text) != 1:
        raise TypeError("ord() takes one character")
    return text[0]


def join(separator: str, parts: Any, /) -> str:
    characters: list[str] = []
    is_first = True
    for part in parts:
        if not isinstance(part, str):
            refuse("join() takes strings", "Convert each with str(...).")
        if not is_first:
            characters.extend(separator)
        characters.extend(part)
        is_first = False
    return text_of(characters)


def _stands_at(text: str, part: str, place: int) -> bool:
    if place < 0 or place + len(part) > len(text):
        return False
    return all(text[place + k] == character for k, character in enumerate(part))


def find(text: str, part: str, start: int = 0, /) -> int:
    for place in range(start if start >= 0 else max(start + len(text), 0), len(text) + 1):
        if _stands_at(text, part, place):
            return place
    return -1


def index(text: str, part: str, start: int = 0, /) -> int:
    place = find(text, part, start)
    if place < 0:
        raise ValueError("the part is not in the string")
    return place


def contains(text: str, part: str) -> bool:
    return find(text, part) >= 0


def count(text: str, part: str, /) -> int:
    if len(part) == 1:
        wanted = part[0]
        return sum(1 for character in text if character == wanted)
    found, place = 0, find(text, part)
    while place >= 0:
        found, place = found + 1, find(text, part, place + max(len(part), 1))
    return found


def replace(text: str, old: str, new: str, /) -> str:
    characters: list[str] = []
    place = 0
    while place <= len(text):
        matches = _stands_at(text, old, place)
        if matches:
            characters.extend(new)
        if not (matches and old) and place < len(text):
            characters.append(text[place])
        place += len(old) if matches and old else 1
    return text_of(characters)


def startswith(text: str, part: str, /) -> bool:
    return _stands_at(text, _one_string(part), 0)


def endswith(text: str, part: str, /) -> bool:
    return _stands_at(text, _one_string(part), len(text) - len(part))


def _one_string(part: Any) -> Any:
    if not isinstance(part, str):
        refuse("this method takes one string here", "Ask about each in turn.")
    return part


def zfill(text: str, width: int, /) -> str:
    signs = 1 if text and text[0] in "+-" else 0
    return text[:signs] + "0" * (width - len(text)) + text[signs:]


def rstrip(text: str, unwanted: str, /) -> str:
    characters = list(text)
    while characters and characters[-1] in unwanted:
        characters.pop()
    return text_of(characters)


def lstrip(text: str, unwanted: str, /) -> str:
    return rstrip(text[::-1], unwanted)[::-1]


def strip(text: str, unwanted: str, /) -> str:
    return lstrip(rstrip(text, unwanted), unwanted)


def isdigit(text: str, /) -> bool:
    for character in text:
        if ord(character) > 127:
            raise ValueError("isdigit() knows only ASCII here")
        if not "0" <= character <= "9":
            return False
    return bool(text)


METHODS: dict[str, Callable[..., Any]] = {
    method.__name__: method
    for method in (
        *(join, count, find, index, replace, startswith, endswith),
        *(zfill, strip, lstrip, rstrip, isdigit),
    )
}
