"""Tied wells on a section: the line through them, where they stand on it, and their logs."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Structure
from lithoscope.data.traverse import Traverse
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.sections import WellMark
from lithoscope.study.tables.labels import Legend
from lithoscope.ties.sites import Site


def well_places(sites: Sequence[Site], structure: Structure) -> dict[str, tuple[float, float]]:
    """Each well's inline and crossline where it meets the first horizon, or else halfway down its tie."""
    places = {}
    for well in (site.traces for site in sites):
        tied = np.flatnonzero(well.window)
        k = tied[len(tied) // 2]
        if structure.horizons:
            k = np.abs(well.axis.times - structure.horizons[0].at(well.inline, well.crossline)).argmin()
        places[well.name] = float(well.inline[k]), float(well.crossline[k])
    return places


def well_marks(
    sites: Sequence[Site], line: Traverse, volume: str = "", legend: Legend | None = None
) -> list[WellMark]:
    """The wells that the line passes, each with the log that checks a ``volume``, if it has one."""
    marks = []
    for site in sites:
        well, times = site.traces, site.traces.axis.times
        logged = (times >= well.logs.axis.start) & (times <= well.logs.axis.end)
        if logged.any() and line.passes(well.inline[logged], well.crossline[logged]):
            along = line.positions(well.inline[logged], well.crossline[logged])
            log = _log(site, volume, legend)
            marks.append(WellMark(well.name, along, times[logged], None if log is None else log[logged]))
    return marks


def _log(site: Site, volume: str, legend: Legend | None) -> Array | None:
    well = site.traces
    if volume in ("ai", "ai_low"):
        return np.exp(well.properties[0]) / IMPEDANCE_TO_SI
    if volume in ("vpvs", "vpvs_low"):
        return np.where(well.has_shear, np.exp(well.properties[1]), np.nan)
    if legend and site.name in legend.codes and (volume == "facies" or volume.startswith("probability_")):
        return site.log(legend.codes[site.name])
    return None
