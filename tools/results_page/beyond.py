"""What the cost models say of sizes that no run reaches. A count is used wherever there is one."""

import itertools
from types import SimpleNamespace

from tapesim.notation.digits import size_label
from tapesim.report.predictions import rounded
from tapesim.report.table import Table, percent
from tapesim_algorithms.papers.costs import cost_models, predicted

SIZES = [2**lg for lg in (*range(10, 65), 96, 128, 192, 256, 384, 512, 768, 896, 1024)]
SHOWN = 2**32, 2**64, 2**256, 2**1024
THE_PAPERS = "eratosthenes", "schonhage", "atkin-merge", "atkin-filtered", "atkin-poly"
TUNED = "eratosthenes (wheel=30+rulers)", "schonhage (wheel=30)", "atkin-mod2"


def _measured(family, label):
    return family.series[label].steps if label in family.series else {}


def steps(family, label, size):
    return _measured(family, label).get(size) or predicted(label, size)


def ratio(family, first, second, size):
    return steps(family, first, size) / steps(family, second, size)


def leads(family, *labels):
    """Each change of lead among these machines: who leads from which size, and if that was run."""
    leaders = [(size, min(labels, key=lambda each: steps(family, each, size))) for size in SIZES]
    found = []
    for label, reign in itertools.groupby(leaders, lambda pair: pair[1]):
        size = next(reign)[0]
        pair = [label, *(each.label for each in found[-1:])]
        is_measured = all(size in _measured(family, each) for each in pair)
        found.append(SimpleNamespace(label=label, size=size, measured=is_measured))
    return found


def table(*labels):
    models = {model.label: model for model in cost_models()}
    rows = [
        [label, *(rounded(predicted(label, n) / n) for n in SHOWN), percent(models[label].error)]
        for label in labels
    ]
    return Table("", ["predicted steps / n", *map(size_label, SHOWN), "error"], rows)
