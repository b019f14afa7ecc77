"""Linear relations between short numbers: what each variable equals, and what is not negative.

After `j = i + 1` and a test `j < n`, the facts are j = i + 1 and n − i − 2 ≥ 0. A variable with no
fact of its own is a *base*, and every form is in the bases' present values.
"""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from tapesim.lang.ir.builder import Rewriter
from tapesim.lang.ir.flow import assigned_by, cycles_in, flow_forward, liveness
from tapesim.lang.ir.instructions import Branch, Code, Const, Instruction, Op, Operand, Var, is_op
from tapesim.lang.ir.opcodes import Opcode, Test
from tapesim.lang.ir.types import BOOL, SHORT, WORD
from tapesim.lang.passes.bounds import Bounds, low

_MOST_TERMS, _LARGEST_FACTOR, _MOST_INEQUALITIES = 4, 16, 6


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
        return next((factor for each, factor in self.terms if each.name == variable.name), 0)

    def scaled(self, by: int) -> "Linear":
        return Linear(tuple((v, k * by) for v, k in self.terms if by), self.constant * by)

    def __add__(self, other: "Linear | int") -> "Linear":
        if isinstance(other, int):
            return Linear(self.terms, self.constant + other)
        factors = Counter(dict(self.terms))
        factors.update(dict(other.terms))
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

    def least(self, form: Linear, bounds: Bounds) -> float:
        """A lower bound."""

        def by_terms(form: Linear) -> float:
            lows = (k * low(bounds, v) if k > 0 else -math.inf for v, k in form.terms)
            return form.constant + sum(lows)

        return max(map(by_terms, (form, *(form - known for known in self.natural))))

    def result_of(self, line: Instruction) -> Linear | None:
        """In the values that the variables have before the line."""
        if not (isinstance(line, Op) and line.operation.linear):
            return None
        if not all(map(is_short, (*line.targets, *line.operands))):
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
        if not (assigned := assigned_by(line)):
            return self

        def lasting(forms: dict[Var, Linear]) -> dict[Var, Linear]:
            pairs = (
                (v, self.carried(form, line)) for v, form in forms.items() if v not in assigned
            )
            return {variable: form for variable, form in pairs if form}

        equal, floored, target = lasting(self.equal), lasting(self.floored), assigned[0]
        if (new := self.result_of(line)) and not new.factor_of(target):
            equal[target] = new
        elif is_op(line, Opcode.MAX) and self.of(line.operands[1]).value == 0:
            form = self.of(line.operands[0])
            floored |= {} if form.factor_of(target) else {target: form}
        return Facts(
            equal, floored, tuple(filter(None, (self.carried(f, line) for f in self.natural)))
        )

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
        natural = dict.fromkeys(form for form in (*self.natural, *learnt) if form.terms)
        return self._replace(natural=tuple(natural)[-_MOST_INEQUALITIES:])

    def without(self, variables: set[Var]) -> "Facts":
        def lasting(forms: dict[Var, Linear]) -> dict[Var, Linear]:
            return {v: f for v, f in forms.items() if variables.isdisjoint((v, *f.variables))}

        natural = tuple(form for form in self.natural if variables.isdisjoint(form.variables))
        return Facts(lasting(self.equal), lasting(self.floored), natural)


NO_FACTS = Facts({}, {}, ())


def _common(one: Facts, other: Facts) -> Facts:
    def shared(ours: dict[Var, Linear], theirs: dict[Var, Linear]) -> dict[Var, Linear]:
        return {variable: form for variable, form in ours.items() if theirs.get(variable) == form}

    natural = tuple(form for form in one.natural if form in other.natural)
    return Facts(shared(one.equal, other.equal), shared(one.floored, other.floored), natural)


def linear_facts(code: Code, in_step: Iterable[tuple[int, Var, Var]] = ()) -> list[Facts]:
    """Before each line. `in_step` guesses that in a cycle one variable keeps up with another."""
    changing = {
        head: {each for k in lines for each in assigned_by(code[k])}
        for head, lines in cycles_in(code).items()
    }
    live, guesses = liveness(code)[1], list(in_step)
    while True:
        made: dict[tuple[int, Var, Var], Linear] = {}

        def at_head(head: int, facts: Facts, guesses: Any = guesses, made: Any = made) -> Facts:
            """What the cycle changes is unknown at once, which saves going round again."""
            general = facts.without(changing[head])
            for guess in guesses:
                at, follower, leader = guess
                gap = facts.of(follower) - facts.of(leader)
                if at == head and changing[head].isdisjoint(gap.variables):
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
