"""One pass over a specialisation's nodes."""

from contextlib import suppress

from tapesim.lang.inference import rules
from tapesim.lang.inference.builder import Builder
from tapesim.lang.inference.coercion import coerce
from tapesim.lang.inference.dispatch import infer
from tapesim.lang.inference.specialisations import Specialisation, Specialiser
from tapesim.lang.inference.values import PathEnds, Refusal, TypedValue, Web, variables_for
from tapesim.lang.ir.instructions import Function, Label, Role, Var, source_name
from tapesim.lang.ir.types import UNSET, has_lists, leaves
from tapesim.lang.prelude.marks import LOOK_UPS, keeps_items_apart

rules.load()


def run_pass(specialiser: Specialiser, specialisation: Specialisation) -> None:
    specialisation.facts.begin_pass()
    specialisation.refusal, specialisation.calls = None, []
    b = Builder(specialiser, specialisation)
    try:
        parameters, webs = _receive(b)
    except Refusal as refusal:
        specialisation.refusal = refusal
        return
    for b.line, line in enumerate(specialisation.generic.code):
        b.place, b.optional = line.place, line.optional
        b.fresh.clear()
        b.names_made = 0
        try:
            if isinstance(line, Label):
                b.enter(line.name)
            elif b.reachable:
                with suppress(PathEnds):
                    infer(b, line)
        except Refusal as refusal:
            specialisation.refusal, b.reachable = specialisation.refusal or refusal, False
    specialisation.changes = {
        k: web.root.type for k, web in enumerate(webs) if web.root.changed_in_place
    }
    if b.facts.settled:
        specialisation.function = _function(b, parameters)


def _receive(b: Builder) -> tuple[tuple[Var, ...], list[Web]]:
    """Assigns the parameters, and marks as unset what may be read before it is assigned."""
    parameters, webs = list[Var](), list[Web]()
    names = b.generic.parameters + b.generic.captured
    for name, type_ in zip(names, b.specialisation.types, strict=True):
        b.webs[name] = web = b.web_for(name, -1)
        web.is_parameter = True
        b.widen(web, type_)
        webs.append(web)
        given = variables_for(web.name, type_)
        # The caller's list keeps a name of its own if this function assigns to the parameter.
        if web.type != type_ or (web.assignments > 1 and has_lists(type_)):
            apart = variables_for(f"{name}#given", type_)
            given = tuple(each._replace(role=Role.GIVEN) for each in apart)
            with suppress(PathEnds):
                b.assign(web.leaves, coerce(b, TypedValue(type_, given), web.type))
        parameters += given
    for name in sorted(b.live_before(0).difference(names)):
        b.webs[name] = web = b.web_for(name, -1)
        b.widen(web, UNSET)
        b.assign(web.leaves, coerce(b, TypedValue(UNSET), web.type))
    return tuple(parameters), webs


def _function(b: Builder, parameters: tuple[Var, ...]) -> Function:
    specialisation, generic = b.specialisation, b.generic
    webs = dict.fromkeys(web.root for web in b.facts.webs.values() if web.is_named)
    return Function(
        specialisation.name,
        generic.place,
        parameters,
        tuple(b.code),
        results=leaves(specialisation.result) if specialisation.hands_back is None else (),
        variables=tuple(
            (source_name(web.variable), web.type, tuple(each.name for each in web.leaves))
            for web in webs
        ),
        prelude=generic.prelude,
        keeps_items_apart=keeps_items_apart(generic.source.function),
        is_look_up=generic.source.function in LOOK_UPS and generic.tree is generic.source.tree,
        resumes=generic.resumes,
        tally=generic.tally,
    )
