"""Keeps the graphs of routines, in memory and on disk, each under a digest of its content.

So after an edit only the routines that changed are explored again. Calls that differ only in their
tapes, such as copy(t2, t0) and copy(t1, t3), share the graph of copy(t0, t1). A build needs
hundreds of graphs, so those of one source file share a file in the cache.
"""

import hashlib
import marshal
from collections.abc import Callable
from typing import Any

from tapesim.lang.host import generations
from tapesim.lang.host.anatomy import ATOMS
from tapesim.lang.host.digests import Content, compiler_digest, content_of
from tapesim.lang.host.purity import has_changed_something, redo_if_something_changes
from tapesim.lang.host.shipped import portable_name
from tapesim.lang.routines.binding import Variables
from tapesim.lang.routines.encoding import MARSHAL_VERSION, Fragment, decode, encode
from tapesim.lang.tapes import Tape
from tapesim.machine import disk_cache
from tapesim.machine.symbols import Symbol

_MAX_BYTES_A_FILE = 4 << 20
_MAX_IN_MEMORY = 8192

_encoded: dict[bytes, bytes] = {}
_decoded: dict[tuple[bytes, tuple[int, ...] | None], Fragment] = {}
_unsaved: dict[str, dict[bytes, bytes]] = {}
"""By source file."""
_stored = generations.once_a_generation(dict[str, dict[bytes, bytes]])
_contents = generations.once_a_generation(
    dict[tuple[int, ...], tuple[Content | None, list[object]]]
)


class _Arguments:
    """A call's arguments, with the tapes numbered in the order in which they come."""

    def __init__(self, variables: Variables) -> None:
        self.tapes: dict[Tape, int] = {}
        self.objects: list[object] = []
        """All that is known by its content alone, such as functions."""
        self.words: list[object] = []
        self.renumbered = tuple([(name, self._take_in(value)) for name, value in variables])

    def _take_in(self, value: Any) -> Any:
        kind = type(value)
        if kind is Tape:
            number = self.tapes.setdefault(value, len(self.tapes))
            self.words.append(("tape", number))
            return Tape(number)
        if kind is Symbol:
            self.words.append(("symbol", value.name))
        elif kind in ATOMS:
            self.words.append(value)
        elif kind is tuple or (hasattr(kind, "_fields") and kind.__bases__ == (tuple,)):
            self.words.append(("tuple", len(value), kind is tuple))
            if kind is not tuple:
                self.objects.append(kind)
            return tuple.__new__(kind, [self._take_in(part) for part in value])
        else:
            self.words.append(("object",))
            self.objects.append(value)
        return value


def find(
    function: Callable[..., Any], variables: Variables, explore: Callable[[Variables], Fragment]
) -> Fragment:
    arguments = _Arguments(variables)
    content = _content_of([function, *arguments.objects])
    if content is None:
        return explore(variables)
    if arguments.objects or not str(function.__module__).startswith("tapesim."):
        redo_if_something_changes(lambda: explore(variables))
    tapes = tuple([tape.index for tape in arguments.tapes])
    # A routine that may tell one tape from another gets a graph for each choice of them.
    fixed, free = (tapes, None) if content.tells_tapes_apart else (None, tapes)
    recipe: Any = content.digest, arguments.words, fixed
    key = hashlib.sha256(marshal.dumps(recipe, 2)).digest()
    if fragment := _decoded.get((key, free)):
        return fragment
    if len(_decoded) >= _MAX_IN_MEMORY:
        for kept in (_decoded, _encoded, _unsaved):
            kept.clear()
    file = function.__code__.co_filename
    if file not in _stored():
        _stored()[file] = _load(file, disk_cache.read_prebuilt) | _load(file, disk_cache.read)
    encoded = _encoded.get(key) or _stored()[file].get(key)
    if encoded is None:
        fragment = explore(variables if free is None else arguments.renumbered)
        is_as_called = free is None or free == tuple(range(len(free)))
        if has_changed_something() or not ATOMS.issuperset(map(type, fragment.results)):
            # Such a result may be a tape, or an object that a later build no longer has.
            return fragment if is_as_called else explore(variables)
        encoded = _encoded[key] = _unsaved.setdefault(file, {})[key] = encode(fragment)
        fragment = fragment if is_as_called else None
    _decoded[key, free] = fragment = fragment or decode(encoded, free)
    return fragment


def save() -> None:
    """Writes out the graphs that are new. Of two processes that save at once, the last wins."""
    while _unsaved:
        file, new = _unsaved.popitem()
        stored = _load(file, disk_cache.read) | new
        size = sum(map(len, stored.values()))
        while size > _MAX_BYTES_A_FILE:
            size -= len(stored.pop(next(iter(stored))))
        disk_cache.write(_disk_key(file), marshal.dumps(stored, MARSHAL_VERSION))


def _content_of(objects: list[object]) -> Content | None:
    """Taken together, so that it shows if an argument is an object that the routine names."""
    known, key = _contents(), tuple(map(id, objects))
    if key not in known:
        known[key] = content_of(*objects), objects  # which are kept so that the ids stay theirs
    return known[key][0]


def _disk_key(file: str) -> str:
    return repr(("routines", compiler_digest(), portable_name(file)))


def _load(file: str, read: Callable[[str], bytes | None]) -> dict[bytes, bytes]:
    content = read(_disk_key(file))
    stored: dict[bytes, bytes] = marshal.loads(content) if content else {}
    return stored
