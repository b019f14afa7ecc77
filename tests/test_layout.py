"""The tree stays easy to find one's way in."""

from pathlib import Path

import tapesim

ROOT = Path(__file__).parent.parent


def test_no_subpackage_shadows_a_public_function():
    folders = {path.stem for path in (ROOT / "tapesim").iterdir()}
    assert folders & set(tapesim.__all__) == {"problems"}


def test_the_manual_lists_every_folder():
    manual = (ROOT / "docs" / "development.md").read_text("utf-8")
    packages = [path.parent.name for path in (ROOT / "tapesim").glob("*/__init__.py")]
    assert [name for name in packages if f"`{name}/`" not in manual] == []
