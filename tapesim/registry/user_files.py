"""Loads `path/to/file.py:function`."""

import hashlib
import sys
import traceback
import types
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tapesim.formats.text import read_text
from tapesim.lang.host.settings import Turns
from tapesim.lang.host.streams import redirected
from tapesim.machine.errors import InputError, TapesimError
from tapesim.notation.messages import suggestion
from tapesim.registry.algorithm import UNDECLARED, Algorithm, as_algorithm, not_an_algorithm

_latest: dict[Path, tuple[str, list[types.ModuleType]]] = {}
"""For each loaded file: its module's name, and the user's modules that it imported."""
# Not the compiler's lock: a file may build machines in threads of its own while it is loaded.
_loading = Turns()


def names_a_file(name: str) -> bool:
    return name.lower().endswith(".py") or ".py:" in name.lower()


def load_algorithm(name: str) -> Algorithm:
    """The function, or the algorithm, of that name. A file with just one needs no name."""
    file, _, wanted = (name, "", "") if name.lower().endswith(".py") else name.rpartition(":")
    module = _load(Path(file).expanduser())
    values = vars(module)
    own = {
        key: entry
        for key, value in values.items()
        if getattr(value, "__module__", None) == module.__name__ and (entry := as_algorithm(value))
    }
    declared = {entry.name: entry for entry in own.values() if entry.problem is not UNDECLARED}
    programs = {key: entry for key, entry in own.items() if not entry.is_plain}
    if not wanted and len(likeliest := declared or programs or own) == 1:
        return next(iter(likeliest.values()))
    # An algorithm's name wins over a plain function of that name, which may be its oracle.
    named = as_algorithm(values.get(wanted))
    if entry := declared.get(wanted, named) if not named or named.is_plain else named:
        return entry
    if wanted in values:
        raise not_an_algorithm(values[wanted], f"{wanted} in {file}")
    choices = f"it has {', '.join(programs or own)}" if own else "it has no function"
    if not wanted:
        raise InputError(f"name a function, as in {file}:NAME; {choices}")
    raise InputError(f"{file} has no {wanted!r}; {suggestion(wanted, own, choices)}")


def load_value(name: str) -> object:
    """Whatever `file.py:NAME` stands for."""
    file, _, wanted = (name, "", "") if name.lower().endswith(".py") else name.rpartition(":")
    values = vars(_load(Path(file).expanduser()))
    if not wanted:
        raise InputError(f"name something in the file, as in {file}:NAME")
    if wanted not in values:
        raise InputError(
            f"{file} has no {wanted!r}; {suggestion(wanted, values, 'check the name')}"
        )
    return values[wanted]


@_loading()
def _load(path: Path) -> types.ModuleType:
    """Runs the file, once for each version of its text and of the files that it imports."""
    from tapesim.registry.local_modules import current_imports, importing_from, show_lines

    source = read_text(path)
    full = path.resolve()
    name = "tapesim_user_" + hashlib.sha256(bytes(full) + source.encode()).hexdigest()[:16]
    latest, before = _latest.get(full, ("", []))
    imports = current_imports(source, full.parent, [module.__name__ for module in before])
    if name == latest and name in sys.modules and set(before) == set(imports):
        return sys.modules[name]
    kept = [module.__name__ for module in imports]
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(full)
    show_lines(str(full), source)
    try:
        with importing_from(full.parent) as loaded, _apart_from_the_terminal():
            exec(compile(source, full, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        raise InputError(_describe(error, path, str(full))) from error
    # Our caches keep its functions to the end. At exit Python empties the modules that are still
    # alive, last first, so its open files are closed while the modules that they use are whole.
    vars(module)["__self__"] = sys.modules[name] = sys.modules.pop(name, module)
    _latest[full] = name, current_imports(source, full.parent, [*loaded, *kept])
    return module


@contextmanager
def _apart_from_the_terminal() -> Iterator[None]:
    """What a file prints must not end up in a table, and its `input()` must not wait for ever."""
    with redirected(stdin=None, stdout=sys.stderr):
        streams = sys.stdin, sys.stdout
        try:
            yield
        finally:
            sys.stdin, sys.stdout = streams  # The file may have put its own there.


def _describe(error: BaseException, path: Path, filename: str) -> str:
    if isinstance(error, SyntaxError) and error.filename == filename:
        return f"{path}, line {error.lineno}: {error.msg}"
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == filename]
    place = f"{path}, line {lines[-1]}" if lines else str(path)
    if isinstance(error, EOFError):
        advice = 'put such lines under `if __name__ == "__main__":`'
        return f"{place}: the file asks for input when it is loaded; {advice}"
    kind = "" if isinstance(error, TapesimError) else f"{type(error).__name__}: "
    return f"{place}: {kind}{error}"
