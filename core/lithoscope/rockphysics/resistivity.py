"""Water saturation from resistivity. Resistivities are in ohm·m."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, SALINITY, units
from lithoscope.errors import InputError


@units(salinity=SALINITY)
def brine_resistivity(temperature: ArrayLike, salinity: ArrayLike) -> Array:
    """Rw = (0.0123 + 3647.5 / ppm^0.955) · 45.4 / (T + 21.5), for sodium chloride.

    Parameters
    ----------
    temperature : array_like
        In °C.
    salinity : array_like
        Sodium chloride as a weight fraction: 30,000 ppm is 0.03.

    Returns
    -------
    ndarray
        In ohm·m. The arguments broadcast.

    References
    ----------
    Bateman and Konen (1977); Arps (1953).
    """
    t, s = floats(temperature, salinity)
    if np.any(s <= 0):
        raise InputError("The resistivity of brine needs a salinity above zero.")
    return (0.0123 + 3647.5 / (1e6 * s) ** 0.955) * 45.4 / (t + 21.5)


@units(porosity=FRACTION, clay=FRACTION)
def water_saturation(
    resistivity: ArrayLike,
    porosity: ArrayLike,
    water_resistivity: ArrayLike,
    clay: ArrayLike = 0.0,
    shale_resistivity: ArrayLike = np.inf,
    *,
    a: float = 1.0,
    m: float = 2.0,
    n: float = 2.0,
) -> Array:
    """The Indonesia equation, 1/√Rt = (C^(1 − C/2)/√Rsh + √(φᵐ / a·Rw)) · Sw^(n/2), which is Archie's with no clay.

    Parameters
    ----------
    resistivity : array_like
        Deep resistivity, in ohm·m.
    porosity : array_like
        As a fraction.
    water_resistivity, shale_resistivity : array_like
        Of the brine at the rock's temperature, and of shale nearby, in ohm·m.
    clay : array_like
        Shale as a fraction.
    a, m, n : float
        The tortuosity factor, and the exponents of cementation and saturation.

    Returns
    -------
    ndarray
        A fraction, at most 1. NaN where the resistivity is not above zero. The arguments broadcast.

    References
    ----------
    Archie (1942); Poupon and Leveaux (1971).

    Examples
    --------
    >>> from lithoscope import rockphysics as rp
    >>> float(rp.water_saturation(20, 0.25, 0.05).round(3))  # √(Rw / φ²Rt)
    0.2
    """
    (logged,) = floats(resistivity)
    wet = wet_resistivity(porosity, water_resistivity, clay, shale_resistivity, a=a, m=m)
    return np.minimum((wet / np.where(logged > 0, logged, np.nan)) ** (1 / n), 1.0)


def wet_resistivity(
    porosity: ArrayLike, water: ArrayLike, clay: ArrayLike, shale: ArrayLike, *, a: float, m: float
) -> Array:
    """That of the rock when full of brine."""
    phi, rw, c, rsh = floats(porosity, water, clay, shale)
    with np.errstate(divide="ignore", invalid="ignore"):
        return (c ** (1 - c / 2) / np.sqrt(rsh) + np.sqrt(np.maximum(phi, 0) ** m / (a * rw))) ** -2
