"""Puts a recording, the script and the style into one HTML page."""

import base64
import gzip
import importlib.resources
import json
import os
import re
from collections import Counter, defaultdict
from itertools import count
from typing import Any

import attrs

from tapesim.machine.cost import UNNAMED_PHASE
from tapesim.machine.table import FAULT, OWN_WORK, Location, Machine, Origin
from tapesim.player.labels import Call, Label
from tapesim.player.listing import Listing
from tapesim.player.python_trace import MOST_FRAMES
from tapesim.player.recording import FOLLOWED_STEPS, Recording
from tapesim.player.stacks import MOST_CALLS
from tapesim.report.files import write_file
from tapesim.runs.source_lines import is_own_work, stack_of

MOST_DRAWN_STATES = 24
_SCRIPTS = ("run", "drawing", "tapes", "source", "paths", "diagram", "status", "player")
"""The page joins these modules into one, so their names must differ, and each import is a line."""
_IMPORT = re.compile(r"^import .*\n", re.MULTILINE)


@attrs.frozen
class Player:
    """A page that plays the run from step `start` to `stop`. A notebook shows it in a frame."""

    html: str = attrs.field(repr=False)
    start: int
    stop: int
    outcome: str | None
    """As in a trace: None if the run goes on after `stop`."""

    def save(self, path: str | os.PathLike[str]) -> None:
        write_file(path, [self.html.encode(errors="replace")])

    def _repr_html_(self) -> str:
        from markupsafe import escape

        return (
            f'<div><iframe title="A run" sandbox="allow-scripts" srcdoc="{escape(self.html)}" '
            'style="width:100%; height:820px; border:0"></iframe></div>'
        )


def player(recording: Recording, machine_text: str = "") -> Player:
    """`machine_text` is that of the file from which the machine was read."""
    import jinja2

    def text_of(name: str) -> str:
        return (importlib.resources.files(__package__) / "static" / name).read_text("utf-8")

    job = recording.job
    data = json.dumps(_data(recording, machine_text), separators=(",", ":"))
    html = jinja2.Template(text_of("page.html"), autoescape=True).render(
        name=job.name,
        arguments=job.arguments or "",
        notes=_notes(recording),
        style=text_of("player.css"),
        script="\n".join(_IMPORT.sub("", text_of(f"{name}.js")) for name in _SCRIPTS),
        data=base64.b64encode(gzip.compress(data.encode(), 6, mtime=0)).decode(),
    )
    return Player(html, recording.start, recording.stop, recording.ending)


def _notes(recording: Recording) -> list[str]:
    # The rest of a fault's message is its chain of calls, which the page has.
    notes = [recording.failure.partition("\n")[0]] if recording.failure else []
    if recording.start or not recording.ending:
        rest = "" if recording.ending else " The run goes on after them."
        notes.append(
            f"This page holds only steps {recording.start:,} to {recording.stop:,}.{rest} "
            "--from and --steps choose another window."
        )
    if recording.job.built and recording.start > FOLLOWED_STEPS:
        notes.append(f"Values are shown only in a window that begins by step {FOLLOWED_STEPS:,}.")
    if recording.values_end is not None:
        notes.append(
            f"From step {recording.values_end:,} on, variables have names but no values: Python, "
            "which confirms them, could not be followed further. A smaller input may help."
        )
    if recording.is_deep:
        notes.append(f"Values are shown only for the innermost {MOST_FRAMES} calls.")
    return notes


def _origin(machine: Machine, state: int, place: int) -> Origin:
    """As in a profile, a step is charged to the first of these."""
    name, rules = machine.states[state]
    origin = tuple(at for at in rules[place].origin if at != OWN_WORK) or (Location(name, "", 0),)
    return origin[-len(stack_of(machine, origin)) :]


def _data(recording: Recording, machine_text: str) -> dict[str, Any]:
    """What `static/run.js` reads."""
    job, machine = recording.job, recording.job.machine
    origins = {index: _origin(machine, *index) for index in (*recording.rules, *recording.earlier)}
    calls: dict[Call, int] = defaultdict(count().__next__)
    chains = [[calls[call] for call in chain] for chain in recording.chains.values()]
    labels: dict[Label, int] = defaultdict(count().__next__)

    listing = Listing()
    places = [*(origin[0] for origin in origins.values()), *(call.place for call in calls)]
    if job.built:
        listing.add_functions(places)
    else:
        listing.add_machine_file(job.name, machine_text, places)
    earlier: Counter[int] = Counter()
    for index, steps in recording.earlier.items():
        earlier[listing.index(origins[index][0])] += steps

    def rule_data(state: int, place: int) -> dict[str, Any]:
        rule, origin = machine.states[state].rules[place], origins[state, place]
        inside = stack_of(machine, origin)[1:]
        return {
            "read": rule.read,
            "write": rule.write,
            "move": rule.move,
            "next": rule.next,
            "row": listing.index(origin[0]),
            "function": origin[0].routine,
            "inside": [(line.routine, line.place, line.text * bool(job.built)) for line in inside],
            "ownWork": is_own_work(rule.origin),
        }

    is_drawn = not job.built and len(machine.states) <= MOST_DRAWN_STATES
    named = [recording.state, *(machine.states[s].rules[k].next for s, k in recording.rules)]
    named += range(len(machine.states) * is_drawn)
    # The tables at the end are filled in by the entries before them.
    return {
        "diagram": _diagram(machine) if is_drawn else None,
        "compiled": bool(job.built),
        "alphabet": machine.alphabet,
        "start": recording.start,
        "stop": recording.stop,
        "state": recording.state,
        "tapes": [
            {"head": tape.head, "first": tape.span.start, "cells": list(tape.cells)}
            for tape in recording.tapes
        ],
        "rules": [rule_data(*index) for index in recording.rules],
        "fired": recording.fired.tolist(),
        "phases": recording.phases,
        "ending": recording.ending,
        "input": str(job.arguments or ""),
        "answer": recording.answer,
        "fault": FAULT,
        "unnamedPhase": UNNAMED_PHASE,
        "mostCalls": MOST_CALLS,
        "chainSteps": list(recording.chains),
        "chains": chains,
        "calls": [
            (call.function, listing.index(call.place), [labels[each] for each in call.labels])
            for call in calls
        ],
        "earlier": list(earlier.items()),
        "labels": list(labels),
        "rows": listing.rows,
        "states": {state: machine.states[state].name for state in named},
    }


def _diagram(machine: Machine) -> dict[str, Any]:
    accepting = [state in (machine.accepting or ()) for state in range(len(machine.states))]
    arrows: dict[tuple[int, int], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))

    def spelt(symbols: tuple[int | None, ...], wildcard: str) -> str:
        names = ("blank", *machine.alphabet[1:])
        return " ".join(wildcard if each is None else names[each] for each in symbols)

    for state, (_, rules) in enumerate(machine.states):
        for rule in rules:
            deed = " ".join("LSR"[move + 1] for move in rule.move)
            if any(new not in (None, old) for old, new in zip(rule.read, rule.write, strict=True)):
                deed = f"{spelt(rule.write, 'same')}, {deed}"
            arrows[state, rule.next][deed].append(spelt(rule.read, "any"))
    return {
        "start": machine.start,
        "accepting": accepting,
        "arrows": [
            (*ends, [f"{' | '.join(reads)} → {deed}" for deed, reads in deeds.items()])
            for ends, deeds in arrows.items()
        ],
    }
