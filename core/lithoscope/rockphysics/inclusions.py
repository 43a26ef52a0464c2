"""Rocks as a solid with randomly oriented spheroidal pores. Moduli are in Pa.

The pores are isolated, so a fluid in them gives the ultrasonic limit. For seismic frequencies leave them
empty, as they are by default, and fill them with Gassmann's relations.
"""

from collections.abc import Callable, Sequence

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.errors import InputError
from lithoscope.rockphysics.bounds import zeta
from lithoscope.rockphysics.elastic import Moduli
from lithoscope.rockphysics.granular import share_of

EMPTY = Moduli(np.zeros(()), np.zeros(()))

_MOST_ITERATIONS = 250


def concentration_factors(host: Moduli, inclusion: Moduli, aspect_ratio: ArrayLike) -> tuple[Array, Array]:
    """P and Q, the mean strain in a spheroid over that far away, in compression and shear (Berryman, 1980)."""
    t, f = _shape(aspect_ratio)
    a = inclusion.g / host.g - 1
    r = host.g / host.m
    b = (inclusion.k / host.k - inclusion.g / host.g) / 3
    c = b * (3 - 4 * r)
    f1 = 1 + a * (1.5 * (f + t) - r * (1.5 * f + 2.5 * t - 4 / 3))
    f2 = 1 + a * (1 + 1.5 * (f + t) - r / 2 * (3 * f + 5 * t)) + c
    f2 = f2 + a / 2 * (a + 3 * b) * (3 - 4 * r) * (f + t - r * (f - t + 2 * t**2))
    f3 = 1 + a * (1 - (f + 1.5 * t) + r * (f + t))
    f4 = 1 + a / 4 * (f + 3 * t - r * (f - t))
    f5 = a * (-f + r * (f + t - 4 / 3)) + c * t
    f6 = 1 + a * (1 + f - r * (f + t)) + c * (1 - t)
    f7 = 2 + a / 4 * (3 * f + 9 * t - r * (3 * f + 5 * t)) + c * t
    f8 = a * (1 - 2 * r + f / 2 * (r - 1) + t / 2 * (5 * r - 3)) + c * (1 - t)
    f9 = a * ((r - 1) * f - r * t) + c * t
    return f1 / f2, (2 / f3 + 1 / f4 + (f4 * f5 + f6 * f7 - f8 * f9) / (f2 * f4)) / 5


@units(porosity=FRACTION)
def kuster_toksoz(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    aspect_ratio: ArrayLike = 0.15,
    *,
    fill: Moduli = EMPTY,
) -> Moduli:
    """The Kuster-Toksöz (1974) model, of pores too sparse to interact. NaN where a modulus would be negative.

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    aspect_ratio : array_like
        Short over long axis of the pores.
    fill : Moduli
        Moduli of what fills the pores, in Pa. They are empty by default.

    Returns
    -------
    Moduli
        In Pa. The arguments broadcast.

    References
    ----------
    Kuster and Toksöz (1974).
    """
    host, phi = Moduli(*floats(k_mineral, g_mineral)), share_of(porosity, 1.0)
    p, q = concentration_factors(host, fill, aspect_ratio)

    def solved(modulus: Array, shift: Array, scattering: Array) -> Array:
        return (modulus * (modulus + shift) + shift * scattering) / (modulus + shift - scattering)

    k = solved(host.k, 4 / 3 * host.g, phi * (fill.k - host.k) * p)
    g = solved(host.g, zeta(host), phi * (fill.g - host.g) * q)
    possible = (k >= 0) & (g >= 0)
    return Moduli(np.where(possible, k, np.nan)[()], np.where(possible, g, np.nan)[()])


@units(porosity=FRACTION)
def self_consistent(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    aspect_ratio: ArrayLike = 0.15,
    *,
    fill: Moduli = EMPTY,
) -> Moduli:
    """The self-consistent approximation for round grains and spheroidal pores: Σ xᵢ(Kᵢ − K)Pᵢ = 0 (Berryman, 1980).

    It gives NaN close to and beyond the porosity at which the frame loses its rigidity.

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    aspect_ratio : array_like
        Short over long axis of the pores.
    fill : Moduli
        Moduli of what fills the pores, in Pa. They are empty by default.

    Returns
    -------
    Moduli
        In Pa. The arguments broadcast.

    References
    ----------
    Berryman (1980).
    """
    given = np.broadcast_arrays(
        *floats(k_mineral, g_mineral, share_of(porosity, 1.0), aspect_ratio, fill.k, fill.g)
    )
    phases = np.reshape(given, (6, -1))
    moduli, moving = phases[:2].copy(), np.arange(phases.shape[1])
    for _ in range(_MOST_ITERATIONS):
        old = moduli[:, moving]
        new = _embedded(Moduli(*old), *phases[:, moving])
        moduli[:, moving] = new = np.where(new[1] > 1e-3 * phases[1, moving], new, np.nan)
        moving = moving[np.abs(new / old - 1).max(axis=0) > 1e-10]
        if not len(moving):
            break
    moduli[:, moving] = np.nan
    return Moduli(*moduli.reshape(2, *given[0].shape))


def _embedded(host: Moduli, *phases: Array) -> Array:
    """The next estimate of K and G, with grains and pores set in the last."""
    k, g, phi, aspect_ratio, k_fill, g_fill = phases
    y, z = 4 / 3 * host.g, zeta(host)
    grains = (1 - phi) * np.array([(host.k + y) / (k + y), (host.g + z) / (g + z)])
    pores = phi * np.array(concentration_factors(host, Moduli(k_fill, g_fill), aspect_ratio))
    return (grains * [k, g] + pores * [k_fill, g_fill]) / (grains + pores)


@units(porosity=FRACTION)
def differential_medium(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    aspect_ratio: ArrayLike = 0.15,
    *,
    fill: Moduli = EMPTY,
) -> Moduli:
    """The differential effective medium: (1 − φ)·dK/dφ = (Kfill − K)·P, and so for G (Berryman, 1992).

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    aspect_ratio : array_like
        Short over long axis of the pores.
    fill : Moduli
        Moduli of what fills the pores, in Pa. They are empty by default.

    Returns
    -------
    Moduli
        In Pa. The arguments broadcast.

    References
    ----------
    Berryman (1992).
    """
    return _add_pores(Moduli(*floats(k_mineral, g_mineral)), porosity, [(1.0, aspect_ratio)], fill)


@units(porosity=FRACTION, clay=FRACTION)
def xu_white(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    clay: ArrayLike,
    aspect_ratio: ArrayLike = 0.12,
    clay_aspect_ratio: ArrayLike = 0.035,
) -> Moduli:
    """The dry frame of a shaly sand, with stiff pores in the sand and flat ones in the clay (Xu and White,
    1995).

    The pores are shared as the solid is, of which ``clay`` is a fraction. The moduli are the mixed solid's.

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    clay : array_like
        Clay as a fraction of the solid.
    aspect_ratio : array_like
        Short over long axis of the pores.
    clay_aspect_ratio : array_like
        The same of the clay's pores.

    Returns
    -------
    Moduli
        The dry moduli, in Pa. The arguments broadcast.

    References
    ----------
    Xu and White (1995).
    """
    share = share_of(clay, 1.0)
    pores = [(1 - share, aspect_ratio), (share, clay_aspect_ratio)]
    return _add_pores(Moduli(*floats(k_mineral, g_mineral)), porosity, pores, EMPTY)


def _add_pores(
    host: Moduli, porosity: ArrayLike, pores: Sequence[tuple[ArrayLike, ArrayLike]], fill: Moduli
) -> Moduli:
    """Integrate ln K and ln G against −ln(1 − φ), in which a dry frame's equations are nearly linear."""
    phi = share_of(porosity, 1.0)
    span = -np.log1p(-np.where(phi < 1, phi, np.nan))
    families = [floats(share, aspect) for share, aspect in pores]

    def slope(state: Array) -> Array:
        # Below e⁻³⁰⁰ Pa nothing is left of a frame, and only the ratio of its moduli still matters.
        medium = Moduli(*np.exp(state - np.minimum(state[0] + 300, 0)))
        p, q = sum(s * np.array(concentration_factors(medium, fill, a)) for s, a in families)  # type: ignore[misc]
        return span * np.array([(fill.k / medium.k - 1) * p, (fill.g / medium.g - 1) * q])

    parts = (host.k, host.g, span, fill.k, fill.g, *(part for family in families for part in family))
    start = np.log(np.broadcast_arrays(*parts)[:2])
    flattest = min(_checked(aspect).min() for _, aspect in families)
    # Flat pores make the equations stiff, in proportion to their crack density.
    steps = 4 + int(np.nanmax(span, initial=0.5) / flattest / 2)
    return Moduli(*np.exp(_runge_kutta(slope, start, steps)))


def _runge_kutta(slope: Callable[[Array], Array], state: Array, steps: int) -> Array:
    for _ in range(steps):
        a = slope(state) / steps
        b = slope(state + a / 2) / steps
        c = slope(state + b / 2) / steps
        state = state + (a + 2 * b + 2 * c + slope(state + c) / steps) / 6
    return state


def _shape(aspect_ratio: ArrayLike) -> tuple[Array, Array]:
    """Berryman's θ and f of an oblate spheroid. Those of a sphere are the limits 2/3 and −2/5."""
    alpha = _checked(aspect_ratio)
    sphere = alpha > 0.9999
    alpha = np.where(sphere, 0.5, alpha)
    squared = 1 - alpha**2
    theta = alpha / squared**1.5 * (np.arccos(alpha) - alpha * np.sqrt(squared))
    return np.where(sphere, 2 / 3, theta), np.where(sphere, -0.4, alpha**2 / squared * (3 * theta - 2))


def _checked(aspect_ratio: ArrayLike) -> Array:
    (alpha,) = floats(aspect_ratio)
    if not np.all((alpha >= 1e-4) & (alpha <= 1)):
        raise InputError("aspect_ratio must lie from 0.0001, a flat crack, to 1, a sphere.")
    return alpha
