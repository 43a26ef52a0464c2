"""The keys of ``[products]``."""

from pydantic import Field

from lithoscope.study.tables.zones import ZoneSettings


class ProductSettings(ZoneSettings):
    groups: dict[str, list[str]] = {}
    """The facies that each product counts, as `{ pay = ["oil_sand"] }`. By default all `sand` and all `pay`."""
    velocity_m_s: float | None = Field(None, ge=1000, le=8000)
    """The velocity that turns time into thickness. By default that of each group in the wells."""
    cutoff_m: float = Field(10.0, gt=0)
    """The chance of at least this thickness is mapped too."""
    correlation_ms: float | None = Field(None, ge=0, le=500)
    """How far errors persist down a trace. By default fitted to the blind wells."""
    shared: float | None = Field(None, ge=0, le=1)
    """The part of the errors that a whole trace shares. By default fitted to the blind wells."""
    threshold: float = Field(0.5, gt=0, le=1)
    """The least probability within a body."""
    most_bodies: int = Field(20, ge=0, le=10_000)
    """How many of the largest bodies to keep. With 0 none is looked for."""
    bin_area_m2: float | None = Field(None, gt=0)
    """The area of one trace, for seismic with no coordinates."""
