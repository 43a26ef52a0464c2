"""The keys of ``[gathers]``."""

from typing import Literal

from pydantic import Field

from lithoscope.formats.gathers import Gathers
from lithoscope.formats.velocities import read_velocity
from lithoscope.gathers import Conditioning, Statics
from lithoscope.study.answers import table_answers
from lithoscope.study.inputs import load_volume
from lithoscope.study.settings import SeismicSettings, Source


class GatherSettings(SeismicSettings):
    """Moveout-corrected offset or angle gathers, in place of `[[stacks]]`."""

    ranges: list[tuple[float, float]] = []
    """The angles of each stack in degrees, as `[[5, 15], [15, 25]]`. Defaults to three equal ranges."""
    velocity: Source | None = None
    """For offset gathers: a velocity volume, or a table of picks in two-way time."""
    velocity_kind: Literal["rms", "interval"] = "rms"
    """What the velocities are."""
    byte: int = Field(37, ge=1, le=237)
    """Trace header byte of the offset or the angle."""
    scale: float = Field(1.0, gt=0)
    """The factor that converts that field to metres or degrees."""
    inner_mute: list[tuple[float, float]] = []
    """Points of time in ms and the least offset or angle to keep."""
    outer_mute: list[tuple[float, float]] = []
    """Points of time in ms and the greatest offset or angle to keep."""
    max_stretch: float | None = Field(None, gt=0, le=3)
    """Mute where moveout correction has stretched the wavelet by more than this fraction."""
    max_shift_ms: float = Field(0.0, ge=0, le=50)
    """The largest trim static. 0 leaves the times alone."""
    window_ms: float = Field(200.0, ge=60, le=2000)
    """The time over which a trim static is measured."""

    def open(self) -> Gathers:
        inner, outer = (tuple((ms / 1e3, key) for ms, key in m) for m in (self.inner_mute, self.outer_mute))
        statics = Statics(self.max_shift_ms / 1e3, self.window_ms / 1e3) if self.max_shift_ms else None
        return Gathers(
            load_volume(self),
            velocity=read_velocity(
                self.velocity, interval=self.velocity_kind == "interval", **table_answers(self.velocity)
            )
            if self.velocity
            else None,
            conditioning=Conditioning(inner, outer, self.max_stretch, statics),
            byte=self.byte,
            scale=self.scale,
        )
