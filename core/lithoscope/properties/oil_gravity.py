"""Oil gravity from the density of the pore fluid, with its uncertainty (after Royle, 2004)."""

from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import DENSITY, FRACTION, units
from lithoscope.errors import InputError
from lithoscope.records import record

_GRAVITIES = 61
_DEVIATES = np.linspace(-2.4, 2.4, 13)
_DENSITIES = np.arange(300.0, 1400.0, 2.0)
_LIGHTEST = 3.0
"""A fluid so many errors lighter than any oil's mix is something else, such as gas."""


@units(saturation=FRACTION)
def fluid_density(saturation: ArrayLike, brine: rp.Fluid, oil: rp.Fluid) -> Array:
    """The density in kg/m³ of brine and oil in the pores, at a water saturation.

    Parameters
    ----------
    saturation : array_like
        Water saturation, as a fraction.
    brine, oil : Fluid
        The two fluids.

    Returns
    -------
    ndarray
        In kg/m³.

    References
    ----------
    Royle (2004).
    """
    water = np.asarray(saturation, dtype=float)
    return water * brine.density + (1 - water) * oil.density


@record
class GravityRange:
    """Degrees API. There is a 90% chance of at least ``p90``, the heavy case, and 10% of at least ``p10``.

    Attributes
    ----------
    p90, p50, p10 : ndarray
        In degrees API.

    References
    ----------
    Royle (2004).
    """

    p90: Array
    p50: Array
    p10: Array


@record
class OilGravity:
    """Oil gravity from a predicted pore-fluid density, corrected for water and dissolved gas.

    The pore fluid is lighter than brine by (1 - Sw) (ρ brine - ρ oil), with Batzle and Wang's (1992) live oil.
    A prediction shows the share ``response`` of that, with a normal ``error`` in kg/m³. Water ``saturation``
    and the ``gas_oil_ratio`` in l/l are each a mean and a standard deviation. Before the seismic, every gravity
    in ``api_range`` that can hold the gas is equally likely. Temperature is in °C and pressure in Pa.

    Attributes
    ----------
    temperature : float
        In °C.
    pressure : float
        Pore pressure, in Pa.
    salinity : float
        Sodium chloride as a weight fraction: 30,000 ppm is 0.03.
    saturation, gas_oil_ratio : tuple[float, float]
        Mean and standard deviation of the water saturation, and of the gas-oil ratio in l/l.
    error : float
        In kg/m³.
    response : float
        A fraction.
    gas_gravity : float
        Density of the gas relative to air.
    api_range : tuple[float, float]
        In degrees API.
    compressed : bool
        Whether pressure raises the density of live oil.

    References
    ----------
    Batzle and Wang (1992).
    """

    KIND: ClassVar[str] = "oil_gravity"
    VERSION: ClassVar[int] = 2

    temperature: float
    pressure: float
    salinity: float
    saturation: tuple[float, float]
    gas_oil_ratio: tuple[float, float]
    error: float
    response: float = 1.0
    gas_gravity: float = 0.7
    api_range: tuple[float, float] = (12.0, 45.0)
    compressed: bool = True

    @staticmethod
    def upgrade(content: dict[str, Any], version: int) -> dict[str, Any]:
        """Keep the live oil of format 1, which had its density at the bubble point.

        Parameters
        ----------
        content : dict
            As it was saved.
        version : int
            Its format.

        Returns
        -------
        dict
            In the next format.
        """
        return content | {"compressed": False}

    def __post_init__(self) -> None:
        if not (0 <= self.saturation[0] < 1 and min(self.saturation[1], *self.gas_oil_ratio) >= 0):
            raise InputError(
                "The water saturation in oil must be from 0 to below 1. No spread or gas-oil ratio may be negative."
            )
        if not (self.error > 0 and self.response > 0 and 0 < self.api_range[0] < self.api_range[1] <= 70):
            raise InputError(
                "The error and the response must be positive, and api_range must increase within 0 to 70."
            )

    @units(density=DENSITY)
    def gravity(self, density: ArrayLike) -> GravityRange:
        """The range of gravities at predicted fluid densities in kg/m³.

        It is NaN where the density is nearer brine's than that of a middling oil's mix, or too low for any oil.

        Parameters
        ----------
        density : array_like
            Of the pore fluid, in kg/m³.

        Returns
        -------
        GravityRange
            In degrees API.
        """
        deficits, weights = self._scenarios
        brine = float(rp.brine(self.temperature, self.pressure, self.salinity).density)
        observed = np.asarray(density, dtype=float)
        oily = brine - observed > np.average(deficits, weights=weights) / 2
        oily &= brine - observed < deficits[weights > 0].max() + _LIGHTEST * self.error
        return GravityRange(
            *(np.where(oily, np.interp(observed, _DENSITIES, q), np.nan) for q in self._table)
        )

    @property
    def without_seismic(self) -> GravityRange:
        """The range before any density is known."""
        return GravityRange(*self._quantiles(self._scenarios[1].sum(axis=1)))

    @cached_property
    def _edges(self) -> Array:
        return np.linspace(*self.api_range, _GRAVITIES + 1)

    @cached_property
    def _scenarios(self) -> tuple[Array, Array]:
        """How much lighter than brine a prediction should be, and its weight, ``[gravity, scenario]``."""
        water, ratios = (mean + spread * _DEVIATES for mean, spread in (self.saturation, self.gas_oil_ratio))
        gravities, normal = (self._edges[1:] + self._edges[:-1]) / 2, np.exp(-0.5 * _DEVIATES**2)
        oil = np.array([[self._oil_density(api, ratio) for ratio in ratios] for api in gravities])
        brine = rp.brine(self.temperature, self.pressure, self.salinity).density
        deficits = self.response * np.nan_to_num(brine - oil)[..., None] * (1 - water)
        weights = (np.isfinite(oil) * normal)[..., None] * normal * ((water >= 0) & (water < 1))
        if not weights.any():
            raise InputError("No oil in the API range can dissolve that much gas. Lower the gas-oil ratio.")
        return deficits.reshape(_GRAVITIES, -1), weights.reshape(_GRAVITIES, -1)

    def _oil_density(self, api: float, ratio: float) -> float:
        if ratio < 0:
            return np.nan
        try:
            state = (self.temperature, self.pressure, api, ratio, self.gas_gravity)
            return float(rp.oil(*state, compressed=self.compressed).density)
        except InputError:
            return np.nan

    @cached_property
    def _table(self) -> Array:
        deficits, weights = self._scenarios
        brine = rp.brine(self.temperature, self.pressure, self.salinity).density
        rows = []
        for density in _DENSITIES:
            misfit = np.where(weights > 0, ((brine - density - deficits) / self.error) ** 2, np.inf)
            rows.append(self._quantiles((weights * np.exp((misfit.min() - misfit) / 2)).sum(axis=1)))
        return np.transpose(rows)

    def _quantiles(self, weights: Array) -> Array:
        return np.interp([0.1, 0.5, 0.9], np.append(0, np.cumsum(weights)) / weights.sum(), self._edges)
