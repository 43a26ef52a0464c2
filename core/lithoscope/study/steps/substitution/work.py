"""Asks what the wells would log with other fluids, porosity, cement or pressure, and writes that as LAS."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.data import Curve, Logs, Well
from lithoscope.errors import InputError, suggestion
from lithoscope.plots.well_logs import substituted_logs
from lithoscope.rockphysics.substitution import CAUSES
from lithoscope.study.context import Study
from lithoscope.study.report import MOST_PLOTTED
from lithoscope.study.results import Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_settings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.substitution.report import change_record, report_case
from lithoscope.study.steps.substitution.settings import SubstitutionSettings
from lithoscope.study.well_samples import save_logs

_HEAVY_OIL = 15.0


@study_step(
    "substitution",
    SubstitutionSettings,
    tables={"rock": CalibrationSettings},
    reads=(Wells, Rocks),
    optional=True,
)
def substitution(study: Study, settings: SubstitutionSettings) -> None:
    rocks, rock = study.get(Rocks), calibration_settings(study)
    if rocks is None or not rocks.wells:
        for well in study.wells:
            rock.samples(well)
        raise InputError(f"{study.path}: [substitution] needs wells, and a rock model in [rock].")
    for name in {name for case in settings.cases for name in case.wells} - rocks.wells.keys():
        raise InputError(
            f"[substitution] names no well with Vp and density '{name}'. {suggestion(name, rocks.wells)}"
        )
    scenarios = {case.title: case.scenario(rock, rocks) for case in settings.cases}
    sand, chapter = rocks.reservoir.sand, study.report.chapter("Substitution", 49)
    results: dict[str, dict[str, Any]] = {}
    for well in (well for well in study.wells if well.name in rocks.wells):
        samples = rocks.wells[well.name]
        mine = [case.title for case in settings.cases if well.name in (case.wells or rocks.wells)]
        if not mine:
            continue
        made = {name: rp.what_if(samples, sand, scenarios[name]) for name in mine}
        limits = {name: _mixing_limits(samples, sand, scenarios[name], made[name]) for name in mine}
        results[well.name] = {}
        for name, result in made.items():
            path = save_logs(study, f"{well.name}_{name}", _as_logs(well, result, limits[name]))
            results[well.name][name] = {"file": path, **change_record(result)}
            report_case(study, f"{well.name}, {name}", samples, result)
        if len(results) <= MOST_PLOTTED:
            caption = f"{well.name} as logged and in each case. A band spans uniform to patchy saturation."
            chapter.figure(partial(substituted_logs, made, limits), caption)
    study.report.results["substitution"] = {"causes": list(CAUSES), "wells": results}
    chapter.table(["FLAG", "Meaning"], enumerate(CAUSES))
    if rock.oil_api < _HEAVY_OIL:
        study.report.warn(
            "Oil this heavy may be too viscous for Gassmann's relations, which then read too soft.",
            advice="Give its measured modulus in [rock].",
        )


def _mixing_limits(
    samples: rp.RockSamples, model: rp.RockModel, scenario: rp.Scenario, result: rp.WhatIf
) -> dict[str, rp.Rock]:
    """The uniform and the patchy result, where a partial saturation makes them differ."""
    if not np.any((result.flag == 0) & (result.saturation > 0) & (result.saturation < 1)):
        return {}
    mixings: tuple[Literal["uniform", "patchy"], ...] = ("uniform", "patchy")
    return {each: rp.what_if(samples, model, replace(scenario, mixing=each)).after for each in mixings}


def _as_logs(well: Well, result: rp.WhatIf, limits: dict[str, rp.Rock]) -> Logs:
    """With the porosity that was used, so that the file can be substituted again."""
    curves = {
        "vp": Curve(result.after.vp, "m/s"),
        "vs": Curve(result.after.vs, "m/s"),
        "density": Curve(result.after.density, "kg/m3"),
        "porosity": Curve(result.porosity, "v/v"),
        "saturation": Curve(result.saturation, "v/v"),
        **{
            role: curve
            for role, curve in well.logs.curves.items()
            if role in ("clay", "gamma_ray", "VS_PREDICTED")
        },
        **{f"VP_{name.upper()}": Curve(rock.vp, "m/s") for name, rock in limits.items()},
        "FLAG": Curve(result.flag.astype(float)),
    }
    return Logs(well.name, result.depth, curves, datum_elevation=well.logs.datum_elevation)
