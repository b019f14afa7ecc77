"""The results file: JSON Lines, a record on each, which is only ever added to."""

import codecs
import contextlib
import io
import json
import os
import sys
import typing
from collections.abc import Iterator, Mapping

import attrs

from tapesim.formats.suffixes import check_suffix
from tapesim.formats.text import decode, detect_encoding
from tapesim.machine.errors import InputError, TapesimError, warn
from tapesim.notation.formula import Formula
from tapesim.runs.record import MAX_SIZE, Outcome, Record

FORMAT, VERSION = "tapesim-results", 1
_OPENING = f'{{"format": "{FORMAT}"'
_COUNTS_BY_NAME = [field.name for field in attrs.fields(Record) if field.type == Mapping[str, int]]

FilePath = str | os.PathLike[str]


class SaveError(TapesimError):
    """A finished run could not be added to the results file."""


def read_records(path: FilePath) -> list[Record]:
    """Each run in the file once. Of two records of a run, the one that got further counts."""
    name = os.fspath(path)
    try:
        with open(path, "rb", buffering=0) as file, _locked(file, writing=False):
            data = file.readall()
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    records: dict[object, Record] = {}
    for record in _parse(data, name):
        known = records.setdefault(record.key, record)
        if (record.halted, record.steps) >= (known.halted, known.steps):
            records[record.key] = record
    return list(records.values())


def _parse(data: bytes, name: str) -> list[Record]:
    refusal = InputError(f"{name} is not a tapesim results file; it was left as it is")
    try:
        lines = [line.strip("\ufeff \t") for line in decode(data, name).split("\n")]
    except InputError:
        raise refusal from None
    records: list[Record] = []
    passed_over: list[str] = []
    for row, line in enumerate(lines, 1):
        if not line:
            continue
        fields = _object(line)
        ours = fields.get("format") == FORMAT
        torn = not fields and (_is_torn(line) if row == len(lines) else line.startswith(_OPENING))
        if not (ours or torn or records or passed_over):
            raise refusal
        if ours and isinstance(version := fields.get("version"), int) and version > VERSION:
            raise InputError(
                f"{name} has results of format version {version}, and this tapesim reads up to "
                f"{VERSION}; upgrade tapesim. The file was left as it is"
            )
        if ours and (record := _record(fields)):
            records.append(record)
        else:
            passed_over.append(
                f"{name}, line {row}: passed over a {'torn' if torn else 'bad'} line"
            )
    for message in passed_over[:5]:
        warn(message)
    if passed_over[5:]:
        warn(f"{name}: passed over {len(passed_over) - 5:,} more")
    return records


def _object(line: str) -> dict[str, typing.Any]:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(fields := json.loads(line, parse_float=_number), dict):
            return fields
    return {}


def _number(text: str) -> float:
    """Tools such as pandas write 36 back as 36.0."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _is_torn(line: str) -> bool:
    return line.startswith(_OPENING) or _OPENING.startswith(line)


def _record(fields: dict[str, typing.Any]) -> Record | None:
    """None unless every field holds what it should. Unknown fields are a later release's."""
    try:
        record = Record(
            **{name: fields[name] for name in attrs.fields_dict(Record) & fields.keys()}
        )
        if record.bound is not None:
            Formula(record.bound)
    except (TypeError, ValueError, AttributeError):
        return None
    by_name = [getattr(record, name) for name in _COUNTS_BY_NAME]
    if not all(isinstance(part, Mapping) for part in (record.options, record.varied, *by_name)):
        return None
    texts = [record.algorithm, record.problem, record.machine, record.input, record.engine]
    texts += [record.input_family, record.size_unit, record.returned, *record.varied.values()]
    counts = [record.size, record.steps, record.tapes, record.seed or 0, record.limit or 0]
    counts += [*record.moves, *record.cells, *(n for part in by_name for n in part.values())]
    sound = (
        fields.get("version") == VERSION
        and all(isinstance(text, str) for text in [*texts, *record.options.values()])
        and all(type(count) is int and 0 <= count <= MAX_SIZE for count in counts)
        and record.outcome in typing.get_args(Outcome)
        and isinstance(record.verified, bool)
        and isinstance(record.seconds, int | float)
        and 0 <= record.seconds < 1e12
    )
    return record if sound else None


def open_results(path: FilePath) -> list[Record]:
    """The records so far, of a file that can be added to. It is made if it is missing."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"cannot keep results in {os.fspath(path)}: it is not an ordinary file")
    try:
        open(path, "ab").close()
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    records = read_records(path)
    check_suffix(path, "JSON Lines", "JSON Lines", may_refuse=False)
    return records


def append_record(path: FilePath, record: Record) -> None:
    """Adds one line and waits for the disk. If that fails, the file is as it was."""
    line = json.dumps({"format": FORMAT, "version": VERSION, **record.to_dict()}) + "\n"
    try:
        with open(path, "a+b", buffering=0) as file, _locked(file, writing=True):
            data = _continuation(file, line)
            end = file.seek(0, os.SEEK_END)
            try:
                while data:
                    data = data[file.write(data) :]
                os.fsync(file.fileno())
            except OSError:
                file.truncate(end)
                raise
    except OSError as error:
        raise SaveError(
            f"cannot add to {os.fspath(path)}: {error.strerror}. The runs saved so far are kept, "
            "and the same command goes on from there"
        ) from None


def _continuation(file: io.FileIO, line: str) -> bytes:
    """`line` in the file's own encoding, set to start a line. A torn end is cut off first."""
    file.seek(0)
    head = file.read(4096)
    encoding = detect_encoding(head)
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if head.startswith(codecs.BOM_UTF16_LE) else "-be"
    newline = "\n".encode(encoding)
    end = file.seek(0, os.SEEK_END)
    file.seek(max(0, end - len(newline)))
    if file.readall() in (b"", newline):
        return line.encode(encoding)
    file.seek(0)
    last = file.readall().rpartition(b"\n")[2]
    text = last.decode("latin-1")
    if last and _is_torn(text) and not text.rstrip().endswith("}"):
        file.truncate(end - len(last))
        return line.encode(encoding)
    return newline + line.encode(encoding)


@contextlib.contextmanager
def _locked(file: io.FileIO, *, writing: bool) -> Iterator[None]:
    if sys.platform == "win32":
        from filelock import FileLock

        with FileLock(f"{file.name}.lock") if writing else contextlib.nullcontext():
            yield
    else:
        import fcntl

        # Closing the file lets go. Some network file systems have no locks, but do append.
        with contextlib.suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX if writing else fcntl.LOCK_SH)
        yield
