"""Each piece of advice, followed. `«old→new»` marks what the user rewrites.

The new program must compile and agree with Python. It must also give the answer that Python gives
for the old one, unless the advice warns that it may not, or Python has no answer.
"""

import copy
import re

import pytest
from programs import agrees, function_with, load

import tapesim

WARNING = "changes the answer"
ARGUMENTS = 2, [3, 1, 2]

IN_A_BODY = [
    ("Use tuples and lists", "«class P:\n    x = 4→p = (4,)»\nreturn n + «P.x→p[0]»"),
    ("Use tuples and lists", "return n«.real→»"),
    (
        "test with `if`",
        "«try→if n + 5 < len(xs)»:\n    return xs[n + 5]\n«except IndexError→else»:\n    return 0",
    ),
    ("Use `if` and `elif`", "«match n:\n    case 2:→if n == 2:»\n        return 1\nreturn 0"),
    ("Pass the list, or name", "def f(«*→»ys):\n    return len(ys)\nreturn f(«*→»xs)"),
    ("Go through sorted(...)", "return list(«→sorted»(set(xs)))"),
    ("-(-a // b) rounds up", "return «math.ceil(n / 3 * 7)→-(-n * 7 // 3)»"),
    ("Use a list of its characters", "s = «→list»(str(n))\ns[0] = '7'\nreturn ''.join(s)"),
    ("Or make a list of it", "it = «iter→list»(xs)\nreturn list(it), list(it)"),
    ("Make a list of the iterator", "it = «→list»(x + n for x in xs)\nn = 0\nreturn sum(it)"),
    ("use tuple(sorted(...))", "return len({«frozenset(xs)→tuple(sorted(xs))»})"),
    ("Write it as a loop", "import itertools\nreturn «next(itertools.groupby(xs))[0]→xs[0]»"),
    ("or name its items", "«→a, b = xs[1:]»\nreturn divmod(«*xs[1:]→a, b»)"),
    ("Name each argument", "def f(k):\n    return k\nreturn f(«**{'k': 1}→k=1») + n"),
    ("Name each parameter", "def f(«**more→k»):\n    return n\nreturn f(k=1)"),
    ("Write m[i][j]", "m = [xs]\nreturn m[0«, →][»1:]"),
    ("Assign or import it", "«→from math import isqrt»\nreturn isqrt(n)"),
    ("Give its arguments by position", "return list(enumerate(«iterable=→»xs))"),
    ("Write `strict` as True or False", "return list(zip(xs, xs, strict=«n > 0→True»))"),
    ("Give each its own name", "f = lambda: 1\nk = f()\n«f→g» = lambda: n\nreturn k + «f→g»()"),
    ("Write it out with `=`", "xs[:1] «+=→= xs[:1] +» [n]\nreturn xs"),
    ("Delete one at a time", "del «(xs[0], xs[1])→xs[0]; del xs[1]»\nreturn xs"),
    (
        "Work it out once, where the function is defined",
        "«→kept = []»\ndef f(seen«=[]→»):\n    seen.append(n)\n    return len(seen)\n"
        "return f(«→kept») + f(«→kept»)",
    ),
    ("Write a lambda that calls it", "f = «xs.count→lambda x: xs.count(x)»\nreturn f(n)"),
    ("Call it by its own name", "f = «g = →»lambda: n\nreturn f()"),
    ("Call it, or pass it", "return «[abs, abs][n & 1]→abs»(n)"),
    (
        "copy the variable to one that stays",
        "def twice(f):\n    nonlocal n\n    n += 1\n    return f()\n"
        "«→k = n»\nreturn twice(lambda: «n→k»)",
    ),
    ("use None for a value that is missing", "ys = xs if n else «0→None»\nreturn ys or []"),
    (
        "Keep the parts in lists of their own",
        "«deep = [[[[xs]]]]→deep = [xs]»\nreturn deep«[0][0][0]→»[0]",
    ),
    ("Use a list.", "t = «(1, n)→[1, n]»\nt[0] = 2\nreturn t"),
    ("Convert one with list", "return xs + «→list»((1, n))"),
    ("Convert one with list", "return xs < «→list»((1, n))"),
    ("Use `==`", "return xs «is→==» xs[:]"),
    (
        "or isinstance",
        "x = n > 0 or n\nreturn «type(x) is int→isinstance(x, int)»",
    ),
    ("Ask about int, bool", "return isinstance(n, «Word→int»)"),
    (
        "Name the class",
        "return isinstance(n, «n→int»)",
    ),
    ("Multiply matrices with loops", "return «xs @ xs→sum(x * x for x in xs)»"),
    ("A list has append", "xs.«push→append»(n)\nreturn xs"),
    ("A number has bit_length", "return n.«__abs__()→bit_length()»"),
    ("It takes (k)", "def f(k):\n    return k\nreturn f(n«, n→»)"),
    ("Has a variable taken its name", "«len→size» = n\nreturn len(xs)"),
    ("Compute it, as in 1 << k", f"return (n - 3) & «{2**2000}→(1 << 2000)», n - 3"),
    ("Use a plain string", "with phase(«f'round {n}'→'round'»):\n    return n"),
    ("by one name only", "ys = xs if n else [1]\n«ys.→(xs if n else [1]).»append(1)\nreturn xs"),
    ("give one name a .copy()", "m = [xs«→.copy()»]\nxs.append(1)\nreturn m"),
    (
        "Make each row afresh",
        "m = [[0] * 2«] * n→ for _ in range(n)]»\nm[0][0] = 1\nreturn m",
    ),
    (
        "pass a .copy() too",
        "def f(a, b):\n    a.append(1)\n    return len(b)\nreturn f(xs, xs«→.copy()»)",
    ),
    (
        "Index the list again",
        "m = [xs[:], [n]]\nrow = m[0]\nm.reverse()\n«row→m[0]».pop()\nreturn m",
    ),
    (
        "with the indices of its rows",
        "def f(«row→i», m):\n    «row→m[i]».append(len(m[0]))\n"
        "m = [xs[:]]\nf(«m[0]→0», m)\nreturn m",
    ),
]
WORDS = "@procedure\ndef main(n: Word, xs: list[Word])"
IN_A_FILE = [
    (
        "Keep what changes in a variable",
        "«SEEN = [1]→»\ndef note(n«→, SEEN»):\n    SEEN.append(n)\n    return len(SEEN)\n"
        "def main(n, xs):\n    «→seen = [1]»\n    return note(n«→, seen»)",
    ),
    (
        "Keep what changes in a variable",
        "«total = 0→»\ndef main(n, xs):\n    «global total→total = 0»\n"
        "    total += n\n    return total",
    ),
    (
        "Import at the top",
        "«→from operator import neg»\ndef main(n, xs):\n"
        "    «import os.path; from operator import neg→pass»\n    return neg(n)",
    ),
    (
        "Write it as a function of your own",
        "«from statistics import median_low→def median_low(xs): return sorted(xs)[1]»\n"
        "def main(n, xs):\n    return median_low(xs)",
    ),
    (
        "Compute it, or pass it",
        "T = list(range(5000))\ndef main(n, xs):\n    return «T→list(range(5000))»[n]",
    ),
    ("write Word(...)", WORDS + ":\n    xs.append(«→Word»(Big(n) << 3))\n    return xs"),
    ("declare the other as Big", WORDS + ":\n    k: «Word→Big» = Big(n) << 3\n    return k"),
    ("Change the value, or the annotation", WORDS + " -> «Big→list[Big]»:\n    return xs"),
    ("Annotate it as int, bool", WORDS + ":\n    k: «float→Word» = n\n    return k"),
    ("Annotate it as int, bool", WORDS + " -> «float→Word»:\n    return n"),
    ("Use another name", WORDS + ":\n    «n→x»: Big = n + 1\n    return «n→x»"),
    ("as in Big(1) << k", WORDS + ":\n    return n + («1→Big(1)» << 2000)"),
    ("annotate it with `| None`", WORDS + " -> Word«→ | None»:\n    return None"),
    (
        "Annotate the list as list[int]",
        "def put(ys, k):\n    ys.append(k - 5)\n@procedure\n"
        "def main(n: int, xs: list[«Word→int»]):\n    put(xs, n)\n    return xs",
    ),
    (
        "annotate the parameter as int",
        "@procedure\ndef f(k: «Symbol→Word») -> Word:\n    return k + 1\n"
        + WORDS
        + ":\n    return f(n)",
    ),
    (
        "Annotate what holds a bool as bool",
        WORDS + ":\n    k: «Word→bool» = n > 0\n    return isinstance(k, bool)",
    ),
    (
        "as xs.copy() or Big(x)",
        "@routine\ndef alike(a: Tape, b: Tape) -> bool:\n    return a.symbol == b.symbol\n"
        + WORDS
        + ":\n    x = Big(n)\n    return alike(x, «x→Big(x)»)",
    ),
    (
        "Pass a flat list",
        "@routine\ndef look(a: Tape) -> bool:\n    return True\n"
        + WORDS
        + ":\n    return look(«[xs]→xs»)",
    ),
]


def answer(main):
    try:
        return repr(main(*copy.deepcopy(ARGUMENTS)))
    except Exception:
        return None


@pytest.mark.parametrize(
    ("advice", "text", "is_body"),
    [(*each, True) for each in IN_A_BODY] + [(*each, False) for each in IN_A_FILE],
    ids=[advice for advice, _ in IN_A_BODY + IN_A_FILE],
)
def test_following_it_keeps_the_answer_or_it_warns(tmp_path, advice, text, is_body):
    def version(side):
        chosen = re.sub(r"«([^→]*)→([^»]*)»", lambda marked: marked[side], text)
        (folder := tmp_path / str(side)).mkdir(exist_ok=True)
        return load(folder, function_with(chosen) if is_body else chosen)

    with pytest.raises(tapesim.CompileError, match=re.escape(advice)) as caught:
        tapesim.run(version(1), *ARGUMENTS)
    meant, got = answer(version(1)), answer(version(2))
    assert got is not None
    agrees(version(2), *ARGUMENTS, multiplier="schoolbook" if "x * x" in text else None)
    assert meant in (got, None) or WARNING in str(caught.value)
