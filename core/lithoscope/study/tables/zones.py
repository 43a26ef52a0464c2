"""The keys that give the interval that a step works in."""

from typing import Self

from pydantic import Field, model_validator

from lithoscope.study.settings import Section


class ZoneSettings(Section):
    top: str | None = None
    """The horizon at the top of the interval. By default the shallowest."""
    base: str | None = None
    """The horizon at its base. By default the deepest, or 100 ms below the top if that is the deepest."""
    top_ms: float | None = None
    """A constant two-way time in place of the top horizon."""
    base_ms: float | None = None
    """A constant two-way time in place of the base horizon."""
    above_ms: float = Field(0.0, ge=-2000, le=2000)
    """Extend the interval this far above its top."""
    below_ms: float = Field(0.0, ge=-2000, le=2000)
    """Extend it this far below its base."""

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if (self.top and self.top_ms is not None) or (self.base and self.base_ms is not None):
            raise ValueError("give a horizon or a time for each end of the interval, not both")
        return self
