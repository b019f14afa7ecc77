"""One family, ranked in two cost models."""

from tapesim.analysis.models import model_of, standings
from tapesim.api.sweeps import compare
from tapesim.machine.errors import InputError
from tapesim.notation.digits import size_label
from tapesim.notation.numbers import Number, Sizes, parse_sizes
from tapesim.report.models import Rankings
from tapesim.sweeps.results_file import FilePath


def models(
    family: str,
    /,
    *,
    sizes: Sizes | None = None,
    results: FilePath | None = None,
    budget: float | str | None = None,
    jobs: Number | None = None,
) -> Rankings:
    """Rank sieves by steps and by word operations on a RAM, or factorials and binomials by
    steps and by multiplications. The machines are run as `compare` runs them."""
    model = model_of(family)
    chosen = parse_sizes(model.sizes if sizes is None else sizes)
    if model.largest and chosen[-1] > model.largest:
        raise InputError(f"{model.unit} are counted up to n = {size_label(model.largest)}")
    runs = compare(*model.algorithms, sizes=chosen, results=results, budget=budget, jobs=jobs)
    return Rankings(family, model.unit, standings(model, runs))
