"""The command and the function. What the page does with its data is tested in tests/browser."""

import json
import re
import tempfile
import webbrowser
from collections import Counter
from pathlib import Path

import pytest
import toys
from bench import command
from watching import EXAMPLES, PALINDROMES, data_of, insertion_sort

import tapesim
from tapesim.player import python_trace


def steps_by_line(data):
    steps = Counter(dict(data["earlier"]))
    steps.update(
        data["rules"][rule]["row"] for rule in data["fired"][: data["stop"] - data["start"]]
    )
    return {tuple(data["rows"][row][:2]): count for row, count in steps.items()}


@pytest.mark.parametrize("start", [0, 700])
def test_the_lines_have_the_steps_of_the_profile(start):
    expected = tapesim.profile("schonhage", 30).procedure_lines
    data = data_of(tapesim.watch("schonhage", 30, start=start))
    assert steps_by_line(data) == {(Path(at.file).name, at.line): n for at, n in expected.items()}
    assert (data["ending"], data["answer"]) == ("halted", "[2, 3, 5, 7, 11, 13, 17, 19, 23, 29]")


def test_a_page_is_small_and_stands_alone():
    player = tapesim.watch("schonhage", 1000)
    assert player.stop == tapesim.run("schonhage", 1000).steps
    assert len(player.html.encode()) < 2_000_000
    assert not re.search(r"\b(src|href)=|url\(|^import ", player.html, re.MULTILINE)
    assert str(EXAMPLES.parent) not in player.html + json.dumps(data_of(player))


def test_a_window_says_so(tmp_path):
    page = tmp_path / "run.html"
    reply = command("watch", PALINDROMES, "--input", "abba", "--from", 3, "--steps", 5, "-o", page)
    assert (reply.status, reply.out) == (0, "")
    assert "steps 3 to 8 of a longer run" in reply.err
    assert "only steps 3 to 8. The run goes on" in page.read_text("utf-8")
    assert "only steps" not in tapesim.watch(PALINDROMES, "abba").html


@pytest.mark.parametrize(
    ("text", "keywords", "expected"),
    [
        ("abba", {}, (0, 15, "halted")),
        ("abba", {"steps": 15}, (0, 15, "halted")),
        ("abba", {"steps": 0}, (0, 0, None)),
        ("abba", {"max_steps": 4}, (0, 4, "step-limit")),
    ],
)
def test_where_a_page_ends(text, keywords, expected):
    player = tapesim.watch(PALINDROMES, text, **keywords)
    assert (player.start, player.stop, player.outcome) == expected


def test_a_window_past_the_end_shows_the_end():
    with pytest.warns(tapesim.TapesimWarning, match="ends at step 15"):
        assert tapesim.watch(PALINDROMES, "abba", start=99).start == 15


def spins(n: int) -> int:
    while n:
        n = n + n + 1
    return n


def test_a_program_that_never_halts_can_be_watched():
    player = tapesim.watch(spins, 1, steps=500)
    assert (player.stop, player.outcome) == (500, None)
    assert ["n", "n", "15"] in [label[4:7] for label in data_of(player)["labels"]]


def third(n: int) -> int:
    return [1, 2, 3][n]


@pytest.mark.parametrize(("program", "said"), [(toys.vandal, "wrong answer"), (third, "failed")])
def test_what_run_would_refuse_is_played_with_a_warning(program, said):
    with pytest.raises(tapesim.WrongAnswerError, match=said):
        tapesim.run(program, 5)
    with pytest.warns(tapesim.TapesimWarning, match=said):
        player = tapesim.watch(program, 5)
    assert re.search(f'class="note">.*{said}', player.html)
    assert (player.outcome, data_of(player)["answer"]) == ("halted", None)


def triangle(n: int) -> int:
    return 0 if n == 0 else triangle(n - 1) + n


@pytest.mark.parametrize(("n", "is_deep"), [(7, False), (8, True)])
def test_the_page_says_that_outer_calls_have_no_values(n, is_deep):
    assert ("only for the innermost 8 calls" in tapesim.watch(triangle, n).html) == is_deep


@pytest.mark.parametrize("most_copied", [0, 100])
def test_the_page_says_where_values_end(most_copied, monkeypatch):
    assert "but no values" not in tapesim.watch(insertion_sort, [5, 2, 7, 4, 1]).html
    monkeypatch.setattr(python_trace, "_MOST_COPIED", most_copied)
    player = tapesim.watch(insertion_sort, [5, 2, 7, 4, 1])
    end = int(re.search(r"From step ([\d,]+) on", player.html)[1].replace(",", ""))
    data = data_of(player)
    with_values = [
        step
        for step, chain in zip(data["chainSteps"], data["chains"], strict=True)
        if any(data["labels"][k][3] == "value" for call in chain for k in data["calls"][call][2])
    ]
    assert bool(with_values) == bool(most_copied)
    assert all(step < end for step in with_values)


@pytest.mark.parametrize("opens", [True, False])
def test_without_a_file_the_browser_opens(opens, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or opens)
    reply = command("watch", "1RB1LB_1LA1RZ")
    (page,) = tmp_path.glob("*.html")
    assert (reply.status, opened) == (0, [page.as_uri()])
    assert ("no browser was found" in reply.err) != opens


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["schonhage", 10, "--steps", "1e8"], "at most 10,000,000 steps"),
        (["schonhage", 10, "--from", "-1"], "--from: '-1' is negative"),
        (["schonhage", "--input", "1"], "takes numbers or --size"),
        ([PALINDROMES, "--input", "ab", "--size", 3], "for algorithms"),
    ],
)
def test_refusals_write_nothing(words, message, tmp_path):
    reply = command("watch", *words, "-o", tmp_path / "run.html")
    assert reply.status == 2
    assert message in reply.err
    assert not list(tmp_path.iterdir())


def test_the_page_does_not_replace_its_machine(tmp_path):
    (file := tmp_path / "machine.yaml").write_bytes(PALINDROMES.read_bytes())
    assert "would be overwritten" in command("watch", file, "-o", file).err
    assert file.read_bytes() == PALINDROMES.read_bytes()


def test_a_table_does_not_bring_other_files_into_the_page():
    data = data_of(tapesim.watch(tapesim.build(insertion_sort), "11,1"))
    assert {text for _, _, text in data["rows"]} == {"insertion_sort"}
    assert {text for rule in data["rules"] for _, _, text in rule["inside"]} == {""}
