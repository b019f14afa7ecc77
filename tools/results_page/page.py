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
from tapesim.report.figures import COLOURS, new_figure, save_figure, size_axis
from tapesim.report.files import write_file
from tapesim.report.overview import listed
from tapesim.report.plots import draw
from tapesim.report.table import render, shown
from tools.results_page import answers, beyond
from tools.results_page.family import Family, current_runs, unranked_table

HERE = Path(__file__).parent
HEADLINE = re.compile(r"(<!-- headline -->).*?(<!-- /headline -->)", re.DOTALL)
MAIN_PROBLEMS = ("primes", "multiply", "factorial", "binomial")


def markdown(table):
    """With powers raised, since a page is not a terminal."""
    return raised(render(table, "markdown")).replace(" * ", " · ")


def raised(text):
    text = re.sub(r"\^\(([0-9]+/[0-9]+|lg 3)\)", r"<sup>\1</sup>", text)
    return re.sub(r"\^(-?[0-9]+(?:\.[0-9]+)?)", r"<sup>\1</sup>", text)


def plot_duels(duels, path):
    figure = new_figure(6.4, 3.6)
    axes = figure.subplots()
    axes.axhline(1, color="#222222", linewidth=0.8)
    for (label, duel), colour in zip(duels.items(), COLOURS, strict=False):
        sizes, ratios = zip(*duel.ratios.items(), strict=True)
        axes.plot(sizes, ratios, "o-", color=colour, markersize=3.5, label=label)
    size_axis(axes)
    axes.set(ylabel="ratio of steps", ylim=(0, None))
    axes.set_title("eratosthenes / schonhage: below 1, Eratosthenes wins", loc="left")
    axes.legend(frameon=False)
    save_figure(figure, path)


def plot_family(family, panels, path):
    if figure := draw([family.competing().comparison], panels):
        save_figure(figure, path)
    return bool(figure)


def templates(runs, families, docs):
    """Rendering them draws the pictures that they name."""

    def picture(words, family, *panels):
        name = f"images/results-{family.name}-{panels[0]}.png"
        return f"![{words}]({name})" if plot_family(family, panels, docs / name) else ""

    def duels_picture():
        duels = {"with no wheel": plain_duel, "with wheel=30 on both": wheel_duel}
        duels = {label: duel for label, duel in duels.items() if duel}
        plot_duels(duels, docs / (name := "images/results-crossover.png"))
        return name

    sieves = families["primes"]
    plain_duel, wheel_duel = answers.duel(sieves), answers.duel(sieves, answers.WITH_WHEEL)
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
    }
    environment.globals |= {
        "runs": runs,
        "families": families,
        "unranked": unranked_table(families.values()),
        "plain_duel": plain_duel,
        "wheel_duel": wheel_duel,
        "picture": picture,
        "duels_picture": duels_picture,
        "answers": answers,
        "beyond": beyond,
    }
    return environment


def rendered(environment, name):
    return re.sub(r"\n{3,}", "\n\n", environment.get_template(name).render().strip())


def write_headline(text, readme):
    old = readme.read_text("utf-8") if readme.exists() else ""
    if not HEADLINE.search(old):
        print(f"{readme} has no headline markers, and is left as it is", file=sys.stderr)
        return
    write_file(
        readme, [HEADLINE.sub(lambda found: f"{found[1]}\n{text}\n{found[2]}", old).encode()]
    )


@click.command(help=__doc__.partition("\n")[0])
@click.argument("folder", type=Path, default=HERE.parents[1])
def main(folder):
    try:
        docs = folder / "docs"
        runs = current_runs(docs / "results.jsonl")
        first_seed = [run for run in runs if not run.seed]
        families = {each.title: Family(each) for each in comparisons(first_seed)}
        if missing := [name for name in MAIN_PROBLEMS if name not in families]:
            raise tapesim.InputError(f"the results have no runs of {listed(missing)}")
        (docs / "images").mkdir(exist_ok=True)
        environment = templates(runs, families, docs)
        write_file(docs / "results.md", [f"{rendered(environment, 'page.md.jinja')}\n".encode()])
        write_headline(rendered(environment, "headline.md.jinja"), folder / "README.md")
    except tapesim.TapesimError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
