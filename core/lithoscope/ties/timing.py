"""The times that a well's tie starts from, and what the user fixes of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Geometry, Structure, TimeDepth, Well
from lithoscope.data.cautions import Caution, Gravity
from lithoscope.data.plausibility import SHORT_TIME, TIME, VELOCITY
from lithoscope.errors import InputError, suggestion
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.ties.method import MAX_SHIFT

_WATER = 1500.0
_LEAST_LEEWAY, _LEEWAY = 0.1, 0.2
"""The time of the top of the sonic, when guessed from the datum, may be off by these seconds or this share."""


@dataclass(frozen=True)
class TieControl:
    """What the interpreter decides about the tie of one well.

    Attributes
    ----------
    top, base : float, optional
        Two-way times between which to tie, in s.
    shift : float, optional
        The bulk shift, in s. The well is then neither shifted further nor stretched.
    stretch_points : Sequence[tuple[float, float]]
        Measured depths in m, each with the two-way time in s that it must have. They too fix the well.
    markers : Mapping[str, float]
        For a well with no checkshots, the measured depth in m at which it meets each horizon.
    replacement_velocity : float, optional
        For a well with neither, the mean velocity from the seismic datum to the top of the sonic, in m/s.
    """

    top: float | None = None
    base: float | None = None
    shift: float | None = None
    stretch_points: Sequence[tuple[float, float]] = ()
    markers: Mapping[str, float] = field(default_factory=dict)
    replacement_velocity: float | None = None

    def __post_init__(self) -> None:
        points = np.array(sorted(self.stretch_points), dtype=float).reshape(-1, 2)
        TIME.check("The window of a tie", [self.top or 0.0, self.base or 0.0])
        TIME.check("The time of a stretch point", points[:, 1])
        SHORT_TIME.check("The shift of a well", abs(self.shift or 0.0))
        VELOCITY.check("The replacement velocity", self.replacement_velocity or _WATER)
        if not (np.diff(points, axis=0) > 0).all():
            raise InputError("The times of a well's stretch points must increase with their depths.")
        if len(points) and self.shift is not None:
            raise InputError("Give a well either a shift or stretch points, which fix its shift too.")

    @property
    def is_fixed(self) -> bool:
        return self.shift is not None or bool(len(self.stretch_points))


def with_times(
    well: Well, control: TieControl, structure: Structure, geometry: Geometry, notes: list[str]
) -> tuple[Well, float | None]:
    """The well with a time-depth table, and its ``WellTraces.leeway``.

    With no checkshots, the sonic hangs from stretch points, or else from markers on horizons, or from the datum.
    """
    names = [horizon.name for horizon in structure.horizons]
    for name in control.markers.keys() - set(names):
        raise InputError(
            f"The markers of well '{well.name}' name no horizon '{name}'. {suggestion(name, names)}"
        )
    fixed = 0.0 if control.is_fixed else None
    if well.time_depth is not None or "vp" not in well.logs.curves:
        return well, fixed
    if np.isfinite(well.logs["vp"]).sum() < 2:
        raise InputError(f"Well '{well.name}' has neither checkshots nor a usable sonic log.")
    if len(control.stretch_points):
        return _hung(well, np.array(sorted(control.stretch_points))), fixed
    if len(levels := _marker_levels(well, control, structure, geometry)):
        notes.append(
            Caution(
                f"Well '{well.name}' has no checkshots. Its sonic is anchored where its markers meet the horizons.",
                advice="Check the tie, or give checkshots.",
            )
        )
        return _hung(well, levels), MAX_SHIFT if fixed is None else fixed
    level = _from_datum(well, control.replacement_velocity, geometry.datum or 0.0, notes)
    return _hung(well, level[None]), max(_LEAST_LEEWAY, _LEEWAY * level[1]) if fixed is None else fixed


def through_points(
    name: str, logs: TimeLogs, points: Sequence[tuple[float, float]]
) -> tuple[TimeLogs, Array]:
    """The logs stretched so that each measured depth has its time, and the delay of each."""
    md, times = np.array(sorted(points), dtype=float).T
    if md[0] < logs.md[0] - 1 or md[-1] > logs.md[-1] + 1:
        raise InputError(
            f"A stretch point of well '{name}' lies outside its logs, {logs.md[0]:.0f} to {logs.md[-1]:.0f} m."
        )
    delays = times - np.interp(md, logs.md, logs.axis.times)
    return logs.stretched(times, delays), delays


def _hung(well: Well, levels: Array) -> Well:
    """The well with these rows of measured depth and time for checkshots."""
    return replace(well, time_depth=TimeDepth(levels[:, 0], levels[:, 1]))


def _marker_levels(well: Well, control: TieControl, structure: Structure, geometry: Geometry) -> Array:
    """Measured depth and time of each marker within the sonic that has a horizon's name."""

    def key(name: str) -> str:
        return "".join(filter(str.isalnum, name.casefold()))

    markers = {key(name): md for name, md in {**well.markers, **control.markers}.items()}
    sonic, rows = well.logs.depth[np.isfinite(well.logs["vp"])], []
    for horizon in structure.horizons:
        if sonic[0] <= (md := markers.get(key(horizon.name), np.nan)) <= sonic[-1]:
            rows.append((md, float(horizon.at(*well.lines_at([md], geometry))[0])))
        elif horizon.name in control.markers:
            raise InputError(
                f"The marker '{horizon.name}' of well '{well.name}' lies outside its sonic log, "
                f"{sonic[0]:.0f} to {sonic[-1]:.0f} m."
            )
    levels = np.array(rows).reshape(-1, 2)
    if not (np.diff(levels, axis=0) > 0).all():
        raise InputError(f"The markers of well '{well.name}' are not in the order of their horizons.")
    return levels


def _from_datum(well: Well, velocity: float | None, datum: float, notes: list[str]) -> Array:
    """Measured depth and time of the top of the sonic. Above it, velocity rises steadily from that of water."""
    live = np.isfinite(well.logs["vp"])
    depth, vp = well.logs.depth[live], well.logs["vp"][live]
    known = (well, well.trajectory, well.logs)
    elevation = next((x.datum_elevation for x in known if x and x.datum_elevation is not None), None)
    cover = float(well.vertical_depth(depth[:1])[0]) - (datum if elevation is None else elevation) + datum
    if velocity is None:
        first = max(float(np.median(vp[depth <= depth[0] + 50])), _WATER + 1)
        velocity = (first - _WATER) / np.log(first / _WATER)
    time = 2 * cover / velocity
    notes.append(
        Caution(
            f"Well '{well.name}' has no checkshots. Its sonic was integrated from the datum, with {velocity:.0f} m/s "
            f"over the {cover:.0f} m above the log, which then starts at {time * 1e3:.0f} ms. "
            + ("Its depth reference was taken to be at the datum. " if elevation is None else "")
            + "Its shift is measured from that guess, and only the match with the seismic confirms it.",
            Gravity.SERIOUS,
            "Give checkshots or markers.",
        )
    )
    return np.array([depth[0], time])
