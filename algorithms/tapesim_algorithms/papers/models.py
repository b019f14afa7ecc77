"""The models that each family is usually priced in, for `tapesim models`."""

from tapesim.analysis.models import Model
from tapesim_algorithms.papers.ram.twins import LARGEST_TWIN, TWINS, word_operations


def _by_multiplications(family: str) -> Model:
    return Model(
        family=family,
        unit="multiplications",
        count=lambda run: run.tallies.get("multiplications", 0),
        algorithms=(family,),
        sizes="2^6..2^12",
    )


SIEVES = Model(
    family="sieves",
    unit="word operations",
    count=lambda run: word_operations(run.algorithm, run.size),
    algorithms=tuple(TWINS),
    sizes="2^10..2^16",
    largest=LARGEST_TWIN,
)
FACTORIALS = _by_multiplications("factorials")
BINOMIALS = _by_multiplications("binomials")
