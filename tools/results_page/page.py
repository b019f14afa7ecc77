"""Writes docs/results.md, its plots and the README's headline table from a results file.

    python -m tools.results_page.page [FOLDER]

FOLDER holds README.md and docs/results.jsonl, and is the checkout by default. Every figure and
ranking on the page is computed from the records, which tools/results_page/sweep.py makes.
"""

import re
import sys
from pathlib import Path

import click
import jinja2

import tapesim
from tapesim.analysis.series import comparisons
from tapesim.notation.digits import size_label
from tapesim.report.figures import COLOURS, new_figure, save_figure, tidy
from tapesim.report.files import write_file
from tapesim.report.table import render, shown
from tools.results_page.answers import duel, factorial_costs, headline, other_model
from tools.results_page.family import LEAST_CROSSOVER, Family, current_runs

HERE = Path(__file__).parent
HEADLINE = re.compile(r"(<!-- headline -->).*?(<!-- /headline -->)", re.DOTALL)
MAIN_PROBLEMS = ("primes", "multiply", "sort", "factorial", "binomial")


def markdown(table):
    """With powers raised, since a page is not a terminal."""
    return raised(render(table, "markdown")).replace(" * ", " · ")


def raised(text):
    return re.sub(r"\^(-?[0-9]+(?:\.[0-9]+)?|lg\(3\))", r"<sup>\1</sup>", text)


def listed(items):
    *rest, last = items
    return f"{', '.join(rest)} and {last}" if rest else last


def plot_duel(ratios, path):
    figure = new_figure(6.4, 3.6)
    axes = figure.subplots()
    axes.axhline(1, color="#222222", linewidth=0.8)
    axes.plot(list(ratios), list(ratios.values()), "o-", color=COLOURS[0], markersize=3.5)
    axes.set_xscale("log", base=2)
    axes.set(xlabel="size n", ylabel="ratio of steps", ylim=(0, None))
    axes.set_title("eratosthenes / schonhage: below 1, Eratosthenes wins", loc="left")
    tidy(axes)
    save_figure(figure, path)


def write_page(runs, families, docs):
    (docs / "images").mkdir(exist_ok=True)

    def picture(family, *panels):
        name = f"images/results-{family.name}-{panels[0]}.png"
        tapesim.Results(family.round_runs).plot(docs / name, panels=panels)
        return name

    def duel_picture(ratios):
        plot_duel(ratios, docs / (name := "images/results-crossover.png"))
        return name

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "table": markdown,
        "size": lambda size: raised(size_label(int(size))),
        "figure": shown,
        "percent": lambda share: "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}",
        "code": "`{}`".format,
        "listed": listed,
    }
    page = environment.get_template("page.md.jinja").render(
        runs=runs,
        least_crossover=LEAST_CROSSOVER,
        families=families,
        others=[family for name, family in families.items() if name not in MAIN_PROBLEMS],
        picture=picture,
        duel_picture=duel_picture,
        duel=duel,
        factorial_costs=factorial_costs,
        other_model=other_model,
    )
    write_file(docs / "results.md", [re.sub(r"\n{3,}", "\n\n", page.strip() + "\n").encode()])


def write_headline(sieves, readme):
    text = readme.read_text("utf-8") if readme.exists() else ""
    if not HEADLINE.search(text):
        print(f"{readme} has no headline markers, and is left as it is", file=sys.stderr)
        return
    table = markdown(headline(sieves))
    write_file(readme, [HEADLINE.sub(lambda old: f"{old[1]}\n{table}\n{old[2]}", text).encode()])


@click.command(help=__doc__.partition("\n")[0])
@click.argument("folder", type=Path, default=HERE.parents[1])
def main(folder):
    try:
        runs = current_runs(folder / "docs" / "results.jsonl")
        families = {each.title: Family(each) for each in comparisons(runs)}
        if missing := [name for name in MAIN_PROBLEMS if name not in families]:
            raise tapesim.InputError(f"the results have no runs of {listed(missing)}")
        write_page(runs, families, folder / "docs")
        write_headline(families["primes"], folder / "README.md")
    except tapesim.TapesimError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
