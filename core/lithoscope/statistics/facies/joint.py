"""Facies and impedance inferred together, after Kemper and Gunning (2014).

A low-frequency model kriged from the wells carries their sand and their oil over the whole survey. Here the
seismic is first inverted on one trend for all traces, and classified. The low frequencies are then the trend of
each facies, weighted by the probabilities found, and the wells give only what their own facies do not explain.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import LayerCube, Nodes, weighted_smooth
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.traces import resample
from lithoscope.inversion.bayesian import BayesianInversion
from lithoscope.inversion.fitting import inverted_where_logged
from lithoscope.inversion.low_frequency import LowFrequencyModel, fit_trends
from lithoscope.inversion.velocity import correction_axis
from lithoscope.statistics.facies.priors import layer_numbers
from lithoscope.statistics.facies.rocks import FaciesRocks
from lithoscope.statistics.facies.sample import SurveySample
from lithoscope.statistics.facies.wells import LabelledWell


def on_one_trend(inversion: BayesianInversion, rocks: FaciesRocks) -> BayesianInversion:
    """The inversion with the trend that all facies share for its low-frequency model, at every trace."""
    old = inversion.background
    trend = rocks.trend[layer_numbers(rocks.axis, old.axis.times)].T
    plain = LowFrequencyModel(
        old.structure, old.axis, ("",), trend[None], old.positions[:1], old.spacing, old.length, old.cutoff
    )
    return inversion._with(background=plain)


def sample_survey(
    inversions: Sequence[BayesianInversion], stacks: AngleStacks, nodes: Nodes
) -> list[SurveySample]:
    """Each inversion at the nodes, over the times at which it is defined."""
    rows, structure, samples = nodes.live, inversions[0].background.structure, []
    lines = stacks.geometry.inline[rows, None], stacks.geometry.crossline[rows, None]
    inverted, window = inverted_where_logged(inversions, stacks, rows)
    for ln_values in inverted:
        live = np.flatnonzero(np.isfinite(ln_values[0]).any(axis=0))
        span = slice(live[0], live[-1] + 1) if len(live) > 1 else slice(None)
        times = stacks.axis.times[window][span]
        samples.append(
            SurveySample(nodes, ln_values[..., span].copy(), lines, times, structure.flatten(*lines, times))
        )
    return samples


def facies_driven(
    old: LowFrequencyModel, wells: Sequence[LabelledWell], rocks: FaciesRocks, sample: SurveySample,
    posterior: Array, kriging_range: float | None, whole: bool,
) -> LowFrequencyModel:  # fmt: skip
    """The low-frequency model of the facies' ``posterior`` at a sample, which may be the ``whole`` survey."""
    contrasts = (rocks.means - rocks.trend).astype(np.float32)
    layers = layer_numbers(rocks.axis, sample.flattened)
    expected = np.einsum("fts,ftsp->pts", posterior, contrasts[:, layers])
    axis = correction_axis(old)
    sums, counts = sample.by_layer(expected, axis)
    # Between nodes that skip traces only the broad shapes of the sands carry over.
    across, down = (0.01, 0.004) if whole else (0.8, 0.012)
    found = weighted_smooth(sums / (counts + 1e-9), counts, (across, across, 0, down / axis.interval))
    cube = sample.nodes.cube(axis, found)
    neutral = [_without_facies(well, contrasts, rocks, cube) for well in wells]
    plain = fit_trends(
        [well.traces for well in wells], neutral, old.structure, old.spacing, old.cutoff, kriging_range
    )
    return replace(plain, correction=replace(cube, values=cube.values.round(4)))


def _without_facies(well: LabelledWell, contrasts: Array, rocks: FaciesRocks, found: LayerCube) -> Array:
    """A well's properties less what its facies add: those logged, or where it has no labels those found."""
    traces = well.traces
    logged = np.where(
        well.beds[:, None] >= 0, contrasts[well.beds, layer_numbers(rocks.axis, well.layers)], np.nan
    )
    added = resample(logged.T, traces.logs.axis, traces.axis)
    seen = found.at(traces.inline, traces.crossline, well.flattened[:, None])[..., 0]
    return traces.properties - np.where(np.isnan(added), seen, added)


def offset_of(
    inversion: BayesianInversion, plain: BayesianInversion, stacks: AngleStacks, sample: SurveySample
) -> LayerCube:
    """What one inversion's volumes hold beyond another's, from their low-frequency models alone."""
    axis = TimeAxis(float(sample.times[0]), stacks.axis.interval, len(sample.times))
    layers, nodes = correction_axis(inversion.background), sample.nodes
    inline, crossline = nodes.lines
    silent = np.zeros((len(stacks.angles), len(inline), axis.count), np.float32)
    results = []
    for model in (inversion, plain):
        start = model.start(silent, axis, inline, crossline)
        update = model.update(start, np.zeros_like(silent) if model.continuity else None, 2)
        results.append(update + start.background[:2] + model.background.level[:2, None, None])
    difference = (results[0] - results[1]).swapaxes(0, 1)
    values = [
        [np.interp(layers.times, at, row) for row in rows]
        for at, rows in zip(start.flattened, difference, strict=True)
    ]
    return nodes.cube(layers, np.reshape(values, (*nodes.rows.shape, 2, -1)).round(4))
