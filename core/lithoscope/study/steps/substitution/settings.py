"""The keys of ``[substitution]``."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.formats.staging import file_name
from lithoscope.study.settings import Section
from lithoscope.study.steps.rock.settings import CalibrationSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.tables.rocks import LIGHTEST_OIL, Hydrocarbon


class CaseSettings(Section):
    name: str | None = Field(None, min_length=1)
    """The name of the case, and of its files. Defaults to the fluid's."""
    fluid: Literal["brine", "oil", "gas", "co2"] | None = None
    """The new pore fluid. Without it the fluids stay as they are."""
    saturation: float | None = Field(None, ge=0, le=1)
    """The new water saturation. Defaults to 0.2 with a new hydrocarbon."""
    new_mixing: Literal["uniform", "patchy", "brie", "voigt"] | None = None
    """How the new fluids share the pores. Defaults to `mixing` of [rock]. Both limits are written too."""
    porosity_change: float = Field(0.0, ge=-0.4, le=0.4)
    """Porosity to add, along the frame's own trend."""
    cement_change: float = Field(0.0, ge=-0.15, le=0.15)
    """Contact cement to add, as a fraction of the bulk volume."""
    pore_pressure_change_mpa: float = Field(0.0, ge=-100, le=100)
    """A rise in pore pressure, which softens the frame and stiffens the fluids."""
    invasion: Literal["none", "density", "all"] = "none"
    """Which logs read the flushed zone. Leave it out if [logs] has corrected them."""
    top_m: float | None = None
    """Measured depth from which sands are changed."""
    base_m: float | None = None
    """Measured depth down to which they are changed."""
    wells: list[str] = []
    """The wells to change. Defaults to all."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fluid == "brine" and self.saturation not in (None, 1):
            raise ValueError("brine alone has a saturation of 1: name the hydrocarbon as the fluid")
        return self

    @property
    def title(self) -> str:
        return self.name or self.fluid or "changed"

    @property
    def changes_frame(self) -> bool:
        return bool(self.porosity_change or self.cement_change or self.pore_pressure_change_mpa)

    def scenario(self, rock: CalibrationSettings, rocks: Rocks) -> rp.Scenario:
        """The change, with the study's own hydrocarbon wherever the case names that kind."""
        sand, change = rocks.reservoir.sand, self.pore_pressure_change_mpa
        own: Hydrocarbon = rock.hydrocarbon or ("gas" if sand.hydrocarbon.density < LIGHTEST_OIL else "oil")
        kind = own if self.fluid is None or self.fluid == "brine" else self.fluid
        plain = rock.model_copy(update={"hydrocarbon": own})
        brine, hydrocarbon = sand.brine, sand.hydrocarbon if kind == own else plain.fluid(kind, rocks.depth)
        if change:
            pore = rock.conditions(rocks.depth)[1] / 1e6 + change
            if pore < 0.1 or sand.pressure - 1e6 * change < 1e5:
                raise InputError(
                    "pore_pressure_change_mpa leaves no pore pressure, or no load on the grains."
                )
            brine = plain.repressured(brine, "brine", rocks.depth, pore)
            hydrocarbon = plain.repressured(hydrocarbon, kind, rocks.depth, pore)
        usual = {None: None, "brine": 1.0}.get(self.fluid, 0.2)
        return rp.Scenario(
            saturation=usual if self.saturation is None else self.saturation,
            hydrocarbon=hydrocarbon,
            brine=brine,
            mixing=self.new_mixing,
            porosity_change=self.porosity_change,
            cement_change=self.cement_change,
            pressure=sand.pressure - 1e6 * change if change else None,
            invasion=self.invasion,
            top=-np.inf if self.top_m is None else self.top_m,
            base=np.inf if self.base_m is None else self.base_m,
        )


class SubstitutionSettings(Section):
    cases: list[CaseSettings] = Field(
        [{"fluid": "brine"}, {"fluid": "oil"}, {"fluid": "gas"}], validate_default=True, min_length=1
    )
    """The changes to make, each from the logs as they are. Defaults to brine, oil and gas."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if len({file_name(case.title).lower() for case in self.cases}) < len(self.cases):
            raise ValueError("two cases have the same name")
        return self
