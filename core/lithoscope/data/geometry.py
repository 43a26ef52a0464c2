"""Where the traces of a volume stand, and when their samples fall."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import INTERVAL, TIME
from lithoscope.errors import InputError
from lithoscope.records import record


@dataclass(frozen=True)
class TimeAxis:
    """Evenly spaced two-way times, in seconds.

    Attributes
    ----------
    start : float
        Of the first sample, in s.
    interval : float
        Sample interval, in s.
    count : int
        The number of samples.
    """

    start: float
    interval: float
    count: int

    def __post_init__(self) -> None:
        INTERVAL.check("The sample interval", self.interval)
        TIME.check("The time of the first sample", self.start)

    @property
    def end(self) -> float:
        return self.start + (self.count - 1) * self.interval

    @property
    def times(self) -> Array:
        return self.start + self.interval * np.arange(self.count)

    def __str__(self) -> str:
        return f"{self.start * 1e3:g} to {self.end * 1e3:g} ms at {self.interval * 1e3:g} ms"


@record
class Geometry:
    """The line numbers of each trace, in the order of the file. A trace's place in that order is its row.

    The outline may be ragged and the order arbitrary. A 2D line is a volume of one inline. ``transform`` is the
    3 × 2 matrix that takes (inline, crossline, 1) to (x, y), where that is known.

    Attributes
    ----------
    inline, crossline : ndarray
        Whole line numbers, ``[trace]``.
    transform : ndarray, optional
        3 × 2, in m.
    """

    inline: Array
    crossline: Array
    transform: Array | None = None

    @classmethod
    def grid(cls, inlines: ArrayLike, crosslines: ArrayLike, transform: Array | None = None) -> "Geometry":
        """A full rectangle of traces, in the order of a cube ``[inline, crossline, sample]``.

        Parameters
        ----------
        inlines, crosslines : array_like
            The line numbers along each side.
        transform : ndarray, optional
            The 3 × 2 matrix from (inline, crossline, 1) to (x, y).

        Returns
        -------
        Geometry
            With the crosslines running fastest.
        """
        lines = [np.asarray(each) for each in (inlines, crosslines)]
        if any(n.ndim != 1 or (n != np.rint(n)).any() or len(np.unique(n)) < len(n) for n in lines):
            raise InputError("inlines and crosslines must each be a list of different whole numbers.")
        inline, crossline = np.meshgrid(*(n.astype(np.int64) for n in lines), indexing="ij")
        return cls(inline.ravel(), crossline.ravel(), transform)

    def __repr__(self) -> str:
        return f"Geometry({len(self):,} traces{f', {self}' if len(self) else ''})"

    def __len__(self) -> int:
        return len(self.inline)

    @cached_property
    def inlines(self) -> Array:
        return np.unique(self.inline)

    @cached_property
    def crosslines(self) -> Array:
        return np.unique(self.crossline)

    @cached_property
    def steps(self) -> tuple[int, int]:
        """The increments of the inline and crossline numbers."""
        inline, crossline = (int(np.gcd.reduce(np.diff(n))) or 1 for n in (self.inlines, self.crosslines))
        return inline, crossline

    @cached_property
    def _index(self) -> tuple[Array, Array]:
        keys = _keys(self.inline, self.crossline)
        order = np.argsort(keys, kind="stable")
        return keys[order], order

    @property
    def has_gathers(self) -> bool:
        """Whether several traces share a position."""
        keys = self._index[0]
        return bool((keys[1:] == keys[:-1]).any())

    def rows(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """The row of the trace at each position, or -1 where there is none.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            In the shape of the positions.
        """
        keys, order = self._index
        wanted = _keys(inline, crossline)
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[found] == wanted, order[found], -1)

    def nearest_rows(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """As ``rows``, for positions between the traces.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            In the shape of the positions.
        """
        snapped = [
            lines[0] + step * np.rint((np.asarray(position) - lines[0]) / step)
            for position, lines, step in zip(
                (inline, crossline), (self.inlines, self.crosslines), self.steps, strict=True
            )
        ]
        return self.rows(*snapped)

    def neighbours(self, rows: Array, reach: int) -> Array:
        """Rows ``[trace, inline offset, crossline offset]`` within ``reach`` traces; -1 where missing.

        Parameters
        ----------
        rows : ndarray
            Rows of the traces, ``[trace]``.
        reach : int
            The stepout, in traces.

        Returns
        -------
        ndarray
            ``[trace, 2r + 1, 2r + 1]``.
        """
        offsets = np.arange(-reach, reach + 1)
        return self.rows(
            self.inline[rows, None, None] + self.steps[0] * offsets[:, None],
            self.crossline[rows, None, None] + self.steps[1] * offsets,
        )

    def lines_at(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        """Fractional inline and crossline numbers of map positions.

        Parameters
        ----------
        x, y : array_like
            Map coordinates, in m.

        Returns
        -------
        tuple[ndarray, ndarray]
            Inlines and crosslines.
        """
        transform = self._known_transform()
        centre = np.array([self.inlines.mean(), self.crosslines.mean()])
        offset = np.stack(np.broadcast_arrays(x, y), axis=-1) - (centre @ transform[:2] + transform[2])
        lines = centre + offset @ np.linalg.pinv(transform[:2])
        return lines[..., 0], lines[..., 1]

    def coordinates_at(self, inline: ArrayLike, crossline: ArrayLike) -> tuple[Array, Array]:
        """Map positions of inline and crossline numbers.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        tuple[ndarray, ndarray]
            X and Y, in m.
        """
        transform = self._known_transform()
        position = np.stack(np.broadcast_arrays(inline, crossline), axis=-1) @ transform[:2] + transform[2]
        return position[..., 0], position[..., 1]

    @property
    def line_spacing(self) -> tuple[float, float]:
        """Map distance for one inline number and one crossline number. Without coordinates a trace is 1."""
        fallback = 1 / np.array(self.steps)
        known = fallback if self.transform is None else np.hypot(*self.transform[:2].T)
        inline, crossline = np.where(known > 0, known, fallback)
        return float(inline), float(crossline)

    def _known_transform(self) -> Array:
        if self.transform is None:
            raise InputError(
                "The seismic has no usable X and Y coordinates. Give positions by inline and crossline."
            )
        return self.transform

    def __str__(self) -> str:
        return (
            f"inlines {self.inlines[0]} to {self.inlines[-1]}, "
            f"crosslines {self.crosslines[0]} to {self.crosslines[-1]}"
        )


def fit_transform(inline: Array, crossline: Array, x: Array, y: Array) -> Array | None:
    """The affine map from line numbers to coordinates, or None where the coordinates follow no grid."""
    lines, position = np.column_stack([inline, crossline]).astype(float), np.column_stack([x, y])
    extent = np.ptp(position, axis=0).max()
    if extent == 0:
        return None
    centred, moved = lines - lines.mean(axis=0), position - position.mean(axis=0)
    slope = np.linalg.lstsq(centred, moved, rcond=None)[0]
    if np.abs(centred @ slope - moved).max() > 0.05 * extent:
        return None
    return np.vstack([slope, position.mean(axis=0) - lines.mean(axis=0) @ slope])


def _keys(inline: ArrayLike, crossline: ArrayLike) -> Array:
    return (np.asarray(inline).astype(np.int64) << 32) + np.asarray(crossline).astype(np.int64)
