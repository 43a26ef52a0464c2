"""The keys of ``[conditioning]``."""

from typing import Literal, Self

from pydantic import Field, model_validator

from lithoscope.study.settings import Section


class ConditioningSettings(Section):
    """Makes the stacks comparable from the seismic alone. The conditioned stacks are written too."""

    match: bool | None = None
    """Whether to give the stacks one band and phase. Defaults to true if there is no well to do it better."""
    top_ms: float | None = None
    """Start of the window in which they are matched. Defaults to 250 ms above the horizons."""
    base_ms: float | None = None
    """Its end. Defaults to 250 ms below the horizons."""
    background_slope: float | None = Field(None, ge=-5, le=0.5)
    """Also scale the stacks to a background with this gradient over intercept: -1 for Vp/Vs near 2."""
    polarity: Literal["normal", "reversed"] = "normal"
    """`reversed` if an impedance increase is a trough. A well tie finds this itself."""
    max_shift_ms: float = Field(8.0, ge=0, le=50)
    """The largest shift from one stack to the next. 0 leaves the times alone."""
    window_ms: float = Field(200.0, ge=60, le=2000)
    """The time over which a shift is measured."""
    radius: int = Field(1, ge=0, le=3)
    """Stepout, in traces, over which a shift is measured."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.match is False and self.background_slope is not None:
            raise ValueError("background_slope needs match = true")
        return self
