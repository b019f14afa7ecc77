"""Measures which lines of the compiler a soak reaches."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from coverage import Coverage

from tapesim import lang

_FOLDERS = [Path(lang.__file__).parent / name for name in ("front", "inference", "passes", "back")]
_SETTINGS = r"""
[run]
concurrency = multiprocessing
data_file = {data}
include = {files}
[report]
# A refusal is a call of a function that is named for refusing, or the raising of an error.
exclude_also =
    refuse\w*\(
    raise (error_at|Refusal)\(
"""


def soak_with_coverage(options: list[str]) -> int:
    """Runs the soak in a new process, so that imports are measured too. Gives its exit code."""
    with TemporaryDirectory() as scratch:
        settings = Path(scratch, "settings")
        files = ",".join(f"{folder}/*" for folder in _FOLDERS)
        settings.write_text(_SETTINGS.format(data=Path(scratch, "data"), files=files), "utf-8")
        command = ["coverage", "run", f"--rcfile={settings}", "-m", "tools.soak", *options]
        code = subprocess.call([sys.executable, "-m", *command])
        measured = Coverage(config_file=settings)
        measured.combine()
        measured.report(show_missing=True, skip_covered=True)
        with open(os.devnull, "w", encoding="utf-8") as nowhere:
            for folder in _FOLDERS:
                reached = measured.report(list(map(str, folder.rglob("*.py"))), file=nowhere)
                click.echo(f"{reached:8.1f}% of the lines of {folder.name}, refusals aside")
    return code
