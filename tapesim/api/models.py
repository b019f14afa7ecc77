"""A family, or a program of one's own, in two cost models."""

from typing import Any

from tapesim.analysis.models import Model, model_of, standings
from tapesim.analysis.observations import observe
from tapesim.analysis.word_operations import UNIT, count_operations
from tapesim.api.sweeps import compare
from tapesim.machine.errors import InputError
from tapesim.notation.digits import size_label
from tapesim.notation.numbers import Number, Sizes, parse_sizes
from tapesim.registry.building import Built, Options, build_one, gather_options
from tapesim.registry.catalogue import AlgorithmLike
from tapesim.registry.user_files import names_a_file
from tapesim.report.models import Rankings
from tapesim.report.notes import size_notes
from tapesim.runs.inputs import checked_seed
from tapesim.runs.settings import Settings
from tapesim.sweeps.ladder import AUTO
from tapesim.sweeps.results_file import FilePath


def models(
    family: AlgorithmLike,
    /,
    *,
    sizes: Sizes | None = None,
    seed: Number | None = None,
    multiplier: AlgorithmLike | None = None,
    sieve: AlgorithmLike | None = None,
    options: Options | None = None,
    tapes: Number | None = None,
    results: FilePath | None = None,
    budget: float | str | None = None,
    jobs: Number | None = None,
) -> Rankings:
    """Rank sieves by steps and by word operations on a RAM, or factorials and binomials by
    steps and by multiplications. The machines are run as `compare` runs them.

    In place of a family, a function or `"file.py:function"` is priced in steps and word operations.
    """
    choices = gather_options(multiplier, sieve, options)
    sweep: dict[str, Any] = {"seed": seed, "options": choices, "tapes": tapes}
    sweep |= {"results": results, "budget": budget, "jobs": jobs}
    is_auto = sizes is None or (isinstance(sizes, str) and sizes == AUTO)
    if isinstance(family, str) and not names_a_file(family):
        model = model_of(family)
        chosen = parse_sizes(model.sizes if sizes is None or is_auto else sizes)
        if model.largest and chosen[-1] > model.largest:
            raise InputError(f"{model.unit} are counted up to n = {size_label(model.largest)}")
        runs = compare(*model.algorithms, sizes=chosen, **sweep)
        return Rankings(model.family, model.unit, standings(model, runs), True, size_notes(runs))
    built = _with_a_ram_cost(family, choices, Settings.checked("native", None, None, tapes))
    runs = compare(family, sizes=AUTO if is_auto else sizes, **sweep)
    finished = [run for run in runs if run.halted]
    counts = count_operations(
        built, [run.size for run in finished], checked_seed(seed), stop_early=is_auto
    )
    name = built.algorithm.name
    model = Model(
        family=name, unit=UNIT, count=lambda run: counts[run.size], algorithms=(name,), sizes=AUTO
    )
    priced = standings(model, [run for run in finished if run.size in counts])
    return Rankings(name, UNIT, priced, False, size_notes(runs), observe(finished))


def _with_a_ram_cost(target: AlgorithmLike, options: Options, settings: Settings) -> Built:
    from tapesim.lang.programs import Routine

    built = build_one(target, options, settings.tapes)
    if isinstance(built.algorithm.program, Routine):
        raise InputError(f"{built.algorithm.name} is a routine, which has a cost only on tapes")
    return built
