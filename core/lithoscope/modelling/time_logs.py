"""Logs upscaled and put in two-way time."""

from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.logs import nearest_samples
from lithoscope.data.plausibility import INTERVAL, units
from lithoscope.data.well import Well
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.backus import backus_average
from lithoscope.rockphysics.elastic import Rock


@record
class TimeLogs:
    """Logs as layers of equal two-way time.

    Attributes
    ----------
    axis : TimeAxis
        The times of the layers' centres.
    rock : Rock
        ``[..., layer]``, in SI.
    md : ndarray
        Measured depth of each centre, in m.
    predicted_shear : ndarray, optional
        True where Vs was not logged.
    repaired : ndarray, optional
        True where Vp or density was not truly measured.
    shear_error : ndarray, optional
        Standard deviation of ln Vs where it was predicted, and 0 where it was logged.
    """

    axis: TimeAxis
    rock: Rock
    md: Array
    predicted_shear: Array | None = None
    repaired: Array | None = None
    shear_error: Array | None = None

    def shifted(self, shift: float) -> "TimeLogs":
        """The logs ``shift`` seconds later.

        Parameters
        ----------
        shift : float
            In s.

        Returns
        -------
        TimeLogs
            A copy.
        """
        return replace(self, axis=replace(self.axis, start=round(self.axis.start + shift, 9)))

    def stretched(self, times: Array, delays: Array) -> "TimeLogs":
        """The logs moved so that what is now at each of ``times`` was ``delays`` seconds earlier.

        Parameters
        ----------
        times : ndarray
            Two-way times, in s.
        delays : ndarray
            In s, at each of the times.

        Returns
        -------
        TimeLogs
            A copy on new layers.
        """
        old, interval = self.axis.times, self.axis.interval
        first, last = old[[0, -1]] + np.interp(old[[0, -1]], times - delays, delays)
        axis = TimeAxis(float(first), interval, int((last - first) / interval + 1e-6) + 1)
        source = axis.times - np.interp(axis.times, times, delays)
        rock = Rock(*(np.interp(source, old, x) for x in (self.rock.vp, self.rock.vs, self.rock.density)))
        nearest = nearest_samples(old, source)[0]
        marks = [
            None if x is None else x[nearest] for x in (self.predicted_shear, self.repaired, self.shear_error)
        ]
        return TimeLogs(axis, rock, np.interp(source, old, self.md), *marks)

    def at(self, values: Array, times: ArrayLike) -> Array:
        """Values of these layers (last axis) at other times, from the nearest; NaN beyond the logs.

        Parameters
        ----------
        values : ndarray
            ``[..., layer]``.
        times : array_like
            Two-way times, in s.

        Returns
        -------
        ndarray
            ``[..., time]``.
        """
        index, found = nearest_samples(self.axis.times, np.asarray(times, dtype=float))
        return np.where(found, values[..., index], np.nan)


@units(interval=INTERVAL)
def logs_in_time(well: Well, interval: float, *, times: Array | None = None) -> TimeLogs:
    """Backus-average a well's Vp, Vs and density into layers of ``interval`` seconds.

    A layer that is mostly a gap in any of the three is NaN.

    Parameters
    ----------
    well : Well
        With its time-depth table.
    interval : float
        Sample interval, in s.
    times : ndarray, optional
        The two-way time of each log sample in s, in place of the well's own.

    Returns
    -------
    TimeLogs
        The layers.

    References
    ----------
    Backus (1962).
    """
    logs, times = well.logs, well.times() if times is None else times
    layers = Rock(logs["vp"], logs["vs"], logs["density"])
    timed = np.isfinite(times)
    live = timed & np.isfinite(layers.vp + layers.vs + layers.density)
    if live.sum() < 2 or np.ptp(times[live]) < 4 * interval:
        raise InputError(f"Well '{well.name}' has no interval with both elastic logs and times.")
    first, last = int(np.ceil(times[live][0] / interval - 1e-6)), int(times[live][-1] / interval + 1e-6)
    axis = TimeAxis(round(first * interval, 9), interval, last - first + 1)
    edges = np.interp(
        axis.start + interval * (np.arange(axis.count + 1) - 0.5), times[timed], logs.depth[timed]
    )

    # Each log sample is a layer from half-way to the one above to half-way to the one below.
    bounds = np.concatenate([logs.depth[:1], (logs.depth[1:] + logs.depth[:-1]) / 2, logs.depth[-1:]])
    thickness = np.diff(bounds)
    live &= thickness < 10 * np.median(thickness)

    def integral(values: Array) -> Array:
        running = np.concatenate([[0.0], np.cumsum(np.where(live, values * thickness, 0.0))])
        return np.diff(np.interp(edges, bounds, running))

    logged = integral(np.ones(len(thickness)))
    logged[logged <= 0.5 * np.diff(edges)] = np.nan
    rock = backus_average(layers, lambda values: integral(values) / logged)
    return TimeLogs(axis, rock, np.interp(axis.times, times[timed], logs.depth[timed]))
