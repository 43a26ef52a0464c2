"""Attributes of single traces, for predicting a log (Taner, Koehler and Sheriff, 1979; Hampson et al., 2001).

Every filter is finite, so that a window of a trace with its margins gives what the whole trace gives.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.ndimage import convolve1d

from lithoscope.arrays import Array
from lithoscope.data.traces import smooth

_HALF_LENGTH = 0.064
_LONGEST_HALF = 40


def attribute_reach(interval: float) -> int:
    """The most samples above and below that any attribute depends on."""
    return 2 * _half_length(interval) + 1


def _half_length(interval: float) -> int:
    return int(np.clip(round(_HALF_LENGTH / interval), 4, _LONGEST_HALF))


class TraceAttributes:
    """The attributes of traces ``[..., sample]`` by name. Each is NaN where the trace is.

    The complex-trace attributes are those of the trace less its running mean, so an impedance has them too.

    Parameters
    ----------
    traces : ndarray
        ``[..., sample]``, in any unit.
    interval : float
        Sample interval, in s.

    References
    ----------
    Taner, Koehler and Sheriff (1979); Hampson et al. (2001).
    """

    def __init__(self, traces: Array, interval: float) -> None:
        self.traces, self.interval = np.asarray(traces, dtype=float), interval
        half = _half_length(interval)
        self._lags = np.arange(-half, half + 1)
        self._taper = np.cos(np.pi * self._lags / (2 * half + 2)) ** 2

    def __getitem__(self, name: str) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return ATTRIBUTES[name](self)

    @cached_property
    def trend(self) -> Array:
        return smooth(self.traces, self._taper)

    @cached_property
    def analytic(self) -> Array:
        odd = self._lags % 2 == 1
        hilbert = np.divide(2, np.pi * self._lags, out=np.zeros(len(odd)), where=odd)
        return self.traces - self.trend + 1j * self._filtered(hilbert)

    def integral(self) -> Array:
        """The running sum within the seismic band, in units of the trace × seconds.

        Returns
        -------
        ndarray
            ``[..., sample]``.
        """
        return self._filtered(np.sign(self._lags) * self.interval / 2)

    def band(self, low: float, high: float) -> Array:
        """The frequencies from ``low`` to ``high`` Hz.

        Parameters
        ----------
        low, high : float
            In Hz.

        Returns
        -------
        ndarray
            ``[..., sample]``.
        """
        upper, lower = (min(2 * frequency * self.interval, 1.0) for frequency in (high, low))
        return self._filtered(upper * np.sinc(upper * self._lags) - lower * np.sinc(lower * self._lags))

    def derivative(self, values: Array) -> Array:
        """Central differences in time, one-sided beside a gap or an end.

        Parameters
        ----------
        values : ndarray
            ``[..., sample]``.

        Returns
        -------
        ndarray
            In the same shape.
        """
        padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(1, 1)], constant_values=np.nan)
        before, after = values - padded[..., :-2], padded[..., 2:] - values
        both = np.where(np.isnan(before), after, before) + np.where(np.isnan(after), before, after)
        return both / (2 * self.interval)

    def cosine_phase(self) -> Array:
        """The cosine of the instantaneous phase.

        Returns
        -------
        ndarray
            ``[..., sample]``.
        """
        return self.analytic.real / np.maximum(np.abs(self.analytic), 1e-30)

    def frequency(self) -> Array:
        """Instantaneous frequency in Hz, from the turn of the analytic trace between neighbouring samples.

        Returns
        -------
        ndarray
            In Hz, ``[..., sample]``.
        """
        live = np.nan_to_num(self.analytic)
        turn = np.pad(live[..., 1:] * live[..., :-1].conj(), [(0, 0)] * (live.ndim - 1) + [(1, 1)])
        return np.angle(turn[..., 1:] + turn[..., :-1]) / (2 * np.pi * self.interval) + 0 * self.traces

    def _filtered(self, taps: Array) -> Array:
        swing = self.traces - self.trend
        return convolve1d(np.nan_to_num(swing), taps * self._taper, mode="constant") + 0 * swing


ATTRIBUTES: dict[str, Callable[[TraceAttributes], Array]] = {
    "value": lambda a: a.traces,
    "square": lambda a: a.traces**2,
    "reciprocal": lambda a: np.where(a.traces > 0, 1 / a.traces, np.nan),
    "trend": lambda a: a.trend,
    "derivative": lambda a: a.derivative(a.traces),
    "integral": TraceAttributes.integral,
    "quadrature": lambda a: a.analytic.imag,
    "envelope": lambda a: np.abs(a.analytic),
    "cosine phase": TraceAttributes.cosine_phase,
    "frequency": TraceAttributes.frequency,
    "5-20 Hz": lambda a: a.band(5, 20),
    "20-40 Hz": lambda a: a.band(20, 40),
    "40-60 Hz": lambda a: a.band(40, 60),
}
