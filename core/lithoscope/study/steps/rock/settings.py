"""The keys of ``[rock]``, and the models that they describe."""

from collections import Counter
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Facies, Well
from lithoscope.data.facies import CARBONATES, SANDS
from lithoscope.rockphysics.calibration import FEWEST_SAMPLES
from lithoscope.rockphysics.reservoir import SHALE_PARAMETERS
from lithoscope.rockphysics.samples import PAY
from lithoscope.study.context import Study
from lithoscope.study.tables.rocks import NamedMineral, RockSettings, SampleSettings


class CalibrationSettings(RockSettings, SampleSettings):
    fit: bool = True
    """Whether to fit the keys that are left out to the wells."""
    lithology: Literal["sand", "carbonate"] | None = None
    """The reservoir rock. By default carbonate if the facies say that the pay is, or if there is no sand."""
    diagnostics: bool = False
    """Whether to fit and rank every frame, plot the best, and predict each well from the others."""
    top_m: float | None = None
    """Measured depth from which logs are fitted. Defaults to a little above the first horizon."""
    base_m: float | None = None
    """Measured depth down to which they are fitted. Defaults to the last horizon."""
    shale_clay: float | None = Field(None, ge=0, le=1)
    """Clay in the solid of the shale. Starts at 0.7."""
    shale_mineral: NamedMineral | None = None
    """The shale's clay. Defaults to `clay_mineral`, or to `illite` or `dense_clay` if that fits better."""
    shale_coordination: float | None = Field(None, ge=1, le=25)
    """Coordination number of the shale. Starts at 4.64."""
    shale_friction: float | None = Field(None, ge=0, le=1)
    """Share of the shale's contacts that do not slip. Starts at 1."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.top_m is not None and self.base_m is not None and self.top_m >= self.base_m:
            raise ValueError("top_m must be above base_m")
        return self

    def samples(self, well: Well, facies: Array | None = None) -> rp.RockSamples:
        """In a carbonate reservoir, clean rock that no facies names is carbonate. A given grain is the reservoir's."""
        found = super().samples(well, facies)
        lithology, grains = found.lithology, np.array(found.grains)
        if self.lithology == "carbonate":
            lithology = np.where(np.isin(lithology, SANDS) & (found.facies == ""), "carbonate", lithology)
            unstated = ~grains.any(axis=1)
            grains[unstated] = np.where((lithology == "carbonate")[unstated, None], [0, 1, 0], [1, 0, 0])
        if "grain" in self.model_fields_set:
            grains[np.isin(lithology, self.lithologies)] = 0
        return replace(found, lithology=lithology, grains=grains)

    @property
    def lithologies(self) -> tuple[str, ...]:
        return CARBONATES if self.lithology == "carbonate" else SANDS

    def for_rocks(self, samples: rp.RockSamples) -> Self:
        """With the lithology that the target's facies show, unless it is given."""
        named = samples.select(samples.facies != "")
        sand, carbonate = (np.isin(named.lithology, kinds) for kinds in (SANDS, CARBONATES))
        pay = named.saturation < PAY
        shown = (carbonate & pay).sum() > (sand & pay).sum() or sand.sum() < FEWEST_SAMPLES <= carbonate.sum()
        return self.model_copy(update={"lithology": "carbonate"}) if shown and not self.lithology else self

    def reservoir(self, samples: rp.RockSamples | None = None, depth: float | None = None) -> rp.Reservoir:
        """The models that these keys describe, unfitted. ``depth`` is that of the logs, in m."""
        sand = self.model(depth)
        clay = (self.shale_mineral or self.clay_mineral).mineral()
        shale = replace(rp.shale_beside(sand), clay_mineral=clay).with_values(**self._shale())
        if self.lithology != "carbonate":
            return rp.Reservoir(sand, shale, samples)
        if "grain" not in self.model_fields_set:
            sand = replace(sand, grain=_mean_carbonate(samples))
        shale = replace(shale, grain=rp.MINERALS["quartz"])
        return rp.Reservoir(sand, shale, samples, lithology="carbonate")

    def calibrate(self, samples: rp.RockSamples, depth: float | None = None) -> rp.Reservoir:
        """The models with the keys that were left out fitted to the samples."""
        fixed = self.given
        if self.hydrocarbon_k_gpa or self.gas_oil_ratio is not None or self.hydrocarbon in ("gas", "co2"):
            fixed.append("hydrocarbon_k")
        frames = tuple(rp.FRAMES) if self.diagnostics else (self.frame,) if self.frame else None
        shale_fixed = [*self._shale(), *(["mineral"] if self.shale_mineral else [])]
        found = self.reservoir(samples, depth).calibrated(frames, fixed=fixed, shale_fixed=shale_fixed)
        if self.hydrocarbon is None and "hydrocarbon_k" not in fixed and self._holds_gas(found, depth):
            return self.model_copy(update={"hydrocarbon": "gas"}).calibrate(samples, depth)
        chosen = [fit.model for fit in found.fits if fit.model.frame.model == self.frame]
        return found.with_sand(chosen[0]) if chosen else found

    def _holds_gas(self, with_oil: rp.Reservoir, depth: float | None) -> bool:
        """Whether the pay is mostly named as gas or, where names do not say, gas explains it clearly better."""
        sands = with_oil.sands
        pay = Counter(sands.facies[sands.saturation < PAY]) if sands else Counter[str]()
        gas, oil = (sum(n for name, n in pay.items() if Facies(name).fluid == f) for f in ("gas", "oil"))
        if gas or oil or not (sands and len(pay)):
            return bool(gas > oil)
        model = replace(self.model(depth), hydrocarbon=self.fluid("gas", depth))
        (fit,) = rp.rank_models(
            model, sands, [with_oil.sand.frame.model], fixed=[*self.given, "hydrocarbon_k"]
        )
        return fit.misfit < 0.9 * with_oil.fits[0].misfit

    def _shale(self) -> dict[str, float]:
        given = {name: getattr(self, f"shale_{name}") for name in SHALE_PARAMETERS}
        return {name: value for name, value in given.items() if value is not None}


def _mean_carbonate(samples: rp.RockSamples | None) -> rp.Mineral:
    calcite = rp.RockModel(grain=rp.MINERALS["calcite"])
    own = samples and samples.select(np.isin(samples.lithology, CARBONATES))
    grain = own.minerals_in(calcite).grain if own else calcite.grain
    return rp.Mineral(*(float(np.mean(values)) for values in vars(grain).values()))


def _mineral_keys(mineral: rp.Mineral) -> dict[str, Any]:
    return {"k_gpa": mineral.k / 1e9, "g_gpa": mineral.g / 1e9, "density_g_cm3": mineral.density / 1e3}


def calibration_keys(reservoir: rp.Reservoir, depth: float) -> dict[str, Any]:
    """The keys of ``[rock]`` that, with those already given, make these models again with no fit."""
    sand, clay = reservoir.sand, reservoir.shale.clay_mineral
    carbonate = {"lithology": "carbonate", "grain": _mineral_keys(sand.grain)}
    return {
        "fit": False,
        "depth_m": depth,
        "frame": sand.frame.model,
        **{name: sand.value(name) for name in (*rp.FRAMES[sand.frame.model].parameters, "clay")},
        "effective_pressure_mpa": sand.pressure / 1e6,
        "hydrocarbon_k_gpa": sand.hydrocarbon.k / 1e9,
        "hydrocarbon_density_g_cm3": sand.hydrocarbon.density / 1e3,
        **{f"shale_{name}": reservoir.shale.value(name) for name in SHALE_PARAMETERS},
        "shale_mineral": _mineral_keys(clay),
        **(carbonate if reservoir.lithology == "carbonate" else {}),
    }


def calibration_settings(study: Study) -> CalibrationSettings:
    """The study's ``[rock]`` table, for the steps that share its fluids and its view of sand and shale."""
    given = study.table("rock")
    return given if isinstance(given, CalibrationSettings) else CalibrationSettings.model_validate({})
