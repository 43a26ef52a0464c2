"""Calibrates the study's rock model to the wells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.samples import PAY
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Sites, Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.rock.report import report_calibration, report_conditions
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_keys
from lithoscope.study.steps.rock.validation import blind_misfits, report_blind
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.tables.rocks import LIGHTEST_OIL
from lithoscope.study.well_samples import samples_of, vertical_depth

_CAP_ROCK = 0.06
_THICKEST = 800.0


@record
class Rocks:
    """The study's rock models, the vertical depth (m) that they hold at, and all samples of each well."""

    reservoir: rp.Reservoir
    depth: float
    wells: dict[str, rp.RockSamples]


@study_step(
    "rock",
    CalibrationSettings,
    tables={"facies": LabelSettings},
    reads=(rp.BuriedSand, Wells, Horizons, Sites),
    gives=(Rocks,),
)
def rock(study: Study, settings: CalibrationSettings) -> None:
    buried = study.get(rp.BuriedSand)
    asked = bool(settings.model_fields_set - settings.site.keys() or buried)
    wells = samples_of(study, settings)
    if not (wells or asked or settings.site):
        return
    if wells:
        inside = _inside(study, wells, settings)[0]
        shown = settings.for_rocks(rp.RockSamples.join(list(inside.values())))
        settings, wells = shown, wells if shown is settings else samples_of(study, shown)
    targets, depth = _target(study, wells, settings) if wells else ({}, None)
    samples = rp.RockSamples.join(list(targets.values())) if targets else None
    try:
        fitted = settings.fit and samples is not None
        reservoir = (
            study.remembered(settings.calibrate, samples, depth)
            if samples and fitted
            else settings.reservoir(samples, depth)
        )
        if buried:
            reservoir, settings = _as_buried(study, buried, reservoir, settings, depth)
    except InputError as error:
        if asked:
            raise InputError(f"{study.path}, in [rock]: {error}") from None
        study.report.warn(f"No rock model was made. {error}", advice="Correct that if you need the template.")
        return
    rocks = Rocks(reservoir, settings.depth(depth), wells)
    study.publish(rocks)
    study.save("rock", reservoir.sand)
    study.save("shale", reservoir.shale)
    keys = calibration_keys(reservoir, rocks.depth)
    chapter = report_calibration(
        study.report, reservoir, keys, wanted=fitted and not buried, plot=settings.diagnostics
    )
    report_conditions(study.report, chapter, settings, rocks.depth)
    targets = {name: each for name, each in targets.items() if len(each)}
    if reservoir.fits and settings.diagnostics and len(targets) > 1:
        study.report.results["rock"]["blind"] = misfits = study.remembered(
            blind_misfits, settings, targets, depth
        )
        report_blind(chapter, misfits)


def _as_buried(
    study: Study,
    buried: rp.BuriedSand,
    logged: rp.Reservoir,
    settings: CalibrationSettings,
    depth: float | None,
) -> tuple[rp.Reservoir, CalibrationSettings]:
    """The burial history's sand in place of the wells', and the settings at its depth."""
    there = settings.model_copy(update={"depth_m": buried.burial[-1] + buried.basin.water_depth})
    light = logged.sand.hydrocarbon.density < LIGHTEST_OIL
    there = there.model_copy(update={"hydrocarbon": settings.hydrocarbon or ("gas" if light else "oil")})
    fit = buried.rock_model(there.model())
    study.report.summary.append(
        f"The rock model's sand is that of the burial history at {there.depth():.0f} m, which the frame "
        f"'{fit.model.frame.model}' follows within {fit.misfit:.1%}."
    )
    if logged.shale_fit and abs(there.depth() - settings.depth(depth)) > _THICKEST / 2:
        study.report.warn(
            f"The sand is that at {there.depth():.0f} m, but the shale is still the wells'.",
            gravity=Gravity.MINOR,
            advice="Give the shale's own keys in [rock].",
        )
    return replace(logged.with_sand(fit.model), fits=()), there


def _target(
    study: Study, wells: dict[str, rp.RockSamples], settings: CalibrationSettings
) -> tuple[dict[str, rp.RockSamples], float]:
    """Each well's samples to fit, and the vertical depth of their sands."""
    parts, depths, limited = _inside(study, wells, settings)
    samples, depth = rp.RockSamples.join(list(parts.values())), np.concatenate(list(depths.values()))
    if not len(samples) and (settings.top_m is not None or settings.base_m is not None):
        raise InputError(f"{study.path}: no well has Vp and density between top_m and base_m of [rock].")
    sand = np.isin(samples.lithology, settings.lithologies)
    middle = _median(depth, [sand & (samples.saturation < PAY), sand & np.isfinite(samples.rock.vs), sand])
    if not limited and len(depth) and np.ptp(depth) > _THICKEST:
        parts = {
            name: each.select(np.abs(depths[name] - middle) <= _THICKEST / 2) for name, each in parts.items()
        }
        study.report.warn(
            f"A rock model holds for a few hundred metres, so it was fitted within {_THICKEST / 2:.0f} m of "
            f"{middle:.0f} m depth. Set top_m and base_m in [rock] if the target is elsewhere.",
            gravity=Gravity.MINOR,
        )
    return parts, middle


def _inside(
    study: Study, wells: dict[str, rp.RockSamples], settings: CalibrationSettings
) -> tuple[dict[str, rp.RockSamples], dict[str, Array], bool]:
    """Each well's samples in the target and their vertical depths, and whether anything bounds that target."""
    given = settings.top_m is not None or settings.base_m is not None
    limits = {} if given else _between_horizons(study)
    whole = (-np.inf if settings.top_m is None else settings.top_m, settings.base_m or np.inf)
    parts, depths = {}, {}
    for well in (well for well in study.wells if well.name in wells):
        samples, (top, base) = wells[well.name], limits.get(well.name, whole)
        inside = (samples.depth >= top) & (samples.depth <= base) & np.isfinite(samples.rock.ai)
        parts[well.name], depths[well.name] = samples.select(inside), vertical_depth(well)[inside]
    return parts, depths, given or bool(limits)


def _median(depth: Array, choices: Sequence[Array]) -> float:
    """The depth of the middle sample of the first choice that has any, or else of all."""
    chosen = np.sort(next((depth[choice] for choice in choices if choice.any()), depth))
    return float(chosen[len(chosen) // 2]) if len(chosen) else 0.0


def _between_horizons(study: Study) -> dict[str, tuple[float, float]]:
    """The measured depths of the target and its cap rock in each tied well that reaches it."""
    sites = study.get(Sites)
    if not sites or not study.structure.horizons:
        return {}
    limits = {}
    for site in sites:
        well = site.traces
        surfaces = study.structure.surfaces(np.median(well.inline), np.median(well.crossline)).ravel()
        times = [surfaces[0] - _CAP_ROCK, surfaces[-1] if len(surfaces) > 1 else surfaces[0] + 0.2]
        top, base = np.interp(times, well.logs.axis.times, well.logs.md)
        limits[site.name] = (float(top), float(base))
    return limits if any(base > top for top, base in limits.values()) else {}
