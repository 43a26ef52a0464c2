"""Gives a water saturation to the wells that have none."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Curve, Well
from lithoscope.errors import InputError
from lithoscope.plots.saturation import saturation_logs
from lithoscope.rockphysics.resistivity import brine_resistivity, wet_resistivity
from lithoscope.rockphysics.samples import PAY
from lithoscope.study.context import Study
from lithoscope.study.report import MOST_PLOTTED
from lithoscope.study.results import Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_settings
from lithoscope.study.steps.saturation.settings import SaturationSettings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.well_samples import samples_of, save_logs, vertical_depth

_DEEP = ("RT", "RDEP", "RD", "RESD", "ILD", "LLD", "AT90", "ATRT", "RLA5")
_TIGHT = 0.05
_WETTEST = 90
"""The percentile of apparent saturation that stands for a well's water leg."""
_TOO_WET = 1.4
_RESOLUTION = 2.0
"""Metres. Porosity logs are sharper than a deep resistivity, so a streak under half of this is their mismatch."""


@study_step(
    "saturation",
    SaturationSettings,
    tables={"rock": CalibrationSettings, "facies": LabelSettings},
    reads=(Wells,),
    gives=(Wells,),
    optional=True,
)
def saturation(study: Study, settings: SaturationSettings) -> None:
    rock, names = calibration_settings(study), (settings.resistivity,) if settings.resistivity else _DEEP
    samples, wells = samples_of(study, rock), {well.name: well for well in study.wells}
    chapter, results = study.report.chapter("Water saturation", 46), dict[str, Any]()
    for well in study.wells:
        curve = next((name for name in names if name in well.logs), None)
        if "saturation" in well.logs.curves:
            study.report.summary.append(f"{well.name} keeps its own saturation log.")
        elif not curve or well.name not in samples:
            lacking = "Vp or density" if curve else f"a deep resistivity ({', '.join(names)})"
            study.report.warn(
                f"Well '{well.name}' gets no saturation, since it lacks {lacking}.",
                advice="Give that log, or name it under curves.",
            )
        else:
            water, tracks, results[well.name] = _of_well(
                study, well, samples[well.name], curve, settings, rock
            )
            logs = well.logs.with_curves(saturation=Curve(water, "v/v", "SW"))
            wells[well.name] = replace(well, logs=logs)
            results[well.name]["file"] = save_logs(study, f"{well.name}_saturation", logs)
            if len(results) <= MOST_PLOTTED:
                chapter.figure(partial(saturation_logs, logs.depth, *tracks, water), f"{well.name}.")
    if not any("saturation" in well.logs.curves for well in wells.values()):
        raise InputError(
            f"{study.path}: [saturation] needs a well with Vp, density and a deep resistivity ({', '.join(names)}). "
            "Name another with the key resistivity."
        )
    chapter.text(
        f"Shale, rock under {_TIGHT:.0%} porosity, and all above {settings.wet_above:.0%} water hold brine."
    )
    study.report.results["saturation"] = {"wells": results}
    study.publish(Wells(wells.values()))


def _of_well(
    study: Study,
    well: Well,
    samples: rp.RockSamples,
    curve: str,
    settings: SaturationSettings,
    rock: CalibrationSettings,
) -> tuple[Array, tuple[Array, Array, Array], dict[str, Any]]:
    """The saturation; the logged and the wet resistivity and the porosity; and what to report."""
    logged, depth = np.where(well.logs[curve] > 0, well.logs[curve], np.nan), vertical_depth(well)
    reservoir = ~np.isin(samples.lithology, ("shale", "other", "")) & np.isfinite(
        logged + samples.rock.density
    )
    if not reservoir.any():
        raise InputError(f"Well '{well.name}' has no sand or carbonate with both {curve} and density.")
    middle = float(np.median(depth[reservoir]))
    rw, source = _brine(well, depth, middle, settings, rock)
    model, shales = rock.model(middle), logged[(samples.lithology == "shale") & np.isfinite(logged)]
    clay, shale = np.zeros(len(depth)), np.inf
    if settings.law == "indonesia":
        if not len(shales) or not ("clay" in well.logs or "gamma_ray" in well.logs):
            raise InputError(
                f"The Indonesia equation needs shale, and a clay or gamma-ray log, in well '{well.name}'."
            )
        clay = samples.clay if "clay" in well.logs else rp.clay_from_gamma_ray(well.logs["gamma_ray"])
        shale = float(np.median(shales))
    water, span = np.ones(len(depth)), round(_RESOLUTION / np.median(np.diff(samples.depth))) | 1
    for _ in range(6):  # Density porosity depends on the saturation.
        porosity = replace(samples, saturation=water).porosity_in(model)
        wet = wet_resistivity(porosity, rw, clay, shale, a=settings.archie_a, m=settings.archie_m)
        apparent = (wet / logged) ** (1 / settings.archie_n)
        porous = reservoir & (porosity >= _TIGHT) & np.isfinite(apparent)
        shows = porous & (apparent < settings.wet_above)
        water = np.where(shows & median_filter(shows, span, mode="nearest"), apparent, 1.0)
    water[np.isnan(logged + samples.rock.density) | (samples.lithology == "")] = np.nan
    usual, wettest = np.percentile(apparent[porous], [50, _WETTEST]).tolist() if porous.any() else (1.0, 1.0)
    if wettest < settings.wet_above or usual > _TOO_WET:
        leg = usual if usual > _TOO_WET else wettest
        study.report.warn(
            f"In well '{well.name}' the wetter reservoir reads {leg:.0%} water. If it is a water leg, the brine's "
            f"resistivity is wrong: multiply it by about {leg**-settings.archie_n:.2g} in rw_ohm_m."
        )
    pay, typical = float(np.gradient(samples.depth)[water < PAY].sum()), float(np.nanmedian(rw[reservoir]))
    study.report.summary.append(
        f"{well.name}: {curve} shows {pay:.0f} m with under {PAY:.0%} water, at an Rw of {typical:.3g} ohm·m {source}."
    )
    record = {"resistivity": curve, "rw_ohm_m": typical, "pay_m": pay}
    return water, (logged, np.where(porous, wet, np.nan), porosity), record


def _brine(
    well: Well, depth: Array, middle: float, settings: SaturationSettings, rock: CalibrationSettings
) -> tuple[Array, str]:
    """Its resistivity at each depth, and where that comes from."""
    if settings.rw_ohm_m:
        return np.full(len(depth), settings.rw_ohm_m), "as given"
    if "RW" in well.logs and (well.logs["RW"] > 0).any():
        live = well.logs["RW"] > 0
        return np.interp(well.logs.depth, well.logs.depth[live], well.logs["RW"][live]), "from the log RW"
    temperature = rock.conditions(middle)[0] + rock.gradient_c_per_km / 1e3 * (depth - rock.depth(middle))
    rw = brine_resistivity(np.maximum(temperature, 0), rock.salinity_ppm / 1e6)
    return (
        rw,
        f"from {'the given' if 'salinity_ppm' in rock.site else 'an assumed'} {rock.salinity_ppm:,.0f} ppm",
    )
