"""Holds the name of a file to what is written in it. A suffix that says nothing suits anything."""

import os
from pathlib import Path

from tapesim.machine.errors import InputError, warn

_NEVER_PLAIN_TEXT = {
    "a picture": ".svg .png .jpg .jpeg .gif .webp .bmp .tif .tiff .eps .ps",
    "a document": ".pdf .doc .docx .odt .rtf .ppt .pptx",
    "a spreadsheet": ".xls .xlsx .ods",
    "an archive": ".gz .tgz .bz2 .xz .zst .zip .tar .7z",
    "binary data": ".npy .npz .pkl .pickle .parquet .feather .h5 .hdf5 .mat .sqlite",
}
_TEXT = {
    "JSON": ".json",
    "JSON Lines": ".jsonl .ndjson",
    "YAML": ".yaml .yml",
    "TOML": ".toml",
    "XML": ".xml",
    "JFLAP": ".jff",
    "Graphviz": ".dot .gv",
    "HTML": ".html .htm",
    "CSV": ".csv .tsv",
    "Markdown": ".md",
    "LaTeX": ".tex",
    "Python": ".py .ipynb",
}


def refuse_unless_text(path: str | os.PathLike[str], content: str) -> None:
    """No program could open the file under such a name."""
    if promised := _promised(path, _NEVER_PLAIN_TEXT):
        raise InputError(f"{_mismatch(path, promised, content)}; give it another name")


def check_suffix(
    path: str | os.PathLike[str], content: str, *fitting: str, may_refuse: bool = True
) -> None:
    """`fitting` names the kinds of text that the content also is."""
    if may_refuse:
        refuse_unless_text(path, content)
    promised = _promised(path, _NEVER_PLAIN_TEXT | _TEXT)
    if promised and promised not in fitting:
        warn(_mismatch(path, promised, content))


def _promised(path: str | os.PathLike[str], kinds: dict[str, str]) -> str | None:
    suffix = Path(path).suffix.lower()
    return next((kind for kind, suffixes in kinds.items() if suffix in suffixes.split()), None)


def _mismatch(path: str | os.PathLike[str], promised: str, content: str) -> str:
    return f"{os.fspath(path)} is named like {promised}, but what is written is {content}"
