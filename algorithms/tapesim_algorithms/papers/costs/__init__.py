"""Cost models: each predicts a machine's steps at sizes that no run can reach.

A model counts the units of work that the machine does, from its own recursion or from number
theory. What a unit costs is in calibration.json, which `python -m tools.calibrate` fits to runs.
"""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tapesim.analysis.claims import CostModel, Extension
from tapesim_algorithms.papers.costs import atkin, factorials, products, sieves
from tapesim_algorithms.papers.costs.bill import REST, Bill, Bills

CALIBRATION = Path(__file__).with_name("calibration.json")


def _balanced(product: Callable[[int, int], Bill]) -> Callable[[int], Bills]:
    return lambda n: {
        "input": Bill(2, copied_cell=n),
        "output": Bill(2, copied_cell=n),
        REST: product(n, n),
    }


BILLS: dict[str, Callable[[int], Bills]] = {
    "schoolbook": _balanced(products.schoolbook),
    "karatsuba": _balanced(products.karatsuba),
    "schonhage-strassen": _balanced(products.fourier),
    "multiply": _balanced(products.multiply),
    "f2-multiply": _balanced(products.f2_multiply),
    "eratosthenes": sieves.eratosthenes,
    "eratosthenes (wheel=30)": sieves.eratosthenes_on_wheel,
    "eratosthenes (wheel=30+rulers)": sieves.eratosthenes_on_rulers,
    "schonhage": sieves.schonhage,
    "schonhage (duplicates=keep)": lambda n: sieves.schonhage(n, keeps=True),
    "schonhage (wheel=30)": lambda n: sieves.schonhage(n, wheel=True),
    "atkin-filtered": functools.partial(atkin.by_merging, filtered=True),
    "atkin-merge": atkin.by_merging,
    "atkin-poly": atkin.by_products,
    "atkin-poly (digits=wide)": lambda n: atkin.by_products(n, wide=True),
    "atkin-mod2": atkin.by_products_mod_2,
    "gap-sieve": sieves.gap_sieve,
    "factorial-partition": factorials.partition,
    "factorial-boiten": factorials.boiten,
}
"""By the machine's label. A unit's rate is fitted to the first machine that has the unit, together
with the variants that follow it."""

_LEAST_SIZE = 16


@functools.cache
def _calibration() -> dict[str, Any]:
    calibration: dict[str, Any] = json.loads(CALIBRATION.read_text("utf-8"))
    return calibration


@functools.lru_cache(maxsize=4096)
def _bills(label: str, n: int) -> Bills:
    return BILLS[label](max(n, _LEAST_SIZE))


def predicted(label: str, n: int, *phases: str) -> int:
    """All the steps, or those of some phases."""
    bills = _bills(label, n)
    return sum(bills[phase].steps(_calibration()["rates"]) for phase in phases or bills)


def modelled(label: str, *phases: str, control: str = "") -> Extension:
    """For a claim about these steps. `control` is a machine of which the claim is false."""

    def model(name: str) -> Callable[[int], int]:
        return lambda n: predicted(name, n, *phases)

    return Extension(model(label), model(control) if control else None, control)


def cost_models() -> list[CostModel]:
    return [
        CostModel(
            label=label,
            steps=functools.partial(predicted, label),
            smallest=runs["smallest"],
            unseen=dict(runs["unseen"]),
        )
        for label, runs in _calibration()["machines"].items()
    ]
