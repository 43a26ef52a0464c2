"""Bounds on the modulus of a mixture. Each argument lists the phases; a phase's entry may be an array."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.elastic import Moduli


@record
class Bounds:
    lower: Moduli
    upper: Moduli


def voigt(fractions: Sequence[ArrayLike], moduli: Sequence[ArrayLike]) -> Array:
    """The Voigt average and upper bound, Σ fᵢMᵢ.

    Parameters
    ----------
    fractions : Sequence[array_like]
        The volume fraction of each phase. They add to 1, and each may be an array.
    moduli : Sequence[array_like]
        The modulus of each phase, in Pa.

    Returns
    -------
    ndarray
        The modulus, in Pa. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    return np.asarray(sum(f * m for f, m in _phases(fractions, moduli)))[()]


def reuss(fractions: Sequence[ArrayLike], moduli: Sequence[ArrayLike]) -> Array:
    """The Reuss average and lower bound, 1 / Σ (fᵢ/Mᵢ), which is exact for fluids and suspensions.

    Parameters
    ----------
    fractions : Sequence[array_like]
        The volume fraction of each phase. They add to 1, and each may be an array.
    moduli : Sequence[array_like]
        The modulus of each phase, in Pa.

    Returns
    -------
    ndarray
        The modulus, in Pa. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return 1 / np.asarray(sum(np.where(f == 0, 0.0, f / m) for f, m in _phases(fractions, moduli)))


def hill(fractions: Sequence[ArrayLike], moduli: Sequence[ArrayLike]) -> Array:
    """The mean of the Voigt and Reuss bounds (Hill, 1952).

    Parameters
    ----------
    fractions : Sequence[array_like]
        The volume fraction of each phase. They add to 1, and each may be an array.
    moduli : Sequence[array_like]
        The modulus of each phase, in Pa.

    Returns
    -------
    ndarray
        The modulus, in Pa. The arguments broadcast.

    References
    ----------
    Hill (1952).
    """
    return (voigt(fractions, moduli) + reuss(fractions, moduli)) / 2


def hashin_shtrikman(
    fractions: Sequence[ArrayLike], k: Sequence[ArrayLike], g: Sequence[ArrayLike]
) -> Bounds:
    """The narrowest bounds for an isotropic mixture (Hashin and Shtrikman, 1963).

    The extremes of K and G are taken apart (Walpole, 1966), so no phase need be the stiffest in both. A fluid
    has G = 0. A phase that is absent sets no extreme.

    Parameters
    ----------
    fractions : Sequence[array_like]
        The volume fraction of each phase. They add to 1, and each may be an array.
    k, g : Sequence[array_like]
        Bulk and shear modulus of each phase, in Pa.

    Returns
    -------
    Bounds
        The ``lower`` and the ``upper`` moduli, in Pa. The arguments broadcast.

    References
    ----------
    Hashin and Shtrikman (1963); Walpole (1966).
    """

    def extreme(pick: np.ufunc, moduli: Sequence[ArrayLike]) -> Array:
        return reduce(pick, (np.where(f > 0, m, np.nan) for f, m in _phases(fractions, moduli)))

    lower, upper = (
        coated_mixture(fractions, k, g, Moduli(extreme(pick, k), extreme(pick, g)))
        for pick in (np.fmin, np.fmax)
    )
    return Bounds(lower, upper)


def coated_mixture(
    fractions: Sequence[ArrayLike], k: Sequence[ArrayLike], g: Sequence[ArrayLike], shell: Moduli
) -> Moduli:
    """The Hashin-Shtrikman form with ``shell`` as the connected phase.

    K = [Σ fᵢ/(Kᵢ + y)]⁻¹ − y and G = [Σ fᵢ/(Gᵢ + z)]⁻¹ − z, with y = 4G/3 and z = ζ of the shell.
    """
    y, z = 4 / 3 * shell.g, zeta(shell)
    return Moduli(
        reuss(fractions, [each + y for each in floats(*k)]) - y,
        reuss(fractions, [each + z for each in floats(*g)]) - z,
    )


def zeta(moduli: Moduli) -> Array:
    """ζ = G/6 · (9K + 8G)/(K + 2G), which is zero for a fluid or a void."""
    k, g = floats(moduli.k, moduli.g)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(g == 0, 0.0, g / 6 * (9 * k + 8 * g) / (k + 2 * g))


def _phases(fractions: Sequence[ArrayLike], moduli: Sequence[ArrayLike]) -> list[tuple[Array, Array]]:
    shares = floats(*fractions)
    if len(shares) != len(moduli):
        raise InputError("Give one fraction for each modulus.")
    incomplete = np.count_nonzero(np.abs(sum(shares) - 1) > 1e-6)
    if incomplete or any(np.count_nonzero(each < -1e-9) for each in shares):
        raise InputError("The fractions of a mixture must be positive and add up to 1.")
    return list(zip(shares, floats(*moduli), strict=True))
