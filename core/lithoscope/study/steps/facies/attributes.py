"""Which elastic attributes would tell the facies apart, at the resolution of the logs."""

import numpy as np

from lithoscope import statistics
from lithoscope.study.context import Study
from lithoscope.study.tables.labels import Legend

_SETS = (
    ("AI",),
    ("Vp/Vs",),
    ("SI",),
    ("density",),
    ("AI", "Vp/Vs"),
    ("AI", "density"),
    ("AI", "Vp/Vs", "density"),
)
_INTERVAL, _FOLDS = 20.0, 5
"""Every fifth interval of 20 m is held out in turn."""
_FEWEST = 20


def report_attributes(study: Study, legend: Legend) -> None:
    """Rank sets of attributes, if the wells have shear logs and enough samples of two facies."""
    logs = [
        [w.logs["vp"], w.logs["vs"], w.logs["density"], legend.codes[w.name], w.logs.depth]
        for w in study.wells
        if {"vp", "vs", "density"} <= w.logs.curves.keys()
    ]
    table = np.hstack([np.empty((5, 0)), *logs])
    vp, vs, density, codes, depth = table[:, np.isfinite(table).all(axis=0) & (table[:3] > 0).all(axis=0)]
    attributes = {"AI": vp * density, "Vp/Vs": vp / vs, "SI": vs * density, "density": density}
    labels, folds = np.unique(codes, return_inverse=True)[1], depth // _INTERVAL % _FOLDS
    fitted = [folds != fold for fold in range(_FOLDS)]
    if any((np.bincount(labels[each]) >= _FEWEST).sum() < 2 for each in fitted) or any(
        np.std(values[each]) < 1e-6 * np.mean(values) for values in attributes.values() for each in fitted
    ):
        return
    logarithms = {name: np.log(values) for name, values in attributes.items()}
    ranked = statistics.rank_attributes(
        logarithms, labels, _SETS, groups=folds, priors=np.ones(labels.max() + 1)
    )
    study.report.results["facies_attributes"] = [
        {"attributes": each.attributes, "information_bits": each.information, "error": each.error}
        for each in ranked
    ]
    chapter = study.report.chapter("What separates the facies in the logs", 59)
    chapter.text(
        f"Quadratic discriminants on the logs, with every facies as likely and intervals of {_INTERVAL:g} m held "
        "out. Seismic resolves less than logs do, and density hardly at all, so expect more errors from it."
    )
    chapter.table(
        ["Attributes", "Information (bits)", "Share of entropy removed", "Misclassified"],
        [
            [", ".join(s.attributes), f"{s.information:.2f}", f"{s.share:.0%}", f"{s.error:.0%}"]
            for s in ranked
        ],
    )
