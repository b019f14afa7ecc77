"""Linear relations between short numbers: what each variable equals, and what is not negative.

After `j = i + 1` and a test `j < n`, the facts are j = i + 1 and n − i − 2 ≥ 0. A variable with no
fact of its own is a *base*, and every form is in the bases' present values.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.flow import assigned_by, cycles_in, flow_forward, liveness
from tapesim.lang.ir.instructions import Branch, Code, Const, Instruction, Op, Operand, Var, is_op
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.operation import Digits
from tapesim.lang.ir.types import BOOL, SHORT, WORD
from tapesim.lang.passes.bounds import Bounds, low

_MOST_TERMS, _LARGEST_FACTOR, _MOST_INEQUALITIES = 4, 16, 8
_SLACK = 3
"""Where ways meet, an inequality is weakened only up to this constant, so that loops settle."""


@attrs.frozen(cache_hash=True)
class Linear:
    terms: tuple[tuple[Var, int], ...] = ()
    constant: int = 0

    @staticmethod
    def of(operand: Operand) -> "Linear":
        return Linear((), operand.value) if isinstance(operand, Const) else Linear(((operand, 1),))

    @property
    def variables(self) -> list[Var]:
        return [variable for variable, _ in self.terms]

    @property
    def value(self) -> int | None:
        return None if self.terms else self.constant

    def factor_of(self, variable: Var) -> int:
        for each, factor in self.terms:
            if each.name == variable.name:
                return factor
        return 0

    def scaled(self, by: int) -> "Linear":
        return Linear(tuple((v, k * by) for v, k in self.terms if by), self.constant * by)

    def __add__(self, other: "Linear | int") -> "Linear":
        if isinstance(other, int):
            return Linear(self.terms, self.constant + other)
        if not (self.terms and other.terms):
            return Linear(self.terms or other.terms, self.constant + other.constant)
        factors = dict(self.terms)
        for variable, factor in other.terms:
            factors[variable] = factors.get(variable, 0) + factor
        terms = sorted((term for term in factors.items() if term[1]), key=lambda t: t[0].name)
        return Linear(tuple(terms), self.constant + other.constant)

    def __neg__(self) -> "Linear":
        return self.scaled(-1)

    def __sub__(self, other: "Linear | int") -> "Linear":
        return self + -other

    def __mul__(self, other: "Linear") -> "Linear | None":
        small, form = (self, other) if other.terms else (other, self)
        is_small = small.value is not None and abs(small.constant) <= _LARGEST_FACTOR
        return form.scaled(small.constant) if is_small else None

    def __lshift__(self, count: "Linear") -> "Linear | None":
        return self * Linear((), 1 << count.constant) if count.value in range(8) else None


def is_short(operand: Operand) -> bool:
    return (
        abs(operand.value) < 1 << 30
        if isinstance(operand, Const)
        else operand.type in (SHORT, WORD, BOOL)
    )


def computed(r: Rewriter, form: Linear) -> Operand:
    """Emits the arithmetic. It goes again if nothing reads the result."""
    total: Operand | None = None
    for variable, factor in sorted(form.terms, key=lambda term: term[1] < 0):
        term = variable
        if abs(factor) > 1:
            term = r.op(Opcode.MOVE, variable, optional=True)
            for digit in f"{abs(factor):b}"[1:]:
                term = r.op(Opcode.SHIFT_LEFT, term, Const(1), signed=True, optional=True)
                if digit == "1":
                    term = r.op(Opcode.ADD, term, variable, signed=True, optional=True)
        if total is not None:
            total = _sum(r, total, term, factor)
        else:
            total = term if factor > 0 else r.op(Opcode.NEGATE, term, optional=True)
    if total is None or not form.constant:
        return total or Const(form.constant)
    return _sum(r, total, Const(abs(form.constant)), form.constant)


def _sum(r: Rewriter, total: Operand, term: Operand, sign: int) -> Var:
    return r.op(
        Opcode.ADD if sign > 0 else Opcode.SUBTRACT, total, term, signed=True, optional=True
    )


class Facts(NamedTuple):
    equal: dict[Var, Linear]
    floored: dict[Var, Linear]
    """Each of these variables is the greater of its form and 0."""
    natural: tuple[Linear, ...]

    def of(self, value: Operand | Linear) -> Linear:
        if not isinstance(value, Linear):
            return (self.equal.get(value) if isinstance(value, Var) else None) or Linear.of(value)
        if not any(variable in self.equal for variable in value.variables):
            return value
        return sum((self.of(v).scaled(k) for v, k in value.terms), Linear((), value.constant))

    def least(self, form: Linear, bounds: Bounds, depth: int = 3) -> float:
        """A lower bound. A term that has none is cancelled against a known inequality."""
        lows = [k * low(bounds, v) if k > 0 else -math.inf for v, k in form.terms]
        best = form.constant + sum(lows)
        if best < 0 and depth and lows:
            variable, factor = form.terms[lows.index(min(lows))]
            for known in self.natural:
                if known.factor_of(variable) * factor > 0:
                    best = max(best, self.least(form - known, bounds, depth - 1))
        return best

    def result_of(self, line: Instruction) -> Linear | None:
        """In the values that the variables have before the line."""
        if not (isinstance(line, Op) and all(map(is_short, (*line.targets, *line.operands)))):
            return None
        if is_op(line, Opcode.MIN, Opcode.MAX):
            a, b = map(self.of, line.operands)
            for small, large in (a, b), (b, a):
                if self.least(large - small, {}) >= 0:
                    return small if line.opcode is Opcode.MIN else large
        if not line.operation.linear:
            return None
        form: Linear | None = line.operation.meaning(*map(self.of, line.operands))
        return form if form and len(form.terms) <= _MOST_TERMS else None

    def step_of(self, line: Instruction, variable: Var) -> Linear | None:
        """What the line adds to a variable that it assigns, if that is all that it does."""
        new = self.result_of(line)
        step = new and new - self.of(variable)
        return step if step and not step.factor_of(variable) else None

    def carried(self, form: Linear, line: Instruction) -> Linear | None:
        """The same number in the values after the line. None if the line destroys one of them."""
        for variable in assigned_by(line):
            if factor := form.factor_of(variable):
                if (step := self.step_of(line, variable)) is None:
                    return None
                form -= step.scaled(factor)
        return form

    def after(self, line: Instruction) -> "Facts":
        if not any(map(is_short, assigned := assigned_by(line))):
            return self

        def lasting(forms: dict[Var, Linear]) -> dict[Var, Linear]:
            pairs = (
                (v, self.carried(form, line)) for v, form in forms.items() if v not in assigned
            )
            return {variable: form for variable, form in pairs if form}

        equal, floored, target = lasting(self.equal), lasting(self.floored), assigned[0]
        if (new := self.result_of(line)) and not new.factor_of(target):
            equal[target] = new
        elif (
            is_op(line, Opcode.MAX)
            and all(map(is_short, line.operands))
            and self.of(line.operands[1]).value == 0
        ):
            form = self.of(line.operands[0])
            floored |= {} if form.factor_of(target) else {target: form}
        natural = tuple(filter(None, (self.carried(form, line) for form in self.natural)))
        facts = Facts(equal, floored, natural)
        return facts if target in equal else facts.knowing(self._limits(line))

    def _limits(self, line: Instruction) -> list[Linear]:
        """The inequalities between the result and the operands, as in `x >> 1 <= x`."""
        if not (isinstance(line, Op) and all(map(is_short, (*line.targets, *line.operands)))):
            return []
        result, digits = Linear.of(line.targets[0]), line.operation.digits
        forms = list(map(self.of, line.operands))
        if line.targets[1:] or any(form.factor_of(line.targets[0]) for form in forms):
            return []
        if line.opcode is Opcode.MAX:
            return [result - form for form in forms if form.terms]
        if line.opcode is Opcode.MIN:
            return [form - result for form in forms]
        is_smaller = line.opcode is Opcode.DIVIDE or digits == (Digits.SHIFTED_DOWN,)
        return [forms[0] - result] if is_smaller and not line.signed else []

    def knowing(self, forms: Iterable[Linear]) -> "Facts":
        """With these forms known not to be negative. The oldest such facts make room."""
        natural = dict.fromkeys(form for form in (*self.natural, *forms) if form.terms)
        return self._replace(natural=tuple(natural)[-_MOST_INEQUALITIES:])

    def sides(self, line: Instruction) -> list["Facts"]:
        """At each successor of the line."""
        if not (
            isinstance(line, Branch) and line.operands[1:] and all(map(is_short, line.operands))
        ):
            return [self.after(line)] * 2
        difference = self.of(line.operands[0]) - self.of(line.operands[1])
        return [self._given(test, difference) for test in (line.test, line.test.opposite)]

    def _given(self, test: Test, difference: Linear) -> "Facts":
        learnt = [difference - min(test.signs)] * (-1 not in test.signs)
        learnt += [-difference + max(test.signs)] * (1 not in test.signs)
        return self.knowing(learnt)

    def without(self, variables: set[Var]) -> "Facts":
        def lasting(forms: dict[Var, Linear]) -> dict[Var, Linear]:
            return {v: f for v, f in forms.items() if variables.isdisjoint((v, *f.variables))}

        natural = tuple(form for form in self.natural if variables.isdisjoint(form.variables))
        return Facts(lasting(self.equal), lasting(self.floored), natural)


NO_FACTS = Facts({}, {}, ())


def _common(one: Facts, other: Facts) -> Facts:
    def shared(ours: dict[Var, Linear], theirs: dict[Var, Linear]) -> dict[Var, Linear]:
        return {variable: form for variable, form in ours.items() if theirs.get(variable) == form}

    theirs: dict[object, int] = {}
    for form in other.natural:
        theirs[form.terms] = min(form.constant, theirs.get(form.terms, form.constant))
    natural = tuple(
        form if constant <= form.constant else Linear(form.terms, constant)
        for form in one.natural
        if (constant := theirs.get(form.terms)) is not None
        if constant <= form.constant or abs(constant) <= _SLACK
    )
    return Facts(shared(one.equal, other.equal), shared(one.floored, other.floored), natural)


def _headings(code: Code, lines: range) -> dict[Var, int]:
    """For each variable that a cycle assigns: 1 if it only counts up, -1 if only down, else 0."""
    headings: dict[Var, int] = {}
    for k in lines:
        for variable in assigned_by(code[k]):
            step = NO_FACTS.step_of(code[k], variable)
            by = (step and step.value) or 0
            heading = (by > 0) - (by < 0)
            headings[variable] = heading if headings.get(variable, heading) == heading else 0
    return headings


def _on_entry(facts: Facts, headings: dict[Var, int]) -> Facts:
    """What holds in every round of a cycle. A counter stays on one side of its first value."""
    starts = [
        (Linear.of(variable) - facts.equal[variable]).scaled(heading)
        for variable, heading in headings.items()
        if heading and variable in facts.equal
    ]
    return facts.without(set(headings)).knowing(
        form
        for form in (*facts.natural, *starts)
        if all(headings.get(variable, factor) * factor > 0 for variable, factor in form.terms)
    )


def linear_facts(code: Code, in_step: Iterable[tuple[int, Var, Var]] = ()) -> list[Facts]:
    """Before each line. `in_step` guesses that in a cycle one variable keeps up with another."""
    changing = {head: _headings(code, lines) for head, lines in cycles_in(code).items()}
    live, guesses = liveness(code)[1], list(in_step)
    while True:
        made: dict[tuple[int, Var, Var], Linear] = {}

        def at_head(head: int, facts: Facts, guesses: Any = guesses, made: Any = made) -> Facts:
            """What the cycle changes is unknown at once, which saves going round again."""
            general = _on_entry(facts, changing[head])
            for guess in guesses:
                at, follower, leader = guess
                gap = facts.of(follower) - facts.of(leader)
                if at == head and changing[head].keys().isdisjoint(gap.variables):
                    made[guess] = general.equal[follower] = gap + Linear.of(leader)
            return general

        def step(index: int, facts: Facts) -> list[Facts]:
            sides = facts.sides(code[index])
            if index + 1 in changing:
                return [at_head(index + 1, each) for each in sides]
            if any(v.is_temporary and v.name not in live[index] for v in code[index].reads):
                kept = {
                    v: f
                    for v, f in sides[0].equal.items()
                    if not v.is_temporary or v.name in live[index]
                }
                return [each._replace(equal=kept) for each in sides]
            return sides

        found = [facts or NO_FACTS for facts in flow_forward(code, NO_FACTS, step, _common)]
        held = [
            guess for guess, form in made.items() if found[guess[0]].equal.get(guess[1]) == form
        ]
        if len(held) == len(made):
            return found
        guesses = held
