"""The keys of ``[zones]``."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lithoscope.study.settings import Section
from lithoscope.study.tables.zones import ZoneSettings

Span = Annotated[tuple[float, float], AfterValidator(lambda ends: (min(ends), max(ends)))]


class PickSettings(Section):
    name: str = Field(min_length=1)
    """The name of the zone. Picks that share a name make one zone."""
    inlines: Span | None = None
    """The first and last inline of a box on the seismic. Each side that is left out is open."""
    crosslines: Span | None = None
    """Its first and last crossline."""
    times_ms: Span | None = None
    """Its first and last time."""
    polygon: Annotated[list[tuple[float, float]], Field(min_length=3)] | None = None
    """Corners on the crossplot, as `[[AI, Vp/Vs], ...]` in field units. With a box, samples must be in both."""

    @model_validator(mode="after")
    def _somewhere(self) -> Self:
        if not (self.inlines or self.crosslines or self.times_ms or self.polygon):
            raise ValueError("a pick needs inlines, crosslines, times_ms or a polygon")
        return self


class CrossplotSettings(ZoneSettings):
    picks: list[PickSettings] = []
    """Zones picked on the seismic or on its crossplot. Without any, clusters are found with no labels."""
    clusters: int = Field(3, ge=2, le=10)
    """How many Gaussians to find, if nothing is picked."""
    seed: int = Field(0, ge=0)
    """The random seed of the clustering."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.picks and "clusters" in self.model_fields_set:
            raise ValueError("give picks or clusters, not both")
        return self
