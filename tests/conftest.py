import functools
import gc
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from tapesim.lang.host import digests

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The IR is checked after every pass, in child processes too.
os.environ["TAPESIM_VERIFY_IR"] = "1"

# Built machines stay in memory as millions of tuples, which each full collection has to walk.
gc.set_threshold(100_000)

# A shell starts a background job, as in `make test &`, with Ctrl-C ignored. Child processes would
# inherit that, but they get the default in place of a handler.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def cache_of_their_own(tmp_path_factory):
    """The tests leave the user's cache alone. xdist's workers share the parent of their folders.

    They build every table, whether or not the checkout has a prebuilt cache.
    """
    base = tmp_path_factory.getbasetemp()
    base = base.parent if base.name.startswith("popen-") else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TAPESIM_CACHE", str(base / "cache"))
        patch.setenv("TAPESIM_PREBUILT", str(base / "nothing prebuilt"))
        yield


@pytest.fixture
def nothing_edited(monkeypatch):
    """For thousands of tiny runs, where looking for edits would take most of the time."""
    monkeypatch.setattr(digests, "digest", functools.cache(digests.digest))
