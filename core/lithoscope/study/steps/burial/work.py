"""Follows a sandstone through its burial history, with the uplift that the wells show."""

from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.study.context import Study
from lithoscope.study.results import Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.burial.report import report_history, report_uplift
from lithoscope.study.steps.burial.settings import BurialSettings
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_settings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.well_samples import below_sea_level, samples_of

_ONE_FORMATION = 500.0


@study_step(
    "burial",
    BurialSettings,
    tables={"rock": CalibrationSettings, "facies": LabelSettings},
    reads=(Wells,),
    gives=(rp.BuriedSand,),
    optional=True,
)
def burial(study: Study, settings: BurialSettings) -> None:
    try:
        sand = settings.buried()
        history, fits = sand.history, _fits(study, settings, sand) if settings.fit else None
        if fits and fits[0].is_resolved:
            found = fits[0].sand
            sand = replace(sand.moved(sand.burial[-1], found.uplift), diagenesis=found.diagenesis)
            history = sand.history
    except InputError as error:
        raise InputError(f"{study.path}, in [burial]: {error}") from None
    study.report.warn(*sand.basin.doubts(sand.burial[-1] + settings.water_depth_m, ("brine",)))
    chapter = report_history(study, history)
    if fits:
        report_uplift(study, chapter, *fits)
    if settings.apply:
        study.publish(sand)


def _fits(study: Study, settings: BurialSettings, sand: rp.BuriedSand) -> tuple[rp.UpliftFit, rp.UpliftFit]:
    """The fit, and another with a thermal gradient a tenth higher, to show what that does."""
    rock = calibration_settings(study)
    found, parts = samples_of(study, rock), []
    for well in (well for well in study.wells if well.name in found):
        logs = found[well.name]
        inside = (logs.depth >= (settings.top_m or -np.inf)) & (logs.depth <= (settings.base_m or np.inf))
        clean = np.isin(logs.lithology, ("sand", "cemented_sand")) & np.isfinite(logs.rock.ai)
        parts.append(replace(logs, depth=below_sea_level(study, well)).select(inside & clean))
    if not any(parts):
        raise InputError("fit needs a well with Vp and density in clean sand, between any top_m and base_m.")
    samples = rp.RockSamples.join(parts)
    low, depth, high = np.percentile(samples.depth, [10, 50, 90]).tolist()
    if depth <= settings.water_depth_m:
        raise InputError("The wells' sands lie above the sea floor. Check water_depth_m.")
    if high - low > _ONE_FORMATION:
        study.report.warn(
            f"The uplift was fitted to sands from {low:.0f} to {high:.0f} m, as if all had one history. "
            "Set top_m and base_m in [burial] to one formation."
        )
    fluids = {name: sand.basin.fluid(name, depth) for name in ("brine", rock.hydrocarbon or "oil")}
    model = replace(sand.model, brine=fluids.pop("brine"), hydrocarbon=fluids.popitem()[1])
    wet = samples.rock.where(samples.saturation == 1, rp.what_if(samples, model, rp.Scenario(1.0)).after)
    wet = replace(wet, vs=np.where(samples.predicted, np.nan, wet.vs))
    logged = (depth - settings.water_depth_m, samples.porosity_in(model), wet)
    hotter = replace(sand, basin=replace(sand.basin, thermal_gradient=1.1 * sand.basin.thermal_gradient))
    cracks = settings.cracks_per_km is None
    return sand.fitted(*logged, cracks=cracks), hotter.fitted(*logged, cracks=cracks)
