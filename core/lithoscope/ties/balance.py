"""Filters that give every stack the same wavelet."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.wavelet import Wavelet
from lithoscope.modelling.wavelets import centred_taps
from lithoscope.ties.calibration import Calibration


def balancing_filters(calibration: Calibration, half: int) -> Array:
    """Taps ``[stack, 2 * half + 1]`` that shape each wavelet to the band that all share.

    The shared wavelet has zero phase and a peak of 1, so a lone interface reads as its reflection coefficient,
    with an impedance increase as a peak.

    Parameters
    ----------
    calibration : Calibration
        The wavelet and the noise of each stack.
    half : int
        Samples to each side.

    Returns
    -------
    ndarray
        ``[stack, 2 * half + 1]``.
    """
    spectra = calibration.spectra
    amplitude = np.abs(spectra)
    peak = amplitude.max(axis=1, keepdims=True)
    shared = (amplitude / peak).min(axis=0)
    shared /= np.fft.irfft(shared)[0]
    return centred_taps(shared * spectra.conj() / (amplitude**2 + (0.02 * peak) ** 2), half)


def zero_phase_equivalent(calibration: Calibration) -> tuple[list[Wavelet], Array]:
    """Each stack's wavelet with zero phase and a peak of 1, and the covariance of the noise on that scale."""
    half = round(0.1 / calibration.interval)
    pulses = np.fft.irfft(np.abs(calibration.spectra))[:, np.arange(-half, half + 1)]
    wavelets = [
        Wavelet(pulse / pulse[half], calibration.interval, -half * calibration.interval) for pulse in pulses
    ]
    std = np.sqrt(calibration.noise.mean(axis=1)) / pulses[:, half]
    return wavelets, calibration.noise_correlation * np.outer(std, std)
