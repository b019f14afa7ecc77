"""The text format of turingmachinesimulator.com: a few headers, then two lines for each rule.

The headers are `name:`, `init:` and `accept:`, and `//` begins a comment. A rule is the lines
`state,read…` and `next,write…,move…`, with `_` for the blank and `<`, `>` or `-` for a move. Spaces
count for nothing. The machine halts when no rule applies, and only then is its state tested. With
no `accept:` it gives no verdict. Of two rules for the same reading the first is taken.
"""

import re
from collections.abc import Iterator, Sequence

from tapesim.formats import notes
from tapesim.formats.builder import TableBuilder
from tapesim.formats.errors import quoted
from tapesim.formats.limits import MAX_RULES, MAX_TAPES, require_at_most
from tapesim.formats.spelling import accepting_states, plain_name, respell, state_names
from tapesim.formats.wildcards import concrete_rules, require_listable
from tapesim.machine.errors import warn
from tapesim.machine.table import Location, Machine, Rule

TITLE = "turingmachinesimulator.com"
BLANK = "_"
_MOVES = {"<": -1, "-": 0, ">": 1}
_HEADER = re.compile(r"(name|init|accept)\s*:(.*)", re.IGNORECASE)
_INIT = re.compile(r"^[^\S\n]*+init[^\S\n]*+:", re.IGNORECASE | re.MULTILINE)
_RULE_LINES = re.compile(
    r"(?:^[^\S\n]*+(?!//|(?:name|init|accept)\s*:)\S.*+(?:\s*+//.*+)*+\s*?){2}", re.I | re.M
)
_TWO_LINES = re.compile(r"^[^,\n]++(?:, ?[^,\n])++\n[^,\n]++(?:, ?[^,\n])+, ?[<>-]$", re.MULTILINE)


def recognises(text: str) -> bool:
    """A file that lacks only its `init:` is known by a rule, so that it can be told so."""
    return bool(_INIT.search(text) or _TWO_LINES.search(text))


def read(text: str, file: str, symbols: str = "") -> Machine:
    """`symbols` join the alphabet, since an input may hold some that no rule names."""
    require_at_most(MAX_RULES, "rules", _RULE_LINES, text, file)
    table = TableBuilder(file, BLANK)
    headers: dict[str, list[str]] = {}
    firsts: dict[tuple[int, tuple[int | None, ...]], Rule] = {}
    tapes = 0
    lines = table.lines(text, "//")
    for line in lines:
        if header := _HEADER.match(line):
            _add_header(headers, header[1].lower(), header[2], table)
            continue
        state, rule = _rule(line, lines, tapes, table)
        tapes = len(rule.read)
        first = firsts.setdefault((state, rule.read), rule)
        if first is rule:
            table.add(state, rule)
        elif first[:4] != rule[:4]:
            table.line, taken = rule.origin[0].line, first.origin[0].line
            table.warn(
                f"the rule for {quoted(line)} conflicts with the one on line {taken}, "
                "which is taken"
            )
    if "init" not in headers:
        table.line = 1
        raise table.error("a header 'init: STATE' that names the first state")
    start = table.state(headers["init"][0])
    if firsts and all(state != start for state, _ in firsts):
        warn(f"{file}: no rule begins in {quoted(table.name(start))}, the state named by 'init:'")
    accepting = [table.state(name) for name in headers["accept"]] if "accept" in headers else None
    table.add_symbols(symbols)
    return table.machine(tapes or 1, start, accepting)


def _add_header(headers: dict[str, list[str]], key: str, value: str, table: TableBuilder) -> None:
    names = [name for name in "".join(value.split()).split(",") if name]
    if key == "init" and len(names) != 1:
        raise table.error("one state after 'init:'", value.strip())
    if headers.get(key, names) != names:
        if key == "init":
            raise table.error("only one 'init:' header", f"{key}:{value}")
        if key == "accept":
            table.warn("this 'accept:' replaces the one before")
    headers[key] = names


def _rule(line: str, lines: Iterator[str], tapes: int, table: TableBuilder) -> tuple[int, Rule]:
    """The rule that begins with `line`. `tapes` is 0 until the first rule has set it."""
    name, *reads = _fields(line)
    if not name or not reads:
        raise table.error("a header (name:, init:, accept:) or a rule 'state,symbol'", line)
    if len(reads) > MAX_TAPES:
        raise table.error(f"at most {MAX_TAPES} tapes")
    tapes = tapes or len(reads)
    if len(reads) != tapes:
        raise table.error(f"'state{',read' * tapes}', as in the first rule", line)
    state = table.state(name)
    read = _symbols(reads, table)
    origin = (Location(table.name(state), table.file, table.line),)

    shape = f"'next{',write' * tapes}{',move' * tapes}'"
    action = next(lines, None)
    if action is None:
        raise table.error(f"a line {shape} after this one, but the file ends")
    after, *fields = _fields(action)
    if not after or len(fields) != 2 * tapes:
        raise table.error(shape, action)
    write = _symbols(fields[:tapes], table)
    if len(fields[-1]) > 1 and fields[-1][0] in _MOVES and fields[-1][1] not in _MOVES:
        table.warn(f"{quoted(fields[-1][1:])} after the move is ignored")
        fields[-1] = fields[-1][0]
    try:
        move = tuple(_MOVES[field] for field in fields[tapes:])
    except KeyError as unknown:
        raise table.error("a move: <, > or -", unknown.args[0]) from None
    return state, Rule(read, write, move, table.state(after), (), origin)


def _fields(line: str) -> list[str]:
    """Spaces count for nothing, even within a name, and nor does a last comma."""
    return "".join(line.split()).removesuffix(",").split(",", 2 * MAX_TAPES + 1)


def _symbols(fields: list[str], table: TableBuilder) -> tuple[int, ...]:
    for field in fields:
        if len(field) != 1:
            raise table.error("a symbol of one character, or _ for the blank", field)
    return tuple(map(table.symbol, fields))


def write(machine: Machine, name: str, remarks: Sequence[str]) -> Iterator[str]:
    require_listable(machine, TITLE)
    alphabet = respell(machine, BLANK, reserved=", ")
    names = state_names(machine, plain_name)
    arrows = {move: arrow for arrow, move in _MOVES.items()}
    for remark in (*remarks, *notes.renamed(machine.alphabet, alphabet)):
        yield f"// {remark}"
    yield f"name: {plain_name(name)}"
    yield f"init: {names[machine.start]}"
    accepting = accepting_states(machine)
    if accepting or machine.accepting is not None:
        yield f"accept: {','.join(names[state] for state in sorted(accepting))}"
    for state_name, state in zip(names, machine.states, strict=True):
        for rule in concrete_rules(machine, state):
            read, written = ([alphabet[s] for s in row if s is not None] for row in rule[:2])
            yield ""
            yield ",".join([state_name, *read])
            yield ",".join([names[rule.next], *written, *(arrows[move] for move in rule.move)])
