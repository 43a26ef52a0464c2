"""The keys of ``[avo_classification]``, and the rocks and interfaces that they describe."""

from collections.abc import Collection
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError, suggestion
from lithoscope.properties import Interface
from lithoscope.properties.interfaces import scattered
from lithoscope.statistics.classifiers.classifier import Method
from lithoscope.study.context import Study
from lithoscope.study.settings import Section, Source
from lithoscope.study.steps.facies.settings import FaciesSettings, undrilled_scenario
from lithoscope.study.steps.rock.settings import calibration_settings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.steps.trends.settings import TrendSettings
from lithoscope.study.steps.trends.work import Trends
from lithoscope.study.tables.zones import ZoneSettings

_FEWEST_SAMPLES = 10
_DRAWS = 1000

Spread = Annotated[float, Field(gt=0, le=0.3)]


class MapSettings(Section):
    intercept: Source
    """A table of inline, crossline and the intercept on the top of the reservoir."""
    gradient: Source
    """The same of the gradient."""
    max_angle: float = Field(30.0, ge=10, le=45)
    """The largest angle to which they were fitted, in degrees."""
    well: str | None = None
    """The well at which to scale them. Without one they are taken to be reflection coefficients."""
    facies: str | None = None
    """What that well found under the cap."""
    radius: float = Field(8.0, gt=0)
    """So many line numbers to each side of a well are averaged."""

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if (self.well is None) != (self.facies is None):
            raise ValueError("give both well and facies, or neither")
        return self


class InterfaceSettings(ZoneSettings):
    maps: MapSettings | None = None
    """Maps of intercept and gradient to classify, in place of the study's own. They need no stacks."""
    source: Literal["wells", "trends"] = "wells"
    """The rocks: those of `[facies]`, undrilled ones included, or those of `[trends]`, which need no well."""
    depth_m: float | None = Field(None, gt=0, le=8000)
    """Depth of the target below sea level, at which the trends are read."""
    spread: tuple[Spread, Spread, Spread] = (0.04, 0.06, 0.02)
    """Relative standard deviations of Vp, Vs and density about the trends. They scale the background."""
    caps: list[str] = Field(["shale"], min_length=1)
    """The cap rocks. Each modelled interface has one of them above or below it."""
    horizon: str | None = None
    """A horizon to map. Only the tops of facies under a cap are then modelled, and not their bases."""
    groups: dict[str, list[str]] = {}
    """Facies to report as one, as `{ brine = ["brine_sand", "cemented_sand"] }`."""
    priors: dict[str, Annotated[float, Field(gt=0)]] = {}
    """Relative weights of the groups. Each is 1 unless given."""
    method: Method = "quadratic"
    """The classifier."""
    calibration: Literal["wells", "covariance", "variance"] | None = None
    """Scale the seismic at the wells, or by matching the background. By default at the wells, if any is tied."""
    background: list[str] = []
    """The facies whose interfaces make the background. By default the caps, and `heterolithic` of the trends."""
    background_zone: ZoneSettings | None = None
    """Where the seismic holds only those. By default the 150 ms that end 30 ms above the interval."""
    signal_to_noise: float = Field(2.0, gt=0)
    """The RMS ratio in the background of each stack, where the wells do not give the noise."""
    seed: int = Field(0, ge=0)
    """The random seed of the Monte Carlo draws."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.source == "trends" and self.depth_m is None:
            raise ValueError("trends need the target's depth_m")
        if self.maps and (self.horizon or self.calibration):
            raise ValueError("maps take the place of horizon, and their own well that of calibration")
        members = [name for group in self.groups.values() for name in group]
        if len(set(members)) < len(members):
            raise ValueError("a facies is in two groups")
        return self

    def group_of(self, facies: str) -> str:
        return next((group for group, members in self.groups.items() if facies in members), facies)

    def interfaces(self, facies: Collection[str]) -> list[Interface]:
        """Each facies under each cap, and over it too unless a horizon is mapped. The later of two caps names it."""
        for name in (
            *self.caps,
            *self.background,
            *(name for group in self.groups.values() for name in group),
        ):
            if name not in facies:
                raise InputError(
                    f"[avo_classification] has no rock for the facies '{name}'. {suggestion(name, facies)}"
                )
        pairs = [
            (cap, name) for k, cap in enumerate(self.caps) for name in facies if name not in self.caps[:k]
        ]
        tops = [Interface(cap, name, self.group_of(name)) for cap, name in pairs]
        bases = [Interface(name, cap, self.group_of(name)) for cap, name in pairs if name != cap]
        return tops if self.horizon or self.maps else tops + bases

    def rocks(self, study: Study) -> dict[str, rp.Rock]:
        """Samples of each facies."""
        return self._from_trends(study) if self.source == "trends" else self._from_wells(study)

    def _from_trends(self, study: Study) -> dict[str, rp.Rock]:
        trends, keys = study.get(Trends), study.table("trends")
        if not trends or not isinstance(keys, TrendSettings) or self.depth_m is None:
            raise InputError(f'{study.path}: source = "trends" needs a [trends] table.')
        shale, sand = trends.shale.rock(self.depth_m), trends.sand.rock(self.depth_m)
        if not np.isfinite(shale.vp + sand.vp):
            raise InputError(
                f"The trends give no rock at {self.depth_m:g} m. Check depth_m and water_depth_m."
            )
        means = {
            "shale": shale,
            "heterolithic": rp.laminate([0.5, 0.5], [sand, shale]).vertical,
            "brine_sand": sand,
        }
        means |= {f"{f}_sand": trends.sand.rock(self.depth_m, keys.saturation, f) for f in ("oil", "gas")}
        return {name: scattered(rock, self.spread, _DRAWS, self.seed) for name, rock in means.items()}

    def _from_wells(self, study: Study) -> dict[str, rp.Rock]:
        found = study.get(Rocks)
        if not found or not (samples := found.reservoir.samples) or not (samples.facies != "").any():
            raise InputError(
                f'{study.path}: [avo_classification] needs wells with [facies], or else source = "trends".'
            )
        names = [str(name) for name in dict.fromkeys(samples.facies) if name]
        rocks = {name: samples.select(samples.facies == name).rock for name in names}
        facies = study.table("facies")
        for name, new in facies.undrilled.items() if isinstance(facies, FaciesSettings) else ():
            source = samples.select(samples.facies == new.source)
            rocks[name] = rp.what_if(
                source,
                found.reservoir.sand,
                undrilled_scenario(calibration_settings(study), new, found.depth),
            ).after
        scarce = [
            name for name, rock in rocks.items() if np.isfinite(rock.ai + rock.vs).sum() < _FEWEST_SAMPLES
        ]
        study.report.warn(
            *(
                f"'{name}' has too few samples with Vs, so no interface was modelled for it."
                for name in scarce
            ),
            advice="Add a well with shear in it.",
        )
        return {name: rock for name, rock in rocks.items() if name not in scarce}
