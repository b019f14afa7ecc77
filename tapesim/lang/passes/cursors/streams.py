"""Decides how many cursors each loop needs on each list, and which access uses which.

A *stream* is the accesses whose indices differ by a constant, as `xs[i]` and `xs[i - 1]` do. The
streams of one loop take turns, so each gets a cursor. An inner loop or a call shares the cursor of
the stream that its index starts from. Its own cost pays for the way there and back, as a rule.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from tapesim.lang.ir.flow import assigned_by, can_repeat_without, cycles_in, liveness
from tapesim.lang.ir.instructions import (
    Call,
    Function,
    Instruction,
    Module,
    Op,
    Return,
    Var,
    is_op,
)
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.operation import Digits, Sort
from tapesim.lang.passes.cursors.cuts import Shape
from tapesim.lang.passes.lengths import length_of, lists_among
from tapesim.lang.passes.linear import Facts, Linear, is_short, linear_facts

MOST_CURSORS = 4
AT_END, NEAR_END, SEARCH = "at the end", "near the end", "search"


class Use(NamedTuple):
    line: int
    items: Var
    stream: Hashable
    form: Linear | None = None
    """The index, or where a run of slices starts. It is None for a call, or the end."""
    is_negative: bool = False
    """The program counts from the end. The form counts from the front all the same."""


def is_indexed(line: object) -> bool:
    takes = (
        line.operation.takes if isinstance(line, Op) and line.opcode is not Opcode.REPEAT else ()
    )
    return takes[:1] == (Sort.LIST,) and takes[1:2] in ((Sort.INDEX,), (Sort.COUNT,))


def from_end(line: Op, facts: Facts) -> int | None:
    """-1 for an access to the last item, -2 for the one before, and so on, where that is known."""
    index = facts.of(line.operands[1])
    if Sort.INDEX not in line.operation.takes:
        return None
    if index.value is not None and index.value < 0:
        return index.value
    gap = (index - facts.of(length_of(line.reads[0]))).value
    return gap if gap is not None and (gap == -1 or (gap < 0 <= facts.least(index, {}))) else None


def counts_back(line: Op, facts: Facts) -> bool:
    """Whether the index is known to be negative, as in `xs[-1 - i]`."""
    index = facts.of(line.operands[1])
    return Sort.INDEX in line.operation.takes and facts.least(-index - 1, {}) >= 0


def at_end(line: Op, facts: Facts) -> bool:
    if is_indexed(line):
        return from_end(line, facts) == -1
    return (
        line.operation.in_place
        and line.operation.takes[0] is Sort.LIST
        and line.opcode is not Opcode.LENGTH
    )


class Streams:
    def __init__(self, function: Function, most: int) -> None:
        self.function, self.code, self.most = function, function.code, most
        self.cycles = cycles_in(self.code)
        self.before, self.after = liveness(self.code)
        self.facts = linear_facts(self.code, self._in_step())
        self._definitions: dict[Var, list[int]] = {}
        for k, line in enumerate(self.code):
            for each in assigned_by(line):
                self._definitions.setdefault(each, []).append(k)
        self._needs: dict[str, list[Need]] = {}
        self.uses: list[Use] = []
        self.cursor: dict[tuple[int, Var, Hashable], int] = {}
        self.crowded: set[int] = set()
        """The lines that use a list where it has fewer cursors than streams."""
        self.shapes: dict[tuple[int | None, Var], Shape] = {}
        """By a cycle's first line, or None for the whole function."""

    def _in_step(self) -> list[tuple[int, Var, Var]]:
        """A list that a loop appends to may be just as long as the loop's index says."""
        guesses = {}
        for head, lines in self.cycles.items():
            body = [self.code[k] for k in lines]
            counters = [
                v
                for line in body
                for v in line.targets
                if is_short(v) and v.name in self.before[head]
            ]
            for items in {line.reads[0] for line in body if is_op(line, Opcode.APPEND)}:
                if any(is_indexed(line) and line.reads[0] == items for line in body):
                    lengths = {length_of(v) for line in body for v in lists_among(line.operands)}
                    if leaders := [each for each in counters if each not in lengths]:
                        guesses[head, length_of(items)] = leaders[-1]
        return [(*key, leader) for key, leader in guesses.items()]

    def plan(self, needs: dict[str, list["Need"]]) -> list["Need"]:
        """Given what its callees need of their lists, finds what it needs of its own."""
        self.uses = [use for k in range(len(self.code)) for use in self._uses_at(k, needs)]
        # A search starts where the last one ended, so a list that is searched has one cursor.
        searched = {use.items for use in self.uses if use.stream == SEARCH}
        self.uses = [
            use._replace(stream=SEARCH) if use.items in searched else use for use in self.uses
        ]
        self.cursor, self.shapes, self.crowded, self._needs = {}, {}, set(), needs
        for items in dict.fromkeys(use.items for use in self.uses):
            self._share_out(None, items, [use for use in self.uses if use.items == items], {})
        ends = {use.items for use in self.uses if use.stream == AT_END}
        return [
            Need(
                self.shapes.get((None, each), Shape()),
                each in ends,
                self._is_returned(each),
                each in searched,
            )
            for each in self.function.parameters
        ]

    def _uses_at(self, k: int, needs: dict[str, list["Need"]]) -> list[Use]:
        line, facts = self.code[k], self.facts[k]
        if isinstance(line, Call):
            return [
                Use(k, each, stream)
                for each, need in zip(line.operands, needs.get(line.function, ()), strict=False)
                if isinstance(each, Var)
                for stream in [
                    *(
                        SEARCH if need.is_searched else ("call", k, j)
                        for j in range(need.shape.cursors)
                    ),
                    *[AT_END] * need.uses_end,
                ]
            ]
        if not isinstance(line, Op) or not line.reads:
            return []
        if line.opcode is Opcode.CURSOR:
            return [Use(k, line.reads[0], SEARCH)]
        if at_end(line, facts):
            return [Use(k, line.reads[0], AT_END)]
        if not is_indexed(line):
            return []
        items, index = line.reads[0], facts.of(line.operands[1])
        if from_end(line, facts):
            return [Use(k, items, NEAR_END)]
        if is_op(line, Opcode.SLICE, Opcode.SUFFIX):
            start = self._first_slice(k)
            return [Use(k, items, self._stream_of(start), start)]
        if is_negative := counts_back(line, facts):
            index += facts.of(length_of(items))
        return [Use(k, items, self._stream_of(index), index, is_negative)]

    def _first_slice(self, k: int) -> Linear:
        """A slice that begins where an earlier one ended goes on with its stream."""
        start = self.facts[k].of(self.code[k].operands[1])
        for earlier, line in enumerate(self.code[:k]):
            is_alike = is_op(line, Opcode.SLICE) and line.reads[0] == self.code[k].reads[0]
            if is_alike and self.facts[earlier].of(line.operands[2]) == start:
                return self._first_slice(earlier)
        return start

    def _stream_of(self, index: Linear, passed: tuple[Var, ...] = ()) -> Hashable:
        return frozenset((self._spelling(v, passed), factor) for v, factor in index.terms)

    def _spelling(self, variable: Var, passed: tuple[Var, ...]) -> Hashable:
        """`i // 2` is one stream, however often it is worked out."""
        k, *others = self._definitions.get(variable, [0, 0])
        line = self.code[k]
        if (
            others
            or variable in passed
            or not (
                variable.is_temporary and isinstance(line, Op) and all(map(is_short, line.operands))
            )
        ):
            return variable
        forms = map(self.facts[k].of, line.operands)
        if Digits.PRODUCT in line.operation.digits:  # (i - 1) * n is far from i * n.
            return line.opcode, *forms
        return line.opcode, *(
            self._stream_of(form, (*passed, variable)) if form.terms else form for form in forms
        )

    def _inner_cycles(self, head: int | None) -> list[range]:
        inside = [
            c
            for h, c in self.cycles.items()
            if h != head and (head is None or h in self.cycles[head])
        ]
        return [c for c in inside if not any(c.start in other[1:] for other in inside)]

    def _origins(self, head: int | None, use: Use) -> frozenset[Var]:
        """Of the variables that last from round to round, those that the index comes from."""
        lines = range(len(self.code)) if head is None else self.cycles[head]
        line = self.code[use.line]
        waiting = list(line.reads if isinstance(line, Call) else line.reads[1:2])
        if isinstance(line, Op) and not (is_indexed(line) and isinstance(line.operands[1], Var)):
            waiting = []
        origins = set()
        for variable in waiting:
            inside = [self.code[k] for k in self._definitions.get(variable, ()) if k in lines]
            if not is_short(variable):
                continue
            if variable.name in self.before[lines.start]:
                origins |= {variable} if inside or head is None else set()
            else:
                waiting += [each for line in inside for each in line.reads if each not in waiting]
        return frozenset(origins - {length_of(use.items)})

    def lasts(self, items: Var, head: int | None) -> bool:
        """Whether one list may serve many rounds. It does not if each round makes it anew."""
        if head is None or items.name not in self.before[head]:
            return head is None and items in self.function.parameters
        lines = self.cycles[head]
        renewals = [
            k for k in self._definitions.get(items, ()) if k in lines and self._is_new(k, lines)
        ]
        outlives_a_use = any(items in self.code[k].reads for k in lines if k not in renewals)
        return not renewals or (outlives_a_use and can_repeat_without(self.code, lines, renewals))

    def handed_on(self, line: Instruction) -> list[Var]:
        """The lists that may come out of the line as its results."""
        if isinstance(line, Call):
            pairs = zip(line.operands, self._needs.get(line.function, ()), strict=False)
            return lists_among(tuple(each for each, need in pairs if need.is_returned))
        return lists_among(line.operands) if is_op(line, Opcode.MOVE) else []

    def _is_returned(self, parameter: Var) -> bool:
        names = [parameter]
        for name in names:
            results = (
                v for line in self.code if name in self.handed_on(line) for v in line.targets
            )
            names += [each for each in lists_among([*results]) if each not in names]
        return any(isinstance(line, Return) and {*line.operands} & {*names} for line in self.code)

    def _is_new(self, k: int, lines: range) -> bool:
        return all(
            each.name not in self.before[lines.start]
            and all(
                at < k and self._is_new(at, lines)
                for at in self._definitions.get(each, ())
                if at in lines
            )
            for each in self.handed_on(self.code[k])
        )

    def _rests_during(self, use: Use, inner: list[range]) -> bool:
        """Whether the use lies outside the inner loops, and they leave its index alone."""
        variables = use.form.variables if use.form else []
        lines = [use.line, *(k for each in variables for k in self._definitions.get(each, ()))]
        return bool(variables) and not any(k in cycle for k in lines for cycle in inner)

    def _followers(self, head: int | None) -> Iterator[tuple[Hashable, Hashable]]:
        """With `i = child` in every round, a cursor for i would go the way between them anyway."""
        lines = range(0) if head is None else self.cycles[head]
        nested = {k for cycle in self._inner_cycles(head) for k in cycle}
        for variable, definitions in self._definitions.items():
            inside = [k for k in definitions if k in lines]
            forms = [self.facts[k].result_of(self.code[k]) for k in inside]
            leaders = {form and self._stream_of(form) for form in forms}
            if len(leaders) == 1 and all(leaders) and nested.isdisjoint(inside):
                lasts = variable.name in self.before[lines.start]
                if not (lasts and can_repeat_without(self.code, lines, inside)):
                    yield self._stream_of(Linear.of(variable)), leaders.pop()

    def _share_out(
        self, head: int | None, items: Var, uses: list[Use], preferred: dict[Hashable, int]
    ) -> Shape:
        indexed = [use for use in uses if use.stream != AT_END]
        inner = self._inner_cycles(head)
        nested = {use.stream for use in indexed if any(use.line in cycle for cycle in inner)}
        nested -= {use.stream for use in indexed if self._rests_during(use, inner)}
        nested |= {use.stream for use in indexed if isinstance(self.code[use.line], Call)}
        origins = {use.stream: self._origins(head, use) for use in indexed}
        # Which of the streams that take turns here each stream belongs with.
        turn: dict[Hashable, Hashable] = {
            stream: stream for stream in origins if stream not in nested
        }
        for stream in [each for each in origins if each in nested and origins[each]]:
            alike = [turn[other] for other in turn if origins[other] & origins[stream]]
            turn[stream] = min(alike or [stream], key=_runs_backwards)
        for stream, leader in self._followers(head):
            if stream in turn and leader in turn:
                turn = {s: turn[leader] if to == turn[stream] else to for s, to in turn.items()}
        cursors = _numbered(list(dict.fromkeys(turn.values())), preferred, spares_others=True)
        hints = preferred | {stream: cursors[leader] for stream, leader in turn.items()}
        count = max(cursors.values(), default=-1) + 1
        is_lasting = self.lasts(items, head)
        if head is None or not is_lasting:  # No round follows, as far as this function knows.
            count = min(count, 2 if is_lasting else 1)
        for k in dict.fromkeys(
            use.line for use in indexed if not any(use.line in c for c in inner)
        ):
            streams = list(dict.fromkeys(use.stream for use in indexed if use.line == k))
            for stream, cursor in _numbered(streams, hints).items():
                self.cursor[k, items, stream] = cursor
                count = max(count, cursor + 1 if streams[1:] else 1)
        shape = Shape(
            count,
            is_lasting and len(indexed) < len(uses) and any(u.stream != NEAR_END for u in indexed),
        )
        for cycle in inner:
            within = [use for use in uses if use.line in cycle]
            shape |= self._share_out(
                cycle.start, items, within, hints if head is not None and is_lasting else {}
            )
        if count > self.most and is_lasting:
            self.crowded.update(use.line for use in indexed)
        shape = Shape(min(shape.cursors, self.most), shape.tail)
        self.shapes[head, items] = shape
        return shape


class Need(NamedTuple):
    """What a function does with a list that it is given."""

    shape: Shape
    uses_end: bool
    is_returned: bool
    is_searched: bool


def _runs_backwards(stream: Hashable) -> bool:
    """An inner loop that starts at `i` belongs with `xs[i]`, and not with `xs[n - i]`."""
    return isinstance(stream, frozenset) and any(factor < 0 for _, factor in stream)


def _numbered(
    streams: list[Hashable], preferred: dict[Hashable, int], spares_others: bool = False
) -> dict[Hashable, int]:
    """With `spares_others`, a stream whose cursor is taken gets a new one, and not another's."""
    numbers: dict[Hashable, int] = {}
    for stream in sorted(streams, key=lambda each: each not in preferred):
        barred = set(preferred.values()) if spares_others and stream in preferred else set()
        others = (k for k in range(len(streams) + len(barred)) if k not in barred)
        free = [k for k in (preferred.get(stream, 0), *others) if k not in numbers.values()]
        numbers[stream] = free[0]
    return numbers


def plan_streams(module: Module, most: int) -> tuple[dict[str, Streams], dict[str, list[Need]]]:
    plans = {
        f.name: Streams(f, most)
        for f in module
        if not f.hand_tuned and lists_among([*f.all_variables])
    }
    needs: dict[str, list[Need]] = {}
    waiting = dict.fromkeys(plans)
    while waiting:
        name, _ = waiting.popitem()
        found, before = plans[name].plan(needs), needs.get(name)
        needs[name] = [
            Need(new.shape | old.shape, new.uses_end or old.uses_end, *new[2:])
            for new, old in zip(found, before or found, strict=True)
        ]
        if needs[name] != before:
            waiting |= {each: None for each in plans if name in module.functions[each].callees}
    return plans, needs
