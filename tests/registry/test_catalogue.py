import pytest
import toys
from bench import TOYS

import tapesim
from tapesim import InputError, TapesimWarning, problems
from tapesim.registry.catalogue import catalogue, find, select

PROGRAM = """
from tapesim import algorithm, problems
from tapesim.lang import Word, procedure

@algorithm("{name}", problem=problems.{problem})
@procedure
def program(n: Word) -> Word:
    return n
"""


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    """A user's installed package, beside the bundled one."""
    (tmp_path / "extra-1.dist-info").mkdir()
    (tmp_path / "extra-1.dist-info/METADATA").write_text("Name: extra\nVersion: 1\n")
    (tmp_path / "extra-1.dist-info/entry_points.txt").write_text(
        "[tapesim.algorithms]\nextra = extra_algorithms\n"
    )
    package = tmp_path / "extra_algorithms"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "one.py").write_text(PROGRAM.format(name="my-sieve", problem="PRIMES"))
    (package / "two.py").write_text(PROGRAM.format(name="my-squares", problem="NONSQUAREFREE"))
    (package / "broken.py").write_text("import missing_library")
    monkeypatch.syspath_prepend(tmp_path)
    catalogue.cache_clear()
    yield
    catalogue.cache_clear()


def test_an_installed_package_joins_the_catalogue(plugin):
    with pytest.warns(TapesimWarning, match="extra_algorithms.broken are left out"):
        assert {"my-sieve", "my-squares"} <= {entry.name for entry in tapesim.catalogue()}
    sieves = select(["sieves", "my-sieve"])
    assert {entry.problem for entry in sieves} == {problems.PRIMES}
    assert sieves.count(find("my-sieve")) == 1
    with pytest.raises(InputError, match="did you mean my-sieve"):
        find("my_seive")
    with pytest.raises(InputError, match="sieves is not one algorithm"):
        find("sieves")


def test_a_file_is_searched_by_function_and_by_declared_name(tmp_path):
    assert find(f"{TOYS}:gcd") is find(f"{TOYS}:euclid")
    assert find(toys.walk).summary == "Takes 2c + 2 steps on c cells."
    (tmp_path / "only.py").write_text(PROGRAM.format(name="only", problem="PRIMES"))
    assert find(str(tmp_path / "only.py")).name == "only"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def f(:", r"mine.py, line 1: invalid syntax"),
        ("\n1 / 0", r"mine.py, line 2: ZeroDivisionError"),
        ("raise SystemExit(4)", r"mine.py, line 1: SystemExit"),
        ("f = 3", r"f in .* is not an algorithm or a function"),
        ("f = abs", r"is not a function defined with `def`; write one that calls it"),
        ("n = input()", r"line 1: the file asks for input when it is loaded"),
        ("", r"has no 'f'; it has no function"),
    ],
)
def test_a_fault_in_a_users_file_is_named(tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(InputError, match=message):
        find(f"{tmp_path}/mine.py:f")
