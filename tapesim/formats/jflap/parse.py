"""A .jff file as JFLAP sees it: diagrams of states, some of which hold other diagrams."""

import re
from typing import NamedTuple

import attrs

from tapesim.formats.errors import malformed, printable, quoted
from tapesim.formats.jflap.syntax import ANY, BLANK, MAX_TAPES, MOVES
from tapesim.formats.jflap.xml_tree import Element, parse_xml
from tapesim.formats.limits import MAX_BLOCK_DEPTH, MAX_RULES, MAX_STATES, require_at_most
from tapesim.machine.errors import InputError, warn


class JflapPattern(NamedTuple):
    """What a transition reads on one tape: one of `symbols`, or if `negated` any other."""

    symbols: tuple[str, ...]
    negated: bool = False
    variable: str | None = None


ANYTHING = JflapPattern((), negated=True)


class Transition(NamedTuple):
    to: "JflapNode"
    read: tuple[JflapPattern, ...]
    write: tuple[str, ...]
    move: tuple[int, ...]
    line: int


@attrs.define(eq=False, repr=False)
class JflapNode:
    name: str
    line: int
    final: bool
    inner: "Diagram | None"
    transitions: list[Transition] = attrs.Factory(list)


@attrs.frozen(eq=False, repr=False)
class Diagram:
    nodes: list[JflapNode]
    initial: JflapNode | None
    line: int
    size: int
    """How many states it has with every block opened."""
    rules: int
    """Likewise. A block's transitions are repeated for each state within it."""
    depth: int


class Document:
    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.symbols: set[str] = set()
        require_at_most(MAX_RULES, "rules", re.compile(r"<transition\b"), text, file)
        require_at_most(MAX_STATES, "states", re.compile(r"<state\b"), text, file)
        self._elements = parse_xml(text, file)
        self._diagrams: dict[Element, Diagram] = {}
        root = next(iter(self._elements.values()))
        if root.tag != "structure":
            raise self._error(root, "JFLAP's <structure> element", root.tag)
        kind = root.child("type")
        if kind is None:
            raise self._error(root, "<type>turing</type>, as JFLAP 4 to 7 write it")
        if kind.text.strip() not in ("turing", "turingbb"):
            raise self._error(kind, "a Turing machine, of type turing or turingbb", kind.text)
        tapes = self._elements.get("tapes")
        self.tapes = self._number(tapes, tapes.text, "tapes", MAX_TAPES) if tapes else 1
        self.top = self._diagram(self._elements.get("automaton", root), ())

    def _error(self, element: Element, expected: str, found: str | None = None) -> InputError:
        return malformed(self.file, element.line, expected, found)

    def _number(self, element: Element, text: str, what: str, most: int) -> int:
        if text.strip() not in map(str, range(1, most + 1)):
            raise self._error(element, f"a number from 1 to {most} for the {what}", text)
        return int(text.strip())

    def _diagram(self, element: Element, outer: tuple[Element, ...]) -> Diagram:
        if element in outer:
            raise self._error(element, "a building block that does not contain itself", element.tag)
        known = self._diagrams.get(element)
        if len(outer) + (known.depth if known else 0) > MAX_BLOCK_DEPTH:
            raise self._error(element, f"building blocks nested at most {MAX_BLOCK_DEPTH} deep")
        if known:
            return known
        nodes: dict[str, JflapNode] = {}
        initial = None
        for child in element.children:
            if child.tag in ("state", "block"):
                key = child.attributes.get("id", "").strip()
                if not key or key in nodes:
                    raise self._error(child, f"an id of its own for this <{child.tag}>", key)
                nodes[key] = self._node(child, key, (*outer, element))
                if child.child("initial"):
                    if initial:
                        raise self._error(child, f"one initial state, but {initial.name} is too")
                    initial = nodes[key]
        for child in element.children:
            if child.tag == "transition":
                source, to = (self._end(child, tag, nodes) for tag in ("from", "to"))
                source.transitions.append(self._transition(child, to))
        inner = [node.inner for node in nodes.values() if node.inner]
        size = len(nodes) - len(inner) + sum(diagram.size for diagram in inner)
        rules = sum(diagram.rules for diagram in inner) + sum(
            len(node.transitions) * (node.inner.size if node.inner else 1)
            for node in nodes.values()
        )
        for count, most, what in ((size, MAX_STATES, "states"), (rules, MAX_RULES, "rules")):
            if count > most:
                raise self._error(element, f"at most {most:,} {what}, with every block opened")
        depth = max((diagram.depth + 1 for diagram in inner), default=0)
        diagram = Diagram(list(nodes.values()), initial, element.line, size, rules, depth)
        self._diagrams[element] = diagram
        return diagram

    def _node(self, element: Element, key: str, outer: tuple[Element, ...]) -> JflapNode:
        inner = None
        if tag := element.child("tag"):
            # JFLAP takes the first element of that name, wherever it is.
            body = self._elements.get(tag.text.strip())
            if body and body.children:
                inner = self._diagram(body, outer)
            elif not body and not re.fullmatch(r"Machine\d+", tag.text.strip()):
                missing = f"the block {quoted(tag.text)} is not in the file"
                warn(f"{self.file}, line {tag.line}: {missing}, so it is a plain state")
        name = printable(element.attributes.get("name") or f"q{key}")
        final = element.child("final") is not None
        return JflapNode(name, element.line, final, inner if inner and inner.nodes else None)

    def _end(self, transition: Element, tag: str, nodes: dict[str, JflapNode]) -> JflapNode:
        end = transition.child(tag)
        if end is None:
            raise self._error(transition, f"<{tag}> in this transition")
        if end.text.strip() not in nodes:
            raise self._error(end, f"the id of a state in <{tag}>", end.text)
        return nodes[end.text.strip()]

    def _transition(self, element: Element, to: JflapNode) -> Transition:
        only_tests = element.attributes.get("block") == "true"
        read = [JflapPattern((BLANK,))] * self.tapes
        write = [ANY if only_tests else BLANK] * self.tapes
        move = [0 if only_tests else MOVES["R"]] * self.tapes
        for part in element.children:
            if part.tag not in (("read",) if only_tests else ("read", "write", "move")):
                continue
            tape = self._number(part, part.attributes.get("tape") or "1", "tape", self.tapes) - 1
            # A lone space is a symbol, but line breaks and tabs come from reformatting.
            text = part.text.strip() if "\n" in part.text or "\t" in part.text else part.text
            if part.tag == "read":
                read[tape] = self._pattern(part, text)
            elif part.tag == "write":
                write[tape] = self._symbol(part, text)
            elif text.strip() in MOVES:
                move[tape] = MOVES[text.strip()]
            else:
                raise self._error(part, "a move: L, R or S", text)
        self.symbols.update(write, *(pattern.symbols for pattern in read))
        return Transition(to, tuple(read), tuple(write), tuple(move), element.line)

    def _symbol(self, element: Element, text: str) -> str:
        symbol = (text.strip() or text) if len(text) > 1 else (text or BLANK)
        if len(symbol) != 1:
            raise self._error(element, f"one character in <{element.tag}>", text)
        return symbol

    def _pattern(self, element: Element, text: str) -> JflapPattern:
        negates, binds = text.startswith("!"), "}" in text[1:]
        if (negates or binds) and self.tapes > 1:
            if len(text) > 1:
                self._warn_of_reading(element, text[0], "! and } work on one tape only")
            return ANYTHING if text[0] == ANY else JflapPattern((text[0],))
        if binds and text != "!}":
            listed, _, variable = text.rpartition("}")
            if negates or len(variable.strip()) != 1:
                raise self._error(element, "symbols and a variable, as in a,b}v", text)
            listed = listed.removeprefix("{") if listed[1:2] not in ("", ",") else listed
            symbols = tuple(dict.fromkeys(self._symbol(element, s) for s in listed.split(",")))
            pattern = ANYTHING if ANY in symbols else JflapPattern(symbols)
            return pattern._replace(variable=variable.strip())
        if negates:
            if len(text.rstrip()) > 2:
                self._warn_of_reading(element, text[:2], "! takes one symbol")
            return JflapPattern((text[1:2] or BLANK,), negated=True)
        symbol = self._symbol(element, text)
        return ANYTHING if symbol == ANY else JflapPattern((symbol,))

    def _warn_of_reading(self, element: Element, taken: str, reason: str) -> None:
        reading = f"{quoted(element.text)} is read as {quoted(taken)}, as in JFLAP"
        warn(f"{self.file}, line {element.line}: {reason}, so {reading}")
