"""Chooses where a loop keeps each cursor between rounds.

If a stream's index only ever rises, or only falls, its cursor follows the index. Each step of the
index is then a move, and the test `i < len(xs)` is a look at the next cell.
"""

from tapesim.lang.ir.flow import assigned_by, label_lines
from tapesim.lang.ir.instructions import Branch, Instruction, Label, Op, Var, is_op
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.passes.bounds import Bounds, low
from tapesim.lang.passes.cursors.accesses import tested_forms
from tapesim.lang.passes.cursors.cuts import BACKWARDS, FORWARDS, Shape
from tapesim.lang.passes.cursors.positions import END, Cursors, Position
from tapesim.lang.passes.cursors.streams import AT_END, NEAR_END, Streams, Use
from tapesim.lang.passes.lengths import length_of
from tapesim.lang.passes.linear import Linear


class Round:
    """One cycle of a function."""

    def __init__(self, plan: Streams, head: int, bounds: list[Bounds]) -> None:
        self.plan, self.code, self.bounds = plan, plan.code, bounds
        self.lines = plan.cycles[head]
        self.assigned = {each for k in self.lines for each in assigned_by(self.code[k])}
        self.uses = [use for use in plan.uses if use.line in self.lines]
        self.guards: list[int] = []
        """The tests at its top that leave it, and that can be asked before it too."""
        self.certain: list[int] = []
        """The lines that run whenever those tests are passed."""
        self.leading: list[int] = []
        """The lines that run in every round that is not the last."""
        self._follow_the_top()

    def _follow_the_top(self) -> None:
        labels, k = label_lines(self.code), self.lines.start
        unchanged = only_guards = True
        while k in self.lines and (k == self.lines.start or k not in self.plan.cycles):
            line = self.code[k]
            if isinstance(line, Branch):
                staying = [labels[to] for to in (line.yes, line.no) if labels[to] in self.lines]
                if len(staying) != 1 or staying[0] < k:
                    return
                only_guards &= unchanged
                self.guards += [k] * only_guards
                k = staying[0]
                continue
            if not isinstance(line, Op | Label):
                return
            unchanged &= isinstance(line, Label) or self._is_passing(k)
            self.certain += [k] * only_guards
            self.leading.append(k)
            k += 1

    def _is_passing(self, k: int) -> bool:
        """Whether the line only names a linear form, for a test."""
        line = self.code[k]
        (target, *_) = (*line.targets, Var("none"))
        form = self.plan.facts[k].result_of(line)
        return bool(
            target.is_temporary
            and form
            and not form.factor_of(target)
            and target.name not in self.plan.before[self.lines.start]
            and not any(target in other.reads for other in self.code[self.lines.stop :])
        )

    def _steps(self, form: Linear) -> list[tuple[int, Linear]] | None:
        """Each line that changes the form, and by how much. None unless all only add to it."""
        steps = []
        for k in self.lines:
            for variable in assigned_by(self.code[k]):
                if factor := form.factor_of(variable):
                    step = self.plan.facts[k].step_of(self.code[k], variable)
                    if step is None or variable.name not in self.plan.before[self.lines.start]:
                        return None
                    steps.append((k, step.scaled(factor)))
        return steps

    def _is_natural(self, k: int, form: Linear) -> bool:
        return self.plan.facts[k].least(form, self.bounds[k]) >= 0

    def uses_of(self, items: Var, cursor: int, shape: Shape) -> list[Use]:
        return [
            use
            for use in self.uses
            if use.items == items
            if (use.stream == AT_END and not shape.tail and cursor == 0)
            or self.plan.cursor.get((use.line, items, use.stream), -1)
            in range(cursor, 99, shape.cursors)
        ]

    def position_for(self, c: Cursors, items: Var, cursor: int) -> tuple[Position, bool] | None:
        """Where to keep the cursor, and whether the way there has to find an item. None if the
        loop does not move it steadily."""
        shape = c.cut(items).shape
        uses = self.uses_of(items, cursor, shape)
        if uses and all(use.stream in (AT_END, NEAR_END) for use in uses):
            return END, False
        forms = [use.form for use in uses if use.form]
        if not forms or len(forms) < len(uses) or len({form.terms for form in forms}) > 1:
            return None
        if items in self.assigned or (
            length_of(items) in self.assigned and self._is_resized(items, uses)
        ):
            return None
        if not all(
            u.is_negative
            or low(self.bounds[u.line], self.code[u.line].operands[1]) >= 0
            or self._is_natural(u.line, f)
            for u, f in zip(uses, forms, strict=True)
        ):
            return None
        if (steps := self._steps(forms[0])) is None:
            return None
        if any(step.terms for _, step in steps) and uses[0].line not in self.leading:
            return None
        # The first access as the round's first line sees it.
        first = sum(
            (
                step
                for k, step in steps
                if k < uses[0].line and k in self.leading and not step.terms
            ),
            forms[0],
        )
        if all(self._is_natural(k, step) for k, step in steps):
            tested = [
                form
                for k in self.lines
                if isinstance(line := self.code[k], Branch)
                for form, _ in tested_forms(line, self.plan.facts[k], items)
                if form.terms == first.terms
            ]
            for form in (*tested[:1], first, *forms):
                if c.is_natural(c.facts.of(form)):
                    return Position(form, above=True, heading=FORWARDS), False
        elif (
            all(self._is_natural(k, -step) for k, step in steps)
            and length_of(items) not in self.assigned
        ):
            is_within = c.is_within(items, c.facts.of(first + 1))
            is_certain = uses[0].line in self.certain and not any(
                k < uses[0].line and s.terms for k, s in steps
            )
            is_clamped = is_op(self.code[uses[0].line], Opcode.INSERT, Opcode.SLICE, Opcode.SUFFIX)
            if is_within or (is_certain and not is_clamped):
                return Position(first + 1, below=True, heading=BACKWARDS), not is_within
        return None

    def _is_resized(self, items: Var, uses: list[Use]) -> bool:
        """Other than by this cursor, or by appending."""
        own = {use.line for use in uses}
        lines: list[Instruction] = [
            self.code[u.line] for u in self.uses if u.items == items and u.line not in own
        ]
        return any(
            not isinstance(line, Op) or (line.opcode not in (Opcode.APPEND, Opcode.EXTEND))
            for line in lines
        )
