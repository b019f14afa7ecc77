"""Object code on disk, under keys that change with the CPU and with the compiler."""

import sys
from functools import cache
from pathlib import Path

from tapesim.engines.native import llvm
from tapesim.machine import disk_cache


def read(key: str) -> bytes | None:
    return disk_cache.read(f"{_compiler()} {key}")


def write(key: str, content: bytes) -> None:
    disk_cache.write(f"{_compiler()} {key}", content)


@cache
def _compiler() -> str:
    sources = disk_cache.digest_of_sources([Path(__file__).parent])
    return f"{llvm.identity()} {sys.version_info[:2]} {sources}"
