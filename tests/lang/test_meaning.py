"""Corners of Python that a compiler gets wrong easily. Each is held to CPython."""

import pytest
from programs import agrees, function_with, load, refusal

ORDER = [
    "xs[n:xs.pop()] = map(abs, xs)\nxs[:xs.pop(0)] = reversed(xs)\nreturn xs",
    "p = (n, 7, xs[0])\nfor _ in xs[1:]:\n    p = p[::-1]\n    p = p[1], p[2], p[0]\nreturn p",
    "p = (xs, [n])\nfor _ in range(3):\n    p = p[::-1]\nreturn p",
    "return n + (n := 5) + n",
    "return xs + [xs.pop()]",
    "return xs.pop(), xs.pop(), len(xs)",
    "return list(range(xs.pop(), xs.pop() + 9, xs.pop()))",
    "xs[n], n = 7, 0\nreturn xs, n",
    "n, xs[n] = 0, 7\nreturn xs, n",
    "xs[len(xs) - 2] = xs.pop()\nreturn xs",
    "xs[0] += xs.pop(0)\nreturn xs",
    "return 0 < xs.pop() < xs.pop() < xs.pop(), xs",
    "return (1, n) < (2, n - 5), (2, n) <= (2, n - 5)",
    "print(xs.pop(), f'{xs.pop()}', n / 2)\nreturn xs",
    "return sum((x for x in xs), xs[0]), any(xs.pop() for _ in range(2)), xs",
    "xs.extend(x + 1 for x in xs if len(xs) < 6)\nreturn xs",
]
SCOPES = [
    "for n in range(3):\n    pass\nreturn n",
    "for i in range(n):\n    n = 0\n    i += 5\nreturn i",
    "for i in range(n - 2):\n    pass\nreturn i",
    "return [n for n in range(n)], n",
    "return [(y := x + n) for x in xs], y",
    "def f():\n    return n\nn = 9\nreturn f()",
    "def f():\n    nonlocal n\n    n += 1\n    return n\nreturn n + f() + n * f()",
    "def f(k):\n    return k and f(k - 1) + g(k)\n"
    "def g(n):\n    return xs.pop() + n\nreturn f(2), xs",
    "t = 0\nfor y in map(lambda x: x + t, xs):\n    t += y\nreturn t",
    "if n > 5:\n    def f():\n        return 1\nreturn f()",
    "r = range(n, 5)\nn = 0\nreturn [a + b for a in r for b in r], len(r), 3 in r",
    "del n\nreturn n",
    "return [x for x in xs for x in range(x)], [x for x in [xs] for x in x]",
    "return [i for i in range(n, 4)[::-1]], list(reversed(range(n, 9, 3)))",
    "if n:\n    text = 'bad: ' + str(n)\n    raise ValueError(text)\nreturn xs",
]
ALIASES = [
    "ys = xs\nys.append(n)\nreturn xs",
    "ys = xs\nxs = xs + [n]\nxs[0] = 9\nreturn xs, ys",
    "ys = xs\nxs += [n]\nreturn ys",
    "for x in xs:\n    if len(xs) < 7:\n        xs.append(x + 1)\nreturn xs",
    "for x in xs:\n    xs.remove(x)\nreturn xs",
    "for x in reversed(xs):\n    del xs[-2:]\n    n += x\nreturn n",
    "for x in xs:\n    xs = [x]\n    n += x\nreturn n, xs",
    "def f(ys):\n    ys.append(1)\n    ys = [2]\n    ys.append(3)\nf(xs)\nreturn xs",
    "def f(ys):\n    ys.reverse()\n    return ys\nzs = f(xs)\nzs.pop()\nreturn xs",
    "m = [xs[:], [n]]\nrow = m[0]\nrow.append(4)\nrow[0] = len(row)\nreturn m, row",
    "m = [xs[:], [n]]\nfor row in m:\n    row.insert(0, len(row))\nreturn m",
    "m = [xs[:], [n]]\nm[1].append(m[0].pop())\nm[0] += m[1]\nreturn m",
    "m = [xs[:], [n]]\nm[0], m[1] = m[1], m[0]\nm[0][0] = 8\nreturn m",
    "def f(ys):\n    ys.sort()\n    return ys\nm = [xs[:], [n, 0]]\n"
    "for i in range(2):\n    m[i] = f(m[i])\nreturn m",
    "p = (xs[:], n)\np[0].append(5)\nreturn p",
    "c = [[[0] * 2 for _ in xs] for _ in xs]\nc[n][0][1] = 5\nc[0][n].append(1)\nreturn c",
    "import copy\nm = [xs[:]]\nk = copy.deepcopy(m)\nk[0][0] = 9\nreturn m, k",
]
TYPES = [
    "return xs[0] >> (n << 70), -xs[0] >> (n << 70)",
    "p, q = (n, 1), (xs[0], 0)\nreturn min(p, q), max(p, q, (2, 5)), max([p, q])",
    "best = None\nfor x in xs:\n    if best is None or x > best:\n        best = x\nreturn best",
    "memo = [None] * 3\nmemo[n] = 4\nreturn memo, memo[0] is None",
    "t = ()\nfor x in xs:\n    t += (x,)\nreturn t, t == (3, 1, 2), t == xs",
    "first, *middle, last = xs + [n]\nreturn first, middle, last",
    "return isinstance(n, bool), isinstance(n > 1, int), type(xs) is list, n is True",
    "return sorted([(x % 2, [x]) for x in xs], key=lambda p: p[0], reverse=True)",
    "return list(zip(*[xs, xs[::-1]])), list(zip(xs, xs[1:], strict=False))",
    "return [a + b for a, b in zip(xs, xs[n:], strict=True)]",
    "return next((x for x in xs if x < n), None), min(xs[5:], default=-1)",
    "import heapq, bisect\nheapq.heapify(xs)\nheapq.heappush(xs, n)\n"
    "return heapq.heappop(xs), xs, bisect.bisect_left(sorted(xs), n)",
    "import collections\nlist(collections.deque(xs))\nmax(xs, [n], [1])\nreturn n",
    "from functools import reduce\nimport operator\nreturn reduce(operator.xor, xs, n)",
]


@pytest.mark.parametrize("body", ORDER + SCOPES + ALIASES + TYPES)
def test_it_means_what_python_means(tmp_path, body):
    main = load(tmp_path, function_with(body))
    for n in (0, 2):
        agrees(main, n, [3, 1, 2], multiplier="schoolbook" if "n * f" in body else None)


def test_arithmetic_on_all_signs(tmp_path):
    body = (
        "return [[a + b, a - b, a * b, a // b, a % b, a & b, a | b, a ^ b, ~a, -a, abs(a),"
        " a >> 2, a << (b & 3), a % 8, a // 4, a % (1 << (b & 3)), min(a, b), int(a < b)]"
        " for a in xs for b in xs if b]"
    )
    numbers = [0, 1, -1, 2, -2, 7, -8, 2**70 + 1, -(2**70), -(3**90)]
    agrees(load(tmp_path, function_with(body, "xs")), numbers, multiplier="schoolbook")


def test_every_slice(tmp_path):
    text = """
    def main(xs, ends, steps):
        found = []
        for a in ends:
            for b in ends:
                for step in steps:
                    rest, changed = xs[:], xs[:]
                    del rest[a:b:step]
                    changed[a:b] = [7, 8]
                    found += [xs[a:b:step], xs[a:b], xs[a:], xs[:b:step], rest, changed]
        return found
    """
    agrees(load(tmp_path, text), [0, 1, 2, 3], [-6, -4, -1, 0, 2, 4, 5], [-2, -1, 1, 3])


def test_a_lambda_outside_a_function_is_compiled_too(tmp_path):
    text = """
    low, high = lambda x: x & 3, lambda x: x >> 2

    def main(n, join=lambda a, b: a - b):
        return join(low(n), high(n))
    """
    agrees(load(tmp_path, text), 46)


def test_a_constant_may_serve_as_a_build_time_parameter_or_go_on_a_tape(tmp_path):
    text = """
    @procedure
    def count(n: Word, k: int = 0) -> Word:
        return count(n - 1, k + 1) if n else k

    @procedure
    def main(n: Word) -> Word:
        with phase(f"level {sum(k for k in range(3))}"):
            return count(n)
    """
    agrees(load(tmp_path, text), 40)


def test_a_list_of_constants_may_give_a_build_time_value(tmp_path):
    text = """
    SIZES = (5, 2, 9)

    @routine
    def is_three(t: Tape, k: int) -> bool:
        return k == 3

    @procedure
    def main(n: Word) -> tuple[Word]:
        block = Block()
        twin = block.copy()
        return n + is_three(n, sorted(SIZES)[0] + 1) + is_three(n, len(range(3))) + bool(twin)
    """
    agrees(load(tmp_path, text), 4)


MESSAGES = [
    "print('a' if xs.pop() > 9 else 'b %d' % xs.pop(0), n and f'{xs.pop()}')",
    "print(n or str(xs.pop()), 0 < n < xs.pop(), end=str(xs.pop()))",
    "print(', '.join(str(xs.pop()) for _ in range(n)), [f'{xs.pop()}' for x in [n] if x])",
    "print(list(map(lambda k: xs.append(k), range(n))), *map(lambda k: xs.pop(k), [0]))",
    "print(any(xs.pop() > 1 for _ in range(3)), sum(xs.pop() for _ in range(n)))",
    "print(' '.join(map(str, xs)), sorted(xs, key=lambda x: x / 2))",
    "from collections import deque\nq = deque(xs)\nprint(q.popleft())\nxs = list(q)",
]
COPIES = [
    "ys = None if n else xs\nreturn copy.copy(ys), copy.deepcopy(ys), copy.copy(n or None)",
    "k, m = copy.deepcopy((n, [xs]))\nm[0].append(k)\nreturn m, xs",
    "from collections import deque\nq = deque(xs)\nr, s = copy.copy(q), copy.deepcopy(q)\n"
    "r.append(n)\ns.pop()\nreturn list(q), list(r), list(s)",
]
ROWS = [
    "def add(a, b, k):\n    for j in range(2):\n        a[j] += k * b[j - 1]\n    return b[0]\n"
    "for i in range(-3, 3):\n    n += add(m[i], m[n & 1], 2)",
    "def swap(a, b):\n    a[0], b[1] = b[1], a[0]\npivot = m[n]\n"
    "for row in m:\n    swap(row, pivot)",
    "for row in m[1:]:\n    row[0] += m[0][0]",
    "for row in m[::-1]:\n    row.append(m[-1][-1] + 1)",
    "for above, row in zip(m, m[1:]):\n    row[0] += above[0]",
    "for i, row in enumerate(m[n::2]):\n    n += 1\n    row[i] = n",
    "c = [m, [xs[:], [n]]]\nfor plane in c[:]:\n    for row in plane[1:]:\n        row.pop()\n"
    "m = c[0] + c[1]",
]


@pytest.mark.parametrize(
    "body",
    [f"{each}\nreturn xs" for each in MESSAGES]
    + [f"import copy\n{each}" for each in COPIES]
    + [f"m = [xs[:], [n, 5], [7, 8]]\n{each}\nreturn m" for each in ROWS],
)
def test_a_change_shows_just_where_it_does_in_python(tmp_path, body):
    main = load(tmp_path, function_with(body))
    for n in (0, 2):
        agrees(main, n, [3, 1, 2, 4, 0])


@pytest.mark.parametrize(
    "body",
    [
        "print(xs.__setitem__(0, 9)) #!",
        "print(list(iter(xs.pop, 1))) #!",
        "m = [[1], [2], [3]]\nfor row in m[1:]: #!\n    m.reverse()\n    row.append(n)\nreturn m",
    ],
)
def test_a_change_that_cannot_be_followed_is_refused(tmp_path, body):
    assert all(refusal(tmp_path, function_with(body), 1, [3, 1, 2]))
