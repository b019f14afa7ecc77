import functools

import pytest

from tapesim.lang.host import digests


@pytest.fixture(autouse=True)
def nothing_edited(monkeypatch):
    """These tests edit no program, and looking for edits would take most of a short run's time."""
    monkeypatch.setattr(digests, "digest", functools.cache(digests.digest))
