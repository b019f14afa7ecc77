"""Names tapesim's own files without the folder of installation, as in `<tapesim>/lib/runs.py`.

Digests and cached tables use these names, so that what was built for a wheel serves wherever that
is installed. Any other file keeps its path.
"""

import functools
import importlib.util
import os

_PACKAGES = "tapesim", "tapesim_algorithms"


@functools.cache
def portable_name(path: str) -> str:
    for name, folder in _folders().items():
        if path.startswith(folder):
            return name + path.removeprefix(folder).replace(os.sep, "/")
    return path


@functools.cache
def local_path(portable: str) -> str:
    for name, folder in _folders().items():
        if portable.startswith(name):
            return folder + portable.removeprefix(name).replace("/", os.sep)
    return portable


@functools.cache
def _folders() -> dict[str, str]:
    specs = filter(None, map(importlib.util.find_spec, _PACKAGES))
    return {
        f"<{spec.name}>/": os.path.dirname(spec.origin) + os.sep for spec in specs if spec.origin
    }
