"""Drives the player in headless Chromium: the one that CHROMIUM names, or else that on the PATH."""

import os
import random
import shutil
from collections import Counter
from itertools import pairwise

import pytest
from playwright.sync_api import expect, sync_playwright
from watching import PALINDROMES, PROGRAMS, insertion_sort, is_true, python_by_step

import tapesim

WIDTH = 161
SHOWN = """() => {
  const all = (node, selector, read) => Array.from(node.querySelectorAll(selector), read);
  const text = (node) => node.textContent;
  return {
    step: Number(document.getElementById("step").value),
    state: text(document.getElementById("state")),
    line: all(document, ".running .number", (node) => Number(text(node))),
    counts: all(document, ".row", (row) => [text(row.children[1]), text(row.children[0])]),
    values: all(document, "#calls .call:nth-last-child(1 of .call) .value", text),
    tapes: all(document, ".tape", (tape) => ({
      left: Number(tape.querySelector(".cells").dataset.left),
      cells: all(tape, ".cells span", text),
      position: text(tape.querySelector(".position")),
      head: tape.querySelector(".head").getBoundingClientRect().x,
      edges: all(tape, ".cells span", (cell) => cell.getBoundingClientRect().x),
      labels: all(tape, ".brace", (brace) => ({ ...brace.dataset })),
    })),
  };
}"""
SLIDE = """(step) => {
  const slider = document.getElementById("time");
  slider.value = step;
  slider.dispatchEvent(new Event("input"));
}"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert path, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """It is offline, and must raise no error and ask for nothing but files."""
    page, complaints = browser.new_page(offline=True, reduced_motion="reduce"), []
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("request", lambda it: it.url.startswith(("file:", "blob:")) or complaints.append(it))
    yield page
    page.close()
    assert complaints == []


@pytest.fixture
def watch(page, tmp_path):
    def open_page(*arguments, **keywords):
        player = tapesim.watch(*arguments, **keywords)
        player.save(tmp_path / "run.html")
        page.goto((tmp_path / "run.html").as_uri())
        page.wait_for_selector(".cells span")
        return player

    return open_page


def shown_at(page, step):
    page.evaluate(f"({SLIDE})({step})")
    return page.evaluate(SHOWN)


def step_of(page):
    return int(page.input_value("#step"))


def frames_of(*arguments, **keywords):
    return list(tapesim.trace(*arguments, **{"steps": 10**5, "width": WIDTH} | keywords))


def lines_of(frames):
    return [frame.stack[0].line for frame in frames if frame.rule]


def assert_shows(shown, frame):
    assert (shown["step"], shown["state"]) == (frame.step, frame.state)
    assert shown["line"] == lines_of([frame])
    for seen, tape in zip(shown["tapes"], frame.tapes, strict=True):
        assert seen["position"] == f"at {tape.head:,}"
        assert abs(seen["edges"][tape.head - seen["left"]] - seen["head"]) < 4
        expected = dict(enumerate(tape.symbols, tape.start))
        cells = dict(enumerate(seen["cells"], seen["left"]))
        assert all(expected[at] == cells[at] for at in cells.keys() & expected.keys())


def there_and_back(last, count):
    steps = sorted({0, last, *random.Random(0).sample(range(last), min(count, last))})
    return steps + steps[::-1]


@pytest.mark.parametrize(
    "run",
    [
        (insertion_sort, [5, -2, 4, 1]),
        ("schonhage", 100),
        (PALINDROMES, "abbba"),
        ("1RB1LB_1LA1RZ",),
    ],
    ids=["plain", "bundled", "file", "text"],
)
def test_it_shows_the_reference_engine_forwards_and_backwards(page, watch, run):
    frames = frames_of(*run, engine="reference")
    assert watch(*run).stop == frames[-1].step
    for step in there_and_back(frames[-1].step, 15):
        assert_shows(shown := shown_at(page, step), frames[step])
        counts = Counter()
        for line, count in shown["counts"]:
            counts[int(line)] += int(count.replace(",", "") or 0)
        assert counts == Counter(lines_of(frames[:step]))


@pytest.mark.parametrize("function", PROGRAMS, ids=lambda function: function.__name__)
def test_it_shows_pythons_variables_on_the_cells_that_spell_them(page, watch, function):
    frames = frames_of(function, *PROGRAMS[function], engine="reference")
    stays = python_by_step(function, PROGRAMS[function], lines_of(frames))
    steps = [step for step in stays if frames[step].stack[0].routine == function.__name__]
    watch(function, *PROGRAMS[function])
    values = numbers = 0
    for step in random.Random(0).sample(steps, 40):
        shown = shown_at(page, step)
        assert [label for label in shown["values"] if not is_true(label, stays[step])] == []
        values += len(shown["values"])
        for seen, tape in zip(shown["tapes"], frames[step].tapes, strict=True):
            for label in seen["labels"]:
                if (value := label["text"].partition(" = ")[2]).isdigit():
                    start, stop = (int(label[end]) - tape.start for end in ("start", "stop"))
                    assert "".join(tape.symbols[start:stop]) == "," + f"{int(value):b}".lstrip("0")
                    numbers += 1
    assert min(values, numbers) > 20


@pytest.mark.parametrize("start", [0, 3_000_000])
def test_a_million_steps(page, watch, start):
    champion = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA"
    watch(champion, start=start, steps=10**6)
    expect(page.locator(".note")).to_contain_text(f"only steps {start:,} to {start + 10**6:,}")
    for step in there_and_back(10**6, 3):
        (frame,) = frames_of(champion, start=start + step, steps=0)
        assert_shows(shown_at(page, start + step), frame)


def test_keys_and_buttons(page, watch):
    frames = frames_of(insertion_sort, [3, 1, 2])
    lines, last = lines_of(frames), frames[-1].step
    arrivals = [step for step, (a, b) in enumerate(pairwise(lines), 1) if a != b]
    phases = [b.step for a, b in pairwise(frames) if a.phase != b.phase]
    watch(insertion_sort, [3, 1, 2])
    for key, button, step in [
        ("ArrowLeft", None, 0),
        ("ArrowRight", None, 1),
        (None, "#step-on", 2),
        (None, "#step-back", 1),
        ("ArrowDown", None, arrivals[0]),
        (None, "#line-on", arrivals[1]),
        ("ArrowDown", None, arrivals[2]),
        ("ArrowUp", None, arrivals[1]),
        (None, "#line-back", arrivals[0]),
        ("End", None, last),
        ("ArrowLeft", None, last - 1),
        ("Home", None, 0),
        ("PageDown", None, phases[0]),
        ("PageDown", None, phases[1]),
        ("PageUp", None, phases[0]),
    ]:
        page.keyboard.press(key) if key else page.click(button)
        assert step_of(page) == step
    page.fill("#step", "77")
    page.keyboard.press("Enter")
    assert_shows(page.evaluate(SHOWN), frames[77])


def test_a_line_is_run_to_by_mouse_or_keys(page, watch):
    lines = lines_of(frames_of(insertion_sort, [3, 2, 1]))
    line = insertion_sort.__code__.co_firstlineno + 5
    arrivals = [step for step, (a, b) in enumerate(pairwise(lines), 1) if a != b == line]
    watch(insertion_sort, [3, 2, 1])
    page.click("text=xs[j] = xs[j - 1]")
    assert step_of(page) == arrivals[0]
    page.keyboard.press("Enter")
    assert step_of(page) == arrivals[1]
    page.keyboard.press("Shift+Enter")
    assert step_of(page) == arrivals[0]
    page.keyboard.press("Shift+Tab")
    for key in ("Tab", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert page.evaluate(SHOWN)["line"] == [line + 1]


def test_it_plays_pauses_and_stops_at_the_end(page, watch):
    watch(insertion_sort, [3, 2, 1])
    page.keyboard.press(" ")
    expect(page.locator("#play")).to_have_text("Pause")
    page.keyboard.press(" ")
    expect(page.locator("#play")).to_have_text("Play")
    assert step_of(page) > 0
    for key in "++++++ ":
        page.keyboard.press(key)
    expect(page.locator("#rule")).to_contain_text("The answer is [1, 2, 3].", timeout=60_000)
    expect(page.locator("#play")).to_have_text("Play")


def test_a_machine_file_has_a_diagram_and_paths_to_click(page, watch):
    watch(PALINDROMES, "abba")
    expect(page.locator("#rule")).to_have_text(
        "Next: The head reads “a”, erases the cell and moves right. The state becomes carry_a."
    )
    box = page.locator("#plot").bounding_box()
    page.click("#plot", position={"x": box["width"] * 6 / 15, "y": 20})
    assert step_of(page) == 6
    expect(page.locator("#diagram .present text")).to_have_text("rewind")
    expect(page.locator("#diagram .firing text")).to_have_text("a | b → L")
    page.keyboard.press("End")
    expect(page.locator("#rule")).to_contain_text("halts, after 15 steps")


def counts_for_ever(n: int) -> int:
    while n:
        n += 1
    return n


def test_a_value_goes_as_soon_as_its_number_changes(page, watch):
    watch(counts_for_ever, 1, steps=100)
    for frame in frames_of(counts_for_ever, 1, start=60, steps=30):
        assert "n = 1" not in shown_at(page, frame.step)["values"]


def last_item(xs: list[int], i: int) -> int:
    return xs[i + 1] + i


def test_a_fault_is_shown_with_its_call(page, watch):
    with pytest.warns(tapesim.TapesimWarning, match="out of range"):
        watch(last_item, [4, 5], 1)
    page.keyboard.press("End")
    expect(page.locator("#rule")).to_contain_text("fault: ")
    expect(page.locator("#calls")).to_contain_text("i = 1")


def test_names_and_source_stay_text(page, watch, tmp_path):
    markup = "</script><i>&amp;{{1}}"
    file = tmp_path / "a&amp;b.yaml"
    file.write_text(PALINDROMES.read_text("utf-8").replace("take", f"'{markup}'"), "utf-8")
    watch(file, "aa")
    expect(page.locator("h1")).to_have_text(file.name)
    expect(page.locator("#state")).to_have_text(markup)
    expect(page.locator("#source")).to_contain_text(markup)
    assert page.locator("i").count() == 0


def test_it_fits_a_phone_in_light_and_in_dark(page, watch):
    page.set_viewport_size({"width": 360, "height": 700})
    watch("schonhage", 30)
    backgrounds = set()
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        shown_at(page, 1500)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        backgrounds.add(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert len(backgrounds) == 2


def test_it_plays_in_a_notebooks_frame(page):
    page.set_content(tapesim.watch(PALINDROMES, "aa")._repr_html_())
    frame = page.frame_locator("iframe")
    expect(frame.locator("#state")).to_have_text("take")
    frame.locator("#step-on").click()
    expect(frame.locator("#state")).to_have_text("carry_a")
