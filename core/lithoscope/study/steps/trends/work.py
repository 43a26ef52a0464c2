"""Depth trends of sand and shale, where they cross, and where the wells depart from them."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.plots.rock_trends import depth_trends
from lithoscope.rockphysics.cement_onset import misfits_of, with_fitted_cement
from lithoscope.rockphysics.samples import SANDS
from lithoscope.study.context import Study
from lithoscope.study.results import Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.rock.report import fit_record
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_settings
from lithoscope.study.steps.trends.report import summarise_trends, write_trends
from lithoscope.study.steps.trends.settings import TrendSettings
from lithoscope.study.tables.basin import CompactingRockSettings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.well_samples import below_sea_level, samples_of

_KINDS: dict[Literal["sand", "shale"], tuple[str, ...]] = {
    "sand": SANDS,
    "shale": ("shale",),
}
_STEP = 10.0


@dataclass(frozen=True)
class Trends:
    sand: rp.DepthTrend
    shale: rp.DepthTrend


@study_step(
    "trends",
    TrendSettings,
    tables={"rock": CalibrationSettings, "facies": LabelSettings},
    reads=(Wells, rp.BuriedSand),
    gives=(Trends,),
    optional=True,
)
def trends(study: Study, settings: TrendSettings) -> None:
    wells, rock = {}, calibration_settings(study)
    found = samples_of(study, rock)
    for well in (well for well in study.wells if well.name in found):
        wells[well.name] = replace(found[well.name], depth=below_sea_level(study, well))
    samples = rp.RockSamples.join(list(wells.values())) if wells else None
    made, fits = {}, {}
    for kind in _KINDS:
        made[kind], fits[kind] = _trend(study, settings, kind, samples, rock.hydrocarbon or "oil")
        study.save(f"{kind}_trend", made[kind])
    study.publish(Trends(made["sand"], made["shale"]))

    deepest = settings.deepest_m or (samples.depth.max() + 300 if samples else settings.water_depth_m + 3500)
    if deepest < settings.water_depth_m + 100:
        raise InputError(f"{study.path}: the trends must reach 100 m below water_depth_m.")
    depth = np.arange(settings.water_depth_m + _STEP, deepest + _STEP / 2, _STEP)
    study.report.warn(*settings.basin().doubts(depth))
    curves = {"shale": made["shale"].rock(depth), "brine_sand": made["sand"].rock(depth)}
    curves |= {
        f"{fluid}_sand": made["sand"].rock(depth, settings.saturation, fluid) for fluid in ("oil", "gas")
    }
    porosity = {str(kind): trend.porosity(depth) for kind, trend in made.items()}
    crossings = {name: rp.crossovers(depth, curves[name].ai, curves["shale"].ai) for name in list(curves)[1:]}
    odd = {
        name: _anomalies(each, Trends(made["sand"], made["shale"]), settings) for name, each in wells.items()
    }
    study.report.results["trends"] = {
        **{kind: {"decay_per_km": 1e3 * made[kind].compaction.decay, "fit": fits[kind]} for kind in made},
        "crossovers_m": crossings,
        "anomalies": {name: [asdict(each) for each in anomalies] for name, anomalies in odd.items()},
    }
    top, buried = (
        made["sand"].compaction.cement_top + settings.water_depth_m,
        made["sand"].textures is not None,
    )
    study.report.results["trends"]["sand"]["cement_top_m"] = top if np.isfinite(top) else None
    sands = samples and samples.select((samples.lithology == "sand") & np.isfinite(samples.rock.ai))
    misfits = misfits_of(made["sand"], sands, rock.hydrocarbon or "oil") if sands else None
    study.report.results["trends"]["sand"]["median_misfit"] = misfits
    write_trends(study, depth, porosity, curves)
    summarise_trends(study, crossings, odd, fitted=bool(samples and settings.fit))
    chapter = study.report.chapter("Depth trends", 52)
    chapter.text(
        ("The sand is that of the burial history." if buried else "")
        + (f"Cement takes over from compaction in the sand at {top:.0f} m." if np.isfinite(top) else "")
        + (
            " Its median misfit is {porosity:.3f} in porosity and {ai:.0%} in AI.".format(**misfits)
            if misfits
            else ""
        )
    )
    logs = samples and replace(samples, porosity=samples.porosity_in(made["sand"].model))
    chapter.figure(
        partial(
            depth_trends, depth, porosity, curves, logs, [each for found in odd.values() for each in found]
        ),
        "Dots mark where a sand's AI crosses the shale's, and its reflection changes polarity. Bands mark anomalies.",
    )
    if any(odd.values()):
        rows = [
            [name, f"{a.top:.0f}", f"{a.base:.0f}", f"{a.departure:+.0%}"] for name in odd for a in odd[name]
        ]
        chapter.table(["Well", "Top, m below sea level", "Base", "Vp against the trend"], rows)
        chapter.text(
            "Fast rock suggests cement, carbonate or uplift. Slow rock suggests pay or overpressure."
        )


def _trend(
    study: Study,
    settings: TrendSettings,
    kind: Literal["sand", "shale"],
    samples: rp.RockSamples | None,
    fluid: str,
) -> tuple[rp.DepthTrend, dict[str, Any] | None]:
    if kind == "sand" and (buried := study.get(rp.BuriedSand)):
        return buried.trend(), None
    keys: CompactingRockSettings = getattr(settings, kind)
    trend = keys.trend(settings.basin(), kind)
    if not (samples and settings.fit):
        return trend, None
    own = samples.select(samples.lithology == kind)
    if kind == "shale":
        own = replace(own, porosity=np.full(len(own), np.nan))
    try:
        fixed = keys.given + ([] if keys.decay_per_km is None else ["decay"])
        if trend.compaction.slowing:
            fixed += ["cement_rate"] if "cement_per_km" in keys.model_fields_set else []
            trend, fit = with_fitted_cement(trend, own, fixed, fluid)
        else:
            trend, fit = trend.calibrated(own, fixed=fixed, hydrocarbon=fluid)
    except InputError:
        study.report.warn(
            f"The wells hold too little {kind} to fit its depth trend, so it keeps its starting values.",
            advice="Give that trend's keys in [trends], or add a well.",
        )
        return trend, None
    return trend, fit_record(fit) if fit else None


def _anomalies(well: rp.RockSamples, made: Trends, settings: TrendSettings) -> list[rp.Anomaly]:
    well = well.select(np.argsort(well.depth, kind="stable"))
    kinds = [np.isin(well.lithology, names) for names in _KINDS.values()]
    expected = np.select(kinds, [made.sand.rock(well.depth).vp, made.shale.rock(well.depth).vp], np.nan)
    return rp.anomalies(
        well.depth, well.rock.vp, expected, threshold=settings.anomaly, thickness=settings.anomaly_thickness_m
    )
