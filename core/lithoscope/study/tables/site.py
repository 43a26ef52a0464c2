"""The keys that describe the site, which the rock model, the depth trends and the burial history share."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import Field

from lithoscope import rockphysics as rp
from lithoscope.study.settings import Section


class SiteSettings(Section):
    """Conditions against vertical depth below sea level. A key in one such table serves the others too."""

    water_depth_m: float = Field(0.0, ge=0, le=6000)
    """Depth of the sea floor. `[rock]`, `[trends]` and `[burial]` share this key and the next seven."""
    surface_temperature_c: float | None = Field(None, ge=0, le=40)
    """Temperature at the sea floor. Defaults to 10 °C, falling to 4 °C between 200 and 1000 m of water."""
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
    gas_gravity: float = Field(0.6, ge=0.55, le=1.8)
    """Density of the gas relative to air."""

    def basin(self) -> rp.Basin:
        sea_floor = float(np.interp(self.water_depth_m, [200, 1000], [10, 4]))
        return rp.Basin(
            self.water_depth_m,
            sea_floor if self.surface_temperature_c is None else self.surface_temperature_c,
            self.gradient_c_per_km / 1e3,
            np.inf if self.overpressure_top_m is None else self.overpressure_top_m,
            self.overpressure_mpa_per_km * 1e3,
            self.salinity_ppm / 1e6,
            self.oil_api,
            gas_gravity=self.gas_gravity,
        )

    @property
    def site(self) -> dict[str, object]:
        """The keys of the site that were given."""
        return {key: getattr(self, key) for key in SiteSettings.model_fields if key in self.model_fields_set}

    def at_site(self, keys: Mapping[str, object]) -> Self:
        """With those of the keys that this table does not give itself."""
        return self.model_copy(update={key: keys[key] for key in keys.keys() - self.model_fields_set})


def sharing_site(sections: Mapping[str, Section]) -> dict[str, Section]:
    """The tables of a study, each with the keys of the site that only another gives."""
    sites = [each.site for each in sections.values() if isinstance(each, SiteSettings)]
    keys = {key: value for site in sites for key, value in site.items()}
    return {
        name: each.at_site(keys) if isinstance(each, SiteSettings) else each
        for name, each in sections.items()
    }
