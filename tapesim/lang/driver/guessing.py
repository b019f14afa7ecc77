"""Finds the shapes of parameters that have neither an annotation nor an argument, by trying."""

import ast
import itertools
from collections.abc import Sequence

from tapesim.lang.boundary.interface import Interface, Parameter
from tapesim.lang.driver.pipeline import argument_types
from tapesim.lang.driver.shapes import shape_of
from tapesim.lang.host.settings import deep_recursion
from tapesim.lang.inference.program import Inference
from tapesim.lang.ir.types import ANY, INT, NEVER, NumberType, Type, contains, level, replaced
from tapesim.lang.programs import Procedure, chosen_by_default
from tapesim.lang.source import names_read, names_written
from tapesim.machine.errors import TapesimError

_USUAL = tuple(map(shape_of, (0, [0], (0, 0), [[0]])))
_RARE = tuple(map(shape_of, ("a", {0}, {0: 0}, ["a"], {0: [0]})))
_MOST_USUAL, _MOST_GUESSES = 40, 120
_TAKE_SEQUENCES = {"len", "zip", "enumerate", "sorted", "reversed", "sum", "list", "set"}

_Guess = tuple[Type, ...]


@deep_recursion()
def guessed(procedure: Procedure, interface: Interface) -> Interface:
    """Fills each open part with the simplest type for which the program makes sense.

    The simplest combinations of numbers and lists come first. After those, a guess that led to a
    new refusal has got further, so it is tried again with one parameter changed.
    """
    sequences = _used_as_sequences(procedure.source.tree)
    choices = [
        (*_USUAL, *_RARE)[each.type is ANY and each.name in sequences :]
        if contains(each.type, ANY)
        else (INT,)
        for each in interface.parameters
    ]
    usual = itertools.product(*([t for t in each if t not in _RARE] for each in choices))
    waiting = sorted(itertools.islice(usual, 4**6), key=lambda guess: sum(map(level, guess)))
    del waiting[_MOST_USUAL:]
    waiting += [tuple(t if t in each else each[0] for each in choices) for t in (*_USUAL, *_RARE)]
    refusals: dict[_Guess, str] = {}
    leads: list[_Guess] = []
    while len(refusals) < _MOST_GUESSES and (waiting or leads):
        if (guess := waiting.pop(0) if waiting else leads.pop()) in refusals:
            continue
        if (refusal := refusal_of(procedure, _filled(interface, guess))) is None:
            return _filled(interface, guess)
        if refusal not in refusals.values():
            leads += reversed(_neighbours(guess, choices))
        refusals[guess] = refusal
    # If all are refused, the refusal that helps most is one that is not about a shape.
    telling = [guess for guess, text in refusals.items() if text and "expected a" not in text]
    return _filled(interface, (telling or list(refusals))[0])


def refusal_of(procedure: Procedure, interface: Interface) -> str | None:
    """None if the program makes sense with these shapes, and empty if it can only fault."""
    try:
        types = argument_types(procedure, interface)
        is_sound = Inference(chosen_by_default).accepted(procedure, types).result is not NEVER
    except TapesimError as refusal:
        return str(refusal)
    return None if is_sound else ""


def _neighbours(guess: _Guess, choices: Sequence[Sequence[Type]]) -> list[_Guess]:
    return [
        (*guess[:at], type_, *guess[at + 1 :])
        for type_ in (*_USUAL, *_RARE)
        for at, each in enumerate(choices)
        if type_ in each
    ]


def _used_as_sequences(tree: ast.FunctionDef) -> set[str]:
    """The names that cannot be numbers, as their use shows."""
    if {"isinstance", "type"} & set(names_read(tree)):
        return set()
    used: list[ast.expr] = []
    for node in ast.walk(tree):
        match node:
            case ast.For(iter=value) | ast.comprehension(iter=value) | ast.Subscript(value):
                used.append(value)
            case ast.Call(ast.Name(name), given) if name in _TAKE_SEQUENCES:
                used += given if name == "zip" else given[:1]
    inner = {node.arg for part in tree.body for node in ast.walk(part) if isinstance(node, ast.arg)}
    return {node.id for node in used if isinstance(node, ast.Name)} - {*names_written(tree), *inner}


def _filled(interface: Interface, guesses: Sequence[Type]) -> Interface:
    parameters = [
        Parameter(each.name, replaced(each.type, ANY, guess), each.default)
        for each, guess in zip(interface.parameters, guesses, strict=True)
    ]
    if not all(isinstance(each.type, NumberType) for each in parameters):
        parameters = [each for each in parameters if not each.optional]
    return Interface(tuple(parameters))
