"""Functions that know nothing of tapesim give on a machine what they give in CPython."""

import copy
import importlib
from pathlib import Path

import pytest

import tapesim

MODULES = [path.stem for path in sorted(Path(__file__).with_name("textbook").glob("[a-z]*.py"))]
SAMPLES = {
    function: samples
    for module in MODULES
    for function, samples in importlib.import_module(f"lang.textbook.{module}").SAMPLES.items()
}


def on_a_machine(function, arguments):
    job = {"engine": "reference", "max_steps": 10**7}
    return tapesim.run(function, *arguments, **job).value


@pytest.mark.parametrize("function", SAMPLES, ids=lambda function: function.__name__)
def test_a_textbook_function_runs_unchanged(function):
    for arguments in SAMPLES[function]:
        try:
            expected = function(*copy.deepcopy(arguments))
        except Exception:
            with pytest.raises(tapesim.WrongAnswerError, match="failed on"):
                on_a_machine(function, arguments)
        else:
            assert on_a_machine(function, arguments) == expected
