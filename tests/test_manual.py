"""The examples in the manual and in examples/ run as written."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from bench import command

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```python\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def name_of(path):
    return path.name


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=name_of
)
def test_the_python_on_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "page.py"
    script.write_text("\n".join(BLOCK.findall(page.read_text("utf-8"))), "utf-8")
    assert any(not name.startswith("__") for name in runpy.run_path(str(script)))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_on_a_page_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)$", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=name_of)
def test_an_example_does_what_its_first_line_says(example, monkeypatch):
    monkeypatch.chdir(ROOT)
    _, _, *words = shlex.split(re.search(r'Try: (.*)"""', example.read_text("utf-8"))[1])
    for verb in ("run", "trace", "profile"):
        assert command(verb, *words).status == 0
    assert '"verified": true' in command("run", *words, "--format", "json").out


RECIPES = re.findall(r"^tapesim (?!\{)(.*)$", (ROOT / "docs/recipes.md").read_text("utf-8"), re.M)


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: Path(recipe.split()[-1]).stem)
def test_a_recipe_draws_its_picture(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    *words, picture = shlex.split(recipe)
    assert command(*words, tmp_path / "new.png").status == 0
    assert (tmp_path / "new.png").read_bytes()[:4] == Path(picture).read_bytes()[:4] == b"\x89PNG"
