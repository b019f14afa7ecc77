"""The compiler's stages, from a procedure to the IR that the back end takes."""

import inspect
import os
from collections.abc import Callable
from functools import partial

from tapesim.lang.boundary.interface import Interface
from tapesim.lang.front import nodes
from tapesim.lang.front.generic import Generic
from tapesim.lang.host import generations
from tapesim.lang.host.plain import as_procedure
from tapesim.lang.host.settings import deep_recursion
from tapesim.lang.inference.calling import NO_KEYWORDS
from tapesim.lang.inference.program import Inference, inferred
from tapesim.lang.ir.instructions import Function, Module, Var
from tapesim.lang.ir.opcodes import Opcode
from tapesim.lang.ir.types import BIG, INT, Known, NumberType, Type
from tapesim.lang.ir.verifier import verify
from tapesim.lang.passes.borrows import BorrowError, check_borrows
from tapesim.lang.passes.counters import count_down
from tapesim.lang.passes.cursors.lowering import place_cursors
from tapesim.lang.passes.dead_code import drop_dead_code
from tapesim.lang.passes.effects import drop_idle_calls
from tapesim.lang.passes.hoisting import hoist
from tapesim.lang.passes.inlining import inline
from tapesim.lang.passes.lengths import keep_lengths
from tapesim.lang.passes.linking import Wanted, link
from tapesim.lang.passes.masks import push_masks
from tapesim.lang.passes.names import merge_names
from tapesim.lang.passes.rows.keeping import keep_rows
from tapesim.lang.passes.scheduling import schedule
from tapesim.lang.passes.signs import mark_signs
from tapesim.lang.passes.simplify import simplify
from tapesim.lang.passes.tables import share_tables
from tapesim.lang.passes.widths import choose_widths
from tapesim.lang.programs import MULTIPLIER, Option, Procedure
from tapesim.lang.source import error_at
from tapesim.machine.table import Location

DIVIDER = Option("divider", default="divide")

PASSES: dict[str, Callable[[Module], Module]] = {
    "simplify": simplify,
    "effects": drop_idle_calls,
    "borrows": check_borrows,
    "inline": inline,
    "tables": share_tables,
    "rows": keep_rows,
    "masks": push_masks,
    "signs": mark_signs,
    "widths": choose_widths,
    "lengths": keep_lengths,
    "hoist": hoist,
    "cursors": place_cursors,
    "dead-code": drop_dead_code,
    "counters": count_down,
    "schedule": schedule,
    "names": merge_names,
}
STAGES = ("syntax", "types", *PASSES, "link")
EARLIER_NAMES = {"tidy": "simplify", "ownership": "borrows", "access": "cursors"}

Choose = Callable[[Option], object]


def argument_types(procedure: Procedure, interface: Interface) -> tuple[Type, ...]:
    """A parameter that does not come from the input is fixed at its default."""
    given = {each.name: each.type for each in interface.parameters}
    parameters = procedure.source.signature.parameters
    return tuple(
        given.get(name) or Known(NO_KEYWORDS if each.kind is each.VAR_KEYWORD else each.default)
        for name, each in parameters.items()
    )


@deep_recursion()
def compile_to(
    stage: str, procedure: Procedure, choose: Choose, interface: Interface, tapes: int | None = None
) -> Module:
    generations.begin()
    if stage == "syntax":
        return _untyped(Inference(choose).generic_of(procedure))
    types = argument_types(procedure, interface)
    inference = inferred(procedure, types, choose)
    module = _through(stage, inference, tapes, lambda: inference.module(procedure, types))
    return (
        _verified(link(module, partial(_library, inference, tapes)), stage)
        if stage == "link"
        else module
    )


def _verified(module: Module, stage: str, passed: set[object] | None = None) -> Module:
    if os.environ.get("TAPESIM_VERIFY_IR"):
        verify(module, stage, passed)
    return module


def _through(
    last: str, inference: Inference, tapes: int | None, typed: Callable[[], Module]
) -> Module:
    passes = PASSES | {"cursors": partial(place_cursors, tapes=tapes)}
    passed: set[object] = set()
    while True:
        module = _verified(typed(), "types", passed)
        try:
            for stage in list(PASSES)[: STAGES.index(last) - 1]:
                module = _verified(passes[stage](module), stage, passed)
            return module
        except BorrowError as error:
            if not inference.tie_rows(error.function, error.seen_by):
                raise error.refusal from None


def _library(
    inference: Inference, tapes: int | None, wanted: Wanted
) -> tuple[Module, dict[Opcode, str]]:
    """The multiplier or the divider, and the function of it that does each job."""
    roots = {job: _function_for(inference, job, place) for job, place in wanted.items()}
    bare = Module({}, tuple(dict.fromkeys(roots.values())))
    return _through("link", inference, tapes, lambda: bare.replacing(inference.functions)), roots


def _function_for(inference: Inference, job: Opcode, place: Location) -> str:
    chosen = inference.chosen(place, DIVIDER if job is Opcode.DIVIDE else MULTIPLIER)
    squarer = chosen.square if job is Opcode.SQUARE else None
    procedure = as_procedure(squarer or chosen)
    generic = inference.generic_of(procedure)
    count, results = 1 if squarer else 2, 2 if job is Opcode.DIVIDE else 1
    parameters = list(generic.signature.parameters.values())
    defaults = [each.default for each in parameters[count:]]
    if len(parameters) >= count and inspect.Parameter.empty not in defaults:
        annotated = [generic.annotations.get(name) for name in generic.parameters[:count]]
        given: list[Type] = [INT if each is INT else BIG for each in annotated]
        found = inference.accepted(procedure, (*given, *map(Known, defaults)))
        kinds = found.function.results if found.function else ()
        if len(kinds) == results and all(isinstance(each, NumberType) for each in kinds):
            return found.name
    shape = f"({', '.join(['Big'] * count)}) -> {'tuple[Big, Big]' if results == 2 else 'Big'}"
    raise error_at(place, f"to {job} here, {generic.name} must be {shape}")


def _untyped(entry: Generic) -> Module:
    """The entry and the functions inside it. Which others it calls is not known yet."""
    generics = [entry]
    for generic in generics:
        for line in generic.code:
            action = line.action if isinstance(line, nodes.Node) else None
            if isinstance(action, nodes.Capture | nodes.InvokeNested):
                generics += [action.function] * (action.function not in generics)
    functions = {
        f"{k}": Function(g.name, g.place, tuple(map(Var, g.parameters + g.captured)), g.code)
        for k, g in enumerate(generics)
    }
    return Module(functions, ("0",))
