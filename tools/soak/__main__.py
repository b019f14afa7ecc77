"""Runs many random programs on all cores, and saves those that fail, shrunk."""

import os
import re
import sys
from collections import Counter
from pathlib import Path
from textwrap import indent

import click
from tqdm import tqdm

from tools.soak.author import STYLES
from tools.soak.batches import judge_in_time, try_batches
from tools.soak.cases import Case, case_of, style_of
from tools.soak.judge import Verdict
from tools.soak.reach import soak_with_coverage
from tools.soak.runners import RUNNERS
from tools.soak.shrink import shrink

_BATCH = 250
_SAVED_OF_A_KIND = 3


def report(case: Case, verdict: Verdict) -> str:
    """A file that `tapesim run` can take."""
    assert verdict.run is not None
    call = f"main({', '.join(map(repr, verdict.run.arguments))})"
    return indent(f"{call}: {verdict.kind}\n{verdict.details}", "# ") + f"\n{case.source}"


def _save(seed: int, style: str | None, on: str, folder: Path) -> Path:
    case = case_of(seed, style)
    verdict = judge_in_time(case, on)
    if verdict.failed and (on not in RUNNERS or verdict.kind.startswith(TimeoutError.__name__)):
        text = report(case, verdict)
    elif verdict.failed:
        text = report(*shrink(case, verdict, RUNNERS[on]))
    else:
        text = f"# Fails only after other programs, in the same process.\n{case.source}"
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{on}_{style or style_of(seed)}_{seed}.py"
    path.write_text(text, encoding="utf-8")
    return path


@click.command(context_settings={"show_default": True})
@click.option("--programs", "-n", default=100_000, type=click.IntRange(1), help="How many to run.")
@click.option("--first", default=0, help="The seed of the first program.")
@click.option("--style", type=click.Choice(list(STYLES)), help="One style, in place of all.")
@click.option(
    "--on",
    default="tapes",
    type=click.Choice([*RUNNERS, "costs"]),
    help="What runs them; costs judges steps, not answers.",
)
@click.option("--jobs", "-j", default=os.cpu_count(), type=click.IntRange(1), help="Processes.")
@click.option("--failures", default="soak-failures", type=Path, help="The folder for failures.")
@click.option("--coverage", is_flag=True, help="Report which lines of the compiler they reach.")
def main(
    programs: int, first: int, style: str | None, on: str, jobs: int, failures: Path, coverage: bool
) -> None:
    """Hold random programs to CPython. Exits with 1 if any differs or ends in a traceback."""
    if coverage:
        raise SystemExit(
            soak_with_coverage([each for each in sys.argv[1:] if each != "--coverage"])
        )
    seeds = range(first, first + programs)
    batches = [seeds[at : at + _BATCH] for at in range(0, programs, _BATCH)]
    outcomes: Counter[str] = Counter()
    kinds: Counter[tuple[bool, str]] = Counter()
    examples: dict[str, int] = {}
    seconds = 0.0
    results = zip(batches, try_batches(batches, style, on, jobs), strict=True)
    with tqdm(total=programs, unit=" programs", disable=None, leave=False) as progress:
        for batch, (verdicts, spent) in results:
            seconds += spent
            for seed, verdict in zip(batch, verdicts, strict=True):
                outcomes[verdict.outcome] += 1
                if verdict.outcome == "agreed":
                    continue
                kind = re.sub(r"`[^`]*`", "`…`", verdict.kind)
                kinds[verdict.failed, kind] += 1
                examples.setdefault(kind, seed)
                if verdict.failed and kinds[True, kind] <= _SAVED_OF_A_KIND:
                    progress.write(f"{kind}: {_save(seed, style, on, failures)}")
            progress.update(len(batch))
    click.echo(f"{programs:,} programs, {1000 * seconds / programs:.0f} ms of CPU time each")
    for outcome in ("agreed", "refused", "wrong", "traceback"):
        click.echo(f"{outcomes[outcome]:9,} {outcome} ({outcomes[outcome] / programs:.2%})")
    for (failed, kind), count in kinds.most_common():
        click.echo(
            f"{count:9,} {'FAILED' if failed else 'refused'}: {kind} (seed {examples[kind]})"
        )
    raise SystemExit(outcomes["wrong"] + outcomes["traceback"] > 0)


if __name__ == "__main__":
    main()
