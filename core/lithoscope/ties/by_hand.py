"""One well's tie as the interpreter moves it: quick enough to follow the mouse."""

from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import TimeDepth, Well
from lithoscope.errors import InputError
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.records import record
from lithoscope.ties.tie import WellTie
from lithoscope.ties.timing import TieControl, through_points
from lithoscope.ties.well_traces import WellTraces

_STRAIGHT = 2e-4
"""Seconds by which a tie may depart from a line between two stretch points."""


@record
class HandTie:
    """A well's ``tie`` as last fitted, and its logs on the ``untied`` times from which a control counts."""

    tie: WellTie
    untied: TimeLogs

    def traces(self, control: TieControl) -> WellTraces:
        """The well as a control places and windows it. What the control leaves open stays as fitted."""
        well = self.tie.traces
        if len(control.stretch_points):
            well = replace(well, logs=through_points(well.name, self.untied, control.stretch_points)[0])
        elif control.shift is not None:
            well = replace(well, logs=self.untied.shifted(control.shift))
        if control.top is not None and control.base is not None:
            well = replace(well, hidden=None, untied=())
        if not well.window.any():
            raise InputError(f"That would take the logs of well '{well.name}' out of the window of its tie.")
        return well.between(control.top, control.base)

    def shift_of(self, well: WellTraces) -> float:
        """The middle of the delays of the well's beds, in s."""
        delays = self._delays(well.logs)
        return float(delays.max() + delays.min()) / 2

    def _delays(self, logs: TimeLogs) -> Array:
        return logs.axis.times - np.interp(logs.md, self.untied.md, self.untied.axis.times)

    def fixed(self, control: TieControl) -> TieControl:
        """A control that holds the well where it is: the fitted tie as a shift, or as stretch points."""
        if control.is_fixed:
            return control
        logs = self.tie.traces.logs
        delays = self._delays(logs)
        if np.ptp(delays) <= _STRAIGHT:
            return replace(control, shift=float(np.median(delays)))
        corners = _corners(logs.axis.times, delays)
        return replace(
            control, stretch_points=[(float(logs.md[k]), float(logs.axis.times[k])) for k in corners]
        )

    def shifted(self, control: TieControl, seconds: float) -> TieControl:
        """The control with the whole well so much later."""
        control = self.fixed(control)
        if control.shift is not None:
            return replace(control, shift=control.shift + seconds)
        return replace(control, stretch_points=[(md, time + seconds) for md, time in control.stretch_points])

    def pinned(self, control: TieControl, source: float, target: float, near: float) -> TieControl:
        """The control with the bed at the time ``source`` moved to ``target``. The other points stay.

        A point within ``near`` seconds of the bed is the one that moves, and none may pass its neighbour.
        """
        control = self.fixed(control)
        logs, points = self.traces(control).logs, sorted(control.stretch_points)
        source, moved = float(np.clip(source, logs.axis.start, logs.axis.end)), target - source
        bed = float(np.interp(source, logs.axis.times, logs.md)), source
        closest = min(points, key=lambda point: abs(point[1] - source), default=bed)
        md, time = bed = closest if abs(closest[1] - source) <= near else bed
        above, below = ([p for p in points if p != bed and (p[0] < md) == side] for side in (True, False))
        gap = self.tie.traces.axis.interval
        limits = above[-1][1] + gap if above else 0.0, below[0][1] - gap if below else np.inf
        pin = md, float(np.clip(time + moved, min(limits[0], time), max(limits[1], time)))
        return replace(control, shift=None, stretch_points=[*above, pin, *below])


@record
class Drift:
    """Seconds later than the integrated sonic, hung from the top of the logs, at measured depths in m."""

    md: Array
    tied: Array
    shot_md: Array
    shots: Array


def sonic_times(well: Well, logs: TimeLogs) -> Array:
    """The integrated sonic at the well's depths, hung from the top of some logs in time."""
    return replace(well, time_depth=TimeDepth(logs.md[1:2], logs.axis.times[1:2])).times()


def drift(well: Well, logs: TimeLogs, sonic: Array) -> Drift:
    """The drift from ``sonic`` of the logs' times, and of the checkshots that lie within them."""
    depth, md, shots = well.logs.depth, np.zeros(0), np.zeros(0)
    if well.time_depth is not None:
        given = replace(well, logs=replace(well.logs, curves={})).times()
        if (known := np.isfinite(given)).any():
            md = np.interp(well.time_depth.time, given[known], depth[known], np.nan, np.nan)
            inside = (md >= logs.md[0]) & (md <= logs.md[-1])
            md, shots = md[inside], well.time_depth.time[inside]
    return Drift(
        logs.md, logs.axis.times - np.interp(logs.md, depth, sonic), md, shots - np.interp(md, depth, sonic)
    )


def _corners(x: Array, y: Array) -> list[int]:
    """Few points of a curve between which it is straight (Douglas and Peucker, 1973)."""
    corners = [0, len(x) - 1]
    while (misses := np.abs(y - np.interp(x, x[corners], y[corners]))).max() > _STRAIGHT:
        corners = sorted([*corners, int(misses.argmax())])
    return corners
