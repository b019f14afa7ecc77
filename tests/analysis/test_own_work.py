"""The compiler's own work is shown, and is warned of just where it costs a power of n."""

import json

import pytest
from bench import command, record

import tapesim
from tapesim.analysis.own_work import overheads
from tapesim.analysis.series import series_of
from tapesim.notation.formula import Formula


def count_up(a, b, c, d, e, f):
    """Six long numbers cannot each have one of four tapes."""
    for _ in range(f.bit_length()):
        a += 1
        b += 1
        c += 1
        d += 1
        e += 1
    return a, b, c, d, e, f


def found(own, *needed, last):
    runs = []
    for n in (2**k for k in range(2, last + 1)):
        parts = {f"f.py:{k} add": round(Formula(law)(n)) for k, law in enumerate(needed)}
        parts["f.py:9 lift (own work)"] = round(Formula(own)(n))
        runs.append(record(size=n, steps=sum(parts.values()), parts=parts))
    return [each.line for each in overheads(series_of("f", runs))]


@pytest.mark.parametrize("last", [5, 8, 12, 20])
@pytest.mark.parametrize(
    "laws",
    [
        ("90 * n", "n"),
        ("9 * n * lg(n)", "n"),
        ("9 * n * lg(n)^2", "n"),
        ("9 * n^2", "n^2", "200 * n"),
        ("90 * n", "20 * n", "3000"),
    ],
)
def test_a_bounded_share_or_a_logarithm_is_no_cause_for_a_warning(laws, last):
    assert found(*laws, last=last) == []


@pytest.mark.parametrize("last", [10, 20])
@pytest.mark.parametrize(
    "laws", [("n^2", "300 * n"), ("n^2", "9 * n * lg(n)^2"), ("9 * n^1.5", "50 * n", "999")]
)
def test_a_power_of_n_is(laws, last):
    assert found(*laws, last=last) == ["f.py:9"]


@pytest.mark.parametrize("verb", ["compare", "fit", "models"])
def test_the_warning_names_the_line_and_the_limit_on_tapes(verb):
    reply = command(verb, f"{__file__}:count_up", "--sizes", "64..512", "--tapes", 4, "-j", 1)
    assert reply.status == 0
    assert reply.err.count("the compiler's own work") == 1
    assert "at test_own_work.py:" in reply.err
    assert "--tapes 4 may be the cause" in reply.err


def test_parts_add_up_and_a_run_that_was_stored_without_them_is_reused(tmp_path):
    path, sweep = tmp_path / "runs.jsonl", {"sizes": [256], "tapes": 4, "jobs": 1}
    (run,) = tapesim.compare(count_up, results=path, **sweep)
    assert sum(run.parts.values()) == run.steps
    assert tapesim.load(path)[0].parts == run.parts
    old = json.loads(path.read_text())
    del old["parts"]
    path.write_text(json.dumps(old) + "\n")
    (again,) = tapesim.compare(count_up, results=path, **sweep)
    assert (again.steps, again.parts) == (run.steps, {})
    assert not tapesim.compare("merge-sort", sizes=[4], jobs=1)[0].parts


def test_profiles_traces_and_exports_show_own_work_and_never_its_marker(tmp_path):
    numbers = [2**40] * 6
    profile = tapesim.profile(count_up, *numbers, tapes=4)
    assert all(0 < n <= profile.procedure_lines[line] for line, n in profile.own_work.items())
    assert "share    own work  line" in profile.render()
    assert all(line.file for stack in profile.stacks for line in stack)
    own = sum(profile.own_work.values())
    frames = list(tapesim.trace(count_up, *numbers, tapes=4, steps=profile.steps, width=1))
    assert sum(frame.own_work for frame in frames) == own > 0
    assert not any("own work" in frame.state for frame in frames)
    tapesim.export(count_up, tmp_path / "m.json", tapes=4)
    replay = tapesim.profile(tmp_path / "m.json", ",".join(f"{n:b}" for n in numbers))
    assert sum(replay.own_work.values()) == own
