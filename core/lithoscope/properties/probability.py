"""The probability of a group of facies, as a volume."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import same_traces
from lithoscope.data.volume import Volume, read_window
from lithoscope.data.windows import ALL_SAMPLES
from lithoscope.errors import InputError

_ROUNDING = 1e-3


class SummedProbability(Volume):
    """The probability of any of several facies. A negative value is undefined.

    Files hold zero for undefined. Given all the ``others`` too, a sample whose probabilities are all zero is.
    """

    def __init__(self, volumes: Sequence[Volume], others: Sequence[Volume] | None = None) -> None:
        self._volumes, self._others = volumes, others
        self.name = " + ".join(volume.name for volume in volumes)
        self.axis, self.geometry = volumes[0].axis, volumes[0].geometry
        for volume in (*volumes[1:], *(others or ())):
            if volume.axis != self.axis or not same_traces(volume.geometry, self.geometry):
                raise InputError(
                    f"{volume.name} has other traces or times than {volumes[0].name}. "
                    "Give probabilities from one classification."
                )

    def _read(self, rows: Array) -> Array:
        return self._read_window(rows, ALL_SAMPLES)

    def _read_window(self, rows: Array, window: slice) -> Array:
        total = reduce(np.add, (read_window(volume, rows, window) for volume in self._volumes))
        if np.any(total > 1 + _ROUNDING) and self._others is None:
            raise InputError(
                f"{self.name} reaches {np.nanmax(total):.4g}. Give probabilities from 0 to 1, each once."
            )
        defined = (total >= -_ROUNDING) & (total <= 1 + _ROUNDING)
        if self._others is not None:
            # Only a zero can stand for undefined, so the others are read only where there is one.
            doubtful = np.flatnonzero((total == 0).any(axis=1))
            rest = sum(read_window(volume, rows[doubtful], window) for volume in self._others)
            defined[doubtful] &= (total[doubtful] != 0) | (rest > 0.5)
        return np.where(defined, np.clip(total, 0, 1), np.nan)
