"""The data that most steps read, as the steps before them leave it."""

from collections.abc import Mapping

from lithoscope.data import Horizon, Structure, Volume, Well
from lithoscope.records import record


@record
class Stacks:
    """The stacks as opened, by angle, and the names in the pipeline of their latest conditioned versions."""

    volumes: Mapping[float, Volume]
    names: tuple[str, ...]


@record
class Horizons:
    """The layering, and each horizon as ``picked`` on the seismic's grid, with its holes left open."""

    structure: Structure
    picked: Mapping[str, Horizon]


class Wells(tuple[Well, ...]):
    """The wells, as read or as prepared."""
