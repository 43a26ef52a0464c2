"""The keys that describe a basin and the depth trend of a rock in it."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from lithoscope import rockphysics as rp
from lithoscope.study.tables.rocks import FrameSettings
from lithoscope.study.tables.site import SiteSettings

# Surface porosity, its decay for each km, and clay. The sand's are those of the North Sea.
_USUAL = {"sand": (0.45, 0.127, 0.05), "shale": (0.6, 0.36, 0.7)}
_CEMENT_ONSET = rp.Diagenesis().onset


class BasinSettings(SiteSettings):
    """Conditions against vertical depth below sea level."""

    gas_oil_ratio: float = Field(64, ge=0, le=600)
    """Gas-oil ratio in m³/m³. It is lowered where the oil cannot dissolve that much."""

    def basin(self) -> rp.Basin:
        return replace(super().basin(), gas_oil_ratio=self.gas_oil_ratio)


class CompactingRockSettings(FrameSettings):
    """A rock that loses porosity with depth. Its frame defaults to `hertz_mindlin`."""

    surface_porosity: float | None = Field(None, gt=0, le=0.8)
    """Porosity at the sea floor. Defaults to 0.45 for sand and 0.6 for shale."""
    decay_per_km: float | None = Field(None, ge=0, le=5)
    """The compaction coefficient: the rate of its exponential decay. Starts at 0.127 for sand and 0.36 for shale."""
    cement_top_m: float | None = Field(None, ge=0)
    """Depth below sea level from which cement takes over from compaction. For sand it defaults to that of
    70 °C, or to the base of the logs if they show no cement."""
    cement_per_km: float = Field(0.13, ge=0, le=1)
    """Porosity lost to cement below that, or 0 for none. Below a default top it is fitted, and slows with depth."""

    def trend(self, basin: rp.Basin, kind: Literal["sand", "shale"] = "sand") -> rp.DepthTrend:
        """The trend that these keys describe, unfitted. ``kind`` picks the defaults."""
        surface, decay, clay = _USUAL[kind]
        compaction = rp.Compaction(
            self.surface_porosity or surface,
            (decay if self.decay_per_km is None else self.decay_per_km) / 1e3,
            np.inf if self.cement_top_m is None else max(self.cement_top_m - basin.water_depth, 0),
            self.cement_per_km / 1e3,
        )
        if kind == "sand" and self.cement_top_m is None and self.cement_per_km:
            onset = (_CEMENT_ONSET - basin.surface_temperature) / basin.thermal_gradient
            compaction = replace(compaction, cement_top=onset, slowing=True)
        return rp.DepthTrend(self.dry_model("hertz_mindlin", clay), compaction, basin)
