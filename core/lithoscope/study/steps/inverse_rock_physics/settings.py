"""The keys of ``[inverse_rock_physics]``, and the constraint cubes that they describe."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.properties import Grid, RockClass
from lithoscope.study.settings import Section
from lithoscope.study.tables.rocks import RockSettings
from lithoscope.study.tables.zones import ZoneSettings

_DRAWS = 24
Positive = Annotated[float, Field(gt=0, le=1)]

KEY = "inverse_rock_physics"
OBSERVABLES = {"impedances": ("ai", "vpvs"), "avo": ("intercept", "gradient")}


def _rising(limits: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= limits[0] < limits[1] <= 1:
        raise ValueError("give a range as two rising fractions, such as [0.1, 0.35]")
    return limits


Range = Annotated[tuple[float, float], AfterValidator(_rising)]


class SearchSettings(Section):
    porosity_range: Range | None = None
    """The porosities to try. By default all that the model has, within 0.04 of those in the wells."""
    clay_range: Range = (0.0, 1.0)
    """The shares of clay in the solid to try."""
    brine_probability: float = Field(0.8, ge=0, le=1)
    """The prior probability of pure brine. Where the data cannot tell fluids apart, this decides."""
    priors: dict[Literal["porosity", "clay", "saturation"], tuple[float, Positive]] = {}
    """A normal prior for a property, as `{ saturation = [0.3, 0.19] }`. Otherwise it is uniform."""
    model_spread: dict[str, Positive] = {}
    """Relative standard deviations of rock model parameters, as `{ coordination = 0.15, pressure = 0.1 }`."""

    def grid(self, shape: tuple[int, int, int], porosity: tuple[float, float]) -> Grid:
        grid = Grid.spanning(shape, self.porosity_range or porosity)
        grid = replace(grid, clay=np.linspace(*self.clay_range, shape[1]))
        for name, (mean, deviation) in self.priors.items():
            grid = grid.with_prior(name, mean, deviation)
        return grid.with_brine(self.brine_probability)

    def draws(self, models: Sequence[rp.RockModel], seed: int) -> list[list[rp.RockModel]]:
        """Monte Carlo draws of models that vary together, lognormally and within their limits."""
        if not self.model_spread:
            return [list(models)]
        normal = np.random.default_rng(seed).standard_normal((_DRAWS, len(self.model_spread)))
        factors = np.exp(
            (normal - normal.mean(axis=0)) / normal.std(axis=0) * list(self.model_spread.values())
        )

        def varied(model: rp.RockModel, row: Sequence[float]) -> rp.RockModel:
            values = {
                name: model.value(name) * factor for name, factor in zip(self.model_spread, row, strict=True)
            }
            return model.with_values(
                **{name: float(np.clip(v, *rp.RANGES[name])) for name, v in values.items()}
            )

        try:
            return [[varied(model, row) for model in models] for row in factors]
        except InputError as error:
            raise InputError(f"model_spread: {error}") from None


class RivalSettings(RockSettings, SearchSettings):
    odds: float | None = Field(None, gt=0)
    """The prior odds of this rock against the study's own rock model. By default as in the wells, or 1."""
    facies: str | None = None
    """The facies that this rock is in the wells. Defaults to one of the rival's own name."""
    kerogen_range: Range | None = None
    """The fractions of kerogen to try, in place of one `kerogen`. It is then solved for."""

    @model_validator(mode="after")
    def _one_kerogen(self) -> Self:
        if self.kerogen_range and (self.kerogen or self.kerogen_range[1] > rp.RANGES["kerogen"][1]):
            raise ValueError("give either kerogen or kerogen_range, up to 0.6")
        return self


class RockClassSettings(Section):
    porosity: Range = (0.0, 1.0)
    """The range of porosity that the facies takes in."""
    clay: Range = (0.0, 1.0)
    """Its range of clay."""
    saturation: Range = (0.0, 1.0)
    """Its range of water saturation."""


class CapRock(Section):
    vp_m_s: float = Field(ge=1000, le=8000)
    """P velocity."""
    vs_m_s: float = Field(ge=100, le=5000)
    """S velocity."""
    density_g_cm3: float = Field(ge=1, le=3.5)
    """Density."""


class InverseSettings(ZoneSettings, SearchSettings):
    data: Literal["impedances", "avo"] = "impedances"
    """AI and Vp/Vs, or the intercept and gradient of the reservoir's top."""
    errors: tuple[Positive, Positive] | None = None
    """Standard errors of the two data: relative for impedances, absolute for AVO. By default from the wells."""
    cap: CapRock | None = None
    """The rock above the reservoir, for `avo`. By default the median shale of the wells."""
    facies: dict[str, RockClassSettings] = {
        "sand": RockClassSettings(clay=(0, 0.35)),
        "pay": RockClassSettings(clay=(0, 0.35), saturation=(0, 0.7)),
    }
    """The facies to give indicators of, by name."""
    rivals: dict[str, RivalSettings] = {}
    """Other rock models to compare with that of `[rock]`, by name, such as a source rock."""
    nodes: tuple[Annotated[int, Field(ge=2)], Annotated[int, Field(ge=2)], Annotated[int, Field(ge=2)]] = (
        40,
        30,
        21,
    )
    """How many porosities, clay contents and saturations to try."""
    seed: int = Field(0, ge=0)
    """The random seed of the draws of `model_spread`."""

    @property
    def classes(self) -> tuple[RockClass, ...]:
        return tuple(RockClass(name, f.porosity, f.clay, f.saturation) for name, f in self.facies.items())
