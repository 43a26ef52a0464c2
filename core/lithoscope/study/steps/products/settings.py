"""The keys of ``[products]``."""

from pydantic import Field

from lithoscope.study.tables.outlines import OutlineSource
from lithoscope.study.tables.zones import ZoneSettings


class ProductSettings(ZoneSettings):
    """Net thickness, bodies and volumes. Without this table, a study with pay makes its map and its volumes."""

    enabled: bool = True
    """With `false`, nothing is made."""
    groups: dict[str, list[str]] = {}
    """The facies that each product counts, as `{ pay = ["oil_sand"] }`. By default all `sand` and all `pay`."""
    velocity_m_s: float | None = Field(None, ge=1000, le=8000)
    """The velocity that turns time into thickness. By default that of each group in the wells."""
    cutoff_m: float = Field(10.0, gt=0)
    """The chance of at least this thickness is mapped too."""
    correlation_ms: float | None = Field(None, ge=0, le=500)
    """Vertical correlation length of the errors. By default fitted to the blind wells."""
    shared: float | None = Field(None, ge=0, le=1)
    """The fraction of the error variance that is common to a whole trace. By default fitted to the blind wells."""
    threshold: float = Field(0.5, gt=0, le=1)
    """The least probability within a body."""
    most_bodies: int = Field(20, ge=0, le=10_000)
    """How many of the largest bodies to keep. With 0 none is looked for."""
    bin_area_m2: float | None = Field(None, gt=0)
    """The area of one trace, for seismic with no coordinates."""
    polygons: dict[str, OutlineSource] = {}
    """Further areas to give volumes for, by name. Each is a file or a list of corners, by line numbers or X and Y."""
    porosity: float | None = Field(None, gt=0, lt=1)
    """The mean porosity of the net rock. By default that of each group in the wells."""
    porosity_std: float | None = Field(None, ge=0, le=0.3)
    """The standard deviation of that mean. By default from the differences between the wells."""
    water_saturation: float | None = Field(None, ge=0, lt=1)
    """The mean water saturation of the pay. By default that of the wells' logs, or 0.3 if they have none."""
    water_saturation_std: float | None = Field(None, ge=0, le=0.3)
    """The standard deviation of that mean."""
    oil_volume_factor: float | None = Field(None, ge=1, le=4)
    """Bo, in reservoir m³ for each standard m³. By default 1.25, give or take 0.12."""
    gas_volume_factor: float | None = Field(None, gt=0, le=1)
    """Bg, in reservoir m³ for each standard m³. By default from the depth, at hydrostatic pressure."""
    bias: float | None = Field(None, ge=0, le=0.8)
    """The standard deviation, as a fraction, of an error in net rock that every trace shares. By default what
    synthetic fields and the blind wells show."""
    correlation_m: float | None = Field(None, ge=0)
    """Lateral correlation range of the errors. By default what synthetic fields show."""
    locations: int = Field(5, ge=0, le=100)
    """How many of the best locations for a well to list."""
    spacing_m: float = Field(250.0, ge=0)
    """Their least distance from each other, and from the wells. Half of it is kept from the edge of the survey."""
