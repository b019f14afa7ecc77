"""Makes docs/results.jsonl, the runs behind docs/results.md.

    python -m tools.results_page.sweep [--results FILE] [--shorten K]

It is `tapesim compare --results FILE` with sizes of their own for each algorithm, the cheapest
runs first. Stop it at any time: it goes on from what the file has. Schönhage's sieve needs about
14 GB at n = 10^8.
"""

from pathlib import Path

import attrs
import click
import psutil

import tapesim
from tapesim.notation.digits import size_label
from tapesim.registry.catalogue import select

RIVALS = "eratosthenes", "schonhage"
EXPONENTS = {
    RIVALS: (10, 24),
    ("atkin-merge", "atkin-filtered"): (10, 26),
    ("gap-sieve",): (10, 28),
    ("atkin-poly",): (10, 24),
    ("nonsquarefree",): (10, 24),
    ("merge-sort",): (6, 20),
    ("schoolbook",): (6, 18),
    ("karatsuba",): (6, 22),
    ("schonhage-strassen", "multiply"): (6, 24),
    ("product-tree",): (6, 17),
    ("divide",): (6, 22),
    ("batch-multiply",): (1, 9),
    ("factorial-naive", "factorial-boiten", "factorial-difference", "factorial-partition"): (6, 15),
    ("factorial-split", "factorial-borwein", "factorial-schonhage"): (6, 19),
    ("factorial-vardi", "factorial-swing"): (6, 19),
    ("binomial-quotient",): (6, 18),
    ("binomial-kummer",): (6, 22),
}
"""The first and last power of two that each algorithm runs at."""

BEYOND = (8, 16, 20, 24, 28, 32)
"""The rivals go on in quarters of their last size: always to 16, and then until they cross."""
CLOSE = 1.07
"""The crossover is narrowed down until the sizes on either side are this close."""


def sweep(results, shorten):
    algorithms = []
    for names, (first, last) in EXPONENTS.items():
        sizes = tuple(2**k for k in range(first, max(first, last - shorten) + 1))
        algorithms += [attrs.evolve(entry, sizes=sizes) for entry in select(names)]
    runs = tapesim.compare(*algorithms, results=results)
    for run in runs:
        if not run.halted:
            click.echo(f"{run.algorithm} at {size_label(run.size)}: {run.outcome}", err=True)
    return runs


def close_in(results, runs):
    """Run the rivals side by side, a size at a time, to find where Schönhage's sieve overtakes."""
    # Eratosthenes needs little, so the other may take more than the usual share.
    memory = psutil.virtual_memory().available * 4 // 5
    plain, merged = ({run.size: run.steps for run in runs.only(name)} for name in RIVALS)
    overtaken = {size: merged[size] < plain[size] for size in plain}

    def race(size):
        first, second = tapesim.compare(*RIVALS, sizes=size, results=results, max_memory=memory)
        if not (first.halted and second.halted):
            raise tapesim.LimitError(f"the rivals did not both finish at {size_label(size)}")
        overtaken[size] = second.steps < first.steps
        click.echo(f"{size_label(size)}: {first.steps:,} against {second.steps:,}", err=True)

    quarter = max(plain) // 4
    for quarters in BEYOND:
        if quarters <= BEYOND[1] or not overtaken[max(overtaken)]:
            race(quarters * quarter)
    while overtaken[max(overtaken)] and not all(overtaken.values()):
        low = max(size for size in overtaken if not overtaken[size])
        high = min(size for size in overtaken if size > low)
        if high <= CLOSE * low:
            break
        race((low + high) // 2)


@click.command(help=__doc__.partition("\n")[0])
@click.option("--results", type=Path, default=Path(__file__).parents[2] / "docs" / "results.jsonl")
@click.option("--shorten", type=click.IntRange(0), default=0, help="Stop K doublings earlier.")
def main(results, shorten):
    try:
        close_in(results, sweep(results, shorten))
    except tapesim.TapesimError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
