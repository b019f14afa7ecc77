import click

from tapesim.cli.options import format_option
from tapesim.registry.catalogue import catalogue, select
from tapesim.report.table import Format, Table, render


@click.command("list")
@click.argument("names", nargs=-1, metavar="[FAMILY|ALGORITHM]...")
@format_option
def listing(names: tuple[str, ...], format: Format) -> None:
    """List the algorithms, with their problems, bounds and sources."""
    families = {entry.problem.family for entry in catalogue()}
    entries = [entry for entry in catalogue() if not names or entry.problem.family in names]
    entries = select([*entries, *(name for name in names if name not in families)])
    rows = [
        [entry.name, entry.problem.family, entry.problem.name, entry.bound, entry.source]
        for entry in entries
    ]
    columns = ["algorithm", "family", "problem", "bound", "source"]
    click.echo(render(Table("", columns, rows), format))
