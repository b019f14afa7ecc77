"""What many algorithms need. docs/routines.md lists it."""

from tapesim.lang.programs import Option
from tapesim.lang.runtime.arithmetic import long_divide
from tapesim.lang.runtime.counters import count_down, increment, repeat
from tapesim.lang.runtime.stacks import drop, open_scratch, push, rewind, settle
from tapesim.lib.numbers import isqrt, power
from tapesim.lib.progressions import append_progression, pad
from tapesim.lib.runs import Ties, merge_pair, merge_runs, return_heads, returning
from tapesim.lib.tables import append_cells, append_positions, filled, mark_positions

prime_table = Option("sieve", default="gap-sieve")
"""`prime_table(n)` is the list of the primes up to n, by the sieve that `--sieve` chooses."""

__all__ = [
    "Ties",
    "append_cells",
    "append_positions",
    "append_progression",
    "count_down",
    "drop",
    "filled",
    "increment",
    "isqrt",
    "long_divide",
    "mark_positions",
    "merge_pair",
    "merge_runs",
    "open_scratch",
    "pad",
    "power",
    "prime_table",
    "push",
    "repeat",
    "return_heads",
    "returning",
    "rewind",
    "settle",
]
