"""The keys that describe a basin and the depth trend of a rock in it."""

from typing import Literal

import numpy as np
from pydantic import Field

from lithoscope import rockphysics as rp
from lithoscope.study.settings import Section
from lithoscope.study.tables.rocks import FrameSettings

# Surface porosity, its decay for each km, and clay. The sand's are those of the North Sea.
_USUAL = {"sand": (0.45, 0.127, 0.05), "shale": (0.6, 0.36, 0.7)}


class BasinSettings(Section):
    """Conditions against vertical depth below sea level."""

    water_depth_m: float = Field(0.0, ge=0, le=6000)
    """Depth of the sea floor."""
    surface_temperature_c: float = Field(10.0, ge=0, le=40)
    """Temperature at the sea floor."""
    gradient_c_per_km: float = Field(30.0, ge=5, le=80)
    """Geothermal gradient."""
    overpressure_top_m: float | None = Field(None, ge=0)
    """Depth at which overpressure begins."""
    overpressure_mpa_per_km: float = Field(5.0, ge=0, le=15)
    """What pore pressure gains over hydrostatic below that."""
    salinity_ppm: float = Field(50_000, ge=0, le=350_000)
    """Sodium chloride in the brine, by weight."""
    oil_api: float = Field(32, ge=5, le=70)
    """Gravity of the oil."""
    gas_oil_ratio: float = Field(64, ge=0, le=600)
    """Litres of gas in a litre of oil, where it can dissolve so much."""
    gas_gravity: float = Field(0.6, ge=0.55, le=1.8)
    """Density of the gas relative to air."""

    def basin(self) -> rp.Basin:
        return rp.Basin(
            self.water_depth_m,
            self.surface_temperature_c,
            self.gradient_c_per_km / 1e3,
            np.inf if self.overpressure_top_m is None else self.overpressure_top_m,
            self.overpressure_mpa_per_km * 1e3,
            self.salinity_ppm / 1e6,
            self.oil_api,
            self.gas_oil_ratio,
            self.gas_gravity,
        )


class CompactingRockSettings(FrameSettings):
    """A rock that loses porosity with depth. Its frame defaults to `hertz_mindlin`."""

    surface_porosity: float | None = Field(None, gt=0, le=0.8)
    """Porosity at the sea floor. Defaults to 0.45 for sand and 0.6 for shale."""
    decay_per_km: float | None = Field(None, ge=0, le=5)
    """The rate of its exponential fall. Starts at 0.127 for sand and 0.36 for shale."""
    cement_top_m: float | None = Field(None, ge=0)
    """Depth below sea level from which cement takes over from compaction."""
    cement_per_km: float = Field(0.13, ge=0, le=1)
    """Porosity lost to cement below that."""

    def trend(self, basin: rp.Basin, kind: Literal["sand", "shale"] = "sand") -> rp.DepthTrend:
        """The trend that these keys describe, unfitted. ``kind`` picks the defaults."""
        surface, decay, clay = _USUAL[kind]
        compaction = rp.Compaction(
            self.surface_porosity or surface,
            (decay if self.decay_per_km is None else self.decay_per_km) / 1e3,
            np.inf if self.cement_top_m is None else max(self.cement_top_m - basin.water_depth, 0),
            self.cement_per_km / 1e3,
        )
        return rp.DepthTrend(self.dry_model("hertz_mindlin", clay), compaction, basin)
