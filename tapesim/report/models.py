"""The ranking by steps beside the ranking in another cost model."""

from collections.abc import Iterator, Sequence

import attrs

from tapesim.analysis.models import Standing
from tapesim.analysis.observations import Observations
from tapesim.analysis.word_operations import Growth, growth_of
from tapesim.notation.digits import size_label
from tapesim.report.comparison import size_cell
from tapesim.report.fits import likely_sentence
from tapesim.report.table import Cell, Figure, Format, Table, render, to_html


@attrs.frozen(repr=False)
class Rankings:
    """A `Standing` for each finished run. `unit` is what its `count` counts."""

    family: str
    unit: str
    _standings: Sequence[Standing]
    _is_family: bool = True
    _notes: Sequence[str] = ()
    _seen: Observations | None = None
    """All of one program's runs, which may go further than the other model's counts."""

    def __iter__(self) -> Iterator[Standing]:
        return iter(self._standings)

    def growth(self, algorithm: str | None = None) -> tuple[Growth | None, Growth | None]:
        """Of the steps, and of the other count. A family needs the name of one of its machines."""
        own = [each for each in self if each.algorithm == (algorithm or self.family)]
        steps = growth_of(self._seen or {each.size: each.steps for each in own})
        return steps, growth_of({each.size: each.count for each in own})

    def render(self, format: Format = "text") -> str:
        """Tables as text, Markdown or LaTeX, or a row for each standing as CSV or JSON."""
        if format in ("csv", "json"):
            names = {standing.algorithm for standing in self}
            growths = {name: self.growth(name)[0] for name in names}
            laws = {name: growth.nearest if growth else None for name, growth in growths.items()}
            rows = [[*attrs.astuple(each), self.unit, laws[each.algorithm]] for each in self]
            return render(Table("", [*attrs.fields_dict(Standing), "unit", "likely"], rows), format)
        return render(self._tables(), format)

    def _tables(self) -> list[Table]:
        if not self._standings:
            return [Table("", [], [], ["No run finished."])]
        tables = (
            [side_by_side(self), counts_table(self)] if self._is_family else [_one_program(self)]
        )
        tables = [attrs.evolve(table, notes=[*self._notes, *table.notes]) for table in tables]
        laws = [] if self._is_family else list(self._laws())
        return [Table("", [], [], laws), *tables] if laws else tables

    def _laws(self) -> Iterator[str]:
        for what, growth in zip(("steps", self.unit), self.growth(), strict=True):
            if growth:
                yield likely_sentence(self.family, growth.outlook, growth.largest, what=what)

    def __repr__(self) -> str:
        return self.render()

    def _repr_html_(self) -> str:
        return "\n".join(map(to_html, self._tables()))


def _one_program(rankings: Rankings) -> Table:
    rows: list[list[Cell]] = [
        [size_cell(each.size), each.steps, each.count, each.steps / max(each.count, 1)]
        for each in rankings
    ]
    growths = zip(("steps", rankings.unit), rankings.growth(), strict=True)
    notes = [
        f"At the largest sizes the {what} grow like n^{growth.exponent:.2f}."
        for what, growth in growths
        if growth and "^n" not in (growth.nearest or "")
    ]
    title = f"{rankings.family}: steps on tapes against {rankings.unit} on a RAM"
    return Table(title, ["n", "steps", rankings.unit, "steps for each"], rows, notes)


def _by_size(rankings: Rankings) -> dict[int, list[Standing]]:
    sizes: dict[int, list[Standing]] = {}
    for standing in rankings:
        sizes.setdefault(standing.size, []).append(standing)
    return sizes


def fullest(rankings: Rankings) -> list[Standing]:
    """The standings at the largest size that the most algorithms finished, by steps."""
    return max(_by_size(rankings).values(), key=lambda field: (len(field), field[0].size))


def side_by_side(rankings: Rankings) -> Table:
    field = fullest(rankings)
    rows: list[list[Cell]] = [
        [
            each.algorithm,
            *(each.steps, each.steps_rank, each.count, each.count_rank),
            each.steps / each.count if each.count else None,
        ]
        for each in field
    ]
    return Table(
        f"{rankings.family} at n = {size_label(field[0].size)}: steps against {rankings.unit}",
        ["algorithm", "steps", "rank", rankings.unit, "rank", "steps for each"],
        rows,
    )


def counts_table(rankings: Rankings) -> Table:
    names = [standing.algorithm for standing in fullest(rankings)]
    names += sorted({standing.algorithm for standing in rankings} - set(names))
    # Under the title "factorials", `factorial-split` is `split`.
    short = {name: name.removeprefix(f"{rankings.family[:-1]}-") for name in names}
    rows: list[list[Cell]] = []
    for size, field in _by_size(rankings).items():
        counts = {
            each.algorithm: Figure(each.count, f"{each.count:,}", each.count_rank == 1)
            for each in field
        }
        here = " = ".join(short[each.algorithm] for each in field if each.count_rank == 1)
        on_tape = " = ".join(short[each.algorithm] for each in field if each.steps_rank == 1)
        rows.append([size_cell(size), *map(counts.get, names), here, on_tape])
    columns = ["n", *short.values(), "wins", "wins on tape"]
    return Table(f"{rankings.family}: {rankings.unit}", columns, rows)
