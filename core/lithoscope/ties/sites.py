"""A well placed in a survey, with the seismic along it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Geometry, TimeAxis, Well
from lithoscope.data.cautions import Caution
from lithoscope.data.logs import nearest_samples
from lithoscope.data.stacks import AngleStacks
from lithoscope.errors import InputError
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.records import record
from lithoscope.ties.well_traces import SHORTEST_TIE, WellTraces

_MARGIN = 0.1
_STRAY = 25.0


@record
class Site:
    """A well with the seismic along it. ``rows`` and ``samples`` place each sample of ``traces`` in the cube."""

    well: Well
    traces: WellTraces
    rows: Array
    samples: Array

    @property
    def name(self) -> str:
        return self.well.name

    def along(self, read: Callable[[Array], Array]) -> Array:
        """Values ``[..., sample]`` along the well, given what reads traces ``[..., trace, sample]`` by their rows."""
        return _along(read, self.rows, self.samples)

    def log(self, values: Array) -> Array:
        """Values on the well's depths, at the time of each seismic sample: the nearest, with no averaging."""
        md = self.traces.logs.at(self.traces.logs.md, self.traces.axis.times)
        index, found = nearest_samples(self.well.logs.depth, np.nan_to_num(md, nan=-1e9))
        return np.where(found, values[index], np.nan)


def place_well(
    well: Well, logs: TimeLogs, stacks: AngleStacks, notes: list[str], leeway: float | None = None
) -> Site:
    """Read the stacks along the path of a well whose logs are in time."""
    geometry, cube, margin = stacks.geometry, stacks.axis, _MARGIN + (leeway or 0.0) + 1e-9
    if min(logs.axis.end, cube.end) - max(logs.axis.start, cube.start) < 1.5 * SHORTEST_TIE:
        raise InputError(
            f"The logs of well '{well.name}' span {logs.axis.start * 1e3:.0f} to {logs.axis.end * 1e3:.0f} ms, "
            f"with too little inside the seismic ({cube}). Check its time-depth table."
        )
    samples = np.flatnonzero(
        (cube.times >= logs.axis.start - margin) & (cube.times <= logs.axis.end + margin)
    )
    axis = TimeAxis(float(cube.times[samples[0]]), cube.interval, len(samples))
    inline, crossline = _path(well, np.interp(axis.times, logs.axis.times, logs.md), geometry, notes)
    rows = geometry.nearest_rows(inline, crossline)
    if (rows < 0).all():
        raise InputError(
            f"Well '{well.name}', at inline {inline.mean():.0f} and crossline {crossline.mean():.0f}, is outside "
            f"the seismic ({geometry}). Correct its position, or leave the well out."
        )
    seismic = _along(stacks.read, rows, samples)
    traces = WellTraces(
        well.name, logs, axis, stacks.angles, seismic.astype(float), inline, crossline, leeway=leeway
    )
    if (
        traces.window.sum() * cube.interval < SHORTEST_TIE
        or not np.ptp(seismic[:, traces.window], axis=1).all()
    ):
        raise InputError(
            f"The seismic is dead or missing along the logs of well '{well.name}'. Check its position, or "
            "leave the well out."
        )
    if np.abs(traces.reflectivity[:, traces.window]).max() < 1e-6:
        raise InputError(
            f"The logs of well '{well.name}' are constant, so they reflect nothing. Check the curves."
        )
    if (rows < 0).any():
        notes.append(
            Caution(
                f"Part of well '{well.name}' lies outside the seismic, and was not used.",
                advice="Check its position and its survey.",
            )
        )
    return Site(well, traces, rows, samples)


def _path(well: Well, md: Array, geometry: Geometry, notes: list[str]) -> tuple[Array, Array]:
    """Inline and crossline numbers along a well. A lone trace is taken to follow it."""
    if len(geometry) == 1:
        return np.full(len(md), float(geometry.inline[0])), np.full(len(md), float(geometry.crossline[0]))
    if well.lines is not None and well.lines[0] == 1 and len(geometry.inlines) == 1:
        well = replace(well, lines=(float(geometry.inlines[0]), well.lines[1]))
    if well.lines is not None and well.trajectory is not None and geometry.transform is None:
        offset = np.hypot(*well.trajectory.at(md)[1:]).max()
        if offset > _STRAY:
            notes.append(
                Caution(
                    f"Well '{well.name}' strays {offset:.0f} m from its head, but the seismic has no coordinates "
                    "by which to follow it. It was tied to the trace at its given position.",
                    advice="Give the seismic with its coordinates.",
                )
            )
        well = replace(well, trajectory=None)
    return well.lines_at(md, geometry)


def _along(read: Callable[[Array], Array], rows: Array, samples: Array) -> Array:
    distinct = np.unique(rows[rows >= 0])
    return np.where(rows >= 0, read(distinct)[..., np.searchsorted(distinct, rows), samples], np.nan)
