"""The keys of ``[logs]`` that set the checks."""

from pydantic import Field

from lithoscope import rockphysics as rp
from lithoscope.study.settings import Section


class CheckSettings(Section):
    checks: bool = True
    """Whether bad samples are looked for and removed. That is done even without this table."""
    washout_mm: float = Field(40.0, ge=0, le=500)
    """Density is removed where the caliper is this much over gauge, and the sonic at 2.5 times that. 0 keeps both."""
    bit_size_mm: float | None = Field(None, gt=50, le=1000)
    """The gauge of the hole. Defaults to what the caliper shows."""
    despike_m: float | None = Field(None, gt=0, le=20)
    """Remove all spikes in Vp, Vs and density that are under half this long, thin beds too."""
    cycle_skips: bool = True
    """Whether to remove cycle skips, and spikes that no other log shows."""
    padding: bool = True
    """Whether to remove straight lines that stand in for a log."""
    predicted_density: bool = True
    """Whether to look for density that was computed from the sonic, so that no rock is fitted to it."""

    def check_steps(self) -> rp.Preparation:
        steps = rp.Preparation(
            washout=self.washout_mm / 1e3,
            bit_size=self.bit_size_mm and self.bit_size_mm / 1e3,
            despike=self.despike_m,
            cycle_skips=self.cycle_skips,
            padding=self.padding,
            predicted_density=self.predicted_density,
        )
        return steps if self.checks else steps.without_checks()
