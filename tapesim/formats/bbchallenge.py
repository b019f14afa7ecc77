"""The one-line format of the Busy Beaver Challenge, such as 1RB1LB_1LA1RZ.

There is a row for each of the states A, B, …, joined by `_`. It has three characters for each
symbol: write, move and next state. The blank is `0`. A move into a letter past the last state
halts, and so does `---`, which neither writes nor moves. These spellings are read too:

    1RB 1LB  1LA ...                        spaces between entries, and `...` or `1R_` to halt
    1RB1LB1LA1RZ                            no marks between rows: the highest digit sets the length
    7,1RB1LB_1LA1RZ Halt 6 4                notes before or after the machine, and # comments
    https://bbchallenge.org/1RB1LB_1LA1RZ   the machine's address on the site

A file may also have a row on each line, or a whole machine on each line.
"""

import itertools
import re
from collections.abc import Iterator
from string import ascii_uppercase as LETTERS
from string import digits as DIGITS
from typing import NamedTuple

from tapesim.formats.builder import TableBuilder
from tapesim.formats.errors import malformed
from tapesim.formats.wildcards import concrete_rules
from tapesim.machine.errors import InputError, warn
from tapesim.machine.table import Location, Machine, Rule

UNDEFINED = "---"
_ENTRY = re.compile(r"([0-9])([LR])([A-Z_-])")
_SITE = r"(?:https?://)?(?:www\.)?bbchallenge\.org/"
_BEGINNING = r"(?:(?:---|\.\.\.)[ _]*+){0,260}+[0-9][LR][A-Z_-]"
_IN_A_LINE = re.compile(rf"(?<![\w.-]){_BEGINNING}|^[0-9][lr][a-z](?=[ _]*[0-9.-])")
_WORD = re.compile(r"[\w-]*(?:\.\.\.[\w-]*)*")
# Looser than _ENTRY, so that a mistyped entry is reported and not taken for the start of a note.
_SPACED_ENTRY = re.compile(r"([ \t_,|]+)([0-9][A-Za-z][\w-]|---|\.\.\.)(?![A-Za-z0-9])")
_SPACED_ROW = re.compile(r"[ \t]+((?:[0-9][LR][A-Z]|---|\.\.\.){2,})(?![\w-])")
_LINES_SEARCHED = 30


class _Listed(NamedTuple):
    line: int
    rows: list[str]


def is_typed(word: str) -> bool:
    """Whether a command's argument is a machine, or the site's address for one."""
    return bool(re.fullmatch(rf"(?:{_SITE})?(?:\d[LR][A-Z]|---)(?:[\w&= -]|\.\.\.)*", word))


def recognises(text: str) -> bool:
    lines = list(itertools.islice(TableBuilder("", "0").lines(text, "#"), _LINES_SEARCHED))
    if len(lines) == 1 and re.fullmatch(r"(\d[A-Za-z]{2}|---)[\w-]*", lines[0]):
        return True
    two_entries = rf"(?<![\w.-]){_BEGINNING}[ \t_,]*+(?:[0-9][LR]|---|\.\.\.)"
    return any(re.search(two_entries, line, re.IGNORECASE) for line in lines)


def read(text: str, file: str, line: int | None = None) -> Machine:
    """The machine on `line`, or the first."""
    table = TableBuilder(file, "0")
    listed = _machines(text, table)
    if line is not None:
        chosen = next(itertools.dropwhile(lambda machine: machine.line < line, listed), None)
        if chosen is None or chosen.line != line:
            raise malformed(file, line, "a machine on this line")
    else:
        chosen, *others = itertools.islice(listed, len(LETTERS) + 1)
        if others and _are_rows([chosen, *others]):
            chosen = _Listed(chosen.line, [machine.rows[0] for machine in (chosen, *others)])
        elif others:
            warn(
                f"{file} lists several machines, and this is the one on line {chosen.line}; "
                f"choose another by its line, as in {file}:{others[0].line}"
            )
    table.line = chosen.line
    return _table(chosen.rows, table)


def _machines(text: str, table: TableBuilder) -> Iterator[_Listed]:
    """Each line's machine, without the notes before and after it."""
    found = False
    for line in table.lines(text, "#"):
        if match := _IN_A_LINE.search(line):
            found = True
            yield _Listed(table.line, _rows(line[match.start() :], table))
    if not found:
        line = next(table.lines(text, "#"), "")
        yield _Listed(table.line, _rows(line, table))


def _rows(text: str, table: TableBuilder) -> list[str]:
    word = match[0] if (match := _WORD.match(text)) else ""
    rows, end = [word], len(word)
    if len(word) == 3:
        gap = None
        while match := _SPACED_ENTRY.match(text, end):
            # The first gap is within a row, so one that differs from it ends a row.
            if match[1] != (gap := gap or match[1]):
                rows.append("")
            rows[-1] += match[2]
            end = match.end()
        if stray := re.search(r"(?<!\S)[0-9][LR][A-Z](?!\S)", text[end:]):
            raise table.error("an entry such as 1RB", text[end : end + stray.end()].split()[0])
    elif "_" in word:
        rows = word.split("_", len(LETTERS))
    else:
        while match := _SPACED_ROW.match(text, end):
            rows.append(match[1])
            end = match.end()
    return rows if len(rows) > 1 else _cut_into_rows(rows[0])


def _cut_into_rows(entries: str) -> list[str]:
    """Where nothing marks the rows, the highest digit written tells how long they are."""
    width = 3 * (1 + max(map(int, re.findall("[0-9]", entries + "1"))))
    rows = [entries[start : start + width] for start in range(0, len(entries), width)]
    names_later_rows = set(entries[2::3].upper()) & set(LETTERS[1 : len(rows)])
    return rows if names_later_rows and len(entries) % width == 0 else [entries]


def _are_rows(listed: list[_Listed]) -> bool:
    """Whether the lines are one machine's table, with a row on each."""
    single = all(len(machine.rows) == 1 for machine in listed)
    return single and bool(set(listed[0].rows[0][2::3]) & set(LETTERS[1 : len(listed)]))


def _table(rows: list[str], table: TableBuilder) -> Machine:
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
            origin = (Location(letter, table.file, table.line),)
            if entry in (UNDEFINED, "..."):
                rule = Rule((symbol,), (None,), (0,), table.state("halt"), (), origin)
            elif (parts := _ENTRY.fullmatch(entry.upper())) and int(parts[1]) < symbols:
                move = 1 if parts[2] == "R" else -1
                after = table.state(parts[3] if parts[3] in LETTERS else "halt")
                rule = Rule((symbol,), (int(parts[1]),), (move,), after, (), origin)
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
