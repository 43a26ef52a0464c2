"""Time-varying shifts that line up traces of different angles, whatever their polarity.

Ordinary correlation would move a class IIp reflection by half a period, to hide the reversal that defines it.
Here each few tens of milliseconds may have their own gain and sign, and the shift is the one that then
explains most of the pilot over a longer window.
"""

from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import TimeAxis
from lithoscope.errors import InputError

LOBES = 6
"""Of the sinc, to each side."""
_HOP = 0.016
_FINEST_LAG = 0.002
_CHANCE, _LUCK, _TRUSTED = 0.4, 0.18, 0.2
"""The share of a pilot that unrelated noise explains, what the best lag of a lone trace adds to that, and how
much more makes a shift count in full."""


@dataclass(frozen=True)
class Statics:
    """Trim statics: shifts of at most ``max_shift`` seconds, each measured over ``window`` seconds.

    Attributes
    ----------
    max_shift, window : float
        In s.
    """

    max_shift: float = 0.008
    window: float = 0.2

    def __post_init__(self) -> None:
        if not (0 < self.max_shift <= 0.05 and 0.06 <= self.window <= 2):
            raise InputError("Statics need a largest shift of up to 50 ms, and a window from 60 to 2000 ms.")

    def reach(self, interval: float) -> int:
        """The same as ``margin_samples``.

        Parameters
        ----------
        interval : float
            Sample interval, in s.

        Returns
        -------
        int
            In samples.
        """
        return self.margin_samples(interval)

    def margin_samples(self, interval: float) -> int:
        """How many samples above and below a shift depends on.

        Parameters
        ----------
        interval : float
            Sample interval, in s.

        Returns
        -------
        int
            In samples.
        """
        lags = int(np.ceil(self.max_shift / interval)) + 1
        return (len(self._taper(interval)) + 3) * _hop(interval) + lags + 2 * LOBES

    def measure(self, pilot: Array, traces: Array, axis: TimeAxis, neighbours: Array | None = None) -> Array:
        """The time shift in s of each sample of ``traces`` ``[..., sample]`` against ``pilot``, positive if later.

        It fades to zero where nothing correlates. With ``neighbours``, trace numbers ``[position, n]`` with -1
        for none, each position pools those traces.

        Parameters
        ----------
        pilot, traces : ndarray
            ``[..., sample]``. They broadcast.
        axis : TimeAxis
            The two-way times of the samples.
        neighbours : ndarray, optional
            Trace numbers, ``[position, n]``.

        Returns
        -------
        ndarray
            In s, ``[..., sample]``.
        """
        from scipy.ndimage import convolve1d

        lags, taper = self._lags(axis.interval), self._taper(axis.interval)
        scores, pooled = _scores(pilot, traces, axis, lags), np.ones(1)
        if neighbours is not None:
            padded = np.concatenate([scores, np.zeros_like(scores[:1])])
            scores = np.sum([padded[column] for column in neighbours.T], axis=0)
            pooled = (neighbours >= 0).sum(axis=1, keepdims=True)
        scores = convolve1d(scores, taper, axis=-2, mode="constant")
        lag, share = _peak(scores[..., :-1], scores[..., -1], lags)
        trust = np.clip((share - _CHANCE - _LUCK / np.sqrt(pooled)) / _TRUSTED, 0, 1)
        total, weight = (convolve1d(values, taper, mode="constant") for values in (trust * lag, trust))
        shifts = np.clip(total / np.maximum(weight, 0.2) * axis.interval, -self.max_shift, self.max_shift)
        hop = _hop(axis.interval)
        place = np.clip((np.arange(axis.count) + _lead(axis) - (hop - 1) / 2) / hop, 0, shifts.shape[-1] - 1)
        below, part = place.astype(np.intp), (place % 1).astype(np.float32)
        return shifts[..., below] * (1 - part) + shifts[..., np.ceil(place).astype(np.intp)] * part

    def _lags(self, interval: float) -> Array:
        """In samples, and one step past the largest, so that a peak there can be told from a slope."""
        step = 0.5 if interval > 1.01 * _FINEST_LAG else 1.0
        count = int(np.ceil(self.max_shift / interval / step - 1e-6)) + 1
        return step * np.arange(-count, count + 1)

    def _taper(self, interval: float) -> Array:
        half = round(self.window / 2 / (_hop(interval) * interval))
        taper = np.hanning(2 * half + 3)[1:-1]
        return taper / taper.sum()


def trim_statics(gathers: Array, axis: TimeAxis, statics: Statics = Statics()) -> Array:
    """Flatten gathers ``[..., trace, sample]``, near traces first, on the stack of their nearest third.

    Parameters
    ----------
    gathers : ndarray
        ``[..., trace, sample]``, with NaN where muted.
    axis : TimeAxis
        The two-way times of the samples.
    statics : Statics
        The limits of the trim statics.

    Returns
    -------
    ndarray
        In the same shape.
    """
    live = np.isfinite(gathers)
    near = live & (np.cumsum(live, axis=-2) <= np.ceil(live.sum(axis=-2, keepdims=True) / 3))
    with np.errstate(invalid="ignore"):
        pilot = np.where(near, gathers, 0).sum(axis=-2, keepdims=True) / near.sum(axis=-2, keepdims=True)
    return remove_shifts(gathers, statics.measure(pilot, gathers, axis), axis.interval)


def remove_shifts(traces: Array, shifts: ArrayLike, interval: float) -> Array:
    """Traces with each sample taken from ``shifts`` seconds later, by sinc interpolation. Gaps stay open.

    Parameters
    ----------
    traces : ndarray
        ``[..., sample]``.
    shifts : array_like
        In s. They broadcast to the traces.
    interval : float
        Sample interval, in s.

    Returns
    -------
    ndarray
        In the same shape.
    """
    from lithoscope.gathers.shift_kernel import shifted

    rows = np.require(traces, np.float32, ["C_CONTIGUOUS", "WRITEABLE"]).reshape(-1, traces.shape[-1])
    steps = np.divide(shifts, interval, out=np.empty(traces.shape, np.float32), casting="same_kind")
    return shifted(rows, steps.reshape(rows.shape)).reshape(traces.shape)


def _hop(interval: float) -> int:
    return max(1, round(_HOP / interval))


def _lead(axis: TimeAxis) -> int:
    """Hops are counted from time zero, so that a part of a trace has the same ones as the whole."""
    return int(np.floor(axis.start / axis.interval + 0.26)) % _hop(axis.interval)


def _scores(pilot: Array, traces: Array, axis: TimeAxis, lags: Array) -> Array:
    """``[..., hop, lag]``: the energy of the pilot that the shifted trace explains, and last all its energy."""
    from scipy.ndimage import convolve1d, minimum_filter1d

    hop, lead, most = _hop(axis.interval), _lead(axis), int(np.ceil(lags[-1]))
    live = np.isfinite(pilot) & minimum_filter1d(np.isfinite(traces), 2 * most + 3, mode="constant")
    tail = -(lead + axis.count) % hop

    def padded(values: Array, extra: int = 0) -> Array:
        margins = [(0, 0)] * (values.ndim - 1) + [(lead + extra, tail + extra)]
        return np.pad(np.nan_to_num(values).astype(np.float64), margins)

    def local(first: Array, second: Array) -> Array:
        shape = (*first.shape[:-1], -1, hop)
        sums = np.einsum("...k,...k->...", first.reshape(shape), second.reshape(shape))
        return convolve1d(sums, [1.0, 2.0, 1.0], mode="constant")

    mask, guide = padded(live), padded(np.where(live, pilot, 0))
    copies = {part: padded(remove_shifts(traces, part, 1.0), most) for part in set(lags % 1)}
    scores = []
    for lag in lags:
        start = most + int(np.floor(lag))
        moved = copies[lag % 1][..., start : start + mask.shape[-1]] * mask
        scores.append(local(guide, moved) ** 2 / np.maximum(local(moved, moved), 1e-300))
    return np.stack([*scores, local(guide, guide)], axis=-1)


def _peak(scores: Array, energy: Array, lags: Array) -> tuple[Array, Array]:
    """The best lag by a parabola, and the share of the energy that it explains: none at the search's edge."""
    best = scores.argmax(axis=-1)
    inner = np.clip(best, 1, len(lags) - 2)
    before, peak, after = (
        np.take_along_axis(scores, inner[..., None] + k, axis=-1)[..., 0] for k in (-1, 0, 1)
    )
    found = (best == inner) & (2 * peak > before + after)
    with np.errstate(invalid="ignore", divide="ignore"):
        lag = lags[inner] + (lags[1] - lags[0]) * (after - before) / (2 * (2 * peak - before - after))
        return np.where(found, lag, 0.0), np.where(found, peak / energy, 0.0)
