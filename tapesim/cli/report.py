from pathlib import Path

import click

from tapesim.api import sweeps
from tapesim.cli import options
from tapesim.report.table import Format


@click.command()
@click.argument("file", metavar="RESULTS")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("-o", "--output", type=options.NEW_FILE, help="Write one self-contained HTML page.")
@click.option("--title", default="Step counts", help="The heading of that page.")
@options.plot_options
@options.format_option
@options.brief_option
def report(
    file: str,
    names: tuple[str, ...],
    output: Path | None,
    title: str,
    plot: Path | None,
    panels: str,
    format: Format,
    brief: bool,
) -> None:
    """Show a results file as tables, a plot or a web page, running nothing.

    NAMEs pick algorithms, families or machine fingerprints from it.
    """
    results = sweeps.load(file).only(*names) if names else sweeps.load(file)
    results._warn()
    if output:
        results.write_report(output, title=title)
        click.echo(f"wrote {output}", err=True)
    else:
        click.echo(results.render(format, brief=brief))
    if plot:
        results.plot(plot, panels=panels)
