"""Object code on disk, under keys that change with the CPU and with the compiler."""

import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from tapesim.engines.native import llvm
from tapesim.machine import disk_cache


def function(key: str, text: Callable[[], object]) -> llvm.ObjectCode:
    """The optimised code of a function that `key` describes in full. It is compiled only once."""
    if stored := read(key):
        name, _, content = stored.partition(b" ")
        return llvm.ObjectCode(name.decode(), content)
    code = llvm.compile_function(str(text()), optimise=True)
    write(key, code.name.encode() + b" " + code.content)
    return code


def read(key: str) -> bytes | None:
    return disk_cache.read(f"{_compiler(llvm.identity())} {key}")


def write(key: str, content: bytes) -> None:
    disk_cache.write(f"{_compiler(llvm.identity())} {key}", content)


@cache
def _compiler(identity: str) -> str:
    sources = disk_cache.digest_of_sources([Path(__file__).parent])
    return f"{identity} {sys.version_info[:2]} {sources}"
