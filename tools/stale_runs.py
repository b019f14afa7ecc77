"""Drops from a results file the runs of machines that have since changed.

python -m tools.stale_runs [FILE]
"""

import json
from pathlib import Path

import click

import tapesim
from tapesim.registry.building import build_one

RESULTS = Path(__file__).parents[1] / "docs" / "results.jsonl"


def is_current(algorithm, options, fingerprint):
    try:
        built = build_one(algorithm)
        if built.options != options:
            built = build_one(algorithm, options)
    except tapesim.InputError:
        return False
    return built.machine.fingerprint == fingerprint


def stale_machines(records):
    """Pairs of an algorithm's name and a fingerprint that it no longer has."""
    machines = {(run.algorithm, run.machine): run.options for run in records}
    return {
        (algorithm, fingerprint)
        for (algorithm, fingerprint), options in machines.items()
        if not is_current(algorithm, options, fingerprint)
    }


@click.command(help=__doc__)
@click.argument("path", type=click.Path(dir_okay=False, path_type=Path), default=RESULTS)
def main(path):
    if not path.exists():
        return
    stale = stale_machines(tapesim.load(path))
    lines = path.read_text("utf-8").splitlines(keepends=True)
    kept = [line for line in lines if _machine_of(line) not in stale]
    path.write_text("".join(kept), "utf-8")
    click.echo(f"dropped {len(lines) - len(kept)} runs of {len(stale)} machines")


def _machine_of(line):
    try:
        fields = json.loads(line)
        return fields["algorithm"], fields["machine"]
    except (ValueError, KeyError, TypeError):
        return None


if __name__ == "__main__":
    main()
