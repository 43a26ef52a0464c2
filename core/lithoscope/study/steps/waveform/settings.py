"""The keys of ``[waveform]``."""

from pydantic import Field

from lithoscope.study.tables.zones import ZoneSettings


class WaveformSettings(ZoneSettings):
    places: dict[str, tuple[int, int]] = {}
    """The inline and crossline of each place, by name, as `{ prospect = [1040, 2210] }`."""
    wells: bool = True
    """Whether to invert at the wells too, each left out of its own model, which tests the method."""
    members: int = Field(24, ge=3, le=500)
    """The size of the population. Each member takes about a second."""
    seed: int = Field(0, ge=0)
    """Starts the search."""
