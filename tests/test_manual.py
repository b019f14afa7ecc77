"""The manual is well formed, lists what the code has, and its examples run as written."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import attrs
import pytest
import yaml
from bench import command

import tapesim
from tapesim import lib
from tapesim.cli import commands
from tapesim.problems.standard import STANDARD

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```python\n(.*?)^```$", re.DOTALL | re.MULTILINE)
HIDDEN = re.compile(r"^```.*?^```$|^<!--.*?-->$", re.DOTALL | re.MULTILINE)
"""Listings, and the comments that hold templates."""

for_each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def name_of(path):
    return path.name


def prose(page):
    return HIDDEN.sub("", page.read_text("utf-8"))


def links(page):
    """The file and the anchor of each link that stays in the checkout."""
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        yield (page.parent / target).resolve() if target else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def tables(text):
    """Each paragraph that holds a table's row, as rows of cells."""
    for paragraph in re.split(r"\n\n+", text.strip()):
        if re.search(r"^\|", paragraph, re.MULTILINE):
            yield [re.split(r"(?<!\\)\|", line) for line in paragraph.splitlines()]


def is_well_formed(table):
    has_rule = len(table) > 2 and all(re.fullmatch(r" ?:?-+:? ?", cell) for cell in table[1][1:-1])
    return has_rule and all(len(row) == len(table[0]) and row[0] == row[-1] == "" for row in table)


def column(page, heading):
    """The names in code type, in the columns that have this heading."""
    return [
        name
        for header, _, *rows in tables(prose(ROOT / "docs" / page))
        for place, cell in enumerate(header)
        if cell.strip() == heading
        for row in rows
        for name in re.findall(r"`([\w-]+)", row[place])
    ]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=name_of
)
def test_the_python_on_a_page_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "page.py"
    script.write_text("\n".join(BLOCK.findall(page.read_text("utf-8"))), "utf-8")
    assert any(not name.startswith("__") for name in runpy.run_path(str(script), None, "__main__"))


@for_each_page
def test_the_links_on_a_page_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_index_has_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {target for target, _ in links(ROOT / "README.md")}
    shown = {target for page in PAGES for target, _ in links(page)}
    assert set((ROOT / "docs" / "images").iterdir()) <= shown


def test_the_pages_that_the_code_names_exist():
    folders = "tapesim", "algorithms", "examples", "tools", "benchmarks"
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for name in re.findall(r"docs/[\w-]+\.md", path.read_text("utf-8")):
            assert (ROOT / name).exists(), path


@for_each_page
def test_the_tables_on_a_page_are_well_formed(page):
    assert [table for table in tables(prose(page)) if not is_well_formed(table)] == []


@pytest.mark.parametrize(
    "rows", ["| 1 | 2 || 3 | 4 |", "| 1 |", "| `a | b` | 2 |", "| 1 | 2 |\nText with no gap"]
)
def test_a_broken_table_is_noticed(rows):
    (table,) = tables(f"| a | b |\n|---|--:|\n{rows}\n")
    assert not is_well_formed(table)


def test_the_table_of_problems_has_each_with_its_family():
    listed = zip(column("cli.md", "Problem"), column("cli.md", "Family"), strict=True)
    assert dict(listed) == {name: problem.family for name, problem in STANDARD.items()}


def test_the_reference_lists_every_command_field_and_library_call():
    assert set(column("cli.md", "Command")) == set(commands.list_commands(None))
    stored = {"format", "version", *attrs.fields_dict(tapesim.Record)}
    assert set(column("sweeps.md", "Field")) == stored
    calls = column("routines.md", "In a procedure") + column("routines.md", "In a routine")
    assert {*calls, "Ties"} == set(lib.__all__)


def test_every_bundled_algorithm_is_described():
    page = prose(ROOT / "docs" / "algorithms.md")
    assert [each.name for each in tapesim.catalogue() if f"`{each.name}`" not in page] == []


@pytest.mark.parametrize(
    ("page", "example"), [("README.md", "sieve.py"), ("docs/tutorial.md", "insertion_sort.py")]
)
def test_a_page_quotes_the_example_that_it_measures(page, example):
    quoted = BLOCK.search((ROOT / page).read_text("utf-8"))[1]
    assert quoted in (ROOT / "examples" / example).read_text("utf-8")


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert (citation["title"], citation["version"]) == (project["name"], project["version"])


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=name_of)
def test_an_example_does_what_its_first_line_says(example, monkeypatch):
    monkeypatch.chdir(ROOT)
    _, _, *words = shlex.split(re.search(r'Try: (.*)"""', example.read_text("utf-8"))[1])
    for verb in ("run", "trace", "profile"):
        assert command(verb, *words).status == 0
    assert '"verified": true' in command("run", *words, "--format", "json").out


RECIPES = re.findall(r"^tapesim (.*\.png)$", (ROOT / "docs/recipes.md").read_text("utf-8"), re.M)


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: Path(recipe.split()[-1]).stem)
def test_a_recipe_draws_its_picture(recipe, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    *words, picture = shlex.split(recipe)
    assert command(*words, tmp_path / "new.png").status == 0
    assert (tmp_path / "new.png").read_bytes()[:4] == Path(picture).read_bytes()[:4] == b"\x89PNG"
