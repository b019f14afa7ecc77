"""Python's rules for which variable a name means."""

import ast
from collections.abc import Iterable, Iterator

import attrs

Definition = ast.FunctionDef | ast.Lambda
Comprehension = ast.ListComp | ast.GeneratorExp | ast.SetComp | ast.DictComp


@attrs.define(eq=False)
class Scope:
    """A function's body or a comprehension."""

    outer: "Scope | None"
    variables: dict[str, str] = attrs.Factory(dict)
    """The name in the IR of each name that is bound here."""
    functions: dict[str, Definition] = attrs.Factory(dict)
    """The names whose only binding is a `def` or a lambda."""
    only_values: dict[str, ast.expr] = attrs.Factory(dict)
    """The names whose only binding is an assignment, with what they are assigned."""
    imports: dict[str, tuple[str, str | None]] = attrs.Factory(dict)
    """The names whose only binding is an import, with the module and the attribute."""
    declared_global: set[str] = attrs.Factory(set)
    taken: set[str] = attrs.Factory(set)

    def inside(self, names: Iterable[str]) -> "Scope":
        """A name that is in use gets a suffix, since nested functions pass variables by name."""
        scope = Scope(self, taken=self.taken)
        for name in dict.fromkeys(names):
            unique = name if name not in self.taken else f"{name}'{len(self.taken)}"
            self.taken.add(unique)
            scope.variables[name] = unique
        return scope

    def home_of(self, name: str) -> "Scope | None":
        if name in self.variables:
            return self
        return self.outer.home_of(name) if self.outer and name not in self.declared_global else None


def body_of(definition: Definition) -> list[ast.stmt]:
    if isinstance(definition, ast.Lambda):
        return [ast.copy_location(ast.Return(definition.body), definition)]
    return definition.body


def parameters_of(definition: Definition) -> list[ast.arg]:
    given = definition.args
    rest = [each for each in (given.vararg, given.kwarg) if each]
    return [*given.posonlyargs, *given.args, *given.kwonlyargs, *rest]


def own_nodes(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """All nodes but those inside nested functions, and the targets of comprehensions."""
    waiting = list(nodes)[::-1]
    while waiting:
        yield (node := waiting.pop())
        if isinstance(node, ast.comprehension):
            waiting += [*node.ifs, node.iter]
        elif not isinstance(node, Definition | ast.ClassDef):
            waiting += list(ast.iter_child_nodes(node))[::-1]


def bindings(nodes: Iterable[ast.AST]) -> list[str]:
    """Each name that these statements bind, as often as they do."""
    names = []
    for node in own_nodes(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.append(node.id)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.alias):
            names.append(node.asname or node.name.partition(".")[0])
    return names


def _declared(definition: Definition, kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    nodes = own_nodes(body_of(definition))
    return {name for node in nodes if isinstance(node, kind) for name in node.names}


def _locals_of(definition: Definition) -> list[str]:
    names = [each.arg for each in parameters_of(definition)] + bindings(body_of(definition))
    outside = _declared(definition, ast.Global) | _declared(definition, ast.Nonlocal)
    return [name for name in names if name not in outside]


def function_scope(definition: Definition, outer: Scope) -> Scope:
    names = _locals_of(definition)
    scope = outer.inside(names)
    scope.declared_global = _declared(definition, ast.Global)
    for node in own_nodes(body_of(definition)):
        match node:
            case ast.FunctionDef(name) if names.count(name) == 1:
                scope.functions[name] = node
            case ast.Assign([ast.Name(name)], ast.Lambda() as value) if names.count(name) == 1:
                scope.functions[name] = value
            case ast.Assign([ast.Name(name)], new) if names.count(name) == 1:
                scope.only_values[name] = new
            case ast.Import(aliases) | ast.ImportFrom(_, aliases, 0):
                for alias in aliases:
                    name = alias.asname or alias.name
                    if names.count(name) == 1:
                        module = getattr(node, "module", None)
                        scope.imports[name] = (module, alias.name) if module else (alias.name, None)
    return scope


def free_names(node: ast.AST) -> list[str]:
    """The names that a piece of code uses and does not bind in a scope of its own."""
    if isinstance(node, ast.Name):
        return [node.id]
    outside: list[ast.AST] = []
    bound: list[str] = []
    if isinstance(node, Definition):
        inside: list[ast.AST] = [*body_of(node)]
        bound = _locals_of(node)
    elif isinstance(node, Comprehension):
        first, *later = node.generators
        items = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        inside, outside = [first.target, *first.ifs, *later, *items], [first.iter]
        bound = bindings(each.target for each in node.generators)
    else:
        inside = list(ast.iter_child_nodes(node))
    names = [name for part in inside for name in free_names(part) if name not in bound]
    return list(dict.fromkeys([name for part in outside for name in free_names(part)] + names))


def assigned_outside(definition: Definition) -> set[str]:
    """The variables of enclosing functions that this one assigns to, with `nonlocal`."""
    names = _declared(definition, ast.Nonlocal).intersection(bindings(body_of(definition)))
    for node in own_nodes(body_of(definition)):
        if isinstance(node, Definition):
            names |= assigned_outside(node).difference(_locals_of(definition))
    return names


def captures(definition: Definition, scope: Scope) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The outer variables that a call of a nested function may read, and those it may assign."""
    read: dict[str, None] = {}
    assigned: set[str] = set()
    reached = [(definition, scope)]
    for function, defined_in in reached:
        written = assigned_outside(function)
        for name in free_names(function):
            if (home := defined_in.home_of(name)) and name not in home.imports:
                read[home.variables[name]] = None
                if name in written:
                    assigned.add(home.variables[name])
                if name in home.functions and (home.functions[name], home) not in reached:
                    reached.append((home.functions[name], home))
    return tuple(read), tuple(name for name in read if name in assigned)
