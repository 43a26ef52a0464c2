"""The keys of ``[facies_simulation]``."""

from typing import Annotated

from pydantic import Field

from lithoscope.study.tables.zones import ZoneSettings

Range = Annotated[float, Field(gt=0, le=1000)]


class SimulationSettings(ZoneSettings):
    realizations: int = Field(3, ge=1, le=100)
    """How many equally likely volumes of facies to write."""
    ranges: tuple[Range, Range, Range] | None = None
    """The variogram's ranges in inlines, crosslines and samples. By default from the seismic and the wells."""
    markov_bayes: bool = True
    """Whether to weight the seismic by its hardness at the blind wells. If not, its probabilities are kept."""
    seed: int = Field(0, ge=0)
    """The random seed."""
