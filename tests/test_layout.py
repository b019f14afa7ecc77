"""The tree stays easy to find one's way in."""

import ast
import re
from pathlib import Path

import tapesim

ROOT = Path(__file__).parent.parent
SOURCES = [*(ROOT / "tapesim").rglob("*.py"), *(ROOT / "algorithms").rglob("*.py")]


def type_names(path):
    """The public classes and aliases that a module defines."""
    for node in ast.parse(path.read_text("utf-8")).body:
        match node:
            case ast.Assign(value=ast.Call(func=ast.Name("TypeVar" | "ParamSpec"))):
                continue
            case ast.ClassDef(name) | ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
                if re.match(r"[A-Z]+[a-z]", name):
                    yield name


def test_no_type_name_is_defined_twice():
    homes = {}
    for path in SOURCES:
        for name in set(type_names(path)):
            homes.setdefault(name, []).append(path.relative_to(ROOT).as_posix())
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_no_subpackage_shadows_a_public_function():
    folders = {path.stem for path in (ROOT / "tapesim").iterdir()}
    assert folders & set(tapesim.__all__) == {"problems"}


def test_the_manual_lists_every_folder():
    manual = (ROOT / "docs" / "development.md").read_text("utf-8")
    packages = [path.parent.name for path in (ROOT / "tapesim").glob("*/__init__.py")]
    assert [name for name in packages if f"`{name}/`" not in manual] == []
