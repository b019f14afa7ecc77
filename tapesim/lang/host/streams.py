"""Redirects the standard streams for one thread, and leaves them as they are for the others.

`contextlib.redirect_stdout` would take every thread's output, and two that overlap can leave the
wrong stream in place for good.
"""

import io
import sys
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

from tapesim.lang.host.settings import Turns

_targets: ContextVar[Mapping[str, Any]] = ContextVar("targets")


class _Switch:
    """Stands in for a stream of `sys` while any thread has redirected it."""

    def __init__(self, name: str, usual: Any) -> None:
        self._name, self.usual, self.users = name, usual, 0

    def _target(self) -> Any:
        target = _targets.get({}).get(self._name, self.usual)
        return _Nowhere() if target is None else target  # A windowed program has no streams.

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # such as pickle's hooks, which are sought before __init__
            raise AttributeError(name)
        return getattr(self._target(), name)

    def __iter__(self) -> Iterator[str]:
        yield from self._target()

    def __next__(self) -> Any:
        return next(self._target())


class _Nowhere(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


_switching = Turns()
# The latest are kept, since `print` in another thread may use one without holding a reference.
_switches: dict[str, _Switch] = {}


@contextmanager
def redirected(**streams: Any) -> Iterator[None]:
    """As in `redirected(stdout=file)`. None gives a stream that is empty and keeps nothing."""
    with _switching():
        switches = {name: _installed(name) for name in streams}
    token = _targets.set({**_targets.get({}), **streams})
    try:
        yield
    finally:
        _targets.reset(token)
        with _switching():
            for name, switch in switches.items():
                switch.users -= 1
                if not switch.users and getattr(sys, name) is switch:
                    setattr(sys, name, switch.usual)


def silenced() -> AbstractContextManager[None]:
    nowhere = _Nowhere()
    return redirected(stdout=nowhere, stderr=nowhere)


def _installed(name: str) -> _Switch:
    switch = getattr(sys, name)
    if not (isinstance(switch, _Switch) and switch._name == name):
        if name not in _switches or _switches[name].usual is not switch:
            _switches[name] = _Switch(name, switch)
        switch = _switches[name]
        setattr(sys, name, switch)
    assert isinstance(switch, _Switch)
    switch.users += 1
    return switch
