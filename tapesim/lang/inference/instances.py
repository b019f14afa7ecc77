"""Infers each function for each set of argument types, until recursive calls agree."""

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import attrs

from tapesim.lang.front.functions import desugar
from tapesim.lang.front.scopes import source_name
from tapesim.lang.front.template import Template
from tapesim.lang.host.plain import as_procedure
from tapesim.lang.inference import instructions
from tapesim.lang.inference.body import Body
from tapesim.lang.inference.coercion import coerce, refuse_clash, refuse_foreign
from tapesim.lang.inference.values import PathEnds, Refusal, TypedValue, Web, variables_for
from tapesim.lang.ir.flow import Names, label_lines, liveness, loops_in
from tapesim.lang.ir.instructions import Call, Function, Label, Module, Return, Var
from tapesim.lang.ir.types import BLOCK, NEVER, UNSET, Type, contains, has_lists, leaves
from tapesim.lang.programs import Option, Procedure
from tapesim.lang.source import error_at
from tapesim.machine.table import Location

_MAX_INSTANCES = 64


class Flow(NamedTuple):
    """A template's control flow."""

    labels: dict[str, int]
    loops: list[range]
    before: list[Names]
    after: list[Names]


@attrs.define(eq=False)
class Instance:
    """A template with the types of its arguments, and all that has been learnt about it."""

    name: str
    template: Template
    flow: Flow
    types: tuple[Type, ...]
    wanted: bool
    """Its callers read its result."""
    result: Type = NEVER
    returned: set[int | None] = attrs.Factory(set)
    """For each `return`, the parameter whose list it gives back, or None."""
    changes: dict[int, Type] = attrs.Factory(dict)
    """The parameters that it changes in place, with the types that they then need."""
    refusal: Refusal | None = None
    function: Function | None = None
    callers: dict["Instance", None] = attrs.Factory(dict)
    webs: dict[tuple[int, str], Web] = attrs.Factory(dict)
    web_counts: Counter[str] = attrs.Factory(Counter)
    webs_at: dict[str, dict[str, Web]] = attrs.Factory(dict)
    cursor_walks: set[str] = attrs.Factory(set)
    snippets: dict[int, Callable[..., Any]] = attrs.Factory(dict)
    folded: dict[Hashable, tuple[Any, Exception | None]] = attrs.Factory(dict)

    @property
    def hands_back(self) -> int | None:
        """The parameter that is always its result. The caller has it, so nothing is returned."""
        return next(iter(self.returned)) if len(self.returned) == 1 else None

    @property
    def summary(self) -> object:
        return self.result, self.hands_back, dict(self.changes), self.refusal is None

    def webs_of(self, variable: str) -> list[Web]:
        return [web.root for (_, name), web in self.webs.items() if name == variable]


@cache
def _prelude_template(procedure: Procedure) -> tuple[Template, Flow]:
    return (template := desugar(procedure)), _flow_of(template)


def _flow_of(template: Template) -> Flow:
    return Flow(label_lines(template.code), loops_in(template.code), *liveness(template.code))


class Inference:
    def __init__(self, choose: Callable[[Option], object]) -> None:
        self.choose = choose
        self.bools_mix = False
        """Somewhere a bool is stored as a number, and so can no longer be told from 0 or 1."""
        self.asks_if_bool: Location | None = None
        self._templates: dict[Procedure, Template] = {}
        self._flows: dict[Template, Flow] = {}
        self._instances: dict[tuple[Template, tuple[Type, ...], bool], Instance] = {}
        self._counts: Counter[str | Template] = Counter()
        self._active: list[Instance] = []
        self._outdated: dict[Instance, None] = {}

    def template_of(self, function: Callable[..., Any]) -> Template:
        procedure = as_procedure(function)
        if procedure not in self._templates:
            if str(procedure.__module__).startswith("tapesim.lang.prelude."):
                template, flow = _prelude_template(procedure)
                self._templates[procedure], self._flows[template] = template, flow
            else:
                self._templates[procedure] = desugar(procedure)
        return self._templates[procedure]

    def chosen(self, place: Location, option: Option) -> Procedure:
        choice = self.choose(option)
        if not isinstance(choice, Procedure):
            raise error_at(place, f"the {option.name} must be a @procedure, to be called here")
        return choice

    def depth_in(self, template: Template) -> int:
        return sum(each.template is template for each in self._active)

    def instance(
        self, caller: Body | None, template: Template, types: tuple[Type, ...], wanted: bool
    ) -> Instance:
        key = template, types, wanted
        if key not in self._instances:
            if caller and self._counts[template] >= _MAX_INSTANCES and not template.prelude:
                caller.refuse(
                    f"{template.name} gets more fixed values than a finite control can hold",
                    "What varies belongs on a tape, as a number or a list.",
                )
            self._counts.update((template, template.name))
            count = self._counts[template.name]
            if template not in self._flows:
                self._flows[template] = _flow_of(template)
            name = template.name if count == 1 else f"{template.name}#{count}"
            self._instances[key] = Instance(name, template, self._flows[template], types, wanted)
            self._infer(self._instances[key])
        if caller:
            self._instances[key].callers[caller.instance] = None
        return self._instances[key]

    def _infer(self, instance: Instance) -> None:
        before = instance.summary
        self._active.append(instance)
        while not self._pass(instance):
            pass
        self._active.pop()
        if instance.summary != before:
            self._outdated |= instance.callers

    def _pass(self, instance: Instance) -> bool:
        """Goes through the template once. Whether nothing new was learnt."""
        b, template = Body(self, instance), instance.template
        instance.refusal = None
        parameters, webs = _receive(b)
        for b.line, line in enumerate(template.code):
            b.place, b.optional = line.place, line.optional
            b.fresh.clear()
            try:
                if isinstance(line, Label):
                    b.enter(line.name)
                elif b.reachable:
                    with suppress(PathEnds):
                        instructions.infer(b, line)
            except Refusal as refusal:
                instance.refusal, b.reachable = instance.refusal or refusal, False
        instance.changes = {
            k: web.root.type for k, web in enumerate(webs) if web.root.changed_in_place
        }
        if b.settled:
            instance.function = _function(b, parameters)
        return b.settled

    def settled(self, template: Template, types: tuple[Type, ...]) -> Instance:
        """The instance, once all that it calls is inferred too. Raises its refusal."""
        instance = self.instance(None, template, types, wanted=True)
        while self._outdated:
            self._infer(self._outdated.popitem()[0])
        if refusal := instance.refusal:
            raise error_at(refusal.place, refusal.problem, refusal.advice)
        if self.bools_mix and self.asks_if_bool:
            raise error_at(
                self.asks_if_bool,
                "this asks whether a number is a bool, and the program mixes the two",
                "Convert each bool with int(...) before it is stored with other numbers.",
            )
        return instance

    @property
    def functions(self) -> list[Function]:
        return [each.function for each in self._instances.values() if each.function]

    def module(self, template: Template, types: tuple[Type, ...]) -> Module:
        entry = self.settled(template, types)
        function = entry.function
        assert function
        try:
            refuse_clash(b := Body(self, entry), entry.result, "the result")
            refuse_foreign(b, entry.result)
            if contains(entry.result, BLOCK):
                b.refuse("an algorithm must return numbers", "Have a routine list the Block.")
        except Refusal as refusal:
            raise error_at(refusal.place, refusal.problem, refusal.advice) from None
        if entry.hands_back is not None:
            function = _returning(function, entry, entry.hands_back)
        return Module({function.name: function}, (function.name,), entry.result).replacing(
            self.functions
        )


def _receive(b: Body) -> tuple[tuple[Var, ...], list[Web]]:
    """Assigns the parameters, and marks as unset what may be read before it is assigned."""
    template, parameters, webs = b.template, list[Var](), list[Web]()
    names = template.parameters + template.captured
    for name, type_ in zip(names, b.instance.types, strict=True):
        b.webs[name] = web = b.web_for(name, -1)
        web.is_parameter = True
        b.widen(web, type_)
        webs.append(web)
        # The caller's list keeps a name of its own if this function assigns to the parameter.
        separate = web.type != type_ or (web.assignments > 1 and has_lists(type_))
        given = variables_for(f"{name}#given" if separate else web.name, type_)
        parameters += given
        if separate:
            with suppress(PathEnds):
                b.assign(web.leaves, coerce(b, TypedValue(type_, given), web.type))
    for name in sorted(b.live_before(0).difference(names)):
        b.webs[name] = web = b.web_for(name, -1)
        b.widen(web, UNSET)
        b.assign(web.leaves, coerce(b, TypedValue(UNSET), web.type))
    return tuple(parameters), webs


def _function(b: Body, parameters: tuple[Var, ...]) -> Function:
    instance, template = b.instance, b.template
    webs = dict.fromkeys(web.root for web in instance.webs.values() if web.is_named)
    variables = tuple(
        (source_name(web.variable), web.type, tuple(each.name for each in web.leaves))
        for web in webs
    )
    results = leaves(instance.result) if instance.hands_back is None else ()
    return Function(
        instance.name,
        template.place,
        parameters,
        tuple(b.code),
        results,
        variables,
        template.natural,
        template.prelude,
        template.tally,
    )


def _returning(function: Function, entry: Instance, position: int) -> Function:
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
