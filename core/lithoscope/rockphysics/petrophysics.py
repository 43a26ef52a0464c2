"""Clay and porosity from logs."""

from typing import Literal

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.errors import InputError

ClayLaw = Literal["linear", "larionov_young", "larionov_old", "stieber", "clavier"]


def clay_from_gamma_ray(
    gamma_ray: ArrayLike, clean: float | None = None, shale: float | None = None, law: ClayLaw = "linear"
) -> Array:
    """A shale fraction from the index I = (GR − clean)/(shale − clean), which ends at 0 and 1.

    The readings of ``clean`` sand and of ``shale`` default to the log's 5th and 95th percentiles, which
    presumes that it holds both. The curved laws give less clay: Larionov (1969) for Tertiary and for older
    rocks, Stieber (1970), and Clavier and others (1971).

    Parameters
    ----------
    gamma_ray : array_like
        In API units.
    clean, shale : float, optional
        The readings of clean sand and of shale, in API units.
    law : ClayLaw
        From the index to clay.

    Returns
    -------
    ndarray
        A fraction.

    References
    ----------
    Larionov (1969); Stieber (1970); Clavier and others (1971).
    """
    (log,) = floats(gamma_ray)
    live = log[np.isfinite(log)]
    if not live.size:
        return log.copy()
    low = np.percentile(live, 5) if clean is None else clean
    high = np.percentile(live, 95) if shale is None else shale
    if not high > low:
        raise InputError(f"The gamma ray of shale ({high:g}) must be above that of clean sand ({low:g}).")
    index = np.clip((log - low) / (high - low), 0, 1)
    return {
        "linear": index,
        "larionov_young": 0.083 * (2 ** (3.7 * index) - 1),
        "larionov_old": 0.33 * (2 ** (2 * index) - 1),
        "stieber": index / (3 - 2 * index),
        "clavier": np.clip(1.7 - np.sqrt(3.38 - (index + 0.7) ** 2), 0, 1),
    }[law]


def density_porosity(density: ArrayLike, mineral_density: ArrayLike, fluid_density: ArrayLike) -> Array:
    """φ = (ρ₀ − ρ)/(ρ₀ − ρfl), and NaN outside 0 to 1.

    Parameters
    ----------
    density : array_like
        Density, in kg/m³.
    mineral_density : array_like
        Density of the solid, in kg/m³.
    fluid_density : array_like
        Density of the pore fluid, in kg/m³.

    Returns
    -------
    ndarray
        A fraction. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    bulk, mineral, fluid = floats(density, mineral_density, fluid_density)
    with np.errstate(invalid="ignore", divide="ignore"):
        porosity = (mineral - bulk) / (mineral - fluid)
    return np.where((porosity >= 0) & (porosity < 1), porosity, np.nan)[()]


@units(porosity=FRACTION)
def bulk_density(porosity: ArrayLike, mineral_density: ArrayLike, fluid_density: ArrayLike) -> Array:
    """ρ = (1 − φ)ρ₀ + φρfl.

    Parameters
    ----------
    porosity : array_like
        Total porosity, as a fraction.
    mineral_density : array_like
        Density of the solid, in kg/m³.
    fluid_density : array_like
        Density of the pore fluid, in kg/m³.

    Returns
    -------
    ndarray
        In kg/m³. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    phi, mineral, fluid = floats(porosity, mineral_density, fluid_density)
    return (1 - phi) * mineral + phi * fluid
