"""Layered models to make synthetics of: a well without checkshots, and the ground between wells."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.logs import require_logs
from lithoscope.data.well import TimeDepth, Well
from lithoscope.errors import InputError
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.rockphysics.elastic import Rock


def hung_from(well: Well, md: float | None, time: float = 0.0) -> Well:
    """The well with times from its sonic alone, so that measured depth ``md`` lies at ``time`` seconds.

    ``None`` is the top of the sonic.

    Parameters
    ----------
    well : Well
        The well.
    md : float, optional
        In m.
    time : float
        Two-way time, in s.

    Returns
    -------
    Well
        A copy with a time-depth table.
    """
    require_logs(well.logs, "vp", "vs", "density")
    logged = well.logs.depth[np.isfinite(well.logs["vp"])]
    md = float(logged.min(initial=np.inf)) if md is None else md
    if not (len(logged) and logged[0] <= md <= logged[-1]):
        span = f"runs from {logged[0]:.0f} to {logged[-1]:.0f} m" if len(logged) else "is empty"
        raise InputError(f"The sonic of {well.logs.name} {span}, and does not reach {md:g} m.")
    return replace(well, time_depth=TimeDepth(np.array([md]), np.array([time])))


def between_wells(wells: Sequence[TimeLogs], markers: ArrayLike, steps: int) -> TimeLogs:
    """Logs ``[trace, layer]`` that change evenly from each well to the next, in ``steps`` traces.

    ``markers`` ``[well, marker]`` are increasing two-way times of the same surfaces. Layers are stretched
    between them and parallel to the outer ones beyond. A layer is NaN unless both its wells have it.

    Parameters
    ----------
    wells : Sequence[TimeLogs]
        The layers of each well, in order along the section.
    markers : array_like
        Two-way times in s, ``[well, marker]``.
    steps : int
        Traces from one well to the next.

    Returns
    -------
    TimeLogs
        ``[trace, layer]``.
    """
    times = np.asarray(markers, dtype=float)
    if (
        len(wells) < 2
        or times.ndim != 2
        or len(times) != len(wells)
        or not (np.diff(times) > 0).all()
        or steps < 1
    ):
        raise InputError("A section needs two wells or more, each with the same markers at increasing times.")
    interval, start = wells[0].axis.interval, min(well.axis.start for well in wells)
    axis = TimeAxis(start, interval, round((max(well.axis.end for well in wells) - start) / interval) + 1)

    def stretched(k: int, here: Array) -> Array:
        well = wells[k]
        table = np.array([well.rock.vp, well.rock.vs, well.rock.density, well.md])
        return well.at(table, axis.times + np.interp(axis.times, here, times[k] - here))

    columns = []
    for left, right in pairwise(range(len(wells))):
        columns.append(stretched(left, times[left]))
        for share in np.arange(1, steps) / steps:
            here = (1 - share) * times[left] + share * times[right]
            columns.append((1 - share) * stretched(left, here) + share * stretched(right, here))
    vp, vs, density, md = np.stack([*columns, stretched(len(wells) - 1, times[-1])], axis=1)
    return TimeLogs(axis, Rock(vp, vs, density), md)
