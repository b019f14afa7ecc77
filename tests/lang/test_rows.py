"""Loops on tables, whose rows the compiler keeps apart, on indices that wrap and coincide."""

import random

import pytest
from programs import agrees, function_with, load

ROWS = ["i", "i - 1", "i + 1", "k", "0", "-1"]
COLUMNS = ["j", "j - 1", "0"]
ENDINGS = ["pass", "break", "continue", "return m[0][0], m", "m[i].append(j)", "t += len(m[k])"]


def random_body(rng):
    def cell():
        return f"m[{rng.choice(ROWS)}][{rng.choice(COLUMNS)}]"

    written = rng.choice([f"m[{rng.choice(ROWS)}][j]", "row[j]", "t"])
    reads = f"{cell()} + {cell()}" if written != "row[j]" else "row[j - 1] + j"
    ending = rng.choice(ENDINGS[:3] if written == "row[j]" else ENDINGS)
    return (
        "t = 0\n"
        "for i in range(first, len(m) - 1):\n"
        "    row = m[i]\n"
        "    for j in range(width):\n"
        f"        {written} += {reads}\n"
        f"        if j == k:\n            {ending}\n"
        "return t, m"
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_loop_on_rows_means_what_python_means(tmp_path, seed):
    rng = random.Random(seed)
    main = load(tmp_path, function_with(random_body(rng), "m, first, k, width"))
    for height, first, k, width in [(1, -1, 0, 3), (2, -1, -2, 3), (4, 0, 1, 3), (3, 0, 5, 0)]:
        table = [[rng.randint(-3, 3) for _ in range(3)] for _ in range(height)]
        agrees(main, table, first, k, width)
    agrees(main, [[1, 2], [3, 4]], 0, 2, 2)
