"""Each operation in the manual's tables of costs grows as its row says."""

import math
import random
import re
from collections import deque
from pathlib import Path

import pytest
from harness import plain_divider
from programs import function_with, load

import tapesim

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text("utf-8")

# The exponent of each formula, with the schoolbook as the multiplier, and a size to try it at.
# Logarithms add a little to an exponent, and so does a loop's own counting take a little off.
EXPONENTS = {"1": (0, 256), "N": (1, 512), "M(N)": (2, 1800), "N²": (2, 128), "N · M(N)": (3, 48)}
EXPONENTS |= {"lg n": (0, 64), "n": (1, 128), "n lg n": (1, 64), "n lg²n": (1, 64)}


def operations():
    section = PAGE[PAGE.index("## What it costs") : PAGE.index("### Where values lie")]
    for cell, formula in re.findall(r"^\| (`.*`) \| (.*) \|$", section, re.MULTILINE):
        for operation in re.findall(r"`(.*?)`", cell):
            yield operation.replace("\\|", "|"), formula


def arguments(size):
    rng = random.Random(size)
    a, b, m = (rng.getrandbits(size) | 1 << size - 1 | 1 for _ in range(3))
    xs = [rng.randrange(1, 7) for _ in range(size)] + [7]
    grid = [[1] * size] * size
    others = {"s": set(range(size)), "d": dict.fromkeys(range(size), 1), "q": deque(xs)}
    others |= {"t": "".join("_abcdefg"[x] for x in xs), "it": xs}
    return others | {"a": a, "b": b, "m": m, "k": size, "x": 7, "xs": xs, "ys": xs[:], "grid": grid}


def test_the_tables_are_read():
    assert {formula for _, formula in operations()} == set(EXPONENTS)


@pytest.mark.parametrize(("operation", "formula"), list(operations()))
def test_an_operation_costs_what_the_manual_says(tmp_path, operation, formula):
    names = [name for name in arguments(2) if re.search(rf"\b{name}\b", operation)]
    is_statement = operation.startswith("del ") or re.search(r" \S*= ", operation.replace("==", ""))
    body = (
        "import heapq\nfrom collections import Counter\n"
        + "it = iter(it)\n" * ("it" in names)
        + "for i in range(1, rounds):\n"
        f"    {operation if is_statement else f'result = {operation}'}\n"
        f"return {', '.join(name for name in names if name not in ('k', 'it')) or 0}"
    )
    main = load(tmp_path, function_with(body, ", ".join(["rounds", *names])))
    wanted, size = EXPONENTS[formula]
    options = {"multiplier": "schoolbook"} if wanted > 1 and "str" not in operation else {}
    if wanted == 3:  # At sizes this small, the linear terms of Newton's division would show.
        options["divider"] = plain_divider

    def steps(size):
        """Of the later rounds. The first ones bring a cursor to where it is needed."""
        given = [arguments(size)[name] for name in names]
        rounds = (1, 2) if wanted > 1 else (3, 11)
        few, more = (tapesim.run(main, each, *given, options=options).steps for each in rounds)
        return more - few

    assert math.log(steps(4 * size) / steps(size), 4) == pytest.approx(wanted, abs=0.3)
