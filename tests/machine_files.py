"""Small machine files in every format, and helpers for writing more."""

from pathlib import Path

from tapesim.formats.loading import parse

FILES = Path(__file__).parent / "formats" / "files"
COPY, ROTATE, BEAVER, VERSION_1 = (
    FILES / name for name in ("copy.tm", "rotate.jff", "beaver.txt", "version-1.json")
)
COURSE, MORPHETT, TURINGMACHINE_IO = (
    FILES / name for name in ("course-format.tm", "morphett.txt", "turingmachine-io.yaml")
)
SAMPLES = {
    COPY: "abb",
    ROTATE: "abb",
    BEAVER: "",
    VERSION_1: "101",
    COURSE: "ab",
    MORPHETT: "011",
    TURINGMACHINE_IO: "011",
}
"""Each file, with an input for it."""

CHAMPION = "1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA"


def machine_in(text, symbols=""):
    return parse(text, "m", symbols).machine


def jff(*elements, tapes=1):
    """A JFLAP file whose elements begin on line 2, one a line."""
    head = f"<structure><type>turing</type><tapes>{tapes}</tapes><automaton>"
    return "\n".join([head, *elements, "</automaton></structure>"])


def state(key, *marks, tag=None):
    inside = "".join(f"<{mark}/>" for mark in marks)
    if tag:
        return f'<block id="{key}"><tag>{tag}</tag>{inside}</block>'
    return f'<state id="{key}">{inside}</state>'


def transition(source, to, read="~", write="~", move="R"):
    action = f"<read>{read}</read><write>{write}</write><move>{move}</move>"
    return f"<transition><from>{source}</from><to>{to}</to>{action}</transition>"
