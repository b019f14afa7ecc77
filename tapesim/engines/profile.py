"""Where a run's steps went."""

from collections import Counter

from tapesim.engines.run import Run
from tapesim.machine.table import Origin


def steps_by_origin(run: Run) -> Counter[Origin | int]:
    """The steps of a run that counts rules, by origin, or by state for rules that have none."""
    steps: Counter[Origin | int] = Counter()
    for (state, place), count in run.rule_counts.items():
        steps[run.machine.states[state].rules[place].origin or state] += count
    return steps
