"""Gassmann's (1951) relations between a dry frame and the saturated rock, at low frequency."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, require_one_unit, units
from lithoscope.rockphysics.bounds import reuss
from lithoscope.rockphysics.elastic import Moduli, Rock
from lithoscope.rockphysics.fluids import Fluid


@units(porosity=FRACTION)
def saturated_modulus(
    k_dry: ArrayLike, k_mineral: ArrayLike, k_fluid: ArrayLike, porosity: ArrayLike
) -> Array:
    """Ksat = Kdry + (1 − Kdry/K0)² / (φ/Kfl + (1 − φ)/K0 − Kdry/K0²), in Pa.

    Parameters
    ----------
    k_dry : array_like
        Bulk modulus of the dry frame, in Pa.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    k_fluid : array_like
        Bulk modulus of the pore fluid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.

    Returns
    -------
    ndarray
        In Pa. The arguments broadcast.

    References
    ----------
    Gassmann (1951).
    """
    dry, mineral, fluid, phi = floats(k_dry, k_mineral, k_fluid, porosity)
    require_one_unit("k_fluid and k_mineral", fluid, mineral, 1e-7, 100)
    biot = 1 - dry / mineral
    with np.errstate(invalid="ignore", divide="ignore"):
        return dry + np.where(np.abs(biot) < 1e-12, 0.0, biot**2 / (phi / fluid + (biot - phi) / mineral))


@units(porosity=FRACTION)
def dry_modulus(
    k_saturated: ArrayLike, k_mineral: ArrayLike, k_fluid: ArrayLike, porosity: ArrayLike
) -> Array:
    """The frame's bulk modulus in Pa; NaN where no frame from zero to the mineral explains the rock.

    Parameters
    ----------
    k_saturated : array_like
        Bulk modulus of the saturated rock, in Pa.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    k_fluid : array_like
        Bulk modulus of the pore fluid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.

    Returns
    -------
    ndarray
        In Pa. The arguments broadcast.

    References
    ----------
    Gassmann (1951).
    """
    wet, mineral, fluid, phi = floats(k_saturated, k_mineral, k_fluid, porosity)
    require_one_unit("k_fluid and k_mineral", fluid, mineral, 1e-7, 100)
    require_one_unit("The rock's modulus and k_mineral", wet, mineral, 2e-3, 100)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = phi * mineral / fluid
        dry = (wet * (ratio + 1 - phi) - mineral) / (ratio + wet / mineral - 1 - phi)
    possible = (dry > 0) & (dry < mineral) & (phi > 0) & (phi < 1) & (fluid < mineral)
    return np.where(possible, dry, np.nan)[()]


@units(porosity=FRACTION)
def saturate(
    dry: Moduli, *, porosity: ArrayLike, k_mineral: ArrayLike, mineral_density: ArrayLike, fluid: Fluid
) -> Rock:
    """The rock that a dry frame makes with its pores filled.

    Parameters
    ----------
    dry : Moduli
        Moduli of the dry frame, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    mineral_density : array_like
        Density of the solid, in kg/m³.
    fluid : Fluid
        The pore fluid, in Pa and kg/m³.

    Returns
    -------
    Rock
        In m/s and kg/m³. The arguments broadcast.

    References
    ----------
    Gassmann (1951).
    """
    phi, solid = floats(porosity, mineral_density)
    require_one_unit("The fluid's density and mineral_density", fluid.density, solid, 0, 10)
    k = saturated_modulus(dry.k, k_mineral, fluid.k, phi)
    return Rock.from_moduli(k, dry.g, (1 - phi) * solid + phi * fluid.density)


@units(porosity=FRACTION)
def substitute_fluid(
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    *,
    porosity: ArrayLike,
    k_mineral: ArrayLike,
    old: Fluid,
    new: Fluid,
) -> Rock:
    """The rock with ``new`` in its pores in place of ``old``. An impossible sample is NaN.

    Parameters
    ----------
    vp, vs, density : array_like
        P and S velocity in m/s, and density in kg/m³.
    porosity : array_like
        Total porosity, as a fraction.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    old, new : Fluid
        The fluid in place and the one to put in, in Pa and kg/m³.

    Returns
    -------
    Rock
        In m/s and kg/m³. The arguments broadcast.

    References
    ----------
    Gassmann (1951).

    Examples
    --------
    >>> from lithoscope import rockphysics as rp
    >>> brine, oil = rp.Fluid(2.8e9, 1090), rp.Fluid(1.0e9, 780)
    >>> pay = rp.substitute_fluid(2900, 1450, 2180, porosity=0.3, k_mineral=36.8e9, old=brine, new=oil)
    >>> round(float(pay.density))  # 2180 less 0.3 × 310
    2087
    """
    rock, phi = Rock(*floats(vp, vs, density)), np.asarray(porosity, dtype=float)
    k = saturated_modulus(dry_modulus(rock.k, k_mineral, old.k, phi), k_mineral, new.k, phi)
    require_one_unit("The fluid's density and density", old.density, rock.density, 0, 10)
    filled = rock.density + phi * (new.density - old.density)
    possible = np.isfinite(k) & (rock.density > phi * old.density)
    return Rock.from_moduli(k, rock.g, np.where(possible, filled, np.nan))


@units(porosity=FRACTION)
def patchy_modulus(
    dry: Moduli,
    k_mineral: ArrayLike,
    porosity: ArrayLike,
    saturations: Sequence[ArrayLike],
    fluids: Sequence[Fluid],
) -> Array:
    """The bulk modulus with each fluid in patches of its own: 1/M = Σ Sᵢ/Mᵢ (Mavko and Mukerji, 1998).

    Parameters
    ----------
    dry : Moduli
        Moduli of the dry frame, in Pa.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    saturations : Sequence[array_like]
        The share of the pores that each fluid fills. They add to 1.
    fluids : Sequence[Fluid]
        The fluids, in Pa and kg/m³.

    Returns
    -------
    ndarray
        In Pa. The arguments broadcast.

    References
    ----------
    Mavko and Mukerji (1998).
    """
    shear = 4 / 3 * dry.g
    patches = [saturated_modulus(dry.k, k_mineral, fluid.k, porosity) + shear for fluid in fluids]
    return reuss(saturations, patches) - shear
