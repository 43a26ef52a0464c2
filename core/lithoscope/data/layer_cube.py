"""Smooth fields on a coarse grid that follows the layers, small enough for a saved model."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.records import record


@record
class LayerCube:
    """``values`` are ``[inline, crossline, channel, layer]``, on increasing lines and an ``axis`` of flattened time.

    Between its nodes it is linear, and beyond them its edges continue.
    """

    inlines: Array
    crosslines: Array
    axis: TimeAxis
    values: Array

    def __post_init__(self) -> None:
        shape = self.values.shape
        if len(shape) != 4 or (*shape[:2], shape[3]) != (
            len(self.inlines),
            len(self.crosslines),
            self.axis.count,
        ):
            raise ValueError("a cube needs a value for each of its nodes")
        if not (self.values.size and np.isfinite(self.values).all() and self.axis.interval > 0):
            raise ValueError("a cube is empty or undefined")

    def columns(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """The layers at each position, ``[position, channel, layer]``."""
        (i, u), (j, v) = _cells(self.inlines, inline), _cells(self.crosslines, crossline)
        last_i, last_j = len(self.inlines) - 1, len(self.crosslines) - 1
        near, far = (
            (1 - v) * self.values[row, j] + v * self.values[row, np.minimum(j + 1, last_j)]
            for row in (i, np.minimum(i + 1, last_i))
        )
        return near + u * (far - near)

    def at(self, inline: ArrayLike, crossline: ArrayLike, flattened: Array) -> Array:
        """``[channel, trace, sample]`` at flattened times ``[trace, sample]``.

        The line numbers are one for each trace or, along a deviated well, for each sample.
        """
        columns = self.columns(*(np.ravel(lines) for lines in np.broadcast_arrays(inline, crossline)))
        count, channels = self.axis.count, columns.shape[1]
        place = np.clip(
            (flattened.reshape(len(columns), -1) - self.axis.start) / self.axis.interval, 0, count - 1
        )
        above = np.minimum(place.astype(np.intp), max(count - 2, 0))
        share = (place - above).astype(np.float32)
        above += count * np.arange(len(columns))[:, None]
        rows = np.ascontiguousarray(columns.swapaxes(0, 1), np.float32).reshape(channels, -1)
        values = rows.take(above, axis=1)
        if count > 1:
            values += share * (rows.take(above + 1, axis=1) - values)
        return values.reshape(channels, *flattened.shape)


@record
class Nodes:
    """An even grid of a survey's traces. ``rows`` is ``[inline, crossline]``, with -1 where there is none."""

    inlines: Array
    crosslines: Array
    rows: Array

    @classmethod
    def over(cls, geometry: Geometry, most: int) -> "Nodes":
        """All the traces, or about ``most`` of them from edge to edge."""
        counts = np.array([len(geometry.inlines), len(geometry.crosslines)])
        if counts.min() == 1 or len(geometry) >= 0.05 * counts.prod():
            step = max(1.0, np.sqrt(counts.prod() / most), min(counts.max() / most, counts.max()))
        else:  # A crooked line crosses few nodes of any grid.
            step = np.sqrt(counts.prod() / most)
        wanted = np.clip(np.round(counts / max(step, 1)), 1, counts).astype(int)
        inlines, crosslines = (
            lines[np.linspace(0, len(lines) - 1, count).round().astype(int)]
            for lines, count in zip((geometry.inlines, geometry.crosslines), wanted, strict=True)
        )
        rows = geometry.rows(inlines[:, None], crosslines)
        if len(geometry) < 0.05 * counts.prod():
            i, j = (
                np.rint(np.interp(each, lines, np.arange(len(lines)))).astype(int)
                for each, lines in ((geometry.inline, inlines), (geometry.crossline, crosslines))
            )
            order = np.lexsort((geometry.crossline, geometry.inline))
            rows[i[order], j[order]] = order
        return cls(inlines, crosslines, rows)

    @property
    def live(self) -> Array:
        """The rows that exist, in increasing order."""
        return np.sort(self.rows[self.rows >= 0])

    @property
    def lines(self) -> tuple[Array, Array]:
        """The inline and the crossline of every node, live or not, in the order of the flattened grid."""
        inline, crossline = np.meshgrid(self.inlines, self.crosslines, indexing="ij")
        return inline.ravel(), crossline.ravel()

    def gridded(self, values: Array, fill: float = 0.0) -> Array:
        """Values ``[trace, ...]`` of the ``live`` rows, as ``[inline, crossline, ...]``."""
        grid = np.full((*self.rows.shape, *values.shape[1:]), fill, values.dtype)
        grid[self.rows >= 0] = values[np.searchsorted(self.live, self.rows[self.rows >= 0])]
        return grid

    def listed(self, grid: Array) -> Array:
        """The reverse of ``gridded``."""
        return grid[self.rows >= 0][np.argsort(self.rows[self.rows >= 0])]

    def cube(self, axis: TimeAxis, values: Array, every: int = 1) -> LayerCube:
        """Of values ``[inline, crossline, channel, layer]``, keeping only ``every`` so many nodes and the last."""
        i, j = (np.unique([*range(0, count, every), count - 1]) for count in self.rows.shape)
        return LayerCube(self.inlines[i], self.crosslines[j], axis, values[np.ix_(i, j)].astype(np.float32))


def weighted_smooth(
    values: Array, weights: Array, widths: tuple[float, ...], damping: float = 1e-12
) -> Array:
    """The weighted mean under a Gaussian of ``widths`` nodes. Where the weights are far below ``damping`` it is 0.

    The weights may broadcast along an axis that is not smoothed.
    """
    from scipy.ndimage import gaussian_filter

    total, weight = (gaussian_filter(each, widths, mode="constant") for each in (values * weights, weights))
    return total / (weight + damping)


def _cells(lines: Array, position: ArrayLike) -> tuple[Array, Array]:
    index = np.interp(np.asarray(position, dtype=float), lines, np.arange(len(lines)))
    return index.astype(np.intp), (index % 1).astype(np.float32)[:, None, None]
