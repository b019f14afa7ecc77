"""A procedure without routines is ordinary Python, so Python is its oracle."""

import random

import pytest
from harness import answer_of, execution_of, machine_of

from tapesim.lang import Big, Word, procedure

WORDS, BIGS, LISTS = ["u", "v", "w"], ["x", "y", "z"], ["xs", "ys"]
HELPERS = """
@procedure
def mix(a: Big, k: Word, b: Big) -> tuple[Big, Word]:
    if k > 3:
        c, j = mix(b, k >> 2, a + 1)
        return c + a, j + 1
    return a ^ b, k

@procedure
def grow(items: list[Big], k: Word = 2) -> Word:
    for i in range(k % 3):
        items.append(i)
    return len(items)

@procedure
def total(items: list[Big]) -> Big:
    result = Big(0)
    for item in items:
        result += item
    return result

@procedure
def is_odd(a: Big) -> bool:
    return a % 2 == 1
"""


class Author:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.loops = 0

    def fill(self, forms, depth):
        text = self.rng.choice(forms)
        makers = {"W": self.word, "B": self.big, "T": self.test}
        names = {"U": WORDS, "X": BIGS, "L": LISTS, "K": "012345"}
        pieces = text.split("$")
        for index, piece in enumerate(pieces[1:], 1):
            key = piece[0]
            made = makers[key](depth - 1) if key in makers else self.rng.choice(names[key])
            pieces[index] = made + piece[1:]
        return "".join(pieces)

    def word(self, depth):
        compound = [
            "($W + $W)", "($W * $W % 1000)", "($W // ($W + 1))", "Word($B % ($W + 1))",
            "Big($B).bit_length()", "Big($B).bit_count()", "($W if $T else $W)", "len($L)",
            "min($W, $W)", "($W >> $K)", "($W ** 2 % 64)", "($W & $W)", "Word($W < $B)", "($W & 1)",
        ]  # fmt: skip
        return self.fill(compound * (depth > 0) + ["$U", "$U", "$U", "$K"], depth)

    def big(self, depth):
        compound = [
            "($B + $B)", "(($B * $B) % (1 << 40))", "($B << $W % 9)", "($B >> $W % 9)", "($B | $B)",
            "($B // ($B + 1))", "max($B, $B)", "(($X + $B) - $W % 1)", "($X ** 2 >> 30)", "$W",
            "($B if $T else $B)", "total($L)", "($B % (1 << $W % 16))", "($B + 1 - 1)",
        ]  # fmt: skip
        return self.fill(compound * (depth > 0) + ["$X"] * 5, depth)

    def test(self, depth):
        compound = ["($T and $T)", "($T or $T)", "(not $T)", "($W <= $U < $B)"]
        simple = ["$B < $B", "$W == $W", "$B != 0", "$W >= $B", "$L", "$U", "$X % 2", "is_odd($B)"]
        return self.fill(compound * (depth > 0) + simple, depth)

    def block(self, depth, in_loop=False):
        return "\n".join(self.statement(depth, in_loop) for _ in range(self.rng.randint(1, 3)))

    def statement(self, depth, in_loop):
        def indented(in_loop):
            return "\n    " + self.block(depth - 1, in_loop).replace("\n", "\n    ")

        if depth and self.rng.random() < 0.45:
            self.loops += 1
            i = f"i{self.loops}"
            head = self.fill(
                [
                    "if $T:", "if $T:", f"for {i} in range($W % 4):", "for w in range(1, 6, 2):",
                    f"for {i} in range($W % 3, -1, -1):", "for v in reversed(range($W % 3)):",
                ],
                2,
            )  # fmt: skip
            if head.startswith("for"):
                return head + indented(True) + (f"\n    u += {i}" if i in head else "")
            otherwise = "\nelse:" + indented(in_loop) if self.rng.random() < 0.5 else ""
            return head + indented(in_loop) + otherwise
        simple = [
            "$U = $W", "$X = $B % (1 << 50)", "$U += 1", "$X >>= 1", "$X += $B", "$L.append($B)",
            "x, y = y, x", "u, v = v, u % (v + 1)", "$X, $U = mix($B, $W, $B)", "$U = grow($L, $W)",
            "if xs:\n    $X = xs.pop()", "if ys:\n    $X = ys[-1] + $B", "$L.reverse()",
            "x, z = divmod($B, $B + 1)", "xs = ys[::-1]", "ys = [$B, $W]", "ys.extend([$B])",
            "xs = [k + $W for k in ys if k % 2]", "for y in xs:\n    z += y", "ys = xs.copy()",
        ]  # fmt: skip
        return self.fill(simple + ["if $T:\n    break", "if $T:\n    continue"] * in_loop, 3)

    def program(self):
        body = "\n".join(self.statement(2, False) for _ in range(5))
        kept = self.rng.sample(WORDS + BIGS + LISTS, self.rng.randint(1, 6))
        lines = ["w = 7", "z = Big(0)", "ys: list[Big] = [1]", *body.split("\n")]
        lines.append("out: list[Big] = []")
        lines += [f"out.{'extend' if name in LISTS else 'append'}({name})" for name in kept]
        head = "@procedure\ndef main(u: Word, x: Big, v: Word, y: Big, xs: list[Big]) -> list[Big]:"
        return HELPERS + "\n    ".join([f"\n{head}", *lines, "return out\n"])


def load(path, decorator, word, big):
    namespace = {"procedure": decorator, "Word": word, "Big": big}
    exec(compile(path.read_text(), str(path), "exec"), namespace)
    return namespace["main"]


@pytest.mark.parametrize("seed", range(25))
def test_a_random_procedure_computes_what_python_does(seed, tmp_path):
    author = Author(seed)
    path = tmp_path / "generated.py"
    path.write_text(author.program())
    compiled, plain = load(path, procedure, Word, Big), load(path, lambda f: f, int, int)
    for _ in range(4):
        numbers = [author.rng.getrandbits(author.rng.choice([0, 1, 5, 12])) for _ in range(6)]
        numbers = numbers[: author.rng.randint(4, 6)]
        assert answer_of(compiled, *numbers) == plain(*numbers[:4], numbers[4:])
    native, reference = (
        execution_of(compiled, *numbers, engine=engine) for engine in ("native", "reference")
    )
    assert (native.cost, native.state) == (reference.cost, reference.state)
    assert machine_of(compiled).tapes == 4
