"""A family, or a program of one's own, in two cost models."""

from collections.abc import Sequence

from tapesim.analysis import word_operations
from tapesim.analysis.models import Model, model_of, standings
from tapesim.api.sweeps import compare
from tapesim.machine.errors import InputError
from tapesim.notation.digits import size_label
from tapesim.notation.numbers import Number, Sizes, parse_sizes
from tapesim.registry.algorithm import UNDECLARED
from tapesim.registry.building import Options, build_one, gather_options
from tapesim.registry.catalogue import AlgorithmLike
from tapesim.registry.user_files import names_a_file
from tapesim.report.models import Rankings
from tapesim.report.notes import size_notes
from tapesim.runs.inputs import checked_seed
from tapesim.runs.settings import Settings
from tapesim.sweeps.entrants import Inputs
from tapesim.sweeps.experiment import make_entrants
from tapesim.sweeps.plan import make_plan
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
    algorithms: Sequence[AlgorithmLike]
    max_steps = None
    if is_family := isinstance(family, str) and not names_a_file(family):
        model = model_of(str(family))
        algorithms, chosen = model.algorithms, parse_sizes(model.sizes if sizes is None else sizes)
        if model.largest and chosen[-1] > model.largest:
            raise InputError(f"{model.unit} are counted up to n = {size_label(model.largest)}")
    else:
        settings = Settings.checked("native", None, None, tapes)
        model = _own_model(family, sizes, checked_seed(seed), choices, settings)
        algorithms, chosen = [family], parse_sizes(model.sizes)
        max_steps = word_operations.USUAL_MOST_STEPS if sizes is None else None
    runs = compare(
        *algorithms,
        sizes=chosen,
        seed=seed,
        options=choices,
        tapes=tapes,
        max_steps=max_steps,
        results=results,
        budget=budget,
        jobs=jobs,
    )
    return Rankings(model.family, model.unit, standings(model, runs), is_family, size_notes(runs))


def _own_model(
    target: AlgorithmLike, sizes: Sizes | None, seed: int, options: Options, settings: Settings
) -> Model:
    from tapesim.lang.programs import Routine

    built = build_one(target, options, settings.tapes)
    algorithm = built.algorithm
    if isinstance(algorithm.program, Routine):
        raise InputError(f"{algorithm.name} is a routine, which has a cost only on tapes")
    if sizes is None and algorithm.sizes == parse_sizes(UNDECLARED.sizes):
        fitting = list(parse_sizes(word_operations.OPEN_SIZES))
    else:
        chosen = None if sizes is None else parse_sizes(sizes)
        entrants = make_entrants([algorithm], chosen, options, None, [Inputs()], {})
        plan = make_plan(entrants, options, seed, 1, settings)
        fitting = [row.size for row in plan.rows if (0, row.size) not in plan.too_large]
    counts = word_operations.count_operations(built, fitting, seed, stop_early=sizes is None)
    return Model(
        family=algorithm.name,
        unit=word_operations.UNIT,
        count=lambda run: counts[run.size],
        algorithms=(algorithm.name,),
        sizes=", ".join(map(str, counts)),
    )
