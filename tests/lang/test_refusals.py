"""What the compiler refuses, it names: the line, the construct, and what to write instead."""

import pytest
from programs import agrees, function_with, load, refusal

import tapesim

ONE_NAME = (
    "Change the list by one name only. Or give one name a .copy(), "
    "which changes the answer if the change is meant to show by both."
)
FLOATS = (
    "a machine has no floats, except to round a quotient or a square root, or to compare one",
    "Stay with integers: a // b rounds down, -(-a // b) rounds up, and math.isqrt takes roots. "
    "That changes the answer if the fraction matters.",
)
PLAIN = [
    ("return n / 2 #!", *FLOATS),
    ("return n + 0.5 #!", *FLOATS),
    (
        "return math.log2(n) #!",
        "a logarithm is a float, and a machine has none",
        "n.bit_length() - 1 is ⌊lg n⌋.",
    ),
    (
        "class Node: #!\n    pass",
        "a machine has no classes or objects",
        "Use tuples and lists, and plain functions.",
    ),
    (
        "return n.real #!",
        "a value on the tapes has no attribute `real`",
        "Use tuples and lists, and plain functions.",
    ),
    (
        "try: #!\n    return 1\nfinally:\n    pass",
        "`try` is not in the language",
        "A machine has no exceptions: test with `if`.",
    ),
    (
        "match n: #!\n    case 0:\n        pass",
        "`match` is not in the language",
        "Use `if` and `elif`.",
    ),
    (
        "with open('x'): #!\n    pass",
        "`with` takes phase('name') or tally('name')",
        "A machine has no files.",
    ),
    (
        "global total\ntotal = n #!",
        "`total` is a global variable, and cannot be assigned to",
        "Keep what changes in a variable of the function, and pass it as an argument.",
    ),
    (
        "import random\nreturn random.randrange(n) #!",
        "`randrange` depends on chance",
        "Pass what varies as an input, and keep what changes in a variable of the program.",
    ),
    (
        "import random\nreturn random.random() #!",
        "`random` depends on chance",
        "Pass what varies as an input, and keep what changes in a variable of the program.",
    ),
    (
        "return input() #!",
        "`input` depends on the world outside the program",
        "Pass what varies as an input, and keep what changes in a variable of the program.",
    ),
    ("return missing #!", "NameError: name 'missing' is not defined", "Assign or import it first."),
    ("return xs + 1 #!", "expected a list, not an int", "Python would raise a TypeError here."),
    ("return n[0] #!", "expected a list, not an int", "Python would raise a TypeError here."),
    ("a, b = n #!", "expected 2 values, not an int", "Python would raise a TypeError here."),
    (
        "return main(n) #!",
        "wrong arguments for main: missing a required argument: 'xs'",
        "It takes (n, xs).",
    ),
    (
        "return divmod(*xs) #!",
        "`*` cannot spread a list over these parameters",
        "Pass the list, or name its items.",
    ),
    (
        "xs.push(1) #!",
        ".push() with these arguments is not in the language",
        "A list has append, extend, insert, pop, remove, reverse, sort, clear, copy, "
        "index and count.",
    ),
    (
        "return xs is xs[:] #!",
        "`is` compares only with None, True or False",
        "Use `==`, which changes the answer for lists that are equal but not the same.",
    ),
    (
        "y = xs if n else 0 #!\nreturn y",
        "this value may be a list[int] or an int",
        "Keep to one type, and use None for a value that is missing.",
    ),
    (
        "xs.append([1]) #!",
        "this list may hold an int or a list[int]",
        "Keep to one type, and use None for a value that is missing.",
    ),
    (
        "return [[[[xs]]]] #!",
        "lists and tuples are nested more than 4 deep here",
        "Keep the parts in lists of their own, side by side.",
    ),
    ("t = (1, n)\nt[0] = 2 #!", "a tuple cannot be changed", "Use a list."),
    (
        "f = g = lambda: n #!\nreturn f()",
        "a function that uses outer variables cannot be stored or returned",
        "Call it by its own name, or pass it as an argument.",
    ),
    ("step() #!", "only a routine can take a step", "Mark the function with @routine."),
    (
        "ys = xs if n else [1]\nys.append(1) #!\nreturn xs",
        "this changes `ys`, and `xs` may be the same list, which a caller still needs",
        ONE_NAME,
    ),
    (
        "m = [[0] * 2] * n\nm[0][0] = 1 #!\nreturn m",
        "this changes an item of `m`, and two of its items may be the same list",
        "Make each row afresh, as in [[0] * m for _ in range(n)], or store a .copy(). "
        "That changes the answer if the rows are meant to be one list.",
    ),
    (
        "m = [xs]\nxs.append(1) #!\nreturn m",
        "this changes `xs`, and an item of `m` may be the same list",
        ONE_NAME,
    ),
    (
        "def f(a, b):\n    a.append(len(b))\nf(xs, xs) #!\nreturn xs",
        "`xs` is passed twice, and the call changes it",
        "Pass it once. Or pass a .copy() too, "
        "which changes the answer if the change is meant to show in both.",
    ),
    (
        "m = [xs[:], []]\nrow = m[0] #!\nm.reverse()\nrow.pop()\nreturn m",
        "this takes a row of `m` that is changed later, but `m` may change first",
        "Index the list again at each use of the row. "
        "That changes the answer if the row has left its place by then.",
    ),
    (
        "def f(a):\n    b = a if n else []\n    b.append(1) #!\nf(xs)\nreturn xs",
        "this changes `b`, and `a` may be the same list, which a caller still needs",
        ONE_NAME,
    ),
    (
        "def f(row, m):\n    row.append(len(m))\nm = [xs]\nf(m[0], m) #!\nreturn m",
        "f changes a row of `m`, and is given more of the same list",
        "Pass the list once, with the indices of its rows.",
    ),
    (
        "ys = xs if n else []\nfor x in xs: #!\n    ys.append(x)",
        "`xs` is changed by another name while this loop goes through it",
        ONE_NAME,
    ),
]
WITH_WORDS = [
    (
        "n = x #!\nreturn n",
        "expected a Word, not a Big",
        "If it is short, write Word(...); if not, declare the other as Big.",
    ),
    (
        "xs.append(x) #!\nreturn n",
        "expected a Word, not a Big",
        "If it is short, write Word(...); if not, declare the other as Big.",
    ),
    ("return xs #!", "expected a Big, not a list[Word]", "Change the value, or the annotation."),
    (
        "y: float = n #!\nreturn n",
        "no variable can be a `float`",
        "Annotate it as int, bool, Word, Big or Block, or a list or tuple of these.",
    ),
    ("n: Big = 1 #!\nreturn n", "`n` is a Word already", "Use another name."),
    (
        "return x + (1 << 2000) #!",
        "this constant is too long for the table",
        "Compute it, as in Big(1) << k.",
    ),
    (
        "with phase(n): #!\n    return n",
        "this name must be known when the machine is built",
        "Use a plain string.",
    ),
]


@pytest.mark.parametrize(("body", "problem", "advice"), PLAIN)
def test_in_a_plain_function(tmp_path, body, problem, advice):
    text = function_with(body, "n: int, xs: list[int]")
    assert refusal(tmp_path, text, 2, [1]) == (problem, advice)


@pytest.mark.parametrize(("body", "problem", "advice"), WITH_WORDS)
def test_with_words_and_bigs(tmp_path, body, problem, advice):
    text = function_with(body, "n: Word, x: Big, xs: list[Word]").replace("):", ") -> Big:", 1)
    assert refusal(tmp_path, "@procedure\n" + text, 1, 2, 3) == (problem, advice)


@pytest.mark.parametrize(
    ("text", "problem", "advice"),
    [
        (
            "def main(n: Word) -> Word: #!\n    if n:\n        return 1",
            "main must return a Word",
            "It can reach its end first.",
        ),
        (
            "def main(x: complex): #!\n    return x",
            f"`x` cannot come from the input: {FLOATS[0]}",
            FLOATS[1],
        ),
        (
            "SEEN = []\ndef main(n):\n    SEEN.append(n) #!",
            "this changes a list that is outside the machine",
            "Keep what changes in a variable of the function, and pass it as an argument.",
        ),
        (
            "def main(n, seen=[]):\n    if n:\n        seen = [n]\n    seen.append(1) #!",
            "this changes a list that is outside the machine",
            "Keep what changes in a variable of the function, and pass it as an argument.",
        ),
        (
            "def f(n: Word, s: Symbol) -> Word:\n    return n\n"
            "def main(n: Word) -> Word:\n    return f(n, n) #!",
            "`s` must be known when the machine is built",
            "To pass a value from a tape, annotate the parameter as int, Word or Big.",
        ),
    ],
)
def test_in_a_definition(tmp_path, text, problem, advice):
    assert refusal(tmp_path, text, 1) == (problem, advice)


def test_four_tapes_take_a_program_that_would_like_more(tmp_path):
    body = "for i in range(len(xs)):\n    xs[i], ys[i] = ys[i], xs[i] + 1\nreturn xs + ys"
    main = load(tmp_path, function_with(body, "xs, ys"))
    runs = [tapesim.run(main, [1, 2], [5, 6], tapes=tapes) for tapes in (None, 4)]
    assert [(len(run.moves), run.value) for run in runs] == [(5, [5, 6, 2, 3]), (4, [5, 6, 2, 3])]


def test_what_no_run_reaches_is_not_refused(tmp_path):
    body = "if not isinstance(n, int):\n    n = int(float(n))\nreturn n + 1"
    assert tapesim.run(load(tmp_path, function_with(body, "n")), 4).value == 5


@pytest.mark.parametrize(
    "use", ["1 if ys else 0", "ys[0]", "ys.pop()", "[y for y in ys]", "ys == xs", "sum(ys)"]
)
def test_a_list_that_seems_always_empty_may_be_filled_by_another_name(tmp_path, use):
    body = f"ys = []\nboth = (ys if n else []), n\nboth[0].append(1) #!\nreturn {use}"
    problem, _ = refusal(tmp_path, function_with(body), 1, [1])
    agrees(load(tmp_path, function_with(body.replace("(ys if n else [])", "ys"))), 1, [1])
    assert problem == "this changes `both`, and `ys` may be the same list"
