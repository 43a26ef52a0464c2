"""Pore fluids at reservoir conditions, after Batzle and Wang (1992), Geophysics 57, 1396.

Temperature is in °C and pressure is pore pressure in Pa. Inside, the equations keep the paper's MPa and g/cm³.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, PRESSURE, SALINITY, units
from lithoscope.errors import InputError
from lithoscope.rockphysics.bounds import reuss, voigt

# The velocity of pure water is Σ wᵢⱼ Tⁱ Pʲ.
_WATER = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)
_FULLY_LIVE = 50.0
"""The gas-oil ratio from which the equations of live oil stand alone."""


@dataclass(frozen=True)
class Fluid:
    """A pore fluid.

    Attributes
    ----------
    k : float or ndarray
        Bulk modulus, in Pa.
    density : float or ndarray
        Density, in kg/m³.

    References
    ----------
    Batzle and Wang (1992).
    """

    k: float | Array
    density: float | Array


@units(pressure=PRESSURE, salinity=SALINITY)
def brine(temperature: ArrayLike, pressure: ArrayLike, salinity: ArrayLike, *, warn: bool = True) -> Fluid:
    """Sodium chloride brine. ``salinity`` is a weight fraction: 30,000 ppm is 0.03.

    Parameters
    ----------
    temperature : array_like
        In °C.
    pressure : array_like
        Pore pressure, in Pa.
    salinity : array_like
        Sodium chloride as a weight fraction: 30,000 ppm is 0.03.
    warn : bool
        Whether to warn above 100 MPa, where the law soon fails.

    Returns
    -------
    Fluid
        In Pa and kg/m³. The arguments broadcast.

    References
    ----------
    Batzle and Wang (1992).

    Examples
    --------
    >>> from lithoscope import rockphysics as rp
    >>> water = rp.brine(20, 0.1e6, 0.0)  # Sound travels at 1482 m/s in fresh water at 20 °C.
    >>> round(float(water.k / water.density) ** 0.5)
    1482
    """
    t, p = _conditions(temperature, pressure)
    s = np.asarray(salinity, dtype=float)
    if np.any((s < 0) | (s > 0.35)):
        raise InputError("salinity is a weight fraction from 0 to 0.35: 30,000 ppm is 0.03.")
    _warn(beyond_range("brine", temperature, pressure) if warn else [])
    water = 1 + 1e-6 * (
        -80 * t - 3.3 * t**2 + 0.00175 * t**3 + 489 * p - 2 * t * p + 0.016 * t**2 * p
        - 1.3e-5 * t**3 * p - 0.333 * p**2 - 0.002 * t * p**2
    )  # fmt: skip
    density = water + s * (
        0.668 + 0.44 * s + 1e-6 * (300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s))
    )
    velocity = (
        polyval2d(t, p, _WATER)
        + s * (1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p - 0.0476 * p**2)
        + s**1.5 * (780 - 10 * p + 0.16 * p**2)
        - 820 * s**2
    )
    return Fluid(1e3 * density * velocity**2, 1e3 * density)


@units(pressure=PRESSURE)
def gas(temperature: ArrayLike, pressure: ArrayLike, gravity: ArrayLike = 0.6, *, warn: bool = True) -> Fluid:
    """Hydrocarbon gas, with its adiabatic modulus. ``gravity`` is its density relative to air.

    Parameters
    ----------
    temperature : array_like
        In °C.
    pressure : array_like
        Pore pressure, in Pa.
    gravity : array_like
        Density relative to air.
    warn : bool
        Whether to warn above 100 MPa, and where the gas would condense.

    Returns
    -------
    Fluid
        In Pa and kg/m³. The arguments broadcast.

    References
    ----------
    Batzle and Wang (1992).
    """
    t, p = _conditions(temperature, pressure)
    g = np.asarray(gravity, dtype=float)
    _warn(beyond_range("gas", temperature, pressure, g) if warn else [])
    kelvin = t + 273.15
    pr, tr = p / (4.892 - 0.4048 * g), kelvin / (94.72 + 170.75 * g)
    decay = (0.45 + 8 * (0.56 - 1 / tr) ** 2) / tr
    e = 0.109 * (3.85 - tr) ** 2 * np.exp(-decay * pr**1.2)
    slope = 0.03 + 0.00527 * (3.5 - tr) ** 3
    z = slope * pr + 0.642 * tr - 0.007 * tr**4 - 0.52 + e
    dz = slope - 1.2 * decay * pr**0.2 * e
    gamma = 0.85 + 5.6 / (pr + 2) + 27.1 / (pr + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (pr + 1))
    return Fluid(1e6 * p * gamma / (1 - pr / z * dz), 1e3 * 28.8 * g * p / (z * 8.31441 * kelvin))


@units(pressure=PRESSURE)
def most_dissolved_gas(
    temperature: ArrayLike, pressure: ArrayLike, api: ArrayLike, gas_gravity: ArrayLike = 0.6
) -> Array:
    """The gas-oil ratio of an oil at its bubble point, in litres per litre.

    Parameters
    ----------
    temperature : array_like
        In °C.
    pressure : array_like
        Pore pressure, in Pa.
    api : array_like
        Gravity of the oil, in degrees API.
    gas_gravity : array_like
        Density of the gas relative to air.

    Returns
    -------
    ndarray
        Litres of gas in a litre of oil. The arguments broadcast.

    References
    ----------
    Batzle and Wang (1992).
    """
    t, p = _conditions(temperature, pressure)
    api, g = floats(api, gas_gravity)
    return 2.03 * g * (p * np.exp(0.02878 * api - 0.00377 * t)) ** 1.205


@units(pressure=PRESSURE)
def oil(
    temperature: ArrayLike,
    pressure: ArrayLike,
    api: ArrayLike,
    gas_oil_ratio: ArrayLike = 0.0,
    gas_gravity: ArrayLike = 0.6,
    *,
    compressed: bool = True,
    warn: bool = True,
) -> Fluid:
    """Dead oil, or live oil with ``gas_oil_ratio`` litres of gas dissolved in each litre.

    The paper's equations of live oil do not meet those of dead oil at no gas. The difference is faded out over the
    first 50 litres of gas, so that nothing jumps.

    Parameters
    ----------
    temperature : array_like
        In °C.
    pressure : array_like
        Pore pressure, in Pa.
    api : array_like
        Gravity of the oil, in degrees API.
    gas_oil_ratio : array_like
        Litres of gas dissolved in a litre of oil.
    gas_gravity : array_like
        Density of the gas relative to air.
    compressed : bool
        Whether pressure raises the density of live oil. If not, it is that at the bubble point, with no fading.
    warn : bool
        Whether to warn above 70 MPa or 150 °C.

    Returns
    -------
    Fluid
        In Pa and kg/m³. The arguments broadcast.

    References
    ----------
    Batzle and Wang (1992).
    """
    t, p = _conditions(temperature, pressure)
    api, ratio, g = floats(api, gas_oil_ratio, gas_gravity)
    if np.any((api < 5) | (api > 100) | (ratio < 0)):
        raise InputError("api must lie from 5 to 100, and gas_oil_ratio cannot be negative.")
    most = most_dissolved_gas(temperature, pressure, api, g)
    if np.any(ratio > most):
        raise InputError(
            f"gas_oil_ratio is more than this oil can dissolve, which is {np.min(most):.0f} l/l."
        )
    _warn(beyond_range("oil", temperature, pressure) if warn else [])
    surface = 141.5 / (api + 131.5)

    def squeezed(density: Array) -> Array:
        return density + (0.00277 * p - 1.71e-7 * p**3) * (density - 1.15) ** 2 + 3.49e-4 * p

    def speed(density: Array) -> Array:
        coupling = 0.0115 * (4.12 * np.sqrt(1.08 / density - 1) - 1)
        return 2096 * np.sqrt(density / (2.6 - density)) - 3.7 * t + 4.64 * p + coupling * t * p

    def live(gas: Array) -> tuple[Array, Array]:
        swelling = 0.972 + 0.00038 * (2.4 * gas * np.sqrt(g / surface) + t + 17.8) ** 1.175
        saturated = (surface + 0.0012 * g * gas) / swelling
        return squeezed(saturated) if compressed else saturated, speed(surface / swelling / (1 + 0.001 * gas))

    dead = squeezed(surface) / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175), speed(surface)
    fading = np.maximum(1 - ratio / _FULLY_LIVE, 0) ** 2 if compressed else ratio == 0
    density, velocity = (
        value + fading * (without_gas - at_no_gas)
        for value, without_gas, at_no_gas in zip(live(ratio), dead, live(0 * ratio), strict=True)
    )
    return Fluid(1e3 * density * velocity**2, 1e3 * density)


@units(pressure=PRESSURE)
def carbon_dioxide(temperature: ArrayLike, pressure: ArrayLike) -> Fluid:
    """Pure CO₂ in any phase, from the equation of state of Span and Wagner (1996) in CoolProp.

    Parameters
    ----------
    temperature : array_like
        In °C.
    pressure : array_like
        Pore pressure, in Pa.

    Returns
    -------
    Fluid
        In Pa and kg/m³. The arguments broadcast.

    References
    ----------
    Span and Wagner (1996).
    """
    try:
        from CoolProp.CoolProp import PropsSI
    except ImportError:
        raise InputError("CO2 needs CoolProp. Install it with: pip install 'lithoscope[co2]'.") from None
    t, p = _conditions(temperature, pressure)
    state = ("T", t.ravel() + 273.15, "P", 1e6 * p.ravel(), "CO2")
    try:
        density, velocity = (np.reshape(PropsSI(name, *state), t.shape) for name in ("D", "A"))
    except ValueError:
        raise InputError("CO2 is not a fluid at this temperature and pressure. Check both.") from None
    density = np.where(np.isfinite(density), density, np.nan)[()]
    return Fluid(density * velocity**2, density)


def mix_fluids(
    saturations: Sequence[ArrayLike], fluids: Sequence[Fluid], mixing: Literal["uniform", "voigt"] = "uniform"
) -> Fluid:
    """Fluids that share one pressure (Wood's equation), or the ``voigt`` bound on any coarser mixture.

    Parameters
    ----------
    saturations : Sequence[array_like]
        The share of the pores that each fluid fills. They add to 1.
    fluids : Sequence[Fluid]
        The fluids, in Pa and kg/m³.
    mixing : str
        How the fluids share the pores.

    Returns
    -------
    Fluid
        In Pa and kg/m³. The arguments broadcast.

    References
    ----------
    Batzle and Wang (1992).
    """
    average = {"uniform": reuss, "voigt": voigt}[mixing]
    return Fluid(average(saturations, [f.k for f in fluids]), voigt(saturations, [f.density for f in fluids]))


@units(saturation=FRACTION)
def brie(saturation: ArrayLike, liquid: Fluid, gas: Fluid, exponent: ArrayLike = 3.0) -> Fluid:
    """K = (Kliquid − Kgas)·Sᵉ + Kgas at a liquid ``saturation`` S (Brie and others, 1995).

    The empirical law can fall below Wood's equation, which no mixture does. There Wood's value is given.

    Parameters
    ----------
    saturation : array_like
        Of the liquid, as a fraction.
    liquid, gas : Fluid
        The two fluids, in Pa and kg/m³.
    exponent : array_like
        1 is Voigt's bound, and more comes nearer to Wood's equation.

    Returns
    -------
    Fluid
        In Pa and kg/m³. The arguments broadcast.

    References
    ----------
    Brie and others (1995).
    """
    s, e = floats(saturation, exponent)
    uniform = mix_fluids([s, 1 - s], [liquid, gas])
    return Fluid(np.maximum((liquid.k - gas.k) * s**e + gas.k, uniform.k), uniform.density)


def beyond_range(
    name: str, temperature: ArrayLike, pressure: ArrayLike, gravity: ArrayLike = 0.6
) -> list[str]:
    """Why the law of ``brine``, ``oil`` or ``gas`` should be doubted at any of these conditions, in °C and Pa."""
    t, p = _conditions(temperature, pressure)
    hottest, highest = np.nanmax(t, initial=0), np.nanmax(p, initial=0)
    found = []
    if name == "brine" and highest > 100:
        found.append(f"holds to 100 MPa, not {highest:.0f}: at 150 MPa its modulus can be 50% too high")
    if name == "oil" and (highest > 70 or hottest > 150):
        found.append(
            f"is extrapolated beyond 70 MPa and 150 °C, here to {highest:.0f} MPa and {hottest:.0f} °C"
        )
    if name == "gas" and highest > 100:
        found.append(f"is extrapolated beyond 100 MPa, here to {highest:.0f}")
    if name == "gas" and np.any(t + 273.15 < 1.1 * (94.72 + 170.75 * np.asarray(gravity))):
        found.append("fails where gas this heavy is near its critical temperature, and would condense")
    return [f"Batzle and Wang's {name} {words}. Give measured values if you have them." for words in found]


def _warn(doubts: list[str]) -> None:
    for words in doubts:
        warnings.warn(words, stacklevel=4)


def _conditions(temperature: ArrayLike, pressure: ArrayLike) -> tuple[Array, Array]:
    t, p = np.broadcast_arrays(*floats(temperature, pressure))
    if np.any(p < 1e4):
        raise InputError("pressure must be positive and in Pa: 20 MPa is 20e6.")
    if np.any((t < -5) | (t > 350)):
        raise InputError("temperature must be in °C, from -5 to 350.")
    return t, p / 1e6
