"""What a routine cannot mean is refused, with the file, the line and what to write instead."""

import textwrap

import pytest
from routine_oracle import table_of

from tapesim.lang.host.purity import ADVICE
from tapesim.machine.errors import CompileError

HEAD = """
import itertools, random, time
LOG, TICKS, MODE = [], itertools.count(), Option("mode", default="a", choices=("a", "b"))

class Counter:
    count = 0
    def bump(self):
        self.count += 1

def note(items):
    items.insert(0, 1)

def skip(t):
    while t.bit:
        step(t.right())

def bits(t):
    step(t.right())
    yield t.bit

def timed(t):
    with phase("moving"):
        step(t.right())

@routine
def insist(t):
    assert t.bit

def forgiving(t):
    try:
        insist(t)
    except AssertionError:
        pass

@procedure
def double(n: Word) -> Word:
    return 2 * n

@routine
def main(t: Tape) -> None:
"""
FINITE = "Reduce it modulo a constant, or keep it on a tape, as a Word of a @procedure."
TUPLE = "Use a tuple, or keep the data on a tape."
AT_ONCE = "Put tuple(...) round it to take all its items first, or use `while`."
TOO_MANY = "takes more values than a finite control can hold"
NO_STEP = "this loop can go round without taking a step", "Call step() in each round."
NOTHING = "this line does nothing", "Heads act only inside step(...)."


@pytest.mark.parametrize(
    ("body", "problem", "advice"),
    [
        # A finite control
        ("k = 0\nwhile t.bit:\n    k += 1 #!\n    step(t.write(k % 2))", f"`k` {TOO_MANY}", FINITE),
        ("k = 2\nwhile True:\n    k *= k #!\n    step()", f"`k` {TOO_MANY}", FINITE),
        ("k = ()\nwhile t.bit:\n    k = (*k, *k, 1) #!\n    step()", f"`k` {TOO_MANY}", FINITE),
        (
            "for _ in [''] * 5000: #!\n    step()",
            f"this loop's counter {TOO_MANY}",
            "Use `while`, or count on a tape with tapesim.lib.repeat.",
        ),
        ("while t.symbol == ONE: #!\n    pass", *NO_STEP),
        ("while t.bit: #!\n    if t.symbol == ZERO:\n        step()", *NO_STEP),
        (
            "step()\nmain(t) #!",
            "the routine main calls itself, which a finite control cannot do",
            "Use a loop, or make it a @procedure.",
        ),
        (
            "skip(t) #!",
            "this expression takes too many steps, in a comprehension or a plain function",
            "Write a loop, and mark a function that steps with @routine.",
        ),
        ("k = (1, []) #!", "a routine's variable cannot hold a list", TUPLE),
        ("k = (bit for bit in (0, 1)) #!", "a routine's variable cannot hold a generator", TUPLE),
        ("k = iter((0, 1)) #!", "a routine's variable cannot hold a tuple_iterator", TUPLE),
        # Closures and generators
        (
            "k = 0\nf = lambda: k\nk = t.bit #!\nstep(t.write(f()))",
            "`k` changes while a lambda that reads it is still in use",
            "Give the lambda a parameter, and pass it k.",
        ),
        (
            "fs = ()\nfor k in (0, 1): #!\n    fs += (lambda: k,)\nstep(t.write(fs[0]()))",
            "`k` changes while a lambda that reads it is still in use",
            "Give the lambda a parameter, and pass it k.",
        ),
        (
            "k = 0\nfor bit in (k for _ in 'ab'): #!\n    k = 1\n    step(t.write(bit))",
            "this loop goes through a generator that reads `k`, which the loop changes",
            AT_ONCE,
        ),
        (
            "k = 0\nf = lambda _: k\nfor bit in map(f, 'ab'): #!\n    k = 1\n    step()",
            "this loop goes through a generator that reads `k`, which the loop changes",
            AT_ONCE,
        ),
        (
            "for bit in bits(t): #!\n    step(t.right())",
            "this loop goes through a generator that takes steps or calls a routine",
            AT_ONCE,
        ),
        ("k = (t,)\nstep() if k is (t,) else None #!", "`is` cannot compare", "Use `==`."),
        # Chance and side effects
        ("step(t.write(random.randrange(2))) #!", "`randrange` depends on chance", ADVICE),
        ("if time.time() % 2: #!\n    step()", "`time` depends on the clock", ADVICE),
        ("LOG.append(1) #!\nstep(t.write(len(LOG) % 2))", "this changes `LOG`", ADVICE),
        ("k = next(TICKS) #!", "`TICKS` is an iterator, which changes as it is read", ADVICE),
        ("note(LOG) #!", "this changes `LOG`", ADVICE),
        ("k = Counter()\nk.bump() #!\nassert k.count", "this changes `count`", ADVICE),
        ("LOG[0] = 1 #!", "only a variable can be assigned to", "Build a new tuple"),
        ("global LOG #!", "`global` is not in the language", "Pass the value in, and return it."),
        # Mistakes
        ("t.right() #!", *NOTHING),
        ("skip #!", *NOTHING),
        ("(step() for _ in 'ab') #!", *NOTHING),
        ("step(t.write(2)) #!", "ValueError: a cell holds a symbol or one binary digit", ""),
        ("step(t.left(), t.write(ONE)) #!", "ValueError: a head acts once in a step", ""),
        ("step(t.left().left()) #!", "ValueError: a head moves by one cell at most", ""),
        ("step(t) #!", "TypeError: step takes actions such as tape.right()", ""),
        ("if t.symbol == '1': #!\n    step()", "TypeError: '1' is not a symbol", ""),
        ("if t.bit:\n    k = 1\nstep(t.write(k)) #!", "`k` may have no value", "Assign it first."),
        ("LOG: int\nk = len(LOG) #!", "`LOG` may have no value here", "Assign it first."),
        ("step(t.write(nothing)) #!", "NameError: name 'nothing' is not defined", ""),
        ("a, b = 1, 2, 3 #!", "ValueError: too many values to unpack", ""),
        ("main() #!", "wrong arguments for main: missing a required argument: 't'", ""),
        ("raise 5 #!", "`raise` takes an exception, not 5", "Write ValueError(...)."),
        ("k = double(2) #!", "a routine cannot call the procedure double: call both from a", ""),
        ("k = MODE.value #!", "a routine cannot read the option 'mode': pass it the value", ""),
        # Not in the language
        ("try: #!\n    step()\nfinally:\n    pass", "`try` is not in", "A machine has no exc"),
        ("forgiving(t) #!", "a plain function calls a routine and has a `try`", "A machine's"),
        ("if k := t.bit: #!\n    step()", "`:=` is not in", "Use a plain assignment."),
        ("return\nyield #!", "a routine cannot `yield`", "Write the values on a tape."),
        ("with open('x'): #!\n    step()", "`with` takes phase('name') or tally('name')", ""),
        ("LOG = 'a'\nwith phase(LOG): #!\n    step()", "`with` cannot depend on", "Write a const"),
        ("timed(t) #!", "phase() and tally() work only in a routine's or a procedure's", ""),
    ],
)
def test_the_wording(define, tmp_path, body, problem, advice):
    text = HEAD + textwrap.indent(body, "    ")
    line = next(k for k, row in enumerate(text.split("\n"), 2) if row.endswith("#!"))
    with pytest.raises(CompileError) as caught:
        table_of(define(text)["main"])
    first, shown, *rest = str(caught.value).split("\n")
    assert first.startswith(f"{tmp_path / 'mine.py'}:{line}: {problem}")
    assert shown.endswith("#!")
    assert "".join(rest).startswith(advice) and bool(rest) == bool(advice)


def test_too_many_symbols_at_once(define, monkeypatch):
    monkeypatch.setattr("tapesim.lang.routines.finite.MAX_CASES", 500)
    text = "@routine\ndef main(a, b, c):\n    step(*[t.write(t.symbol) for t in (a, b, c)])"
    with pytest.raises(CompileError, match="one step depends on more than 500 combinations"):
        table_of(define(text)["main"])


def test_a_decorator_in_between(define):
    with pytest.raises(CompileError, match="@routine must stand just above a `def`"):
        define("import functools\n@routine\n@functools.cache\ndef main(t):\n    step()")
