"""The interval between two surfaces."""

from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.horizon import Horizon
from lithoscope.records import record


@record
class Zone:
    """From ``top`` down to ``base``. Without one of them it reaches that end of the traces.

    Attributes
    ----------
    top, base : Horizon, optional
        Horizons, in s.
    """

    top: Horizon | None = None
    base: Horizon | None = None

    @classmethod
    def between(cls, top: Horizon | float | None, base: Horizon | float | None) -> "Zone":
        """The zone between horizons or two-way times in seconds.

        Parameters
        ----------
        top, base : Horizon or float, optional
            A horizon, a two-way time in s, or None for the end of the traces.

        Returns
        -------
        Zone
            The zone.
        """
        return cls(_surface(top), _surface(base))

    def limits(self, axis: TimeAxis, inline: ArrayLike, crossline: ArrayLike) -> tuple[Array, Array]:
        """The times of the top and the base, NaN in a horizon's holes. Where they cross, the zone pinches out.

        Parameters
        ----------
        axis : TimeAxis
            The two-way times of the samples.
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        tuple[ndarray, ndarray]
            In s.
        """
        shape = np.broadcast(inline, crossline).shape
        upper = self.top.at(inline, crossline) if self.top else np.full(shape, axis.start - axis.interval / 2)
        lower = self.base.at(inline, crossline) if self.base else np.full(shape, axis.end + axis.interval / 2)
        return upper, np.maximum(lower, upper)

    def holds(self, axis: TimeAxis, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """Which samples lie inside. Positions broadcast against the samples: give ``[trace, 1]`` for traces.

        Parameters
        ----------
        axis : TimeAxis
            The two-way times of the samples.
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            Booleans, ``[..., sample]``.
        """
        upper, lower = self.limits(axis, inline, crossline)
        # Times that differ only by rounding must fall on one side, wherever a window of the trace starts.
        return (axis.times + 1e-7 >= upper) & (axis.times + 1e-7 < lower)

    def widened(self, margin: float) -> "Zone":
        """The zone with ``margin`` seconds more above and below.

        Parameters
        ----------
        margin : float
            In s.

        Returns
        -------
        Zone
            A copy.
        """
        return Zone(shifted(self.top, -margin), shifted(self.base, margin))

    def compact(self) -> "Zone":
        """The zone with its holes closed, on grids small enough for a saved model.

        Returns
        -------
        Zone
            A copy.
        """
        return Zone(*(each and each.filled().thinned() for each in (self.top, self.base)))


EVERYWHERE = Zone()


def shifted(horizon: Horizon | None, shift: float) -> Horizon | None:
    """A horizon ``shift`` seconds later, and named so."""
    if horizon is None or not shift:
        return horizon
    name = f"{abs(shift) * 1e3:g} ms {'below' if shift > 0 else 'above'} {horizon.name}"
    return replace(horizon, name=name, times=horizon.times + shift)


def _surface(level: Horizon | float | None) -> Horizon | None:
    if level is None or isinstance(level, Horizon):
        return level
    return Horizon(f"{level * 1e3:g} ms", np.zeros(1), np.zeros(1), np.full((1, 1), level))
