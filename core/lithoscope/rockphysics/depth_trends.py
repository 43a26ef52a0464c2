"""The velocities and density to expect of a rock at each depth, and where wells depart from them."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats, runs
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.errors import InputError
from lithoscope.records import described, record
from lithoscope.rockphysics.calibration import ModelFit, fit_model, usable
from lithoscope.rockphysics.cement import cemented
from lithoscope.rockphysics.compaction import Basin, Compaction
from lithoscope.rockphysics.elastic import Moduli, Rock
from lithoscope.rockphysics.frames import FRAMES
from lithoscope.rockphysics.model import RANGES, RockModel
from lithoscope.rockphysics.samples import RockSamples


@record
class Textures:
    """What a burial history has left in the sands that lie at each burial today, each ``[burial]``."""

    burial: Array
    porosity: Array
    cement: Array
    crack_density: Array

    def __post_init__(self) -> None:
        if len({np.shape(values) for values in vars(self).values()}) != 1 or np.ndim(self.burial) != 1:
            raise InputError("Textures need a porosity, a cement and a crack density at each burial.")

    def at(self, burial: Array) -> list[Array]:
        """Porosity, cement and crack density. NaN above the sea floor and below the table."""
        inside = np.where(burial >= 0, burial, np.nan)
        columns = (self.porosity, self.cement, self.crack_density)
        return [np.interp(inside, self.burial, values, right=np.nan) for values in columns]


@dataclass(frozen=True)
class DepthTrend:
    """A rock model taken down through a basin (Avseth, Flesche and van Wijngaarden, 2003).

    Depth is vertical, in m below sea level. It sets the model's porosity, pressure and fluids. Any frame serves
    within its range of porosity, and ``hertz_mindlin`` serves from the sea floor.

    Attributes
    ----------
    model : RockModel
        The rock model, which gives the minerals and fluids.
    compaction : Compaction
        Porosity against burial.
    basin : Basin
        Temperature, pressure and fluids against depth.
    textures : Textures, optional
        Porosity, cement and cracks from a burial history. The compaction then gives only the overburden.

    References
    ----------
    Avseth, Flesche and van Wijngaarden (2003).
    """

    KIND: ClassVar[str] = "depth_trend"
    VERSION: ClassVar[int] = 2

    model: RockModel
    compaction: Compaction
    basin: Basin = field(default_factory=Basin)
    textures: Textures | None = None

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
        return content | {"basin": content["basin"] | {"compressed_oil": False}}

    def __repr__(self) -> str:
        return described(self)

    def porosity(self, depth: ArrayLike) -> Array:
        """The porosity at a depth.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.

        Returns
        -------
        ndarray
            A fraction.
        """
        if self.textures:
            return self.textures.at(self._burial(depth))[0]
        return self.compaction.porosity(self._burial(depth))

    def pressure(self, depth: ArrayLike) -> Array:
        """The effective pressure in Pa.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.

        Returns
        -------
        ndarray
            In Pa.
        """
        normal = self.compaction.effective_pressure(self._burial(depth), float(self.model.solid().density))
        return normal - self.basin.overpressure(depth)

    @units(saturation=FRACTION)
    def rock(self, depth: ArrayLike, saturation: ArrayLike = 1.0, hydrocarbon: str = "oil") -> Rock:
        """The saturated rock at a depth.

        NaN above the sea floor, where no load is left on the grains, and outside the frame's range.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.
        saturation : array_like
            Water saturation, as a fraction.
        hydrocarbon : str
            ``oil``, ``gas`` or ``co2``.

        Returns
        -------
        Rock
            In m/s and kg/m³. The arguments broadcast.
        """
        (z,) = floats(depth)
        loaded = self.pressure(z) >= RANGES["pressure"][0]
        z = np.where(loaded, z, self.basin.water_depth)
        model, porosity = self.at(z, hydrocarbon), self.porosity(z)
        if self.textures:
            _, cement, cracks = self.textures.at(self._burial(z))
            dry = cracked(with_cement(model, porosity + cement, porosity), cracks)
        else:
            dry = with_cement(model, self.compaction.intergranular(self._burial(z)), porosity)
        return model.saturated(dry, porosity, None, saturation).where(loaded)

    def at(self, depth: ArrayLike, hydrocarbon: str = "oil") -> RockModel:
        """The model with the pressure and the fluids of these depths.

        Parameters
        ----------
        depth : array_like
            Vertical depth below sea level, in m.
        hydrocarbon : str
            ``oil``, ``gas`` or ``co2``.

        Returns
        -------
        RockModel
            With arrays of the depths' shape.
        """
        return replace(
            self.model,
            pressure=np.clip(np.nan_to_num(self.pressure(depth)), *RANGES["pressure"]),
            brine=self.basin.fluid("brine", depth),
            hydrocarbon=self.basin.fluid(hydrocarbon, depth),
        )

    def calibrated(
        self, samples: RockSamples, *, fixed: Collection[str] = (), hydrocarbon: str = "oil"
    ) -> tuple["DepthTrend", ModelFit]:
        """With the compaction's ``decay``, the clay and the frame fitted to samples of this rock, unless
        ``fixed``.

        The samples' depths must be vertical and below sea level. Those below the top of cement are left out.

        Parameters
        ----------
        samples : RockSamples
            Log samples, in SI.
        fixed : Collection[str]
            Names of the parameters that keep their values.
        hydrocarbon : str
            ``oil``, ``gas`` or ``co2``.

        Returns
        -------
        tuple[DepthTrend, ModelFit]
            The fitted trend, and the fit's errors and misfits.
        """
        burial = self._burial(samples.depth)
        samples = usable(samples.select((burial > 0) & (burial < self.compaction.cement_top)), self.model)
        trend = self
        if "decay" not in fixed:
            porosity = samples.porosity_in(self.at(samples.depth, hydrocarbon))
            decay = Compaction.fit(self._burial(samples.depth), porosity, self.compaction.surface).decay
            trend = replace(self, compaction=replace(self.compaction, decay=decay))
        samples = replace(samples, clay=np.full(len(samples), np.nan))
        free = [name for name in (*FRAMES[self.model.frame.model].fitted, "clay") if name not in fixed]
        fit = fit_model(self.model, samples, free, conditions=lambda depth: trend.at(depth, hydrocarbon))
        return replace(trend, model=fit.model), fit

    def _burial(self, depth: ArrayLike) -> Array:
        return floats(depth)[0] - self.basin.water_depth


@dataclass(frozen=True)
class Anomaly:
    """An interval whose Vp departs from its trend by the mean fraction ``departure``.

    Attributes
    ----------
    top, base : float
        Depths, in m.
    departure : float
        The mean of Vp over its trend, less 1.
    """

    top: float
    base: float
    departure: float


def with_cement(model: RockModel, intergranular: Array, porosity: Array) -> Moduli:
    """The model's frame packed to an intergranular volume, of which all but ``porosity`` is cement."""
    frame = model.frame
    return cemented(
        model.dry(intergranular),
        model.solid(),
        intergranular,
        intergranular - porosity,
        cement_mineral=frame.cement_mineral,
        friction=frame.friction,
    )


def cracked(dry: Moduli, crack_density: ArrayLike) -> Moduli:
    """A frame with dry, randomly oriented penny-shaped cracks that do not interact (Bristow, 1960; Walsh,
    1965).

    The crack density is the number in a unit of volume times the cube of their radius.

    Parameters
    ----------
    dry : Moduli
        Moduli of the dry frame, in Pa.
    crack_density : array_like
        Cracks in a unit of volume, times the cube of their radius.

    Returns
    -------
    Moduli
        The softened moduli, in Pa.

    References
    ----------
    Bristow (1960); Walsh (1965).
    """
    (density,), nu = floats(crack_density), dry.poisson
    return Moduli(
        dry.k / (1 + 16 / 9 * (1 - nu**2) / (1 - 2 * nu) * density),
        dry.g / (1 + 32 / 45 * (1 - nu) * (5 - nu) / (2 - nu) * density),
    )


def crossovers(depth: Array, first: Array, second: Array) -> list[float]:
    """The depths at which two trends cross, such as the AI of sand and of shale, where polarity turns.

    Parameters
    ----------
    depth : ndarray
        Vertical depth below sea level, in m.
    first, second : ndarray
        The two trends in one unit, ``[sample]``.

    Returns
    -------
    list[float]
        Depths, in m.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    difference = first - second
    above, below = difference[:-1], difference[1:]
    return [
        float(depth[k] + (depth[k + 1] - depth[k]) * above[k] / (above[k] - below[k]))
        for k in np.flatnonzero(((above < 0) & (below >= 0)) | ((above > 0) & (below <= 0)))
    ]


def anomalies(
    depth: Array, vp: Array, expected: Array, *, threshold: float = 0.1, thickness: float = 10.0
) -> list[Anomaly]:
    """Intervals at least ``thickness`` m thick whose Vp, averaged over that, is off by more than ``threshold``.

    Fast ones suggest cement, carbonate or uplift. Slow ones suggest hydrocarbon or overpressure.

    Parameters
    ----------
    depth : ndarray
        Vertical depth below sea level, in m.
    vp : ndarray
        P velocity, in m/s.
    expected : ndarray
        The trend's Vp at each depth, in m/s.
    threshold : float
        A fraction.
    thickness : float
        In m.

    Returns
    -------
    list[Anomaly]
        From the top down.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    departure = vp / expected - 1
    live = np.isfinite(departure)
    first, last = (
        np.searchsorted(depth, depth - thickness / 2),
        np.searchsorted(depth, depth + thickness / 2, "right"),
    )
    total, count = (np.concatenate([[0], np.cumsum(each)]) for each in (np.where(live, departure, 0), live))
    logged = count[last] - count[first]
    mean = np.where(2 * logged >= last - first, (total[last] - total[first]) / np.maximum(logged, 1), 0)
    found = [
        Anomaly(float(depth[run][0]), float(depth[run][-1]), float(mean[run].mean()))
        for sign in (1, -1)
        for run in runs(sign * mean > threshold)
        if np.ptp(depth[run]) >= thickness
    ]
    return sorted(found, key=lambda anomaly: anomaly.top)
