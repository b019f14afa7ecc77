"""Writes one LLVM function as text, which is several times quicker than building objects.

Values are their names in that text. Variables are stack slots, which LLVM puts in registers.
"""

from array import array
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count

Value = str | int

FUNCTION_NAME = "run"


class Function:
    """`i64 run(ptr %context)`."""

    def __init__(self) -> None:
        self._slots: list[str] = []
        self._body: list[str] = []
        self._types: dict[str, str] = {}
        self._globals: dict[str, None] = {}
        self._tables: dict[bytes, str] = {}
        self._numbers = count()

    def __str__(self) -> str:
        signature = f"define i64 @{FUNCTION_NAME}(ptr noalias %context) nounwind {{"
        return "\n".join([signature, *self._slots, *self._body, "}", *self._globals, ""])

    def do(self, instruction: str) -> None:
        self._body.append(instruction)

    def let(self, instruction: str) -> str:
        name = f"%v{next(self._numbers)}"
        self._body.append(f"{name} = {instruction}")
        return name

    def op(self, name: str, a: Value, b: Value, kind: str = "i64") -> str:
        return self.let(f"{name} {kind} {a}, {b}")

    def test(self, relation: str, a: Value, b: Value, kind: str = "i64") -> str:
        return self.let(f"icmp {relation} {kind} {a}, {b}")

    def select(self, condition: str, yes: Value, no: Value, kind: str = "i64") -> str:
        return self.let(f"select i1 {condition}, {kind} {yes}, {kind} {no}")

    def intrinsic(self, name: str, kind: str, *arguments: str) -> str:
        """Call `llvm.name`. Each argument is a type and a value."""
        return self.let(self.declared_call(name, kind, *arguments))

    def declared_call(self, name: str, kind: str, *arguments: str) -> str:
        types = ", ".join(argument.rpartition(" ")[0] for argument in arguments)
        self._globals[f"declare {kind} @llvm.{name}({types})"] = None
        return f"call {kind} @llvm.{name}({', '.join(arguments)})"

    def extreme(self, which: str, a: Value, b: Value) -> str:
        return self.intrinsic(f"{which}.i64", "i64", f"i64 {a}", f"i64 {b}")

    # Memory

    def variable(self, kind: str = "i64") -> str:
        name = f"%v{next(self._numbers)}"
        self._slots.append(f"{name} = alloca {kind}")
        self._types[name] = kind
        return name

    def get(self, variable: str) -> str:
        return self.let(f"load {self._types[variable]}, ptr {variable}")

    def set(self, variable: str, value: Value) -> None:
        self.do(f"store {self._types[variable]} {value}, ptr {variable}")

    def offset(self, pointer: str, index: Value, kind: str = "i8") -> str:
        return self.let(f"getelementptr {kind}, ptr {pointer}, i64 {index}") if index else pointer

    def load(self, pointer: str, kind: str) -> str:
        return self.let(f"load {kind}, ptr {pointer}, align 1")

    def store(self, pointer: str, value: Value, kind: str) -> None:
        self.do(f"store {kind} {value}, ptr {pointer}, align 1")

    def byte(self, pointer: str) -> str:
        return self.let(f"zext i8 {self.load(pointer, 'i8')} to i64")

    def word(self, index: Value, of: str = "%context") -> str:
        return self.let(f"load i64, ptr {self.offset(of, index, 'i64')}")

    def set_word(self, index: Value, value: Value, of: str = "%context") -> None:
        self.do(f"store i64 {value}, ptr {self.offset(of, index, 'i64')}")

    def add_to_word(self, index: Value, value: Value, of: str = "%context") -> None:
        self.set_word(index, self.op("add", self.word(index, of), value), of)

    def pointer(self, address: str) -> str:
        return self.let(f"inttoptr i64 {address} to ptr")

    def address(self, pointer: str) -> str:
        return self.let(f"ptrtoint ptr {pointer} to i64")

    def table(self, content: bytes) -> str:
        if content not in self._tables:
            name = self._tables[content] = f"@table{len(self._tables)}"
            text = "\\" + content.hex("\\")
            self._globals[f'{name} = private constant [{len(content)} x i8] c"{text}"'] = None
        return self._tables[content]

    def look_up(self, values: Sequence[int], index: Value) -> str:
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

    def switch(self, value: Value, cases: Mapping[int, str], default: str) -> None:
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
    def each(self, times: Value) -> Iterator[str]:
        counter, top, after = self.variable(), self.label(), self.label()
        self.set(counter, 0)
        self.enter(top)
        index = self.get(counter)
        self.leave_if(self.test("eq", index, times), after, ())
        yield index
        self.set(counter, self.op("add", index, 1))
        self.jump(top)
        self.begin(after)


def _weights(odds: Sequence[float]) -> str:
    if not any(odds):
        return ""
    weights = ", ".join(f"i32 {1 + round(10_000 * share / sum(odds))}" for share in odds)
    return f', !prof !{{!"branch_weights", {weights}}}'
