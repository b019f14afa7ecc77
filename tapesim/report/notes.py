"""The notes under a comparison's tables: what ran, on what, and how it was checked."""

from collections.abc import Sequence

from tapesim.analysis.answers import Pair
from tapesim.analysis.axes import axes_of
from tapesim.analysis.series import Comparison, Series, grouped
from tapesim.notation.digits import size_label
from tapesim.notation.messages import counted
from tapesim.notation.numbers import bytes_label
from tapesim.problems.problem import NUMBER_ITSELF
from tapesim.problems.standard import STANDARD
from tapesim.registry.algorithm import UNDECLARED
from tapesim.runs.families import INPUT_FAMILIES
from tapesim.runs.record import MACHINE_FILES, Record

_USUAL_TAPES = 4


def all_notes(comparison: Comparison) -> list[str]:
    """What a reader needs to trust the steps: options, inputs, unchecked answers, marked cells."""
    notes = option_notes(comparison.series) + input_notes(comparison)
    notes += verification_notes(comparison)
    for axis in axes_of(comparison):
        numbers, best = axis.numbers or [], axis.best(comparison.sizes[-1])
        if numbers[2:] and len(best) == 1 and int(best[0]) == max(numbers):
            notes.append(f"The best {axis.name} is the largest that was tried.")
            break
    if any(len(series.runs) < len(comparison.sizes) for series in comparison.series):
        notes.append("An empty cell was not run: a slow algorithm's own sizes end sooner.")
    stopped = (
        run for series in comparison.series for run in series.runs.values() if not run.halted
    )
    return notes + list(dict.fromkeys(map(_explanation, stopped)))


def has_oracle(run: Record) -> bool:
    return not run.returned and run.problem not in (UNDECLARED.name, MACHINE_FILES)


def verification_notes(comparison: Comparison) -> list[str]:
    """Exactly what the answers were checked against."""
    runs = [run for sample in comparison.samples for run in sample]
    unchecked = [
        each.label for each in comparison.series if not all(r.verified for r in each.halted)
    ]
    notes = [f"Not verified at every size: {', '.join(unchecked)}."] if unchecked else []
    answers = "Each other answer" if unchecked else "Every answer"
    if runs and runs[0].problem == MACHINE_FILES:
        verdicts = " and ".join(sorted({run.returned for run in runs if run.returned}))
        notes = ["No oracle checks a machine file." + f" Inputs were {verdicts}." * bool(verdicts)]
    elif any(run.verified and has_oracle(run) for run in runs):
        notes.append(f"{answers} was checked against the oracle of {runs[0].problem}.")
    elif any(run.verified for run in runs):
        notes.append(
            f"{answers} was checked against the same function run as Python, which does not show "
            "that the function is right. --problem gives it an oracle."
        )
    differing = (pair for pair in comparison.answers if pair.differ)
    if pair := comparison.disagreement or next(differing, None):
        notes.append(difference_note(pair))
    elif shared := {(pair.runs[0].size, pair.runs[0].input) for pair in comparison.answers}:
        notes.append(f"Those that ran the same input agree, on {counted(len(shared), 'input')}.")
    elif runs and comparison.rivals and not any(map(has_oracle, runs)):
        notes.append("Their answers were not compared with each other.")
    return notes


def difference_note(pair: Pair) -> str:
    run, (first, second) = pair.runs[0], pair.labels
    one, other = (each.returned.partition(" sha256:")[0] for each in pair.runs)
    drawn = f"n = {size_label(run.size)}, seed {run.seed}"
    verdict = f"The answer depends on {' and '.join(pair.varied)}, so the cheapest does another job"
    if not pair.varied:
        verdict = f"{first} and {second} give different answers, so there is no winner"
    return (
        f"{verdict}: for the input {run.input} ({drawn}), {first} gives {one} and {second} {other}."
    )


def size_notes(runs: Sequence[Record]) -> list[str]:
    """What n means. A record of an earlier release says so only through its problem."""
    units: dict[str, dict[str, None]] = {}
    for run in runs:
        if unit := run.size_unit or (run.problem in STANDARD and STANDARD[run.problem].size_unit):
            is_generated = run.input_source and run.input_source not in INPUT_FAMILIES
            units.setdefault(unit, {})[run.input_source if is_generated else run.algorithm] = None
    if len(units) == 1:
        return [f"n is {unit}." for unit in units]
    return [f"For {', '.join(names)}, n is {unit}." for unit, names in units.items()]


def has_round_inputs(series: Series) -> bool:
    """Whether a function of one's own was only ever given a power of two."""
    run, sizes = series.latest, series.steps
    is_own = run.size_unit == NUMBER_ITSELF and run.problem not in STANDARD and not run.input_family
    return is_own and len(sizes) >= 3 and all(size.bit_count() == 1 for size in sizes)


def input_notes(comparison: Comparison) -> list[str]:
    """What n means, which inputs ran, and which figures are averages and so no worst case."""
    samples, latest = comparison.samples, [series.latest for series in comparison.series]
    notes = size_notes(latest)
    for source in dict.fromkeys(run.input_source for run in latest):
        if family := INPUT_FAMILIES.get(source):
            notes.append(f"{source}: {family.meaning}.")
    if any(map(has_round_inputs, comparison.series)):
        notes.append("Every input is a power of two, which may be an easy case: see --inputs.")
    counts = sorted({len(runs) for runs in samples})
    seeds = sorted({run.seed or 0 for runs in samples for run in runs if _is_random(run)})
    if counts and counts[-1] > 1:
        how_many = " to ".join(map(str, sorted({counts[0], counts[-1]})))
        notes.append(
            f"Figures are averages over {how_many} inputs of each size, and no worst case; "
            "± is the standard deviation."
        )
    elif seeds:
        seed = f"seed {', '.join(map(str, seeds))}"
        notes.append(
            f"Each figure is of one random input ({seed}): near the average, and no worst case. "
            "--seeds K gives the spread."
        )
    if not comparison.has_same_inputs:
        notes.append("The machines did not all run the same inputs.")
    return notes


def _is_random(run: Record) -> bool:
    """A record does not say so, but an input that is n, or n and n/2, was not left to chance."""
    fixed = str(run.size), f"{run.size},{run.size // 2}"
    return run.seed is not None and run.input not in fixed and not run.input_family


def option_notes(all_series: Sequence[Series]) -> list[str]:
    """The options that the labels leave out, and any number of tapes but the usual four."""
    settings = {
        setting
        for series in all_series
        for option, value in series.latest.options.items()
        if (setting := f"{option}={value}") not in series.label
    }
    notes = [f"Built with {', '.join(sorted(settings))}."] if settings else []
    keywords = {
        setting
        for series in all_series
        for name, value in series.latest.varied.items()
        if (setting := f"{name}={value}") not in series.label and name not in series.latest.options
    }
    notes += [f"Run with {', '.join(sorted(keywords))}."] if keywords else []
    tapes = {each.label: each.halted[-1].tapes for each in all_series if each.halted}
    for name, alike in grouped(all_series, lambda series: series.latest.algorithm).items():
        if any(each.latest.varied or each.latest.input_family for each in alike):
            counts = {each.label: tapes.pop(each.label) for each in alike if each.halted}
            tapes |= counts if len(set(counts.values())) != 1 else {name: max(counts.values())}
    unusual = [
        f"{label} has {count}" for label, count in tapes.items() if count not in (0, _USUAL_TAPES)
    ]
    return notes + ([f"Not on four tapes: {', '.join(unusual)}."] if unusual else [])


def _explanation(record: Record) -> str:
    reason = {
        "step-limit": f"stopped after {record.steps:,} steps (--max-steps)",
        "out-of-memory": "was refused memory by the system",
        "memory-limit": f"needed more than {bytes_label(record.limit or 0)} (--max-memory)",
        "time-budget": "not finished within the time budget (--budget)",
        "crashed": "the worker process died, as when memory runs out",
    }[record.outcome]
    return f"{record.outcome}: {reason}."
