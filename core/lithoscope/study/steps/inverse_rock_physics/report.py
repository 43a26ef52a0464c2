"""The solutions checked at the wells, and drawn."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.operations.builtin.inverse_rock_physics import by_output
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.prediction import constraint_clouds, solution_cloud, solved_logs
from lithoscope.plots.properties import Picture
from lithoscope.properties import InverseModel
from lithoscope.properties.constraints import PROPERTIES
from lithoscope.study.context import Study
from lithoscope.study.given import caveat, impedances
from lithoscope.study.maps import write_map
from lithoscope.study.report import Chapter
from lithoscope.study.sampling import sample_rows
from lithoscope.study.steps.inverse_rock_physics.settings import KEY, OBSERVABLES
from lithoscope.study.steps.inverse_rock_physics.wells import AtWell
from lithoscope.study.views import View
from lithoscope.study.zones import avo_on, describe

FEWEST_SAMPLES = 10
_MANY_UNSOLVED = 0.2
_LEAST_SKILL = 0.1
_FALSE_ALARM, _ALIKE = 0.4, 0.6
"""An indicator misleads in another rock from this value, or from this share of its value in its own."""
_FEWEST_OF_A_FACIES = 3


def report_validation(study: Study, chapter: Chapter, model: InverseModel, wells: dict[str, AtWell]) -> None:
    every = AtWell.joined(wells.values())
    known = every.known
    scores: dict[str, dict[str, dict[str, float]]] = {}
    for source, data in (("logs", every.logged), ("seismic", every.seismic)):
        found = model.estimate(*data)
        for name, log in zip(PROPERTIES, known, strict=True):
            miss = np.abs(found.mean[name] - log)
            if (live := np.isfinite(miss)).sum() >= FEWEST_SAMPLES:
                scores.setdefault(name, {})[source] = {
                    "error": float(np.sqrt(np.mean(miss[live] ** 2))),
                    "spread": float(np.sqrt(np.mean(found.spread[name][live] ** 2))),
                    "within_two_spreads": float(np.mean((miss <= 2 * found.spread[name] + 1e-3)[live])),
                    "log_deviation": float(log[live].std()),
                    "skill": _skill(miss[live], log[live]),
                }
    study.report.results[KEY]["validation"] = scores
    inverted = study.get(FittedInversion)
    how = (
        "each well left out of the inversion"
        if inverted and inverted.blind
        else "the only well, which is not blind"
    )
    if not model.scales and impedances(study)[0] in study.pipeline.sources:
        how = "your impedances as they are"
    how += caveat(study)
    if model.scales:
        how = "the wells that also scaled the amplitudes, wherever shale lies above"
    chapter.text(
        f"Solutions from the elastic logs test the rock model. Those from the seismic are with {how}. The rock "
        "model and the errors were fitted to all the wells. About 95% should lie within two standard deviations. "
        "Skill is the share of the log's variance that is explained: at 0 the mean of the logs does as well."
    )
    chapter.table(
        [
            "Property",
            "From",
            "RMS error",
            "Stated spread",
            "Within two spreads",
            "Std. dev. of the log",
            "Skill",
        ],
        [
            [
                name,
                source,
                *(f"{value:.0%}" if "within" in key else f"{value:.3f}" for key, value in row.items()),
            ]
            for name, rows in scores.items()
            for source, row in rows.items()
        ],
    )
    for name, rows in scores.items():
        if (share := rows.get("seismic", {}).get("within_two_spreads", 1.0)) < 0.8:
            study.report.warn(
                f"Only {share:.0%} of the logged {name} lies within two standard deviations of inverse rock physics, "
                f"so {name}_spread is too narrow. Revise [rock], or raise errors or model_spread in [{KEY}]."
            )
        if rows.get("seismic", {}).get("skill", 1.0) < _LEAST_SKILL:
            study.report.warn(
                f"At the wells {name}_mean is no closer to the logs than their own mean is, or barely. Inverse rock "
                f"physics has no skill for {name} here, so do not map it.",
                gravity=Gravity.SERIOUS,
            )
    _draw_wells(chapter, model, wells)


def _skill(miss: Array, log: Array) -> float:
    return float(1 - np.mean(miss**2) / log.var()) if np.ptp(log) > 1e-6 else np.nan


def _draw_wells(chapter: Chapter, model: InverseModel, wells: dict[str, AtWell]) -> None:
    curves = {}
    for name, well in wells.items():
        found = model.estimate(*well.seismic)
        means, spreads = (np.array([each[key] for key in PROPERTIES]) for each in (found.mean, found.spread))
        curves[name] = (well.times, well.known, means, spreads)
    chapter.figure(partial(solved_logs, curves, PROPERTIES), "Solutions from the seismic, and the logs.")
    name, well = next(iter(wells.items()))
    k, lowest = int(np.nanargmin(well.seismic[1])), "the gradient" if model.scales else "Vp/Vs"
    chapter.figure(
        partial(solution_cloud, model.solutions(*well.seismic[:, k])),
        f"All solutions in {name} at {well.times[k] * 1e3:.0f} ms, where {lowest} is lowest, by posterior probability.",
    )


def report_rivals(
    study: Study, chapter: Chapter, model: InverseModel, wells: dict[str, AtWell], facies: dict[str, str]
) -> None:
    """What each rival's indicator reads in each logged facies. ``facies`` is the one that each rival stands for."""
    results: dict[str, dict[str, Any]] = {
        name: {"odds": odds, "indicator": {}} for name, odds in zip(facies, model.odds[1:], strict=True)
    }
    study.report.results[KEY]["rivals"] = results
    if not wells:
        study.report.warn(
            "No well tests the alternative rock models, so their indicators rest on the models alone.",
            advice="Use them only to rank places.",
        )
        return
    every = AtWell.joined(wells.values())
    support, rows = model.estimate(*every.seismic).support, []
    for rock in (str(name) for name in np.unique(every.facies) if name):
        readings = np.array([support[name][every.facies == rock] for name in facies])
        readings = readings[:, np.isfinite(readings[0])]
        if readings.shape[1] < _FEWEST_OF_A_FACIES:
            continue
        rows.append([rock, readings.shape[1], *(f"{mean:.2f}" for mean in readings.mean(axis=1))])
        for name, mean in zip(facies, readings.mean(axis=1), strict=True):
            results[name]["indicator"][rock] = mean
    for name, own in facies.items():
        found = results[name]["indicator"]
        limit = min(_FALSE_ALARM, _ALIKE * found.get(own, 1.0))
        if alike := [
            f"{mean:.2f} in {rock}" for rock, mean in found.items() if rock != own and mean >= limit
        ]:
            true = f", against {found[own]:.2f} in {own}" if own in found else ""
            study.report.warn(
                f"At the wells indicator_{name} reads {' and '.join(alike)}{true}. The seismic does not separate "
                "those rocks from this one, so the indicator is no evidence against them.",
                advice="Do not rule a rock out by it.",
            )
    odds = ", ".join(f"{name} {each['odds']:.2g}" for name, each in results.items())
    chapter.text(
        f"Each alternative model's mean indicator in the wells' facies, from the seismic. The prior odds are: {odds}."
    )
    chapter.table(["Logged facies", "Samples", *facies], rows)


def report_solutions(view: View, chapter: Chapter, model: InverseModel, names: list[str]) -> None:
    study = view.study
    pictures = [
        Picture(
            name.replace("_", " ").capitalize(),
            name if name.endswith(("_mean", "_spread")) else "probability",
            volume=name,
        )
        for name in names
    ]
    if model.observables == OBSERVABLES["avo"] and view.zone.top:
        data = avo_on(study, view.zone.top)
        found = model.estimate(*data)
        columns = {name: values for name, values in by_output(found).items() if name in names}
        write_map(study.written.destination.file(f"{KEY}.csv"), study.like.geometry, columns)
        maps, where = (
            {name: view.thinned(values) for name, values in columns.items()},
            f"on {view.zone.top.name}",
        )
        data = data[:, :: 1 + data.shape[1] // 5000] * np.reshape(model.scales or 1.0, (-1, 1))
    else:
        figure, inline = view.section(pictures)
        chapter.figure(figure, f"{inline}.")
        maps, where = {name: view.means(name) for name in names}, describe(view.zone)
        data = np.array([view.read(name, sample_rows(study, 10)[2]).ravel() for name in model.observables])
        data *= np.reshape(
            model.scales or (IMPEDANCE_TO_SI if model.observables[0] == "ai" else 1.0, 1.0), (2, 1)
        )
    if view.has_maps:
        chapter.figure(
            view.maps([replace(p, values=maps[p.volume]) for p in pictures if "_spread" not in p.volume]),
            f"Means {where}.",
        )
    chapter.figure(
        partial(constraint_clouds, model, data), "What the rock models can explain, and the seismic."
    )
    unsolved = maps["no_solution"][np.isfinite(maps["no_solution"])]
    share = study.report.results[KEY]["no_solution"] = float(unsolved.mean()) if len(unsolved) else 1.0
    study.report.summary.append(f"The rock model explains {1 - share:.0%} of the samples {where}.")
    if share > _MANY_UNSOLVED:
        study.report.warn(f"No rock of the model fits {share:.0%} of the samples {where}. Revise [rock].")
