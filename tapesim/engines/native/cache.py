"""Object code on disk, under keys that change with the CPU and with the compiler."""

import sys
from functools import cache
from pathlib import Path

from tapesim.engines.native import llvm
from tapesim.machine import disk_cache


def read_function(key: str) -> llvm.ObjectCode | None:
    name, _, content = (read(key) or b"").partition(b" ")
    return llvm.ObjectCode(name.decode(), content) if content else None


def write_function(key: str, code: llvm.ObjectCode) -> None:
    write(key, code.name.encode() + b" " + code.content)


def read(key: str) -> bytes | None:
    return disk_cache.read(f"{_compiler(llvm.identity())} {key}")


def write(key: str, content: bytes) -> None:
    disk_cache.write(f"{_compiler(llvm.identity())} {key}", content)


@cache
def _compiler(identity: str) -> str:
    sources = disk_cache.digest_of_sources([Path(__file__).parent])
    return f"{identity} {sys.version_info[:2]} {sources}"
