"""Goes through a stretch of a run rule by rule, several times as fast as an engine can pause."""

from collections.abc import Iterator

from tapesim.engines import Run
from tapesim.engines.run import RuleIndex
from tapesim.machine.table import Rule

_MARGIN = 1 << 20
"""The cells that are kept beyond where the heads could go, for the values that reach there."""

_Actions = list[tuple[int, bytearray, int | None, int]]


class Replay:
    """A copy of `run` as it stands, with room for so many `steps`. The run must have them."""

    def __init__(self, run: Run, steps: int) -> None:
        self.machine, self.state, self.steps = run.machine, run.state, run.steps
        self.cells: list[bytearray] = []
        self.firsts: list[int] = []
        """The position of each tape's first cell here."""
        self.heads: list[int] = []
        """Indices into `cells`."""
        for tape in run.tapes:
            first, stop = tape.head - steps - _MARGIN, tape.head + steps + _MARGIN
            low, high = max(first, tape.span.start), min(stop, tape.span.stop)
            self.cells.append(bytearray(low - first) + tape.read(low, high) + bytes(stop - high))
            self.firsts.append(first)
            self.heads.append(tape.head - first)

    def rules(self, until: int) -> Iterator[RuleIndex]:
        """Yields each rule just before it fires, up to step `until`."""
        cells, heads = self.cells, self.heads
        known: dict[tuple[int, ...], tuple[RuleIndex, _Actions, int]] = {}
        while self.steps < until:
            seen = (self.state, *map(bytearray.__getitem__, cells, heads))
            index, actions, state = known.get(seen) or known.setdefault(seen, self._match(seen[1:]))
            yield index
            for number, tape, symbol, move in actions:
                if symbol is not None:
                    tape[heads[number]] = symbol
                heads[number] += move
            self.state = state
            self.steps += 1

    def _match(self, symbols: tuple[int, ...]) -> tuple[RuleIndex, _Actions, int]:
        rules = self.machine.states[self.state].rules
        place, rule = next(pair for pair in enumerate(rules) if _reads(pair[1], symbols))
        actions = [
            (number, self.cells[number], symbol, move)
            for number, (symbol, move) in enumerate(zip(rule.write, rule.move, strict=True))
            if move or symbol is not None
        ]
        return (self.state, place), actions, rule.next


def _reads(rule: Rule, symbols: tuple[int, ...]) -> bool:
    return all(wanted in (None, symbol) for wanted, symbol in zip(rule.read, symbols, strict=True))
