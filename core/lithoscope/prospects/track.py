"""The path of a planned well through a survey."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.logs import Logs
from lithoscope.data.well import Trajectory, Well
from lithoscope.errors import InputError
from lithoscope.records import record

_DEEPEST = 15_000.0


@record
class Track:
    """Stations down a planned well. It is straight between them, and ends at the last.

    Attributes
    ----------
    md, tvdss : ndarray
        Increasing measured depth, and vertical depth below sea level, in m, ``[station]``.
    inline, crossline : ndarray
        Line numbers, which need not be whole.
    """

    md: Array
    tvdss: Array
    inline: Array
    crossline: Array

    @classmethod
    def planned(
        cls,
        geometry: Geometry,
        *,
        lines: tuple[float, float] | None = None,
        head: tuple[float, float] | None = None,
        trajectory: Trajectory | None = None,
        datum_elevation: float | None = None,
    ) -> "Track":
        """The track of a well that is vertical, or follows a trajectory.

        Parameters
        ----------
        geometry : Geometry
            Where the traces stand.
        lines, head : tuple[float, float], optional
            The wellhead, as inline and crossline or as X and Y. A trajectory may give it instead.
        trajectory : Trajectory, optional
            As ``formats.read_trajectory`` gives it.
        datum_elevation : float, optional
            Height of the depth reference above sea level, in m. By default the trajectory's, or 0.

        Returns
        -------
        Track
            From the wellhead down.
        """
        if lines is None and head is None and not (trajectory and trajectory.head):
            raise InputError("The planned well has no position. Give an inline and a crossline, or X and Y.")
        if datum_elevation is None:
            datum_elevation = (trajectory and trajectory.datum_elevation) or 0.0
        md = np.array([0.0, _DEEPEST]) if trajectory is None else np.union1d(0.0, trajectory.md)
        well = Well("planned", Logs("planned", md, {}), trajectory=trajectory, lines=lines, head=head)
        return cls(md, well.vertical_depth(md) - datum_elevation, *well.lines_at(md, geometry))

    def at(self, md: Array) -> "Track":
        """The same track with other stations.

        Parameters
        ----------
        md : ndarray
            Increasing measured depths, in m.

        Returns
        -------
        Track
            A copy.
        """
        tvdss, inline, crossline = (
            np.interp(md, self.md, v) for v in (self.tvdss, self.inline, self.crossline)
        )
        return Track(md, tvdss, inline, crossline)
