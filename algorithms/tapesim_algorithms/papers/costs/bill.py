"""A bill says how often a machine does each unit of work. A rate says what a unit costs."""

from collections.abc import Mapping
from decimal import Decimal


class Bill:
    """`Bill(3, cell=n)` is 3n cells. Counts are decimals, since 2^1024 is too large for a float."""

    def __init__(self, times: float | Decimal = 1, /, **units: float | Decimal) -> None:
        self.units = {unit: Decimal(times) * Decimal(count) for unit, count in units.items()}

    def __add__(self, other: "Bill") -> "Bill":
        names = self.units | other.units
        return Bill(**{unit: self.units.get(unit, 0) + other.units.get(unit, 0) for unit in names})

    def __mul__(self, times: float | Decimal) -> "Bill":
        return Bill(times, **self.units)

    def steps(self, rates: Mapping[str, float]) -> int:
        return int(sum(count * Decimal(rates[unit]) for unit, count in self.units.items()))


Bills = dict[str, Bill]
"""By phase. `REST` stands for all the phases that are not named."""
REST = "the rest"
