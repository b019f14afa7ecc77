"""The one place that turns a user's file into text, however it was saved."""

import codecs
import contextlib
import os
import re

from tapesim.machine.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})["']""")
_NOT_CODE_PAGES = ("punycode", "idna", "unicode-escape", "raw-unicode-escape")
# Like Windows itself, give the five bytes that its Western code page leaves out their own value.
_WINDOWS_1252 = "".join(
    bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)
)


def read_text(path: str | os.PathLike[str], *, max_bytes: int | None = None) -> str:
    """The file's text, with no byte-order mark and with "\\n" ending its lines."""
    return decode(read_bytes(path, max_bytes=max_bytes), os.fspath(path))


def read_bytes(path: str | os.PathLike[str], *, max_bytes: int | None = None) -> bytes:
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            data = file.read(-1 if max_bytes is None else max_bytes + 1)
    except InputError:
        raise  # The file is also the command's output.
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
    if max_bytes is not None and len(data) > max_bytes:
        raise InputError(f"{name}: larger than the limit of {max_bytes // 2**20:,} MiB")
    return data


def decode(data: bytes, name: str) -> str:
    """As `read_text`, for bytes from the file called `name`."""
    encoding = detect_encoding(data)
    if encoding == "cp1252":
        text = codecs.charmap_decode(data, "strict", _WINDOWS_1252)[0]
    else:
        # A file cut short in mid-character is for its reader to judge, by line.
        text = data.decode(encoding, "replace")
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: expected text, found binary data")
    return text.removesuffix("\x1a")  # DOS's end-of-file mark, which `copy` still appends


def detect_encoding(data: bytes) -> str:
    """The codec for `data`. It is "cp1252", a guess, when nothing marks it and it is not UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    # Unmarked UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[:4096:2], data[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 8 * low.count(0) < len(low):
            return encoding
    with contextlib.suppress(UnicodeError):
        data.decode("utf-8")
        return "utf-8"
    # Only now, since an editor may save as UTF-8 and leave the declaration as it was.
    if declared := _XML_ENCODING.match(data):
        with contextlib.suppress(LookupError, ValueError):
            encoding = codecs.lookup(declared[1].decode()).name
            if encoding not in _NOT_CODE_PAGES and "<?xml" in data.decode(encoding):
                return encoding
    return "cp1252"
