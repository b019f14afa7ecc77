"""Numbers that are hard on arithmetic: long carries, lone digits, and runs of every length."""

import random

from hypothesis import strategies as st


def random_number(length, seed=0):
    """A number of exactly this many digits."""
    return random.Random(f"{length} {seed}").getrandbits(length) | (1 << length) >> 1


def shapes(length):
    """A random number, all ones and a power of two, each of this length."""
    return random_number(length), (1 << length) - 1, (1 << length) >> 1


def numbers(longest):
    lengths = st.integers(0, longest)
    runs = st.lists(lengths, max_size=8, unique=True).map(
        lambda ends: sum((-1) ** k << end for k, end in enumerate(sorted(ends, reverse=True)))
    )
    return st.builds(random_number, lengths, st.integers(0, 999)) | runs
