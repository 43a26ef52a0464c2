"""The keys of ``[prediction]``."""

from typing import Literal, Self

from pydantic import Field, model_validator

from lithoscope import rockphysics as rp
from lithoscope.study.settings import Section
from lithoscope.study.tables.zones import ZoneSettings

FLUID_DENSITY = "fluid_density"


class OilSample(Section):
    api: float = Field(gt=0, le=70)
    """Gravity of the oil at the surface, in degrees API."""
    gas_oil_ratio: float = Field(0.0, ge=0)
    """Its gas-oil ratio, in m³/m³."""


class OilGravitySettings(Section):
    temperature_c: float = Field(gt=0, le=250)
    """Temperature of the reservoir."""
    pore_pressure_mpa: float = Field(gt=0, le=150)
    """Its pore pressure."""
    salinity_ppm: float = Field(ge=0, le=350_000)
    """Salinity of the brine."""
    gas_gravity: float = Field(0.7, ge=0.55, le=1.8)
    """Density of the dissolved gas relative to air."""
    oils: dict[str, OilSample] = Field(min_length=1)
    """The oil in each well that has any, as `W1 = { api = 20, gas_oil_ratio = 50 }`."""
    api_range: tuple[float, float] = (12.0, 45.0)
    """The gravities thought possible before the seismic is seen."""

    @property
    def conditions(self) -> tuple[float, float]:
        return self.temperature_c, self.pore_pressure_mpa * 1e6

    @property
    def brine(self) -> rp.Fluid:
        return rp.brine(*self.conditions, self.salinity_ppm / 1e6)


class PredictionSettings(ZoneSettings):
    logs: list[str] = ["porosity"]
    """The logs to predict: kinds of log, which are in SI, or mnemonics, which are in their file's unit."""
    method: Literal["pnn", "feedforward", "linear"] = "pnn"
    """A probabilistic or a feed-forward neural network, or the linear regression alone."""
    operator_samples: int = Field(3, ge=1, le=15)
    """How many neighbouring samples of each attribute are used. It is odd."""
    most_attributes: int = Field(8, ge=1, le=20)
    """The stepwise search stops at so many attributes."""
    seed: int = Field(0, ge=0, lt=2**31)
    """The random seed of the feed-forward network."""
    oil_gravity: OilGravitySettings | None = None
    """Also predict the density of the pore fluid, and from that the gravity of the oil."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        names = [name.lower() for name in self.logs] + [FLUID_DENSITY] * bool(self.oil_gravity)
        if not names or len(set(names)) < len(names):
            raise ValueError("name at least one log, and each only once")
        if self.operator_samples % 2 == 0:
            raise ValueError("operator_samples must be odd")
        return self
