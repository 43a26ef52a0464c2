"""The keys of ``[burial]``."""

from pydantic import Field

from lithoscope import rockphysics as rp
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
    """Stable intergranular volume: the least that compaction can leave."""
    onset_c: float = Field(70.0, ge=20, le=200)
    """Temperature at which quartz cement starts."""
    quartz: float = Field(0.65, ge=0, le=1)
    """Share of the grains that are quartz."""
    grain_size_mm: float = Field(0.3, ge=0.01, le=5)
    """Diameter of the grains."""
    coating: float = Field(0.0, ge=0, le=1)
    """Share of the quartz surface that clay protects from cement."""
    cracks_per_km: float | None = Field(None, ge=0, le=5)
    """Crack density that each km of uplift opens. It has no general value: it is fitted, or else 0."""
    fit: bool = False
    """Whether to find the uplift from the wells' clean sands. The history keeps its ages and its last depth."""
    top_m: float | None = None
    """Measured depth from which those sands are taken."""
    base_m: float | None = None
    """Measured depth down to which they are taken."""
    apply: bool = False
    """Whether the history gives the sand of the depth trends, the template and inverse rock physics."""

    def buried(self) -> rp.BuriedSand:
        laws = rp.Diagenesis(
            self.initial_porosity,
            self.stable_volume,
            onset=self.onset_c,
            quartz=self.quartz,
            grain_size=self.grain_size_mm / 1e3,
            coating=self.coating,
            cracks_per_km=self.cracks_per_km or 0.0,
        )
        ages, depths = zip(*self.history, strict=True)
        return rp.BuriedSand(ages, depths, self.sand.dry_model("hertz_mindlin"), laws, self.basin())
