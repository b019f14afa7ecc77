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
    assert [ir(tmp_path, text, stage) for stage in ("syntax", "simplify", "names")] == listings[:3]
    assert all(f"`{stage}`" in PAGE for stage in STAGES)


def test_linking_brings_in_the_multiplier(tmp_path):
    text = function_with("return a * a * b if a > 0 < b else 0", "a, b")
    assert "def multiply(" not in ir(tmp_path, text, "names")
    assert "multiply[multiply] a, a" in (linked := ir(tmp_path, text, "link"))
    assert "def multiply(" in linked


@pytest.mark.parametrize(("earlier", "stage"), [("tidy", "simplify"), ("ownership", "borrows")])
def test_a_stage_keeps_the_name_that_it_was_released_with(tmp_path, earlier, stage):
    text = function_with("ys = xs\nys.append(n)\nreturn xs")
    assert ir(tmp_path, text, earlier) == ir(tmp_path, text, stage)
