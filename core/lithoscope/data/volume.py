"""Seismic volumes, read a few traces at a time."""

from abc import ABC, abstractmethod
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry, TimeAxis
from lithoscope.data.labelled import as_data_array, from_data_array
from lithoscope.data.windows import ALL_SAMPLES, widened
from lithoscope.errors import InputError
from lithoscope.records import Plottable


class Volume(Plottable, ABC):
    """Traces on one time axis. Opening a volume reads no samples, and any thread may call ``read``.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    axis : TimeAxis
        The two-way times of the samples.
    geometry : Geometry
        Where the traces stand.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    reading : tuple[str, ...]
        How its map and its datum were found, in words.
    unit : str
        That of the samples, where it is known.
    path : Path, optional
        The file that holds it, if any. No output may replace that file.
    """

    name: str
    axis: TimeAxis
    geometry: Geometry
    notes: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()
    unit: str = ""
    path: Path | None = None

    @abstractmethod
    def _read(self, rows: Array) -> Array:
        """A new float32 array ``[trace, sample]`` of rows that all exist."""

    def read(self, rows: ArrayLike) -> Array:
        """The traces in ``rows``, as float32 ``[..., sample]``. Row -1 and dead traces are NaN.

        Parameters
        ----------
        rows : array_like
            Of any shape.

        Returns
        -------
        ndarray
            ``[..., sample]``.
        """
        return read_window(self, rows, ALL_SAMPLES)

    def _read_window(self, rows: Array, window: slice) -> Array:
        """As ``_read``, for some of the samples. A volume that can spare itself the rest does."""
        return np.ascontiguousarray(self._read(rows)[:, window])

    def to_numpy(self) -> Array:
        """The whole volume as a cube.

        Returns
        -------
        ndarray
            ``[inline, crossline, sample]``, on increasing lines, with NaN for missing traces.
        """
        return self.read(self.geometry.rows(*self._grid()))

    def to_xarray(self) -> Any:
        """The whole volume as a labelled cube, laid out as segysak does.

        Returns
        -------
        object
            An ``xarray.DataArray`` with the dimensions ``iline``, ``xline`` and ``samples`` (ms).
        """
        return as_data_array(self.to_numpy(), self.geometry, self.axis, self.name, self.unit)

    def _grid(self) -> tuple[Array, Array]:
        if self.geometry.has_gathers:
            raise InputError(
                f"{self.name} has several traces at one position, so it holds gathers. Stack it first."
            )
        return self.geometry.inlines[:, None], self.geometry.crosslines

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r}, {self.geometry}, {self.axis}{self.unit and ', '}{self.unit})"


def read_window(volume: Volume, rows: ArrayLike, window: slice) -> Array:
    """As ``Volume.read``, for a window of the samples."""
    wanted, window = np.asarray(rows, dtype=np.int64), widened(window, 0, volume.axis.count)
    present, count = wanted >= 0, window.stop - window.start
    read = volume._read if count == volume.axis.count else partial(volume._read_window, window=window)
    if wanted.size and count and present.all():
        return read(wanted.ravel()).reshape(*wanted.shape, count)
    traces = np.full((*wanted.shape, count), np.nan, dtype=np.float32)
    if count and present.any():
        traces[present] = read(wanted[present])
    return traces


class ArrayVolume(Volume):
    """A volume held in memory, as ``[trace, sample]``.

    Parameters
    ----------
    traces : array_like
        ``[trace, sample]``, or a cube ``[inline, crossline, sample]`` in the order of the geometry.
    axis : TimeAxis
        The two-way times of the samples.
    geometry : Geometry
        Where the traces stand.
    name : str
        The name that reports and messages use.
    unit : str
        That of the samples.

    Examples
    --------
    >>> import numpy as np
    >>> from lithoscope.data import ArrayVolume, Geometry, TimeAxis
    >>> geometry = Geometry.grid(range(100, 103), range(300, 304))
    >>> ArrayVolume(np.ones((3, 4, 51)), TimeAxis(1.8, 0.004, 51), geometry, "near")
    ArrayVolume('near', inlines 100 to 102, crosslines 300 to 303, 1800 to 2000 ms at 4 ms)
    """

    def __init__(
        self, traces: ArrayLike, axis: TimeAxis, geometry: Geometry, name: str = "array", unit: str = ""
    ) -> None:
        values = np.asarray(traces, dtype=np.float32)
        if not _laid_out(values.shape, axis, geometry):
            raise InputError(
                f"traces has the shape {values.shape}, but must be [trace, sample] = ({len(geometry)}, {axis.count}), "
                "or a cube with time last and its lines in the order of the geometry. Transpose it."
            )
        self.traces = values.reshape(len(geometry), axis.count)
        self.axis, self.geometry, self.name, self.unit = axis, geometry, name, unit

    @staticmethod
    def from_xarray(array: Any) -> "ArrayVolume":
        """A volume from a labelled cube, whose dimensions may stand in any order.

        Parameters
        ----------
        array : object
            An ``xarray.DataArray`` with coordinates on ``iline``, ``xline`` and ``samples`` (ms).

        Returns
        -------
        ArrayVolume
            With map coordinates if it has ``cdp_x`` and ``cdp_y``.
        """
        cube, axis, geometry = from_data_array(array)
        return ArrayVolume(cube, axis, geometry, str(array.name or "array"), array.attrs.get("units", ""))

    def _read(self, rows: Array) -> Array:
        return self.traces[rows]


def _laid_out(shape: tuple[int, ...], axis: TimeAxis, geometry: Geometry) -> bool:
    """Whether an array of this shape can be read as traces without scrambling them."""
    if int(np.prod(shape)) != len(geometry) * axis.count or (len(shape) > 1 and shape[-1] != axis.count):
        return False
    if len(shape) != 3 or 1 in shape[:2] or len(geometry.inlines) * len(geometry.crosslines) != len(geometry):
        return True
    lines = [np.reshape(each, shape[:2]) for each in (geometry.inline, geometry.crossline)]
    return any((each == each[:, :1]).all() for each in lines)
