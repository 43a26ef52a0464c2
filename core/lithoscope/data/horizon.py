"""Horizons: as picked, and on the grid of a volume."""

import statistics

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import Geometry
from lithoscope.data.plausibility import TIME
from lithoscope.errors import InputError
from lithoscope.records import Plottable, record

_MOST_NODES = 512
"""A wider horizon is thinned to so many nodes a side, which keeps a saved model small."""


@record
class Horizon(Plottable):
    """Two-way times in seconds, ``[inline, crossline]``, on increasing line numbers. A hole is NaN.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    inlines, crosslines : ndarray
        Increasing line numbers.
    times : ndarray
        In s, ``[inline, crossline]``.
    """

    name: str
    inlines: Array
    crosslines: Array
    times: Array

    def __post_init__(self) -> None:
        if self.times.shape != (len(self.inlines), len(self.crosslines)) or not self.times.size:
            raise InputError(f"Horizon '{self.name}' must have one time for each inline and crossline.")
        TIME.check(f"The time of horizon '{self.name}'", self.times)

    def at(self, inline: ArrayLike, crossline: ArrayLike) -> Array:
        """Bilinear times at line numbers. Beyond the grid the edge continues flat.

        Parameters
        ----------
        inline, crossline : array_like
            Line numbers. They broadcast with each other.

        Returns
        -------
        ndarray
            In s.
        """
        (i0, i1, u), (j0, j1, v) = _bracket(self.inlines, inline), _bracket(self.crosslines, crossline)
        t = self.times
        return (1 - u) * ((1 - v) * t[i0, j0] + v * t[i0, j1]) + u * ((1 - v) * t[i1, j0] + v * t[i1, j1])

    def filled(self) -> "Horizon":
        """The horizon with each hole closed by a smooth surface.

        Returns
        -------
        Horizon
            A copy, or itself.
        """
        holes = np.isnan(self.times)
        if not holes.any():
            return self
        from scipy import ndimage

        nearest = ndimage.distance_transform_edt(holes, return_distances=False, return_indices=True)
        times = self.times[tuple(nearest)]
        for width in (33, 17, 9, 5) + (3,) * 20:
            times = np.where(holes, ndimage.uniform_filter(times, width, mode="nearest"), times)
        return Horizon(self.name, self.inlines, self.crosslines, times)

    def thinned(self) -> "Horizon":
        """The horizon on a grid small enough for a saved model.

        Returns
        -------
        Horizon
            A copy.
        """
        i, j = (np.linspace(0, n - 1, min(n, _MOST_NODES)).round().astype(int) for n in self.times.shape)
        return Horizon(self.name, self.inlines[i], self.crosslines[j], self.times[np.ix_(i, j)])


@record
class Picks:
    """The points of a horizon, by ``lines`` (inline, crossline), by ``coordinates`` (x, y), or both.

    ``z`` is positive down: seconds, or metres where ``in_depth``.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    z : ndarray
        ``[point]``, in s or m.
    lines, coordinates : ndarray, optional
        ``[point, 2]``, as line numbers and in the survey's map unit.
    in_depth : bool
        Whether z is a depth.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    reading : tuple[str, ...]
        How each column and unit of its file was found, in words.
    """

    name: str
    z: Array
    lines: Array | None = None
    coordinates: Array | None = None
    in_depth: bool = False
    notes: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()

    def on(self, geometry: Geometry) -> Horizon:
        """Interpolate onto a volume's grid. Nodes further from a pick than picks are apart stay holes.

        Parameters
        ----------
        geometry : Geometry
            Where the traces stand.

        Returns
        -------
        Horizon
            With NaN in its holes.
        """
        if self.in_depth:
            raise InputError(f"Horizon '{self.name}' is in depth. Export it in two-way time.")
        placings = [] if self.lines is None else [self.lines]
        on_map = self.coordinates is not None and (geometry.transform is not None or not placings)
        is_line = min(len(geometry.inlines), len(geometry.crosslines)) == 1
        if self.coordinates is not None and on_map and not is_line:
            placings.append(np.column_stack(geometry.lines_at(*self.coordinates.T)))
        first = np.array([geometry.inlines[0], geometry.crosslines[0]])
        last = np.array([geometry.inlines[-1], geometry.crosslines[-1]])
        shape = (last - first) // geometry.steps + 1
        grids = (
            _gridded((lines - first) / geometry.steps, self.z, (int(shape[0]), int(shape[1])))
            for lines in placings
        )
        times = next((grid for grid in grids if np.isfinite(grid).any()), None)
        inlines, crosslines = (first[k] + geometry.steps[k] * np.arange(shape[k]) for k in (0, 1))
        if times is None and self.coordinates is not None and on_map and is_line:
            traces = np.stack(geometry.coordinates_at(inlines[:, None], crosslines), axis=-1)
            along = _along_a_line(self.coordinates, self.z, traces.reshape(-1, 2)).reshape(traces.shape[:2])
            times = along if np.isfinite(along).any() else None
        if times is None:
            raise InputError(
                f"Horizon '{self.name}' lies outside the seismic ({geometry}). "
                "Check that it belongs to this survey, and the order of its columns."
            )
        return Horizon(self.name, inlines, crosslines, times)


def _gridded(points: Array, z: Array, shape: tuple[int, int]) -> Array:
    """Values at the integer nodes of a grid, from points in the grid's own units."""
    grid = np.full(shape, np.nan)
    node = np.rint(np.clip(points, -1e9, 1e9)).astype(np.int32)
    exact = (np.abs(points - node) < 0.05).all(axis=1) & ((node >= 0) & (node < shape)).all(axis=1)
    grid[tuple(node[exact].T)] = z[exact]
    empty = np.argwhere(np.isnan(grid))
    if not len(empty) or len(z) < 2:
        return grid

    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False)
    probes = points[:: max(1, len(points) // 2000)]
    spacing = np.median(tree.query(probes, k=min(5, len(z)))[0][:, -1])
    # Picks on every eighth line are dense along the line, so the gap between lines counts too.
    line_gaps = [statistics.median(np.diff(np.unique(lines)).tolist() or [0]) for lines in node.T]
    reach = 0.95 * max(spacing, *line_gaps, 1.0)
    distance, nearest = tree.query(empty, distance_upper_bound=reach)
    empty, nearest = empty[np.isfinite(distance)], nearest[np.isfinite(distance)]
    if len(empty):
        useful = np.isfinite(KDTree(empty).query(points, distance_upper_bound=2 * reach)[0])
        linear = _linear(points[useful], z[useful], empty)
        grid[tuple(empty.T)] = np.where(np.isnan(linear), z[nearest], linear)
    return grid


def _along_a_line(points: Array, z: Array, traces: Array) -> Array:
    """Values at the traces of a 2D line, from the picks that lie on it or around it on the map."""
    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False)
    spacing = np.median(tree.query(points[:: max(1, len(points) // 2000)], k=[min(3, len(z))])[0])
    reach = max(float(spacing), np.hypot(*np.ptp(traces, axis=0)) / len(traces))
    distance, nearest = tree.query(traces)
    useful = np.isfinite(KDTree(traces).query(points, distance_upper_bound=2 * reach)[0])
    linear = _linear(points[useful] - traces[0], z[useful], traces - traces[0]) if useful.any() else np.nan
    return np.where(distance <= reach, np.where(np.isnan(linear), z[nearest], linear), np.nan)


def _linear(points: Array, z: Array, wanted: Array) -> Array:
    """Interpolate on triangles, between no more picks than a saved horizon has nodes."""
    from scipy.interpolate import griddata
    from scipy.spatial import QhullError

    if len(z) > _MOST_NODES**2:
        cell = ((points - points.min(axis=0)) * _MOST_NODES / (np.ptp(points, axis=0) + 1)).astype(np.int64)
        kept = np.unique(cell[:, 0] * _MOST_NODES + cell[:, 1], return_index=True)[1]
        points, z = points[kept], z[kept]
    try:
        return griddata(points, z, wanted, method="linear")
    except QhullError:  # The picks lie on one straight line.
        along = int(np.argmax(np.ptp(points, axis=0)))
        order = np.argsort(points[:, along])
        return np.interp(wanted[:, along], points[order, along], z[order])


def _bracket(lines: Array, position: ArrayLike) -> tuple[Array, Array, Array]:
    index = np.interp(np.asarray(position, dtype=float), lines, np.arange(len(lines)))
    below = np.floor(index).astype(np.intp)
    return below, np.ceil(index).astype(np.intp), index - below
