"""Makes docs/results.jsonl, the runs behind docs/results.md.

    python -m tools.results_page.sweep [--results FILE] [--shorten K] [--jobs J]

It is `tapesim compare --results FILE` for each line of plan.py. Stop it at any time: it goes on
from what the file has. At the end it sorts the file, and keeps only the planned machines.
"""

import itertools
from pathlib import Path

import attrs
import click
import psutil

import tapesim
from tapesim.notation.digits import size_label
from tapesim.registry.catalogue import find
from tapesim.sweeps.results_file import append_record
from tools.results_page.plan import PLAN, RACE_ENDS, RIVALS, SEEDS, SPREAD, WHEEL


def sweep(entries, shorten, **keywords):
    """Entries with the same option run as one sweep, which keeps every core busy."""
    runs = []
    for option, group in itertools.groupby(entries, lambda entry: entry.option):
        algorithms = [
            attrs.evolve(find(name), sizes=_sizes(entry, shorten))
            for entry in group
            for name in entry.names
        ]
        runs += tapesim.compare(*algorithms, options=_options(option), **keywords)
    return runs


def _sizes(entry, shorten):
    return tuple(2**k for k in range(entry.first, max(entry.first, entry.last - shorten) + 1))


def _options(option):
    return dict([option] if option else [])


def race(option, first, last, **keywords):
    """Run the rivals from 2^first on, until Schönhage's sieve leads or 2^last is done."""
    # Eratosthenes needs little, so the other may take more than the usual share.
    memory = psutil.virtual_memory().available * 4 // 5
    runs = []
    for exponent in range(first, last + 1):
        plain, merged = tapesim.compare(
            *RIVALS, sizes=2**exponent, options=_options(option), max_memory=memory, **keywords
        )
        runs += [plain, merged]
        if not (plain.halted and merged.halted) or merged.steps < plain.steps:
            break
    return runs


def tidy(path, fresh):
    """Keep one finished record of each run of the machines that `fresh` was made by, in order."""

    def machine(run):
        return run.algorithm, frozenset(run.options.items()), run.machine

    places = {key: place for place, key in enumerate(dict.fromkeys(map(machine, fresh)))}
    stored = tapesim.load(path)
    kept = {run.key: run for run in (*stored, *fresh) if run.halted and machine(run) in places}
    draft = path.with_name(path.name + ".part")
    draft.write_bytes(b"")
    for run in sorted(kept.values(), key=lambda run: (places[machine(run)], run.size, run.seed)):
        append_record(draft, run)
    draft.replace(path)
    click.echo(f"{path} has {len(kept)} runs; {len(stored) - len(kept)} were dropped", err=True)


@click.command(help=__doc__.partition("\n")[0])
@click.option("--results", type=Path, default=Path(__file__).parents[2] / "docs" / "results.jsonl")
@click.option("--shorten", type=click.IntRange(0), default=0, help="Stop K doublings earlier.")
@click.option("--jobs", type=click.IntRange(1), help="Runs at a time. Default: one for each core.")
def main(shorten, **keywords):
    try:
        runs = sweep(PLAN, shorten, **keywords)
        runs += sweep([SPREAD], 0, seeds=SEEDS, **keywords)
        for option in (None, WHEEL):
            entry = next(each for each in PLAN if RIVALS[0] in each.names and each.option == option)
            first = max(entry.first, entry.last - shorten)
            runs += race(option, first, RACE_ENDS - shorten, **keywords)
        tidy(keywords["results"], runs)
    except tapesim.TapesimError as error:
        raise click.ClickException(str(error)) from None
    if stopped := [run for run in runs if not run.halted]:
        names = (f"{run.algorithm} at {size_label(run.size)} ({run.outcome})" for run in stopped)
        raise click.ClickException(f"these runs did not finish: {', '.join(names)}")


if __name__ == "__main__":
    main()
