"""Reads the grammar: forms.txt, and the other text files beside it."""

from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path


@cache
def sections() -> dict[str, list[tuple[frozenset[str], list[str]]]]:
    """For each kind of hole: the words of each of its headings, and the forms below them."""
    found = defaultdict(list)
    forms: list[str] = []
    files = sorted(Path(__file__).parent.glob("*.txt"))
    for line in "".join(file.read_text(encoding="utf-8") for file in files).splitlines():
        words = line.strip("[]").split()
        if line.startswith("[") and words and all(word.isidentifier() for word in words):
            forms = []
            found[words[0]].append((frozenset(words[1:]), forms))
        elif line.startswith("| "):
            forms[-1] += "\n" + line[2:]
        elif line and not line.startswith("#"):
            forms.append(line)
    return dict(found)


@lru_cache(maxsize=20_000)
def forms_of(kind: str, features: frozenset[str], leaf: bool) -> list[str]:
    """Forms that need a rare feature count more often, or the common ones would drown them."""
    chosen = []
    for words, forms in sections()[kind]:
        needs = words - {"leaf"}
        if ("leaf" in words) == leaf and needs <= features:
            chosen += forms * (2 if needs - {"wide", "sized"} else 1)
    return chosen
