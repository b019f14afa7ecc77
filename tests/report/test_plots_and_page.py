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
    steps, ratio, phases = RESULTS.plot().get_axes()
    assert [list(line.get_ydata()) for line in steps.lines] == [[16, 64, 256], [256, 4096]]
    assert [list(line.get_ydata()) for line in ratio.lines] == [[1, 1, 1]]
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
    assert (tags.count("img"), tags.count("script"), tags.count("link")) == (2, 0, 0)
    assert all(address.startswith(("data:", "#")) for address in addresses)
    assert {NAME, "4,096", "step-limit"} <= set(texts)
