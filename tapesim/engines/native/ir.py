"""Writes one LLVM function as text, which is several times quicker than building objects.

Values are their names in that text. Variables are stack slots, which LLVM may put in registers.
"""

import hashlib
from array import array
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import count

LlvmValue = str | int

WIDTH = 32
"""Cells in a vector."""
BYTES, FLAGS, MASK = f"<{WIDTH} x i8>", f"<{WIDTH} x i1>", f"i{WIDTH}"


class LlvmFunction:
    """A function named `f` that returns an i64. `word` and its like use a parameter `%context`."""

    _suffix = ""

    def __init__(self, parameters: str = "") -> None:
        self._parameters = parameters
        self._slots: list[str] = []
        self._body: list[str] = []
        self._types: dict[str, str] = {}
        self.globals: dict[str, None] = {}
        """The lines that declare its tables and intrinsics. They are no part of its text."""
        self._numbers = count()

    def __str__(self) -> str:
        signature = f"define i64 @f({self._parameters}) nounwind {{"
        return "\n".join([signature, *self._slots, *self._body, "}"])

    def do(self, instruction: str) -> None:
        self._body.append(instruction)

    def let(self, instruction: str) -> str:
        name = f"%v{next(self._numbers)}{self._suffix}"
        self._body.append(f"{name} = {instruction}")
        return name

    def paste(self, snippet: "Snippet") -> str:
        """Add a copy of the snippet's instructions, and return that copy's `result`."""
        suffix = f".{next(self._numbers)}"
        self._body.append(snippet.text.replace(snippet._suffix, suffix))
        self.globals.update(snippet.globals)
        return snippet.result.replace(snippet._suffix, suffix)

    def op(self, name: str, a: LlvmValue, b: LlvmValue, kind: str = "i64") -> str:
        return self.let(f"{name} {kind} {a}, {b}")

    def test(self, relation: str, a: LlvmValue, b: LlvmValue, kind: str = "i64") -> str:
        return self.let(f"icmp {relation} {kind} {a}, {b}")

    def select(self, condition: str, yes: LlvmValue, no: LlvmValue, kind: str = "i64") -> str:
        return self.let(f"select i1 {condition}, {kind} {yes}, {kind} {no}")

    def intrinsic(self, name: str, kind: str, *arguments: str) -> str:
        """Call `llvm.name`. Each argument is a type and a value."""
        return self.let(self.declared_call(name, kind, *arguments))

    def declared_call(self, name: str, kind: str, *arguments: str) -> str:
        types = ", ".join(argument.rpartition(" ")[0] for argument in arguments)
        self.globals[f"declare {kind} @llvm.{name}({types})"] = None
        return f"call {kind} @llvm.{name}({', '.join(arguments)})"

    def extreme(self, which: str, a: LlvmValue, b: LlvmValue) -> str:
        """`which` is umin, umax, smin or smax. LLVM's quick mode is slow with their intrinsics."""
        relation = which[0] + ("lt" if which.endswith("min") else "gt")
        return self.select(self.test(relation, a, b), a, b)

    def shuffle(self, vector: str, lanes: Sequence[int]) -> str:
        kind = f"<{len(lanes)} x i8>"
        order = f"<{len(lanes)} x i32> <{', '.join(f'i32 {lane}' for lane in lanes)}>"
        return self.let(f"shufflevector {kind} {vector}, {kind} poison, {order}")

    def broadcast(self, byte: str) -> str:
        first = self.let(f"insertelement {BYTES} poison, i8 {byte}, i32 0")
        return self.shuffle(first, [0] * WIDTH)

    # Memory

    def variable(self, first: LlvmValue | None = None, kind: str = "i64", name: str = "") -> str:
        name = name or f"%v{next(self._numbers)}"
        self._slots.append(f"{name} = alloca {kind}")
        self._types[name] = kind
        if first is not None:
            self.set(name, first)
        return name

    def add(self, variable: str, value: LlvmValue) -> None:
        self.set(variable, self.op("add", self.get(variable), value))

    def get(self, variable: str) -> str:
        return self.let(f"load {self._types[variable]}, ptr {variable}")

    def set(self, variable: str, value: LlvmValue) -> None:
        self.do(f"store {self._types[variable]} {value}, ptr {variable}")

    def offset(self, pointer: str, index: LlvmValue, kind: str = "i8") -> str:
        return self.let(f"getelementptr {kind}, ptr {pointer}, i64 {index}") if index else pointer

    def load(self, pointer: str, kind: str) -> str:
        return self.let(f"load {kind}, ptr {pointer}, align 1")

    def store(self, pointer: str, value: LlvmValue, kind: str) -> None:
        self.do(f"store {kind} {value}, ptr {pointer}, align 1")

    def byte(self, pointer: str) -> str:
        return self.let(f"zext i8 {self.load(pointer, 'i8')} to i64")

    def word(self, index: LlvmValue, of: str = "%context") -> str:
        return self.let(f"load i64, ptr {self.offset(of, index, 'i64')}")

    def set_word(self, index: LlvmValue, value: LlvmValue, of: str = "%context") -> None:
        self.do(f"store i64 {value}, ptr {self.offset(of, index, 'i64')}")

    def add_to_word(self, index: LlvmValue, value: LlvmValue, of: str = "%context") -> None:
        word = self.offset(of, index, "i64")
        self.set_word(0, self.op("add", self.word(0, word), value), word)

    def push_word(
        self, which: str, index: LlvmValue, value: LlvmValue, of: str = "%context"
    ) -> None:
        """Replace a word by the `extreme` of it and `value`."""
        word = self.offset(of, index, "i64")
        self.set_word(0, self.extreme(which, self.word(0, word), value), word)

    def array(self, index: LlvmValue) -> str:
        """A word of the context that holds an address."""
        return self.pointer(self.word(index))

    def fields(self, words: str, index: LlvmValue, size: int, after: int = 0) -> list[str]:
        """The words of one record in an array of them, which begins `after` some other words."""
        record = self.offset(words, self.op("mul", index, size), "i64") if index else words
        return [self.word(after + field, record) for field in range(size)]

    def pointer(self, address: str) -> str:
        return self.let(f"inttoptr i64 {address} to ptr")

    def address(self, pointer: str) -> str:
        return self.let(f"ptrtoint ptr {pointer} to i64")

    def table(self, content: bytes) -> str:
        name = f"@table.{hashlib.sha256(content).hexdigest()[:24]}"
        text = "\\" + content.hex("\\")
        self.globals[f'{name} = private constant [{len(content)} x i8] c"{text}"'] = None
        return name

    def look_up(self, values: Sequence[int], index: LlvmValue) -> str:
        if max(values) < 256:
            return self.byte(self.offset(self.table(bytes(values)), index))
        table = self.table(array("q", values).tobytes())
        return self.load(self.offset(table, index, "i64"), "i64")

    # Control

    def label(self) -> str:
        return f"b{next(self._numbers)}"

    def begin(self, label: str) -> None:
        self.do(f"{label}:")

    def jump(self, label: str) -> None:
        self.do(f"br label %{label}")

    def enter(self, label: str) -> None:
        self.jump(label)
        self.begin(label)

    def branch(self, condition: str, yes: str, no: str, odds: Sequence[float] = ()) -> None:
        self.do(f"br i1 {condition}, label %{yes}, label %{no}{_weights(odds)}")

    def leave_if(self, condition: str, label: str, odds: Sequence[float] = (0, 1)) -> None:
        otherwise = self.label()
        self.branch(condition, label, otherwise, odds)
        self.begin(otherwise)

    def switch(self, value: LlvmValue, cases: Mapping[int, str], default: str) -> None:
        if not cases:
            return self.jump(default)
        listed = " ".join(f"i64 {case}, label %{label}" for case, label in cases.items())
        self.do(f"switch i64 {value}, label %{default} [{listed}]")

    @contextmanager
    def when(self, condition: str, odds: Sequence[float] = ()) -> Iterator[None]:
        body, after = self.label(), self.label()
        self.branch(condition, body, after, odds)
        self.begin(body)
        yield
        self.enter(after)

    @contextmanager
    def each(self, times: LlvmValue) -> Iterator[str]:
        counter, top, after = self.variable(0), self.label(), self.label()
        self.enter(top)
        index = self.get(counter)
        self.leave_if(self.test("eq", index, times), after, ())
        yield index
        self.set(counter, self.op("add", index, 1))
        self.jump(top)
        self.begin(after)


class Snippet(LlvmFunction):
    """Instructions without a label, written once to be pasted in many places."""

    _suffix = "~"
    result = ""

    @cached_property
    def text(self) -> str:
        return "\n".join(self._body)


def _weights(odds: Sequence[float]) -> str:
    if not any(odds):
        return ""
    weights = ", ".join(f"i32 {1 + round(10_000 * share / sum(odds))}" for share in odds)
    return f', !prof !{{!"branch_weights", {weights}}}'
