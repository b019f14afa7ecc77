"""What the trends of a machine's parts foretell, and how well they foretold its largest run."""

import math

import attrs

from tapesim.analysis.likely import Trends, dearest_line, trends_of
from tapesim.analysis.observations import Observations

_FACTORS, _STRIDES = (2, 4, 16), (2, 4, 8)
"""How far ahead to look: times the largest size, or for an exponential beyond it."""
_MOST_ERROR = 0.5


@attrs.frozen(kw_only=True)
class Forecast:
    """A prediction, and no count."""

    size: int
    steps: float
    error: float | None
    """By what share a forecast from as far back exceeded the largest run. None if too few ran."""


@attrs.frozen(kw_only=True)
class Outlook:
    """The likely law, where it comes from, and where it leads."""

    likely: str | None = None
    """A formula. None if there are too few sizes, or most of the steps follow no simple law."""
    provisional: bool = True
    """Whether larger sizes may well change it."""
    or_faster: str | None = None
    """A faster law to which a fair share of the steps leans."""
    line: str | None = None
    """The source line that sets the law, or the phase if the records have no lines."""
    takes_over: int | None = None
    """From this size, the lines that have the law take most of the steps. It may be a forecast."""
    forecasts: tuple[Forecast, ...] = ()


def outlook_of(seen: Observations, trends: Trends | None, within: str | None = None) -> Outlook:
    if not trends or not (law := trends.law):
        return Outlook()
    last = max(trends.total)
    spans = [(last // factor, last * factor) for factor in _FACTORS]
    if law.base > 1:
        spans = [(last - stride, last + stride) for stride in _STRIDES]
    forecasts = []
    for start, size in spans:
        earlier = trends_of(seen.since(1, until=start), within)
        error = earlier.at(last) / trends.total[last] - 1 if earlier else None
        forecasts.append(Forecast(size=size, steps=trends.at(size), error=error))
    has_missed = abs(math.log1p(forecasts[1].error or 0)) > math.log1p(_MOST_ERROR)
    return Outlook(
        likely=law.formula,
        provisional=trends.is_provisional or has_missed,
        or_faster=trends.faster and trends.faster.formula,
        line=dearest_line(trends.leaders) or None,
        takes_over=trends.takeover(),
        forecasts=tuple(forecasts),
    )
