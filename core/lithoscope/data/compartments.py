"""The parts of a survey that may each have their own fluids."""

from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.errors import InputError
from lithoscope.records import record


@record
class Compartments:
    """Fault blocks, separate closures or regions, as a map. Every position lies in one.

    Attributes
    ----------
    names : tuple[str, ...]
        One for each compartment. Their numbers count from 0.
    inlines, crosslines : ndarray
        Increasing line numbers of the map's nodes.
    labels : ndarray
        The compartment's number at each node, ``[inline, crossline]``.
    crests : ndarray
        Inline, crossline and two-way time (s) of each one's highest point, ``[compartment, 3]``. The time is NaN
        without a horizon.
    spills : ndarray
        The two-way time (s) at which each spills into another, or out of the survey. It is infinite for a
        compartment that faults seal all round, and NaN without a horizon.
    saddles : ndarray
        The two-way time (s) of the highest point at which two meet, ``[compartment, compartment]``. A column that
        reaches below it is common to both. It is infinite across a fault or a region's edge, and where they do
        not touch.
    origins : tuple[str, ...]
        What sets each apart: ``fault``, ``closure``, ``region``, or ``survey`` if there is only one.
    """

    KIND: ClassVar[str] = "compartments"
    VERSION: ClassVar[int] = 1

    names: tuple[str, ...]
    inlines: Array
    crosslines: Array
    labels: Array
    crests: Array
    spills: Array
    saddles: Array
    origins: tuple[str, ...]

    def __post_init__(self) -> None:
        shaped = self.labels.size and self.labels.shape == (len(self.inlines), len(self.crosslines))
        if not shaped or self.labels.min() < 0 or self.labels.max() >= len(self.names):
            raise InputError(
                "The map of compartments needs one label for each node, and a name for each label."
            )

    @classmethod
    def whole(cls) -> "Compartments":
        """One compartment that holds everything.

        Returns
        -------
        Compartments
            With no crest or spill point.
        """
        node, unknown = np.zeros(1), np.full((1, 3), np.nan)
        labels, sealed = np.zeros((1, 1), dtype=np.int16), np.full((1, 1), np.inf)
        return cls(("survey",), node, node, labels, unknown, unknown[:, 0], sealed, ("survey",))

    def __len__(self) -> int:
        return len(self.names)

    def at(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """The number of the compartment at each position: that of the nearest node, also beyond the map.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            Numbers from 0, in the shape of the positions.
        """
        i, j = (
            np.searchsorted((lines[1:] + lines[:-1]) / 2, np.asarray(position))
            for lines, position in ((self.inlines, inline), (self.crosslines, crossline))
        )
        return self.labels[i, j]
