"""Steps at sizes that no run can reach."""

from collections.abc import Mapping

from tapesim.analysis.claims.costs import LARGEST_PREDICTED, CostModel
from tapesim.analysis.claims.findings import installed_claims
from tapesim.machine.errors import InputError
from tapesim.notation.numbers import Sizes, parse_sizes
from tapesim.registry.algorithm import Algorithm
from tapesim.registry.building import Options, build_with
from tapesim.registry.catalogue import AlgorithmLike, is_installed, select
from tapesim.report.predictions import Predictions

_USUAL_SIZES = "2^20, 2^24, 2^32, 2^48, 2^64, 2^128, 2^256, 2^512, 2^1024"


def predict(
    *algorithms: AlgorithmLike, sizes: Sizes | None = None, options: Options | None = None
) -> Predictions:
    """The steps that each machine's cost model predicts, at sizes up to 2^1024. Nothing is run.

    A family stands for those of its algorithms that have a model.
    """
    chosen = parse_sizes(_USUAL_SIZES if sizes is None else sizes)
    if chosen[0] < 1 or chosen[-1] > LARGEST_PREDICTED:
        raise InputError("predictions are for sizes from 1 to 2^1024")
    if not algorithms:
        raise InputError("name at least one family or algorithm to predict")
    known = {model.label: model for each in installed_claims() for model in each.cost_models}
    settings = [f"{name}={value}" for name, value in (options or {}).items()]
    models = {model.label: model for each in algorithms for model in _models(each, settings, known)}
    for setting in settings:
        # A model without the option in its label has the default value.
        stems = tuple(f"{label} ({setting.partition('=')[0]}=" for label in models)
        is_default = any(label.startswith(stems) for label in known)
        if not (is_default or any(label.endswith(f"({setting})") for label in models)):
            raise InputError(f"none of these has a cost model with {setting}; {_listed(known)}")
    return Predictions(list(models.values()), chosen)


def _models(
    target: AlgorithmLike, settings: list[str], known: Mapping[str, CostModel]
) -> list[CostModel]:
    """As in `compare`, an option applies to the machines that have it."""
    if isinstance(target, str) and target in known and not settings:
        return [known[target]]
    found = []
    for each in filter(is_installed, selected := select([target])):
        own = [setting for setting in settings if _changes(each, setting, known)]
        if model := known.get(f"{each.name} ({', '.join(own)})" if own else each.name):
            found.append(model)
    if not found:
        name = target if isinstance(target, str) else selected[0].name
        raise InputError(
            f"{' with '.join([name, *settings])} has no cost model, but `tapesim fit` forecasts "
            f"any program from its runs; {_listed(known)}"
        )
    return found


def _changes(algorithm: Algorithm, setting: str, known: Mapping[str, CostModel]) -> bool:
    """Whether its models have that option, and the value is not the default."""
    name, _, value = setting.partition("=")
    if not any(label.startswith(f"{algorithm.name} ({name}=") for label in known):
        return False
    is_known = f"{algorithm.name} ({setting})" in known
    return is_known or build_with(algorithm, {}).options.get(name) != value


def _listed(known: Mapping[str, CostModel]) -> str:
    return f"there are models of {', '.join(known)}"
