"""Asks inference how a procedure that is running as Python calls a routine.

A routine can change a Big but not a Word, and Python's numbers do not say which they are. Each
call remembers its caller, so the specialisation that a machine would be in can be found on demand.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from tapesim.lang.front.annotations import conform
from tapesim.lang.host import generations
from tapesim.lang.host.settings import deep_recursion
from tapesim.lang.ir.routine_calls import RoutineCall
from tapesim.lang.ir.types import ANY, BLOCK, INT, Known, Type, on_tape
from tapesim.lang.programs import Option, Procedure, Routine, chosen_by_default, current_choices
from tapesim.lang.source import Site, error_at
from tapesim.lang.values import Block

if TYPE_CHECKING:
    from tapesim.lang.inference.specialisations import Specialisation


class Activation:
    def __init__(
        self,
        procedure: Procedure,
        arguments: tuple[Any, ...],
        keywords: dict[str, Any],
        site: Site | None,
    ) -> None:
        self.procedure, self.arguments, self.keywords = procedure, arguments, keywords
        self.caller, self.site = current_activation.get(), site

    @cached_property
    def specialisation(self) -> Specialisation:
        reached = _calls_from(self.caller.specialisation) if self.caller else ()
        candidates = [
            (site != self.site, callee)
            for site, callee in reached
            if not isinstance(callee, RoutineCall)
            if callee.generic.source.function is self.procedure.function
        ]
        return min(candidates, key=lambda each: each[0])[1] if candidates else self._as_entry()

    def _as_entry(self) -> Specialisation:
        """Its numbers lie on tapes, as a machine's input does, unless only constants would do."""
        signature = self.procedure.source.signature
        given = signature.bind(*self.arguments, **self.keywords).arguments
        values = [given.get(name, each.default) for name, each in signature.parameters.items()]
        stored = [BLOCK if isinstance(v, Block) else on_tape(Known(v), INT) for v in values]
        fixed = [Known(v) if isinstance(v, int) else t for v, t in zip(values, stored, strict=True)]
        key = self.procedure, current_choices.get(chosen_by_default), generations.latest()
        entry = _inferred(tuple(stored), *key)
        return _inferred(tuple(fixed), *key) if entry.refusal else entry

    def call_of(self, routine: Routine, site: Site) -> RoutineCall | None:
        """None if the procedure is refused before inference gets there."""
        tracer = sys.gettrace()
        sys.settrace(None)  # The compiler's lines are no part of the program's work.
        try:
            calls = [callee for at, callee in _calls_from(self.specialisation) if at == site]
        finally:
            sys.settrace(tracer)
        return next((c for c in calls if isinstance(c, RoutineCall) and c.routine is routine), None)

    def is_declared_as(self, name: str, *types: Type) -> bool:
        """For a procedure that is refused. Without an annotation, nothing says what `name` is."""
        annotation = self.specialisation.generic.annotations.get(name, ANY)
        if annotation is ANY and (refusal := self.specialisation.refusal):
            raise error_at(refusal.place, refusal.problem, refusal.advice)
        return annotation in types


current_activation: ContextVar[Activation | None] = ContextVar("current_activation", default=None)


@lru_cache(maxsize=64)
@deep_recursion()
def _inferred(
    types: tuple[Type, ...], procedure: Procedure, choose: Callable[[Option], object], _: int
) -> Specialisation:
    from tapesim.lang.inference.program import Inference  # Most procedures never ask.

    inference = Inference(choose)
    generic = inference.generic_of(procedure)
    annotations = [generic.annotations.get(name, ANY) for name in generic.parameters]
    return inference.entry(procedure, tuple(map(conform, types, annotations)))


def _calls_from(
    start: Specialisation,
) -> Iterator[tuple[Site | None, Specialisation | RoutineCall]]:
    """Its own calls, and those of nested and plain functions, which have no activation."""
    reached = [start]
    for each in reached:
        for site, callee in each.calls:
            yield site, callee
            if not isinstance(callee, RoutineCall) and callee not in reached:
                generic = callee.generic
                reached += [callee] * (
                    not generic.decorated or generic.tree is not generic.source.tree
                )
