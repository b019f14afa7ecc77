"""Small loops in plain Python, each of which a tape can do in about n steps, up to logarithms.

A parameter's name says what it is given. One that has a `grid`, or whose name ends in `_squared`,
needs n² steps.
"""

import importlib
import inspect
import random
from pathlib import Path

LOOPS = [
    function
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py"))
    for name, function in vars(importlib.import_module(f"{__name__}.{path.stem}")).items()
    if inspect.isfunction(function) and not name.startswith("_")
]


def power_of(loop):
    return 1 + ("grid" in inspect.signature(loop).parameters or loop.__name__.endswith("_squared"))


def arguments(loop, n, seed=0):
    rng = random.Random(seed)

    def items():
        return [rng.randrange(8) for _ in range(n)]

    def ascending():
        return sorted(rng.randrange(2 * n) for _ in range(n))

    def number():
        return rng.getrandbits(n) | 1 << n >> 1

    makers = {"xs": items, "ys": items, "up": ascending, "rising": ascending}
    makers |= {
        "a": number,
        "b": number,
        "n": lambda: n,
        "grid": lambda: [items() for _ in range(n)],
    }
    return tuple(makers[name]() for name in inspect.signature(loop).parameters)
