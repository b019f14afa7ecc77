"""Compiles one version of a procedure, instruction by instruction."""

import ast
from collections import Counter

from tapesim.lang import flow, graph
from tapesim.lang.procedures.calls import Calls
from tapesim.lang.procedures.code import ProcedureCode
from tapesim.lang.procedures.kinds import Kind, promised_kinds
from tapesim.lang.procedures.linking import RETURN_LABEL, Linker, Version
from tapesim.lang.procedures.loops import spread_for_loop
from tapesim.lang.procedures.numbers import in_place_form
from tapesim.lang.procedures.path import DATA, FRAME, Path, Slot
from tapesim.lang.tapes import Tape


def compile_body(linker: Linker, version: Version) -> None:
    _Body(linker, version).compile()


class _Body:
    def __init__(self, linker: Linker, version: Version) -> None:
        self.linker, self.version = linker, version
        signature = version.signature
        self.code = ProcedureCode(signature.procedure, dict(signature.fixed), linker.choose)
        self.pinned = frozenset({RETURN_LABEL.name, *signature.borrowed})
        self.live = [names | self.pinned for names in self.code.live_variables()]
        lines = range(len(self.code.code))
        self.ways_in = Counter(after for line in lines for after in self.code.successors(line))
        self.starts: dict[int, Path] = {}
        """Where each instruction begins. The first way in decides how the stacks lie there."""
        self.returns: list[tuple[Path, list[Slot], flow.Return]] = []

    def compile(self) -> None:
        path = Path(self.version.entry.place)
        path.label = self.version.entry
        for slot, tape in ((RETURN_LABEL, FRAME), *self.version.signature.parameters):
            path.layout[tape.index].append(slot)
        self.go_to(path, 0)
        for line, instruction in enumerate(self.code.code):
            if start := self.starts.get(line):
                path = Path(self.code.source.place(instruction.node), start.layout)
                start.end(path.label)
                self.instruction(path, line, instruction)
        self.hand_back()

    def go_to(self, path: Path, line: int) -> None:
        if self.ways_in[line] > 1:
            path.purge(self.live[line])
        path.shed(self.live[line])
        for slot in path.layout[FRAME.index][:]:
            if slot.kind is not Kind.WORD and not slot.is_temporary:
                path.move(slot, path.roomiest(slot.kind))  # a routine's fourth argument
        if line not in self.starts:
            place = self.code.source.place(self.code.code[line].node)
            self.starts[line] = Path(place, path.layout)
        elif unset := set(path.slots) ^ set(self.starts[line].slots):
            name = min(slot.name for slot in unset)
            raise self.code.source.error(
                self.code.code[line].node, f"`{name}` may have no value here", "Assign it first."
            )
        path.join(self.starts[line])

    def instruction(self, path: Path, line: int, instruction: flow.Instruction) -> None:
        match instruction:
            case flow.Jump(_, to):
                self.go_to(path, to.index)
            case flow.Loop():
                path.purge(self.live[line])
                spread_for_loop(self.code, line, path)
                self.go_to(path, line + 1)
            case flow.Announce(_, event):
                path.note(event)
                self.go_to(path, line + 1)
            case flow.Fail(_, reason):
                path.end(graph.Fault(reason, (path.place,)))
            case flow.Branch(test, yes, no):
                needed = self.live[yes.index] | self.live[no.index]
                outcomes = Calls(self.linker, self.code, path, test, needed).condition(test)
                for outcome, mark in zip(outcomes, (yes, no), strict=True):
                    self.go_to(outcome, mark.index)
            case flow.Assign(node, target):
                self.go_to(self.assign(path, node, target, self.live[line + 1]), line + 1)
            case flow.Return():
                self.leave(path, instruction)

    def assign(
        self, path: Path, node: ast.expr, target: ast.expr | None, needed: frozenset[str]
    ) -> Path:
        parts = target.elts if isinstance(target, ast.Tuple) else [target]
        names = [part.id for part in parts if isinstance(part, ast.Name)]
        if self.changed_in_place(path, node, names):
            return path
        calls = Calls(self.linker, self.code, path, node, needed - set(names))
        hint = self.hint(path, names[0]) if len(names) == 1 else None
        self.refuse_unclear_lists(path, node, names, needed)
        slots = calls.values(node, hint)
        if not names:
            return calls.path
        if len(slots) != len(names):
            raise calls.error(node, f"expected {len(names)} value(s), but this gives {len(slots)}")
        slots = [calls.claim(slot, hint) for slot in slots]
        for name, slot in zip(names, slots, strict=True):
            kind = self.code.kinds.setdefault(name, slot.kind)
            if name in needed:
                self.store(calls.path, calls.require(node, slot, kind), Slot(name, kind))
        return calls.path

    def changed_in_place(self, path: Path, node: ast.expr, names: list[str]) -> bool:
        match node:
            case ast.BinOp(ast.Name(name), operation, right) if [name] == names:
                slot = path.named(name)
                form = in_place_form(operation, self.code.constants.number(right))
                if slot and slot.kind.is_number and form:
                    with path.exposed(slot) as tape:
                        path.run(form[0], tape, *form[1:])
                    return True
        return False

    def hint(self, path: Path, name: str) -> Tape | None:
        old = path.named(name)
        if self.code.kinds.get(name, Kind.WORD) is Kind.WORD:
            return None if old and path.above(old) else FRAME
        return path.tape_of(old) if old else None

    def refuse_unclear_lists(
        self, path: Path, node: ast.expr, names: list[str], needed: frozenset[str]
    ) -> None:
        match node, names:
            case ast.List([]), [name] if name not in self.code.kinds:
                advice = f"Write `{name}: list[Word] = []`, or list[Big]."
                raise self.code.source.error(node, "the items' type is not known", advice)
            case ast.Name(other), [name] if other in needed and other != name:
                if (slot := path.named(other)) and not slot.kind.is_number:
                    problem = f"`{name}` and `{other}` cannot be the same cells"
                    raise self.code.source.error(node, problem, f"Write {other}.copy().")

    def store(self, path: Path, value: Slot, variable: Slot) -> None:
        if old := path.named(variable.name):
            old = path.rename(old, Slot.temporary(old.kind))
        path.rename(value, variable)
        if variable.kind is Kind.WORD and old and set(path.above(old)) - {variable}:
            path.replace(old, variable)
        elif variable.kind is Kind.WORD and path.tape_of(variable) != FRAME:
            if old:
                path.discard(old)
            path.move(variable, FRAME)

    def leave(self, path: Path, instruction: flow.Return) -> None:
        node, version = instruction.node, self.version
        promised = promised_kinds(version.signature.procedure)
        calls = Calls(self.linker, self.code, path, node, self.pinned)
        free = [tape for tape in DATA if tape not in version.lent.values()]
        hint = free[0] if free and promised[:1] and promised[0].is_number else None
        slots = [calls.claim(slot, hint) for slot in calls.values(node, hint)]
        if len(slots) != len(promised):
            problem = f"{self.code.source.name} must return {len(promised)} value(s)"
            at_end = instruction is self.code.code[-1]
            raise calls.error(node, problem, "It can reach its end first." if at_end else "")
        for slot, kind in zip(slots, promised, strict=True):
            calls.require(node, slot, kind)
        path = calls.path
        path.purge({*self.pinned, *(slot.name for slot in slots)})
        self.returns.append((path, slots, instruction))

    def hand_back(self) -> None:
        """Early returns are mostly the trivial cases, so the last one's lists stay in place."""
        version = self.version
        for path, slots, instruction in reversed(self.returns):
            tapes = version.result_tapes([path.tape_of(slot) for slot in slots])
            path.bring_to_tops(version.lent | dict(zip(slots, tapes, strict=True)))
            for event in instruction.leaving:
                path.note(event)
            path.end(version.exit.label)
