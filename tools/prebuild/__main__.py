"""Makes the prebuilt cache: python -m tools.prebuild [FOLDER] [--only NAME...]

It holds the bundled algorithms' tables, and the graphs of the routines that they and `samples.py`
call. `hatch_build.py` runs this before tapesim is installed, with few of its dependencies.
"""

import argparse
import gc
import inspect
import os
import sys
import tempfile
import zlib
from collections.abc import Collection
from pathlib import Path

from tapesim.lang.driver.build import build_machine
from tapesim.lang.routines import fragments
from tapesim.machine import disk_cache
from tapesim.registry.building import build_one, chooser
from tapesim.registry.catalogue import ENTRY_POINT_GROUP, catalogue, find
from tools.prebuild import samples

BUNDLED = "tapesim_algorithms"


def declare_entry_point(site: Path) -> None:
    """The compiler finds its multiplier in the catalogue, which is empty until installation."""
    (metadata := site / "tapesim-0.dist-info").mkdir()
    (metadata / "entry_points.txt").write_text(f"[{ENTRY_POINT_GROUP}]\nbundled = {BUNDLED}\n")
    sys.path[:0] = str(site), str(Path(__file__).parents[2] / "algorithms")


def build_all(only: Collection[str]) -> None:
    for algorithm in catalogue():
        if algorithm.program.__module__.startswith(BUNDLED) and (
            not only or algorithm.name in only
        ):
            build_one(algorithm)
            gc.freeze()  # Tables stay in memory, where each collection would walk them again.
    for name, function in inspect.getmembers(samples, inspect.isfunction):
        if function.__module__ == samples.__name__ and (not only or name in only):
            build_machine(find(function).program, chooser())  # Nobody needs its table.
            fragments.save()


def prebuild(folder: Path, only: Collection[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        # What either cache already has would not be built, and so be missing from the new one.
        os.environ["TAPESIM_CACHE"] = os.environ["TAPESIM_PREBUILT"] = scratch
        declare_entry_point(Path(scratch))
        build_all(only)
        for old in folder.glob(f"*{disk_cache.SUFFIX}"):
            old.unlink()
        for new in Path(scratch).glob(f"*{disk_cache.SUFFIX}"):
            (folder / new.name).write_bytes(zlib.compress(new.read_bytes()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tools.prebuild", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=disk_cache.prebuilt_folder())
    parser.add_argument("--only", nargs="+", default=(), metavar="NAME")
    arguments = parser.parse_args()
    prebuild(arguments.folder, arguments.only)
