"""A sandstone through its burial history: compaction, quartz cement, and cracks that open on uplift."""

from dataclasses import dataclass, field, replace

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.errors import InputError
from lithoscope.records import Plottable, record
from lithoscope.rockphysics.compaction import GRAVITY, SEA_WATER, Basin
from lithoscope.rockphysics.depth_trends import cracked, with_cement
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.model import RANGES, RockModel

_SECONDS_A_MYR = 3.15576e13
_OVERBURDEN = 2100.0
_STEPS = 2000


@dataclass(frozen=True)
class Diagenesis:
    """How a sand compacts, and then cements with quartz.

    Attributes
    ----------
    initial_porosity, stable_volume : float
        The volume between the grains falls from the first towards the second, as fractions.
    compressibility : float
        It falls as e^(−compressibility·P), with P in Pa.
    onset : float
        Temperature at which compaction gives way to cement, in °C.
    quartz : float
        Fraction of the grains on which cement can grow.
    grain_size : float
        In m.
    coating : float
        Fraction of their surface that clay protects.
    cracks_per_km : float
        Crack density that each km of uplift opens. No published law gives it: fit it to an uplifted well.

    References
    ----------
    Lander and Walderhaug (1999); Walderhaug (1996).
    """

    initial_porosity: float = 0.4
    stable_volume: float = 0.28
    compressibility: float = 6e-8
    onset: float = 70.0
    quartz: float = 0.65
    grain_size: float = 3e-4
    coating: float = 0.0
    cracks_per_km: float = 0.0

    def __post_init__(self) -> None:
        if not 0 < self.stable_volume <= self.initial_porosity <= 0.7:
            raise InputError(
                "stable_volume must be positive, and at most initial_porosity, which is up to 0.7."
            )
        if not (0 <= self.quartz <= 1 and 0 <= self.coating <= 1 and 0 < self.grain_size < 0.01):
            raise InputError("quartz and coating are fractions, and grain_size is in m: 0.3 mm is 3e-4.")
        if self.compressibility < 0 or self.cracks_per_km < 0:
            raise InputError("compressibility and cracks_per_km cannot be negative.")

    @units(porosity=FRACTION)
    def cement(self, age: ArrayLike, temperature: ArrayLike, porosity: float) -> Array:
        """The bulk fraction of quartz cement at falling ages (Myr), in a sand with this porosity at the onset.

        dV/dt = (M/ρ)·a·10^(bT)·A₀·(1 − V/φ), with the quartz surface A₀ = 6f(1 − coating)/D. The temperature is
        taken to change steadily between the ages.

        Parameters
        ----------
        age : array_like
            Falling ages, in Myr.
        temperature : array_like
            In °C.
        porosity : float
            At the onset of cement, as a fraction.

        Returns
        -------
        ndarray
            Cement as a fraction of the bulk volume, at each age. The arguments broadcast.
        """
        myr, heat = floats(age, temperature)
        surface = 6 * self.quartz * (1 - self.coating) / (100 * self.grain_size)
        rate = 60.09 / 2.65 * 1.98e-22 * surface * _SECONDS_A_MYR
        coolest, hottest = np.sort([heat[:-1], heat[1:]], axis=0)
        low, high = np.maximum(coolest, self.onset), np.maximum(hottest, self.onset)
        steady, b = hottest - coolest < 1e-6, 0.022 * np.log(10)
        mean = np.where(
            steady,
            np.exp(b * hottest) * (hottest >= self.onset),
            (np.exp(b * high) - np.exp(b * low)) / (b * np.where(steady, 1, hottest - coolest)),
        )
        exposure = np.concatenate([[0], np.cumsum(-np.diff(myr) * mean)])
        return porosity * -np.expm1(-rate * exposure / porosity)


@record
class BurialHistory(Plottable):
    """A sand from deposition to today, each ``[age]``.

    Attributes
    ----------
    age : ndarray
        Falling ages, in Myr.
    burial : ndarray
        Depth below the sea floor, in m.
    temperature : ndarray
        In °C.
    porosity : ndarray
        Total porosity, as a fraction.
    cement : ndarray
        As a fraction of the bulk volume.
    crack_density : ndarray
        Of the cracks that uplift opened.
    rock : Rock
        The brine-filled rock.
    pressure : ndarray
        Effective pressure, in Pa.
    """

    age: Array
    burial: Array
    temperature: Array
    porosity: Array
    cement: Array
    crack_density: Array
    rock: Rock
    pressure: Array = field(default_factory=lambda: np.empty(0))


def bury(
    age: ArrayLike,
    burial: ArrayLike,
    model: RockModel,
    diagenesis: Diagenesis | None = None,
    basin: Basin | None = None,
) -> BurialHistory:
    """Follow a sand along a curve of falling ages (Myr) and depths below the sea floor (m).

    The model gives its minerals and its frame before cement. Compaction and cement are never undone.

    Parameters
    ----------
    age : array_like
        Falling ages, in Myr.
    burial : array_like
        Depth below the sea floor, in m.
    model : RockModel
        The rock model, which gives the minerals and fluids.
    diagenesis : Diagenesis, optional
        The laws of compaction and cement.
    basin : Basin, optional
        Temperature, pressure and fluids against depth.

    Returns
    -------
    BurialHistory
        The sand at finely spaced ages.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    laws, basin = diagenesis or Diagenesis(), basin or Basin()
    myr, z, temperature, pressure, packing, cement = texture(age, burial, laws, basin)
    cracks = np.where(cement > 0, laws.cracks_per_km * (np.maximum.accumulate(z) - z) / 1e3, 0)
    local = replace(
        model,
        pressure=np.clip(pressure, *RANGES["pressure"]),  # type: ignore[arg-type]
        brine=basin.fluid("brine", z + basin.water_depth),
    )
    porosity = packing - cement
    dry = cracked(with_cement(local, packing, porosity), cracks)
    rock = local.saturated(dry, porosity)
    return BurialHistory(myr, z, temperature, porosity, cement, cracks, rock, np.asarray(local.pressure))


def texture(age: ArrayLike, burial: ArrayLike, laws: Diagenesis, basin: Basin) -> tuple[Array, ...]:
    """Finely spaced ages, and the burial, temperature, pressure, intergranular volume and cement at each."""
    ages, depths = floats(age, burial)
    if ages.shape != depths.shape or ages.size < 2 or not (np.all(np.diff(ages) < 0) and np.all(depths >= 0)):
        raise InputError(
            "A burial history needs two or more decreasing ages, each with a depth of 0 or more."
        )
    myr = np.union1d(np.linspace(ages[0], ages[-1], _STEPS), ages)[::-1]
    z = np.interp(-myr, -ages, depths)
    temperature = basin.temperature(z + basin.water_depth)
    pressure = (_OVERBURDEN - SEA_WATER) * GRAVITY * z - basin.overpressure(z + basin.water_depth)
    loose = np.concatenate([[True], np.maximum.accumulate(temperature)[:-1] < laws.onset])
    greatest = np.maximum.accumulate(np.where(loose, np.maximum(pressure, 0), 0))
    slack = laws.initial_porosity - laws.stable_volume
    packing = laws.stable_volume + slack * np.exp(-laws.compressibility * greatest)
    cement = laws.cement(myr, temperature, float(packing[-1]))
    return myr, z, temperature, pressure, packing, cement
