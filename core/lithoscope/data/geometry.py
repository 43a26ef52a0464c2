"""Where the traces of a volume stand, and when their samples fall."""

import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import INTERVAL, TIME
from lithoscope.data.units import FOOT
from lithoscope.errors import InputError
from lithoscope.records import record

MapUnit = Literal["m", "ft"]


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

    Lengths are in metres, ``transform`` included. Map coordinates alone are in ``map_unit``, as the survey's files
    have them.

    Attributes
    ----------
    inline, crossline : ndarray
        Whole line numbers, ``[trace]``.
    transform : ndarray, optional
        3 × 2, in m.
    map_unit : str
        That of X and Y: ``m`` or ``ft``.
    datum : float, optional
        Height above sea level of the seismic datum, where time is zero, in m. If it is not known, take sea level.
    bends : ndarray, optional
        Crossline, X and Y in m along a crooked 2D line, ``[point, 3]``. ``transform`` is then the line pulled straight.
    """

    inline: Array
    crossline: Array
    transform: Array | None = None
    map_unit: MapUnit = "m"
    datum: float | None = None
    bends: Array | None = None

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

    def with_traces(self, inline: Array, crossline: Array) -> "Geometry":
        """Other traces of the same survey.

        Parameters
        ----------
        inline, crossline : ndarray
            Whole line numbers, ``[trace]``.

        Returns
        -------
        Geometry
            With this one's map and datum.
        """
        return Geometry(inline, crossline, self.transform, self.map_unit, self.datum, self.bends)

    def restated(self, map_unit: MapUnit | None = None, datum: float | None = None) -> "Geometry":
        """The same geometry with its map unit or its seismic datum corrected. X and Y keep their values.

        Parameters
        ----------
        map_unit : str, optional
            ``m`` or ``ft``.
        datum : float, optional
            Height of the seismic datum above sea level, in m.

        Returns
        -------
        Geometry
            A copy.
        """
        if map_unit not in (None, "m", "ft"):
            raise InputError(f"The map unit must be 'm' or 'ft', not '{map_unit}'.")
        twin = copy.copy(self)
        vars(twin).update(map_unit=map_unit or self.map_unit, datum=self.datum if datum is None else datum)
        scale = twin.unit_length / self.unit_length
        if self.transform is not None:
            vars(twin)["transform"] = self.transform * scale
        if self.bends is not None:
            vars(twin)["bends"] = self.bends * [1, scale, scale]
        return twin

    @property
    def unit_length(self) -> float:
        """One unit of X and Y, in m."""
        return FOOT if self.map_unit == "ft" else 1.0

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
        """The row of the trace nearest to each position, or -1 where there is none.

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
            Map coordinates, in ``map_unit``.

        Returns
        -------
        tuple[ndarray, ndarray]
            Inlines and crosslines.
        """
        transform = self._known_transform()
        position = np.stack(np.broadcast_arrays(x, y), axis=-1) * self.unit_length
        if self.bends is not None:
            crossline = _along_bends(self.bends, position)
            return np.full(crossline.shape, float(self.inlines[0])), crossline
        centre = np.array([self.inlines.mean(), self.crosslines.mean()])
        offset = position - (centre @ transform[:2] + transform[2])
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
            X and Y, in ``map_unit``.
        """
        transform = self._known_transform()
        lines = np.stack(np.broadcast_arrays(inline, crossline), axis=-1)
        if self.bends is None:
            x, y = np.moveaxis(lines @ transform[:2] + transform[2], -1, 0)
        else:
            x, y = (np.interp(lines[..., 1], self.bends[:, 0], self.bends[:, k]) for k in (1, 2))
        return x / self.unit_length, y / self.unit_length

    def distance_off(self, x: ArrayLike, y: ArrayLike) -> Array:
        """How far map positions lie to the side of a 2D line. It is zero in a 3D survey.

        Parameters
        ----------
        x, y : array_like
            Map coordinates, in ``map_unit``.

        Returns
        -------
        ndarray
            In m.
        """
        east, north = self.coordinates_at(*self.lines_at(x, y))
        return np.hypot(east - np.asarray(x), north - np.asarray(y)) * self.unit_length

    @property
    def line_spacing(self) -> tuple[float, float]:
        """Metres for one inline number and one crossline number. Without coordinates a trace is 1."""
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


def same_traces(one: Geometry, other: Geometry) -> bool:
    """Whether both have the same line numbers in the same order."""
    return one is other or (
        np.array_equal(one.inline, other.inline) and np.array_equal(one.crossline, other.crossline)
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


def fit_bends(crossline: Array, x: Array, y: Array) -> tuple[Array, Array] | None:
    """The transform and the bends of a crooked line, or None if its coordinates jump about."""
    numbers, first = np.unique(crossline, return_index=True)
    bends = np.column_stack([numbers, x[first], y[first]]).astype(float)
    lengths = np.hypot(*np.diff(bends[:, 1:], axis=0).T)
    spacing = lengths / np.diff(numbers)
    if len(spacing) < 2 or not 0 < spacing.max() <= 5 * np.median(spacing):
        return None
    chord = bends[-1, 1:] - bends[0, 1:]
    if np.hypot(*chord) < 0.1 * lengths.sum():
        return None
    along = chord / np.hypot(*chord) * lengths.sum() / np.ptp(numbers)
    return np.array([[0.0, 0.0], along, bends[0, 1:] - numbers[0] * along]), bends


def _along_bends(bends: Array, position: Array) -> Array:
    """The crossline of the nearest point on a crooked line, which runs straight on at its ends."""
    from scipy.spatial import KDTree

    known = np.asarray(np.isfinite(position).all(axis=-1))
    position = np.where(known[..., None], position, 0.0)
    nearest = KDTree(bends[:, 1:]).query(position)[1]
    before, after = bends[np.maximum(nearest - 1, 0)], bends[np.minimum(nearest + 1, len(bends) - 1)]
    step = (after - before)[..., 1:] / (after - before)[..., :1]
    beyond = ((position - bends[nearest, 1:]) * step).sum(axis=-1) / np.maximum((step**2).sum(axis=-1), 1e-12)
    return np.where(known, bends[nearest, 0] + beyond, np.nan)


def _keys(inline: ArrayLike, crossline: ArrayLike) -> Array:
    return (np.asarray(inline).astype(np.int64) << 32) + np.asarray(crossline).astype(np.int64)
