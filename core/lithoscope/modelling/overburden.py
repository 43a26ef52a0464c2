"""What the overburden takes from a wave, and how that passes for AVO.

Responses multiply a spectrum of NumPy's convention, in which a delay is exp(−iωt).
"""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.interface import incidence
from lithoscope.data.plausibility import TIME, units
from lithoscope.data.wavelet import Wavelet
from lithoscope.errors import InputError


def layering_response(
    frequencies: ArrayLike,
    angles: ArrayLike,
    *,
    thickness: float,
    velocity: float,
    variation: float,
    correlation_length: float,
) -> Array:
    """exp(−(α + iβ) L) ``[frequency, angle]``, one way through thin random layers (Widmaier et al., 1996).

    ``velocity`` is one over the mean slowness, ``variation`` its fractional standard deviation σ, and lengths
    are in metres. With a the correlation length and D = V² + 16π²a²f² cos²θ: α = 4π²aσ²f² / (D cos²θ) and β =
    πfσ² / (V cos θ) · (1 − 16π²a²f² / D).

    Parameters
    ----------
    frequencies : array_like
        In Hz, ``[frequency]``.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    thickness : float
        Of the layered interval, in m.
    velocity : float
        In m/s.
    variation : float
        Standard deviation of velocity, as a fraction.
    correlation_length : float
        In m.

    Returns
    -------
    ndarray
        Complex, ``[frequency, angle]``.

    References
    ----------
    Widmaier et al. (1996).
    """
    f, cosine = np.asarray(frequencies, dtype=float)[..., None], np.cos(incidence(angles))
    scale = (4 * np.pi * correlation_length * f) ** 2
    denominator = velocity**2 + scale * cosine**2
    alpha = 4 * np.pi**2 * correlation_length * (variation * f / cosine) ** 2 / denominator
    beta = np.pi * f * variation**2 / (velocity * cosine) * (1 - scale / denominator)
    return np.exp(-(alpha + 1j * beta) * thickness)


@units(time=TIME)
def absorption_response(frequencies: ArrayLike, time: ArrayLike, q: float, reference: float) -> Array:
    """exp(−ωt/2Q + iωt/πQ · ln(ω/ω₀)) after ``time`` seconds (Luh, 1993). ``reference`` Hz is not delayed.

    Parameters
    ----------
    frequencies : array_like
        In Hz, ``[frequency]``.
    time : array_like
        Travel time, in s.
    q : float
        The quality factor.
    reference : float
        The frequency that is not delayed, in Hz.

    Returns
    -------
    ndarray
        Complex, ``[frequency]``.

    References
    ----------
    Luh (1993).
    """
    if not (q > 0 and reference > 0):
        raise InputError("q and the reference frequency must be above zero.")
    f, t = floats(frequencies, time)
    dispersion = 2 * f * np.log(np.where(f == 0, 1.0, np.abs(f) / reference))
    return np.exp((-np.pi * np.abs(f) + 1j * dispersion) * t / q)


@units(time=TIME)
def absorption_gradient(intercept: ArrayLike, frequency: float, time: float, q: float) -> Array:
    """The false gradient −R0 · πfτ / 2Q that longer paths give, at two-way ``time`` τ.

    ``frequency`` is the amplitude-weighted mean at the target, after absorption.

    Parameters
    ----------
    intercept : array_like
        The reflection at zero offset.
    frequency : float
        In Hz.
    time : float
        Two-way time, in s.
    q : float
        The quality factor.

    Returns
    -------
    ndarray
        In the unit of the intercept.

    References
    ----------
    Luh (1993).
    """
    return -np.asarray(intercept) * np.pi * frequency * time / (2 * q)


def through_overburden(
    source: Wavelet, angles: Array, time: float, q: float | None, layering: tuple[float, float, float] | None
) -> list[Wavelet]:
    """The wavelet at each angle, after straight rays of vertical two-way ``time`` through absorbing, layered rock.

    ``layering`` is the velocity, its variation and their correlation length. Each wavelet is centred on its peak.
    """
    size = 8 * len(source.amplitudes)
    hertz = np.fft.rfftfreq(size, source.interval)
    response = source.spectrum(hertz)[:, None] * np.ones(len(angles))
    if q:
        response *= absorption_response(hertz[:, None], time / np.cos(incidence(angles)), q, source.frequency)
    if layering:
        velocity, variation, length = layering
        response *= layering_response(
            hertz,
            angles,
            thickness=velocity * time,
            velocity=velocity,
            variation=variation,
            correlation_length=length,
        )
    lags = np.arange(-size // 8, size // 8)
    traces = np.fft.irfft(response.T, size)
    return [
        Wavelet(trace.take(trace.argmax() + lags, mode="wrap"), source.interval, lags[0] * source.interval)
        for trace in traces
    ]
