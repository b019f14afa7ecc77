"""Measures again the figures in the manual whose machines have changed.

    python -m tools.figures [--all] [--pasted] [PAGE]...

A block of figures is a Jinja template in a comment, then the text that was made from it, then a
comment with the fingerprint of each machine that it used. docs/development.md has an example.
A template may call these, with WORDS as they would be typed on the command line:

\b
    steps("WORDS")                   the steps of `tapesim run WORDS`
    run("WORDS"), machine("WORDS")   its Result, and its Machine
    operations("FILE.py:NAME SIZE")  its word operations on a RAM
    command("profile WORDS")         what that command prints
    pasted("WORDS", ...)             the block's text as it stands, for a benchmark's timings
"""

import argparse
import functools
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import jinja2

import tapesim

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(
    r"^<!-- figures\n(?P<template>.*?)\n-->\n(?P<text>.*?)^<!-- /figures(?P<stamps>.*?)-->$",
    re.DOTALL | re.MULTILINE,
)
# Round numbers are sizes and limits, not measurements.
_COUNT = re.compile(r"(?<![\d,.])(?:\d{2,3}|\d{1,3}(?:,\d{3})+),(?!000)\d{3}(?!,?\d)")
_TYPED = re.compile(r"`[\d,]+`")
"""A number that a page shows as a user might type it."""
_HEADLINE = re.compile(r"<!-- headline -->.*?<!-- /headline -->", re.DOTALL)


def pages():
    """All but the results page, which is made from docs/results.jsonl."""
    manual = sorted(page for page in (ROOT / "docs").glob("*.md") if page.name != "results.md")
    return [ROOT / "README.md", *manual]


def _parse(words):
    """The algorithm, the keywords that choose its machine, and the other words."""
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--option", action="append", default=[])
    for part in ("multiplier", "sieve"):
        parser.add_argument(f"--{part}", dest="option", action="append", type=f"{part}={{}}".format)
    known, (algorithm, *rest) = parser.parse_known_args(shlex.split(words))
    options = dict(option.split("=", 1) for option in sorted(known.option))
    return algorithm, options, rest


def _build(words):
    algorithm, options, _ = _parse(words)
    return tapesim.build(_from_root(algorithm), options=options)


def _from_root(algorithm):
    return str(ROOT / algorithm) if ".py" in algorithm else algorithm


@functools.cache
def _run(words):
    algorithm, options, rest = _parse(words)
    parser = argparse.ArgumentParser()
    parser.add_argument("inputs", nargs="*")
    parser.add_argument("--size")
    parser.add_argument("--seed")
    given = parser.parse_intermixed_args(rest)
    return tapesim.run(
        _from_root(algorithm), *given.inputs, size=given.size, seed=given.seed, options=options
    )


class _Measurements:
    """The functions of a template. Each takes words as the command line does."""

    def __init__(self, old_text):
        self.stamps = {}
        self._old_text = old_text

    def machine(self, words):
        algorithm, options, _ = _parse(words)
        name = " ".join([algorithm, *(f"--option {key}={value}" for key, value in options.items())])
        machine = _build(name)
        self.stamps[name] = machine.fingerprint
        return machine

    def run(self, words):
        self.machine(words)
        return _run(words)

    def steps(self, words):
        return self.run(words).steps

    def operations(self, words):
        """On a RAM, for a function and one size."""
        self.machine(words)
        algorithm, _, (size,) = _parse(words)
        return next(iter(tapesim.models(_from_root(algorithm), sizes=[size]))).count

    def command(self, words):
        self.machine(words.partition(" ")[2])
        program = [sys.executable, "-m", "tapesim", *shlex.split(words)]
        done = subprocess.run(program, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
        return done.stdout.rstrip("\n")

    def pasted(self, *machines):
        for words in machines:
            self.machine(words)
        return self._old_text.rstrip("\n")


def renewed(block):
    measure = _Measurements(block["text"])
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: f"{value:,}" if type(value) is int else value,
    )
    names = "machine", "run", "steps", "operations", "command", "pasted"
    functions = {name: getattr(measure, name) for name in names}
    text = environment.from_string(block["template"]).render(functions).rstrip("\n")
    stamps = "; ".join(f"{name} {stamp}" for name, stamp in sorted(measure.stamps.items()))
    return f"<!-- figures\n{block['template']}\n-->\n{text}\n<!-- /figures {stamps} -->"


def why_stale(block):
    """None if every machine of the block is as it was measured."""
    stamps = [stamp.strip().rpartition(" ") for stamp in block["stamps"].split(";")]
    for name, _, fingerprint in stamps:
        if not name:
            return "a block of figures names no machine"
        try:
            if _build(name).fingerprint != fingerprint:
                return f"{name} has changed"
        except tapesim.InputError as error:
            return str(error)
    return None


def loose_counts(text):
    """The numbers that look like counts, and stand in no block."""
    return _COUNT.findall(_TYPED.sub("", _HEADLINE.sub("", BLOCK.sub("", text))))


@click.command(help=__doc__)
@click.argument("chosen", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--all", "everything", is_flag=True, help="Also the blocks that are not stale.")
@click.option("--pasted", is_flag=True, help="The pasted blocks have been measured again.")
def main(chosen, everything, pasted):
    def renew(block):
        if not (reason := why_stale(block)) and not everything:
            return block[0]
        if "pasted(" in block["template"] and not pasted:
            if reason:
                click.echo(f"{page.name}: {reason}; paste new figures, then give --pasted")
            return block[0]
        click.echo(f"{page.name}: measuring, since {reason or 'all were asked for'}")
        return renewed(block)

    for page in chosen or pages():
        old = page.read_text("utf-8")
        try:
            new = BLOCK.sub(renew, old)
        except (tapesim.TapesimError, jinja2.TemplateError, subprocess.CalledProcessError) as error:
            raise click.ClickException(f"{page.name}: {error}") from None
        if new != old:
            page.write_text(new, "utf-8")


if __name__ == "__main__":
    main()
