"""The cache that an installation brings only saves time: every table is the same without it."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MINE = """
def main(size: int, gap: int) -> list[int]:
    seen = [False] * size
    for k in range(0, size, gap):
        seen[k] = True
    return [k for k in range(size) if seen[k]]
"""
REPORT = """
import hashlib, json, sys, tapesim
from tapesim.lang.routines import explorer
explore, explored = explorer._explore, []
explorer._explore = lambda *given: explored.append(1) or explore(*given)
machine = tapesim.build(sys.argv[1])
whole = hashlib.sha256(repr(machine.states).encode()).hexdigest()  # with names, files and lines
print(json.dumps([whole, len(explored), "tapesim.lang.table.flatten" in sys.modules]))
"""


def python_in(tree, *words, python=sys.executable, path=(), **variables):
    path = os.pathsep.join(map(str, [tree, tree / "algorithms", *path]))
    environment = {**os.environ, "PYTHONPATH": path, "TAPESIM_PREBUILT": "", **variables}
    return subprocess.check_output([python, *words], cwd=tree, env=environment, text=True)


def usual_python():
    """Under `make test-newest` it is another version than the one that runs the tests."""
    found = shutil.which("python3")
    check = "import sys; sys.exit(sys.version_info < (3, 11))"
    return found if found and not subprocess.call([found, "-c", check]) else sys.executable


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """A copy of the source, prebuilt with no other packages than the build asks for."""
    tree, packages = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("packages")
    for part in ("tapesim", "algorithms", "tools"):
        shutil.copytree(ROOT / part, tree / part, ignore=shutil.ignore_patterns("_prebuilt"))
    requires = tomllib.loads((ROOT / "pyproject.toml").read_text())["build-system"]["requires"]
    for name in {"attr", *(each.partition(">")[0] for each in requires)} - {"hatchling"}:
        shutil.copytree(Path(importlib.util.find_spec(name).origin).parent, packages / name)
    words = "-S", "-m", "tools.prebuild", "--only", "eratosthenes", "flags", "naturals"
    python_in(tree, *words, python=usual_python(), path=[packages])
    return tree


@pytest.fixture
def installed(wheel, tmp_path):
    return shutil.copytree(wheel, tmp_path / "installed")


def first_build(tree, name="eratosthenes", **variables):
    """The table's digest, how many routines were explored, and whether the compiler ran."""
    cache = tree.parent / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    return json.loads(python_in(tree, "-c", REPORT, name, TAPESIM_CACHE=str(cache), **variables))


def build_without(tree, name="eratosthenes"):
    return first_build(tree, name, TAPESIM_PREBUILT=str(tree / "nothing"))


def test_it_serves_in_another_folder_and_gives_the_same_table(installed):
    table, explored, compiled = build_without(installed)
    assert explored and compiled
    assert first_build(installed) == [table, 0, False]


def test_a_users_program_is_spared_most_of_the_exploring(installed):
    (installed / "mine.py").write_text(MINE)
    table, explored, _ = build_without(installed, "mine.py")
    same, fewer, _ = first_build(installed, "mine.py")
    assert same == table
    assert fewer < explored / 4


def test_damaged_files_are_passed_by(installed):
    table, *_ = first_build(installed)
    files = sorted((installed / "tapesim/_prebuilt").iterdir())
    contents = [file.read_bytes() for file in files]
    for number, file in enumerate(files):
        file.write_bytes([contents[number][:-9], b"", contents[number - 1]][number % 3])
    same, explored, compiled = first_build(installed)
    assert same == table
    assert explored and compiled


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("tapesim/lib/tables.py", "_CONTROL_DIGITS = ", "_CONTROL_DIGITS = -1 + "),
        ("tapesim/lib/tables.py", "\n@routine\n", "\n\n@routine\n"),
        ("tapesim/lang/table/flatten.py", "{place.routine}:", "{place.routine} line "),
    ],
)
def test_it_is_not_used_for_what_was_edited_since(installed, file, old, new):
    before, *_ = first_build(installed)
    (installed / file).write_text((installed / file).read_text().replace(old, new))
    assert before != first_build(installed)[0] == build_without(installed)[0]


def test_a_users_bytecode_is_named_for_one_python_alone(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import sys\nfrom tapesim.lang.host.digests import digest\n"
        "from tapesim_algorithms.sieves import eratosthenes\n"
        "sys.version += sys.argv[1]\nprint(digest(eratosthenes.eratosthenes), digest(lambda: 1))"
    )
    (own, users), (own_later, users_later) = (
        python_in(ROOT, script, version).split() for version in ("a", "b")
    )
    assert own == own_later != "None"
    assert users != users_later
