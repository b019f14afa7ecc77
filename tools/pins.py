"""Renews the step counts that the tests hold the bundled machines to.

    python -m tools.pins [NAME]...

With no name, every machine is run. A machine keeps the sizes that its line has.
"""

from pathlib import Path

import click

import tapesim

PINS = Path(__file__).parents[1] / "tests" / "algorithms" / "pins.txt"
# With a blank line between them, changes to two machines merge without a conflict.
_SEPARATOR = "\n\n"
_HEADING = "# NAME SIZE:STEPS SIZE:STEPS, with seed 0. Renew with `python -m tools.pins NAME`."


def read_pins():
    """The steps at each size, by the machine's name."""
    pins = {}
    for line in PINS.read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            name, *counts = line.split()
            pins[name] = dict(map(int, count.split(":")) for count in counts)
    return pins


def write_pins(pins):
    lines = [
        " ".join([name, *(f"{size}:{steps}" for size, steps in pins[name].items())])
        for name in sorted(pins)
    ]
    PINS.write_text(_SEPARATOR.join([_HEADING, *lines]) + "\n", "utf-8")


def measure(name, sizes):
    return {size: tapesim.run(name, size=size).steps for size in sizes}


def _first_sizes(algorithm):
    """Off the powers of two, at which a machine may skip some of its cases."""
    return [size + size // 3 for size in (algorithm.sizes[0], algorithm.sizes[-1] // 16 + 2)]


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
def main(names):
    installed = {algorithm.name: algorithm for algorithm in tapesim.catalogue()}
    if unknown := sorted(set(names) - set(installed)):
        raise click.ClickException(f"there is no algorithm {unknown[0]}")
    pins = {name: pin for name, pin in read_pins().items() if name in installed}
    for name in names or installed:
        old = pins.get(name, {})
        pins[name] = measure(name, old or sorted(_first_sizes(installed[name])))
        for size, steps in pins[name].items():
            if old.get(size) != steps:
                change = f" ({steps / old[size] - 1:+.1%})" if old else ""
                click.echo(f"{name} at {size:,}: {steps:,} steps{change}")
        write_pins(pins)


if __name__ == "__main__":
    main()
