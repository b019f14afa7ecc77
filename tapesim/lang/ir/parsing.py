"""Reads typed IR as `printing.py` writes it, so that a pass can be tested on a few lines of it."""

import ast
import re
from collections.abc import Mapping
from typing import Any

import attrs

from tapesim.lang.ir import instructions as ir
from tapesim.lang.ir import types
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.routine_calls import RoutineCall
from tapesim.machine.table import Event, Location

_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_EVENT = rf"((?:enter|leave)-\w+) ({_STRING})"
_HEAD = re.compile(r"def (\S+?)\((.*)\)(?: -> (.*))?:")
_LINE = re.compile(r"(?:((?!fail |enter-|leave-)[^\s:]+: [^=]*) = )?(optional )?(signed )?(.*)")
_SIMPLE: dict[str, types.Type] = {
    str(each): each
    for each in (
        *types.NumberType,
        *types.Special,
        types.NONE,
        types.CHAR,
        types.STRING,
        types.EXTENDED,
    )
}


def parse(text: str, routines: Mapping[str, RoutineCall] | None = None) -> ir.Module:
    """The first function is the entry. Raises ValueError. Text cannot hold a routine's call."""
    blocks: list[list[tuple[int, str]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        blocks += [[]] * (line.strip().startswith("def ") or not blocks)
        blocks[-1] += [(number, line.strip())] * bool(line.strip())
    functions = [_Function(lines, routines or {}).parsed for lines in blocks if lines]
    return ir.Module({each.name: each for each in functions}, (functions[0].name,))


def _split(text: str | None, separator: str = ", ") -> list[str]:
    """At the separators that are outside all brackets."""
    parts: list[str] = []
    for piece in text.split(separator) if text else ():
        if parts and parts[-1].count("[") > parts[-1].count("]"):
            piece = parts.pop() + separator + piece
        parts.append(piece)
    return parts


def _type(text: str) -> types.Type:
    *first, last = _split(text, " | ")
    if first and text not in _SIMPLE:
        inner = _type(" | ".join(first))
        return types.Either(inner) if last == "bool" else types.Maybe(inner)
    if text in _SIMPLE:
        return _SIMPLE[text]
    name, _, inside = text.removesuffix("]").partition("[")
    parts = _split(inside)
    if name in ("list", "mirrored") or parts[-1:] == ["..."]:
        return types.ListOf(_type(parts[0]), name == "tuple", name == "mirrored")
    if not text.endswith("]"):
        raise ValueError(f"there is no type {text!r}")
    return types.TupleOf(tuple(map(_type, parts)))


def _declared(text: str | None) -> tuple[ir.Var, ...]:
    pairs = [each.partition(": ") for each in _split(text)]
    return tuple(ir.Var(name, _type(type_), _role(name)) for name, _, type_ in pairs)


def _role(name: str) -> ir.Role:
    return ir.Role.GIVEN if "#given" in name else ir.Role.LEAF if "." in name else ir.Role.WHOLE


def _events(text: str) -> tuple[Event, ...]:
    return tuple(Event(kind, ast.literal_eval(name)) for kind, name in re.findall(_EVENT, text))


class _Function:
    def __init__(self, lines: list[tuple[int, str]], routines: Mapping[str, RoutineCall]) -> None:
        (first, heading), *body = lines
        if not (head := _HEAD.fullmatch(heading)):
            raise ValueError(f"line {first}: a function begins with `def name(parameters):`")
        self.routines = routines
        parameters = _declared(head[2])
        found = [(number, match) for number, text in body if (match := _LINE.fullmatch(text))]
        assigned = [each for _, match in found for each in _declared(match[1])]
        self.variables = {each.name: each for each in (*parameters, *assigned)}
        code, changes = [], frozenset[str]()
        for number, match in found:
            if match[4].startswith("changes "):
                changes = frozenset(_split(match[4].removeprefix("changes ")))
                continue
            try:
                line = self.instruction(Location(head[1], "<ir>", number), match[4])
            except (KeyError, ValueError):
                raise ValueError(f"line {number}: cannot read {match[0]!r}") from None
            flags: dict[str, Any] = {"optional": bool(match[2]), "signed": bool(match[3])}
            code.append(attrs.evolve(line, targets=_declared(match[1]), **flags))
        place, results = Location(head[1], "<ir>", first), tuple(map(_type, _split(head[3])))
        self.parsed = ir.Function(head[1], place, parameters, tuple(code), results, changes=changes)

    def operands(self, text: str | None) -> tuple[ir.Operand, ...]:
        return tuple(self.variables.get(each) or ir.Const(int(each)) for each in _split(text))

    def instruction(self, place: Location, text: str) -> ir.Instruction:
        if m := re.fullmatch(r"(\S+):", text):
            return ir.Label(place, m[1])
        if m := re.fullmatch(r"if (\S+) (.*) goto (\S+) else (\S+)", text):
            return ir.Branch(place, m[3], m[4], Test(m[1]), operands=self.operands(m[2]))
        if m := re.fullmatch(r"(goto|loop until) (\S+)", text):
            return (ir.Jump if m[1] == "goto" else ir.Loop)(place, m[2])
        if m := re.fullmatch(rf"fail ({_STRING})", text):
            return ir.Fail(place, ast.literal_eval(m[1]))
        if re.fullmatch(_EVENT, text):
            return ir.Announce(place, *_events(text))
        if m := re.fullmatch(r"return(?: (.*?))??( then .*)?", text):
            return ir.Return(place, _events(m[2] or ""), operands=self.operands(m[1]))
        if m := re.fullmatch(rf"(\S+?)\((.*?)\)(?: tally ({_STRING}))?", text):
            tally = m[3] and ast.literal_eval(m[3])
            return ir.Call(place, m[1], tally, operands=self.operands(m[2]))
        if text.startswith("literal "):
            return ir.Literal(place, Opcode.LITERAL, ast.literal_eval(text.partition(" ")[2]))
        word, _, rest = text.partition(" ")
        name, _, payload = word.removesuffix("]").partition("[")
        operands = self.operands(rest)
        if name == "renew":
            return ir.Renewal(place, operands=operands)
        if (opcode := Opcode[name.upper()]) is Opcode.ROUTINE:
            return ir.RoutineOp(place, opcode, self.routines[payload], operands=operands)
        if payload:
            return ir.LibraryOp(place, opcode, payload, operands=operands)
        return ir.Op(place, opcode, operands=operands)
