"""Petrel's ZGY volumes, through pyzgy."""

import contextlib
import io
import threading
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, MapUnit, TimeAxis, fit_transform
from lithoscope.data.units import FOOT
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError

_BRICK = 64
_MOST_TRACES = 1 << 28


class ZgyVolume(Volume):
    """A ZGY file in two-way time. It keeps the bricks of the traces that it read last."""

    path: Path

    def __init__(
        self,
        path: Path,
        *,
        domain: str | None = None,
        map_unit: MapUnit | None = None,
        datum: float | None = None,
    ) -> None:
        self.path, self.name, self._location = path, path.name, path.absolute()
        self._open = _Open()
        file = self._file()
        self._size = size = tuple(file.size)
        if min(size) < 1 or size[0] * size[1] > _MOST_TRACES or size[2] >= 1 << 16:
            raise InputError(
                f"{path} is a ZGY volume of {size} samples, which is too large to read. Export a part as SEG-Y."
            )
        vertical = file.zunitdim.name
        if vertical == "length" and domain != "time":
            raise InputError(f"{path} is in depth. Lithoscope needs two-way time: export the volume in time.")
        if vertical != "time" and domain != "time":
            self.notes = (
                f"{self.name} does not say whether it is in time. It was taken as two-way time in ms.",
            )
        seconds = (
            file.zunitfactor
            if vertical == "time" and file.zunitfactor != 1
            else 1e-3
            if file.zinc > 0.1
            else 1
        )
        self.axis = TimeAxis(round(file.zstart * seconds, 6), round(file.zinc * seconds, 7), size[2])
        lines = [
            start + (step or 1) * np.arange(n)
            for start, step, n in zip(file.annotstart, file.annotinc, size[:2], strict=True)
        ]
        ends = np.array([(lines[0][i], lines[1][j]) for j in (0, -1) for i in (0, -1)])
        transform = fit_transform(*ends.T, *np.array(file.corners, dtype=float).T)
        feet = file.hunitdim.name == "length" and abs(file.hunitfactor - FOOT) < 1e-3
        self.geometry = Geometry.grid(lines[0], lines[1], transform).restated(
            map_unit or ("ft" if feet else "m"), datum
        )

    def _file(self) -> Any:
        if self._open.file is None:
            try:
                # It tells of the plugins that it lacks, and would spoil a command's JSON.
                with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
                    from openzgy.api import ZgyReader
            except ImportError:
                raise InputError(
                    f"{self.path} is ZGY. Install Lithoscope's extra 'zgy' to read it, or export it as SEG-Y."
                ) from None
            try:
                self._open.file = ZgyReader(str(self._location))
            except Exception:  # The library raises whatever its parsing runs into.
                raise self._damaged() from None
        return self._open.file

    def _damaged(self) -> InputError:
        return InputError(
            f"{self.path} is ZGY, but is damaged or of a kind that cannot be read. Export it as SEG-Y."
        )

    def _read(self, rows: Array) -> Array:
        traces = np.empty((len(rows), self.axis.count), dtype=np.float32)
        inline, crossline = np.divmod(rows, self._size[1])
        corners = np.column_stack([inline, crossline]) // _BRICK * _BRICK
        for i, j in np.unique(corners, axis=0).tolist():
            own = (corners == (i, j)).all(axis=1)
            traces[own] = self._column(i, j)[inline[own] - i, crossline[own] - j]
        return traces

    def _column(self, i: int, j: int) -> Array:
        """All samples of one square of traces. Those of the same inlines are kept, up to 256 MB."""
        kept = self._open.columns
        if (i, j) not in kept:
            if any(key[0] != i for key in kept) or sum(each.nbytes for each in kept.values()) > 256 << 20:
                kept.clear()
            shape = (min(_BRICK, self._size[0] - i), min(_BRICK, self._size[1] - j), self._size[2])
            column, file = np.zeros(shape, dtype=np.float32), self._file()
            try:
                file.read((i, j, 0), column)
            except Exception:
                raise self._damaged() from None
            kept[i, j] = column
        return kept[i, j]


class _Open(threading.local):
    """One thread's handle and bricks. A copy starts empty."""

    def __init__(self) -> None:
        self.file: Any = None
        self.columns: dict[tuple[int, int], Array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _Open, ()
