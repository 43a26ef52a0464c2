"""A reservoir's sand and shale, calibrated to its logs, and the template that they make."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.facies import CARBONATES
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.records import Plottable, record
from lithoscope.rockphysics.calibration import FEWEST_SAMPLES, ModelFit, fit_model, rank_models, usable
from lithoscope.rockphysics.frames import Frame
from lithoscope.rockphysics.minerals import MINERALS
from lithoscope.rockphysics.model import RockModel
from lithoscope.rockphysics.samples import SANDS, RockSamples
from lithoscope.rockphysics.template import Template, Trend

SHALE_PARAMETERS = ("clay", "coordination", "friction")

_POROSITY_STEP = 0.05
_POOR_FIT = 0.1
_USUAL_FRAMES = {
    "sand": ("soft_sand", "constant_cement", "stiff_sand"),
    "carbonate": ("differential_medium", "stiff_sand", "soft_sand", "critical_porosity"),
}
_RARER_FRAMES = ("hertz_mindlin", "increasing_cement", "critical_porosity")
_DEEP_CLAYS = ("illite", "dense_clay")


@record
class Reservoir(Plottable):
    """Models of a reservoir's sand and shale, with the samples and the fits that they came from.

    Attributes
    ----------
    sand, shale : RockModel
        The two rock models.
    samples : RockSamples, optional
        Log samples, in SI.
    fits : tuple[ModelFit, ...]
        The sand's rival frames, best first.
    shale_fit : ModelFit, optional
        That of the shale.
    lithology : str
        ``sand`` or ``carbonate``: the reservoir rock, for which ``sand`` and ``sands`` stand in either case.
    """

    sand: RockModel
    shale: RockModel
    samples: RockSamples | None = None
    fits: tuple[ModelFit, ...] = ()
    shale_fit: ModelFit | None = None
    lithology: str = "sand"

    @property
    def lithologies(self) -> tuple[str, ...]:
        """Those of the samples that count as reservoir rock."""
        return CARBONATES if self.lithology == "carbonate" else SANDS

    @property
    def sands(self) -> RockSamples | None:
        """The samples that the sand's model stands for. Cemented and shaly sands count only if there is no other."""
        clean = self._of(self.sand, "sand") if self.lithology == "sand" else None
        return clean or self._of(self.sand, *self.lithologies)

    @property
    def shales(self) -> RockSamples | None:
        """With density porosity and no clay, since a shale's logs of those are indices and not volumes."""
        if self.samples is None:
            return None
        unknown = np.full(len(self.samples), np.nan)
        plain = replace(self.samples, porosity=unknown, clay=unknown, saturation=np.ones(len(unknown)))
        return replace(self, samples=plain)._of(self.shale, "shale")

    def calibrated(
        self,
        frames: Sequence[str] | None = None,
        *,
        fixed: Collection[str] = (),
        shale_fixed: Collection[str] = (),
    ) -> "Reservoir":
        """With the best of ``frames`` fitted to the sands, and the shale fitted too. Either needs samples.

        By default the usual frames of the lithology compete, and for a sand that all fit poorly, rarer ones too.
        A shale that fits poorly is tried with stiffer clays, unless ``mineral`` is in ``shale_fixed``.

        Parameters
        ----------
        frames : Sequence[str], optional
            Names in ``FRAMES``.
        fixed : Collection[str]
            Names of the parameters that keep their values.
        shale_fixed : Collection[str]
            The same for the shale.

        Returns
        -------
        Reservoir
            A copy with the fitted models.
        """
        result = self
        if sands := self.sands:
            fits = rank_models(self.sand, sands, frames or _USUAL_FRAMES[self.lithology], fixed=fixed)
            if not frames and self.lithology == "sand" and fits[0].misfit > _POOR_FIT:
                fits = rank_models(self.sand, sands, (fits[0].model.frame.model, *_RARER_FRAMES), fixed=fixed)
            result = replace(result.with_sand(fits[0].model), fits=tuple(fits))
        result = result._with_shale_fitted(result.shale, shale_fixed)
        if result.shale_fit and result.shale_fit.misfit > _POOR_FIT and "mineral" not in shale_fixed:
            # Deep shales are denser and stiffer than any pack of the usual soft clay.
            start = replace(result.shale, frame=self.shale.frame, clay=self.shale.clay)
            rivals = [
                result._with_shale_fitted(replace(start, clay_mineral=MINERALS[name]), shale_fixed)
                for name in _DEEP_CLAYS
            ]
            return min(result, *rivals, key=_shale_misfit)
        return result

    def _with_shale_fitted(self, start: RockModel, fixed: Collection[str]) -> "Reservoir":
        shales = replace(self, shale=start).shales
        if not shales:
            return self
        fit = fit_model(start, shales, [name for name in SHALE_PARAMETERS if name not in fixed])
        return replace(self, shale=fit.model, shale_fit=fit)

    def with_sand(self, sand: RockModel) -> "Reservoir":
        """With another model of the sand, whose hydrocarbon the shale shares.

        Parameters
        ----------
        sand : RockModel
            The new model.

        Returns
        -------
        Reservoir
            A copy.
        """
        return replace(self, sand=sand, shale=replace(self.shale, hydrocarbon=sand.hydrocarbon))

    @units(porosity=FRACTION)
    def template(self, porosity: Sequence[float] | None = None) -> Template:
        """The sand's mesh and the shale line, each over a little more than the porosities in the logs.

        Parameters
        ----------
        porosity : Sequence[float], optional
            Those of the mesh, as fractions.

        Returns
        -------
        Template
            With the default classes.
        """
        nodes = porosity or _nodes(self.sand, self.sands)
        shale = _nodes(self.shale, self.shales)
        return Template(self.sand, tuple(nodes), trends=(Trend("shale", self.shale, (shale[0], shale[-1])),))

    def _of(self, model: RockModel, *lithologies: str) -> RockSamples | None:
        if self.samples is None:
            return None
        chosen = usable(self.samples.select(np.isin(self.samples.lithology, lithologies)), model)
        labelled = chosen.select(chosen.facies != "")
        return next((each for each in (labelled, chosen) if len(each) >= FEWEST_SAMPLES), None)


def shale_beside(sand: RockModel) -> RockModel:
    """A first model of the shale around a sand: a friable pack, 70% clay, with a critical porosity of 0.6.

    Parameters
    ----------
    sand : RockModel
        The sand's model.

    Returns
    -------
    RockModel
        With the same fluids and pressure.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    frame = Frame("soft_sand", critical_porosity=0.6, coordination=4.64)
    return replace(sand, frame=frame, clay=0.7, kerogen=0.0, averaging="hill")


def _shale_misfit(reservoir: Reservoir) -> float:
    return reservoir.shale_fit.misfit if reservoir.shale_fit else np.inf


def _nodes(model: RockModel, samples: RockSamples | None) -> list[float]:
    """Round porosities at which the model has an answer, and the end of its range if the logs go that far."""
    least, most = model.porosity_range
    low, high = (0.05, 0.4) if samples is None else _span(samples.porosity_in(model))
    high = np.floor(1e3 * min(high, most) + 1e-6) / 1e3
    low = max(min(low, high - 2 * _POROSITY_STEP), least, 0.01)
    rounded = np.round(np.arange(0, 1, _POROSITY_STEP), 2)
    inner = rounded[(rounded > low + 0.015) & (rounded < high - 0.015)]
    nodes = np.array([np.ceil(1e3 * low - 1e-6) / 1e3, *inner, high])
    rigid = nodes[model.rock(nodes).vs > 200]
    return (rigid if len(rigid) > 1 else np.array([least, least + 0.01])).tolist()


def _span(porosity: Array) -> tuple[float, float]:
    low, high = np.percentile(porosity, [2, 98]) / _POROSITY_STEP
    return _POROSITY_STEP * np.floor(low - 1), _POROSITY_STEP * np.ceil(high + 0.4)
