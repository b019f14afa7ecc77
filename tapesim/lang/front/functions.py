"""Turns a whole function into nodes, and so too the functions and lambdas inside it."""

import ast
import inspect
from typing import Any

from tapesim.lang.front import containers, expressions, generators, statements
from tapesim.lang.front.annotations import is_binding, read_annotation
from tapesim.lang.front.caches import without_caches
from tapesim.lang.front.dialects import PLAIN, WORDS
from tapesim.lang.front.generic import Generic
from tapesim.lang.front.messages import only_shown
from tapesim.lang.front.nodes import Capture
from tapesim.lang.front.scopes import (
    Definition,
    Scope,
    body_of,
    captures,
    function_scope,
    parameters_of,
)
from tapesim.lang.front.writer import VARIES, Nest, Writer
from tapesim.lang.host.plain import PlainFunction
from tapesim.lang.ir.instructions import Const, Operand, Var
from tapesim.lang.ir.types import ANY, Known, Type
from tapesim.lang.programs import Procedure
from tapesim.lang.source import Source
from tapesim.lang.values import Big, Block, Word

_PRELUDE = "tapesim.lang.prelude."


def desugar(procedure: Procedure) -> Generic:
    source = procedure.source
    signature, tree = source.signature, source.tree
    generic = Generic(source.name, source, tree, signature, tally=procedure.tally)
    generic.decorated = not isinstance(procedure, PlainFunction)
    generic.prelude = str(procedure.__module__).startswith(_PRELUDE)
    w = Writer(generic, function_scope(tree, Scope(None)), Nest())
    if (tree := without_caches(w, tree)) is not generic.tree:
        generic.tree = tree
        w = Writer(generic, function_scope(tree, Scope(None)), Nest())
    w.nest.only_looked_at = containers.only_looked_at(tree)
    w.nest.only_shown = only_shown(tree, w.static)
    for name, parameter in signature.parameters.items():
        generic.annotations[name] = _annotation(source, parameter.annotation)
    generic.returns = _annotation(source, signature.return_annotation)
    nodes = [node for statement in tree.body for node in ast.walk(statement)]
    named = [w.static(node) for node in nodes if isinstance(node, ast.Name | ast.Attribute)]
    sized = any(map(is_binding, [*generic.annotations.values(), generic.returns]))
    sized |= any(value is Word or value is Big or value is Block for value in named)
    generic.dialect = WORDS if sized else PLAIN
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            w.nest.names_read.add(node.id)
        elif isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            w.nest.names_read.add(node.target.id)
        elif isinstance(node, ast.Nonlocal):
            w.nest.nonlocals.update(node.names)
        elif isinstance(node, ast.NamedExpr):
            w.nest.unsteady.add(node.target.id)
        elif isinstance(node, ast.Call):
            w.nest.unsteady |= expressions.lent_to_routine(w, node)
    w.nest.unsteady |= w.nest.nonlocals
    _fill(w)
    return generic


def _fill(w: Writer) -> None:
    generic = w.generic
    generic.parameters = tuple(w.scope.variables[name] for name in generic.signature.parameters)
    body = body_of(generic.tree)
    if generators.yields(body):
        generators.fill(w)
    else:
        statements.block(w, body)
        w.place = generic.place
        statements.leave(w, Const(None))
    generic.code = tuple(w.code)


def _annotation(source: Source, annotation: Any) -> Type:
    """Takes the object, or its text or syntax tree. One that does not evaluate says nothing."""
    try:
        if isinstance(annotation, str):
            annotation = ast.parse(annotation, mode="eval").body
        if isinstance(annotation, ast.expr):
            return _annotation(source, source.function_of(annotation, [])())
    except Exception:
        return ANY
    return ANY if annotation is inspect.Parameter.empty else read_annotation(annotation)


def declare(w: Writer, target: ast.expr, node: ast.expr) -> None:
    generic, annotation = w.generic, _annotation(w.generic.source, node)
    if generic.dialect.checks_annotations and isinstance(annotation, Known):
        w.refuse(
            f"no variable can be a `{ast.unparse(node)}`",
            "Annotate it as int, bool, Word, Big or Block, or a list or tuple of these.",
        )
    variable = w.variable(target.id) if isinstance(target, ast.Name) else None
    if variable:
        earlier = generic.annotations.get(variable.name, ANY)
        if is_binding(earlier) and earlier != annotation:
            w.refuse(f"`{ast.unparse(target)}` is a {earlier} already", "Use another name.")
        generic.annotations[variable.name] = annotation


def nested(w: Writer, node: Definition, defined_in: Scope) -> Generic:
    """A nested function takes the outer variables that it uses as further parameters."""
    if node in w.nest.generics:
        return w.nest.generics[node]
    outer, name = w.generic, getattr(node, "name", "lambda")
    generic = Generic(name, outer.source, node, inspect.Signature())
    w.nest.generics[node] = generic
    generic.dialect, generic.prelude = outer.dialect, outer.prelude
    generic.decorated = outer.decorated
    generic.captured, generic.assigned = captures(node, defined_in)
    generic.outer = generic.captured
    inner = Writer(generic, function_scope(node, defined_in), w.nest)
    generic.signature = _signature(inner, node)
    for each in parameters_of(node):
        if each.annotation:
            variable = inner.scope.variables[each.arg]
            generic.annotations[variable] = _annotation(outer.source, each.annotation)
    if isinstance(node, ast.FunctionDef):
        if node.decorator_list:
            inner.refuse(
                "a nested function can have no decorator but functools.cache", "Take it off."
            )
        if node.returns and not generic.assigned:
            generic.returns = _annotation(outer.source, node.returns)
    _fill(inner)
    return generic


def _signature(w: Writer, node: Definition) -> inspect.Signature:
    given, kinds = node.args, inspect.Parameter
    positional = [*given.posonlyargs, *given.args]
    defaults = dict(zip(positional[::-1], given.defaults[::-1], strict=False))
    defaults |= {k: v for k, v in zip(given.kwonlyargs, given.kw_defaults, strict=True) if v}
    values: dict[ast.arg, object] = {}
    for each, default in defaults.items():
        values[each] = w.static(default)
        if values[each] is VARIES:
            w.refuse(
                f"the default of `{each.arg}` must be a constant",
                "Work it out once, where the function is defined, and pass it at each call.",
            )
    groups = (
        (given.posonlyargs, kinds.POSITIONAL_ONLY),
        (given.args, kinds.POSITIONAL_OR_KEYWORD),
        ([given.vararg], kinds.VAR_POSITIONAL),
        (given.kwonlyargs, kinds.KEYWORD_ONLY),
        ([given.kwarg], kinds.VAR_KEYWORD),
    )
    return inspect.Signature(
        [
            kinds(each.arg, kind, default=values.get(each, kinds.empty))
            for group, kind in groups
            for each in group
            if each
        ]
    )


def closure(w: Writer, node: Definition, defined_in: Scope) -> Operand:
    """A function as a value, such as a sort's key. It takes the outer variables' values along."""
    generic = nested(w, node, defined_in)
    return refusal_to_capture(w, generic) or w.op(
        Capture(generic), *map(Var, generic.captured), raw=len(generic.captured)
    )


def refusal_to_capture(w: Writer, generic: Generic) -> Var | None:
    changing = w.nest.nonlocals | w.nest.unsteady
    for name in generic.captured:
        if (shown := name.partition("'")[0]) in changing:
            return w.refuse(
                f"`{shown}` may change while a function that uses it is passed around",
                "Call the function by its name. Or copy the variable to one that stays as it is, "
                "which changes the answer if the function is meant to see the new value.",
            )
    return None
