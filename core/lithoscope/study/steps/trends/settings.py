"""The keys of ``[trends]``."""

from pydantic import Field

from lithoscope.study.tables.basin import BasinSettings, CompactingRockSettings


class TrendSettings(BasinSettings):
    sand: CompactingRockSettings = Field({}, validate_default=True)
    """The sand."""
    shale: CompactingRockSettings = Field({}, validate_default=True)
    """The shale."""
    fit: bool = True
    """Whether to fit the decay, the clay and the frame to the wells, where they are left out."""
    saturation: float = Field(0.2, ge=0, le=1)
    """Water saturation of the oil and gas sands."""
    deepest_m: float | None = Field(None, gt=100, le=8000)
    """How deep the trends go. Defaults to a little below the logs, or to 3500 m of burial."""
    anomaly: float = Field(0.1, gt=0, le=1)
    """The relative departure of Vp from its brine trend that counts as an anomaly."""
    anomaly_thickness_m: float = Field(10.0, gt=0, le=500)
    """The thinnest anomaly."""
