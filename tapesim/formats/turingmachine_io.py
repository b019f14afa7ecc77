"""The YAML format of turingmachine.io.

It is read as YAML's nodes, not as Python values: nodes know their lines, keep `011` and `no`
as they were typed, and allow a list as a key.

The file has `blank`, `start state` and `table`, and perhaps `input` and `synonyms`. A saved file
has all that under `source code: |`. An action is `L`, `R`, a synonym, or a mapping such as
`{write: x, L: next}`. A key `[a, b]` stands for both symbols, and where two keys name one symbol,
the site's choice is made. There is no move that stays, and no verdict.
"""

import re
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from tapesim.formats.builder import TableBuilder
from tapesim.formats.errors import malformed, quoted
from tapesim.formats.limits import MAX_YAML_CHARACTERS
from tapesim.formats.loaded import Loaded
from tapesim.machine.errors import InputError
from tapesim.machine.table import Location, Rule

_MOVES = {"L": -1, "R": 1}
_ACTION = "L, R, a synonym, or a mapping such as {write: x, R: next}"
_QUESTION_MARK = "\ue000"
"""Stands in for `?` while parsing. The site allows one in `{R: zero?}`, and PyYAML does not."""

_Entries = dict[str, tuple[Node, Node]]
"""A mapping's key and value nodes, by the text of the key."""


def read(text: str, file: str, symbols: str = "") -> Loaded:
    if len(text) > MAX_YAML_CHARACTERS:
        raise malformed(file, 1, f"at most {MAX_YAML_CHARACTERS:,} characters of YAML")
    try:
        return _Reader(file).read(text, symbols)
    except RecursionError:
        raise malformed(file, 1, "YAML that is not nested so deeply") from None


class _Loader(yaml.SafeLoader):
    def compose_scalar_node(self, anchor: Any) -> ScalarNode:
        node = super().compose_scalar_node(anchor)
        node.value = node.value.replace(_QUESTION_MARK, "?")
        return node


class _Reader:
    def __init__(self, file: str) -> None:
        self.table = TableBuilder(file, " ")
        self.first_line = 1
        self.states: _Entries = {}
        self.synonyms: _Entries = {}
        self._mappings: dict[Node, _Entries] = {}

    def read(self, text: str, symbols: str) -> Loaded:
        top = self._document(text)
        if "source code" in top:
            source = top["source code"][1]
            text = self._text(source, "the machine after 'source code: |'")
            self.first_line = self._line(source) + 1
            top = self._document(text)
        for key in ("blank", "start state", "table"):
            if key not in top:
                raise malformed(self.table.file, self.first_line, f"the key '{key}:'")
        table = self.table = TableBuilder(self.table.file, self._symbol(top["blank"][1]))
        self.states = self._entries(top["table"][1], "a table of states")
        if "synonyms" in top:
            self.synonyms = self._entries(top["synonyms"][1], "a table of synonyms")
        for name in self.states:
            table.state(name)
        start = self._state(top["start state"][1])
        for name, (_, rules) in self.states.items():
            self._add_rules(table.state(name), rules)
        own_input = self._input(top["input"][1]) if "input" in top else ""
        table.add_symbols(symbols + own_input)
        machine = table.machine(1, start, None)
        return Loaded(table.file, "turingmachine.io", machine, own_input=own_input)

    def _document(self, text: str) -> _Entries:
        # The site's parser takes a tab as a space, except that it adds nothing to an indent.
        text = re.sub(r"(?m)^( ++)\t[ \t]*", r"\1", text).replace("\t", " ")
        text = re.sub(r"(?m)(^ *+\? )|\?", lambda match: match[1] or _QUESTION_MARK, text)
        file = self.table.file
        try:
            root = yaml.compose(text, _Loader)
        except yaml.MarkedYAMLError as error:
            line = self.first_line + (error.problem_mark.line if error.problem_mark else 0)
            raise malformed(file, line, f"valid YAML ({(error.problem or '')[:100]})") from None
        except yaml.reader.ReaderError as error:
            line = self.first_line + text.count("\n", 0, error.position)
            raise malformed(file, line, "YAML with only printable characters") from None
        except (ValueError, OverflowError):
            raise malformed(file, self.first_line, "YAML with only valid escapes") from None
        return self._entries(root, "the keys blank, start state and table") if root else {}

    def _add_rules(self, state: int, rules: Node) -> None:
        table = self.table
        entries = self._entries(rules, "symbols with their actions, or nothing")
        chosen: dict[int, Rule] = {}
        # A later key wins, and the site, being JavaScript, puts the keys that are numbers first.
        for key in sorted(entries, key=lambda key: not key.isdecimal()):
            node, action = entries[key]
            write, move, after = self._action(action, state)
            table.line = self._line(node)
            origin = (Location(table.name(state), table.file, table.line),)
            for symbol in _symbols_of(key):
                if len(symbol) != 1:
                    table.warn(f"{quoted(symbol)} is not one character, so no cell matches it")
                    continue
                read = table.symbol(symbol)
                rule = Rule((read,), (write,), (move,), after, (), origin)
                if (loser := chosen.get(read, rule))[:4] != rule[:4]:
                    line = loser.origin[0].line
                    table.warn(f"this rule for {quoted(symbol)} replaces the one on line {line}")
                chosen[read] = rule
        for rule in chosen.values():
            table.add(state, rule)

    def _action(self, node: Node, state: int) -> tuple[int | None, int, int]:
        """What to write, the move, and the next state."""
        if isinstance(node, ScalarNode) and node.value in self.synonyms.keys() - _MOVES:
            node = self.synonyms[node.value][1]
        if isinstance(node, ScalarNode) and node.value in _MOVES:
            return None, _MOVES[node.value], state
        parts = self._entries(node, _ACTION)
        for key, (key_node, _) in parts.items():
            if key not in ("write", *_MOVES):
                raise self._error(key_node, "write, L or R, with a space after any colon")
        moves = [key for key in parts if key in _MOVES]
        if len(moves) != 1:
            raise self._error(node, "one move, L or R")
        write = self.table.symbol(self._symbol(parts["write"][1])) if "write" in parts else None
        after = parts[moves[0]][1]
        return write, _MOVES[moves[0]], state if _is_null(after) else self._state(after)

    def _input(self, node: Node) -> str:
        text = "" if _is_null(node) else self._text(node, "the input in quotes")
        if node.tag.endswith(":int") and (text.startswith("0") or len(text) > 15):
            self.table.line = self._line(node)
            self.table.warn(
                "the input is taken as typed; put it in quotes, or turingmachine.io will read "
                "it as a number and change its digits"
            )
        return text

    def _state(self, node: Node) -> int:
        expected = "a state that the table lists"
        if self._text(node, expected) not in self.states:
            raise self._error(node, expected)
        return self.table.state(node.value)

    def _symbol(self, node: Node) -> str:
        expected = "a symbol of one character, such as 1 or ' '"
        if len(symbol := self._text(node, expected)) != 1:
            raise self._error(node, expected)
        return symbol

    def _text(self, node: Node, expected: str) -> str:
        if not isinstance(node, ScalarNode):
            raise self._error(node, expected)
        return str(node.value)

    def _entries(self, node: Node, expected: str) -> _Entries:
        if _is_null(node):
            return {}
        if not isinstance(node, MappingNode):
            raise self._error(node, expected)
        if node not in self._mappings:
            merged: _Entries = {}
            own: _Entries = {}
            for key, value in node.value:
                if key.tag.endswith(":merge"):
                    for other in _items(value):
                        merged = self._entries(other, "a mapping after <<") | merged
                    continue
                name = ",".join(self._text(item, "a name or a symbol") for item in _items(key))
                if name in own:
                    line = self._line(own[name][0])
                    raise self._error(key, f"a key that is not already on line {line}")
                own[name] = key, value
            self._mappings[node] = merged | own
        return self._mappings[node]

    def _line(self, node: Node) -> int:
        return self.first_line + int(node.start_mark.line)

    def _error(self, node: Node, expected: str) -> InputError:
        found = node.value if isinstance(node, ScalarNode) else None
        return malformed(self.table.file, self._line(node), expected, found)


def _is_null(node: Node) -> bool:
    return node.tag.endswith(":null")


def _items(node: Node) -> list[Node]:
    return node.value if isinstance(node, SequenceNode) else [node]


def _symbols_of(key: str) -> list[str]:
    """The site joins a list with commas and splits it again, so `a,b` means `[a, b]` too."""
    return re.findall(r"(,(?=,|$)|[^,]+)(?:,|$)", key) or [key]
