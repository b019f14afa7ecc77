"""Reads `--vary`, `--inputs` and `--problem`, and makes an entrant of each combination."""

import itertools
import os
import random
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from tapesim.formats.loading import load
from tapesim.machine.errors import InputError
from tapesim.notation.messages import suggestion
from tapesim.notation.numbers import parse_sizes, parse_value, quoted, whole_number
from tapesim.notation.values import spelled
from tapesim.problems.failures import reported_as
from tapesim.registry.algorithm import UNDECLARED, Algorithm
from tapesim.registry.building import Options
from tapesim.registry.catalogue import AlgorithmLike, ProblemLike, find, posed, select
from tapesim.registry.user_files import load_value, names_a_file
from tapesim.runs.families import INPUT_FAMILIES
from tapesim.runs.reading import read_keyword
from tapesim.runs.targets import MachineLike, is_algorithm
from tapesim.sweeps import ladder
from tapesim.sweeps.entrants import (
    Entrant,
    FileEntrant,
    Inputs,
    ProgramEntrant,
    is_required,
    parameters,
    parameters_of,
    tape_texts,
)

Vary = Mapping[str, Any] | str | Iterable[str]
"""Values by name, as in `{"segment": [16, 64]}`, or text such as `"segment=16..4096"`."""
InputsLike = str | Callable[..., Any] | Iterable[str | Callable[..., Any]]
"""Names of families, `"file.py:function"`, or functions of a size and a `random.Random`."""

MAX_ENTRANTS = 1000
_COMMA = re.compile(r",(?![^][()]*[])])")
"""One that is outside any brackets."""


def read_vary(vary: Vary | None) -> dict[str, list[Any]]:
    pairs: list[tuple[Any, Any]] = list(vary.items()) if isinstance(vary, Mapping) else []
    for text in () if isinstance(vary, Mapping) else _each(vary):
        name, _, typed = str(text).partition("=")
        if not name.strip() or not typed:
            raise InputError(f"{quoted(str(text))} is not NAME=VALUES, as in segment=16..4096")
        pairs.append((name.strip(), typed))
    found: dict[str, list[Any]] = {}
    for name, given in pairs:
        if name in found:
            raise InputError(f"{name} is varied twice; put commas between its values")
        with reported_as(f"cannot vary {name}"):
            values = [value for item in _each(given) for value in _values(item)]
            found[name] = list({_text(value): value for value in values}.values())
            if not values:
                raise InputError("it has no values")
    return found


def _each(given: Any) -> list[Any]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def _values(item: Any) -> Iterator[Any]:
    """Ranges are as in `--sizes`, and what is no number, bool or list is a word."""
    if not isinstance(item, str):
        yield item.item() if getattr(item, "ndim", None) == 0 else item
        return
    for word in map(str.strip, _COMMA.split(item)):
        if not word:
            raise InputError(f"a value is missing in {quoted(item)}")
        if ".." in word and not names_a_file(word):
            yield from parse_sizes(word)
            continue
        try:
            yield None if word == "None" else parse_value(word)
        except InputError:
            yield word


def _text(value: Any) -> str:
    if isinstance(value, Algorithm) or callable(value):
        return str(getattr(value, "name", None) or getattr(value, "__name__", value))
    return value if isinstance(value, str) else spelled(value)


def read_inputs(given: InputsLike | None) -> list[Inputs]:
    found: list[Inputs] = []
    for item in _each(given):
        for each in map(_inputs, item.split(",") if isinstance(item, str) else [item]):
            if all(
                (other.generator or other.name) != (each.generator or each.name) for other in found
            ):
                # Two lambdas, or a function named like a family, must not share a column.
                taken = [other.name for other in found] + [*INPUT_FAMILIES] * bool(each.generator)
                names = (each.name + "'" * count for count in itertools.count())
                found.append(attrs.evolve(each, name=next(n for n in names if n not in taken)))
    return found or [Inputs()]


def _inputs(item: Any) -> Inputs:
    if isinstance(item, str) and not names_a_file(item):
        if (name := re.sub(r"[\s_]+", "-", item.strip().lower())) in INPUT_FAMILIES:
            return Inputs(name)
        known = f"choose from {', '.join(INPUT_FAMILIES)} or FILE.py:NAME"
        raise InputError(
            f"there are no inputs {quoted(item)}; {suggestion(name, INPUT_FAMILIES, known)}"
        )
    generator = load_value(item.strip()) if isinstance(item, str) else item
    if not callable(generator):
        raise InputError(f"the inputs {quoted(str(item))} are no function of (size, rng)")
    return Inputs(getattr(generator, "__name__", type(generator).__name__), generator)


def make_entrants(
    targets: Sequence[AlgorithmLike | MachineLike],
    sizes: Sequence[int] | None,
    options: Options,
    problem: ProblemLike | None,
    sources: Sequence[Inputs],
    axes: Mapping[str, Sequence[Any]],
) -> list[Entrant]:
    if both := axes.keys() & options.keys():
        raise InputError(f"{min(both)} is both set and varied; choose one")
    files = [each for each in targets if _is_machine_file(each, sources)]
    programs: list[Any] = [each for each in targets if each not in files]
    if files and problem is not None:
        raise InputError("a problem is for functions, not for machine files")
    chosen = [posed(each, problem) for each in select(programs, max(sizes or (0,)))]
    entrants: list[Entrant] = []
    for target, source in itertools.product([*chosen, *files], sources):
        for values in itertools.product(*axes.values()):
            if len(entrants) == MAX_ENTRANTS:
                raise InputError(f"a sweep compares up to {MAX_ENTRANTS:,} settings; vary fewer")
            entrants.append(_entrant(target, source, dict(zip(axes, values, strict=True)), sizes))
    return entrants


def climbing(entrant: Entrant) -> Entrant:
    """For `--sizes auto`. Declared sizes stand, and a search is too slow to go further."""
    if entrant.searches or entrant.sizes != ladder.USUAL_SIZES:
        return entrant
    return attrs.evolve(entrant, sizes=(ladder.FIRST_SIZE,), climbs=True)


def _is_machine_file(target: object, sources: Sequence[Inputs]) -> bool:
    if is_algorithm(target) or (isinstance(target, str) and os.path.isdir(target)):
        return False
    if all(source.generator for source in sources):
        return True
    if isinstance(target, str | os.PathLike) and os.path.isfile(target) and "." in str(target):
        raise InputError(
            f"to sweep the machine file {os.fspath(target)}, give --inputs FILE.py:NAME, "
            "a function of (size, rng) that returns its input as text"
        )
    return False


def _entrant(
    target: Any, source: Inputs, settings: Mapping[str, Any], sizes: Sequence[int] | None
) -> Entrant:
    """A varied name goes to the generator and the program if they take it. Else it is an option."""
    offered = list(parameters(source.generator))[2:] if source.generator else []
    source = attrs.evolve(source, keywords={n: v for n, v in settings.items() if n in offered})
    varied = {name: _text(value) for name, value in settings.items()}
    if not isinstance(target, Algorithm):
        sizes = sizes or parse_sizes(UNDECLARED.sizes)
        if isinstance(target, str) and not os.path.exists(target):
            load(target)  # A mistyped name is the first thing to mend.
        # Some formats declare no alphabet, and take theirs from the input.
        samples = (tape_texts(source, size, random.Random(0)) for size in sizes[:6])
        loaded = load(target, "".join(sorted(set().union(*itertools.chain(*samples)))))
        loaded.warn_of_choices()
        varied = {name: varied[name] for name in source.keywords}
        return FileEntrant(inputs=source, varied=varied, sizes=sizes, loaded=loaded)
    own, keywords, options, tapes = parameters_of(target), {}, {}, None
    for name, value in settings.items():
        if name in own and not (name in offered and is_required(own[name])):
            with reported_as(f"cannot vary {name}"):
                keywords[name] = read_keyword(target, name, value)
        elif name == "tapes" and name not in offered:
            tapes = whole_number(value)
        elif name not in offered:
            is_program = isinstance(value, Algorithm) or callable(value)
            options[name] = find(value) if is_program else varied[name]
    return ProgramEntrant(
        inputs=source,
        varied=varied,
        sizes=sizes or target.sizes,
        algorithm=target,
        options=options,
        keywords=keywords,
        tapes=tapes,
    )
