"""The keys of ``[waveform]``."""

from typing import Self

from pydantic import Field, model_validator

from lithoscope.inversion.hybrid import FEWEST_PLACES
from lithoscope.study.tables.zones import ZoneSettings


class WaveformSettings(ZoneSettings):
    places: dict[str, tuple[int, int]] = {}
    """The inline and crossline of each place, by name, as `{ prospect = [1040, 2210] }`."""
    wells: bool = True
    """Whether to invert at the wells too, each left out of its own model, which tests the method."""
    hybrid: bool = False
    """Whether to krige the places' corrections along the layers, and write `hybrid_ai` and `hybrid_vpvs`."""
    members: int = Field(24, ge=3, le=500)
    """The size of the population. Each member takes about a second."""
    seed: int = Field(0, ge=0)
    """The random seed of the search."""

    @model_validator(mode="after")
    def _enough_places(self) -> Self:
        if self.hybrid and len(set(self.places.values())) < FEWEST_PLACES:
            raise ValueError(f"hybrid needs {FEWEST_PLACES} places or more, to measure how far they agree")
        return self
