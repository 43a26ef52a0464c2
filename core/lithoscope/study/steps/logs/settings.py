"""The keys of ``[logs]``."""

from typing import Literal

from pydantic import Field

from lithoscope import rockphysics as rp
from lithoscope.study.settings import Section
from lithoscope.study.steps.log_checks.settings import CheckSettings


class ShearSettings(Section):
    shear: Literal["auto", "local", "greenberg_castagna", "mudrock", "limestone", "dolomite", "none"] = "auto"
    """How missing Vs is predicted. `local` fits the wells that have it, as `auto` does when it can."""


class LogSettings(ShearSettings, CheckSettings):
    fill_density: bool = True
    """Whether missing density comes from Vp, by Gardner's relation scaled to the well."""
    clean_gamma_ray: float | None = Field(None, ge=0)
    """Gamma ray of clean sand, in API units. Defaults to each well's 5th percentile."""
    shale_gamma_ray: float | None = Field(None, gt=0)
    """Gamma ray of shale. Defaults to each well's 95th percentile."""
    clay_law: Literal["linear", "larionov_young", "larionov_old", "stieber", "clavier"] = "linear"
    """From the gamma-ray index to clay, where there is no clay log."""
    invasion: Literal["none", "density", "all"] = "none"
    """Which logs read the flushed zone. They are corrected from its saturation, or from brine, to the deep one."""
    backus_m: float | None = Field(None, gt=0, le=200)
    """Length of a Backus average. A tenth of a wavelength loses nothing that seismic sees."""

    def steps(self) -> rp.Preparation:
        """All but the checks, which are done, and the shear prediction, which can depend on the other wells."""
        return rp.Preparation(
            fill_density=self.fill_density,
            clean_gamma_ray=self.clean_gamma_ray,
            shale_gamma_ray=self.shale_gamma_ray,
            clay_law=self.clay_law,
            shear=None,
            invasion=self.invasion,
            backus=self.backus_m,
        ).without_checks()
