"""The solutions checked at the wells, and drawn."""

from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from lithoscope.arrays import Array
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.operations.builtin.inverse_rock_physics import by_output
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.prediction import constraint_clouds, solution_cloud, solved_logs
from lithoscope.plots.properties import Picture
from lithoscope.properties import InverseModel
from lithoscope.properties.constraints import PROPERTIES
from lithoscope.study.context import Study
from lithoscope.study.maps import write_map
from lithoscope.study.report import Chapter
from lithoscope.study.sampling import sample_rows
from lithoscope.study.steps.inverse_rock_physics.settings import KEY, OBSERVABLES
from lithoscope.study.views import View
from lithoscope.study.zones import avo_on, describe

FEWEST_SAMPLES = 10
_MANY_UNSOLVED = 0.2

AtWells: TypeAlias = dict[str, tuple[Array, Array, Array, Array]]
"""Each well's times, its blind and its logged AI and Vp/Vs, and its logged porosity, clay and saturation."""


def report_validation(study: Study, chapter: Chapter, model: InverseModel, wells: AtWells) -> None:
    _, blind, elastic, known = (np.hstack(part) for part in zip(*wells.values(), strict=True))
    scores: dict[str, dict[str, dict[str, float]]] = {}
    for source, data in (("logs", elastic), ("seismic", blind)):
        found = model.estimate(*data)
        for name, log in zip(PROPERTIES, known, strict=True):
            miss = np.abs(found.mean[name] - log)
            if (live := np.isfinite(miss)).sum() >= FEWEST_SAMPLES:
                scores.setdefault(name, {})[source] = {
                    "error": float(np.sqrt(np.mean(miss[live] ** 2))),
                    "spread": float(np.sqrt(np.mean(found.spread[name][live] ** 2))),
                    "within_two_spreads": float(np.mean((miss <= 2 * found.spread[name] + 1e-3)[live])),
                    "log_deviation": float(log[live].std()),
                }
    study.report.results[KEY]["validation"] = scores
    inverted = study.get(FittedInversion)
    how = (
        "each well left out of the inversion"
        if inverted and inverted.blind
        else "the only well, which is not blind"
    )
    chapter.text(
        f"Solutions from the elastic logs test the rock model. Those from the seismic are with {how}. The rock "
        "model and the errors were fitted to all the wells. About 95% should lie within two spreads."
    )
    chapter.table(
        ["Property", "From", "RMS error", "Stated spread", "Within two spreads", "Deviation of the log"],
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
                f"Only {share:.0%} of the logged {name} lies within two spreads of inverse rock physics, so "
                f"{name}_spread is too narrow. Revise [rock], or raise errors or model_spread in [{KEY}]."
            )
    _draw_wells(chapter, model, wells)


def _draw_wells(chapter: Chapter, model: InverseModel, wells: AtWells) -> None:
    curves = {}
    for name, (times, blind, _, known) in wells.items():
        found = model.estimate(*blind)
        curves[name] = (
            times,
            known,
            np.array(list(found.mean.values())),
            np.array(list(found.spread.values())),
        )
    chapter.figure(partial(solved_logs, curves, PROPERTIES), "Solutions from the seismic, and the logs.")
    name, (times, blind, _, _) = next(iter(wells.items()))
    k = int(np.nanargmin(blind[1]))
    chapter.figure(
        partial(solution_cloud, model.solutions(*blind[:, k])),
        f"All solutions in {name} at {times[k] * 1e3:.0f} ms, where Vp/Vs is lowest, by posterior probability.",
    )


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
            partial(
                view.maps, [replace(p, values=maps[p.volume]) for p in pictures if "_spread" not in p.volume]
            ),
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
