"""The one-line format of the Busy Beaver Challenge, such as 1RB1LB_1LA1RZ."""

import re
from collections.abc import Iterator
from string import ascii_uppercase as LETTERS
from string import digits as DIGITS

from tapesim.formats.builder import TableBuilder
from tapesim.formats.wildcards import concrete_rules
from tapesim.machine.errors import InputError
from tapesim.machine.table import Location, Machine, Rule

UNDEFINED = "---"
_ENTRY = re.compile(r"([0-9])([LR])([A-Z])")


def recognises(text: str) -> bool:
    return bool(re.match(r"\s*(\d[A-Za-z]|---)[^,:\n]*(\n|$)", text)) and "init:" not in text


def read(text: str, file: str) -> Machine:
    table = TableBuilder(file, "0")
    word, *rest = text.split(maxsplit=1)
    table.line += text.count("\n", 0, text.index(word))
    if rest:
        table.line = 1 + text.count("\n", 0, len(text) - len(rest[0]))
        raise table.error("one machine, with its rows joined by '_'", rest[0].split("\n", 1)[0])
    rows = word.split("_", len(LETTERS))
    if len(rows) > len(LETTERS):
        raise table.error(f"at most {len(LETTERS)} rows, one for each letter")
    symbols = len(rows[0]) // 3
    if len(rows[0]) % 3 or not 1 <= symbols <= len(DIGITS):
        raise table.error("three characters for each of 1 to 10 symbols in row A", rows[0])
    table.add_symbols(DIGITS[:symbols])
    letters = LETTERS[: len(rows)]
    for letter in letters:
        table.state(letter)
    for state, (letter, row) in enumerate(zip(letters, rows, strict=True)):
        if len(row) != 3 * symbols:
            raise table.error(f"{3 * symbols} characters in row {letter}, as in row A", row)
        for symbol in range(symbols):
            entry = row[3 * symbol : 3 * symbol + 3]
            origin = (Location(letter, file, table.line),)
            if entry == UNDEFINED:
                rule = Rule((symbol,), (None,), (0,), table.state("halt"), (), origin)
            elif (parts := _ENTRY.fullmatch(entry.upper())) and int(parts[1]) < symbols:
                move = 1 if parts[2] == "R" else -1
                rule = Rule((symbol,), (int(parts[1]),), (move,), table.state(parts[3]), (), origin)
            else:
                expected = f"--- or a digit below {symbols}, L or R, and a letter"
                raise table.error(f"{expected} for {letter}{symbol}", entry)
            table.add(state, rule)
    return table.machine(1, 0, None)


def write(machine: Machine) -> Iterator[str]:
    working = [index for index, state in enumerate(machine.states) if state.rules]
    if machine.tapes > 1 or len(machine.alphabet) > len(DIGITS) or len(working) >= len(LETTERS):
        raise InputError("bbchallenge text holds one tape, 10 symbols and 25 states at most")
    if machine.start not in working:
        raise InputError("bbchallenge text cannot hold a machine that takes no step")
    working.sort(key=lambda index: index != machine.start)
    letters = dict(zip(working, LETTERS, strict=False))

    def entry(state: int, symbol: int, rule: Rule | None) -> str:
        if rule and rule.move[0]:
            return f"{rule.write[0]}{'L' if rule.move[0] < 0 else 'R'}{letters.get(rule.next, 'Z')}"
        if rule and rule.next not in letters and rule.write == rule.read:
            return UNDEFINED
        raise InputError(
            "bbchallenge text needs a rule that moves for every symbol, and state "
            f"{machine.states[state].name} has none for {machine.alphabet[symbol]!r}"
        )

    rows = []
    for state in working:
        rules = {rule.read[0]: rule for rule in concrete_rules(machine, machine.states[state])}
        rows.append("".join(entry(state, s, rules.get(s)) for s in range(len(machine.alphabet))))
    yield "_".join(rows)
