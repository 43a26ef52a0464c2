"""The keys of ``[burial]``."""

from pydantic import Field

from lithoscope.study.tables.basin import BasinSettings
from lithoscope.study.tables.rocks import FrameSettings


class BurialSettings(BasinSettings):
    history: list[tuple[float, float]] = Field(min_length=2)
    """Pairs of age in Myr and depth below the sea floor in m, from deposition to today."""
    sand: FrameSettings = Field({}, validate_default=True)
    """Its minerals, and its frame before cement, which defaults to `hertz_mindlin`."""
    initial_porosity: float = Field(0.4, gt=0, le=0.7)
    """Porosity at deposition."""
    stable_volume: float = Field(0.28, gt=0, le=0.7)
    """The least volume between the grains that compaction can leave."""
    onset_c: float = Field(70.0, ge=20, le=200)
    """Temperature at which quartz cement starts."""
    quartz: float = Field(0.65, ge=0, le=1)
    """Share of the grains that are quartz."""
    grain_size_mm: float = Field(0.3, ge=0.01, le=5)
    """Diameter of the grains."""
    coating: float = Field(0.0, ge=0, le=1)
    """Share of the quartz surface that clay protects from cement."""
    cracks_per_km: float = Field(0.0, ge=0, le=5)
    """Crack density that each km of uplift opens. It has no general value: fit it to an uplifted well."""
