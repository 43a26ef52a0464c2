"""Seismic volumes, read a few traces at a time."""

from abc import ABC, abstractmethod
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry, TimeAxis


class Volume(ABC):
    """Traces on one time axis. Opening a volume reads no samples, and any thread may call ``read``."""

    name: str
    axis: TimeAxis
    geometry: Geometry
    notes: tuple[str, ...] = ()
    """Whatever had to be decided in order to read it."""
    unit: str = ""
    """The unit of the samples, where it is known."""
    path: Path | None = None
    """The file that holds it, which no output may replace."""

    @abstractmethod
    def _read(self, rows: Array) -> Array:
        """A new float32 array ``[trace, sample]`` of rows that all exist."""

    def read(self, rows: ArrayLike) -> Array:
        """The traces in ``rows``, as float32 ``[..., sample]``. Row -1 and dead traces are NaN."""
        wanted = np.asarray(rows, dtype=np.int64)
        present = wanted >= 0
        if wanted.size and present.all():
            return self._read(wanted.ravel()).reshape(*wanted.shape, self.axis.count)
        traces = np.full((*wanted.shape, self.axis.count), np.nan, dtype=np.float32)
        if present.any():
            traces[present] = self._read(wanted[present])
        return traces


class ArrayVolume(Volume):
    """A volume held in memory, as ``[trace, sample]``."""

    def __init__(self, traces: ArrayLike, axis: TimeAxis, geometry: Geometry, name: str = "array") -> None:
        self.traces = np.asarray(traces, dtype=np.float32).reshape(len(geometry), axis.count)
        self.axis, self.geometry, self.name = axis, geometry, name

    def _read(self, rows: Array) -> Array:
        return self.traces[rows]
