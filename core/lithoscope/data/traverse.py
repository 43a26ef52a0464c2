"""A line of traces across a survey: through wells, along a line number, or the 2D line itself."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry
from lithoscope.records import record

_BEYOND = 0.12
"""A line through wells runs on past the last by this share of its length."""
_LEAST_BEYOND = 8


@record
class Traverse:
    """Line numbers ``[trace]`` at the evenly spaced positions ``along`` it, which ``label`` names.

    ``bends`` are the positions at which it turns.
    """

    geometry: Geometry
    inline: Array
    crossline: Array
    along: Array
    label: str
    bends: tuple[float, ...] = ()

    @property
    def rows(self) -> Array:
        return self.geometry.rows(self.inline, self.crossline)

    def nearest(self, inline: ArrayLike, crossline: ArrayLike) -> tuple[Array, Array]:
        """The trace nearest to each place, and how many traces to the side of it the place lies."""
        rise, run = self.geometry.steps
        apart = np.hypot(
            (np.asarray(inline)[..., None] - self.inline) / rise,
            (np.asarray(crossline)[..., None] - self.crossline) / run,
        )
        return apart.argmin(axis=-1), apart.min(axis=-1)

    def positions(self, inline: Array, crossline: Array) -> Array:
        """Where places lie ``along`` it, between the traces too."""
        trace, last = self.nearest(inline, crossline)[0], len(self.along) - 1
        before, after = np.maximum(trace - 2, 0), np.minimum(trace + 2, last)
        lines, spacing = np.array([self.inline, self.crossline]), np.c_[list(self.geometry.line_spacing)]
        step, off = (
            (lines[:, after] - lines[:, before]) * spacing,
            ([inline, crossline] - lines[:, trace]) * spacing,
        )
        share = (off * step).sum(axis=0) / np.maximum((step**2).sum(axis=0), 1e-12)
        return np.interp(
            trace + np.clip(share * (after - before), -0.5, 0.5), np.arange(last + 1), self.along
        )

    def passes(self, inline: ArrayLike, crossline: ArrayLike) -> bool:
        """Whether any of the places lies on it, or all but."""
        stride = np.hypot(*np.diff([self.inline, self.crossline]) / np.c_[list(self.geometry.steps)])
        return bool((self.nearest(inline, crossline)[1] <= max(1.0, stride.max(initial=0))).any())


def is_line(geometry: Geometry) -> bool:
    """Whether the traces form a 2D line, which may zigzag through the line numbers of a 3D survey."""
    inlines, crosslines = len(geometry.inlines), len(geometry.crosslines)
    return min(inlines, crosslines) == 1 or len(geometry) <= min(
        3 * (inlines + crosslines), 0.1 * inlines * crosslines
    )


def whole_line(geometry: Geometry, most: int) -> Traverse:
    """At most so many traces of a 2D line, from one end to the other."""
    if len(geometry.inlines) == 1:
        return along_line(geometry, "inline", int(geometry.inlines[0]), most)
    if len(geometry.crosslines) == 1:
        return along_line(geometry, "crossline", int(geometry.crosslines[0]), most)
    places = np.column_stack([geometry.inline, geometry.crossline])
    orders = np.arange(len(places)), np.lexsort(places.T), np.lexsort(places.T[::-1])
    places = places[min(orders, key=lambda order: _distances(geometry, places[order])[-1])]
    distances = _distances(geometry, places)
    along = np.linspace(0, distances[-1], min(len(places), most))
    taken = np.rint(np.interp(along, distances, np.arange(len(places)))).astype(np.intp)
    return Traverse(geometry, places[taken, 0], places[taken, 1], along, _label(geometry))


def line_numbers(geometry: Geometry, which: int, most: int) -> Array:
    """At most so many evenly spaced inlines (0) or crosslines (1)."""
    lines, step = (geometry.inlines, geometry.crosslines)[which], geometry.steps[which]
    count = (int(lines[-1]) - int(lines[0])) // step + 1
    return np.arange(int(lines[0]), int(lines[-1]) + 1, step * -(-count // most))


def along_line(geometry: Geometry, direction: str, number: int, most: int) -> Traverse:
    """An ``inline`` or a ``crossline``."""
    along = line_numbers(geometry, int(direction == "inline"), most)
    fixed = np.full(len(along), number)
    if direction == "inline":
        return Traverse(geometry, fixed, along, along, "Crossline")
    return Traverse(geometry, along, fixed, along, "Inline")


def through(geometry: Geometry, corners: ArrayLike, most: int) -> Traverse:
    """Straight legs between corners ``[corner, (inline, crossline)]``. The trace at each corner is on it."""
    low, high = _limits(geometry)
    places = np.clip(np.reshape(corners, (-1, 2)), low, high).astype(float)
    places = places[np.diff(_distances(geometry, places), prepend=-1) > 0]
    if len(places) < 2:
        return along_line(geometry, "inline", int(_snapped(geometry, places)[0, 0]), most)
    distances, spacing = (
        _distances(geometry, places),
        np.multiply(geometry.line_spacing, geometry.steps).min(),
    )
    along = np.linspace(0, distances[-1], int(np.clip(distances[-1] / spacing + 1.5, 2, most)))
    lines = np.column_stack([np.interp(along, distances, each) for each in places.T])
    lines[np.abs(along - distances[:, None]).argmin(axis=1)] = places
    inline, crossline = _snapped(geometry, lines).T
    return Traverse(geometry, inline, crossline, along, _label(geometry), tuple(distances[1:-1].tolist()))


def through_wells(geometry: Geometry, wells: Sequence[tuple[float, float]], most: int) -> Traverse:
    """A short way through all these places and a little past the ends. With none, the middle inline."""
    if is_line(geometry):
        return whole_line(geometry, most)
    middle = [(np.median(geometry.inlines), np.median(geometry.crosslines))]
    places = np.unique(_snapped(geometry, np.array(wells if len(wells) else middle)), axis=0).astype(float)
    if len(places) == 1:
        return through(geometry, places, most)
    scaled = places * geometry.line_spacing
    apart = np.linalg.norm(scaled[:, None] - scaled, axis=-1)
    orders = [_nearest_first(apart, first) for first in range(len(places))]
    places = places[min(orders, key=lambda order: sum(apart[pair] for pair in pairwise(order)))]
    spacing = np.multiply(geometry.line_spacing, geometry.steps).min()
    beyond = max(_BEYOND * _distances(geometry, places)[-1], _LEAST_BEYOND * spacing)
    first, last = (
        end + (end - inner) * beyond / np.hypot(*(end - inner) * geometry.line_spacing)
        for end, inner in (places[:2], places[:-3:-1])
    )
    return through(geometry, [first, *places, last], most)


def _nearest_first(apart: Array, first: int) -> list[int]:
    order = [first]
    while rest := [k for k in range(len(apart)) if k not in order]:
        order.append(rest[int(apart[order[-1], rest].argmin())])
    return order


def _limits(geometry: Geometry) -> Array:
    return np.array([geometry.inlines[[0, -1]], geometry.crosslines[[0, -1]]]).T


def _snapped(geometry: Geometry, places: Array) -> Array:
    low, high = _limits(geometry)
    return low + geometry.steps * np.rint((np.clip(places, low, high) - low) / geometry.steps).astype(
        np.int64
    )


def _distances(geometry: Geometry, places: Array) -> Array:
    return np.append(0.0, np.cumsum(np.hypot(*(np.diff(places, axis=0) * geometry.line_spacing).T)))


def _label(geometry: Geometry) -> str:
    return f"Distance along the line ({'traces' if geometry.transform is None else 'm'})"
