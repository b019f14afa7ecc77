import itertools

import pytest


@pytest.fixture
def define(tmp_path):
    """Runs the text as a file of its own, after importing the language, and gives its names."""
    numbers = itertools.count()

    def run(text):
        path = tmp_path / f"mine{next(numbers) or ''}.py"
        path.write_text(f"from tapesim.lang import *\n{text}\n")
        names = {"__name__": "mine"}
        exec(compile(path.read_text(), str(path), "exec"), names)
        return names

    return run
