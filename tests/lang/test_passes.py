"""Each pass on a few lines of IR. `passes/NAME.ir` has its cases, as IR before and after.

A case opens with `## what it shows`, and has `=>` between the two. After `=>` may also stand
`unchanged`, or `refused:` and the problem.
"""

from pathlib import Path

import pytest

from tapesim.lang.driver.pipeline import PASSES
from tapesim.lang.ir.parsing import parse
from tapesim.lang.ir.printing import show
from tapesim.lang.ir.verifier import verify
from tapesim.lang.passes.borrows import BorrowError

FOLDER = Path(__file__).with_name("passes")


def cases(name):
    for case in ("\n" + (FOLDER / f"{name}.ir").read_text("utf-8")).split("\n## ")[1:]:
        title, _, rest = case.partition("\n")
        before, after = (each.strip() for each in rest.split("\n=>"))
        yield pytest.param(name, before, after, id=f"{name}: {title}")


def outcome(name, before):
    verify(module := parse(before))
    try:
        changed = PASSES[name](module)
    except BorrowError as error:
        return "refused: " + str(error.refusal).splitlines()[0].split(": ", 1)[1]
    verify(changed)
    return "unchanged" if show(changed) == show(module) else show(changed).strip()


@pytest.mark.parametrize(("name", "before", "after"), [c for name in PASSES for c in cases(name)])
def test_a_pass_rewrites_as_its_case_says(name, before, after):
    assert outcome(name, before) == after


@pytest.mark.parametrize("name", PASSES)
def test_each_pass_has_a_case_that_fails_without_it(name):
    assert any(case.values[2] != "unchanged" for case in cases(name))
