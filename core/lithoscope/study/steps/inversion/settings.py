"""The keys of ``[inversion]``."""

from typing import Annotated, Literal

from pydantic import Field

from lithoscope.study.settings import Section, SeismicSettings

_Extra = Literal["ai_std", "vpvs_std", "residual", "si", "density", "density_std", "ai_low", "vpvs_low"]
_Method = Literal["integration", "coloured", "poststack", "sparse"]
_Range = Annotated[float, Field(gt=0, le=1e6)]


class InversionSettings(Section):
    low_frequency_hz: float = Field(6.0, ge=1, le=30)
    """The wells give the frequencies below this."""
    kriging_range_m: _Range | None = None
    """Kriging range, at which two wells correlate 0.37. By default its maximum-likelihood estimate."""
    low_frequency_volumes: dict[Literal["ai", "vpvs", "density"], SeismicSettings] = {}
    """Your own low-frequency models, as `{ ai = { path = "ai.sgy" } }`, in (m/s)(g/cm³) and g/cm³."""
    lateral_traces: int = Field(2, ge=0, le=3)
    """Stepout of the inversion, in traces. The weight of the neighbours is estimated from the seismic."""
    outputs: list[_Extra] = ["ai_std", "vpvs_std"]
    """Volumes to write beside AI and Vp/Vs. `residual` is one for each stack."""
    methods: list[_Method] = []
    """Further inversions to write and to score at the wells. All but `sparse` take the nearest stack."""
    sparsity: float = Field(1.0, ge=0.01, le=100)
    """For `sparse`: higher gives fewer, sharper layers."""
    gardner_exponent: float = Field(0.25, ge=-1, le=1)
    """For `sparse`: density follows Vp to this power."""
    gardner_tolerance: float = Field(0.02, ge=1e-4, le=1)
    """For `sparse`: how far a contrast in ln density may depart from that."""
    realizations: int = Field(0, ge=0, le=100)
    """How many realizations of AI and Vp/Vs to write."""
    realization_range_m: _Range | None = None
    """Lateral range of the beds below resolution, at which they correlate 0.37. Defaults to 12 traces."""
    seed: int = Field(0, ge=0, lt=2**31)
    """Another seed gives other realizations."""
