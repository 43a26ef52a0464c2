"""The keys of ``[tie]``."""

from typing import Literal

from pydantic import Field

from lithoscope.study.settings import Section, Source


class TieSettings(Section):
    max_shift_ms: float = Field(24.0, ge=0, le=200)
    """The most that a well may be shifted in time."""
    max_stretch_ms: float = Field(0.0, ge=0, le=40)
    """The most that stretch and squeeze may move any part of a well, after its shift."""
    top_ms: float | None = None
    """Tie only below this time, as where the logs above are washed out."""
    base_ms: float | None = None
    """Tie only above this time."""
    method: Literal["least-squares", "statistical"] = "least-squares"
    """How wavelets are estimated. A statistical one has the seismic's spectrum and a constant phase."""
    wavelets: list[Source] = []
    """Text files or addresses of wavelets to use instead: one, or one for each stack. Their gain is fitted."""
    keep_wells: list[str] = []
    """Wells to use even if they tie far worse than the others."""
