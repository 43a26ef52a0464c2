"""Analytic wavelets, and wavelets from a spectrum."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.plausibility import INTERVAL, TIME, units
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError


@units(interval=INTERVAL, length=TIME)
def ricker(frequency: float, interval: float, length: float = 0.2) -> Wavelet:
    """A Ricker wavelet that peaks at ``frequency`` Hz, about ``length`` seconds long.

    Parameters
    ----------
    frequency : float
        In Hz.
    interval : float
        Sample interval, in s.
    length : float
        In s.

    Returns
    -------
    Wavelet
        Zero phase, with a peak of 1.

    References
    ----------
    Ricker (1953).
    """
    half = round(length / 2 / interval)
    phase = (np.pi * frequency * interval * np.arange(-half, half + 1)) ** 2
    return Wavelet((1 - 2 * phase) * np.exp(-phase), interval, -half * interval)


def rotate_phase(wavelet: Wavelet, degrees: float) -> Wavelet:
    """The wavelet with a constant added to its phase.

    Parameters
    ----------
    wavelet : Wavelet
        The wavelet, with its times in s.
    degrees : float
        The phase to add.

    Returns
    -------
    Wavelet
        On the same times.
    """
    count = len(wavelet.amplitudes)
    spectrum = np.fft.rfft(wavelet.amplitudes, 8 * count) * np.exp(1j * np.radians(degrees))
    return Wavelet(np.fft.irfft(spectrum, 8 * count)[:count], wavelet.interval, wavelet.start)


def centred_taps(spectrum: Array, half: int) -> Array:
    """The ``2 * half + 1`` taps about time zero of a response from 0 Hz to Nyquist, tapered at the ends."""
    lags = np.arange(-half, half + 1)
    taper = np.sin(np.pi / 2 * np.minimum(1, 2.5 * (1 - np.abs(lags) / (half + 1)))) ** 2
    return np.fft.irfft(spectrum)[..., lags] * taper


def sampled_ricker(frequency: float, interval: float, phase: float = 0.0) -> Wavelet:
    """A whole Ricker wavelet with a phase in degrees. A sampling that would alias it is refused."""
    if 3 * frequency > 0.5 / interval:
        raise InputError(
            f"A {frequency:g} Hz Ricker wavelet needs samples every {1e3 / 6 / frequency:.2g} ms or less."
        )
    return rotate_phase(ricker(frequency, interval, 8 / frequency), phase)
