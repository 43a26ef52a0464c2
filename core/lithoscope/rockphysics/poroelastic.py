"""Substitution beyond Gassmann's isotropic rock of one mineral and a fluid. Moduli are in Pa."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.rockphysics.bounds import hashin_shtrikman
from lithoscope.rockphysics.elastic import Moduli
from lithoscope.rockphysics.granular import share_of

_VOLUMETRIC = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])


@units(porosity=FRACTION)
def pore_stiffness(k_dry: ArrayLike, k_mineral: ArrayLike, porosity: ArrayLike) -> Array:
    """Kφ in 1/Kdry = 1/K₀ + φ/Kφ (Mavko and Mukerji, 1995). The softer the pores, the more fluids show.

    Parameters
    ----------
    k_dry : array_like
        Bulk modulus of the dry frame, in Pa.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.

    Returns
    -------
    ndarray
        In Pa. The arguments broadcast.

    References
    ----------
    Mavko and Mukerji (1995).
    """
    dry, mineral, phi = floats(k_dry, k_mineral, porosity)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((dry >= 0) & (dry < mineral), phi / (1 / dry - 1 / mineral), np.nan)[()]


@units(porosity=FRACTION)
def modulus_from_pore_stiffness(
    k_pore: ArrayLike, k_mineral: ArrayLike, porosity: ArrayLike, k_fluid: ArrayLike = 0.0
) -> Array:
    """1/K = 1/K₀ + φ / [Kφ + K₀Kfl/(K₀ − Kfl)]: Gassmann's relation, and the dry rock without a fluid.

    Parameters
    ----------
    k_pore : array_like
        Pore stiffness, in Pa.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    k_fluid : array_like
        Bulk modulus of the pore fluid, in Pa.

    Returns
    -------
    ndarray
        The bulk modulus, in Pa. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    pore, mineral, phi, fluid = floats(k_pore, k_mineral, porosity, k_fluid)
    return 1 / (1 / mineral + phi / (pore + mineral * fluid / (mineral - fluid)))


@units(porosity=FRACTION)
def brown_korringa(
    stiffness: ArrayLike, *, porosity: ArrayLike, k_mineral: ArrayLike, k_old: ArrayLike, k_new: ArrayLike
) -> Array:
    """An anisotropic rock's stiffness ``[..., 6, 6]`` with another fluid (Brown and Korringa, 1975).

    The mineral is isotropic. A fluid modulus of 0 is the dry rock. The result is NaN where the dry frame that
    the input implies is not stable.

    Parameters
    ----------
    stiffness : array_like
        ``[..., 6, 6]`` in Voigt's notation, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    k_mineral : array_like
        Bulk modulus of the solid, in Pa.
    k_old, k_new : array_like
        Bulk moduli of the fluid in place and of the new one, in Pa.

    Returns
    -------
    ndarray
        ``[..., 6, 6]``, in Pa.

    References
    ----------
    Brown and Korringa (1975).
    """
    given, phi, mineral, old, new = floats(stiffness, porosity, k_mineral, k_old, k_new)

    def shifted(compliance: Array, fluid: Array, sign: float) -> Array:
        excess = compliance @ _VOLUMETRIC - _VOLUMETRIC / (3 * mineral[..., None])
        with np.errstate(divide="ignore"):
            storage = phi * (1 / fluid - 1 / mineral) + sign * (excess @ _VOLUMETRIC)
        return compliance - sign * excess[..., :, None] * excess[..., None, :] / storage[..., None, None]

    dry = shifted(np.linalg.inv(given), old, -1.0)
    stable = (np.linalg.eigvalsh(np.nan_to_num(dry))[..., 0] > 0) & (
        dry @ _VOLUMETRIC @ _VOLUMETRIC > 1 / mineral
    )
    return np.where(stable[..., None, None], np.linalg.inv(shifted(dry, new, 1.0)), np.nan)


def berryman_milton(
    k_dry: ArrayLike,
    k_fluid: ArrayLike,
    *,
    fraction: ArrayLike,
    k_frames: tuple[ArrayLike, ArrayLike],
    k_minerals: tuple[ArrayLike, ArrayLike],
    porosities: tuple[ArrayLike, ArrayLike],
) -> Array:
    """The saturated modulus of two porous rocks welded together (Berryman and Milton, 1991).

    ``k_dry`` is the composite's own dry modulus, and ``fraction`` is the share of the first rock. The two
    frames must differ, and ``k_dry`` must lie between them.

    Parameters
    ----------
    k_dry : array_like
        Bulk modulus of the dry frame, in Pa.
    k_fluid : array_like
        Bulk modulus of the pore fluid, in Pa.
    fraction : array_like
        The volume share of the first rock.
    k_frames, k_minerals : tuple[array_like, array_like]
        Bulk moduli of each rock's dry frame and solid, in Pa.
    porosities : tuple[array_like, array_like]
        Of each rock, as fractions.

    Returns
    -------
    ndarray
        In Pa. The arguments broadcast.

    References
    ----------
    Berryman and Milton (1991).
    """
    dry, fluid, share = floats(k_dry, k_fluid, fraction)
    frames, minerals, pores = floats(*k_frames), floats(*k_minerals), floats(*porosities)
    biot = [1 - frame / mineral for frame, mineral in zip(frames, minerals, strict=True)]
    with np.errstate(divide="ignore", invalid="ignore"):
        slope = (biot[1] - biot[0]) / (frames[1] - frames[0])
        whole = biot[0] + (biot[1] - biot[0]) * share_of(dry - frames[0], frames[1] - frames[0])
    storage = sum(
        f * (phi / fluid + (alpha - phi) / mineral + (alpha - whole) * slope)
        for f, alpha, phi, mineral in zip((share, 1 - share), biot, pores, minerals, strict=True)
    )
    return dry + whole**2 / storage


@units(porosity=FRACTION)
def bounding_average(
    rock: Moduli, *, porosity: ArrayLike, mineral: Moduli, old: Moduli, new: Moduli
) -> Moduli:
    """The rock with another fill, which may be a solid such as bitumen or ice (Marion and Nur, 1991).

    A heuristic: each modulus keeps its place between the Hashin-Shtrikman bounds. Outside them it is NaN.

    Parameters
    ----------
    rock, mineral : Moduli
        Moduli of the rock and of its solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    old, new : Moduli
        Moduli of the fill in place and of the new one, in Pa.

    Returns
    -------
    Moduli
        In Pa.

    References
    ----------
    Marion and Nur (1991).
    """
    phi = share_of(porosity, 1.0)
    before, after = (
        hashin_shtrikman([1 - phi, phi], [mineral.k, fill.k], [mineral.g, fill.g]) for fill in (old, new)
    )
    k = share_of(rock.k - before.lower.k, before.upper.k - before.lower.k)
    g = share_of(rock.g - before.lower.g, before.upper.g - before.lower.g)
    return Moduli((1 - k) * after.lower.k + k * after.upper.k, (1 - g) * after.lower.g + g * after.upper.g)
