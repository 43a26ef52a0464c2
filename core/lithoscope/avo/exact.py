"""The exact plane-wave coefficients of an interface between two isotropic media.

The letters are those of Aki and Richards (1980, equation 5.39). Velocities are divided by the upper Vp and
densities by the upper density. F, G and H are multiplied through by the shear velocities, so that either
layer may be a fluid.
"""

import math

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.interface import incidence, layers
from lithoscope.records import record

LEAST_SHEAR = 1e-12
"""The Vs/Vp that stands for a fluid's zero."""

_WORTH_COMPILING = 50_000


@record
class Scattering:
    """Complex displacement amplitudes of the reflected and transmitted waves, for a P wave from above.

    Attributes
    ----------
    rpp, rps, tpp, tps : ndarray
        Reflected P and S, and transmitted P and S, ``[..., angle]``.

    References
    ----------
    Aki and Richards (1980).
    """

    rpp: Array
    rps: Array
    tpp: Array
    tps: Array


def zoeppritz(
    vp1: ArrayLike,
    vs1: ArrayLike,
    density1: ArrayLike,
    vp2: ArrayLike,
    vs2: ArrayLike,
    density2: ArrayLike,
    angles: ArrayLike,
) -> Array:
    """The complex PP reflection coefficient (Zoeppritz, 1919; Aki and Richards, 1980).

    Layer 1 is the upper. ``angles`` are of incidence, in degrees, and make the last axis of the result. Past
    the critical angle the phase is that of waves exp(−iωt). An impossible rock gives NaN.

    Parameters
    ----------
    vp1, vs1, density1 : array_like
        P and S velocity (m/s) and density (kg/m³) of the upper layer.
    vp2, vs2, density2 : array_like
        The same of the lower layer.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.

    Returns
    -------
    ndarray
        Complex, ``[..., angle]``.

    References
    ----------
    Zoeppritz (1919); Aki and Richards (1980).

    Examples
    --------
    >>> from lithoscope import avo
    >>> avo.zoeppritz(2000, 1000, 2000, 3000, 1500, 2000, [0]).real.round(3)  # (Z₂ − Z₁)/(Z₂ + Z₁)
    array([0.2])
    """
    theta, properties = incidence(angles), floats(vp1, vs1, density1, vp2, vs2, density2)
    shape = np.broadcast(*properties).shape
    if theta.ndim > 1 or math.prod(shape) * theta.size < _WORTH_COMPILING:
        return _Solution(properties, theta).rpp.astype(complex, copy=False)
    from lithoscope.avo.exact_kernel import reflect

    columns = [np.broadcast_to(values, shape).ravel() for values in properties]
    return reflect(columns, theta).reshape(*shape, theta.size)


def scattering(
    vp1: ArrayLike,
    vs1: ArrayLike,
    density1: ArrayLike,
    vp2: ArrayLike,
    vs2: ArrayLike,
    density2: ArrayLike,
    angles: ArrayLike,
) -> Scattering:
    """As ``zoeppritz``, for all four waves, with the signs of Aki and Richards (1980).

    Parameters
    ----------
    vp1, vs1, density1 : array_like
        P and S velocity (m/s) and density (kg/m³) of the upper layer.
    vp2, vs2, density2 : array_like
        The same of the lower layer.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.

    Returns
    -------
    Scattering
        Each complex, ``[..., angle]``.

    References
    ----------
    Aki and Richards (1980).
    """
    s = _Solution(floats(vp1, vs1, density1, vp2, vs2, density2), incidence(angles))
    rps = -s.shared * s.p * (s.a * s.b * s.vs2 + s.c * s.d * s.q2 * s.cos_s2)
    tps = s.shared * s.p * s.h
    waves = (s.rpp, rps * (s.vs1 > LEAST_SHEAR), s.shared * s.f / s.vp2, tps * (s.vs2 > LEAST_SHEAR))
    return Scattering(*(wave.astype(complex, copy=False) for wave in waves))


def critical_angle(vp1: ArrayLike, vp2: ArrayLike) -> Array:
    """asin(Vp1 / Vp2) in degrees; NaN where the lower layer is the slower, and there is none.

    Parameters
    ----------
    vp1, vp2 : array_like
        P velocity above and below, in m/s.

    Returns
    -------
    ndarray
        In degrees. The arguments broadcast.

    References
    ----------
    Aki and Richards (1980).
    """
    upper, lower = floats(vp1, vp2)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.degrees(np.arcsin(upper / lower))


class _Solution:
    """The terms that the four coefficients share: real unless a wave is past its critical angle."""

    def __init__(self, properties: tuple[Array, ...], theta: Array) -> None:
        vp1, vs1, density1, vp2, vs2, density2 = layers(*properties)
        self.vs1, self.vs2 = np.maximum(vs1 / vp1, LEAST_SHEAR), np.maximum(vs2 / vp1, LEAST_SHEAR)
        self.vp2, density = vp2 / vp1, density2 / density1
        self.p, q1 = np.sin(theta), np.cos(theta)
        p2 = self.p**2
        self.q2 = np.emath.sqrt(1 / self.vp2**2 - p2)
        cos_s1, self.cos_s2 = np.sqrt(1 - self.vs1**2 * p2), np.emath.sqrt(1 - self.vs2**2 * p2)

        self.d = d = 2 * (density * self.vs2**2 - self.vs1**2)
        self.a, self.b, self.c = a, b, c = density - 1 - d * p2, density - d * p2, 1 + d * p2
        e = b * q1 + c * self.q2
        self.f = f = b * cos_s1 * self.vs2 + c * self.cos_s2 * self.vs1
        g = a * self.vs2 - d * q1 * self.cos_s2
        self.h = h = a * self.vs1 - d * self.q2 * cos_s1
        with np.errstate(invalid="ignore"):
            inverse = 1 / (e * f + g * h * p2)
        self.shared = 2 * q1 * inverse
        self.rpp = ((b * q1 - c * self.q2) * f - (a * self.vs2 + d * q1 * self.cos_s2) * h * p2) * inverse
