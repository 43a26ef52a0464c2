"""The keys of ``[facies]`` that say how the seismic is classified."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from lithoscope import rockphysics as rp
from lithoscope.statistics.classifiers.classifier import Method
from lithoscope.study.settings import Section, SeismicSettings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.tables.rocks import FluidSettings


def _at_most_one(priors: dict[str, float]) -> dict[str, float]:
    if any(value < 0 for value in priors.values()) or sum(priors.values()) > 1.001:
        raise ValueError("priors are fractions that add to 1 at most: 20% is 0.2")
    return priors


Proportions = Annotated[dict[str, float], AfterValidator(_at_most_one)]


class ZonePriors(Section):
    below: str | None = None
    """The horizon at the top of the zone, which ends at the next. Without one, all above the horizons."""
    top_ms: float | None = None
    """Start so far below that horizon. In a study without horizons, the two-way time."""
    base_ms: float | None = None
    """End so far below that horizon. In a study without horizons, the two-way time."""
    priors: Proportions
    """Proportions by name. Facies that are not named share the rest as they do in the wells."""


class UndrilledSettings(Section):
    source: str
    """The drilled facies from which it differs only by its fluid."""
    fluid: Literal["oil", "gas", "co2", "brine"]
    """The new fluid. Conditions and minerals are those of `[rock]`."""
    saturation: float = Field(0.8, gt=0, le=1)
    """The hydrocarbon saturation."""
    api: float | None = Field(None, ge=5, le=70)
    """Gravity of the oil, if not that of `[rock]`."""
    gas_oil_ratio: float | None = Field(None, ge=0, le=600)
    """Gas-oil ratio in m³/m³, if not that of `[rock]`."""
    chance: float = Field(0.2, gt=0, lt=1)
    """The prior fraction of the source facies that holds this fluid. No well constrains it, so choose it with care."""


class PriorVolume(SeismicSettings):
    facies: str
    """The facies whose prior probability the volume holds."""


class FaciesSettings(LabelSettings):
    method: Literal["pseudo_wells", Method] = "pseudo_wells"
    """`pseudo_wells` reads the trace around each sample. The others judge each sample's AI and Vp/Vs alone."""
    smoothing: float = Field(1.0, ge=0.2, le=5)
    """The width of the `kernel` method's kernels, as a multiple of Scott's rule."""
    undrilled: dict[str, UndrilledSettings] = {}
    """Facies that no well drilled, as `{ oil_sand = { source = "brine_sand", fluid = "oil" } }`."""
    groups: dict[str, Annotated[list[str], Field(min_length=1)]] = {}
    """Sums of facies to write too, as `{ sand = ["brine_sand", "oil_sand"] }`."""
    priors: Proportions = {}
    """Proportions by name, for every zone, in place of the wells'. The other facies share the rest."""
    zones: list[ZonePriors] = []
    """Proportions for single zones or windows, which overrule `priors`."""
    prior_volume: PriorVolume | None = None
    """A volume of one facies' prior probability, which overrules all other priors."""
    joint: bool = True
    """Estimate the facies proportions, the fluids and the low-frequency model jointly, from wells and seismic."""
    charge_chance: float = Field(0.3, gt=0, lt=1)
    """The chance that an undrilled compartment holds hydrocarbon, before its seismic is seen."""
    contacts: bool = True
    """Put lighter fluids above heavier ones, with flat contacts in each compartment."""
    fluid_order: list[Annotated[list[str], Field(min_length=2)]] | None = None
    """Facies that differ only by fluid, lightest first. Found from names with gas, oil, brine or water in them."""
    markov: bool = False
    """Use a vertical Markov chain as the prior on bed thickness. `pseudo_wells` has one built in."""
    lateral_traces: int = Field(0, ge=0, le=2)
    """Average the likelihoods over this stepout, along the layers. It helps noisy data, and is slower."""
    well_range_m: float | None = Field(None, gt=0)
    """The range of the facies' lateral variogram. Within it, each well's own facies count as hard data."""
    no_class: bool = True
    """Leave the most likely facies undefined where a sample is unlike every facies."""
    no_class_distance: float = Field(7.0, ge=1)
    """How unlike, in standard deviations. 3.03 leaves out 1% of a Gaussian facies."""
    seed: int = Field(0, ge=0)
    """Another seed draws other pseudo-wells."""

    @model_validator(mode="after")
    def _one_chain(self) -> Self:
        if self.markov and self.method == "pseudo_wells":
            raise ValueError(
                'pseudo_wells has its own Markov chain. Remove markov, or set method = "quadratic"'
            )
        return self


def undrilled_scenario(fluids: FluidSettings, new: UndrilledSettings, depth: float) -> rp.Scenario:
    """What fills the pores of an undrilled facies: the study's fluids, with its own oil if it names one."""
    oil = {"oil_api": new.api, "gas_oil_ratio": new.gas_oil_ratio}
    if given := {key: value for key, value in oil.items() if value is not None}:
        fluids = fluids.model_copy(
            update=given | {"hydrocarbon_k_gpa": None, "hydrocarbon_density_g_cm3": None}
        )
    return rp.Scenario(1.0 if new.fluid == "brine" else 1 - new.saturation, fluids.fluid(new.fluid, depth))
