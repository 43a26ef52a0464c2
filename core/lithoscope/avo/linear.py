"""Reflectivity for weak contrasts. Δ is lower minus upper, and k is (Vs/Vp)² of the layers' means."""

from collections.abc import Callable

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.avo.interface import Contrasts, contrast, layers
from lithoscope.errors import InputError, suggestion
from lithoscope.records import record

GARDNER_EXPONENT = 0.25
"""Of ρ ∝ Vp^¼ (Gardner et al., 1974)."""


@record
class Terms:
    """R(θ) = intercept + gradient · sin²θ + curvature · (tan²θ − sin²θ) (Shuey, 1985).

    Attributes
    ----------
    intercept, gradient, curvature : ndarray
        As reflection coefficients.

    References
    ----------
    Shuey (1985).
    """

    intercept: Array
    gradient: Array
    curvature: Array


def shuey_terms(
    vp1: ArrayLike, vs1: ArrayLike, density1: ArrayLike, vp2: ArrayLike, vs2: ArrayLike, density2: ArrayLike
) -> Terms:
    """R0 = (ΔVp/Vp + Δρ/ρ) / 2, G = ΔVp/2Vp − 2k (Δρ/ρ + 2ΔVs/Vs) and F = ΔVp/2Vp. Layer 1 is the upper.

    Parameters
    ----------
    vp1, vs1, density1 : array_like
        P and S velocity (m/s) and density (kg/m³) of the upper layer.
    vp2, vs2, density2 : array_like
        The same of the lower layer.

    Returns
    -------
    Terms
        As reflection coefficients. The arguments broadcast.

    References
    ----------
    Shuey (1985).
    """
    terms = _terms(Contrasts.of(vp1, vs1, density1, vp2, vs2, density2))
    return Terms(*(term[..., 0][()] for term in terms))


def linear_pp(
    vp1: ArrayLike,
    vs1: ArrayLike,
    density1: ArrayLike,
    vp2: ArrayLike,
    vs2: ArrayLike,
    density2: ArrayLike,
    angles: ArrayLike,
    *,
    form: str = "aki_richards",
    mean_angle: bool = True,
) -> Array:
    """The PP coefficient in a linear ``form``, with the angle of incidence (degrees) as its last axis.

    With three terms: ``aki_richards`` (1980), which is also Shuey's (1985); ``fatti`` (1994), in impedances;
    ``gray`` (1999), in λ, μ and ρ; and ``gray_bulk``, in K, μ and ρ. With two: ``shuey``; ``hilterman`` (Verm
    and Hilterman, 1995), for Vp/Vs near 2; and ``smith_gidlow`` (1987), for density that follows Gardner.

    The forms are derived for the mean of the angles of incidence and transmission, and are NaN past the
    critical angle. ``mean_angle=False`` uses the angle of incidence, as a fit to seismic data must.

    Parameters
    ----------
    vp1, vs1, density1 : array_like
        P and S velocity (m/s) and density (kg/m³) of the upper layer.
    vp2, vs2, density2 : array_like
        The same of the lower layer.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    form : str
        The name of the approximation.
    mean_angle : bool
        Whether to use the mean of the angles of incidence and transmission.

    Returns
    -------
    ndarray
        ``[..., angle]``.

    References
    ----------
    Aki and Richards (1980); Shuey (1985); Fatti et al. (1994); Verm and Hilterman (1995).
    """
    if form not in _FORMS:
        raise InputError(f"There is no form '{form}'. {suggestion(form, _FORMS)}")
    properties = (vp1, vs1, density1, vp2, vs2, density2)
    c = Contrasts.of(*properties)
    theta = c.angle(angles, mean_angle)
    return _FORMS[form](c, layers(*properties), np.sin(theta) ** 2, np.tan(theta) ** 2)


def linear_ps(
    vp1: ArrayLike,
    vs1: ArrayLike,
    density1: ArrayLike,
    vp2: ArrayLike,
    vs2: ArrayLike,
    density2: ArrayLike,
    angles: ArrayLike,
    *,
    mean_angle: bool = True,
) -> Array:
    """The PS coefficient of Aki and Richards (1980), at the P wave's angles of incidence in degrees.

    Parameters
    ----------
    vp1, vs1, density1 : array_like
        P and S velocity (m/s) and density (kg/m³) of the upper layer.
    vp2, vs2, density2 : array_like
        The same of the lower layer.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    mean_angle : bool
        Whether to use the mean of the angles of incidence and transmission.

    Returns
    -------
    ndarray
        ``[..., angle]``.

    References
    ----------
    Aki and Richards (1980).
    """
    c = Contrasts.of(vp1, vs1, density1, vp2, vs2, density2)
    density, vs = converted_weights(c.angle(angles, mean_angle), c.k)
    return (
        (density * c.density + vs * c.vs) / 2 * (np.asarray(vs1)[..., None] != 0)
    )  # A fluid carries no S wave.


def converted_weights(theta: Array, k: Array | float) -> tuple[Array, Array]:
    """The weights of Δρ/2ρ and ΔVs/2Vs in the PS coefficient, at P angles in radians."""
    shear_sine2 = k * np.sin(theta) ** 2
    shear_cosine = np.sqrt(1 - shear_sine2)
    scale, cross = -np.sin(theta) / shear_cosine, np.sqrt(k) * np.cos(theta) * shear_cosine
    return scale * (1 - 2 * shear_sine2 + 2 * cross), scale * 4 * (cross - shear_sine2)


def log_contrast_weights(angles: ArrayLike, vp_vs: float) -> Array:
    """Weights ``[angle, 3]`` of the contrasts in ln AI, ln Vp/Vs and ln ρ (Aki and Richards, 1980).

    Parameters
    ----------
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    vp_vs : float
        Vp/Vs of the background.

    Returns
    -------
    ndarray
        ``[angle, 3]``.

    References
    ----------
    Aki and Richards (1980).
    """
    theta = np.radians(np.asarray(angles, dtype=float))
    shear, tangent = 4 * (np.sin(theta) / vp_vs) ** 2, np.tan(theta) ** 2
    return np.stack([(1 + tangent) / 2 - shear, shear, (shear - tangent) / 2], axis=-1)


_Layers = tuple[Array, ...]


def _terms(c: Contrasts) -> tuple[Array, Array, Array]:
    return (c.vp + c.density) / 2, c.vp / 2 - 2 * c.k * (c.density + 2 * c.vs), c.vp / 2


def _aki_richards(c: Contrasts, rocks: _Layers, sin2: Array, tan2: Array) -> Array:
    intercept, gradient, curvature = _terms(c)
    return intercept + gradient * sin2 + curvature * (tan2 - sin2)


def _shuey(c: Contrasts, rocks: _Layers, sin2: Array, tan2: Array) -> Array:
    intercept, gradient, _ = _terms(c)
    return intercept + gradient * sin2


def _hilterman(c: Contrasts, rocks: _Layers, sin2: Array, tan2: Array) -> Array:
    upper, lower = ((vp**2 - 2 * vs**2) / (2 * (vp**2 - vs**2)) for vp, vs in (rocks[:2], rocks[3:5]))
    return _terms(c)[0] * (1 - sin2) + (lower - upper) / (1 - (upper + lower) / 2) ** 2 * sin2


def _smith_gidlow(c: Contrasts, rocks: _Layers, sin2: Array, tan2: Array) -> Array:
    return _aki_richards(Contrasts(c.vp, c.vs, GARDNER_EXPONENT * c.vp, c.k), rocks, sin2, tan2)


def _fatti(c: Contrasts, rocks: _Layers, sin2: Array, tan2: Array) -> Array:
    vp1, vs1, density1, vp2, vs2, density2 = rocks
    rp, rs = contrast(vp1 * density1, vp2 * density2) / 2, contrast(vs1 * density1, vs2 * density2) / 2
    return (1 + tan2) * rp - 8 * c.k * sin2 * rs - (tan2 / 2 - 2 * c.k * sin2) * c.density


def _gray(share: float) -> Callable[[Contrasts, _Layers, Array, Array], Array]:
    """The form in μ, ρ and the modulus ρVp² − share · μ: λ for a share of 2, and K for 4/3."""

    def form(c: Contrasts, rocks: _Layers, sin2: Array, tan2: Array) -> Array:
        shear = [density * vs**2 for _, vs, density in (rocks[:3], rocks[3:])]
        other = [density * (vp**2 - share * vs**2) for vp, vs, density in (rocks[:3], rocks[3:])]
        sec2 = 1 + tan2
        return (
            (1 - share * c.k) / 4 * sec2 * contrast(*other)
            + c.k * (share / 4 * sec2 - 2 * sin2) * contrast(*shear)
            + (1 / 2 - sec2 / 4) * c.density
        )

    return form


_FORMS = {
    "aki_richards": _aki_richards,
    "shuey": _shuey,
    "hilterman": _hilterman,
    "smith_gidlow": _smith_gidlow,
    "fatti": _fatti,
    "gray": _gray(2),
    "gray_bulk": _gray(4 / 3),
}
