"""The parts of Schönhage's sieve: `multiples` writes lists, `merging` merges them, and
`complement` reads the primes off the result.

The lists are runs of items, as `tapesim.lib.merge_runs` takes them. The item for a number v is
v − 1, halved if the wheel keeps only odd numbers, plus a constant that makes the last item up to n
all ones. A list then ends when its item overflows, and n needs no tape.
"""
