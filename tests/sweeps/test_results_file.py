import codecs
import json
import warnings
from pathlib import Path

import pytest
from bench import record

import tapesim
from tapesim import InputError, TapesimWarning
from tapesim.sweeps.results_file import append_record, open_results, read_records

VERSION_1 = Path(__file__).with_name("version-1.jsonl")
RECORDS = [record("größe", size, options={"multiplier": "m"}) for size in (4, 8, 16)]


@pytest.fixture
def path(tmp_path):
    for each in RECORDS:
        append_record(tmp_path / "results.jsonl", each)
    return tmp_path / "results.jsonl"


def test_version_1_is_read_for_good():
    results = tapesim.load(VERSION_1)
    walk = results.only("walk")[0]
    assert (walk.size, walk.seed, walk.input, walk.steps) == (4, 0, "13,14,2,9", 36)
    assert (walk.moves, walk.phases) == ((36, 0, 0, 0), {"out": 17, "back": 19})
    assert (walk.tapes, walk.operand_bits) == (4, {})
    assert results.only("runaway")[0].outcome == "step-limit"
    assert results.only("toy-factorial")[0].options == {"multiplier": "times"}
    assert results.only("toy-factorial")[0].tallies == {"multiplications": 3}


def test_records_come_back_as_they_went(path):
    assert read_records(path) == RECORDS


def test_a_file_cut_at_any_byte_keeps_its_whole_lines_and_can_go_on(path):
    whole = path.read_bytes()
    for length in [*range(40), *range(40, len(whole), 7), len(whole) - 1]:
        path.write_bytes(whole[:length])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            kept = open_results(path)
            assert kept == RECORDS[: whole[: length + 1].count(b"\n")]
            torn = length and b"\n" not in whole[length - 1 : length + 1]
            assert ["torn line" in str(warning.message) for warning in caught] == [True] * torn
            for each in RECORDS[len(kept) :]:
                append_record(path, each)
            assert read_records(path) == RECORDS


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
@pytest.mark.parametrize("last", [True, False])
def test_a_file_saved_again_reads_the_same_and_can_go_on(path, mark, encoding, ending, last):
    text = ending.join(path.read_text().splitlines()) + ending * last
    path.write_bytes(mark + text.encode(encoding))
    assert read_records(path) == RECORDS
    append_record(path, record("new"))
    assert read_records(path) == [*RECORDS, record("new")]


@pytest.mark.parametrize(
    "content",
    [b"notes\n", b"n,steps", b'{\n "a": 1\n}\n', b'{"format": "tapesim-machine"}', b"\x89PNG\0"],
)
def test_another_kind_of_file_is_refused_untouched(path, content):
    path.write_bytes(content)
    with pytest.raises(InputError, match="not a tapesim results file"):
        open_results(path)
    assert path.read_bytes() == content


def test_a_newer_version_is_refused_untouched(path):
    content = path.read_bytes() + b'{"format": "tapesim-results", "version": 2}\n'
    path.write_bytes(content)
    with pytest.raises(InputError, match="format version 2"):
        open_results(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    "damage",
    [{"steps": "9"}, {"size": -1}, {"phases": []}, {"moves": 3}, {"outcome": "?"}, {"bound": 1}],
)
def test_a_line_with_a_bad_field_is_passed_over(path, damage):
    first, *others = path.read_text().splitlines(keepends=True)
    path.write_text("".join([json.dumps(json.loads(first) | damage) + "\n", *others]))
    with pytest.warns(TapesimWarning, match="line 1: passed over a bad line"):
        assert read_records(path) == RECORDS[1:]


def test_fields_of_a_later_release_are_ignored(path):
    path.write_text(path.read_text().replace('"size"', '"later": 1, "size"'))
    assert read_records(path) == RECORDS


def test_counts_may_be_written_with_a_point(path):
    path.write_text(path.read_text().replace('"steps": 100', '"steps": 100.0'))
    assert [repr(each.steps) for each in read_records(path)] == ["100"] * 3


def test_a_finished_run_replaces_a_stopped_one(tmp_path):
    path, stopped = tmp_path / "results.jsonl", record(steps=5, outcome="step-limit")
    for each in (stopped, record(), stopped, record()):
        append_record(path, each)
    assert read_records(path) == [record()]
