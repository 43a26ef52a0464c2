"""The keys of ``[depth]``."""

from pydantic import Field

from lithoscope.study.settings import Section


class DepthSettings(Section):
    """Writes the horizons, and any volumes, in depth. Without this table the depth model is only fitted and saved."""

    volumes: list[str] = []
    """The results to write in depth too, as `["ai", "probability_oil_sand"]`."""
    step_m: float | None = Field(None, ge=0.1, le=30)
    """Their sample interval. By default a round number that loses no detail."""
    seismic_velocity: bool = True
    """With `false`, `[velocity]` is not used for depths, and the velocities are the wells' alone."""
