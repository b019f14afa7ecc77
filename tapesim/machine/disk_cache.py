"""What is slow to make, kept on disk. It only saves time: whatever goes wrong with it is a miss.

A file is written under another name and then renamed, so runs that start together see all of it
or none. It begins with a digest of its key and content, so nothing damaged is ever loaded.

An installation brings a second cache of the same files, compressed and never written to. It is
called prebuilt, and `tools/prebuild` makes it.
"""

import hashlib
import os
import tempfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import platformdirs

MAX_BYTES = 256 << 20
SUFFIX = ".tapesim-cache"
DIGEST_BYTES = hashlib.sha256().digest_size

_untrimmed: dict[Path, int] = {}
"""For each folder, the bytes that this process has written since it last trimmed it."""


def folder() -> Path:
    return Path(os.environ.get("TAPESIM_CACHE") or platformdirs.user_cache_dir("tapesim"))


def prebuilt_folder() -> Path:
    return Path(os.environ.get("TAPESIM_PREBUILT") or Path(__file__).parents[1] / "_prebuilt")


def read(key: str) -> bytes | None:
    try:
        path = _path(key)
        stored = path.read_bytes()
    except OSError:
        return None
    if (content := _content(key, stored)) is None:
        return None
    with suppress(OSError):
        os.utime(path)  # The files unused for longest are the first to go.
    return content


def read_prebuilt(key: str) -> bytes | None:
    try:
        return _content(key, zlib.decompress((prebuilt_folder() / _name(key)).read_bytes()))
    except (OSError, zlib.error):
        return None


def write(key: str, content: bytes) -> None:
    with suppress(OSError):
        path = _path(key)
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(suffix=SUFFIX, dir=path.parent)
        try:
            with open(handle, "wb") as file:
                file.write(_digest(key, content) + content)
            os.replace(draft, path)
        finally:
            Path(draft).unlink(missing_ok=True)
        _trim_if_due(path.parent, len(content))


def digest_of_sources(packages: Iterable[Path]) -> str:
    """For a key: changes with any edit to the Python files in these folders, wherever they lie."""
    digest = hashlib.sha256()
    for package in packages:
        for parent, folders, files in os.walk(package):
            folders[:] = sorted(set(folders) - {"__pycache__"})
            within = parent.removeprefix(str(package)).replace(os.sep, "/")
            for name in sorted(name for name in files if name.endswith(".py")):
                with open(os.path.join(parent, name), "rb", buffering=0) as source:
                    digest.update(os.fsencode(f"{within}/{name}\0") + source.read())
    return digest.hexdigest()


def _trim_if_due(where: Path, written: int) -> None:
    """Trimming lists the folder, which is too slow to do for each of many small files."""
    _untrimmed[where] = _untrimmed.get(where, MAX_BYTES) + written
    if _untrimmed[where] > MAX_BYTES // 64:
        _untrimmed[where] = 0
        _trim(where)


def _trim(where: Path) -> None:
    files = [(path.stat(), path) for path in where.glob(f"*{SUFFIX}")]
    total = 0
    for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
        total += status.st_size
        if total > MAX_BYTES:
            path.unlink(missing_ok=True)


def _path(key: str) -> Path:
    return folder() / _name(key)


def _name(key: str) -> str:
    return _digest(key, b"").hex()[:32] + SUFFIX


def _content(key: str, stored: bytes) -> bytes | None:
    content = stored[DIGEST_BYTES:]
    return content if stored[:DIGEST_BYTES] == _digest(key, content) else None


def _digest(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + b"\0" + content).digest()
