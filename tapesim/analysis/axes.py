"""Series that differ only in the value of one varied name: an axis for tables and plots."""

import re
from collections.abc import Mapping

import attrs

from tapesim.analysis.series import Comparison, Series, grouped


@attrs.frozen
class Axis:
    label: str
    """What the series have in common."""
    name: str
    series: Mapping[str, Series]
    """By the name's value, in the order given."""

    @property
    def numbers(self) -> list[int] | None:
        """The values, if all are natural numbers."""
        are_numbers = all(re.fullmatch("[0-9]{1,70}", value) for value in self.series)
        return list(map(int, self.series)) if are_numbers else None

    @property
    def contest(self) -> Comparison:
        return Comparison(self.label, list(self.series.values()))

    def best(self, size: int) -> list[str]:
        winners = self.contest.cheapest(size)
        return [value for value, series in self.series.items() if series in winners]


def axes_of(comparison: Comparison) -> list[Axis]:
    """Along the varied name with the most values, one for each setting of everything else."""
    names = list(dict.fromkeys(name for each in comparison.series for name in each.latest.varied))
    values = {
        name: {each.latest.settings.get(name) for each in comparison.series} for name in names
    }
    if not (name := max(names, key=lambda name: len(values[name] - {None}), default=None)):
        return []

    def rest(series: Series) -> tuple[str | None, ...]:
        run = series.latest
        others = (run.settings.get(other) for other in names if other != name)
        return run.algorithm, run.input_source, *others

    found = []
    having = [each for each in comparison.series if name in each.latest.settings]
    for group in grouped(having, rest).values():
        if len(by_value := {each.latest.settings[name]: each for each in group}) > 1:
            marks = [mark for mark in group[0].marks if all(mark in each.marks for each in group)]
            label = group[0].latest.algorithm + (f" ({', '.join(marks)})" if marks else "")
            found.append(Axis(label, name, by_value))
    return found
