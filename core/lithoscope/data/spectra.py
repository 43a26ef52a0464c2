"""Smooth power spectra of short series with gaps."""

from collections.abc import Iterable

import numpy as np

from lithoscope.arrays import Array

FREQUENCIES = 257
"""Spectra are given at so many frequencies from zero to Nyquist."""


def frequencies(interval: float) -> Array:
    return np.linspace(0, 0.5 / interval, FREQUENCIES)


def band_mean(spectrum: Array) -> Array:
    """The mean over frequency, on the first axis: the variance of a power spectrum."""
    return np.trapezoid(spectrum, axis=0) / (FREQUENCIES - 1)


def power_spectrum(series: Iterable[Array], lags: int, *, fade: int = 0) -> Array:
    """The pooled spectrum, by a Parzen window of ``lags`` on the autocovariance. Its mean is the variance."""
    return np.maximum(cross_spectra((each[None] for each in series), lags, fade=fade)[:, 0, 0].real, 0)


def cross_spectra(series: Iterable[Array], lags: int, *, fade: int = 0) -> Array:
    """Pooled spectra ``[frequency, channel, channel]`` of series ``[channel, ..., sample]``.

    A sample counts only where every channel is defined. Each live stretch fades in and out over ``fade``
    samples, which keeps the power of a strong band from leaking into the weak ones beside it.
    """
    lags = min(lags, FREQUENCIES - 2)
    shifts = np.arange(-lags, lags + 1)
    covariances, count = [], 0.0
    for values in series:
        rows = values.reshape(len(values), -1, values.shape[-1])
        weight = faded(np.isfinite(rows.sum(axis=0)), fade)
        size = 1 << (rows.shape[-1] + lags).bit_length()
        spectra = np.fft.rfft(np.where(weight > 0, rows, 0.0) * weight, size).transpose(2, 0, 1)
        covariances.append(np.fft.irfft(spectra @ adjoint(spectra), axis=0)[shifts])
        count += np.sum(weight**2)
    x = np.abs(shifts) / (lags + 1)
    parzen = np.where(x < 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3)
    wrapped = np.zeros((2 * (FREQUENCIES - 1), *covariances[0].shape[1:]))
    wrapped[shifts] = np.sum(covariances, axis=0) * parzen[:, None, None] / max(count, 1e-9)
    return np.fft.rfft(wrapped, axis=0)


def analytic_signal(traces: Array, size: int | None = None) -> Array:
    """Traces ``[..., sample]`` plus i times their Hilbert transform. SciPy's own takes a second to import."""
    from scipy import fft

    count = traces.shape[-1]
    size = size or fft.next_fast_len(count, real=True)
    analytic = traces.astype(np.result_type(traces, np.complex64))
    analytic.imag = fft.irfft(-1j * fft.rfft(traces, size), size)[..., :count]
    return analytic


def adjoint(matrices: Array) -> Array:
    """The conjugate transpose of the last two axes."""
    return np.swapaxes(matrices, -1, -2).conj()


def faded(live: Array, length: int) -> Array:
    """Weights that rise from 0 to 1 over ``length`` samples from each end of each live stretch."""
    index = np.arange(live.shape[-1])
    above = index - np.maximum.accumulate(np.where(live, -1, index), axis=-1)
    below = np.minimum.accumulate(np.where(live, len(index), index)[..., ::-1], axis=-1)[..., ::-1] - index
    return np.sin(np.pi / 2 * np.minimum(np.minimum(above, below) / (length + 1), 1)) ** 2
