"""The keys of ``[extent]``."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from lithoscope.study.settings import Section
from lithoscope.study.tables.outlines import OutlineSource


def _in_order(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError("give the smaller number first")
    return ends


Ends = Annotated[tuple[float, float], AfterValidator(_in_order)]


class ExtentSettings(Section):
    inlines: Ends | None = None
    """The first and the last inline to write, as `[1000, 1040]`."""
    crosslines: Ends | None = None
    """The first and the last crossline. On a 2D line, the CDP or trace numbers."""
    times_ms: Ends | None = None
    """The first and the last two-way time."""
    top: str | None = None
    """A horizon above which nothing is computed."""
    base: str | None = None
    """A horizon below which nothing is computed."""
    above_ms: float = Field(0.0, ge=-2000, le=2000)
    """Extend it this far above its top horizon."""
    below_ms: float = Field(0.0, ge=-2000, le=2000)
    """Extend it this far below its base."""
    polygon: OutlineSource | None = None
    """A file of polygons, or a list of corners by line numbers or by X and Y. Only the traces inside are written."""

    @model_validator(mode="after")
    def _from_horizons(self) -> Self:
        if (self.above_ms and not self.top) or (self.below_ms and not self.base):
            raise ValueError("above_ms counts from the horizon top, and below_ms from base. Name them")
        return self
