"""Smooth fields on a coarse grid that follows the layers, small enough for a saved model."""

from functools import cached_property

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.compiled import FEW_TRACES, kernel
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.records import record

_SHORT_AXIS = 150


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
        inline, crossline = (np.ravel(lines) for lines in np.broadcast_arrays(inline, crossline))
        count, channels = self.axis.count, self.values.shape[2]
        if len(flattened) == len(inline) > FEW_TRACES and count > 1:
            place = np.multiply(flattened - self.axis.start, 1 / self.axis.interval, dtype=np.float32)
            values = np.empty((channels, len(inline), place.size // len(inline)), np.float32)
            (i, u), (j, v) = _cells(self.inlines, inline), _cells(self.crosslines, crossline)
            place = np.ascontiguousarray(place).reshape(values.shape[1:])
            _read_layers(self._single, i, u.ravel(), j, v.ravel(), place, values)
            return values.reshape(channels, *flattened.shape)
        columns = self.columns(inline, crossline)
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

    @cached_property
    def _single(self) -> Array:
        return np.array(self.values, np.float32, order="C")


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
    total, weight = (_blurred(each, widths) for each in (values * weights, weights))
    return total / (weight + damping)


def _blurred(values: Array, widths: tuple[float, ...]) -> Array:
    """A Gaussian filter with zeros beyond the edges. Along a short axis a matrix is several times quicker."""
    from scipy.ndimage import gaussian_filter1d

    for axis, width in enumerate(widths):
        count = values.shape[axis]
        if width > 0 and (count > _SHORT_AXIS or not np.isfinite(values.sum())):
            values = gaussian_filter1d(values, width, axis, mode="constant")
        elif width > 0:
            matrix = gaussian_filter1d(np.eye(count, dtype=values.real.dtype), width, 0, mode="constant")
            rows = values.reshape(int(np.prod(values.shape[:axis])), count, -1)
            values = (rows[..., 0] @ matrix.T if rows.shape[2] == 1 else matrix @ rows).reshape(values.shape)
    return values


def _cells(lines: Array, position: ArrayLike) -> tuple[Array, Array]:
    index = np.interp(np.asarray(position, dtype=float), lines, np.arange(len(lines)))
    return index.astype(np.intp), (index % 1).astype(np.float32)[:, None, None]


@kernel
def _read_layers(cube: Array, i: Array, u: Array, j: Array, v: Array, place: Array, out: Array) -> None:
    """``LayerCube.at``, for traces in the cells ``i``, ``j`` and samples at the fractional layers ``place``."""
    channels, count = cube.shape[2:]
    column = np.empty(count, np.float32)
    above, share = np.empty(place.shape[1], np.uint32), np.empty(place.shape[1], np.float32)
    for trace in range(len(place)):
        layers = place[trace]
        for n in range(len(layers)):
            inside = layers[n] if layers[n] > 0 else np.float32(0)
            inside = inside if inside < np.float32(count - 1) else np.float32(count - 1)
            whole = min(np.int32(inside), np.int32(count - 2))
            above[n], share[n] = whole, inside - np.float32(whole)
        near, far = cube[i[trace]], cube[min(i[trace] + 1, len(cube) - 1)]
        left, right, x, y = j[trace], min(j[trace] + 1, cube.shape[1] - 1), u[trace], v[trace]
        for channel in range(channels):
            a, b, c, d = near[left, channel], near[right, channel], far[left, channel], far[right, channel]
            for n in range(count):
                first, second = a[n] + y * (b[n] - a[n]), c[n] + y * (d[n] - c[n])
                column[n] = first + x * (second - first)
            row = out[channel, trace]
            for n in range(len(row)):
                upper = column[above[n]]
                row[n] = upper + share[n] * (column[above[n] + np.uint32(1)] - upper)
