import html.parser

import pytest
from bench import curve, record

from tapesim import InputError, Results

NAME = r"_<script>$\a$"
RESULTS = Results(
    [
        record(NAME, 0, 0),
        *curve(NAME, lambda n: n, [4, 6, 8], bound="n", phases={NAME: 4, "rest": 12}),
        *curve("other", lambda n: n * n, [4, 6]),
        record("other", 256, 9, outcome="step-limit"),
    ]
)


def test_the_plot_shows_the_finished_runs():
    steps, best, ratio, phases = RESULTS.plot().get_axes()
    assert [list(line.get_ydata()) for line in steps.lines] == [[16, 64, 256], [256, 4096]]
    assert [list(line.get_ydata()) for line in ratio.lines] == [[1, 1, 1]]
    assert [list(line.get_ydata()) for line in best.lines] == [[1, 1], [16, 64]]
    assert len(phases.collections) == 2


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")]
)
def test_each_kind_of_file(tmp_path, kind, start):
    RESULTS.plot(tmp_path / f"plot.{kind}", panels="steps")
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]


def test_a_plot_needs_something_to_show():
    with pytest.raises(InputError, match="nothing to plot"):
        RESULTS.only("other").plot(panels=["ratio", "phases"])


def test_the_page_stands_alone_and_names_stay_text(tmp_path):
    tags, addresses, texts = [], [], []

    class Reader(html.parser.HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)
            addresses.extend(value for name, value in attributes if name in ("src", "href"))

        def handle_data(self, data):
            texts.append(data)

    RESULTS.write_report(tmp_path / "page.html", title=NAME)
    Reader().feed((tmp_path / "page.html").read_text())
    assert (tags.count("img"), tags.count("script"), tags.count("link")) == (3, 0, 0)
    assert all(address.startswith(("data:", "#")) for address in addresses)
    assert {NAME, "4,096", "step-limit"} <= set(texts)


def test_the_page_opens_with_the_findings_and_the_sieves(tmp_path, monkeypatch):
    monkeypatch.setattr("tapesim.report.page.draw", lambda *_: None)
    sieves = [
        *curve("slow", lambda n: n * n, problem="primes", bound="n"),
        *curve("quick", lambda n: 2**18 * n, problem="primes", bound="n"),
    ]
    Results([record(problem="batch"), *sieves]).write_report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    parts = [
        "Main findings",
        "quick takes the fewest steps from n = 2<sup>18</sup> to 2<sup>20</sup>",
        "slow takes 4.00 times as many",
        "support the declared bound of quick",
        "faster than the declared bound of slow",
        "<h2>primes",
        "<h2>batch",
    ]
    assert sorted(parts, key=page.index) == parts


def test_a_phase_has_one_style_in_every_panel_and_no_other_phase_has_it():
    runs = [
        record(f"machine {k}", 2**e, 1000, problem=f"p{k % 2}", phases=dict.fromkeys(names, 100))
        for k in range(3)
        for e in (4, 5)
        if (names := [f"phase {j}" for j in range(5 * k, 5 * k + 10)][:: (-1) ** k])
    ]
    styles = {
        (text.get_text(), tuple(area.get_facecolor()[0]), area.get_hatch())
        for axes in Results(runs).plot(panels="phases").get_axes()
        for text, area in zip(axes.get_legend().get_texts(), axes.collections, strict=True)
    }
    assert len(styles) == len({style[1:] for style in styles}) == 20


def test_the_best_panel_ends_where_the_best_machine_does():
    runs = [*curve("best", lambda n: n, [4, 5]), *curve("b", lambda n: 2 * n, [4, 5, 6])]
    (axes,) = Results([*runs, *curve("c", lambda n: 4 * n, [4, 5, 6])]).plot(panels="best").axes
    assert [list(line.get_ydata()) for line in axes.lines] == [[1, 1], [2, 2], [4, 4]]


def test_fifty_seeds_make_one_curve_with_a_band():
    runs = [
        record("a", n, 100 * n + seed, seed=seed, input=f"{n},{seed}")
        for seed in range(51)
        for n in (16, 32)
    ]
    (axes,) = Results(runs).plot().get_axes()
    assert [list(line.get_ydata()) for line in axes.lines] == [[1625, 3225]]
    (band,) = axes.collections
    assert set(band.get_paths()[0].vertices[:, 1]) == {1600, 1650, 3200, 3250}
