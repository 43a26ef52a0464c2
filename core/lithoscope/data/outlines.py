"""Lines and polygons on the map."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry
from lithoscope.errors import InputError
from lithoscope.records import record


@record
class Outline:
    """A fault trace or a polygon, by line numbers.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    points : ndarray
        Inline and crossline of each corner, ``[corner, 2]``. They need not be whole.
    """

    name: str
    points: Array

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", np.asarray(self.points, dtype=float))
        if self.points.shape[1:] != (2,) or len(self.points) < 2 or not np.isfinite(self.points).all():
            raise InputError(f"'{self.name}' needs two points or more, each a pair of numbers.")

    @property
    def closed(self) -> bool:
        """Whether it ends where it starts."""
        return len(self.points) > 3 and np.allclose(self.points[0], self.points[-1], rtol=0)

    def holds(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """Which positions lie in the polygon. One on a side that two polygons share lies in just one of them.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            Booleans, in the shape of the positions.
        """
        if len(self.points) < 3:
            raise InputError(f"The polygon '{self.name}' needs three corners or more.")
        return in_polygon(self.points[:, ::-1], *np.broadcast_arrays(crossline, inline))


def in_polygon(polygon: ArrayLike, x: Array, y: Array) -> Array:
    """Whether each point is inside, by the even-odd rule. Polygons that share an edge share no point."""
    corners = np.asarray(polygon, dtype=float)
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    inside = np.asarray((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
    x, y = x[inside], y[inside]
    odd = np.zeros(len(x), dtype=bool)
    for ends in zip(corners, np.roll(corners, 1, axis=0), strict=True):
        (x0, y0), (x1, y1) = sorted(ends, key=lambda corner: corner[1])
        if y0 < y1:
            odd ^= (y >= y0) & (y < y1) & (x < x0 + (y - y0) * ((x1 - x0) / (y1 - y0)))
    inside[inside] = odd
    return inside


def place_outlines(
    name: str, parts: Sequence[Array], geometry: Geometry, by_xy: bool | None = None
) -> list[Outline]:
    """Outlines from points that are X and Y or line numbers. Unless told, it is whichever meets the survey."""
    given = [Outline(name, part) for part in parts]
    readings = {} if by_xy else {"line numbers": given}
    if by_xy or (by_xy is None and geometry.transform is not None):
        readings["X and Y"] = [Outline(name, np.column_stack(geometry.lines_at(*o.points.T))) for o in given]
    low, high = (np.array([geometry.inlines[k], geometry.crosslines[k]]) for k in (0, -1))
    meeting = [
        outlines
        for outlines in readings.values()
        if any((o.points.min(axis=0) <= high).all() and (o.points.max(axis=0) >= low).all() for o in outlines)
    ]
    if not meeting:
        raise InputError(
            f"Read as {' or as '.join(readings)}, '{name}' lies outside the seismic ({geometry}). "
            "Check the order of its columns."
        )
    if len(meeting) > 1:
        raise InputError(
            f"'{name}' lies within the seismic both as line numbers and as X and Y. "
            "Give it in a file with the headings Inline and Crossline, or X and Y."
        )
    return meeting[0]
