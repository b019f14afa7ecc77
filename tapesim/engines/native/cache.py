"""Object code on disk. The cache only saves time: whatever goes wrong with it is a miss.

A file is written under another name and then renamed, so runs that start together see all of it
or none. It begins with a digest of its key and content, so damaged code is never loaded.
"""

import hashlib
import os
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from tapesim.engines.native import llvm

MAX_BYTES = 256 << 20
SUFFIX = ".tapesim-code"
DIGEST_BYTES = hashlib.sha256().digest_size


def folder() -> Path:
    return Path(os.environ.get("TAPESIM_CACHE") or platformdirs.user_cache_dir("tapesim"))


def read(key: str) -> bytes | None:
    try:
        path = _path(key)
        stored = path.read_bytes()
    except OSError:
        return None
    digest, content = stored[:DIGEST_BYTES], stored[DIGEST_BYTES:]
    if digest != _digest(key, content):
        return None
    with suppress(OSError):
        os.utime(path)  # The files unused for longest are the first to go.
    return content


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
        _trim(path.parent)


def _trim(where: Path) -> None:
    files = [(path.stat(), path) for path in where.glob(f"*{SUFFIX}")]
    total = 0
    for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
        total += status.st_size
        if total > MAX_BYTES:
            path.unlink(missing_ok=True)


def _path(key: str) -> Path:
    return folder() / (_digest(key, b"").hex()[:32] + SUFFIX)


def _digest(key: str, content: bytes) -> bytes:
    return hashlib.sha256(_compiler() + key.encode() + b"\0" + content).digest()


@cache
def _compiler() -> bytes:
    """Changes with the CPU, with LLVM, with Python and with any edit to this package."""
    digest = hashlib.sha256(f"{llvm.identity()} {sys.version_info[:2]}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py*")):
        digest.update(source.read_bytes())
    return digest.digest()
