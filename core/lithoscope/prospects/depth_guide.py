"""The depths that seismic velocities, or compaction, give before they are tied to wells."""

import numpy as np
from scipy.special import exprel

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.gathers.velocity import VelocityField
from lithoscope.records import record

_NODES, _MOST_TIMES, _INTERVAL = 1600, 80, 0.02
_AT_ONCE = 200


@record
class DepthGuide:
    """Depths in m, ``[inline, crossline, time]``, on a grid as coarse as seismic velocities are smooth."""

    inlines: Array
    crosslines: Array
    axis: TimeAxis
    depths: Array

    @classmethod
    def compacting(cls, gradient: float, last: float) -> "DepthGuide":
        """That of v = v₀ + kz down to the time ``last``. ``gradient`` is k/2, the rise of ln v in a second."""
        axis = TimeAxis(0.0, 2 * _INTERVAL, max(int(last / _INTERVAL / 2), 0) + 2)
        depths = 1000 * axis.times * exprel(gradient * axis.times)
        return cls(np.zeros(1), np.zeros(1), axis, depths[None, None])

    @classmethod
    def integrated(cls, field: VelocityField, geometry: Geometry, last: float) -> "DepthGuide":
        """From time zero to ``last``. Above a cube that starts late, the velocity is the same everywhere."""
        side = _NODES if min(len(geometry.inlines), len(geometry.crosslines)) == 1 else round(_NODES**0.5)
        inlines, crosslines = (
            np.linspace(n[0], n[-1], min(len(n), side)) for n in (geometry.inlines, geometry.crosslines)
        )
        first = 0.0 if field.from_surface else field.volume.axis.start
        interval = max(_INTERVAL, (last - first) / _MOST_TIMES)
        axis = TimeAxis(first - interval, interval, max(int((last - first) / interval), 0) + 3)
        places = np.reshape(np.meshgrid(inlines, crosslines, indexing="ij"), (2, -1))
        middles = np.maximum(axis.times[1:] - interval / 2, 1e-3)
        parts = np.array_split(places, -(-places.shape[1] // _AT_ONCE), axis=1)
        read = np.ma.masked_invalid(np.vstack([field.at(i, j, middles)[1] for i, j in parts]))
        typical = read.mean(axis=0).filled(read.mean())
        speeds = np.where(np.ma.getmaskarray(read), typical, read.data)
        speeds[:, 0] = typical[0]
        depths = np.cumsum(
            np.column_stack([np.full(len(speeds), typical[0] * axis.start), speeds * interval]), 1
        )
        return cls(
            inlines, crosslines, axis, (depths / 2).reshape(len(inlines), -1, axis.count).astype(np.float32)
        )

    def at(self, inline: Array, crossline: Array, times: Array) -> Array:
        """Depths ``[place, time]`` for line numbers ``[place]``. The first and last velocities go on."""
        level = (times - self.axis.start) / self.axis.interval
        upper = np.clip(np.nan_to_num(level), 0, self.axis.count - 2).astype(np.intp)
        depths = np.zeros(level.shape)
        for i, along in _corners(self.inlines, inline):
            for j, across in _corners(self.crosslines, crossline):
                above, below = self.depths[i, j, upper], self.depths[i, j, upper + 1]
                depths += along * across * (above + (level - upper) * (below - above))
        return depths


def _corners(lines: Array, position: Array) -> list[tuple[Array, Array]]:
    index = np.interp(position, lines, np.arange(len(lines)))[:, None]
    below = index.astype(np.intp)
    return [(below, 1 - (index - below)), (below + (index > below), index - below)][: len(lines)]
