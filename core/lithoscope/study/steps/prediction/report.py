"""A prediction's scores at blind wells, and its sections and maps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope.data.cautions import Gravity
from lithoscope.plots.prediction import blind_logs
from lithoscope.plots.properties import Picture
from lithoscope.properties import BlindWell
from lithoscope.study.context import Study
from lithoscope.study.given import caveat
from lithoscope.study.report import Chapter
from lithoscope.study.results import Sites
from lithoscope.study.views import View
from lithoscope.study.zones import describe

NETWORKS = {"pnn": "Probabilistic network", "feedforward": "Feed-forward network", "linear": ""}
_LEAST_GAIN = 0.05


def report_validation(
    study: Study, chapter: Chapter, name: str, unit: str, network: str, blind: Mapping[str, BlindWell]
) -> dict[str, object]:
    methods = {"mean": "Mean of the other wells", "linear": "Linear regression"} | (
        {"value": network} if network else {}
    )
    scores = {well: _scores([each]) for well, each in blind.items()} | {"": _scores(list(blind.values()))}
    errors = {key: scores[""][key]["error"] for key in scores[""]}
    label = name.replace("_", " ")
    verdict = (
        f"In wells left out, {label} is predicted to {errors['value']:.3g} {unit} (RMS)"
        + (f", and by the linear regression to {errors['linear']:.3g}" if network else "")
        + f". Without the seismic it would be {errors['mean']:.3g}{caveat(study)}."
    )
    study.report.summary.append(verdict)
    if errors["value"] > (1 - _LEAST_GAIN) * errors["mean"]:
        study.report.warn(
            f"The seismic adds nothing to the prediction of {label}. Do not use predicted_{name}.",
            gravity=Gravity.SERIOUS,
        )
    elif errors["value"] > (1 + _LEAST_GAIN) * errors["linear"]:
        study.report.warn(
            f"For {label} the network validates worse than the regression. Prefer linear_{name}."
        )
    chapter.text(
        f"{verdict} Each well was left out of the wavelets, the inversion and the choice of attributes."
    )
    chapter.table(
        ["Well", *(f"{words}: error" for words in methods.values()), "Correlation"],
        [
            [
                well or "All",
                *(f"{each[key]['error']:.3g}" for key in methods),
                f"{each['value']['correlation']:.2f}",
            ]
            for well, each in scores.items()
        ],
    )
    times = {site.name: site.traces.axis.times for site in study.get(Sites) or ()}
    curves = {well: (times[well], each) for well, each in blind.items()}
    chapter.figure(
        partial(blind_logs, curves, f"{label} ({unit})" if unit else label, network),
        "Each well when left out.",
    )
    return {"validation": scores.pop(""), "wells": scores}


def _scores(wells: Sequence[BlindWell]) -> dict[str, dict[str, float]]:
    log, *found = np.hstack([[well.log, well.value, well.linear, well.mean] for well in wells])
    live, scores = np.isfinite(log + found[0]), {}
    for key, values in zip(("value", "linear", "mean"), found, strict=True):
        scores[key] = {"error": float(np.sqrt(np.mean((values - log)[live] ** 2)))}
        if key != "mean":
            varies = np.ptp(log[live]) and np.ptp(values[live])
            scores[key]["correlation"] = (
                float(np.corrcoef(values[live], log[live])[0, 1]) if varies else np.nan
            )
    return scores


def report_prediction(view: View, chapter: Chapter, name: str, unit: str, method: str) -> None:
    pictures = [Picture(NETWORKS[method] or "Linear regression", name, volume=f"predicted_{name}")]
    pictures += [Picture("Linear regression", name, volume=f"linear_{name}")] if NETWORKS[method] else []
    pictures += [Picture("Outside the training data", "probability", volume=f"extrapolated_{name}")]
    figure, where = view.section(pictures)
    chapter.figure(figure, f"{where}: {name.replace('_', ' ')} {unit}.")
    if view.has_maps:
        means = [replace(picture, values=view.means(picture.volume)) for picture in pictures]
        chapter.figure(view.maps(means), f"Means {describe(view.zone)}.")
