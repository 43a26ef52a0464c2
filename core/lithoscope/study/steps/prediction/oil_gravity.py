"""The part of a prediction that goes from fluid density to oil gravity."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from lithoscope import properties
from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.plots.properties import Picture
from lithoscope.properties import BlindWell, OilGravity, Zone
from lithoscope.study.context import Study
from lithoscope.study.report import Chapter
from lithoscope.study.results import Sites
from lithoscope.study.steps.prediction.settings import FLUID_DENSITY, OilGravitySettings
from lithoscope.study.views import View
from lithoscope.study.zones import describe, zone_log

_PAY_SATURATION = 0.6
_FEWEST_PAY = 8
_LEAST_RESPONSE = 0.1
# Wells show less than the whole field does, so these are the least standard deviations.
_SATURATION_SPREAD, _RATIO_SPREAD = 0.05, 0.15


def fluid_density_logs(sites: Sites, settings: OilGravitySettings) -> dict[str, Array]:
    """The density of the pore fluid in g/cm³, in each well that has a saturation log."""
    for stray in settings.oils.keys() - {site.name for site in sites if "saturation" in site.well.logs}:
        raise InputError(
            f"[prediction.oil_gravity] names '{stray}', which is not a well with a saturation log."
        )
    logs = {}
    for site in (site for site in sites if "saturation" in site.well.logs):
        water, sample = site.well.logs["saturation"], settings.oils.get(site.name)
        if sample is None and (water < _PAY_SATURATION).mean() > 0.01:
            raise InputError(
                f"Well '{site.name}' has pay. Give its oil in the oils of [prediction.oil_gravity]."
            )
        oil = settings.brine
        if sample:
            oil = rp.oil(*settings.conditions, sample.api, sample.gas_oil_ratio, settings.gas_gravity)
        logs[site.name] = properties.fluid_density(water, settings.brine, oil) / 1e3
    return logs


def add_oil_gravity(
    study: Study, settings: OilGravitySettings, zone: Zone, blind: Mapping[str, BlindWell]
) -> None:
    """Turn the predicted fluid density into ranges of gravity, with the errors that blind wells showed in pay."""
    pay = {}
    for site in (
        site for site in study.get(Sites) or () if site.name in blind and site.name in settings.oils
    ):
        water, well = zone_log(site, zone, site.well.logs["saturation"]), blind[site.name]
        oily = (water < _PAY_SATURATION) & np.isfinite(well.value + well.log)
        if oily.any():
            pay[site.name] = np.array([water, well.log * 1e3, well.value * 1e3])[:, oily]
    if sum(each.shape[1] for each in pay.values()) < _FEWEST_PAY:
        raise InputError(
            f"Oil gravity needs two wells with a saturation log, and {_FEWEST_PAY} seismic samples of pay in the "
            "interval, to measure its error. Widen the interval, or add a well."
        )
    model = _calibrated(settings, pay)
    study.save("oil_gravity", model)
    names = study.add(OperationCall("oil-gravity", [f"predicted_{FLUID_DENSITY}"], {"model": model}))
    chapter = study.report.chapter("Oil gravity", 72)
    _report(study, chapter, settings, model, pay)
    study.afterwards(partial(_show, View(study, zone, ["api_p50"]), chapter, names))


def _calibrated(settings: OilGravitySettings, pay: Mapping[str, Array]) -> OilGravity:
    water, true, predicted = np.hstack(list(pay.values()))
    lighter, seen = settings.brine.density - true, settings.brine.density - predicted
    response = max(float(seen @ lighter / (lighter @ lighter)), _LEAST_RESPONSE)
    ratios = [sample.gas_oil_ratio for sample in settings.oils.values()]
    return OilGravity(
        *settings.conditions,
        salinity=settings.salinity_ppm / 1e6,
        saturation=(float(water.mean()), max(float(water.std()), _SATURATION_SPREAD)),
        gas_oil_ratio=(float(np.mean(ratios)), float(max(np.std(ratios), _RATIO_SPREAD * np.mean(ratios)))),
        error=float(np.sqrt(np.mean((seen - response * lighter) ** 2))),
        response=response,
        gas_gravity=settings.gas_gravity,
        api_range=settings.api_range,
    )


def _report(
    study: Study, chapter: Chapter, settings: OilGravitySettings, model: OilGravity, pay: Mapping[str, Array]
) -> None:
    prior, typical = model.without_seismic, model.gravity(np.hstack(list(pay.values()))[2])
    widths = (typical.p10 - typical.p90)[np.isfinite(typical.p50)]
    before = float(prior.p10 - prior.p90)
    after = float(np.median(widths)) if len(widths) else before
    wells = {
        name: {"api": settings.oils[name].api, **vars(model.gravity(np.median(samples[2])))}
        for name, samples in pay.items()
    }
    study.report.results["oil_gravity"] = {
        "error_kg_m3": model.error,
        "response": model.response,
        "range_api": after,
        "range_without_seismic_api": before,
        "wells": wells,
    }
    verdict = f"Oil gravity is known to a P90 to P10 range of {after:.0f} °API. Without the seismic it is {before:.0f}."
    study.report.summary.append(verdict)
    if after > 0.8 * before:
        study.report.warn("The seismic says almost nothing of oil gravity here. Do not map api_p50 alone.")
    chapter.text(
        f"{verdict} In the pay of wells left out, the prediction shows {model.response:.0%} of the fluid's "
        f"difference from brine, with an error of {model.error:.0f} kg/m³. Water saturation is taken as "
        f"{model.saturation[0]:.2f} ± {model.saturation[1]:.2f}, and the gas-oil ratio as "
        f"{model.gas_oil_ratio[0]:.0f} ± {model.gas_oil_ratio[1]:.0f}. P90 is the heavy case and P10 the light."
    )
    chapter.table(
        ["Well, at its median blind density", "Sampled °API", "P90", "P50", "P10"],
        [
            [name, *(f"{value:.0f}" if np.isfinite(value) else "no oil seen" for value in row.values())]
            for name, row in wells.items()
        ],
    )


def _show(view: View, chapter: Chapter, names: list[str]) -> None:
    if view.has_maps:
        titles = ("P90 (heavy), °API", "P50, °API", "P10 (light), °API")
        pictures = [
            Picture(title, "api", view.means(name)) for title, name in zip(titles, names, strict=True)
        ]
        chapter.figure(
            view.maps(pictures), f"Means of the samples that look like oil, {describe(view.zone)}."
        )
