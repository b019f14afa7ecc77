import json

import pytest
from bench import TOYS, command
from hypothesis import given
from hypothesis import strategies as st
from machine_files import CHAMPION, COPY
from strategies import machines

import tapesim
from tapesim.machine.table import Location, Machine, Rule, State
from tapesim.runs import head_paths

WALK = f"{TOYS}:walk"


def test_a_frame_shows_tapes_heads_state_and_line():
    status, out, _ = command("trace", COPY, "--input", "ab", "--from", 5, "--width", 5)
    assert status == 0
    assert out.split("\n") == [
        "step 5  state retour",
        "  tape 0  _ _[_]a b  at -1",
        "  tape 1  a b[_]_ _  at 2",
        "  next   _ _ / _ _ / R S",
        "    copy.tm:20 in retour",
        "",
        "step 6  state fin",
        "  tape 0  _ _ _[a]b  at 0",
        "  tape 1  a b[_]_ _  at 2",
        "  end    accepted",
        "",
    ]


def test_a_compiled_machine_shows_its_phase_and_source():
    (frame,) = tapesim.trace(WALK, 5, start=4, steps=0)
    assert frame.phase == "back"
    assert [line.text for line in frame.stack] == ["there_and_back(tape)", "step(tape.left())"]


@pytest.mark.parametrize(
    "file", ["/\0", "/", f"/{'x' * 5000}/y.py", "/gone.py"], ids=["null", "folder", "long", "gone"]
)
def test_an_origin_that_names_no_source_file_shows_no_text(file):
    rule = Rule((None,), (None,), (1,), 0, origin=(Location("walk", file, 1),))
    machine = Machine(1, ("_", "0"), (State("q", (rule,)),))
    (frame,) = tapesim.trace(machine, steps=0)
    assert [(line.routine, line.text) for line in frame.stack] == [("walk", "")]


@given(machines(with_events=True), st.integers(0, 60))
def test_a_window_is_that_part_of_the_whole_trace(machine, start):
    def seen(frame):
        under = [tape.symbols[tape.head - tape.start] for tape in frame.tapes]
        return frame.step, frame.state, frame.phase, [tape.head for tape in frame.tapes], under

    whole = list(tapesim.trace(machine, steps=start + 5, width=3, engine="reference"))
    window = tapesim.trace(machine, start=start, steps=5, width=3)
    assert list(map(seen, window)) == list(map(seen, whole[start:] or whole[-1:]))


def test_a_window_may_lie_far_into_a_run_or_count_from_its_end():
    frames = json.loads(command("trace", CHAMPION, "--last", 2, "--format", "json").out)
    assert [(frame["step"], frame["outcome"]) for frame in frames] == [
        (47_176_868, None),
        (47_176_869, None),
        (47_176_870, "halted"),
    ]
    assert [frame.step for frame in tapesim.trace(CHAMPION, start="1e30")] == [47_176_870]


def test_a_step_limit_ends_the_window():
    *_, last = tapesim.trace(CHAMPION, start=5, max_steps=9)
    assert (last.step, last.outcome) == (9, "step-limit")


@given(machines(with_events=True), st.integers(0, 9), st.integers(0, 150))
def test_slices_hold_the_exact_range_of_each_head(machine, start, steps):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(head_paths, "MAX_SLICES", 8)
        slices = tapesim.head_paths(machine, start=start, steps=steps).slices
    frames = list(tapesim.trace(machine, steps=start + steps, width=1, engine="reference"))
    assert len(slices) <= 9
    assert [piece.start for piece in slices[1:]] == [piece.stop for piece in slices[:-1]]
    assert slices[-1].stop == frames[-1].step
    for piece in slices:
        during = frames[piece.start : piece.stop + 1]
        paths = list(zip(*([tape.head for tape in frame.tapes] for frame in during), strict=True))
        assert (piece.lowest, piece.highest) == (tuple(map(min, paths)), tuple(map(max, paths)))
        phases = [frame.phase for frame in during[:-1]]
        assert piece.phases == {phase: phases.count(phase) for phase in phases}


def test_a_long_run_takes_no_more_slices():
    slices = tapesim.head_paths(CHAMPION).slices
    assert len(slices) <= head_paths.MAX_SLICES + 1
    assert slices[-1].stop == 47_176_870
    assert max(s.highest[0] for s in slices) - min(s.lowest[0] for s in slices) + 1 == 12_289


def test_the_plot_has_a_panel_for_each_tape_and_shades_the_phases():
    figure = tapesim.head_paths(WALK, 5).figure()
    assert len(figure.axes) == 4
    assert list(figure.axes[0].lines[0].get_ydata()) == [0, 1, 2, 3, 2, 1, 0, -1, 0]
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["out", "back"]
    bands = [shade.get_paths()[0].get_extents() for shade in figure.axes[0].collections]
    assert [(band.x0, band.x1) for band in bands] == [(0, 3), (3, 8)]


@pytest.mark.parametrize(("text", "caption"), [("ab", "6 steps"), ("?", "0 steps")])
def test_the_command_draws_the_plot(text, caption, tmp_path):
    reply = command("trace", COPY, "--input", text, "--plot", tmp_path / "heads.svg")
    assert (reply.status, reply.err) == (0, "")
    assert f"copy.tm: {caption}" in reply.out
    assert "<svg" in (tmp_path / "heads.svg").read_text("utf-8")
