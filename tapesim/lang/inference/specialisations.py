"""Keeps a specialisation for each set of argument types, and infers again until all agree."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

import attrs

from tapesim.lang.front.functions import desugar
from tapesim.lang.front.generic import Generic
from tapesim.lang.host.plain import as_procedure
from tapesim.lang.inference.bools import Bools
from tapesim.lang.inference.facts import Facts
from tapesim.lang.inference.outside import OutsideLists
from tapesim.lang.inference.overlap import with_second_name
from tapesim.lang.inference.values import Refusal
from tapesim.lang.ir.instructions import Function
from tapesim.lang.ir.routine_calls import RoutineCall
from tapesim.lang.ir.types import Type
from tapesim.lang.programs import Option, Procedure
from tapesim.lang.source import Site, error_at
from tapesim.machine.table import Location

_MOST_SPECIALISATIONS = 64
_MOST_CONSTANTS = 4


@attrs.define(eq=False)
class Specialisation:
    name: str
    generic: Generic
    types: tuple[Type, ...]
    wanted: bool
    """Its callers read its result."""
    facts: Facts = attrs.Factory(Facts)
    changes: dict[int, Type] = attrs.Factory(dict)
    """The parameters that it changes by their own names, with the types that they then need."""
    refusal: Refusal | None = None
    function: Function | None = None
    calls: list[tuple[Site | None, "Specialisation | RoutineCall"]] = attrs.Factory(list)
    callers: dict["Specialisation", None] = attrs.Factory(dict)
    has_cache: bool = False
    """Its list `results` keeps its items from one call to the next."""
    snippets: dict[int, Callable[..., Any]] = attrs.Factory(dict)
    folded: dict[Hashable, tuple[Any, Exception | None]] = attrs.Factory(dict)

    @property
    def result(self) -> Type:
        return self.facts.result

    @property
    def hands_back(self) -> int | None:
        """The parameter that is always its result. The caller has it, so nothing is returned."""
        return next(iter(self.facts.returned)) if len(self.facts.returned) == 1 else None

    @property
    def summary(self) -> object:
        """All that its callers depend on."""
        return self.result, self.hands_back, dict(self.changes), self.refusal is None


_prelude_function = cache(desugar)


class Specialiser:
    """`run_pass` goes through one specialisation's nodes once."""

    def __init__(
        self,
        choose: Callable[[Option], object],
        bools: Bools,
        run_pass: Callable[["Specialiser", Specialisation], None],
    ) -> None:
        self.choose, self.bools, self._run_pass = choose, bools, run_pass
        self.outside = OutsideLists()
        self.entry_generic: Generic | None = None
        self.has_iterators = False
        self._constants: defaultdict[Hashable, set[Type]] = defaultdict(set)
        self.with_second_name = cache(with_second_name)
        self.all: dict[tuple[Generic, tuple[Type, ...], bool], Specialisation] = {}
        self._generics: dict[Procedure, Generic] = {}
        self._counts: Counter[str | Generic] = Counter()
        self._active: list[Specialisation] = []
        self._outdated: dict[Specialisation, None] = {}

    def generic_of(self, function: Callable[..., Any]) -> Generic:
        procedure = as_procedure(function)
        if procedure not in self._generics:
            in_prelude = str(procedure.__module__).startswith("tapesim.lang.prelude.")
            self._generics[procedure] = (_prelude_function if in_prelude else desugar)(procedure)
        return self._generics[procedure]

    def chosen(self, place: Location, option: Option) -> Procedure:
        choice = self.choose(option)
        if not isinstance(choice, Procedure):
            raise error_at(place, f"the {option.name} must be a @procedure, to be called here")
        return choice

    def may_fix(self, generic: Generic, name: str, constant: Type) -> bool:
        """A parameter gets a copy of the code for each of its first strings, say. A
        recursion may keep bringing new ones, so it gets only a few."""
        met = self._constants[generic, name]
        if len(met) < (_MOST_CONSTANTS if self.depth_in(generic) else _MOST_SPECIALISATIONS - 8):
            met.add(constant)
        return constant in met

    def depth_in(self, generic: Generic) -> int:
        return sum(each.generic is generic for each in self._active)

    def specialise(
        self, place: Location, generic: Generic, types: tuple[Type, ...], wanted: bool = True
    ) -> Specialisation:
        key = generic, types, wanted
        if key not in self.all:
            if self._counts[generic] >= _MOST_SPECIALISATIONS and not generic.prelude:
                raise Refusal(
                    place,
                    f"{generic.name} gets more fixed values than a finite control can hold",
                    "What varies belongs on a tape, as a number or a list.",
                )
            self._counts.update((generic, generic.name))
            count = self._counts[generic.name]
            name = generic.name if count == 1 else f"{generic.name}#{count}"
            self.all[key] = Specialisation(name, generic, types, wanted)
            self.infer(self.all[key])
        if self._active:
            self.all[key].callers[self._active[-1]] = None
        return self.all[key]

    def infer(self, specialisation: Specialisation) -> None:
        before = specialisation.summary
        self._active.append(specialisation)
        try:
            self._run_pass(self, specialisation)
            while not specialisation.facts.settled:
                self._run_pass(self, specialisation)
        finally:
            self._active.pop()
        if specialisation.summary != before:
            self._outdated |= specialisation.callers

    def settle(self) -> None:
        while self._outdated:
            self.infer(self._outdated.popitem()[0])
