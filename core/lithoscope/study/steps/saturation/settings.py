"""The keys of ``[saturation]``."""

from typing import Literal

from pydantic import Field

from lithoscope.study.settings import Section


class SaturationSettings(Section):
    resistivity: str | None = None
    """The mnemonic of the deep resistivity. Defaults to the first of the usual ones, such as RT, RDEP or ILD."""
    rw_ohm_m: float | None = Field(None, gt=0, le=20)
    """Resistivity of the brine in the reservoir. Defaults to a log RW, or else to that of the site's salinity."""
    law: Literal["archie", "indonesia"] = "archie"
    """`indonesia` lets clay conduct, as the well's own shale does. It finds more hydrocarbon in shaly sand."""
    archie_a: float = Field(1.0, ge=0.3, le=3)
    """The tortuosity factor."""
    archie_m: float = Field(2.0, ge=1, le=4)
    """The cementation exponent."""
    archie_n: float = Field(2.0, ge=1, le=5)
    """The saturation exponent."""
    wet_above: float = Field(0.8, gt=0, le=1)
    """A saturation above this is taken as brine. Otherwise noise would read as fizz gas, which looks like pay."""
