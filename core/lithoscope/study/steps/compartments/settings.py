"""The keys of ``[compartments]``."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from lithoscope.study.settings import Section
from lithoscope.study.tables.outlines import OutlineSource


class CompartmentSettings(Section):
    """The parts of the survey that each have their own contact and chance of charge. By default they are found."""

    enabled: bool = True
    """With `false`, the survey is one compartment."""
    faults: Annotated[
        list[OutlineSource], BeforeValidator(lambda x: x if isinstance(x, list | tuple) else [x])
    ] = []
    """Sealing faults, in place of those found in the horizons. Each is a file of traces or polygons, or a list of
    points as `[[1000, 2030], [1080, 2045]]`, by line numbers or by X and Y."""
    regions: dict[str, OutlineSource] = {}
    """The compartments themselves, by name. Each is a polygon, as a file or a list of corners."""
    horizon: str | None = None
    """The top of the reservoir, on which closure is measured. By default the shallowest horizon."""
    least_throw_ms: float = Field(8.0, gt=0, le=2000)
    """The smallest throw in a horizon that counts as a fault."""
    least_closure_ms: float = Field(15.0, gt=0, le=2000)
    """How far a high must rise above the saddle to its neighbour to be a compartment."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.faults and self.regions:
            raise ValueError("give faults or regions, not both")
        return self
