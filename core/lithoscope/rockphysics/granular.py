"""Dry frames of uncemented sands, as packs of spheres. Moduli and effective pressure are in Pa.

A porosity outside zero to the critical porosity gives NaN.
"""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, MODULUS, units
from lithoscope.errors import InputError
from lithoscope.rockphysics.bounds import coated_mixture
from lithoscope.rockphysics.elastic import Moduli


@units(porosity=FRACTION)
def coordination_number(porosity: ArrayLike) -> Array:
    """The coordination number, n = 20 − 34φ + 14φ²: a fit to the data of Murphy (1982).

    Parameters
    ----------
    porosity : array_like
        Total porosity, as a fraction.

    Returns
    -------
    ndarray
        The mean number of contacts of a grain.

    References
    ----------
    Murphy (1982).
    """
    (phi,) = floats(porosity)
    return 20 - 34 * phi + 14 * phi**2


@units(critical_porosity=FRACTION)
def hertz_mindlin(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    *,
    critical_porosity: ArrayLike = 0.4,
    coordination: ArrayLike = 8.64,
    pressure: ArrayLike = 20e6,
    friction: ArrayLike = 1.0,
) -> Moduli:
    """Hertz-Mindlin moduli of a random pack at critical porosity (Mindlin, 1949).

    K = [n²(1 − φc)²G₀²P / (18π²(1 − ν)²)]^⅓ and G = 3K/5 · [1 + 3f(1 − ν)/(2 − ν)], where ``friction`` f is the
    share of contacts that do not slip (Bachrach and Avseth, 2008).

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    pressure : array_like
        Effective pressure, in Pa.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli, in Pa. The arguments broadcast.

    References
    ----------
    Mindlin (1949); Bachrach and Avseth (2008).
    """
    k, g, phi, n, p, f = floats(k_mineral, g_mineral, critical_porosity, coordination, pressure, friction)
    if np.any(p < 1e3):
        raise InputError(
            "The effective pressure must be positive and in Pa: 20 MPa is 20e6. "
            "Check that pore pressure is below overburden."
        )
    MODULUS.check("g_mineral", g)
    check_pack(phi, n, f)
    nu = Moduli(k, g).poisson
    pack = np.cbrt((n * (1 - phi) * g / (np.pi * (1 - nu))) ** 2 * p / 18)
    return Moduli(pack, 0.6 * pack * (1 + 3 * f * (1 - nu) / (2 - nu)))


@units(porosity=FRACTION, critical_porosity=FRACTION)
def soft_sand(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    coordination: ArrayLike = 8.64,
    pressure: ArrayLike = 20e6,
    *,
    friction: ArrayLike = 1.0,
) -> Moduli:
    """Friable sand: the lower bound from the pack to the mineral (Dvorkin and Nur, 1996).

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    pressure : array_like
        Effective pressure, in Pa.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli in Pa, NaN above the critical porosity. The arguments broadcast.

    References
    ----------
    Dvorkin and Nur (1996).

    Examples
    --------
    >>> from lithoscope import rockphysics as rp
    >>> pack = rp.soft_sand(36.8e9, 44e9, porosity=0.0)  # With no pores it is the mineral.
    >>> round(float(pack.k) / 1e9, 1)
    36.8
    """
    mineral, pack = _ends(k_mineral, g_mineral, critical_porosity, coordination, pressure, friction)
    return towards_mineral(pack, critical_porosity, mineral, porosity, shell=pack)


@units(porosity=FRACTION, critical_porosity=FRACTION)
def stiff_sand(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    coordination: ArrayLike = 8.64,
    pressure: ArrayLike = 20e6,
    *,
    friction: ArrayLike = 1.0,
) -> Moduli:
    """Stiff sand: the upper bound from the pack to the mineral (Gal, Dvorkin and Nur, 1998).

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    pressure : array_like
        Effective pressure, in Pa.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli in Pa, NaN above the critical porosity. The arguments broadcast.

    References
    ----------
    Gal, Dvorkin and Nur (1998).
    """
    mineral, pack = _ends(k_mineral, g_mineral, critical_porosity, coordination, pressure, friction)
    return towards_mineral(pack, critical_porosity, mineral, porosity, shell=mineral)


@units(porosity=FRACTION)
def compacting_pack(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    coordination: ArrayLike = 8.64,
    pressure: ArrayLike = 20e6,
    *,
    friction: ArrayLike = 1.0,
) -> Moduli:
    """A pack at the porosity itself, as in the depth trends of Avseth, Flesche and van Wijngaarden (2003).

    ``coordination`` holds at a porosity of 0.4, and follows Murphy's curve from there. The frame does not reach
    the mineral as the pores close. It is NaN above 0.8, where grains would not touch.

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    pressure : array_like
        Effective pressure, in Pa.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli, in Pa. The arguments broadcast.

    References
    ----------
    Avseth, Flesche and van Wijngaarden (2003).
    """
    phi, n = floats(porosity, coordination)
    phi = np.where((phi > 0) & (phi <= 0.8), phi, np.nan)
    contacts = n * coordination_number(phi) / coordination_number(0.4)
    return hertz_mindlin(
        k_mineral,
        g_mineral,
        critical_porosity=phi,
        coordination=contacts,
        pressure=pressure,
        friction=friction,
    )


@units(porosity=FRACTION, critical_porosity=FRACTION)
def critical_porosity_frame(
    k_mineral: ArrayLike, g_mineral: ArrayLike, porosity: ArrayLike, critical_porosity: ArrayLike = 0.4
) -> Moduli:
    """The critical-porosity model, in which both moduli fall linearly: M = M₀(1 − φ/φc) (Nur and others, 1998).

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.

    Returns
    -------
    Moduli
        The dry moduli in Pa, NaN above the critical porosity. The arguments broadcast.

    References
    ----------
    Nur and others (1998).
    """
    k, g = floats(k_mineral, g_mineral)
    solid = 1 - share_of(porosity, critical_porosity)
    return Moduli(k * solid, g * solid)


def towards_mineral(
    end: Moduli, end_porosity: ArrayLike, mineral: Moduli, porosity: ArrayLike, *, shell: Moduli
) -> Moduli:
    """The modified Hashin-Shtrikman bound between a porous end member and the mineral."""
    share = share_of(porosity, end_porosity)
    return coated_mixture([share, 1 - share], [end.k, mineral.k], [end.g, mineral.g], shell)


def share_of(part: ArrayLike, whole: ArrayLike) -> Array:
    """part / whole, and NaN unless that lies from 0 to 1 to within rounding."""
    share = np.divide(*floats(part, whole))
    return np.where((share >= 0) & (share <= 1 + 1e-6), np.minimum(share, 1), np.nan)


def check_pack(critical_porosity: Array, coordination: Array, friction: Array) -> None:
    if np.any((critical_porosity <= 0) | (critical_porosity >= 1)):
        raise InputError("critical_porosity is a fraction between 0 and 1: 40% is 0.4.")
    if np.any(coordination <= 0):
        raise InputError("coordination, the coordination number, must be positive.")
    if np.any((friction < 0) | (friction > 1)):
        raise InputError("friction, the share of contacts that do not slip, must lie from 0 to 1.")


def _ends(
    k: ArrayLike, g: ArrayLike, porosity: ArrayLike, n: ArrayLike, pressure: ArrayLike, friction: ArrayLike
) -> tuple[Moduli, Moduli]:
    pack = hertz_mindlin(
        k, g, critical_porosity=porosity, coordination=n, pressure=pressure, friction=friction
    )
    return Moduli(*floats(k, g)), pack
