"""Compiles one version of a function, tree by tree."""

from collections import Counter

from tapesim.lang.back import branches, numbers  # noqa: F401 (it registers its emitters)
from tapesim.lang.back.debug_info import note_tree
from tapesim.lang.back.expression import Expression
from tapesim.lang.back.homes import Homes, move_in
from tapesim.lang.back.in_place import in_place_form
from tapesim.lang.back.kinds import Kind
from tapesim.lang.back.loops import spread_for_loop
from tapesim.lang.back.path import Path, Slot
from tapesim.lang.back.tapes import FRAME, OutOfTapes
from tapesim.lang.back.trees import Tree, fleeting, trees_of
from tapesim.lang.back.versions import RETURN_LABEL, Linker, Version
from tapesim.lang.ir.flow import label_lines, liveness, loops_in, successors
from tapesim.lang.ir.instructions import (
    Announce,
    Branch,
    Fail,
    Jump,
    Label,
    Loop,
    Op,
    Return,
    Var,
)
from tapesim.lang.source import error_at
from tapesim.lang.table import graph
from tapesim.lang.tapes import Tape
from tapesim.machine.errors import CompileError


def compile_body(linker: Linker, version: Version) -> None:
    _Body(linker, version).compile()


class _Body:
    def __init__(self, linker: Linker, version: Version) -> None:
        self.linker, self.version = linker, version
        self.function = function = version.placement.function
        self.pinned = version.placement.borrowed | {RETURN_LABEL.name}
        self.before, self.after = liveness(function.code)
        self.labels, self.loops = label_lines(function.code), loops_in(function.code)
        self.ways_in = Counter(line for onward in successors(function.code) for line in onward)
        self.ways_in[0] += 1
        self.trees: dict[int, tuple[int, Tree]] = {}
        """By its first line, each tree and its last line."""
        first = 0
        for last, tree in trees_of(function, linker.module):
            self.trees[first], first = (last, tree), last + 1
        self.fleeting = fleeting(function.code)
        self.starts: dict[int, Path] = {}
        """Where each tree begins. The first way in decides how the stacks lie there."""
        self.homes: dict[range, Homes] = {}
        self.waiting: set[int] = set()
        self.returns: list[tuple[Path, list[Slot], Return]] = []

    def compile(self) -> None:
        path = Path(self.version.entry.place, self.version.exit.pool)
        path.label = self.version.entry
        for slot, tape in ((RETURN_LABEL, FRAME), *self.version.placement.parameters):
            path.layout[tape].append(slot)
        self.go_to(path, 0)
        while self.waiting:
            self.waiting.remove(first := min(self.waiting))
            start, (last, tree) = self.starts[first], self.trees[first]
            path = start.fork()
            start.end(path.label)
            note_tree(path, self.version)
            try:
                self.emit(path, last, tree)
            except OutOfTapes:
                raise self.out_of_tapes(tree) from None
        self.hand_back()

    def go_to(self, path: Path, line: int) -> None:
        live = self.before[line] | self.pinned
        if self.ways_in[line] > 1:
            path.purge(live)
        path.shed(live)
        homes = self.homes_at(line)
        for slot in path.slots if line not in self.starts or self.function.hand_tuned else ():
            if slot.name in live and slot.name not in homes:
                in_frame = path.tape_of(slot) == FRAME
                if in_frame and not slot.kind.is_word:  # as a routine's fourth argument may be
                    path.move(slot, path.roomiest(slot.kind))
                elif (
                    not in_frame
                    and slot.kind.is_word
                    and any(slot.name in h for h in self.homes.values())
                ):
                    path.move(slot, FRAME)
        if line not in self.starts:
            self.starts[line] = Path(self.trees[line][1].line.place, path.pool, path.layout)
            self.waiting.add(line)
        path.join(self.starts[line])

    def homes_at(self, line: int) -> Homes:
        around = [loop for loop in self.homes if line in loop]
        return self.homes[max(around, key=lambda loop: loop.start)] if around else {}

    def expression(self, path: Path, line: int, tree: Tree, needed: frozenset[str]) -> Expression:
        around = [loop for loop in self.loops if line in loop]
        lasting = {each.name for each in self.function.parameters}
        lasting |= self.before[around[-1].start] if around else set()
        return Expression(self.linker, path, tree, needed | self.pinned, lasting)

    def emit(self, path: Path, line: int, tree: Tree) -> None:
        match tree.line:
            case Label():
                self.go_to(path, line + 1)
            case Jump(_, to):
                self.go_to(path, self.labels[to])
            case Loop():
                path.purge(self.before[line] | self.pinned)
                loop = next(each for each in self.loops if each.start == line)
                if not (
                    self.function.hand_tuned and spread_for_loop(self.function.code, loop, path)
                ):
                    self.homes[loop] = move_in(self.function.code, loop, path)
                self.go_to(path, line + 1)
            case Announce(_, event):
                path.note(event)
                self.go_to(path, line + 1)
            case Fail(place, reason):
                path.end(graph.Fault(reason, (place,)))
            case Branch(_, yes, no) as branch:
                e = self.expression(path, line, tree, self.after[line])
                outcomes = branches.condition(e, branch, tree.children)
                for outcome, label in zip(outcomes, (yes, no), strict=True):
                    self.go_to(outcome, self.labels[label])
            case Return() as leaving:
                self.leave(self.expression(path, line, tree, frozenset()), tree, leaving)
            case _:
                self.go_to(self.assign(path, line, tree), line + 1)

    def variable(self, target: Var) -> Slot:
        return Slot(target.name, Kind(target.type))

    def assign(self, path: Path, line: int, tree: Tree) -> Path:
        targets, needed, homes = (
            tree.line.targets,
            self.after[line] | self.pinned,
            self.homes_at(line),
        )
        changes_itself = targets and targets == tree.children[:1]
        if changes_itself and isinstance(tree.line, Op) and (form := in_place_form(tree.line)):
            with path.exposed(self.variable(targets[0])) as tape:
                path.run(form[0], tape, *form[1:])
            return path
        e = self.expression(path, line, tree, needed.difference(each.name for each in targets))
        hint = (
            homes.get(targets[0].name) or self.hint(path, targets[0]) if len(targets) == 1 else None
        )
        for target, slot in zip(targets, e.values(tree, hint), strict=True):
            if target.name in needed:
                self.store(e.path, slot, self.variable(target), homes.get(target.name))
        return e.path

    def hint(self, path: Path, target: Var) -> Tape | None:
        old = path.named(target.name)
        if target.name in self.fleeting:
            return None
        if Kind(target.type).is_word:
            return None if old and path.above(old) else FRAME
        # The frame takes no long value, so as a hint it means any tape, an operand's included.
        return path.tape_of(old) if old else FRAME

    def store(self, path: Path, value: Slot, variable: Slot, home: Tape | None) -> None:
        stale = [slot for slot in path.slots if slot.name == variable.name]
        stale = [path.rename(slot, Slot.temporary(slot.kind)) for slot in stale]
        path.rename(value, variable)
        if variable.name in self.fleeting:
            return
        if (
            (variable.kind.is_word or home == FRAME)
            and stale
            and set(path.above(stale[0])) - {variable}
        ):
            path.replace(stale[0], variable)
        elif variable.kind.is_word and path.tape_of(variable) != (home or FRAME):
            for slot in stale:
                path.discard(slot)
            path.move(variable, home or FRAME)

    def leave(self, e: Expression, tree: Tree, leaving: Return) -> None:
        kinds = list(map(Kind, self.function.results))
        free = [tape for tape in e.path.pool.tapes if tape not in self.version.lent.values()]
        hint = free[0] if free and len(kinds) == 1 and kinds[0].is_number else None
        slots = [e.claim(e.value(node, hint), hint) for node in tree.children]
        e.path.purge({*self.pinned, *(slot.name for slot in slots)})
        self.returns.append((e.path, slots, leaving))

    def hand_back(self) -> None:
        """Early returns are mostly the trivial cases, so the last one's lists stay in place."""
        version = self.version
        for path, slots, leaving in reversed(self.returns):
            tapes = version.result_tapes([path.tape_of(slot) for slot in slots])
            path.bring_to_tops(version.lent | dict(zip(slots, tapes, strict=True)))
            for event in leaving.leaving:
                path.note(event)
            path.end(version.exit.label)

    def out_of_tapes(self, tree: Tree) -> CompileError:
        problem = f"{self.linker.allowance.limit} tapes are too few for this routine"
        return error_at(tree.line.place, problem, "Allow more tapes, or give it fewer.")
