import json
import random
import re

import pytest
from machine_files import SAMPLES, VERSION_1, jff, machine_in, state, transition

import tapesim
from tapesim.formats import limits
from tapesim.formats.loading import parse
from tapesim.formats.text import decode

START = state(0, "initial")
JSON = '{"format": "tapesim-machine", "a":'
COURSE = "#q0 = q\n#N = 2\n"
YAML = "blank: ' '\nstart state: q\ntable:\n  q:\n    "


def changed(old, new):
    text = VERSION_1.read_text("utf-8")
    assert old in text
    return text.replace(old, new, 1)


def nested_blocks(depth, copies):
    def level(k):
        return "".join(state(c, *["initial"][c:], tag=f"b{k + 1}") for c in range(copies))

    inner = [f"<b{k}>{level(k)}</b{k}>" for k in range(1, depth)]
    return jff(level(0), *inner, f"<b{depth}>{START}</b{depth}>")


CASES = [
    (" \n", 1, "a machine, but the file is empty"),
    ("init: q\nDear reader", 2, "a header (name:, init:, accept:) or a rule 'state,symbol', found"),
    ("q,1\nq,1,>", 1, "a header 'init: STATE'"),
    ("init: a, b", 1, "one state after 'init:'"),
    ("init: a\ninit: b", 2, "only one 'init:' header"),
    ("init: q\n\nq,1\n// end", 3, "a line 'next,write,move' after this one"),
    ("init: q\nq,1\nq,1", 3, "'next,write,move', found 'q,1'"),
    ("init: q\nq,1\nq,1,R", 3, "a move: <, > or -, found 'R'"),
    ("init: q\nq,10\nq,1,>", 2, "a symbol of one character"),
    ("init: q\nq,1\nq,1,>\nq,1,1\nq,1,1,>,>", 4, "'state,read', as in the first rule"),
    ("init: q\nq" + ",1" * 1000, 2, "at most 32 tapes"),
    (
        "init: q\n" + "".join(f"q,{chr(0x4E00 + k)}\nq,_,>\n" for k in range(300)),
        512,
        "at most 256",
    ),
    ("1RB1LB_1LA", 1, "6 characters in row B"),
    ("\n1RB1XB_1LA1RZ", 2, "--- or a digit below 2, L or R, and a letter for A1, found '1XB'"),
    ("1RB2LB_1LA1RZ", 1, "--- or a digit below 2"),
    ("1RB1L", 1, "three characters for each"),
    ("_".join(["1RA1RA"] * 27), 1, "at most 26 rows"),
    ("1RB 1LB  1X 1RZ", 1, "an entry such as 1RB, found '1X'"),
    ("1RB 1LB  1XA 1RZ", 1, "--- or a digit below 2, L or R, and a letter for B0"),
    ("#Q = {q}\n#F = {q}", 1, "a header '#q0 = STATE'"),
    (COURSE + "#F = {a,\n#B = _", 3, "a } that closes #F"),
    (COURSE + "#N = 3", 3, "only one #N header"),
    (COURSE + "#X = 3", 3, "a header: #Q, #S"),
    (COURSE.replace("2", "0"), 2, "a number from 1 to 32 after #N"),
    (COURSE + "q a b r q", 3, "2 characters, one a tape, to read, found 'a'"),
    (COURSE + "q aa bb rx q", 3, "a move: l, r or *, found 'rx'"),
    ("0 1 1 r 0\n0 0 1 r", 2, "a rule 'state read write move next', found '0 0 1 r'"),
    ("0 1 1 r 0\n0 10 1 r 0", 2, "one character to read, found '10'"),
    ("0 1 1 r 0\n0 0 1 > 0", 2, "a move: l, r or *"),
    ("blank: ' '\ntable:", 1, "the key 'start state:'"),
    (YAML + "a: {R: r}", 5, "a state that the table lists, found 'r'"),
    (YAML + "a: {R:q}", 5, "write, L or R, with a space after any colon, found 'R:q'"),
    (YAML + "a: {write: b}", 5, "one move, L or R"),
    (YAML + "a: {write: ab, L}", 5, "a symbol of one character"),
    (YAML + "a: stay", 5, "L, R, a synonym, or a mapping"),
    (YAML + "a: L\n    a: R", 6, "a key that is not already on line 5"),
    (YAML + "*: L", 5, "valid YAML"),
    (YAML + "a: " + "[" * 600, 1, "YAML that is not nested so deeply"),
    (YAML + "#" * limits.MAX_YAML_CHARACTERS, 1, "at most 2,000,000 characters"),
    ('{"tapes": 1, "states": [{"rules": []}]}', 1, '"tapesim-machine" at format'),
    ("<structure>\n<type>turing</typ>", 2, "well-formed XML (mismatched tag)"),
    (jff(state(0)), 1, "a state marked <initial/>"),
    (jff(START, tapes=6), 1, "a number from 1 to 5 for the tapes"),
    (jff(START, state(0)), 3, "an id of its own"),
    (jff(START, state(1, "initial")), 3, "one initial state"),
    (jff(START, transition(0, 7)), 3, "the id of a state in <to>, found '7'"),
    (jff(START, "<transition/>"), 3, "<from> in this transition"),
    (jff(START, transition(0, 0, "ab")), 3, "one character in <read>, found 'ab'"),
    (jff(START, transition(0, 0, "a}")), 3, "symbols and a variable"),
    (jff(START, transition(0, 0, move="N")), 3, "a move: L, R or S"),
    (jff(state(0, tag="b"), f"<b>{state(0, tag='b')}</b>"), 3, "a building block that does not"),
    (nested_blocks(60, 1), 53, "building blocks nested at most 50 deep"),
    (nested_blocks(40, 2), 24, "at most 200,000 states"),
    (nested_blocks(17, 2).replace(">\n", ">" + transition(0, 0) * 20, 1), 1, "at most 1,000,000"),
    ("<structure>" * 10**5, 1, "elements nested at most 100 deep"),
    ('<!DOCTYPE s [\n<!ENTITY a "b">]><structure>&a;</structure>', 2, "XML without entities"),
    ('<!DOCTYPE s [<!ENTITY a SYSTEM "m">]><structure>&a;</structure>', 1, "XML without entities"),
    (JSON + "\n}", 2, "valid JSON"),
    (JSON + "[" * 10**5, 1, "JSON that is not nested so deeply"),
    (JSON + "\n" + "1" * 5000 + "}", 2, "a number of a sensible length"),
    (changed('"version": 1', '"version": 2'), 1, "version 1 (a later one needs a newer tapesim)"),
    (changed('"tapes": 2', '"tapes": 1000000000'), 1, "a number from 1 to 32 at tapes"),
    (changed('"0", "1"', '"0", "0"'), 2, "a new symbol"),
    (changed('"start": 0', '"start": true'), 2, "a state from 0 to 2 at start, found 'true'"),
    (
        changed("[1, 1], 0]", "[1, 2], 0]"),
        6,
        "a list of 2 moves of -1, 0 or 1 at states[0].rules[1]",
    ),
    (changed("[null, 2]", "[null, 3]"), 6, "a list of 2 symbols from 0 to 2 or null"),
    (changed("[1, 0], 2]", "[1, 0], 3]"), 10, "a state from 0 to 2 at states[1].rules[0][3]"),
    (changed("enter-phase", "explode"), 7, "an event of the kind"),
    (changed('"origins": [2, 2]', '"origins": [2]'), 12, "one entry for each rule"),
]


@pytest.mark.parametrize(("text", "line", "expected"), CASES, ids=[case[2] for case in CASES])
def test_a_fault_is_told_with_file_line_and_what_was_expected(text, line, expected):
    with pytest.raises(tapesim.InputError) as refusal:
        machine_in(text)
    assert str(refusal.value).startswith(f"m, line {line}: expected {expected}")


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "m").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(tapesim.InputError, match="larger than the limit of 128 MiB"):
        tapesim.simulate(tmp_path / "m")


@pytest.mark.parametrize(
    ("head", "piece", "most", "what"),
    [
        ("init: q\n", "q,1\n// c\nq,1,>\n", limits.MAX_RULES, "rules"),
        (COURSE, "q aa aa rr q\n", limits.MAX_RULES, "rules"),
        ("", "0 1 1 r 0\n", limits.MAX_RULES, "rules"),
        ("<structure>", "<transition>", limits.MAX_RULES, "rules"),
        ("<structure>", "<a/>", limits.MAX_ELEMENTS, "elements"),
        (JSON, "[[0],[0],[0],0],", limits.MAX_RULES, "rules"),
        (JSON, '{"rules":[]},', limits.MAX_STATES, "states"),
        (JSON, "{[", limits.MAX_ELEMENTS, "lists"),
    ],
)
def test_too_many_parts_are_refused_before_any_is_read(head, piece, most, what, monkeypatch):
    monkeypatch.setattr("tapesim.formats.builder.TableBuilder.lines", None)
    with pytest.raises(tapesim.InputError, match=f"expected at most {most:,} {what}"):
        machine_in(head + piece * (most + 1))


def test_variables_cannot_multiply_states_without_end(monkeypatch):
    monkeypatch.setattr("tapesim.formats.jflap.flatten.MAX_VARIABLE_RULES", 500)
    rules = [transition(0, 0, f"a,b}}{v}") + transition(0, 0, "c", v) for v in "klmnopqrstuvwxyz"]
    with pytest.raises(tapesim.InputError, match="expected variables that need at most 500 rules"):
        machine_in(jff(START, *rules))


JUNK = [b"", b"\n", b",", b"_", b"}", b"!", b"~", b"<", b"&#0;", b"\xff", b"\0", b"-1", b"1e999"]
JUNK += [b"null", b"[]", b"{}", b'"\\ud800"', b"true", b"99999999999999999999", b"\x1b", b"//"]


def mutated(data, rng):
    tokens = re.findall(rb"\w+|\s+|.", data, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(tokens)), rng.randrange(len(tokens))
        stop = at + rng.choice([0, 1, 1, 1, 8])
        tokens[at:stop] = rng.choice(
            [[rng.choice(JUNK)], tokens[other : other + rng.choice([1, 9])]]
        )
    data = b"".join(tokens)
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.05 else data


def mutated_values(data, rng):
    """Damage that leaves the JSON or XML well-formed, and so reaches the later checks."""
    if data.startswith(b"<"):
        spots = list(re.finditer(rb'(?<=>)[^<\n]*(?=</)|(?<=id=")\d', data))
        values = [
            b"",
            b"0",
            b"1",
            b"!",
            b"}",
            b"!}",
            b",}v",
            b"~",
            b"L",
            b"automaton",
            b"structure",
        ]
    else:
        spots = list(re.finditer(rb'-?\b\d+\b|null|"[^"]*"(?!:)|\[[^\[\]]*\]', data))
        values = [json.dumps(v).encode() for v in (0, 2, -1, 0.5, None, True, "", "\ud800", [], {})]
    spot = rng.choice(spots)
    return data[: spot.start()] + rng.choice(values) + data[spot.end() :]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_a_damaged_file_runs_or_gets_a_message(sample):
    rng, original, refused = random.Random(7), sample.read_bytes(), 0
    for attempt in range(1000):
        nested = sample.suffix in (".json", ".jff") and attempt % 2
        data = (mutated_values if nested else mutated)(original, rng)
        try:
            machine = parse(decode(data, "m"), "m").machine
        except tapesim.InputError as error:
            assert re.fullmatch(
                r"m(, line \d+: expected| is .*; tapesim reads) .{5,200}", str(error)
            ), data
            assert str(error).isprintable()
            refused += 1
        else:
            assert tapesim.simulate(machine, engine="reference", max_steps=20).steps <= 20
    assert 0 < refused < 1000
