"""Names for source files that mean the same on any computer."""

import os
from functools import cache
from pathlib import Path


@cache
def portable_path(file: str) -> str:
    """An absolute path from its top package down, or as a bare name if it is in no package."""
    path = Path(file)
    if not path.is_absolute():
        return path.as_posix()
    folder = path.parent
    while folder != folder.parent and os.path.isfile(folder / "__init__.py"):
        folder = folder.parent
    return path.relative_to(folder).as_posix()
