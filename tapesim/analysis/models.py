"""Sets each machine's steps beside its cost in the model that its family is usually priced in."""

from collections.abc import Callable, Iterable

import attrs

from tapesim.machine.errors import InputError
from tapesim.notation.messages import suggestion
from tapesim.notation.numbers import quoted
from tapesim.registry.plugins import load_plugins
from tapesim.runs.record import Record

ENTRY_POINT_GROUP = "tapesim.models"


@attrs.frozen(kw_only=True)
class Model:
    """A way to price a run other than in steps. Packages offer them under `tapesim.models`."""

    family: str
    unit: str
    count: Callable[[Record], int]
    algorithms: tuple[str, ...]
    sizes: str
    """What `models` runs by default."""
    largest: int | None = None


def installed_models() -> dict[str, Model]:
    """By family. Of two for one family, the first stands."""
    models: dict[str, Model] = {}
    for model in load_plugins(ENTRY_POINT_GROUP, Model):
        models.setdefault(model.family, model)
    return models


def model_of(family: str) -> Model:
    models = installed_models()
    if family not in models:
        hint = suggestion(family, models, f"choose from {', '.join(models)} or FILE.py:NAME")
        raise InputError(f"{quoted(family)} is not a family with a second cost model; {hint}")
    return models[family]


@attrs.frozen(kw_only=True)
class Standing:
    """One algorithm at one size, in both models. Rank 1 is the cheapest, and ties share a rank."""

    size: int
    algorithm: str
    steps: int
    steps_rank: int
    count: int
    count_rank: int


def standings(model: Model, records: Iterable[Record]) -> list[Standing]:
    """By size, and then by steps. Only finished runs are ranked."""
    runs = sorted((run for run in records if run.halted), key=lambda run: (run.size, run.steps))
    found = []
    for run in runs:
        rivals = [other for other in runs if other.size == run.size]
        count = model.count(run)
        found.append(
            Standing(
                size=run.size,
                algorithm=run.algorithm,
                steps=run.steps,
                steps_rank=1 + sum(other.steps < run.steps for other in rivals),
                count=count,
                count_rank=1 + sum(model.count(other) < count for other in rivals),
            )
        )
    return found
