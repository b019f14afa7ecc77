"""Code that computes functions of the symbols in every lane of a vector at once."""

from collections import defaultdict
from collections.abc import Sequence

from tapesim.engines.native.cases import Cases, Partial, Point, constant, essential, intervals
from tapesim.engines.native.ir import BYTES, FLAGS, MASK, WIDTH, LlvmFunction


def splat(symbol: int) -> str:
    return f"splat (i8 {symbol})"


class Lanes:
    """A truth is a vector of flags, or if `sliced`, an integer with a bit for each lane.

    The axes are vectors of symbols, and then any truths that `add_axis` is given.
    """

    def __init__(
        self, code: LlvmFunction, cases: Cases, symbols: Sequence[str], sliced: bool
    ) -> None:
        self._code, self._cases, self._axes = code, cases, list(symbols)
        self._kind = MASK if sliced else FLAGS
        self._true = "-1" if sliced else "splat (i1 true)"
        self._false = "0" if sliced else "zeroinitializer"
        self._made: dict[str, str] = {}

    def add_axis(self, bits: str) -> None:
        self._axes.append(self._let(f"trunc i64 {bits} to {MASK}"))

    def mask(self, predicate: Partial) -> str:
        """A word with a bit for each lane."""
        bits = self._let(f"bitcast {self._kind} {self._holds(predicate)} to {MASK}")
        return self._let(f"zext {MASK} {bits} to i64")

    def choose(self, predicate: Partial, yes: str, no: str) -> str:
        flags = self._holds(predicate)
        if self._kind == MASK:
            flags = self._spread(flags)
        return self._let(f"select {FLAGS} {flags}, {BYTES} {yes}, {BYTES} {no}")

    def _spread(self, bits: str) -> str:
        """The same as a bit cast to flags, which LLVM may do one lane at a time."""
        words = f"<8 x {MASK}>"
        one = self._let(f"insertelement {words} poison, {MASK} {bits}, i32 0")
        every = self._let(f"shufflevector {words} {one}, {words} poison, <8 x i32> zeroinitializer")
        cast = self._let(f"bitcast {words} {every} to {BYTES}")
        holding = self._code.shuffle(cast, [lane // 16 * 16 + lane // 8 for lane in range(WIDTH)])
        own = f"<{', '.join(f'i8 {1 << lane % 8}' for lane in range(WIDTH))}>"
        return self._let(f"icmp eq {BYTES} {self._let(f'and {BYTES} {holding}, {own}')}, {own}")

    def _holds(self, predicate: Partial, axes: Sequence[int] | None = None) -> str:
        """Split on the first axis that matters, and build the rest for each group of symbols."""
        if (only := constant(predicate)) is not None:
            return self._true if only else self._false
        kept, predicate = essential(predicate)
        axis, *others = kept if axes is None else [axes[place] for place in kept]
        groups = _group_rows(predicate)
        names = [name for group, _ in groups for name in group]
        if len(groups) == 2:
            (first, a), (second, b) = groups
            if all(value != a.get(point) for point, value in b.items()):
                rest = {point: not value for point, value in b.items()} | a
                return self._logic(
                    "xor", self._holds(rest, others), self._among(axis, second, first)
                )
        # A group on which it is false costs nothing, so its negation may be cheaper.
        settled = [constant(row) for _, row in groups]
        negated = settled.count(1) > settled.count(0)
        result = self._false
        for group, row in groups:
            truth = self._holds({point: value ^ negated for point, value in row.items()}, others)
            if truth != self._false:
                member = self._among(axis, group, [name for name in names if name not in group])
                result = self._logic("or", result, self._logic("and", truth, member))
        return self._logic("xor", result, self._true) if negated else result

    def _among(self, axis: int, names: Sequence[int], others: Sequence[int]) -> str:
        if axis >= len(self._cases.tapes):
            truth = self._axes[axis]
            return truth if names[0] else self._logic("xor", truth, self._true)
        classes = self._cases.classes[axis]
        yes, no = ([s for name in side for s in classes[name]] for side in (names, others))
        inside, outside = intervals(yes, no), intervals(no, yes)
        # Of a test and its negation take the cheaper, and always the same, so that it is shared.
        tested = min(inside, outside, key=lambda spans: (_cost(spans), [-low for low, _ in spans]))
        result = self._false
        for low, high in tested:
            result = self._logic("or", result, self._within(axis, low, high))
        return result if tested is inside else self._logic("xor", result, self._true)

    def _within(self, axis: int, low: int, high: int) -> str:
        flags = self._compare(self._axes[axis], BYTES, low, high)
        return self._let(f"bitcast {FLAGS} {flags} to {self._kind}")

    def _compare(self, vector: str, kind: str, low: int, high: int) -> str:
        if low == high:
            return self._let(f"icmp eq {kind} {vector}, {splat(low)}")
        shifted = self._let(f"sub {kind} {vector}, {splat(low)}")
        return self._let(f"icmp ule {kind} {shifted}, {splat(high - low)}")

    def _logic(self, name: str, a: str, b: str) -> str:
        if a == (self._true if name == "and" else self._false):
            return b
        return self._let(f"{name} {self._kind} {a}, {b}")

    def _let(self, instruction: str) -> str:
        if instruction not in self._made:
            self._made[instruction] = self._code.let(instruction)
        return self._made[instruction]


def _cost(spans: Sequence[tuple[int, int]]) -> int:
    return sum(2 if low == high else 4 for low, high in spans)


def _group_rows(predicate: Partial) -> list[tuple[list[int], dict[Point, int]]]:
    """Symbols of the first axis whose functions of the other axes agree, with that function."""
    rows: dict[int, dict[Point, int]] = defaultdict(dict)
    for point, value in predicate.items():
        rows[point[0]][point[1:]] = value
    groups: list[tuple[list[int], dict[Point, int]]] = []
    for name, row in sorted(rows.items()):
        for names, merged in groups:
            if all(merged.get(point, value) == value for point, value in row.items()):
                names.append(name)
                merged.update(row)
                break
        else:
            groups.append(([name], row))
    return groups
