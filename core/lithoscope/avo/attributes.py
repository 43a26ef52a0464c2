"""Attributes of intercept and gradient. Reflectivities are half contrasts: Rp = ΔAI / 2AI."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.errors import InputError
from lithoscope.records import record

CLASSES = {1: "I", 2: "IIp", 3: "II", 4: "III", 5: "IV", 6: "none"}
"""The codes of ``avo_class``."""

EVENTS = {
    1: "soft, Vp/Vs falls",
    2: "soft, Vp/Vs rises",
    3: "hard, Vp/Vs rises",
    4: "hard, Vp/Vs falls",
    5: "weak",
}
"""The codes of ``event_type``."""


@record
class Reflectivities:
    """Half contrasts of Vp, Vs and density.

    Attributes
    ----------
    vp, vs, density : ndarray
        ΔX / 2X of each.
    """

    vp: Array
    vs: Array
    density: Array


def shear_reflectivity(intercept: ArrayLike, gradient: ArrayLike, vp_vs: float = 2.0) -> Array:
    """The shear reflectivity Rs, with Gardner's density ρ ∝ Vp^¼. At Vp/Vs = 2 it is (intercept − gradient) / 2.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    vp_vs : float
        Vp/Vs of the background.

    Returns
    -------
    ndarray
        In the unit of the intercept. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    scale = vp_vs**2 / 8
    return (0.8 * scale + 0.1) * np.asarray(intercept) - scale * np.asarray(gradient)


def elastic_reflectivities(
    intercept: ArrayLike, gradient: ArrayLike, curvature: ArrayLike, vp_vs: float = 2.0
) -> Reflectivities:
    """Reflectivities from three terms: ΔVp/2Vp = F, Δρ/2ρ = R0 − F and ΔVs/2Vs = (F − G) / 8k − Δρ/4ρ.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    curvature : array_like
        The third term, in the same unit.
    vp_vs : float
        Vp/Vs of the background.

    Returns
    -------
    Reflectivities
        In the unit of the intercept. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    r0, g, f = floats(intercept, gradient, curvature)
    return Reflectivities(f[()], (f - g) * vp_vs**2 / 8 - (r0 - f) / 2, r0 - f)


def fluid_factor(
    intercept: ArrayLike, gradient: ArrayLike, vp_vs: float = 2.0, mudrock_slope: ArrayLike = 1.16
) -> Array:
    """The fluid factor ΔF = Rp − M (Vs/Vp) Rs (Fatti et al., 1994): near zero in brine-filled rock, negative into pay.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    vp_vs : float
        Vp/Vs of the background.
    mudrock_slope : array_like
        Slope of Vp against Vs in brine-filled rock.

    Returns
    -------
    ndarray
        In the unit of the intercept. The arguments broadcast.

    References
    ----------
    Fatti et al. (1994).
    """
    shear = shear_reflectivity(intercept, gradient, vp_vs)
    return np.asarray(intercept) - np.divide(mudrock_slope, vp_vs, dtype=np.result_type(shear)) * shear


def velocity_fluid_factor(
    vp_reflectivity: ArrayLike, vs_reflectivity: ArrayLike, vp_vs: float = 2.0, mudrock_slope: float = 1.16
) -> Array:
    """ΔVp/Vp − M (Vs/Vp) ΔVs/Vs (Smith and Gidlow, 1987), from half contrasts: about twice Fatti's.

    Parameters
    ----------
    vp_reflectivity, vs_reflectivity : array_like
        ΔVp/2Vp and ΔVs/2Vs.
    vp_vs : float
        Vp/Vs of the background.
    mudrock_slope : float
        Slope of Vp against Vs in brine-filled rock.

    Returns
    -------
    ndarray
        In their unit. The arguments broadcast.

    References
    ----------
    Smith and Gidlow (1987).
    """
    vp, vs = floats(vp_reflectivity, vs_reflectivity)
    return 2 * (vp - mudrock_slope / vp_vs * vs)


def vpvs_reflectivity(intercept: ArrayLike, gradient: ArrayLike, vp_vs: float = 2.0) -> Array:
    """Rp − Rs, the half contrast of Vp/Vs: (intercept + gradient) / 2 at Vp/Vs = 2 (Castagna and Smith, 1994).

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    vp_vs : float
        Vp/Vs of the background.

    Returns
    -------
    ndarray
        In the unit of the intercept. The arguments broadcast.

    References
    ----------
    Castagna and Smith (1994).
    """
    return np.asarray(intercept) - shear_reflectivity(intercept, gradient, vp_vs)


def poisson_reflectivity(intercept: ArrayLike, gradient: ArrayLike) -> Array:
    """Δσ / (1 − σ)² = intercept + gradient, for Vp/Vs near 2 (Verm and Hilterman, 1995).

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.

    Returns
    -------
    ndarray
        In the unit of the intercept. The arguments broadcast.

    References
    ----------
    Verm and Hilterman (1995).
    """
    return np.asarray(intercept) + np.asarray(gradient)


def projection(intercept: ArrayLike, gradient: ArrayLike, chi: float) -> Array:
    """R0 cos χ + G sin χ, with χ in degrees: the reflectivity of extended elastic impedance.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    chi : float
        In degrees, from −90 to 90.

    Returns
    -------
    ndarray
        In the unit of the intercept. The arguments broadcast.

    References
    ----------
    Whitcombe et al. (2002).
    """
    angle = np.radians(chi)
    return np.asarray(intercept) * float(np.cos(angle)) + np.asarray(gradient) * float(np.sin(angle))


def avo_class(intercept: ArrayLike, gradient: ArrayLike, threshold: float = 0.02) -> Array:
    """The class of a top of sand, as a code of ``CLASSES``; NaN where undefined. A class is not a fluid.

    With a negative gradient: I above an intercept of ``threshold``, IIp from there to zero, II from zero to
    minus the threshold, and III below (Rutherford and Williams, 1989; Ross and Kinman, 1995). IV has a negative
    intercept and a positive gradient (Castagna and Swan, 1997). The threshold is in the unit of the amplitudes,
    so the default needs them scaled to reflection coefficients.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    threshold : float
        The limit between weak and strong, in the unit of the amplitudes.

    Returns
    -------
    ndarray
        Codes of ``CLASSES``. The arguments broadcast.

    References
    ----------
    Rutherford and Williams (1989); Ross and Kinman (1995); Castagna and Swan (1997).
    """
    if not threshold >= 0:
        raise InputError("threshold cannot be negative.")
    r0, g = floats(intercept, gradient)
    falling = np.select([r0 > threshold, r0 > 0, r0 >= -threshold], [1, 2, 3], 4)
    return np.select([np.isnan(r0 + g), g < 0, r0 < 0], [np.nan, falling, 5], 6)[()]


def event_type(
    intercept: ArrayLike, gradient: ArrayLike, vp_vs: float = 2.0, threshold: float = 0.02
) -> Array:
    """Screen a reflection by the signs of its changes in impedance and Vp/Vs, as a code of ``EVENTS``.

    A soft event suggests hydrocarbon if Vp/Vs falls, and overpressure if it rises. A hard flat spot suggests a
    fluid contact if Vp/Vs rises, and a diagenetic front if it falls (Avseth et al., 2005). An event is weak if
    both half contrasts are within ``threshold``.

    Parameters
    ----------
    intercept, gradient : array_like
        In one unit, such as reflection coefficients. Their shapes broadcast.
    vp_vs : float
        Vp/Vs of the background.
    threshold : float
        The limit between weak and strong, in the unit of the amplitudes.

    Returns
    -------
    ndarray
        Codes of ``EVENTS``. The arguments broadcast.

    References
    ----------
    Avseth et al. (2005).
    """
    r0, g = floats(intercept, gradient)
    ratio = vpvs_reflectivity(r0, g, vp_vs)
    weak = np.maximum(np.abs(r0), np.abs(ratio)) <= threshold
    cases = [np.isnan(ratio), weak, (r0 < 0) & (ratio < 0), r0 < 0, ratio >= 0]
    return np.select(cases, [np.nan, 5, 1, 2, 3], 4)[()]
