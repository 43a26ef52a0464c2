"""The elastic properties of each facies at the scale of the logs: ln AI, ln Vp/Vs and ln ρ."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Rock
from lithoscope.statistics.classifiers.gaussian import Gaussians
from lithoscope.statistics.facies.priors import layer_numbers
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.ties.well_traces import log_properties

_SCATTER_SPREAD = 0.25
"""How much ln of a facies' scatter varies from place to place, so that a quiet trace is not taken for a facies."""
_FEWEST_SOUND = 0.01
"""Seconds of sound log below which a facies also learns from repaired log."""
_TREND_WIDTH = 0.05
_LONGEST_LAG = 0.1
_SLOPE_SPAN = 0.15
"""A facies seen over a spread of so many seconds earns half of its own slope."""
_INDEPENDENT = 0.02
"""Seconds of log that give one independent value."""


@record
class FaciesRocks:
    """Gaussian scatter about means ``[facies, layer, property]`` that follow depth, in flattened time.

    ``trend`` ``[layer, property]`` is what all facies share. ``roots`` are the Cholesky factors of each facies'
    scatter, and ``correlation`` is its correlation at each lag. A facies' mean is itself uncertain by ``doubt``
    times its scatter.
    """

    axis: TimeAxis
    trend: Array
    means: Array
    roots: Array
    correlation: Array
    doubt: Array

    @classmethod
    def fit(cls, wells: Sequence[LabelledWell], axis: TimeAxis, count: int) -> "FaciesRocks":
        interval = wells[0].traces.logs.axis.interval
        beds = np.concatenate([_pure(well.beds) for well in wells])
        logs = np.hstack([log_properties(well.traces.logs.rock) for well in wells]).T
        live = (beds >= 0) & np.isfinite(logs).all(axis=1)
        repaired, shear_error = (
            np.concatenate([_or_zero(getattr(well.traces.logs, name), well.beds) for well in wells])
            for name in ("repaired", "shear_error")
        )
        sound = np.bincount(beds[live & (repaired == 0)], minlength=count) * interval >= _FEWEST_SOUND
        live &= (repaired == 0) | ~sound[beds]
        layers = layer_numbers(axis, np.concatenate([well.layers for well in wells]))[live]
        trend, means = _trends(logs[live], beds[live], layers, axis, count, interval)
        # A well's own level is no scatter between beds: the seismic does not see it.
        numbers = np.repeat(np.arange(len(wells)), [len(well.beds) for well in wells])[live]
        for number in np.unique(numbers):
            own = np.flatnonzero(live)[numbers == number]
            excess = logs[own] - means[beds[own], layers[numbers == number]]
            logs[own] -= excess.sum(axis=0) / (len(own) + _SLOPE_SPAN / interval)
        trend, means = _trends(logs[live], beds[live], layers, axis, count, interval)
        residuals = logs[live] - means[beds[live], layers]
        # Blocky logs have no scatter, and predicted shear has too little.
        lacking = np.maximum(shear_error[live, None] * [0, 1, 0], 1e-4)
        residuals += lacking * np.random.default_rng(0).standard_normal(residuals.shape)
        scatter = Gaussians.fit(residuals, beds[live], count)
        white = np.zeros(logs.shape)
        white[live] = np.einsum("nab,nb->na", scatter.whiteners[beds[live]], residuals)
        correlation = _correlation(white, np.where(live, beds, -1), round(_LONGEST_LAG / interval))
        independent = np.bincount(beds[live], minlength=count) * interval / _INDEPENDENT
        doubt = np.sqrt(1 / (independent + 1) + 0.3 / len(wells))
        return cls(axis, trend, means, np.linalg.cholesky(scatter.covariances), correlation, doubt)

    def with_undrilled(self, facies: int, source: int, changes: Array) -> "FaciesRocks":
        """The same with a facies that is its source after ``changes`` ``[sample, property]``, as of a new fluid."""
        means, roots, doubt = self.means.copy(), self.roots.copy(), self.doubt.copy()
        means[facies] = means[source] + changes.mean(axis=0)
        roots[facies] = np.linalg.cholesky(roots[source] @ roots[source].T + np.cov(changes.T))
        doubt[facies] = np.hypot(doubt[source], 0.5)
        return replace(self, means=means, roots=roots, doubt=doubt)

    def draw(self, beds: Array, flattened: Array, random: np.random.Generator) -> Rock:
        """Rocks for the facies ``beds`` ``[well, layer]``."""
        (wells, layers), count = beds.shape, len(self.means)
        size = layers + len(self.correlation)
        spectrum = 2 * np.fft.rfft(self.correlation, size).real - self.correlation[0]
        amplitude = np.sqrt(np.maximum(spectrum, 0)).astype(np.float32)
        noise = np.fft.irfft(
            np.fft.rfft(random.standard_normal((3, wells, size), np.float32)) * amplitude, size
        )
        # Each facies reads the series at another place, so that the scatter breaks at a boundary.
        place = (np.arange(layers) + beds * (size // count)) % size + size * np.arange(wells)[:, None]
        own = beds + count * np.arange(wells)[:, None]
        white = (
            noise.reshape(3, -1).take(place, axis=1)
            * np.exp(_SCATTER_SPREAD * random.standard_normal(wells * count))[own]
        )
        offsets = random.standard_normal((3, wells, count)) * self.doubt
        white += offsets.reshape(3, -1).take(own, axis=1)
        numbers = beds * self.axis.count + layer_numbers(self.axis, flattened)
        ai, vpvs, density = (
            np.exp(
                self.means[..., p].take(numbers)
                + sum(self.roots[:, p, q][beds] * white[q] for q in range(p + 1))
            )
            for p in range(3)
        )
        return Rock(ai / density, ai / density / np.maximum(vpvs, 1.2), density)


def _or_zero(values: Array | None, like: Array) -> Array:
    return np.zeros(len(like)) if values is None else np.nan_to_num(values.astype(float))


def _pure(beds: Array) -> Array:
    """Beds without the layers at their boundaries, which mix two rocks, unless little else would be left."""
    inner = (np.diff(beds, prepend=beds[0]) == 0) & (np.diff(beds, append=beds[-1]) == 0)
    plenty = np.bincount(beds + 1, inner) >= np.maximum(0.3 * np.bincount(beds + 1), 3)
    return np.where(inner | ~plenty[beds + 1], beds, -1)


def _trends(
    logs: Array, beds: Array, layers: Array, axis: TimeAxis, count: int, interval: float
) -> tuple[Array, Array]:
    """A shared trend, straight with smooth departures, and each facies' own offset and slope from it."""
    from scipy.ndimage import gaussian_filter1d

    time = np.clip(axis.times, *axis.times[[layers.min(), layers.max()]]) - axis.times[layers].mean()
    design = np.column_stack([beds[:, None] == np.arange(count), time[layers]])
    ridge = np.diag([*[1e-6] * count, len(beds) * 0.03**2])
    level = logs.mean(axis=0)
    fitted = np.linalg.solve(design.T @ design + ridge, design.T @ (logs - level))
    residuals = logs - level - design @ fitted
    weight, *sums = (
        gaussian_filter1d(
            np.bincount(layers, each, axis.count), _TREND_WIDTH / axis.interval, mode="constant"
        )
        for each in (np.ones(len(beds)), *residuals.T)
    )
    trend = level + time[:, None] * fitted[-1] + (sums / (weight + axis.interval / interval)).T
    means = np.repeat(trend[None], count, axis=0)
    for k in np.unique(beds):
        own, rest = time[layers[beds == k]], (logs - trend[layers])[beds == k]
        slope = (own - own.mean()) @ rest / len(own) / (own.var() + _SLOPE_SPAN**2)
        means[k] += rest.mean(axis=0) + (np.clip(time, own.min(), own.max()) - own.mean())[:, None] * slope
    return trend, means


def _correlation(white: Array, beds: Array, lags: int) -> Array:
    """The correlation of unit scatter between layers of one facies, faded out towards the longest lag."""
    values = np.ones(lags)
    for lag in range(1, lags):
        pairs = (beds[lag:] == beds[:-lag]) & (beds[lag:] >= 0)
        upper, lower = white[:-lag][pairs].ravel(), white[lag:][pairs].ravel()
        values[lag] = 2 * upper @ lower / (upper @ upper + lower @ lower + 1)
    return values * np.cos(np.pi / 2 * np.arange(lags) / lags) ** 2
