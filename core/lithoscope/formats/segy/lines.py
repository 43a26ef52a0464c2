"""The geometry of a sorted file, found from a few headers on each line and held as a few numbers for each."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry

_MOST_PROBED = 1 / 12
"""A file that needs a greater share of its headers read is scanned instead."""


class Lines(Geometry):
    """Runs of traces along which one line number grows by ``stride``. Its memory does not grow with the traces.

    Run k has the rows from ``edges[k]`` to before ``edges[k + 1]``, and starts at the position ``starts[:, k]``.
    """

    def __init__(self, edges: Array, starts: Array, stride: Array, survey: Geometry) -> None:
        vars(self).update({key: getattr(survey, key) for key in ("transform", "map_unit", "datum", "bends")})
        self._edges, self._starts, self._stride = edges, starts, stride
        self._along = int(stride[0] == 0)
        self._step = int(stride[self._along])
        ends = starts[self._along] + self._step * (np.diff(edges) - 1)
        low, high = np.minimum(starts[self._along], ends), np.maximum(starts[self._along], ends)
        self._order = np.lexsort((low, starts[1 - self._along]))
        self._line, self._low, self._high = (
            each[self._order] for each in (starts[1 - self._along], low, high)
        )

    def __len__(self) -> int:
        return int(self._edges[-1])

    def positions(self, rows: Array) -> tuple[Array, Array]:
        run = np.searchsorted(self._edges, rows, side="right") - 1
        steps = rows - self._edges[run]
        inline, crossline = (
            (self._starts[k][run] + self._stride[k] * steps).astype(np.int32) for k in (0, 1)
        )
        return inline, crossline

    @cached_property
    def inline(self) -> Array:
        return self.positions(np.arange(len(self)))[0]

    @cached_property
    def crossline(self) -> Array:
        return self.positions(np.arange(len(self)))[1]

    @cached_property
    def inlines(self) -> Array:
        return self._numbers(0)

    @cached_property
    def crosslines(self) -> Array:
        return self._numbers(1)

    @property
    def has_gathers(self) -> bool:
        return bool(((np.diff(self._line) == 0) & (self._low[1:] <= self._high[:-1])).any())

    def rows(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        position = [np.asarray(each).astype(np.int64) for each in (inline, crossline)]
        line, place = position[1 - self._along], position[self._along]
        found = np.maximum(
            np.searchsorted((self._line << 32) + self._low, (line << 32) + place, "right") - 1, 0
        )
        run = self._order[found]
        steps, between = np.divmod(place - self._starts[self._along][run], self._step)
        inside = (self._line[found] == line) & (self._low[found] <= place) & (place <= self._high[found])
        return np.where(inside & (between == 0), self._edges[run] + steps, -1)

    def neighbours(self, rows: Array, reach: int) -> Array:
        offsets = np.arange(-reach, reach + 1)
        inline, crossline = (each[:, None, None] for each in self.positions(rows))
        return self.rows(inline + self.steps[0] * offsets[:, None], crossline + self.steps[1] * offsets)

    def _numbers(self, axis: int) -> Array:
        if axis != self._along:
            return np.unique(self._line).astype(np.int32)
        order = np.argsort(self._low)
        low, reached = self._low[order], np.maximum.accumulate(self._high[order])
        first = np.flatnonzero(np.r_[True, low[1:] > reached[:-1]])
        spans = zip(low[first], reached[np.r_[first[1:] - 1, -1]], strict=True)
        return np.concatenate([np.arange(a, b + 1, abs(self._step)) for a, b in spans]).astype(np.int32)


def positions(geometry: Geometry, rows: Array) -> tuple[Array, Array]:
    """The inline and crossline numbers of some rows, without listing those of every trace."""
    if isinstance(geometry, Lines):
        return geometry.positions(rows)
    return geometry.inline[rows], geometry.crossline[rows]


def find_lines(read: Callable[[Array], Array], rows: Array, survey: Geometry | None) -> Lines | None:
    """Find where each run ends by bisection, starting from ``rows``, which hold the first and the last.

    ``read`` gives the positions ``[2, row]`` of rows. Between two traces that are as many strides apart as
    rows, the traces are taken to follow evenly. That is certain for a sorted file, whatever its outline and
    holes; for another it is a guess, which the reader must check. None means that the file is not sorted.
    """
    known = read(rows).astype(np.int64)
    strides, counts = np.unique(np.diff(known)[:, np.diff(rows) == 1], axis=1, return_counts=True)
    if not len(counts) or np.count_nonzero(stride := strides[:, counts.argmax()]) != 1:
        return None
    most = len(rows) + _MOST_PROBED * rows[-1]
    while True:
        broken = (np.diff(known) != stride[:, None] * np.diff(rows)).any(axis=0)
        gaps = np.flatnonzero(broken & (np.diff(rows) > 1))
        if not len(gaps):
            break
        if len(rows) + len(gaps) > most:
            return None
        middles = (rows[gaps] + rows[gaps + 1]) // 2
        rows, known = np.insert(rows, gaps + 1, middles), np.insert(known, gaps + 1, read(middles), axis=1)
    first = np.flatnonzero(np.r_[True, broken])
    along = int(stride[0] == 0)
    lines = Lines(
        np.r_[rows[first], rows[-1] + 1],
        known[:, first],
        stride,
        survey if survey is not None else Geometry(*known),
    )
    on_one_grid = not ((known[along] - known[along, 0]) % stride[along]).any()
    return lines if on_one_grid and not lines.has_gathers else None
