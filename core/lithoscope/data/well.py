"""A well: its logs, its path, and the times of its depths."""

from collections.abc import Mapping
from dataclasses import field
from typing import Literal

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.drift import smooth_drift
from lithoscope.data.geometry import Geometry
from lithoscope.data.logs import Logs
from lithoscope.data.plausibility import TIME
from lithoscope.errors import InputError
from lithoscope.records import Plottable, record

DepthReference = Literal["md", "tvd", "tvdss"]


@record
class TimeDepth:
    """Two-way times in seconds at increasing depths in metres, positive down.

    Attributes
    ----------
    depth : ndarray
        In m, ``[level]``.
    time : ndarray
        Two-way, in s.
    reference : DepthReference
        Which depth it is: ``md``, ``tvd`` or ``tvdss``.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    datum_elevation : float, optional
        Height of the well's depth reference above sea level, in m.
    seismic_datum : float, optional
        Height above sea level from which the times count, in m, where the table gives it.
    reading : tuple[str, ...]
        How each column and unit of its file was found, in words.
    """

    depth: Array
    time: Array
    reference: DepthReference = "md"
    notes: tuple[str, ...] = ()
    datum_elevation: float | None = None
    seismic_datum: float | None = None
    reading: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if np.shape(self.depth) != np.shape(self.time):
            raise InputError("A time-depth table needs one time for each depth.")
        TIME.check("The time of a time-depth table", self.time)


@record
class Trajectory:
    """Vertical depth, and offsets east and north of the wellhead, at increasing measured depths (m).

    Attributes
    ----------
    md, tvd, east, north : ndarray
        In m, ``[station]``.
    head : tuple[float, float], optional
        X and Y of the wellhead, in the survey's map unit.
    datum_elevation : float, optional
        Height of the well's depth reference above sea level, in m.
    notes : tuple[str, ...]
        What had to be assumed, in words.
    reading : tuple[str, ...]
        How each column and unit of its file was found, in words.
    source_unit, map_unit : str, optional
        The units of depth and of X and Y, where its file shows them.
    """

    md: Array
    tvd: Array
    east: Array
    north: Array
    head: tuple[float, float] | None = None
    datum_elevation: float | None = None
    notes: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()
    source_unit: str | None = None
    map_unit: str | None = None

    def at(self, md: ArrayLike) -> tuple[Array, Array, Array]:
        """Vertical depth, east and north. Beyond its stations the path runs straight on.

        Parameters
        ----------
        md : array_like
            Measured depths, in m.

        Returns
        -------
        tuple[ndarray, ndarray, ndarray]
            Each in m.
        """
        tvd, east, north = (_extended(md, self.md, values) for values in (self.tvd, self.east, self.north))
        return tvd, east, north


@record
class Well(Plottable):
    """Logs placed in a survey. The wellhead is given by ``lines`` (inline, crossline) or by ``head`` (x, y).

    Without a trajectory the well is vertical. ``markers`` are measured depths in metres.

    Attributes
    ----------
    name : str
        The name that reports and messages use.
    logs : Logs
        A well's logs, in SI.
    time_depth : TimeDepth, optional
        Checkshots.
    trajectory : Trajectory, optional
        Its path.
    lines, head : tuple[float, float], optional
        The wellhead, as inline and crossline or as X and Y in the survey's map unit.
    datum_elevation : float, optional
        Height of the well's depth reference above sea level, in m.
    markers : Mapping[str, float]
        Measured depths by name, in m.
    """

    name: str
    logs: Logs
    time_depth: TimeDepth | None = None
    trajectory: Trajectory | None = None
    lines: tuple[float, float] | None = None
    head: tuple[float, float] | None = None
    datum_elevation: float | None = None
    markers: Mapping[str, float] = field(default_factory=dict)

    def vertical_depth(self, md: ArrayLike) -> Array:
        """True vertical depth below the well's depth reference.

        Parameters
        ----------
        md : array_like
            Measured depths, in m.

        Returns
        -------
        ndarray
            In m.
        """
        return np.asarray(md, dtype=float) if self.trajectory is None else self.trajectory.at(md)[0]

    def times(self, *, smooth: bool = False) -> Array:
        """The two-way time of each log sample, NaN where nothing gives it.

        The integrated sonic gives the shape, and its drift is corrected to the checkshots.

        Parameters
        ----------
        smooth : bool
            Whether to fit the drift through the scatter of the checkshots, and not honour each exactly.

        Returns
        -------
        ndarray
            In s, ``[sample]``.
        """
        md, table = self.logs.depth, self.time_depth
        if table is None:
            raise InputError(f"Well '{self.name}' has no time-depth table. Give one as time_depth.")
        vertical = self.vertical_depth(md)
        if table.reference == "md":
            shots = self.vertical_depth(table.depth)
        else:
            shots = table.depth + (self._datum() if table.reference == "tvdss" else 0.0)
        linear = np.interp(vertical, shots, table.time, left=np.nan, right=np.nan)
        live = np.isfinite(self.logs["vp"]) if "vp" in self.logs else np.zeros(len(md), dtype=bool)
        if live.sum() < 2:
            return linear

        logged = (md >= md[live][0]) & (md <= md[live][-1])
        slowness = np.interp(md[logged], md[live], 1 / self.logs["vp"][live])
        depth = np.maximum.accumulate(vertical[logged])
        sonic = np.concatenate([[0.0], np.cumsum((slowness[1:] + slowness[:-1]) * np.diff(depth))])
        within = (shots >= depth[0]) & (shots <= depth[-1])
        ends = depth[[0, -1]]
        ends = ends[(ends >= shots[0]) & (ends <= shots[-1])]
        if smooth and within.sum() > 1:
            # The time of an end is read between two levels, and is poor if the sonic spans little of that.
            nearest = np.abs(shots - ends[:, None]).argmin(axis=1)
            ends = ends[~within[nearest]]
        knots = np.union1d(shots[within], ends)
        if not len(knots):
            raise InputError(
                f"The time-depth table of well '{self.name}' ({shots[0]:.0f} to {shots[-1]:.0f} m) does not "
                f"reach its sonic log ({depth[0]:.0f} to {depth[-1]:.0f} m). Check the depth units."
            )
        drift = np.interp(knots, shots, table.time) - np.interp(knots, depth, sonic)
        if smooth:
            unlogged = np.concatenate([[0.0], np.cumsum(np.diff(depth) * ~live[logged][1:])])
            drift = smooth_drift(knots, drift, np.interp(knots, depth, unlogged))
        linear[logged] = np.maximum.accumulate(sonic + np.interp(depth, knots, drift))
        return linear

    def lines_at(self, md: ArrayLike, geometry: Geometry) -> tuple[Array, Array]:
        """Fractional inline and crossline numbers along the well.

        Parameters
        ----------
        md : array_like
            Measured depths, in m.
        geometry : Geometry
            Where the traces stand.

        Returns
        -------
        tuple[ndarray, ndarray]
            Inlines and crosslines.
        """
        depth = np.asarray(md, dtype=float)
        head = self.head or (self.trajectory and self.trajectory.head)
        if self.lines is not None:
            if self.trajectory is None or len(geometry) == 1:
                return np.full(depth.shape, self.lines[0]), np.full(depth.shape, self.lines[1])
            x, y = geometry.coordinates_at(*self.lines)
            head = float(x), float(y)
        if not head:
            raise InputError(f"Well '{self.name}' has no position. Give inline and crossline, or x and y.")
        east, north = (0 * depth, 0 * depth) if self.trajectory is None else self.trajectory.at(depth)[1:]
        return geometry.lines_at(
            head[0] + east / geometry.unit_length, head[1] + north / geometry.unit_length
        )

    def _datum(self) -> float:
        if (elevation := stated_elevation(self)) is not None:
            return elevation
        raise InputError(
            f"The time-depth table of well '{self.name}' is in depth below sea level, and the height of the "
            "logs' depth reference is unknown. Give it as datum_elevation_m."
        )


def stated_elevation(well: Well) -> float | None:
    """The height of a well's depth reference above sea level in m, from the first of its sources that gives it."""
    sources = (well, well.time_depth, well.trajectory, well.logs)
    return next((s.datum_elevation for s in sources if s is not None and s.datum_elevation is not None), None)


def _extended(x: ArrayLike, knots: Array, values: Array) -> Array:
    position = np.asarray(x, dtype=float)
    first, last = ((values[k + 1] - values[k]) / (knots[k + 1] - knots[k]) for k in (0, -2))
    return (
        np.interp(position, knots, values)
        + first * np.minimum(position - knots[0], 0)
        + last * np.maximum(position - knots[-1], 0)
    )
