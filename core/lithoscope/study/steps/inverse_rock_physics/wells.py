"""What inverse rock physics is given at the wells, and what it ought to find there."""

from collections.abc import Callable, Collection
from dataclasses import fields
from functools import partial

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.inversion.fitting import FittedInversion, inverted_along
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.properties import Zone
from lithoscope.properties.avo_calibration import BED, logged_interfaces
from lithoscope.properties.constraints import PROPERTIES
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.given import impedances
from lithoscope.study.results import Sites, along
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.zones import zone_log
from lithoscope.ties.sites import Site

_MOSTLY = 0.75


@record
class AtWell:
    """By sample: the two data from the seismic and from the logs, the three logged properties, and the facies."""

    times: Array
    seismic: Array
    logged: Array
    known: Array
    facies: Array

    @classmethod
    def joined(cls, wells: Collection["AtWell"]) -> "AtWell":
        return cls(*(np.hstack([getattr(well, each.name) for well in wells]) for each in fields(cls)))


def impedances_at_wells(study: Study, rocks: Rocks, zone: Zone, rivals: Collection[str]) -> dict[str, AtWell]:
    """With each well left out of its inversion. ``rivals`` are the facies that the study's own model is not for."""
    inverted, wells = study.get(FittedInversion), {}
    for site in study.get(Sites) or ():
        if inverted and (samples := rocks.wells.get(site.name)):
            cells = partial(zone_log, site, zone)
            elastic = np.array([cells(samples.rock.ai), cells(samples.rock.vpvs)])
            blind = np.where(np.isfinite(elastic[0]), _impedances(study, inverted, site), np.nan)
            if np.isfinite(blind).any():
                truth = _truth(samples, cells, rocks, rivals)
                wells[site.name] = AtWell(site.traces.axis.times, blind, elastic, *truth)
    return wells


def _impedances(study: Study, inverted: FittedInversion, site: Site) -> Array:
    if (names := impedances(study))[0] in study.pipeline.sources:
        return along(site, study.pipeline, *names) * [[IMPEDANCE_TO_SI], [1]]
    return np.exp(inverted_along(inverted.tied, site, inverted.blind.get(site.name, inverted.model)))


def avo_at_tops(
    study: Study, rocks: Rocks, zone: Zone, rivals: Collection[str], scales: tuple[float, ...]
) -> dict[str, AtWell]:
    """Amplitudes wherever shale lies above, as the model has it, with the rock of the bed below."""
    wells = {}
    for site in study.get(Sites) or ():
        if samples := rocks.wells.get(site.name):
            well = site.traces
            capped = _beside(site, -1, samples.lithology == "shale") > _MOSTLY
            capped &= well.window & zone.holds(well.axis, well.inline, well.crossline)
            seismic = np.where(capped, along(site, study.pipeline, "intercept", "gradient"), np.nan)
            logged = logged_interfaces(well.logs, well.axis.times, study.angles) / scales
            if np.isfinite(seismic).any():
                known, facies = _truth(samples, partial(_beside, site, 1), rocks, rivals)
                inside = zone.holds(well.axis, well.inline, well.crossline)
                known, logged = np.where(inside, known, np.nan), np.where(capped, logged.T, np.nan)
                wells[site.name] = AtWell(well.axis.times, seismic, logged, known, facies)
    return wells


def _beside(site: Site, side: int, values: Array) -> Array:
    """The mean of values on a well's depths, over a bed above (-1) or below (1) each seismic sample."""
    logs, times = site.traces.logs, site.traces.axis.times
    layers = np.interp(logs.md, site.well.logs.depth, values.astype(float))
    offsets = np.arange(0.5, BED / logs.axis.interval) * logs.axis.interval
    return logs.at(layers, times[:, None] + side * offsets).mean(axis=-1)


def _truth(
    samples: rp.RockSamples, cells: Callable[[Array], Array], rocks: Rocks, rivals: Collection[str]
) -> tuple[Array, Array]:
    """The logged properties, and the facies that fills most of each cell."""
    # Tuff, coal and the like are outside the model, so they say nothing of its errors.
    modelled = np.isin(samples.lithology, (*rocks.reservoir.lithologies, "shale"))
    modelled &= ~np.isin(samples.facies, list(rivals))
    known = np.array([cells(np.where(modelled, getattr(samples, name), np.nan)) for name in PROPERTIES])
    groups = samples.groups
    names = [str(name) for name in dict.fromkeys(groups)]
    return known, np.select([cells(1.0 * (groups == name)) > _MOSTLY for name in names], names, "")
