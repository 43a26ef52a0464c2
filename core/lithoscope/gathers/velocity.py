"""Velocity fields, and the angles of incidence that they give to offsets."""

from functools import cached_property
from typing import Any

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.data.plausibility import TIME, VELOCITY, units
from lithoscope.data.volume import ArrayVolume, Volume
from lithoscope.errors import InputError
from lithoscope.gathers.rays import ray_angles
from lithoscope.records import record

_SMOOTHING = 0.1
"""Interval velocity is a mean over so many seconds, since rays do not bend at every bed."""
_NEAREST = 4
_PICK_INTERVAL = 0.004
_LATEST_START = 0.2


@units(times=TIME, rms_velocity=VELOCITY, interval_velocity=VELOCITY)
def incidence_angles(
    offsets: ArrayLike, times: ArrayLike, rms_velocity: ArrayLike, interval_velocity: ArrayLike
) -> Array:
    """sin θ = x · Vint / (Vrms² · √(t₀² + x²/Vrms²)) in degrees (Walden, 1991); NaN where no ray arrives.

    Offsets are in metres and zero-offset two-way times in seconds. The arguments broadcast. Layers are taken to
    be flat and isotropic, and moveout hyperbolic, which overstates far angles beneath a fast layer. Gathers are
    read with ``ray_angles`` instead.

    Parameters
    ----------
    offsets : array_like
        In m.
    times : array_like
        Two-way times, in s.
    rms_velocity, interval_velocity : array_like
        In m/s.

    Returns
    -------
    ndarray
        In degrees. The arguments broadcast.

    References
    ----------
    Walden (1991).
    """
    x, t, rms, interval = floats(offsets, times, rms_velocity, interval_velocity)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.degrees(np.arcsin(np.abs(x) * (interval / rms) / np.sqrt((t * rms) ** 2 + x**2)))


@record
class VelocityField:
    """Velocities against two-way time, on any grid or scatter of the seismic's line numbers.

    ``volume`` holds RMS velocities or, with ``interval``, interval velocities, which ``scale`` takes to m/s.
    Between its traces the four nearest are weighted by distance. Below its last time the last layer goes on.

    Attributes
    ----------
    volume : Volume
        The volume.
    interval : bool
        Whether they are interval velocities.
    scale : float
        From the volume's unit to m/s.
    cropped : bool
        Whether interval velocities may start late. They then say nothing of RMS velocity or of depth above.
    """

    volume: Volume
    interval: bool = False
    scale: float = 1.0
    cropped: bool = False

    def __post_init__(self) -> None:
        if self.volume.axis.count < 2:
            raise InputError(f"{self.volume.name} needs velocities at two times or more.")
        if not (self.from_surface or self.cropped):
            raise InputError(
                f"{self.volume.name}: the interval velocities start at {self.volume.axis.start * 1e3:.0f} ms, but "
                "angles depend on all that lies above. Extend them to time zero, or give RMS velocities."
            )

    @property
    def from_surface(self) -> bool:
        """Whether the velocities account for all that lies above their times."""
        return not self.interval or self.volume.axis.start <= _LATEST_START

    @classmethod
    @units(times=TIME)
    def from_picks(
        cls,
        times: ArrayLike,
        velocities: ArrayLike,
        inline: ArrayLike = 1,
        crossline: ArrayLike = 1,
        *,
        interval: bool = False,
        name: str = "velocity",
    ) -> "VelocityField":
        """A velocity field from picks in seconds and m/s: one function, or one for each position.

        Between RMS picks the interval velocity is constant (Dix, 1955). An interval pick holds from the pick
        above it down to its own time.

        Parameters
        ----------
        times : array_like
            Two-way times, in s.
        velocities : array_like
            In m/s, one for each time.
        inline, crossline : array_like
            Line numbers. They broadcast with each other.
        interval : bool
            Whether they are interval velocities.
        name : str
            The name that reports and messages use.

        Returns
        -------
        VelocityField
            The field.
        """
        table = np.column_stack(np.broadcast_arrays(*floats(inline, crossline, times, velocities)))
        valid = np.isfinite(table).all(axis=1) & (table[:, 2] >= 0) & (table[:, 3] > 0)
        if not (len(table) and valid.all()):
            which = f" Correct or remove pick {valid.argmin() + 1}." if len(table) else ""
            raise InputError(
                f"{name}: every pick needs a position, a time that is not negative, and a positive velocity.{which}"
            )
        table = table[np.lexsort(table.T[2::-1])]
        places, starts = np.unique(table[:, :2], axis=0, return_index=True)
        axis = TimeAxis(0.0, _PICK_INTERVAL, int(table[:, 2].max() / _PICK_INTERVAL) + 3)
        traces = [_rms(picks, axis, interval, name) for picks in np.split(table, starts[1:])]
        return cls(ArrayVolume(traces, axis, Geometry(*np.rint(places.T).astype(np.int64)), name))

    def at(self, inline: ArrayLike, crossline: ArrayLike, times: Array) -> tuple[Array, Array]:
        """RMS and interval velocity ``[position, time]`` in m/s; NaN where Dix's equation has no root.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.
        times : ndarray
            Two-way times, in s.

        Returns
        -------
        tuple[ndarray, ndarray]
            Each ``[position, time]``, in m/s.
        """
        places = np.column_stack(np.broadcast_arrays(inline, crossline))
        if len(inlines := self.volume.geometry.inlines) == 1:  # A 2D line, whatever number it goes by.
            places[:, 0] = inlines[0]
        distance, rows = self._tree.query(places, k=list(range(1, min(_NEAREST, self._tree.n) + 1)))
        distinct, index = np.unique(rows, return_inverse=True)
        knots, integrals = self._integrals(distinct)
        index = index.reshape(rows.shape)
        weights = np.isfinite(integrals[index, -1]) / np.maximum(distance, 1e-6) ** 2
        first, last = np.maximum(times - _SMOOTHING / 2, 0), np.maximum(times, 0) + _SMOOTHING / 2
        with np.errstate(invalid="ignore", divide="ignore"):
            weights /= weights.sum(axis=1, keepdims=True)
            integral = np.einsum("pn,pnt->pt", weights, np.nan_to_num(integrals)[index])
            rms = np.sqrt(_linear(knots, integral, times) / np.where(times > 0, times, np.nan))
            rise = _linear(knots, integral, last) - _linear(knots, integral, first)
            return rms, np.sqrt(rise / (last - first))

    def angles(self, inline: ArrayLike, crossline: ArrayLike, offsets: ArrayLike, axis: TimeAxis) -> Array:
        """Angles of incidence, by rays through the interval velocities at each position.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers, ``[position]``.
        offsets : array_like
            In m, ``[position, offset]``.
        axis : TimeAxis
            Vertical two-way times.

        Returns
        -------
        ndarray
            In degrees, ``[position, offset, sample]``. NaN where Dix's equation has no root.
        """
        below = axis.times > 1e-9
        times = axis.times[below]
        above = np.arange(_PICK_INTERVAL, times[0] - 1e-9, _PICK_INTERVAL) if len(times) else times
        bases = np.concatenate([above, times])
        velocities = self.at(inline, crossline, bases)[1]
        known = velocities > 0
        for trace, live in zip(velocities, known, strict=True):
            if live.any() and not live.all():  # Rays cross a bad pick on their way to what lies below it.
                trace[:] = np.interp(bases, bases[live], trace[live])
        angles = np.full((len(velocities), np.shape(offsets)[-1], axis.count), np.nan)
        if len(times):
            traced = ray_angles(offsets, bases, velocities)[..., len(above) :]
            angles[..., below] = np.where(known[:, None, len(above) :], traced, np.nan)
        return angles

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(np.column_stack([self.volume.geometry.inline, self.volume.geometry.crossline]))

    def _integrals(self, rows: Array) -> tuple[Array, Array]:
        """∫V² dt from time zero, which is t · Vrms². Undefined velocities are bridged; a dead trace is NaN."""
        times = self.volume.axis.times
        knots = np.append(0.0, times[times > 0])
        integrals = np.full((len(rows), len(knots)), np.nan)
        for integral, trace in zip(integrals, self.volume.read(rows).astype(float) * self.scale, strict=True):
            live = trace > 0
            if live.any():
                square = np.interp(knots, times[live], trace[live]) ** 2
                layers = np.diff(knots) * (square[1:] + square[:-1]) / 2
                integral[:] = np.append(0.0, np.cumsum(layers)) if self.interval else knots * square
        return knots, integrals


def _rms(picks: Array, axis: TimeAxis, interval: bool, name: str) -> Array:
    """The RMS velocity at every time of ``axis``, from rows of inline, crossline, time and velocity."""
    later = picks[picks[:, 2] > 0] if picks[-1, 2] > 0 else np.array([[*picks[0, :2], 1.0, picks[0, 3]]])
    times, velocities = np.append(0.0, later[:, 2]), later[:, 3]
    integral = np.cumsum(np.diff(times) * velocities**2) if interval else times[1:] * velocities**2
    integral = np.append(0.0, integral)
    bad = (np.diff(integral) <= 0) | (np.diff(times) <= 0)
    if bad.any():
        raise InputError(
            f"{name}: the pick at {times[1:][bad][0] * 1e3:.0f} ms (inline {picks[0, 0]:g}, crossline "
            f"{picks[0, 1]:g}) is repeated, or too slow for any interval velocity to explain. Correct or remove it."
        )
    at = np.maximum(axis.times, 1e-6)
    return np.sqrt(_linear(times, integral, at) / at)


def _linear(knots: Array, values: Array, at: Array) -> Array:
    """Linear along the last axis, and straight on beyond the knots."""
    upper = np.clip(np.searchsorted(knots, at), 1, len(knots) - 1)
    share = (at - knots[upper - 1]) / (knots[upper] - knots[upper - 1])
    return values[..., upper - 1] * (1 - share) + values[..., upper] * share
