"""What changed in Python 3.14: slices are constants of code, and annotations are deferred."""

import dataclasses
import sys
from typing import NamedTuple

import pytest

import tapesim
from tapesim.lang.host import digests


@dataclasses.dataclass(frozen=True)
class Frozen:
    k: int = 1


class Named(NamedTuple):
    k: int = 2


class Plain:
    k: int = 3


FROZEN, NAMED = Frozen(), Named()


def rest(xs: list[int]) -> list[int]:
    return xs[1:]


def fields(n: int) -> int:
    return n + FROZEN.k + NAMED.k + Plain.k


@pytest.mark.parametrize(("function", "given", "answer"), [(rest, [4, 5], [5]), (fields, 1, 7)])
def test_it_runs_and_is_cached(function, given, answer):
    assert tapesim.run(function, given).value == answer
    assert tapesim.build(function) is tapesim.build(function)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are worked out at once")
def test_an_annotation_may_name_what_is_not_defined(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(
        "from tapesim.lang import Big, Word, procedure\n"
        "class Box:\n    k: Unknown = 2\n"
        "def total(xs: Sequence[int]) -> int:\n"
        "    def twice(x: Unknown) -> Unknown:\n        return Box.k * x\n"
        "    return sum(twice(x) for x in xs)\n"
        "@procedure\ndef square(n: Big, unused: Unknown = None) -> Big:\n    return n * n\n"
    )
    assert tapesim.run(f"{path}:total", [4, 5]).value == 18
    assert tapesim.run(f"{path}:square", 9).tallies == {"multiplications": 1}


def test_a_program_whose_digest_cannot_be_taken_is_built_without_the_cache(monkeypatch):
    usual = tapesim.build(rest)
    monkeypatch.setattr(digests, "marshal", None)
    built = tapesim.build(rest)
    assert built is not usual and built.fingerprint == usual.fingerprint
