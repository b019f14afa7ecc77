"""The inputs that a check may try."""

from __future__ import annotations

import random
from typing import TYPE_CHECKING, Any

import attrs

from tapesim import problems
from tapesim.machine.errors import InputError
from tapesim.notation.numbers import Number, whole_number
from tapesim.registry.algorithm import Algorithm
from tapesim.runs.arguments import Arguments, count_keyword_only
from tapesim.runs.inputs import draw_input, why_outside
from tapesim.runs.memory import fits, refusal
from tapesim.runs.settings import Settings
from tapesim.runs.sizes import least_cells, size_of

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface

USUAL_SIZE = 100


@attrs.frozen
class Domain:
    algorithm: Algorithm
    interface: Interface
    max_size: int
    long_numbers: bool = False
    """Whether a number may be long even where the size is the number itself."""

    @classmethod
    def of(cls, algorithm: Algorithm, interface: Interface, max_size: Number | None) -> Domain:
        most = max(USUAL_SIZE, algorithm.sizes[0]) if max_size is None else whole_number(max_size)
        if not fits(cells := least_cells(algorithm, interface, most), Settings()):
            raise refusal(algorithm, most, cells, Settings())
        return cls(algorithm, interface, most)

    @property
    def has_signs(self) -> bool:
        """The standard problems are about natural numbers, whatever their programs can take."""
        return not any(self.algorithm.problem is each for each in vars(problems).values())

    @property
    def guessed(self) -> dict[str, str]:
        """The type of each parameter that neither an annotation nor a sample settles."""
        from tapesim.lang.front.annotations import read_annotation
        from tapesim.lang.ir.types import ANY, contains
        from tapesim.lang.programs import Procedure

        algorithm = self.algorithm
        has_sample = algorithm.is_plain and algorithm.problem.sample
        if has_sample or not isinstance(algorithm.program, Procedure):
            return {}
        declared = algorithm.program.source.signature.parameters

        def is_open(name: str) -> bool:
            annotation = declared[name].annotation
            return annotation is declared[name].empty or contains(read_annotation(annotation), ANY)

        required = (each for each in self.interface.parameters if not each.optional)
        return {each.name: str(each.type) for each in required if is_open(each.name)}

    def admit(self, values: tuple[Any, ...]) -> Arguments | None:
        """Values for the first parameters, if they are within the problem and small enough."""
        algorithm, interface = self.algorithm, self.interface
        cut = len(values) - count_keyword_only(algorithm, interface, len(values))
        names = [parameter.name for parameter in interface.parameters[cut:]]
        keywords = dict(zip(names, values[cut:], strict=False))
        try:
            bound = Arguments.of(algorithm, interface, values[:cut], keywords)
            if why_outside(algorithm, bound):
                return None
            return (
                bound if self.long_numbers or size_of(algorithm, bound) <= self.max_size else None
            )
        except InputError:
            return None

    def sample(self, size: int, seed: int) -> Arguments | None:
        try:
            return draw_input(self.algorithm, self.interface, size, random.Random(seed))
        except InputError:  # A problem's sample need not serve every size.
            return None
