"""The keys of ``[velocity]``."""

from typing import Literal

from lithoscope.study.settings import SeismicSettings, Source


class VelocitySettings(SeismicSettings):
    """Seismic velocities, for the low-frequency model and for depth conversion. Both calibrate them at the wells."""

    path: Source
    """A velocity cube on any grid, or a table of picks, in two-way time."""
    kind: Literal["interval", "rms"]
    """What the velocities are."""
