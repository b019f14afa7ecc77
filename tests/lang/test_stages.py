"""The IR that each stage prints. The compiler's page is the golden file for the main ones."""

import re
from pathlib import Path

import pytest
from programs import function_with, load

from tapesim.lang.driver.build import print_ir
from tapesim.lang.driver.pipeline import STAGES
from tapesim.lang.host.plain import as_program
from tapesim.registry.building import chooser

PAGE = (Path(__file__).parents[2] / "docs" / "compiler.md").read_text("utf-8")


def ir(folder, text, stage):
    return print_ir(as_program(load(folder, text)), chooser(), None, stage)


def test_the_page_shows_what_the_stages_print(tmp_path):
    source, *listings = re.findall(r"^```\w+\n(.*?)^```$", PAGE, re.DOTALL | re.MULTILINE)
    text = source + "main = steepest"
    assert [ir(tmp_path, text, stage) for stage in ("syntax", "tidy", "names")] == listings
    assert all(f"`{stage}`" in PAGE for stage in STAGES)


@pytest.mark.parametrize(
    ("body", "stage", "line"),
    [
        ("a, b = divmod(n, 7)\nreturn a, b", "tidy", "    a: int, b: int = divmod n, 7"),
        ("ys = xs\nys.append(n)\nreturn len(xs)", "ownership", "    append xs, n"),
        ("return n - 1", "signs", "    %1: int = signed subtract n, 1"),
        ("return n - 1 if n > 0 else 0", "signs", "    %1: int = subtract n, 1"),
        (
            "t = 0\nfor i in range(n):\n    t += i\nreturn t",
            "widths",
            "    t: short int = add t, i",
        ),
        ("t = 1\nfor i in range(n):\n    t += t\nreturn t", "widths", "    t: int = add t, t"),
        ("while len(xs) > n:\n    xs.pop()", "access", "    # xs: length"),
        ("while n:\n    n -= 1\n    xs.append(xs[n])", "access", "    # xs: length|cursor|tail"),
        ("n += 1\nreturn n", "names", "    n: int = signed add n, 1"),
    ],
)
def test_a_pass_does_its_part(tmp_path, body, stage, line):
    assert line in ir(tmp_path, function_with(body, "n: int, xs: list[int]"), stage).split("\n")
