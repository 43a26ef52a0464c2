"""A burial history fitted to a well, and what it then says of sands that no well has reached."""

from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.burial import BurialHistory, Diagenesis, bury, texture
from lithoscope.rockphysics.calibration import FEWEST_SAMPLES, ModelFit, rank_models
from lithoscope.rockphysics.compaction import Basin, Compaction
from lithoscope.rockphysics.depth_trends import DepthTrend, Textures, cracked, with_cement
from lithoscope.rockphysics.elastic import Moduli, Rock
from lithoscope.rockphysics.granular import towards_mineral
from lithoscope.rockphysics.model import RockModel
from lithoscope.rockphysics.samples import RockSamples

_UPLIFTS = np.arange(0.0, 3001.0, 25.0)
_CRACKS = np.linspace(0.0, 1.5, 76)
_POROSITY_ERROR, _VELOCITY_ERROR = 0.02, 0.05
"""What the laws and the logs together may miss a formation's mean by, however many samples it has."""
_TELLING_ODDS, _HEAT_ERROR = 5.0, 10.0
_GRADIENT_SPREAD, _SURFACE_SPREAD = 1.1, 2.0
"""The factors to which a past gradient, and the surface on which cement grows, are known."""
_HOTTEST = 300.0
_FRAMES = ("soft_sand", "constant_cement", "stiff_sand", "increasing_cement")


@record
class UpliftFit:
    """The uplift that explains a logged sand.

    Attributes
    ----------
    sand : BuriedSand
        With the best uplift and cracks, at the depth of the logs.
    uplifts, probability : ndarray
        The uplifts that were tried, in m, and the probability of each.
    logged : tuple[float, float, float]
        The median porosity, and the median Vp and Vs with brine in m/s. Vs is NaN if it was not logged.
    misfit : float
        The distance of the best history from those, in errors. Over 3 it does not explain the well.
    """

    sand: "BuriedSand"
    uplifts: Array
    probability: Array
    logged: tuple[float, float, float]
    misfit: float

    @property
    def range(self) -> tuple[float, float]:
        """The uplifts in m that are exceeded with a chance of 90% and of 10%. The first is 0 unless it is resolved."""
        low, high = self.uplifts[np.searchsorted(np.cumsum(self.probability), [0.1, 0.9])]
        return float(low) if self.is_resolved else 0.0, float(high)

    @property
    def is_resolved(self) -> bool:
        """Whether some uplift is five times as likely as any that a temperature error of 10 °C could mimic."""
        feigned = self.uplifts <= _HEAT_ERROR / self.sand.basin.thermal_gradient
        return bool(self.probability.max() > _TELLING_ODDS * self.probability[feigned].max())


@dataclass(frozen=True)
class BuriedSand:
    """A sand with its burial curve, and the laws that make a rock of it.

    Attributes
    ----------
    age, burial : tuple[float, ...]
        Falling ages in Myr, and the depth below the sea floor at each, in m.
    model : RockModel
        The minerals, and the frame before cement.
    diagenesis : Diagenesis
        The laws of compaction, cement and cracks.
    basin : Basin
        Temperature, pressure and fluids against depth.

    References
    ----------
    Bredesen (2016).
    """

    age: tuple[float, ...]
    burial: tuple[float, ...]
    model: RockModel
    diagenesis: Diagenesis = field(default_factory=Diagenesis)
    basin: Basin = field(default_factory=Basin)

    @property
    def history(self) -> BurialHistory:
        """The sand from deposition to today."""
        return bury(self.age, self.burial, self.model, self.diagenesis, self.basin)

    @property
    def uplift(self) -> float:
        """The deepest burial less today's, in m."""
        return max(self.burial) - self.burial[-1]

    def moved(self, burial: float, uplift: float | None = None) -> "BuriedSand":
        """The same curve, stretched in depth on each side of its deepest burial.

        Parameters
        ----------
        burial : float
            Today's depth below the sea floor, in m.
        uplift : float, optional
            In m. By default it is kept. A curve with none is lifted from its last age but one.

        Returns
        -------
        BuriedSand
            A copy.
        """
        depths, lifted = np.array(self.burial, dtype=float), self.uplift if uplift is None else uplift
        deepest = int(depths.argmax()) if self.uplift or uplift is None else len(depths) - 2
        if not depths[deepest] > 0:
            raise InputError("The history needs an age before today at which the sand lay deepest.")
        down = depths[: deepest + 1] * (burial + lifted) / depths[deepest]
        up = burial + lifted * np.maximum(depths[deepest + 1 :] - depths[-1], 0) / (self.uplift or 1.0)
        return replace(self, burial=(*down.tolist(), *up.tolist()))

    def fitted(self, burial: float, porosity: ArrayLike, rock: Rock, *, cracks: bool = True) -> UpliftFit:
        """Find the uplift of a logged sand. Its porosity tells how deep it lay, and its velocities how cracked it is.

        Every uplift to 3,000 m is tried. The best is that for the laws as given. The probabilities allow for a tenth
        more or less gradient, and for half or twice the surface on which cement grows.

        Parameters
        ----------
        burial : float
            The depth of the logged sand below the sea floor, in m.
        porosity : array_like
            Its samples, as fractions.
        rock : Rock
            The same samples with brine, in SI.
        cracks : bool
            Whether to fit ``cracks_per_km`` too.

        Returns
        -------
        UpliftFit
            The best history, and the probability of each uplift.
        """
        logs = [values[np.isfinite(values)] for values in floats(porosity, rock.vp, rock.vs)]
        if min(len(logs[0]), len(logs[1])) < FEWEST_SAMPLES:
            raise InputError(f"A fit needs {FEWEST_SAMPLES} samples of clean sand with Vp and density.")
        phi, vp, vs = (float(np.median(each)) if len(each) >= FEWEST_SAMPLES else np.nan for each in logs)
        rates = _CRACKS if cracks else np.array([self.diagenesis.cracks_per_km])
        uplifts = _UPLIFTS[: max(1, np.searchsorted(_UPLIFTS, self._deepest - burial))]
        curves, local = (
            [self.moved(burial, uplift).burial for uplift in uplifts],
            self._today(self.moved(burial).history),
        )

        def misfits(warmer: float, finer: float) -> Array:
            """``[uplift, rate]``, with the gradient and the quartz surface so many standard deviations higher."""
            basin = replace(
                self.basin, thermal_gradient=self.basin.thermal_gradient * _GRADIENT_SPREAD**warmer
            )
            laws = replace(
                self.diagenesis, grain_size=min(self.diagenesis.grain_size / _SURFACE_SPREAD**finer, 0.009)
            )
            ends = np.array([[each[-1] for each in texture(self.age, z, laws, basin)[-2:]] for z in curves])
            packing, left = ends[:, :1], ends[:, :1] - ends[:, 1:]
            opened = rates * uplifts[:, None] / 1e3 * (left < packing)
            wet = local.saturated(cracked(with_cement(local, packing, left), opened), left)
            ratios = np.log([wet.vp / vp] if np.isnan(vs) else [wet.vp / vp, wet.vs / vs])
            squares = ((left - phi) / _POROSITY_ERROR) ** 2 + ((ratios / _VELOCITY_ERROR) ** 2).sum(axis=0)
            return np.nan_to_num(squares, nan=1e12) + warmer**2 + finer**2

        tried = {deviates: misfits(*deviates) for deviates in product((-1.5, 0.0, 1.5), repeat=2)}
        misfit, profiles = tried[0.0, 0.0], np.min(list(tried.values()), axis=-1)
        best, rate = np.unravel_index(misfit.argmin(), misfit.shape)
        weights = np.exp((profiles.min() - profiles) / 2).sum(axis=0)
        laws = replace(self.diagenesis, cracks_per_km=float(rates[rate]))
        sand = replace(self.moved(burial, float(uplifts[best])), diagenesis=laws)
        return UpliftFit(sand, uplifts, weights / weights.sum(), (phi, vp, vs), float(np.sqrt(misfit.min())))

    def trend(self) -> DepthTrend:
        """Sands of this age and this uplift at every depth.

        Returns
        -------
        DepthTrend
            With the porosity, cement and cracks that the history leaves at each depth.
        """
        burial = np.linspace(1, min(self._deepest - self.uplift, 8000), 161)
        ends = [self.moved(z).history for z in burial]
        porosity, cement, cracks = np.array(
            [[h.porosity[-1], h.cement[-1], h.crack_density[-1]] for h in ends]
        ).T
        textures = Textures(burial, np.maximum(porosity, 1e-4), cement, cracks)
        overburden = Compaction.fit(burial, np.maximum(porosity, 0.02), self.diagenesis.initial_porosity)
        return DepthTrend(self.model, overburden, self.basin, textures)

    def rock_model(self, like: RockModel) -> ModelFit:
        """A rock model fitted to today's sand and its sorting trend, for templates and inverse rock physics.

        Parameters
        ----------
        like : RockModel
            Gives the fluids and the pressure.

        Returns
        -------
        ModelFit
            The model, and how far it is from what the history gives.
        """
        history, own = self.history, self.model
        left, solid = history.porosity[-1], own.solid()
        if not left > 0.01:
            raise InputError("The history leaves the sand under 1% porosity, too tight for a reservoir.")
        dry = cracked(
            with_cement(self._today(history), left + history.cement[-1], left), history.crack_density[-1]
        )
        porosity = left * np.linspace(0.8, 1, 2 * FEWEST_SAMPLES)
        line = towards_mineral(dry, left, Moduli(*floats(solid.k, solid.g)), porosity, shell=dry)
        model = replace(own, brine=like.brine, hydrocarbon=like.hydrocarbon, pressure=like.pressure)
        model = replace(model, mixing=like.mixing, brie_exponent=like.brie_exponent)
        samples = _as_samples(model.saturated(line, porosity), porosity)
        return min(rank_models(model, samples, _FRAMES, fixed=["clay"]), key=lambda fit: fit.misfit)

    @property
    def _deepest(self) -> float:
        return (_HOTTEST - self.basin.surface_temperature) / self.basin.thermal_gradient

    def _today(self, history: BurialHistory) -> RockModel:
        depth = history.burial[-1] + self.basin.water_depth
        return replace(self.model, pressure=history.pressure[-1], brine=self.basin.fluid("brine", depth))


def _as_samples(rock: Rock, porosity: Array) -> RockSamples:
    count = len(porosity)
    unknown, names = np.full(count, np.nan), np.full(count, "sand")
    known = (porosity, unknown, np.ones(count), unknown, names, names, np.zeros(count, dtype=bool))
    return RockSamples(np.arange(count, dtype=float), rock, *known)
