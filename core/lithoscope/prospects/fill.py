"""Whether each compartment holds hydrocarbon, and down to where."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.compartments import Compartments
from lithoscope.data.geometry import TimeAxis
from lithoscope.errors import InputError
from lithoscope.records import record


@record
class Fill:
    """Each compartment's chance of charge and fluid contact. Probabilities of pay already include both.

    Attributes
    ----------
    compartments : Compartments
        The map.
    charge : ndarray
        The chance that each holds any pay, ``[compartment]``. It is all or nothing.
    drilled : ndarray
        Whether each has a well, ``[compartment]``.
    axis : TimeAxis, optional
        The times of ``above_contact``.
    above_contact : ndarray, optional
        The chance that a time lies above the contact if there is charge, ``[compartment, time]``. It is NaN in
        a compartment that has no one contact.
    """

    compartments: Compartments
    charge: Array
    drilled: Array
    axis: TimeAxis | None = None
    above_contact: Array | None = None

    def __post_init__(self) -> None:
        count = len(self.compartments)
        if not np.shape(self.charge) == np.shape(self.drilled) == (count,) or not np.all(
            (self.charge >= 0) & (self.charge <= 1)
        ):
            raise InputError(f"Each of the {count} compartments needs a chance of charge from 0 to 1.")
        if self.above_contact is not None and (
            not self.axis or self.above_contact.shape != (count, self.axis.count)
        ):
            raise InputError("above_contact needs a value for each compartment at each time of its axis.")

    @classmethod
    def certain(cls, compartments: Compartments | None = None) -> "Fill":
        """Compartments that are drilled and charged, with no contact known.

        Parameters
        ----------
        compartments : Compartments, optional
            By default the survey is one.

        Returns
        -------
        Fill
            It leaves probabilities as they are.
        """
        compartments = compartments or Compartments.whole()
        return cls(compartments, np.ones(len(compartments)), np.ones(len(compartments), dtype=bool))

    def charge_at(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """The chance of charge at each position.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            From 0 to 1.
        """
        return self.charge[self.compartments.at(inline, crossline)]
