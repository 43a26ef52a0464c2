"""Porosity, pressure and temperature against depth. Depths are in m, and ``burial`` is below the sea floor."""

from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import DENSITY, FRACTION, units
from lithoscope.errors import InputError
from lithoscope.rockphysics import fluids
from lithoscope.rockphysics.fluids import Fluid

GRAVITY = 9.81
SEA_WATER = 1030.0


@dataclass(frozen=True)
class Compaction:
    """φ = ``surface``·e^(−``decay``·burial), and then a steady loss to cement (Ramm and Bjørlykke, 1994).

    ``decay`` and ``cement_rate`` are for each m, and cement starts at the burial ``cement_top``. Their law for
    sands has decay = (α + β·clay/quartz)/1000. That of Sclater and Christie (1980) is 0.49 and 1/3700.

    Attributes
    ----------
    surface : float
        Porosity at the sea floor, as a fraction.
    decay : float
        In 1/m.
    cement_top : float
        Burial at which cement starts, in m.
    cement_rate : float
        Porosity lost to cement, in 1/m.
    slowing : bool
        Whether that rate falls in step with the porosity that is left, as the surface for cement does.

    References
    ----------
    Ramm and Bjørlykke (1994); Sclater and Christie (1980).
    """

    surface: float
    decay: float
    cement_top: float = np.inf
    cement_rate: float = 1.3e-4
    slowing: bool = False

    def __post_init__(self) -> None:
        if not (0 < self.surface <= 0.8 and 0 <= self.decay <= 0.01 and 0 <= self.cement_rate <= 0.01):
            raise InputError("Compaction needs a surface porosity up to 0.8, and rates from 0 to 0.01 per m.")

    @classmethod
    @units(porosity=FRACTION)
    def fit(cls, burial: Array, porosity: Array, surface: float | None = None) -> "Compaction":
        """The exponential through log or core porosities. Give ``surface`` unless they span a km or so.

        Parameters
        ----------
        burial : ndarray
            Depth below the sea floor, in m.
        porosity : ndarray
            Total porosity, as a fraction.
        surface : float, optional
            Porosity at the sea floor, if it is known.

        Returns
        -------
        Compaction
            The fitted law, with no cement.
        """
        live = (burial > 0) & (porosity > 0)
        z, logged = burial[live], np.log(porosity[live])
        if len(z) < 2 or (surface is None and not np.ptp(z)):
            raise InputError("A compaction trend needs porosities at two depths or more below the sea floor.")
        if surface is None:
            surface = float(np.clip(np.exp(np.polyfit(z, logged, 1)[1]), np.exp(logged.mean()), 0.8))
        return cls(surface, float(np.clip(np.median((np.log(surface) - logged) / z), 0, 0.01)))

    def intergranular(self, burial: ArrayLike) -> Array:
        """The volume between the grains: porosity and cement. It is NaN above the sea floor.

        Parameters
        ----------
        burial : array_like
            Depth below the sea floor, in m.

        Returns
        -------
        ndarray
            A fraction of the bulk volume.
        """
        (z,) = floats(burial)
        return self.surface * np.exp(-self.decay * np.where(z >= 0, np.minimum(z, self.cement_top), np.nan))

    def porosity(self, burial: ArrayLike) -> Array:
        """The porosity at a burial.

        NaN where cement would have filled more than the pores.

        Parameters
        ----------
        burial : array_like
            Depth below the sea floor, in m.

        Returns
        -------
        ndarray
            A fraction.
        """
        volume = self.intergranular(burial)
        cement = self.cement_rate * np.maximum(floats(burial)[0] - self.cement_top, 0)
        left = volume * np.exp(-cement / volume) if self.slowing else volume - cement
        return np.where(left >= 0, left, np.nan)[()]

    def effective_pressure(self, burial: ArrayLike, mineral_density: float = 2650.0) -> Array:
        """The effective pressure at a burial.

        In Pa, under a column of this rock with hydrostatic pore pressure.

        Parameters
        ----------
        burial : array_like
            Depth below the sea floor, in m.
        mineral_density : float
            Density of the solid, in kg/m³.

        Returns
        -------
        ndarray
            In Pa.
        """
        (z,) = floats(burial)
        grid = np.arange(0, np.nanmax(z, initial=0) + 10, 5.0)
        density = mineral_density - np.nan_to_num(self.porosity(grid)) * (mineral_density - SEA_WATER)
        return np.interp(z, grid, effective_pressure(grid, density), left=np.nan)


def baldwin_butler(burial: ArrayLike, *, undercompacted: bool = False) -> Array:
    """Shale porosity from Z = 6.02 km·(1 − φ)^6.35, or 15 km·(1 − φ)⁸ in thick shales (Baldwin and Butler,
    1985).

    Parameters
    ----------
    burial : array_like
        Depth below the sea floor, in m.
    undercompacted : bool
        Whether to take the law of thick shales.

    Returns
    -------
    ndarray
        Porosity, as a fraction.

    References
    ----------
    Baldwin and Butler (1985).
    """
    scale, power = (15e3, 8.0) if undercompacted else (6.02e3, 6.35)
    (z,) = floats(burial)
    return 1 - (np.where((z >= 0) & (z <= scale), z, np.nan) / scale) ** (1 / power)


@units(density=DENSITY)
def effective_pressure(burial: ArrayLike, density: ArrayLike, fluid_density: float = SEA_WATER) -> Array:
    """P = g∫(ρ − ρfl)dz in Pa along a density log, for hydrostatic pore pressure.

    Gaps are bridged. The first density is taken up to the sea floor, which overstates P if the log starts deep.

    Parameters
    ----------
    burial : array_like
        Increasing depths below the sea floor in m, ``[sample]``.
    density : array_like
        Density, in kg/m³.
    fluid_density : float
        Density of the pore fluid, in kg/m³.

    Returns
    -------
    ndarray
        In Pa, ``[sample]``.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    z, logged = floats(burial, density)
    live = np.isfinite(logged)
    if not live.any() or np.any(np.diff(z) < 0) or z[0] < 0:
        raise InputError("Effective pressure needs densities at increasing depths below the sea floor.")
    buoyant = np.interp(z, z[live], logged[live]) - fluid_density
    layers = np.diff(z) * (buoyant[1:] + buoyant[:-1]) / 2
    return GRAVITY * np.cumsum([z[0] * buoyant[0], *layers])


@dataclass(frozen=True)
class Basin:
    """Temperature, pressure and fluids against depth below sea level.

    Attributes
    ----------
    water_depth : float
        In m.
    surface_temperature : float
        At the sea floor, in °C.
    thermal_gradient : float
        In °C/m.
    overpressure_top : float
        Depth at which overpressure starts, in m.
    overpressure_gradient : float
        What pore pressure gains over hydrostatic below that, in Pa/m.
    salinity : float
        Sodium chloride as a weight fraction: 30,000 ppm is 0.03.
    oil_api : float
        Gravity of the oil, in degrees API.
    gas_oil_ratio : float
        Litres of gas dissolved in a litre of oil.
    gas_gravity : float
        Density of the gas relative to air.
    compressed_oil : bool
        Whether pressure raises the density of live oil.
    """

    water_depth: float = 0.0
    surface_temperature: float = 10.0
    thermal_gradient: float = 0.03
    overpressure_top: float = np.inf
    overpressure_gradient: float = 0.0
    salinity: float = 0.05
    oil_api: float = 32.0
    gas_oil_ratio: float = 64.0
    gas_gravity: float = 0.6
    compressed_oil: bool = True

    def temperature(self, depth: ArrayLike) -> Array:
        """The temperature at a depth.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.

        Returns
        -------
        ndarray
            In °C.
        """
        return self.surface_temperature + self.thermal_gradient * np.maximum(
            floats(depth)[0] - self.water_depth, 0
        )

    def overpressure(self, depth: ArrayLike) -> Array:
        """Pore pressure above hydrostatic at a depth.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.

        Returns
        -------
        ndarray
            In Pa.
        """
        return self.overpressure_gradient * np.maximum(floats(depth)[0] - self.overpressure_top, 0)

    def pore_pressure(self, depth: ArrayLike) -> Array:
        """The pore pressure at a depth.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.

        Returns
        -------
        ndarray
            In Pa.
        """
        return 101_325 + SEA_WATER * GRAVITY * np.maximum(floats(depth)[0], 0) + self.overpressure(depth)

    def fluid(self, name: str, depth: ArrayLike) -> Fluid:
        """``brine``, ``oil``, ``gas`` or ``co2``. Shallow oil holds only the gas that it can dissolve.

        Parameters
        ----------
        name : str
            The kind of fluid.
        depth : array_like
            Vertical depth below sea level, in m.

        Returns
        -------
        Fluid
            In Pa and kg/m³.
        """
        state = self.temperature(depth), self.pore_pressure(depth)
        if name == "brine":
            return fluids.brine(*state, self.salinity, warn=False)
        if name == "oil":
            most = fluids.most_dissolved_gas(*state, self.oil_api, self.gas_gravity)
            ratio = np.minimum(most, self.gas_oil_ratio)
            return fluids.oil(
                *state, self.oil_api, ratio, self.gas_gravity, compressed=self.compressed_oil, warn=False
            )
        if name not in ("gas", "co2"):
            raise InputError(f"There is no fluid '{name}'. Choose from: brine, oil, gas, co2.")
        return (
            fluids.gas(*state, self.gas_gravity, warn=False)
            if name == "gas"
            else fluids.carbon_dioxide(*state)
        )

    def doubts(self, depth: ArrayLike, names: tuple[str, ...] = ("brine", "oil", "gas")) -> list[str]:
        """Warnings for the depths at which Batzle and Wang's equations are outside their range.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.
        names : tuple[str, ...]
            The fluids that matter.

        Returns
        -------
        list[str]
            In words.
        """
        state = self.temperature(depth), self.pore_pressure(depth)
        return [words for name in names for words in fluids.beyond_range(name, *state, self.gas_gravity)]
