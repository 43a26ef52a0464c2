"""Relative impedance, which needs no low-frequency model: trace integration and coloured inversion."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.spectra import frequencies, power_spectrum
from lithoscope.data.traces import low_pass
from lithoscope.errors import InputError
from lithoscope.modelling.wavelets import centred_taps
from lithoscope.records import record
from lithoscope.ties.well_traces import WellTraces

HALF_LENGTH = 128
"""No filter reaches further than so many samples."""

_WEAKEST = 0.1
"""Of the seismic's peak amplitude: the band ends where it falls to this."""


def integration_taps(interval: float, low_cut: float, phase: float = 0.0) -> Array:
    """The filter ln AI = 2 ∫ r dt / Δt above ``low_cut`` Hz (Lindseth, 1979), for a wavelet of ``phase`` degrees."""
    hertz = frequencies(interval)
    response = np.zeros(len(hertz), complex)
    response[1:] = _low_cut(hertz[1:], low_cut) / (1j * np.pi * hertz[1:] * interval)
    return _taps(response, phase)


@record
class ColouredInversion:
    """One filter that gives seismic the spectrum of the wells' ln AI (Lancaster and Whitcombe, 2000).

    That spectrum's amplitude follows frequency to the power ``exponent``.

    Attributes
    ----------
    taps : ndarray
        The centred filter, ``[lag]``.
    interval : float
        Sample interval, in s.
    exponent : float
        Of frequency.

    References
    ----------
    Lancaster and Whitcombe (2000).
    """

    KIND: ClassVar[str] = "coloured"
    VERSION: ClassVar[int] = 1

    taps: Array
    interval: float
    exponent: float

    def __post_init__(self) -> None:
        centred = self.taps.ndim == 1 and len(self.taps) % 2 and len(self.taps) <= 2 * HALF_LENGTH + 1
        if not (centred and np.isfinite(self.taps).all() and self.interval > 0):
            raise ValueError(f"the filter needs an odd number of defined taps, up to {2 * HALF_LENGTH + 1}")

    @classmethod
    def fit(
        cls, wells: Sequence[WellTraces], traces: Array, phase: float = 0.0, low_cut: float = 6.0
    ) -> "ColouredInversion":
        """Shape the mean spectrum of ``traces[trace, sample]``, whose wavelet has ``phase`` degrees.

        The wells give only a spectrum, so they need not tie.

        Parameters
        ----------
        wells : Sequence[WellTraces]
            The wells, with the stacks along them.
        traces : ndarray
            ``[trace, sample]``.
        phase : float
            In degrees.
        low_cut : float
            In Hz.

        Returns
        -------
        ColouredInversion
            The filter.
        """
        interval = wells[0].axis.interval
        hertz, lags, fade = frequencies(interval), round(0.2 / interval), round(0.04 / interval)
        seismic = np.sqrt(power_spectrum([traces], lags, fade=fade))
        if not seismic.any():
            raise InputError("The seismic is dead, so it has no spectrum for coloured inversion to shape.")
        logs = [np.where(well.window, well.properties[0], np.nan) for well in wells]
        power = power_spectrum((log - low_pass(log, interval, low_cut / 2) for log in logs), lags, fade=fade)
        band = (seismic > _WEAKEST * seismic.max()) & (hertz > min(low_cut, hertz[-1] / 4))
        band[np.clip(seismic.argmax(), 1, len(hertz) - 2) + np.arange(2)] = True
        exponent, level = np.polyfit(
            np.log(hertz[band]), np.log(power[band] + 1e-30) / 2, 1, w=hertz[band] ** -0.5
        )
        target = np.exp(level) * np.maximum(hertz, hertz[1]) ** exponent * _low_cut(hertz, low_cut)
        gain = target * seismic**3 / (seismic**4 + (_WEAKEST * seismic.max()) ** 4)
        return cls(_taps(-1j * gain, phase), interval, float(exponent))


def _low_cut(hertz: Array, corner: float) -> Array:
    """A zero-phase Butterworth response of one half at ``corner``."""
    return hertz**4 / (hertz**4 + corner**4)


def _taps(response: Array, phase: float) -> Array:
    return centred_taps(response * np.exp(-1j * np.radians(phase)), HALF_LENGTH)
