import pytest

from tools.oldest_versions import constraints

PROJECT = """
[project]
dependencies = [{}]
optional-dependencies.dev = ["dask[distributed]>=2024.1", "types-tqdm"]
"""


def test_each_floor_becomes_a_pin():
    text = PROJECT.format(""" "click >= 8.2, <9", "colorama~=0.4; os_name == 'nt'" """)
    assert constraints(text) == ["click==8.2", "colorama==0.4; os_name == 'nt'", "dask==2024.1"]


def test_a_dependency_without_a_floor_is_refused():
    with pytest.raises(SystemExit, match="numpy needs an oldest version"):
        constraints(PROJECT.format('"numpy"'))
