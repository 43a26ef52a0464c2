"""The layering that horizons imply."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.compiled import FEW_TRACES, strict_kernel
from lithoscope.data.geometry import Geometry
from lithoscope.data.horizon import Horizon, Picks
from lithoscope.records import record

_THINNEST = 1e-4


@record
class Structure:
    """Horizons without holes, shallowest first. With none, the layers are flat.

    Layers are proportional between horizons and parallel to the outer ones beyond. *Flattened time* labels each
    layer with the time that it would have if every horizon lay at its mean time.

    Attributes
    ----------
    horizons : tuple[Horizon, ...]
        In two-way s.
    """

    horizons: tuple[Horizon, ...] = ()

    @cached_property
    def levels(self) -> Array:
        """The flattened time of each horizon."""
        return _ordered(np.array([horizon.times.mean() for horizon in self.horizons]))

    @cached_property
    def widest_levels(self) -> Array:
        """Levels as far apart as the horizons are at their widest: flattening onto them loses no frequency."""
        gaps = []
        for upper, lower in pairwise(self.horizons):
            thickness = lower.at(upper.inlines[:, None], upper.crosslines) - upper.times
            gaps.append(max(np.percentile(thickness, 98), _THINNEST))
        return np.cumsum([0.0, *gaps])

    def surfaces(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """Horizon times ``[..., horizon]``. One that crosses the horizon above pinches out against it.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            In s, ``[..., horizon]``.
        """
        if not self.horizons:
            return np.empty((*np.broadcast(inline, crossline).shape, 0))
        return _ordered(np.stack([horizon.at(inline, crossline) for horizon in self.horizons], axis=-1))

    def flatten(self, inline: ArrayLike, crossline: ArrayLike, times: ArrayLike) -> Array:
        """The flattened time of two-way times. The three arguments broadcast.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.
        times : array_like
            Two-way times, in s.

        Returns
        -------
        ndarray
            In s.
        """
        return warp(np.asarray(times), self.surfaces(inline, crossline), self.levels)

    def unflatten(self, inline: ArrayLike, crossline: ArrayLike, flattened: ArrayLike) -> Array:
        """The inverse of ``flatten``.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.
        flattened : array_like
            Flattened times in s, as ``Structure.flatten`` gives them.

        Returns
        -------
        ndarray
            Two-way times, in s.
        """
        return warp(np.asarray(flattened), self.levels, self.surfaces(inline, crossline))

    def zone(self, flattened: ArrayLike) -> Array:
        """The zone number at each flattened time: the count of horizons above it.

        Parameters
        ----------
        flattened : array_like
            Flattened times in s, as ``Structure.flatten`` gives them.

        Returns
        -------
        ndarray
            Zone numbers from 0.
        """
        return np.searchsorted(self.levels, flattened, side="right")


def _ordered(times: Array) -> Array:
    gaps = _THINNEST * np.arange(times.shape[-1])
    return np.maximum.accumulate(times - gaps, axis=-1) + gaps


def warp(times: Array, source: Array, target: Array) -> Array:
    """Where times land when the surfaces ``source`` move to ``target``, each on a last axis."""
    count = source.shape[-1]
    if count == 0:
        return times + np.zeros(np.broadcast_shapes(source.shape[:-1], target.shape[:-1]))
    if times.ndim == 1 and source.shape[1:] == (1, count) and target.ndim == 1 and len(source) > FEW_TRACES:
        warped = np.empty((len(source), len(times)))
        times, source, target = (np.array(each, float, order="C") for each in (times, source[:, 0], target))
        _warp_traces(times, source, target, warped)
        return warped
    warped = times + (target[..., 0] - source[..., 0])
    for k in range(count - 1):
        thickness = source[..., k + 1] - source[..., k]
        stretch = (target[..., k + 1] - target[..., k]) / thickness - 1
        warped = warped + stretch * np.clip(times - source[..., k], 0, thickness)
    return warped


@strict_kernel
def _warp_traces(times: Array, source: Array, target: Array, out: Array) -> None:
    """A sample that lies on a horizon, or midway between layers, must fall to the same side as in NumPy."""
    for trace in range(len(out)):
        row, surfaces = out[trace], source[trace]
        shift = target[0] - surfaces[0]
        for n in range(len(times)):
            row[n] = times[n] + shift
        for k in range(len(target) - 1):
            top, thickness = surfaces[k], surfaces[k + 1] - surfaces[k]
            stretch = (target[k + 1] - target[k]) / thickness - 1
            for n in range(len(times)):
                within = times[n] - top if times[n] > top else 0.0
                row[n] += stretch * (within if within < thickness else thickness)


def layering(horizons: Sequence[Horizon | Picks] | Structure, geometry: Geometry) -> Structure:
    """The structure of horizons in any order, on a survey's grid and with their holes closed."""
    if isinstance(horizons, Structure):
        return horizons
    gridded = [
        (each.on(geometry) if isinstance(each, Picks) else each).filled().thinned() for each in horizons
    ]
    return Structure(tuple(sorted(gridded, key=lambda horizon: horizon.times.mean())))
