"""The keys of ``[write]``."""

from typing import Literal

from lithoscope.study.settings import Section


class WriteSettings(Section):
    volumes: list[str] | None = None
    """The volumes to write, by name, as `["ai", "probability_*"]`. By default all that the study makes."""
    probability_bits: Literal[8, 16, 32] = 32
    """With 8, SEG-Y holds probabilities in whole percent, and with 16 in hundredths of a percent. Undefined is -1."""
