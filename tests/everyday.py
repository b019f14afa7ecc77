"""Bodies of `main(n, xs)` that use strings, floats, containers and iterators."""

IMPORTS = """
import bisect, collections, copy, functools, heapq, itertools, sys
from collections import Counter, defaultdict, deque
from itertools import *
TABLE = {k * k: k for k in range(12)}
SQUARES = frozenset(TABLE)
"""
STRINGS = [
    "return str(n - 1), bin(-n), hex(n * 99), oct(n + 8), format(n, '04b'), str(n > 1)",
    "s = str(n * 1234)\nreturn s[0], s[-1], s[1:], s[::-1], len(s), s == s[::-1], s < '3'",
    "return int(''.join(map(str, xs))), int('-' + str(n)), int(bin(n), 2), int(hex(n + 30), 16)",
    "return [int(d) for d in str(n + 987)], sorted(str(n + 987)), max(str(n + 81))",
    "s = ''\nfor x in xs:\n    s = chr(ord('a') + x) + s + '!'\n"
    "return s, s * n, 'c' in s, 'cb' in s",
    "s = ','.join([str(x * 11) for x in xs])\nreturn s.count('1'), s.find('22'), s.count('11')",
    "s = bin(n + 4)[2:].zfill(8)\nreturn s.lstrip('0'), s.replace('0', 'ab'), s.startswith('00')",
    "return f'{n}{xs[0]}', int(f'{n + 1:03d}{n:b}'), '0123'[n], str(n)[0] in '02468'",
    "word = 'yes' if n else 'n'\nreturn word, [word, 'x'], word.isdigit(), word.endswith('s')",
    "def grow(s, k):\n    return [s] if not k else grow(s + '0', k - 1) + grow(s + '1', k - 1)\n"
    "return grow('', n)",
    "return int('x' * n)",
    "return ord(str(n * 5))",
    "label = f'{n / 3} and {xs}'\nprint(label)\nlabel = f'{xs}'\nprint(label)\nreturn n",
]
FLOATS = [
    "return [(int(a / b), math.floor(a / b), math.ceil(a / b), round(a / b))"
    " for a in range(-7 - n, 8, 2) for b in (-2, 3, 2)]",
    "return [(int(k**0.5), math.ceil(math.sqrt(k)), round(k ** (1 / 2))) for k in range(n, 18)]",
    "return [(k > n / 2, k <= 7 / (n + 1), n / 2 == k, k**0.5 < 1.5, k < 1e0) for k in range(5)]",
    "return [((math.sqrt(8 * k + 1) - 1) / 2 % 1 == 0, (k**0.5).is_integer()) for k in range(n,"
    " 9)]",
    "root = math.sqrt(n + 7)\nreturn int(root + 0.5), int(1 - root), int(root) == root,"
    " int(root // 2)",
    "return int(n / 2.0), int(float(n) / 3), int(math.pow(2, n)), int(10 / n)",
    "best = float('inf')\nfor x in xs[n + 1:]:\n    best = min(best, x)\n"
    "return best, -best, best + 1",
    "d = [math.inf] * 4\nd[n] = 0\nfor i in range(3):\n    if d[i] + 2 < d[i + 1]:\n"
    "        d[i + 1] = d[i] + 2\n"
    "return d, [-1 if x == math.inf else x for x in d], math.isinf(d[0])",
    "best = -math.inf\nfor x in xs:\n    if x > best:\n        best = x\n"
    "return best * 2, xs[best - 1]",
]
SETS = [
    "s = set(xs + [n])\nreturn s, len(s), 2 in s, 7 in s, sorted(s, reverse=True), sum(s), max(s)",
    "s = set()\nfor x in xs * 2:\n    s.add((x % 2, n))\ns.discard((5, 5))\nreturn s",
    "a, b = set(xs), {n, 1}\nreturn a | b, a & b, a - b, a ^ b, b <= a, b < a, a == b, a >= b",
    "a = set(xs)\nb = a\nb |= {7}\nb -= {n}\nb &= {1, 2, 7}\nb ^= {9}\nreturn a",
    "s = {x * x % 5 for x in range(n + 4)}\ns.remove(n)\nreturn s, bool(s), s.isdisjoint(xs)",
    "s = frozenset(str(n * 1122))\nt = s\nt |= {'ab'}\nreturn sorted(s), sorted(t), '2' in s",
    "return n * n in SQUARES, n + 5 in SQUARES, sorted(SQUARES & set(xs)), n in {2, 3}",
    "total, best, odd = 0, 0, False\nfor x in set(xs):\n    total += x * n\n    if x > best:\n"
    "        best = x\n    if x % 2:\n        odd = True\nreturn total, best, odd",
    "for x in set(xs):\n    if x == n:\n        return True\nreturn False",
    "ys = list(set(xs + [n]))\nys.sort()\nreturn ys, sorted([x + 1 for x in set(xs)])",
    "ys, marks, seen = [], [0] * 4, set()\nfor x in set(xs):\n    ys.append(x % 2)\n"
    "    marks[x] = 1\n"
    "    seen.add(x // 2)\nreturn sorted(ys), marks, seen, all(x > n for x in seen)",
    "sums = {0}\nfor x in xs:\n    sums |= {s + x * n for s in sums}\nreturn sorted(sums)",
    "s = set(range(2, 20))\nfor p in (2, 3):\n    s.difference_update(range(p * p, 20 + n, p))\n"
    "return sorted(s), math.gcd(*s)",
    "rows = [set() for _ in range(4)]\nfor x in xs:\n    rows[x].add(n)\n    rows[n].add(x)\n"
    "return rows",
]
DICTS = [
    "d = {}\nfor x in xs + [n]:\n    d[x] = d.get(x, 0) + 1\nreturn d, list(d), sum(d.values())",
    "d = {x: x * n for x in xs}\ndel d[1]\nd[1] = 5\nd[3] += 1\n"
    "return list(d.items()), d.pop(2), d",
    "d = dict(zip(xs, 'abc'))\nreturn d[n]",
    "d = {x: n for x in xs}\nfor k in d:\n    d[k] += k\nfor k, v in d.items():\n    d[1] = v + 1\n"
    "return d, max(d, key=d.get), sorted(d, key=d.get)",
    "d = {x: n for x in xs}\nfor k in d:\n    d[k + n] = 1\nreturn d",
    "d = {}\nfor x in xs:\n    d.setdefault(x % 2, []).append(n)\nd[1] += [4]\nd[0][0] = 9\n"
    "return d",
    "d = defaultdict(list)\nfor x in xs:\n    d[x % 2].append(x)\nreturn len(d[n]), dict(d), d",
    "d = defaultdict(int)\nfor c in str(n + 1121):\n    d[c] += 1\nreturn d, sorted(d.items())",
    "d = defaultdict(set)\nfor x in xs:\n    d[n].add(x)\n    d[x].add(n)\nreturn dict(d)",
    "d = defaultdict(lambda: 7)\nd[n, 1] -= 1\nreturn d[0, 1], len(d), (2, 1) in d",
    "c = Counter(xs + [n, 1])\nc[9] += 1\n"
    "return c.most_common(), c[50], list(c.elements()), c.total()",
    "a, b = Counter(xs * 2), Counter([n, 3])\na.update([3])\n"
    "return a - b, a + b, a & b, a | b, a == b",
    "d = {1: 2, n: 3}\ne = d.copy()\ne.update({5: 6})\n"
    "return d == e, d | e, {**e, 0: 0}, e.popitem()",
    "return TABLE.get(n * n + n), TABLE[n * n], [k + v for k, v in TABLE.items() if v < n]",
    "names = {0: 'none', 2: 'two'}\nreturn names[n], dict.fromkeys(xs + xs, n), n in names",
    "d, primes = {}, []\nfor q in range(2, 20 + n):\n    if q not in d:\n        primes.append(q)\n"
    "        d[q * q] = [q]\n    else:\n        for p in d[q]:\n"
    "            d.setdefault(p + q, []).append(p)\n        del d[q]\nreturn primes, d",
    "d = {n: {}}\nd[n][1] = 2\nreturn d, list(reversed(dict.fromkeys(xs)))",
    "memo = {}\ndef fib(k):\n    if k not in memo:\n"
    "        memo[k] = k if k < 2 else fib(k - 1) + fib(k - 2)\n"
    "    return memo[k]\nreturn fib(n + 9)",
    "@functools.lru_cache(maxsize=None)\ndef ways(i, left=3):\n    if i == len(xs):\n"
    "        return int(left == n)\n    return ways(i + 1, left) + ways(i + 1, left - xs[i])\n"
    "return ways(0)",
]
SEQUENCES = [
    "q = deque(xs)\nq.appendleft(n)\nq.rotate(n - 1)\nq.extend([7])\n"
    "return q, q[0], q[-1], q.pop(), len(q)",
    "q = deque(maxlen=2)\nfor x in xs:\n    q.append(x + n)\nq.appendleft(0)\n"
    "return list(q), sum(q)",
    "s = bytearray([1]) * 20\ns[:2] = b'\\0\\0'\nfor p, flag in enumerate(s):\n    if flag:\n"
    "        s[p * p :: p] = bytes(len(range(p * p, 20, p)))\n"
    "return list(compress(range(20), s)), s.count(n)",
    "s = bytearray(3)\ns[n] = 254 + n\ns.append(True)\nreturn s, s[1:], bytes(s) + b'a', s.find(1)",
    "def size(r):\n    return len(r), r[-1], 4 in r, sum(r)\nreturn size(range(n, 9, 2)), range(n)",
    "heapq.heapify(xs)\nbisect.insort(xs, n)\n"
    "return heapq.heappushpop(xs, 2), heapq.heapreplace(xs, n),"
    " heapq.nsmallest(2, xs), heapq.nlargest(n, xs, key=lambda x: -x)",
    "return list(heapq.merge(sorted(xs), range(n, 6, 2))), list(heapq.merge([], [n])), max(*xs)",
    "return min(*xs[n:])",
    "if n:\n    sys.exit(1)\nreturn list(zip(*[xs, xs], strict=True))",
]
ITERATORS = [
    "def up(k):\n    yield 0\n    while k < 5:\n        yield k\n        k += 2\n    yield -1\n"
    "return list(up(n))",
    "def pairs():\n    for i in range(n + 1):\n        for x in xs:\n            if x == 1:\n"
    "                continue\n            yield i, x\n            if i:\n                break\n"
    "        yield i, i\nreturn list(pairs())",
    "def sieve(k):\n    flags = [True] * k\n    for p, flag in enumerate(flags):\n"
    "        if flag and p > 1:\n            yield p\n            for m in range(p * p, k, p):\n"
    "                flags[m] = False\nreturn sum(sieve(20 + n))",
    "it = iter(xs)\nfirst = next(it)\nreturn first, [x + next(it, n) for x in it], next(it, None)",
    "it = iter(xs)\nfor x in it:\n    if x == 1:\n        break\nreturn next(it), next(it)",
    "it = (x * n for x in xs if x > 1)\nz = zip(it, count(5))\ne = enumerate(z, 1)\nreturn list(e)",
    "it = (x + n for x in xs)\nfirst = it.__next__()\nit.close()\nreturn first",
    "it = reversed(xs)\nm = filter(None, map(lambda x: x - n, it))\nreturn 1 in m",
    "def subsets(ys):\n    if not ys:\n        yield []\n        return\n"
    "    for rest in subsets(ys[1:]):\n        yield rest\n        yield [ys[0]] + rest\n"
    "return list(subsets(xs[n:]))",
    "def both(a, b):\n    yield from a\n    yield from (x + 1 for x in b)\n    yield from {n: 1}\n"
    "a, b, *c = both(range(n), xs)\nreturn a, b, c",
    "return list(islice(count(n, 3), 1, 6, 2)), list(islice(cycle(xs), 5)), list(repeat(n, 2))",
    "return next(count(n > 0)), next(count(n > 0, 2))",
    "return list(accumulate(xs)), list(accumulate(xs, max, initial=n)), list(pairwise(xs))",
    "return list(takewhile(lambda x: x > n, xs)), list(dropwhile(lambda x: x > n, xs))",
    "return list(chain(xs, range(n), [9])), list(chain(*[xs, xs])), list(zip_longest(xs,"
    " range(n)))",
    "return list(product(xs, 'ab')), list(product(range(2), repeat=n))",
    "return list(combinations(xs, n)), list(combinations_with_replacement(range(2), n + 1))",
    "return list(permutations(xs)), list(permutations(range(4), n))",
    "return list(starmap(pow, [(x, n) for x in xs])), list(zip((x + y for x in xs for y in xs),"
    " xs))",
]
RUNNING = STRINGS + FLOATS + SETS + DICTS + SEQUENCES + ITERATORS

ORDER = "the order of a set"
REFUSED = {
    "return list(set(xs))": ORDER,
    "return [x for x in set(xs)][0]": ORDER,
    "return next(iter(set(xs)))": ORDER,
    "return set(xs).pop()": ORDER,
    "return max(set(xs), key=xs.count)": ORDER,
    "return sorted(set(xs), key=lambda x: x % 2)": ORDER,
    "return ''.join(str(x) for x in set(xs))": ORDER,
    "return {x: n for x in set(xs)}": ORDER,
    "return sum(i * x for i, x in enumerate(set(xs)))": ORDER,
    "return sum(x * y for x, y in zip(xs, set(xs)))": ORDER,
    "a, b, c = set(xs)\nreturn a": ORDER,
    "for x in set(xs):\n    n = 2 * n + x\nreturn n": ORDER,
    "for x in set(xs):\n    n = x\nreturn n": ORDER,
    "for x in set(xs):\n    pass\nreturn x": ORDER,
    "for x in set(xs):\n    if x > n:\n        return x\nreturn 0": ORDER,
    "for x in set(xs):\n    n += x\n    if x == 1:\n        break\nreturn n": ORDER,
    "for x in set(xs):\n    if x == 1:\n        return 1\n    if x == 2:\n        return 2": ORDER,
    "for x in set(xs):\n    if x > n:\n        n = x\n    else:\n        xs[0] += 1\n"
    "return xs": ORDER,
    "for x in set(xs):\n    xs[0] = x\nreturn xs": ORDER,
    "for x in set(xs):\n    n += xs.pop() * x\nreturn n": ORDER,
    "it = iter(xs)\nreturn sum(x * next(it) for x in {1, n})": ORDER,
    "ys = []\nfor x in set(xs):\n    ys.append(x)\nreturn ys": ORDER,
    "def fill(ys):\n    for x in {n, 9}:\n        ys.append(x)\nfill(xs)\nreturn xs": ORDER,
    "return set(xs)[0]": "a set does not take this use of an index",
    "return n / 2": "no floats",
    "n /= 2\nreturn [n]": "no floats",
    "return int(n / 3 * 3)": "no floats",
    "return n / 3 < n / 4": "no floats",
    "return int(n * 0.1)": "no floats",
    "return int(math.log2(n))": "logarithm",
    "return str(xs)": "str() takes",
    "return str(n).upper()": "does not process text",
    "s = str(n)\ns[0] = 'a'": "a string cannot be changed",
    "return {xs: 1}": "cannot be a key",
    "return len({frozenset(xs), frozenset([n])})": "cannot be a key",
    "TABLE[n] = 1": "outside the machine",
    "d = TABLE if n else {}\nd[n] = 1": "outside the machine",
    "d = {n: 1}\nkeys = d.keys()\nd[7] = 1\nreturn list(keys)": "same list",
    "d = dict.fromkeys(xs, [])\nd[1].append(n)\nreturn d": "same list",
    "d = {n: xs}\nfor x in d[n]:\n    d[7] = d.pop(n)\n    d[7].append(x)": "this",
    "d = {n: xs}\nrow = d[n]\nfor x in d[n]:\n    d[n] = [1]\n    row.pop()": "this",
    "q = deque(xs)\nfor x in q:\n    q.append(x)": "while this loop",
    "a = iter(xs)\nb = a\nreturn next(b), next(a)": "used again later",
    "a = iter(xs)\nreturn list(a), list(a)": "used again later",
    "it = (x + n for x in xs)\nn = 5\nreturn list(it)": "while an iterator still uses it",
    "it = map(lambda x: x + n, xs)\nn = 5\nreturn list(it)": "while an iterator still uses it",
    "it = iter(xs)\nxs.append(n)\nreturn list(it)": "same list",
    "it = (x for x in xs)\nit.close()\nreturn list(it)": "used again later",
    "return [iter(xs)]": "an iterator cannot be kept",
    "def g():\n    x = yield 1\nreturn list(g())": "has no value",
    "def a(k):\n    yield k\n    yield from b(k)\ndef b(k):\n    yield from a(k)\n"
    "return next(a(n))": "without end",
    "return [k for k, _ in groupby(xs)]": "`itertools.groupby` is not",
}
