"""Cuts a volume into blocks of traces."""

import math

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.engine.pipeline import Pipeline
from lithoscope.formats.segy.lines import Lines

_BLOCK_SAMPLES = 250_000
_TILE_SAMPLES = 500_000
_BLOCK_BYTES = 52_000_000
_ELONGATION = 5
"""Tiles are so many times longer along an inline, of which each takes one read or write."""


def block_traces(pipeline: Pipeline) -> int:
    """Blocks that stay in the processor's cache, or larger tiles, whose margins then cost less."""
    # A float32 for each input and result, and about as much again for the kernels to work in.
    fitting = _BLOCK_BYTES // (8 * (len(pipeline.sources) + len(pipeline.outputs)))
    return max(1, min(fitting, _TILE_SAMPLES if pipeline.reach else _BLOCK_SAMPLES) // pipeline.samples)


class Blocks:
    """Increasing rows, at most ``size`` to a block: runs of the file, or tiles where neighbours are needed.

    A block's rows are worked out when it is asked for. A tile outside a ragged outline has none.
    """

    def __init__(self, geometry: Geometry, size: int, reach: int) -> None:
        self._geometry, self._size, self._tiled = geometry, size, bool(reach)
        self._count = math.ceil(len(geometry) / size)
        if not reach:
            return
        self._height = min(len(geometry.inlines), max(1, math.isqrt(size // _ELONGATION)))
        self._width = size // self._height
        self._columns = math.ceil(len(geometry.crosslines) / self._width)
        self._count = math.ceil(len(geometry.inlines) / self._height) * self._columns
        if not isinstance(geometry, Lines):  # Traces may be strewn thinly, so only tiles that hold one count.
            band = np.searchsorted(geometry.inlines, geometry.inline) // self._height
            tile = (
                band * self._columns + np.searchsorted(geometry.crosslines, geometry.crossline) // self._width
            )
            self._order = np.argsort(tile, kind="stable")
            self._edges = np.r_[0, np.flatnonzero(np.diff(tile[self._order])) + 1, len(tile)]
            self._count = len(self._edges) - 1

    def __len__(self) -> int:
        return self._count

    def rows(self, number: int) -> Array:
        geometry = self._geometry
        if not self._tiled:
            return np.arange(number * self._size, min((number + 1) * self._size, len(geometry)))
        if not isinstance(geometry, Lines):
            return self._order[self._edges[number] : self._edges[number + 1]]
        band, column = divmod(number, self._columns)
        inlines = geometry.inlines[band * self._height :][: self._height]
        rows = geometry.rows(inlines[:, None], geometry.crosslines[column * self._width :][: self._width])
        return np.sort(rows[rows >= 0])
