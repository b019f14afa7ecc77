"""The compiler's stages, from a procedure to the IR that the back end takes."""

import inspect
from collections.abc import Callable

from tapesim.lang.boundary.interface import Interface
from tapesim.lang.front.template import Template
from tapesim.lang.host import generations
from tapesim.lang.host.settings import deep_recursion
from tapesim.lang.inference.instances import Inference
from tapesim.lang.ir.instructions import Function, Module, Op, Var
from tapesim.lang.ir.types import BIG, INT, Known, NumberType, Type
from tapesim.lang.passes.access import choose_access
from tapesim.lang.passes.names import merge_names
from tapesim.lang.passes.ownership import check_ownership
from tapesim.lang.passes.parts import PartKind, PartsNeeded, link_parts
from tapesim.lang.passes.rows import keep_rows
from tapesim.lang.passes.signs import mark_signs
from tapesim.lang.passes.tidy import tidy
from tapesim.lang.passes.widths import choose_widths
from tapesim.lang.programs import MULTIPLIER, Option, Procedure
from tapesim.lang.source import error_at

DIVIDER = Option("divider", default="divide")

_PASSES: dict[str, Callable[[Module], Module]] = {
    "tidy": tidy,
    "ownership": check_ownership,
    "rows": keep_rows,
    "signs": mark_signs,
    "widths": choose_widths,
    "access": choose_access,
    "names": merge_names,
}
STAGES = ("syntax", "types", *_PASSES)

Choose = Callable[[Option], object]


def argument_types(template: Template, interface: Interface) -> tuple[Type, ...]:
    """A parameter that does not come from the input is fixed at its default."""
    given = {each.name: each.type for each in interface.parameters}
    parameters = template.signature.parameters
    return tuple(given.get(name) or Known(each.default) for name, each in parameters.items())


class Pipeline:
    def __init__(self, procedure: Procedure, choose: Choose, interface: Interface) -> None:
        generations.begin()
        self.inference = Inference(choose)
        self.template = self.inference.template_of(procedure)
        self.types = argument_types(self.template, interface)

    @deep_recursion()
    def up_to(self, stage: str) -> Module:
        if stage == "syntax":
            return _untyped(self.template)
        return _through(self.inference.module(self.template, self.types), stage)

    @deep_recursion()
    def linked(self) -> Module:
        """The last stage, with the multiplier and the divider if it needs them."""
        return link_parts(self.up_to(STAGES[-1]), self._supply)

    def _supply(self, jobs: PartsNeeded) -> tuple[Module, dict[PartKind, str]]:
        roots = {job: self._part(job, jobs) for job in jobs}
        module = Module({}, tuple(dict.fromkeys(roots.values())))
        return _through(module.replacing(self.inference.functions), STAGES[-1]), roots

    def _part(self, job: PartKind, jobs: PartsNeeded) -> str:
        chosen = self.inference.chosen(jobs[job], DIVIDER if job == "divide" else MULTIPLIER)
        squares = job == "square" and chosen.square is not None
        template = self.inference.template_of(
            chosen.square if squares and chosen.square else chosen
        )
        count, results = 2 - squares, 1 + (job == "divide")
        parameters = list(template.signature.parameters.values())
        defaults = [each.default for each in parameters[count:]]
        if len(parameters) >= count and inspect.Parameter.empty not in defaults:
            annotated = [template.annotations.get(name) for name in template.parameters[:count]]
            given: list[Type] = [INT if each is INT else BIG for each in annotated]
            part = self.inference.settled(template, (*given, *map(Known, defaults)))
            kinds = part.function.results if part.function else ()
            if len(kinds) == results and all(isinstance(each, NumberType) for each in kinds):
                return part.name
        shape = f"({', '.join(['Big'] * count)}) -> {'tuple[Big, Big]' if results == 2 else 'Big'}"
        raise error_at(jobs[job], f"to {job} here, {template.name} must be {shape}")


def _through(module: Module, stage: str) -> Module:
    for name in STAGES[2 : STAGES.index(stage) + 1]:
        module = _PASSES[name](module)
    return module


def _untyped(entry: Template) -> Module:
    """The entry and the functions inside it. Which others it calls is not known yet."""
    templates = [entry]
    for template in templates:
        for line in template.code:
            detail = line.detail if isinstance(line, Op) else None
            inner = detail[0] if isinstance(detail, tuple) and detail else detail
            if isinstance(inner, Template) and inner not in templates:
                templates.append(inner)
    functions = {
        f"{k}": Function(t.name, t.place, tuple(map(Var, t.parameters + t.captured)), t.code)
        for k, t in enumerate(templates)
    }
    return Module(functions, ("0",))
