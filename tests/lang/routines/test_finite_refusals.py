"""What the compiler refuses, it names: file, line, source line and what to write instead."""

import textwrap

import pytest
from harness import machine_of

from tapesim.machine.errors import CompileError

HEAD = "from tapesim.lang import *\n"
ROUTINE = "@routine\ndef main(t: Tape) -> None:\n"


def refusal(tmp_path, text):
    path = tmp_path / "mine.py"
    path.write_text(HEAD + text)
    namespace = {}
    exec(compile(path.read_text(), str(path), "exec"), namespace)
    with pytest.raises(CompileError) as caught:
        machine_of(namespace["main"])
    return str(caught.value).removeprefix(f"{tmp_path}/")


def check(tmp_path, text, expected):
    """The refusal must point at the line that ends in `#!`."""
    line = next(k for k, row in enumerate(text.split("\n"), 2) if row.endswith("#!"))
    first, shown, *_ = refusal(tmp_path, text).split("\n")
    assert first.startswith(f"mine.py:{line}: ")
    assert expected in first
    assert shown.endswith("#!")


def indented(body):
    return textwrap.indent(body, "    ") + "\n"


def test_a_whole_message(tmp_path):
    body = "count = 0\nwhile t.symbol != BLANK:\n    count += 1\n    step(t.right())\n"
    body += "step(t.write(count % 2))"
    assert refusal(tmp_path, ROUTINE + indented(body)) == (
        "mine.py:6: `count` takes more values than a finite control can hold\n"
        "    count += 1\n"
        "Reduce it modulo a constant, or keep it on a tape, as a Word of a @procedure."
    )


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("k = 2\nwhile True:\n    k *= k #!\n    step(t.right())", "finite control"),
        ("k = ()\nwhile t.bit:\n    k = (*k, *k, 1) #!\n    step()", "finite control"),
        ("k = 0\nwhile True:\n    k += 1 #!", "finite control"),
        ("for _ in range(10**12): #!\n    step()", "loop's counter"),
        ("while t.symbol == ONE: #!\n    pass", "without taking a step"),
        ("while t.bit: #!\n    if t.symbol == ZERO:\n        step()", "without taking a step"),
        ("step()\nmain(t) #!", "calls itself"),
        ("k = [] #!", "cannot hold a list"),
        ("step(t.write(2)) #!", "one binary digit"),
        ("step(t.left(), t.write(ONE)) #!", "acts once"),
        ("step(t.left().left()) #!", "one cell at most"),
        ("step(t) #!", "takes actions"),
        ("t.right() #!", "does nothing"),
        ("if t.symbol == '1': #!\n    step()", "not a symbol"),
        ("if t.bit:\n    k = 1\nstep(t.write(k)) #!", "`k` may have no value"),
        ("step(t.write(nothing)) #!", "NameError"),
        ("try: #!\n    step()\nfinally:\n    pass", "`try`"),
        ("with open('x'): #!\n    step()", "phase('name')"),
    ],
)
def test_routines(tmp_path, body, expected):
    check(tmp_path, ROUTINE + indented(body), expected)
