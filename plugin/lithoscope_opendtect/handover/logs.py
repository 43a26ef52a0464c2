"""A study's synthetics and results along a well, as logs."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.traces import sample_at
from lithoscope.engine.pipeline import Pipeline
from lithoscope.study.results import along
from lithoscope.ties.calibration import Calibration
from lithoscope.ties.sites import Site


def is_shown_at_wells(result: str) -> bool:
    return result in ("ai", "vpvs") or result.startswith(("probability_", "predicted_"))


def study_logs(
    site: Site, calibration: Calibration, pipeline: Pipeline, results: Sequence[str]
) -> dict[str, tuple[Array, str]]:
    """Values on the depths of the well's own logs, and the unit, by name. The tie puts each time at its depth."""
    traces, depth = site.traces, site.well.logs.depth
    times = np.interp(depth, traces.logs.md, traces.logs.axis.times, left=np.nan, right=np.nan)
    place = np.nan_to_num((times - traces.axis.start) / traces.axis.interval, nan=-2.0)
    synthetics = calibration.synthetic(traces.reflectivity)
    places = np.broadcast_to(place, (len(synthetics), len(place)))
    logs = {
        f"synthetic {angle:g} deg": (np.where(np.isnan(times), np.nan, values), "")
        for angle, values in zip(traces.angles, sample_at(synthetics, places), strict=True)
    }
    for name, values in zip(results, along(site, pipeline, *results) if results else (), strict=True):
        between = np.interp(times, traces.axis.times, values, left=np.nan, right=np.nan)
        logs[f"seismic {name}"] = between, pipeline.outputs[name].unit.replace("·", "*").replace("³", "3")
    return logs
