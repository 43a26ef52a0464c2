"""The wells' own facies as hard data near them, by indicator kriging along the layers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.facies.contacts import Families
from lithoscope.statistics.facies.priors import Priors, layer_numbers, same_rock, thickness_by_layer
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.statistics.geostatistics.variogram import Variogram

_BLUR = 0.002
"""Seconds by which a bed may lie off the layering that the horizons imply."""
_NUGGET = 0.05


@record
class KrigedWells:
    """``residuals`` ``[well, facies, layer]`` are indicators less proportions. ``rocks`` is ``same_rock``.

    Rocks are kriged, and not their fluids, which follow depth and not the layers. ``positions`` are the
    inline and crossline of the middle of each well's labelled logs, and the variogram's ranges are in lines.
    """

    axis: TimeAxis
    residuals: Array
    rocks: Array
    positions: Array
    variogram: Variogram

    def __post_init__(self) -> None:
        shaped("residuals", self.residuals, None, len(self.rocks), self.axis.count)
        shaped("rocks", self.rocks, len(self.rocks), len(self.rocks))
        shaped("positions", self.positions, len(self.residuals), 2)
        require(
            len(self.variogram.ranges) == 2 and self.axis.interval > 0,
            "The wells' variogram needs two ranges.",
        )

    @classmethod
    def fit(
        cls, wells: Sequence[LabelledWell], priors: Priors, families: Families, ranges: tuple[float, float]
    ) -> "KrigedWells":
        from scipy.ndimage import gaussian_filter1d

        axis, count = priors.axis, len(priors.proportions)
        seen = gaussian_filter1d([thickness_by_layer(w, axis, count) for w in wells], _BLUR / axis.interval)
        logged = seen.sum(axis=1, keepdims=True)
        residuals = (seen - logged * priors.proportions) / np.maximum(logged, 0.5 * axis.interval)
        rocks = same_rock(families, count)
        positions = [[x[w.labels >= 0].mean() for x in (w.traces.inline, w.traces.crossline)] for w in wells]
        return cls(
            axis,
            (rocks @ residuals).astype(np.float32),
            rocks,
            np.array(positions),
            Variogram(ranges, nugget=_NUGGET),
        )

    @cached_property
    def _inverse(self) -> Array:
        apart = self.positions[:, None] - self.positions + 1e-9
        return np.linalg.inv(self.variogram.correlation(apart) + _NUGGET * np.eye(len(apart)))

    def update(self, priors: Array, inline: Array, crossline: Array, flattened: Array) -> Array:
        """Priors ``[facies, trace, sample]`` after simple kriging. The line numbers broadcast to ``flattened``."""
        places = np.stack(np.broadcast_arrays(inline, crossline), axis=-1)
        weights = self.variogram.correlation(places[..., None, :] - self.positions + 1e-9) @ self._inverse
        layers, change = layer_numbers(self.axis, flattened), np.zeros_like(priors)
        for weight, residual in zip(np.moveaxis(weights, -1, 0), self.residuals, strict=True):
            change += weight * residual.take(layers, axis=1)
        kriged = priors * np.maximum(
            1 + change / np.maximum(np.tensordot(self.rocks, priors, 1), 1e-9), _NUGGET
        )
        return (kriged / kriged.sum(axis=0)).astype(np.float32)
