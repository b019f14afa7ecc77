"""An entrant is one column of a sweep: a machine, its settings, and where its inputs come from."""

from __future__ import annotations

import inspect
import random
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs

from tapesim.formats.loaded import Loaded
from tapesim.lang.host.anatomy import signature_of
from tapesim.machine.errors import InputError
from tapesim.notation.values import SEQUENCES, checked_value, is_only_numbers
from tapesim.problems.failures import reported_as
from tapesim.problems.problem import NUMBER_ITSELF
from tapesim.problems.standard import STANDARD
from tapesim.registry.algorithm import UNDECLARED, Algorithm
from tapesim.registry.building import Options
from tapesim.registry.signatures import arity, usual_interface
from tapesim.runs.arguments import Arguments
from tapesim.runs.families import INPUT_FAMILIES, WORST, reshaped
from tapesim.runs.inputs import check_input, draw_input
from tapesim.runs.memory import shown_size
from tapesim.runs.record import MACHINE_FILES, Record
from tapesim.runs.sizes import size_of, size_unit

if TYPE_CHECKING:
    from tapesim.lang.boundary.interface import Interface


@attrs.frozen
class Inputs:
    """A named family, a user's generator, or with no name the problem's usual inputs."""

    name: str = ""
    generator: Callable[..., Any] | None = None
    keywords: Mapping[str, Any] = attrs.Factory(dict)

    @property
    def label(self) -> str:
        settings = ", ".join(f"{name}={value}" for name, value in self.keywords.items())
        return f"{self.name}({settings})" if settings else self.name

    def generate(self, size: int, rng: random.Random) -> Any:
        assert self.generator
        with reported_as(f"{self.label} cannot make an input of size {shown_size(size)}"):
            if (made := self.generator(size, rng, **self.keywords)) is None:
                raise InputError("it returns nothing")
            return list(made) if inspect.isgenerator(made) else made


@attrs.frozen(kw_only=True, slots=False)
class Entrant:
    inputs: Inputs
    varied: Mapping[str, str]
    """Each name of `--vary` that may apply, with its value as text."""
    sizes: Sequence[int]
    climbs: bool = False
    """Whether the sweep adds sizes to these as it goes: see ladder.py."""

    @property
    def searches(self) -> bool:
        return self.inputs.name == WORST

    @property
    def has_oracle(self) -> bool:
        return False

    def blank_record(self) -> Record:
        """What is known before the machine is built."""
        raise NotImplementedError

    def _blank(self, name: str, problem: str, unit: str = "", bound: str | None = None) -> Record:
        return Record(
            algorithm=name,
            problem=problem,
            machine="",
            size=0,
            input="",
            outcome="time-budget",
            verified=False,
            steps=0,
            bound=bound,
            varied=self.varied,
            input_family=self.inputs.label,
            size_unit=unit or f"the size that the generator {self.inputs.name} is given",
        )


@attrs.frozen(kw_only=True, slots=False)
class FileEntrant(Entrant):
    """Another simulator's machine."""

    loaded: Loaded

    def blank_record(self) -> Record:
        return self._blank(self.loaded.name, MACHINE_FILES)


def tape_texts(inputs: Inputs, size: int, rng: random.Random) -> list[str]:
    made = inputs.generate(size, rng)
    texts = list(made) if isinstance(made, list | tuple) else [made]
    if not texts or not all(isinstance(text, str) for text in texts):
        raise InputError(
            f"{inputs.name} must return text for a machine file, such as '1011', or a tuple "
            "with a text for each of its first tapes"
        )
    return texts


@attrs.frozen(kw_only=True, slots=False)
class ProgramEntrant(Entrant):
    algorithm: Algorithm
    options: Options
    """Those of `varied` that are no keywords. The machine may turn out not to have them."""
    keywords: Mapping[str, Any]
    tapes: int | None = None
    """The limit, if that is varied."""

    @property
    def has_oracle(self) -> bool:
        return self.algorithm.problem.oracle is not None

    def blank_record(self) -> Record:
        algorithm = self.algorithm
        unit = "" if self.inputs.generator else size_unit(algorithm, self.drawn_for)
        return self._blank(algorithm.name, algorithm.problem.name, unit, self.bound_for({}))

    def bound_for(self, options: Mapping[str, str]) -> str | None:
        """A generator may give any parameter a value of its own, in place of the default."""
        unknown = dict.fromkeys(parameters_of(self.algorithm) if self.inputs.generator else ())
        return self.algorithm.bound_for(options, {**unknown, **self.varied})

    @cached_property
    def drawn_for(self) -> Interface:
        """What the usual input is drawn for: n is the number itself in f(n, k), once k is given."""
        usual, problem = usual_interface(self.algorithm), self.algorithm.problem
        if not self._only_tunes and (problem.sample or problem.arity != UNDECLARED.arity):
            return usual
        if not (rest := self._without_keywords(usual)).parameters and self.keywords:
            names = " and ".join(self.keywords)
            raise InputError(f"{names} is all the input of {self.algorithm.name}; give --sizes")
        return rest

    @cached_property
    def is_n(self) -> bool:
        return size_unit(self.algorithm, self.drawn_for) == NUMBER_ITSELF

    @cached_property
    def interface(self) -> Interface:
        """A generator's input, or a keyword's value, can have a shape of its own."""
        from tapesim.lang.driver.shapes import interface_of

        if not (self.inputs.generator or self.keywords):
            return self.drawn_for
        size = next((size for size in self.sizes if size >= 4), self.sizes[-1])
        values, program = self.values(size, random.Random(0)), self.algorithm.program
        if self.keywords:
            return interface_of(program, (), self._named(values))
        return interface_of(program, values)

    def values(self, size: int, rng: random.Random, family: str | None = None) -> list[Any]:
        """The arguments, but for the keywords."""
        from tapesim.lang.ir.types import ListOf

        if self.inputs.generator:
            return self._generated(size, rng)
        drawn = draw_input(self.algorithm, self.drawn_for, size, rng)
        pairs = zip(drawn.values, self.drawn_for.parameters, strict=False)
        values = [
            list(value) if isinstance(value, tuple) and isinstance(each.type, ListOf) else value
            for value, each in pairs
        ]
        if (arity(self.algorithm, self.drawn_for) or (0, None))[1] is not None:
            values = list(drawn.numbers)  # A routine's numbers only look like a list.
        if not (family := family or self.inputs.name):
            return values
        if INPUT_FAMILIES[family].of_lists and not any(isinstance(v, SEQUENCES) for v in values):
            raise InputError(f"{family} inputs are lists, and {self.algorithm.name} takes none")
        if INPUT_FAMILIES[family].of_numbers and not all(map(is_only_numbers, values)):
            raise InputError(f"{family} inputs are numbers, or lists and tuples of them")
        return [reshaped(value, family, self.is_n, rng) for value in values]

    def draw(self, size: int, rng: random.Random) -> Arguments:
        if self.inputs.name or self.keywords:
            return self.arguments(self.values(size, rng), size)
        return draw_input(self.algorithm, self.interface, size, rng)

    def arguments(self, values: Sequence[Any], size: int) -> Arguments:
        """Raises InputError if they lie outside the problem."""
        algorithm, interface, inputs = self.algorithm, self.interface, self.inputs
        with reported_as(f"{algorithm.name} cannot take the {inputs.label or 'usual'} input"):
            if self.keywords:
                arguments = Arguments.of(algorithm, interface, (), named := self._named(values))
                if self._only_tunes:
                    rest = self._without_keywords(interface)
                    posed = [named[each.name] for each in rest.parameters if each.name in named]
                    arguments = attrs.evolve(arguments, posed=Arguments.of(algorithm, rest, posed))
            else:
                arguments = Arguments.of(algorithm, interface, values)
            check_input(algorithm, arguments)
            is_reshaped = inputs.name and not inputs.generator and not self.is_n
            if is_reshaped and algorithm.problem.size and size_of(algorithm, arguments) != size:
                raise InputError(f"its size would not be {shown_size(size)}")
        return arguments

    @cached_property
    def _only_tunes(self) -> bool:
        """Whether the keywords are no part of the problem, and so are kept from its oracle."""
        if (problem := self.algorithm.problem) is UNDECLARED or not self.keywords:
            return True
        own, oracles = parameters_of(self.algorithm), problem.oracle and parameters(problem.oracle)
        if any(name in (oracles or ()) for name in self.keywords):
            return False
        if STANDARD.get(problem.name) is problem:
            return len(set(self._required) - set(self.keywords)) >= max(problem.arity[0], 1)
        return not any(is_required(own[name]) for name in self.keywords)

    def _generated(self, size: int, rng: random.Random) -> list[Any]:
        """A tuple holds the arguments. So does a list, unless it is the one argument itself."""
        made = self.inputs.generate(size, rng)
        with reported_as(f"{self.algorithm.name} cannot take what {self.inputs.name} returns"):
            made = checked_value(made)
        if not isinstance(made, list):
            return list(made) if isinstance(made, tuple) else [made]
        is_wrapped = len(made) == 1 != size and isinstance(made[0], list)
        takes_one = len(set(self._required) - set(self.keywords)) == 1
        return [made] if takes_one and not is_wrapped else made

    @cached_property
    def _required(self) -> list[str]:
        return [name for name, each in parameters_of(self.algorithm).items() if is_required(each)]

    def _named(self, values: Sequence[Any]) -> dict[str, Any]:
        """The keywords replace their parameters' values, or else fill the gaps between them."""
        names = list(parameters_of(self.algorithm))
        if len(values) < len(self._required):
            names = [name for name in names if name not in self.keywords]
        if len(values) > len(names):
            raise InputError(f"the inputs are ({', '.join(names)}), and {len(values)} are given")
        return {**dict(zip(names, values, strict=False)), **self.keywords}

    def _without_keywords(self, interface: Interface) -> Interface:
        kept = (each for each in interface.parameters if each.name not in self.keywords)
        return attrs.evolve(interface, parameters=tuple(kept))


def parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return signature_of(function).parameters
    except (TypeError, ValueError):  # A built-in.
        return {}


def parameters_of(algorithm: Algorithm) -> Mapping[str, inspect.Parameter]:
    """A routine's parameters are tapes, and no input."""
    from tapesim.lang.programs import Routine

    return {} if isinstance(algorithm.program, Routine) else parameters(algorithm.program.function)


def is_required(parameter: inspect.Parameter) -> bool:
    starred = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    return parameter.default is parameter.empty and not starred
