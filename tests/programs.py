"""Helpers for tests that write a program's source, and hold its machine to CPython."""

import copy
import textwrap

import pytest

import tapesim

HEAD = "import math\nfrom tapesim.lang import *\n"


def load(folder, text):
    path = folder / "mine.py"
    path.write_text(HEAD + textwrap.dedent(text))
    namespace = {"__name__": "mine"}
    exec(compile(path.read_text(), str(path), "exec"), namespace)
    return namespace["main"]


def function_with(body, parameters="n, xs"):
    return f"def main({parameters}):\n" + textwrap.indent(body, "    ") + "\n"


def agrees(main, *arguments, **settings):
    """Asserts that the machine gives what Python does, or faults where Python raises."""
    try:
        expected = main(*copy.deepcopy(arguments))
    except Exception:
        with pytest.raises(tapesim.WrongAnswerError, match="failed on"):
            tapesim.run(main, *arguments, **settings)
    else:
        # As text, since True == 1.
        assert repr(tapesim.run(main, *arguments, **settings).value) == repr(expected)


def refusal(folder, text, *arguments, **settings):
    """The problem and the advice. The refusal must point at the line that ends in `#!`."""
    with pytest.raises(tapesim.CompileError) as caught:
        tapesim.run(load(folder, text), *arguments, **settings)
    first, shown, *advice = str(caught.value).split("\n")
    assert shown.endswith("#!"), caught.value
    return first.split(": ", 1)[1], " ".join(advice)
