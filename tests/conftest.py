import gc
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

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

# Building makes many small objects. One collection before each test is enough.
gc.set_threshold(10_000_000)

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


@pytest.fixture(autouse=True)
def earlier_tests_out_of_sight():
    """Machines stay cached as millions of tuples. Unless they are frozen, each full collection
    walks them all, and so does each sweep, which looks for open files."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def no_spare_core_for_tests_of_machines(request, monkeypatch):
    """The other workers have the other cores."""
    if request.path.parent.name in ("algorithms", "lang", "lib", "papers"):
        monkeypatch.setattr("tapesim.engines.native.run.has_spare_core", lambda: False)
