"""Inference of a whole program, from its entry."""

from collections.abc import Callable

import attrs

from tapesim.lang.inference.body import run_pass
from tapesim.lang.inference.bools import Bools
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import refuse_clash, refuse_foreign
from tapesim.lang.inference.specialisations import Specialisation, Specialiser
from tapesim.lang.inference.values import Refusal
from tapesim.lang.ir.globals import with_entry_of_its_own, with_globals
from tapesim.lang.ir.instructions import Call, Function, Module, Op, Return, Var, renamed
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import BLOCK, Either, Type, contains, leaves, within
from tapesim.lang.programs import Option, Procedure
from tapesim.lang.source import error_at


class Inference(Specialiser):
    def __init__(self, choose: Callable[[Option], object], flags_bools: bool = False) -> None:
        super().__init__(choose, Bools(flags_bools), run_pass)

    def entry(self, procedure: Procedure, types: tuple[Type, ...]) -> Specialisation:
        """With all that it calls inferred too. It may have a refusal."""
        self.entry_generic = generic = self.generic_of(procedure)
        entry = self.specialise(generic.place, generic, types)
        self.settle()
        return entry

    def accepted(self, procedure: Procedure, types: tuple[Type, ...]) -> Specialisation:
        entry = self.entry(procedure, types)
        if refusal := entry.refusal:
            raise error_at(refusal.place, refusal.problem, refusal.advice)
        return entry

    @property
    def functions(self) -> list[Function]:
        return [each.function for each in self.all.values() if each.function]

    def module(self, procedure: Procedure, types: tuple[Type, ...]) -> Module:
        entry = self.accepted(procedure, types)
        if self.bools.lost and self.bools.asked_at:
            raise error_at(
                self.bools.asked_at,
                "this asks whether a number is a bool, and the program stores bools as numbers",
                "Annotate what holds a bool as bool, not as Word or Big.",
            )
        function = entry.function
        assert function
        try:
            refuse_clash(b := Builder(self, entry), entry.result, "the result")
            refuse_foreign(b, entry.result)
            if contains(entry.result, BLOCK):
                b.refuse("an algorithm must return numbers", "Have a routine list the Block.")
        except Refusal as refusal:
            raise error_at(refusal.place, refusal.problem, refusal.advice) from None
        if entry.hands_back is not None:
            function = _returning(function, entry, entry.hands_back)
        module = Module({function.name: function}, (function.name,), entry.result)
        return self._with_caches(module.replacing(self.functions))

    def _with_caches(self, module: Module) -> Module:
        """A cache is a variable of its function until here, and then one of the whole run."""
        caches, making, users = dict[str, list[Var]](), [], []
        for each in self.all.values():
            if each.has_cache and each.name in module.functions:
                function = module.functions[each.name]
                first = next(
                    line for line in function.code if [v.name for v in line.targets] == ["results"]
                )
                cache = Var(f"%cache{len(caches) + 1}", first.targets[0].type)
                names = {first.targets[0].name: cache}
                caches[each.name] = [cache]
                making.append(Op(first.place, Opcode.EMPTY, targets=(cache,)))
                code = (renamed(line, names) for line in function.code if line is not first)
                users.append(attrs.evolve(function, code=tuple(code), variables=()))
        if not caches:
            return module
        module = with_globals(with_entry_of_its_own(module.replacing(users)), caches, making)
        # A cache outlives the run in Python, so a change to a result in it is always refused.
        keep = Op(module.entry.place, Opcode.KEEP, operands=tuple(k.targets[0] for k in making))
        code = (k for line in module.entry.code for k in [keep] * isinstance(line, Return) + [line])
        return module.replacing([module.entry.rewritten(code)])

    def tie_rows(self, function: str, seen_by: str) -> bool:
        """Infers a function again after its borrow check failed. False if nothing would differ."""
        for each in list(self.all.values()):
            if each.name == function and each.facts.tie_rows(seen_by):
                self.infer(each)
                self.settle()
                return True
        return False


def inferred(
    procedure: Procedure, types: tuple[Type, ...], choose: Callable[[Option], object]
) -> Inference:
    """With flags on its bools only if the program can tell."""
    plain = Inference(choose)
    plain.accepted(procedure, types)
    if not plain.bools.met:
        return plain
    flagged = Inference(choose, flags_bools=True)
    result = flagged.accepted(procedure, types).result
    can_tell = flagged.bools.flag_read or any(isinstance(each, Either) for each in within(result))
    return flagged if can_tell or plain.bools.asked_at else plain


def _returning(function: Function, entry: Specialisation, position: int) -> Function:
    """An entry that calls the function, and then gives the list that it would hand back."""
    given = function.parameters[sum(len(leaves(each)) for each in entry.types[:position])]
    place = function.place
    code = (
        Call(place, function.name, operands=function.parameters),
        Return(place, operands=(given,)),
    )
    return attrs.evolve(
        function, name=f"{function.name}#entry", code=code, results=(given.type,), variables=()
    )
