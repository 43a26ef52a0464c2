"""The keys of ``[reconnaissance]``."""

from pydantic import Field

from lithoscope.study.settings import Section


class ReconnaissanceSettings(Section):
    """Finds where the fluid factor is far below its background, and writes `anomalies.csv`."""

    deviations: float = Field(3.0, ge=1, le=20)
    """How many standard deviations from the background make an anomaly."""
    fewest_traces: int = Field(5, ge=1)
    """How many of the searched traces it must cover."""
