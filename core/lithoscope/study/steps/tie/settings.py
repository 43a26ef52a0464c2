"""The keys of ``[tie]``."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from lithoscope.study.settings import Section, Source
from lithoscope.ties.method import MAX_STRETCH


class TieSettings(Section):
    max_shift_ms: float | None = Field(None, ge=0, le=200)
    """The most that a well may be shifted from the shift that all share. Defaults to 24."""
    max_shared_shift_ms: float | None = Field(None, ge=0, le=200)
    """The largest shift that all wells share, as from a wrong datum. Defaults to 100, or 0 with `max_shift_ms`."""
    max_stretch_ms: float = Field(MAX_STRETCH * 1e3, ge=0, le=40)
    """The most that stretch and squeeze may move any part of a well. It is kept only if it cross-validates."""
    top_ms: float | None = None
    """Tie only below this time. Defaults to the top of the good logs, or 150 ms above the first horizon."""
    base_ms: float | None = None
    """Tie only above this time. Defaults to the base of the good logs, or 150 ms below the last horizon."""
    method: Literal["least-squares", "statistical"] = "least-squares"
    """How wavelets are estimated. A statistical one has the seismic's spectrum and a constant phase."""
    wavelets: list[Source] = []
    """Text files or addresses of wavelets to use instead: one, or one for each stack. Their gain is fitted."""
    phase_deg: Annotated[
        list[Annotated[float, Field(ge=-180, le=180)]],
        BeforeValidator(lambda x: x if isinstance(x, list | tuple) else [x]),
    ] = []
    """The phase of the wavelets, set by hand: one, or one for each stack. They then have the seismic's spectrum."""
    full_wave: bool = False
    """Give synthetics and pseudo-wells transmission losses, interbed multiples and conversions. It is far slower."""
    keep_wells: list[str] = []
    """Wells to use even if they tie far worse than the others."""

    @model_validator(mode="after")
    def _one_wavelet(self) -> Self:
        if self.wavelets and self.phase_deg:
            raise ValueError("give wavelets or phase_deg, not both")
        return self
