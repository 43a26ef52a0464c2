"""The synthetic of a tied well after a substitution."""

from dataclasses import replace

import numpy as np

from lithoscope import modelling
from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data.logs import Curve
from lithoscope.data.well import TimeDepth
from lithoscope.ties.calibration import Calibration
from lithoscope.ties.sites import Site

_ROLES = ("vp", "vs", "density")


def changed_synthetic(result: rp.WhatIf, site: Site, calibration: Calibration) -> Array:
    """The beds keep their tied times, and a sample that could not be substituted keeps its logs.

    So this differs from the tie's synthetic by the substitution alone.
    """
    tied, done = site.traces.logs, result.flag == 0
    rising = np.diff(tied.md, prepend=-np.inf) > 0
    well = replace(site.well, time_depth=TimeDepth(tied.md[rising], tied.axis.times[rising]))

    def upscaled(rock: rp.Rock) -> Array:
        logs = well.logs.with_curves(**{role: Curve(getattr(rock, role)) for role in _ROLES})
        timed = modelling.logs_in_time(replace(well, logs=logs), tied.axis.interval)
        return timed.at(np.array([getattr(timed.rock, role) for role in _ROLES]), tied.axis.times)

    layers = np.array([getattr(tied.rock, role) for role in _ROLES])
    if done.any():
        ratio = upscaled(result.after.where(done, result.before)) / upscaled(result.before)
        layers *= np.nan_to_num(ratio, nan=1.0)
    return calibration.synthetic(replace(site.traces, logs=replace(tied, rock=rp.Rock(*layers))).reflectivity)
