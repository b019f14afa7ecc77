"""A rule gives types to one operation on some types of operands, and emits its typed IR."""

import importlib
import pkgutil


def load() -> None:
    """Each module registers its rules when it is imported."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
