"""What a machine's runs say about its growth: the steps, their phases, and the products."""

import math
from collections.abc import Iterable, Mapping

import attrs

from tapesim.analysis.excess import Counts
from tapesim.runs.record import Record


@attrs.frozen(kw_only=True)
class Products:
    """What a bound in M is judged by. None of it depends on the multiplier."""

    volume: Counts
    """V, the total of the operands' bits."""
    longest: Counts
    """X, the bits of the longest operand."""
    outside: Counts
    """The steps outside the products."""


@attrs.frozen
class Observations:
    total: Counts
    phases: Mapping[str, Counts] = attrs.field(factory=dict)
    products: Products | None = None
    lacks_volume: bool = False
    """The machine multiplies, but its records are from before V was kept."""
    parts: Mapping[str, Counts] = attrs.field(factory=dict)
    """The steps by source line and routine, if the records have them."""

    def since(self, smallest: int, until: float = math.inf) -> "Observations":
        def cut(counts: Counts) -> Counts:
            return {n: count for n, count in counts.items() if smallest <= n <= until and count > 0}

        products = self.products and Products(
            volume=cut(self.products.volume),
            longest=cut(self.products.longest),
            outside=cut(self.products.outside),
        )
        phases = {name: cut(counts) for name, counts in self.phases.items()}
        parts = {name: cut(counts) for name, counts in self.parts.items()}
        return Observations(cut(self.total), phases, products, self.lacks_volume, parts)

    def share(self, counts: Counts) -> float:
        """Of the total, at the largest size."""
        largest = max(self.total)
        return counts.get(largest, 0) / self.total[largest]


def observe(runs: Iterable[Record], without: str | None = None) -> Observations:
    """From finished runs, one for each size, leaving out the phase `without`."""
    by_size = {run.size: run for run in sorted(runs, key=lambda run: run.size)}
    names = dict.fromkeys(name for run in by_size.values() for name in run.phases)
    phases = {name: {n: run.phases.get(name, 0) for n, run in by_size.items()} for name in names}
    left_out = phases.pop(without, {}) if without else {}
    total = {size: run.steps - left_out.get(size, 0) for size, run in by_size.items()}
    split = {size: run.parts for size, run in by_size.items() if run.parts and not without}
    names = dict.fromkeys(name for parts in split.values() for name in parts)
    # Runs from before parts were kept may be mixed in. The last few must have them.
    names = names if set(list(by_size)[-5:]) <= split.keys() else {}
    parts = {name: {n: split[n].get(name, 0) for n in split} for name in names}
    seen = Observations(total, phases, parts=parts)
    tally = _product_tally(by_size[max(by_size)]) if by_size else None
    if tally is None:
        return seen
    priced = {size: run for size, run in by_size.items() if tally in run.operand_bits}
    if max(by_size) not in priced:
        return attrs.evolve(seen, lacks_volume=True)
    products = Products(
        volume={size: run.operand_bits[tally] for size, run in priced.items()},
        longest={size: run.longest_operand.get(tally, 0) for size, run in priced.items()},
        outside={size: total[size] - run.tally_steps.get(tally, 0) for size, run in priced.items()},
    )
    return attrs.evolve(seen, products=products)


def _product_tally(run: Record) -> str | None:
    """The tally of the run's products. A multiplier's own single product does not count, since
    by V every multiplier would be consistent with M(n)."""
    names = [name for name in run.tallies if "multiplications" in name]
    name = max(names, key=lambda name: run.operand_bits.get(name, 0), default=None)
    calls_one = any("multiplier" in option for option in run.options)
    return name if name and (calls_one or run.tallies[name] > 1) else None
