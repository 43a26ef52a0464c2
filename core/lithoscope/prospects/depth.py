"""Depth conversion by layers that follow the horizons, with velocities tied to the wells."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import TIME, units
from lithoscope.data.structure import Structure
from lithoscope.errors import InputError
from lithoscope.prospects.depth_guide import DepthGuide
from lithoscope.prospects.kriging import krige
from lithoscope.records import record

TIE_ERROR = 2.5
"""Metres, or about 2 ms: how well a tie places a reflection in a well."""
_UNLOGGED = 0.06
"""The error of a velocity that no well measured, as a fraction."""
_AT_ONCE = 500_000


@record
class DepthModel:
    """Turns two-way time into vertical depth below sea level, with its error. ``fit_depth`` makes one.

    One level is the reference. Its depth follows its time, and is corrected to the wells by kriging. From it
    the layers are stacked up and down. Each has the wells' velocity, which rises with burial, or the seismic
    velocity scaled to theirs, and each is corrected to the wells in the same way.

    Attributes
    ----------
    structure : Structure
        The horizons that the layers follow.
    levels : ndarray
        The flattened times between the layers, in s, ``[level]``.
    reference : int
        Which level the others hang from.
    guide : object
        The depths that the seismic velocities give, or else compaction.
    places : ndarray
        Where each well meets each level, ``[level, well, 2]``: line numbers times ``spacing``.
    spacing : tuple[float, float]
        The distance of one inline number and of one crossline number.
    correlation_range : float
        Of the kriging, in that unit of distance.
    trend : tuple[float, float, float]
        A depth of the guide, the reference's depth there (both in m), and the slope of the one on the other.
    residuals : ndarray
        Each well's depth of the reference less the trend, in m.
    ln_factors : ndarray
        ln of each well's velocity over the guide's, ``[layer, well]``.
    errors : tuple[float, float, float]
        Standard deviations far from the wells: of the reference in m, of the slope, and of thickness as a fraction.
    datum_depth : float
        The depth of time zero, in m.
    """

    KIND: ClassVar[str] = "depth"
    VERSION: ClassVar[int] = 1

    structure: Structure
    levels: Array
    reference: int
    guide: DepthGuide
    places: Array
    spacing: tuple[float, float]
    correlation_range: float
    trend: tuple[float, float, float]
    residuals: Array
    ln_factors: Array
    errors: tuple[float, float, float]
    datum_depth: float = 0.0

    def __post_init__(self) -> None:
        levels, wells, guide = len(self.levels), len(self.residuals), self.guide
        if not (
            self.places.shape == (levels, wells, 2)
            and self.ln_factors.shape == (levels - 1, wells)
            and guide.depths.shape == (len(guide.inlines), len(guide.crosslines), guide.axis.count)
            and 0 <= self.reference < levels
            and self.correlation_range > 0
        ):
            raise InputError("A depth model needs a position and a velocity for each well in each layer.")

    @units(times=TIME)
    def depth(self, inline: ArrayLike, crossline: ArrayLike, times: ArrayLike) -> Array:
        """The depth of two-way times. The three arguments broadcast: give ``[trace, 1]`` lines for traces.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers.
        times : array_like
            Two-way times, in s.

        Returns
        -------
        ndarray
            Below sea level, in m. NaN where the time is.
        """
        return _by_trace(self._depth, inline, crossline, times)

    @units(times=TIME)
    def std(self, inline: ArrayLike, crossline: ArrayLike, times: ArrayLike) -> Array:
        """The standard deviation of ``depth``. It grows away from the wells, and beyond their logs.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers.
        times : array_like
            Two-way times, in s.

        Returns
        -------
        ndarray
            In m.
        """
        return _by_trace(lambda *where: np.sqrt(sum(self._variances(*where))), inline, crossline, times)

    def time(self, inline: ArrayLike, crossline: ArrayLike, depths: ArrayLike) -> Array:
        """The two-way time of depths below sea level: the inverse of ``depth``.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers.
        depths : array_like
            Below sea level, in m.

        Returns
        -------
        ndarray
            Two-way times, in s.
        """
        return _by_trace(self._time, inline, crossline, depths)

    def _knots(self, inline: Array, crossline: Array) -> tuple[Array, Array, Array]:
        """The time, the guide's depth and the depth of each level, ``[place, level]``, after those of time zero."""
        times = self.structure.unflatten(inline[:, None], crossline[:, None], self.levels)
        times = np.column_stack([np.minimum(times[:, 0] - 0.01, 0), times])
        guide = self.guide.at(inline, crossline, times)
        here = np.column_stack([inline, crossline]) * self.spacing
        factors, weights = np.empty((len(here), len(self.ln_factors))), np.empty(0)
        for k, ln_factors in enumerate(self.ln_factors):
            if not k or not np.array_equal(self.places[k], self.places[k - 1]):
                weights = krige(self.places[k], here, self.correlation_range)[0]
            factors[:, k] = np.exp(weights @ ln_factors)
        stacked = np.cumsum(np.column_stack([np.zeros(len(here)), factors * np.diff(guide[:, 1:])]), axis=1)
        centre, depth, slope = self.trend
        weights = krige(self.places[self.reference], here, self.correlation_range)[0]
        reference = depth + slope * (guide[:, 1 + self.reference] - centre) + weights @ self.residuals
        depths = stacked + (reference - stacked[:, self.reference])[:, None]
        return times, guide, np.column_stack([np.minimum(self.datum_depth, depths[:, 0] - 1), depths])

    def _depth(self, inline: Array, crossline: Array, times: Array) -> Array:
        _, guide, depths = self._knots(inline, crossline)
        return _between(self.guide.at(inline, crossline, times), guide, depths)

    def _time(self, inline: Array, crossline: Array, depths: Array) -> Array:
        _, guide, known = self._knots(inline, crossline)
        times = np.broadcast_to(self.guide.axis.times, (len(inline), self.guide.axis.count))
        return _between(_between(depths, known, guide), self.guide.at(inline, crossline, times), times)

    def _variances(self, inline: Array, crossline: Array, times: Array) -> tuple[Array, Array, Array]:
        """The parts of the variance that come from the reference, from the layers, and from all else."""
        _, guide, known = self._knots(inline, crossline)
        depths = _between(self.guide.at(inline, crossline, times), guide, known)
        wells, at = self.places[self.reference], 1 + self.reference
        weights, share = krige(
            wells, np.column_stack([inline, crossline]) * self.spacing, self.correlation_range
        )
        i, j = (wells / self.spacing).T
        at_wells = self.guide.at(i, j, self.structure.unflatten(i, j, self.levels[self.reference])[:, None])
        off_trend = guide[:, at] - weights @ at_wells[:, 0]
        above = np.clip(np.minimum(known[:, 1:2] - depths, depths - known[:, :1]), 0, None)
        unlogged = 2 * above + np.maximum(depths - known[:, -1:], 0)
        reference, slope, layers = self.errors
        return (
            reference**2 * share[:, None] + 0 * depths,
            (layers * (depths - known[:, at, None])) ** 2 * share[:, None],
            TIE_ERROR**2 + (slope * off_trend[:, None]) ** 2 + (_UNLOGGED * unlogged) ** 2,
        )


def _between(x: Array, knots: Array, values: Array) -> Array:
    """Linear along each row, and straight on beyond its knots."""
    row, count = np.arange(len(x))[:, None], knots.shape[1]
    apart = 1e6 * row  # Each row is moved clear of the last, so that one search serves all.
    upper = np.clip(
        np.searchsorted((np.nan_to_num(knots) + apart).ravel(), x + apart) - count * row, 1, count - 1
    )
    x0, x1, y0, y1 = (np.take_along_axis(a, k, axis=1) for a in (knots, values) for k in (upper - 1, upper))
    return y0 + (x - x0) * (y1 - y0) / np.maximum(x1 - x0, 1e-9)


def _by_trace(
    convert: Callable[[Array, Array, Array], Array],
    inline: ArrayLike,
    crossline: ArrayLike,
    values: ArrayLike,
) -> Array:
    """Apply a function of lines ``[place]`` and values ``[place, n]`` to arguments that broadcast."""
    shape, places = np.broadcast(inline, crossline, values).shape, np.broadcast(inline, crossline).shape
    width = shape[-1] if shape and places[-1:] in ((), (1,)) else 1
    i, j, rows = (
        np.broadcast_to(np.asarray(a, dtype=float), shape).reshape(-1, width)
        for a in (inline, crossline, values)
    )
    result, size = np.empty(rows.shape), max(1, _AT_ONCE // max(width, 50))
    for first in range(0, len(rows), size):
        block = slice(first, first + size)
        result[block] = convert(i[block, 0], j[block, 0], rows[block])
    return result.reshape(shape)
