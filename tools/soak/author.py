"""Writes a random program from the grammar, and draws inputs for it."""

import ast
import re
from collections import Counter, deque
from collections.abc import Callable
from functools import cache
from pathlib import Path
from random import Random
from textwrap import indent
from typing import NamedTuple

from tools.soak.grammar import forms_of

STYLES = {
    "plain": {"wide", "signed"},
    "sized": {"wide", "sized"},
    "narrow": {"sized"},
    "long": {"wide", "signed", "long"},
    "cursors": {"wide", "signed", "cursors"},
    "sized-cursors": {"wide", "sized", "cursors"},
    "everyday": {"wide", "signed", "everyday"},
}
"""Plain functions; procedures on Word and Big; those without indexing or built-ins; plain
functions long enough to need many tapes; loops over long inputs, plain or on Words; and
plain functions with sets, dicts, strings, floats and iterators."""

# Each program has only a few features, so that those it has meet each other often.
_CHANCES = {"effects": 0.4, "aliases": 0.2, "faults": 0.15, "helper": 0.12, "costly": 0.08}
_WIDE_CHANCES = {"nested": 0.15, "pairs": 0.15, "closure": 0.1, "sorting": 0.08, "library": 0.1}
_WIDE_CHANCES |= {"messages": 0.07, "order": 0.05, "callbacks": 0.08, "mixtures": 0.1, "rows": 0.08}
_WIDE_CHANCES |= {"rarities": 0.14, "routines": 0.2}
_CURSOR_CHANCES = {"nested": 0.4, "closure": 0.15, "helper": 0.2, "faults": 0.08, "aliases": 0.05}
_HOLE = re.compile(r"\$([a-z_]+)(\d?)")
_RESULT = "RESULT"
_THIRD_LIST = "vs"
_MODULES = ("bisect", "collections", "copy", "functools", "heapq", "itertools", "math", "operator")
_NAMES = {
    "Counter": "collections import Counter",
    "deque": "collections import deque",
    "increment(": "tapesim.lib import increment",
    "phase(": "tapesim.lang import phase, tally",
    "Block(": "tapesim.lang import Block",
    "@routine": "tapesim.lang import ONE, Tape, routine",
}


class Variables(NamedTuple):
    names: tuple[str, ...]
    annotation: str
    draw: Callable[["Dice"], object]


class Dice(NamedTuple):
    """Draws the values of variables."""

    rng: Random
    signed: bool
    length: int | None = None
    """Of every list, if they are to be alike."""

    def number(self) -> int:
        size = self.rng.getrandbits(self.rng.choice([1, 2, 2, 3, 3, 5, 9]))
        return -size if self.signed and self.rng.random() < 0.3 else size

    def pair(self) -> tuple[int, int]:
        return self.number(), self.number()

    def several(self, draw: Callable[[], object]) -> list[object]:
        return [draw() for _ in range(self.length or self.rng.choice([0, 1, 2, 2, 3, 3, 3, 4]))]

    def numbers(self) -> list[object]:
        return self.several(self.number)

    def book(self) -> dict[int, int]:
        return dict(self.pair() for _ in self.numbers())

    def word(self) -> str:
        return "".join(self.rng.choice("0011a-") for _ in self.numbers())

    def table(self) -> list[object]:
        side = self._replace(length=self.length and 3 + self.length // 10)
        return side.several(side.numbers)


# In the order of the parameters: a narrow procedure takes numbers, and then one list.
VARIABLES = {
    "n": Variables(("a", "a", "b", "b", "c"), "int", Dice.number),
    "u": Variables(("u", "v"), "int", lambda dice: dice.rng.getrandbits(dice.rng.randint(30, 140))),
    "x": Variables(
        ("x", "x", "y"), "Big", lambda dice: dice.number() << dice.rng.choice([0, 0, 9])
    ),
    "t": Variables(("t",), "bool", lambda dice: dice.rng.random() < 0.5),
    "p": Variables(("p", "p", "q"), "tuple[int, int]", Dice.pair),
    "xs": Variables(("xs", "xs", "ys"), "list[int]", Dice.numbers),
    "zs": Variables(("zs",), "list[Big]", Dice.numbers),
    "ps": Variables(("ps",), "list[tuple[int, int]]", lambda dice: dice.several(dice.pair)),
    "m": Variables(("m", "m", "m", "w"), "list[list[int]]", Dice.table),
    "set": Variables(("seen", "seen", "kept"), "set[int]", lambda dice: set(dice.numbers())),
    "dict": Variables(("book",), "dict[int, int]", Dice.book),
    "counter": Variables(("counts",), "Counter[int]", lambda dice: Counter(dice.numbers())),
    "deque": Variables(("waiting",), "deque[int]", lambda dice: deque(dice.numbers())),
    "bytes": Variables(("octets",), "bytearray", lambda dice: bytearray(dice.word(), "ascii")),
    "word": Variables(("word",), "str", Dice.word),
}
_BY_NAME = {name: kind for kind in VARIABLES.values() for name in kind.names}
_BY_NAME[_THIRD_LIST] = VARIABLES["xs"]


class Author:
    def __init__(self, rng: Random, style: str) -> None:
        self.rng, self.style = rng, style
        chances = _CHANCES | (_WIDE_CHANCES if "wide" in STYLES[style] else {})
        has_cursors = "cursors" in STYLES[style]
        chances |= _CURSOR_CHANCES if has_cursors else {}
        drawn = {feature for feature, chance in chances.items() if rng.random() < chance}
        self.features = frozenset(STYLES[style] | drawn)
        self.annotated = "sized" in self.features or rng.random() < 0.5
        self.parameters: list[str] = []
        length = rng.randint(10, rng.choice([20, 60])) if has_cursors else None
        self.dice = Dice(rng, "signed" in self.features, length)

    def program(self) -> str:
        """Source with a function `main`. Now and then it is not even valid Python."""
        count = self.rng.choice([4, 5, 6] if "long" in self.features else [1, 1, 2, 2, 3])
        body = self._statements(count, self.features)
        if "inner(" in body:
            body = self._closure() + body
        source = self._main(body)
        if "helper(" in source:
            source = self._helper() + source
        named = [text for name, text in _helpers().items() if re.search(rf"\b{name}\b", source)]
        source = "\n".join([*named, source])
        imports = "".join(f"import {name}\n" for name in _MODULES if f"{name}." in source)
        imports += "".join(f"from {line}\n" for sign, line in _NAMES.items() if sign in source)
        imports += "from tapesim.lang import Big, Word, procedure\n" * ("sized" in self.features)
        return imports + self._styled(ast.parse(source))

    def arguments(self) -> tuple[object, ...]:
        return tuple(self._value(name) for name in self.parameters)

    def _value(self, name: str) -> object:
        return _BY_NAME[name].draw(self.dice)

    def _statements(self, count: int, features: frozenset[str]) -> str:
        if "cursors" not in features:
            return "\n".join(self._fill("statement", 2, features) for _ in range(count))
        passes = (self._fill("pass", self.rng.choice([0, 0, 1]), features) for _ in range(count))
        return "\n".join(f"i = j = 0\n{each}" for each in passes)

    def _fill(self, kind: str, depth: int, features: frozenset[str]) -> str:
        rng = self.rng
        if kind == "xs" and "long" in features and rng.random() < 0.2:
            return _THIRD_LIST
        if kind in VARIABLES:
            return rng.choice(VARIABLES[kind].names)
        if kind == "result":
            return _RESULT if "callee" not in features else self._fill("int", 0, features)
        if kind in ("block", "body", "visits"):
            features |= set() if kind == "block" else {"loop"}
            each = "visit" if kind == "visits" else "statement"
            count = rng.choice([1, 2, 3] if "long" in features else [1, 1, 1, 2])
            return "\n".join(self._fill(each, depth, features) for _ in range(count))
        if kind == "statement" and "everyday" in features and rng.random() < 0.6:
            kind = "chore"
        chance = (0.2 if kind == "statement" else 0.4) * min(depth, 2)
        branches = forms_of(kind, features, False) if rng.random() < chance else []
        form = rng.choice(branches or forms_of(kind, features, True))
        below = depth - bool(branches)
        if kind in ("statement", "pass", "visit", "update", "chore"):
            below = max(below, 1)
        numbered: dict[str, str] = {}

        def fill(hole: re.Match[str]) -> str:
            text = numbered.get(hole[0]) or self._fill(hole[1], below, features)
            if hole[2] and hole[0] not in numbered:
                if text in numbered.values():  # Try once more, to make `a, a = a, a` rare.
                    text = self._fill(hole[1], below, features)
                numbered[hole[0]] = text
            column = hole.start() - form.rfind("\n", 0, hole.start()) - 1
            return text.replace("\n", "\n" + " " * column)

        return _HOLE.sub(fill, form)

    def _declaration(self, name: str) -> str:
        return f"{name}: {_BY_NAME[name].annotation} = {self._value(name)!r}\n"

    def _main(self, body: str) -> str:
        used = _variables_in(body) or ["a"]
        given = 1 if "cursors" in self.features else 0.85
        self.parameters = [name for name in used if self.rng.random() < given] or used[:1]
        if self.style == "narrow":
            lists = [name for name in self.parameters if "list" in _BY_NAME[name].annotation]
            self.parameters = [name for name in self.parameters if name not in lists[1:]]
        # A variable that is not returned has its last use earlier, which the compiler exploits.
        kept = [name for name in used if self.rng.random() < 0.8] or used[-1:]
        self.rng.shuffle(kept)
        returns = ", ".join(_BY_NAME[name].annotation for name in kept)
        returns = f"tuple[{returns}]" if kept[1:] else returns
        head = ", ".join(f"{name}: {_BY_NAME[name].annotation}" for name in self.parameters)
        start = "".join(self._declaration(name) for name in used if name not in self.parameters)
        body = f"{start}{body}\nreturn {_RESULT}".replace(_RESULT, ", ".join(kept))
        return f"def main({head}) -> {returns}:\n{indent(body, '    ')}\n"

    def _callee_body(self, features: frozenset[str]) -> str:
        features |= {"callee"}
        return f"{self._statements(1, features)}\nreturn {self._fill('int', 1, features)}"

    def _helper(self) -> str:
        body = self._callee_body(self.features - {"helper", "closure"})
        if self.rng.random() < 0.3:
            body = f"if a > 2:\n    b += helper(a >> 2, xs)\n{body}"
        own = [name for name in _variables_in(body) if name not in ("a", "xs", "b")]
        body = "".join(map(self._declaration, own)) + body
        return f"def helper(a: int, xs: list[int], b: int = 2) -> int:\n{indent(body, '    ')}\n"

    def _closure(self) -> str:
        features = self.features - {"closure"} | {"callee"}
        if "cursors" in features:
            body = f"i, j = c, 0\n{self._fill('visit', 1, features)}\nreturn xs[i]"
        else:
            body = self._callee_body(features)
        stored = {
            node.id
            for node in ast.walk(ast.parse(body))
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
        }
        if shared := sorted(stored & _BY_NAME.keys() - {"c"}):
            body = f"nonlocal {', '.join(shared)}\n{body}"
        return f"def inner(c: int) -> int:\n{indent(body, '    ')}\n"

    def _styled(self, tree: ast.Module) -> str:
        if not self.annotated:
            return ast.unparse(_WithoutAnnotations().visit(tree)) + "\n"
        source = ast.unparse(tree) + "\n"
        if "sized" in self.features:
            source = re.sub(r"(?m)(?<!@routine\n)^def ", "@procedure\ndef ", source)
            source = re.sub(r"(?m)^.*(: |-> )(int|list|tuple)\b.*$", _with_words, source)
        return source


def _with_words(line: re.Match[str]) -> str:
    return re.sub(r"\bint\b(?!\()", "Word", line[0])


def _variables_in(body: str) -> list[str]:
    words = set(re.findall(r"\w+", body))
    return [name for name in _BY_NAME if name in words]


@cache
def _helpers() -> dict[str, str]:
    """By name. They are read as text, since a table's value would not show its shared rows."""
    found = {}
    for node in ast.parse(Path(__file__).with_name("helpers.py").read_text("utf-8")).body:
        match node:
            case ast.FunctionDef(name) | ast.Assign([ast.Name(name)]):
                found[name] = ast.unparse(node)
    return found


class _WithoutAnnotations(ast.NodeTransformer):
    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        for parameter in node.args.args:
            parameter.annotation = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        assert node.value is not None
        return ast.copy_location(ast.Assign([node.target], node.value), node)
