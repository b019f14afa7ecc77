"""Random routines on two tapes. `python tests/random_routines.py 5000` tries that many."""

import collections
import linecache
import random
import sys

from routine_oracle import in_python, on_machine, table_of

from tapesim.lang.host.streams import silenced
from tapesim.machine.errors import CompileError

HEAD = """
from tapesim.lang import *

def hop(t, k):
    before = t.bit
    step(t.write(k & 1).right())
    return before + t.bit

def kind(value):
    return [bool, int].index(type(value))
"""
NUMBERS = [
    "({n} + {n}) % 3",
    "({n} - {n}) % 3",
    "({n} and {n})",
    "({n} or {n})",
    "({n} if {n} else {n})",
    "(not {n})",
    "({n} < {n} <= {n})",
    "({n} == {n})",
    "kind({n})",
    "({v} is True)",
    "max({n}, {n})",
    "({n}, {n}, {n})[{n}]",
    "sum([{n} for {v} in range(2)]) % 3",
    "any({n} for {v} in ({n}, 1))",
    "(lambda {v}: {n})({n})",
    "({t}.symbol == (ZERO, ONE, BLANK)[{n}])",
    "({t}.symbol not in DIGITS[:{n}])",
    "hop({t}, {n})",
    "{call}",
    "{call}",
    "{call}",
    "f()",
]
ATOMS = ["0", "1", "2", "True", "False", "{v}", "{v}", "{v}", "{t}.bit", "{t}.reads(BLANK, COMMA)"]
STEPS = [
    "step({t}.right())",
    "step({t}.write({n} & 1).left())",
    "step(a.write(b.bit).move({n} - 1), b.right() if {n} else None)",
    "step(*[t.right() for t in (a, b) if not t.reads(BLANK)])",
]
SIMPLE = [
    *STEPS,
    "{v} = {n}",
    "{v} = {n}",
    "{v} = {v} = {n}",
    "{v}, {v} = {n}, {n}",
    "{v}, ({v}, {v}) = {n}, ({n}, 1)",
    "{v} &= {n}",
    "a, b = b, a",
    "f = lambda: {v}",
    "f = lambda {v}=x: {t}.bit",
    "{n} and step({t}.left())",
    "print({n})",
    "{call}",
    "assert {n} or {t}.bit, f'at {{x}}'",
]
BLOCKS = [
    "if {n}:\n{body}",
    "if {n} and not {n}:\n{body}\nelse:\n{body}",
    "while {t}.symbol != BLANK and {n}:\n    {step}\n{loop}",
    "while {t}.bit:\n    {step}\n{loop}\nelse:\n{body}",
    "for {v} in range({n}):\n{loop}",
    "for {v} in ({n}, {n}):\n{loop}\nelse:\n{body}",
    "for {v} in (k for k in ({n}, 1)):\n{loop}",
    "for {v} in [{n} for _ in range(2)]:\n{loop}",
    "with phase('p'):\n{body}",
    "if {n}:\n    return {n}",
    "if {n} == 2:\n    raise ValueError({n})",
]
MOSTLY_REFUSED = ["for {v} in ({n} for _ in range(2)):\n{loop}"]


class Writer(dict):
    """Fills in a form's {fields}, each time with something new."""

    def __init__(self, rng):
        self.rng, self.depth, self.in_loop, self.callees = rng, 0, False, []

    def fill(self, forms):
        self.depth += 1
        text = self.rng.choice(forms).format_map(self)
        self.depth -= 1
        return text

    def __missing__(self, field):
        rng = self.rng
        if field in ("v", "t"):
            return rng.choice("xy" if field == "v" else "ab")
        if field == "n":
            return self.fill(NUMBERS if rng.random() < 0.9 - 0.2 * self.depth else ATOMS)
        if field == "step":
            return self.fill(STEPS)
        if field == "call":
            tapes, callee = rng.choice(["a, b", "b, a"]), rng.choice(self.callees or ["hop"])
            forms = [f"{callee}({tapes}, {{n}})", f"{callee}({tapes}, y={{n}}, x={{n}})"]
            return self.fill(forms if self.callees else ["hop({t}, {n})"])
        was_in_loop, self.in_loop = self.in_loop, self.in_loop or field == "loop"
        lines = [line for _ in range(rng.randint(1, 3)) for line in self.statement().split("\n")]
        self.in_loop = was_in_loop
        return "\n".join(f"    {line}" for line in lines)

    def statement(self):
        if self.in_loop and self.rng.random() < 0.15:
            return self.fill(["if {n}:\n    break", "if {n}:\n    continue"])
        if self.rng.random() < 0.01:
            return self.fill(MOSTLY_REFUSED)
        return self.fill(BLOCKS if self.rng.random() < 0.45 - 0.2 * self.depth else SIMPLE)


def program(seed):
    writer, text = Writer(random.Random(seed)), HEAD
    for name in ("first", "second"):
        text += f"@routine\ndef {name}(a, b, x, y=1):\n    f = int\n{writer['body']}\n"
        text += f"    return {writer['n']}\n"
        writer.callees.append(name)
    text += f"@routine\ndef main(a, b):\n    x, y, f = a.bit, False, bool\n{writer['body']}\n"
    return text + f"{writer['body']}\n    step(b.write(kind(x) ^ y & 1))\n"


def try_seed(seed):
    """None if the table agrees with Python on a few inputs, or the problem if it is refused."""
    text, file, names = program(seed), f"<random routine {seed}>", {"__name__": "drawn"}
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    exec(compile(text, file, "exec"), names)
    try:
        machine = table_of(names["main"])
    except CompileError as refusal:
        return str(refusal).split("\n")[0].split(": ", 1)[1]
    rng = random.Random(seed)
    for length in (0, 2, 5, 9):
        given = "".join(rng.choices("011,", k=length))
        with silenced():
            expected = in_python(names["main"], given)
        assert on_machine(machine, given) == expected, f"seed {seed}, input {given!r}\n{text}"
    return None


if __name__ == "__main__":
    outcomes = collections.Counter(map(try_seed, range(int(sys.argv[1]))))
    for problem, count in outcomes.most_common():
        print(count, problem or "agree with Python")
