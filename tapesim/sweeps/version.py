"""Tells one tapesim from another, so that a cluster's workers can be held to the sweep's own."""

import functools
import hashlib
import importlib.metadata
import sys
from pathlib import Path

PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


@functools.cache
def exact_version() -> str:
    """With a digest of the source, since two checkouts can share a release number."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    sources = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    for name in sorted(sources):
        digest.update(name.encode() + b"\0" + sources[name].read_bytes().replace(b"\r\n", b"\n"))
    try:
        release = importlib.metadata.version("tapesim")
    except importlib.metadata.PackageNotFoundError:
        release = "unreleased"
    return f"{release} (source {digest.hexdigest()[:8]}, on Python {PYTHON})"
