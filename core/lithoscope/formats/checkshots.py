"""Checkshots and time-depth tables."""

import bisect
import re
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units
from lithoscope.data.well import DepthReference, TimeDepth
from lithoscope.errors import InputError
from lithoscope.formats.mnemonics import DEPTH
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table, read_table

TIME = r".*(twt|owt|twoway|oneway|time).*|t"
_DEPTHS: dict[DepthReference, str] = {
    "md": DEPTH,
    "tvdss": r"tvdss|tvdmsl|sstvd|tvdsd|tvdsrd|tvdbtdd|depthss|z",
    "tvd": r"tvd|tvdkb|tvdrt|tvdrkb",
}
_AVERAGE_VELOCITY = (1300.0, 7000.0)


def read_time_depth(
    path: str | Path,
    *,
    one_way: bool | None = None,
    reference: DepthReference | None = None,
    depth_unit: str | None = None,
) -> TimeDepth:
    """Read a table of depths and times. The options overrule its header.

    A table without a header is measured depth in metres, then two-way time. Whether times are seconds or
    milliseconds follows from the velocity that they imply. Levels out of order are left out and counted.

    Parameters
    ----------
    path : str or Path
        The file.
    one_way : bool, optional
        Whether the times are one-way.
    reference : DepthReference, optional
        ``md``, ``tvd`` or ``tvdss``.
    depth_unit : str, optional
        Such as ``ft``.

    Returns
    -------
    TimeDepth
        In m and two-way s.
    """
    if scheme := scheme_of(path):
        if stored := scheme.well(str(path), {}, {}).time_depth:
            return stored
        raise InputError(f"{path} has no time-depth model. Import one in the survey, or give a file.")
    table = read_table(path)
    name, notes = Path(path).name, []
    columns = {
        kind: column for kind, pattern in _DEPTHS.items() if (column := table.find(pattern)) is not None
    }
    time_column = table.find(r".*(twt|twoway).*")
    time_column = table.find(TIME) if time_column is None else time_column
    if not table.named and table.values.shape[1] == 2:
        columns, time_column = {reference or "md": 0}, 1
        notes.append(
            f"{name} has no header. It was read as {reference or 'measured'} depth in {depth_unit or 'm'}, "
            f"then {'one' if one_way else 'two'}-way time."
        )
    if not columns or time_column is None:
        raise InputError(
            f"{path}: cannot tell which columns hold depth and time. Add a header row, such as "
            "'MD (m), TWT (ms)'. TVD, TVDSS and OWT are understood too."
        )
    kind = reference or next(iter(columns))
    depths = {key: _metres(table, column, depth_unit) for key, column in columns.items()}
    depth = depths.get(kind, next(iter(depths.values())))
    time = _downward(table.values[:, time_column])
    live = np.isfinite(depth) & np.isfinite(time)
    if one_way is None:
        heading = table.headings[time_column]
        said = f"{heading.key} {heading.unit.lower()}"
        context = said if re.search("twt|owt|way", said) else table.preamble.lower()
        one_way = bool(re.search(r"owt|one.?way", context)) and not re.search(r"twt|two.?way", context)
        if table.named and not re.search("twt|owt|way", context):
            notes.append(f"{name} does not say whether its times are one-way. They were taken as two-way.")
    if live.sum() < 2:
        raise InputError(f"{path} needs at least two rows with both a depth and a time.")
    depth, time = depth[live], time[live] * (2 if one_way else 1)
    time = time * _seconds(depth, time, table.headings[time_column].unit, path, notes)

    order = np.argsort(depth, kind="stable")
    keep = order[_increasing(depth[order], time[order])]
    if len(keep) < max(2, 0.7 * len(np.unique(depth))):
        raise InputError(f"{path}: time does not increase with depth. Check which column is which.")
    if len(keep) < len(depth):
        notes.append(f"{name}: {len(depth) - len(keep)} levels repeat or reverse, and were left out.")
    elevation = None
    if "tvd" in depths and "tvdss" in depths:
        elevation = float(np.median((depths["tvd"] - depths["tvdss"])[live]))
    return TimeDepth(depth[keep], time[keep], kind, tuple(notes), elevation)


def _downward(values: Array) -> Array:
    clean = np.where(np.isin(values, (-999.25, -9999.0)) | ~(np.abs(values) < 1e29), np.nan, values)
    return -clean if (clean < 0).sum() > (clean > 0).sum() else clean


def _metres(table: Table, column: int, given: str | None) -> Array:
    label = given or table.headings[column].unit or "m"
    unit = units.recognise(label, units.LENGTH)
    if unit is None:
        raise InputError(f"{table.source}: the depth unit '{label}' is unknown. Use m or ft.")
    return unit.to_si(_downward(table.values[:, column]))


def _seconds(depth: Array, time: Array, label: str, path: str | Path, notes: list[str]) -> float:
    """The factor from the table's times to seconds."""
    deepest = np.argmax(depth)
    velocities = {unit: 2 * depth[deepest] / max(time[deepest] * unit.factor, 1e-12) for unit in units.TIME}
    unit = min(velocities, key=lambda unit: abs(np.log(max(velocities[unit], 1e-12) / 3000)))
    if not _AVERAGE_VELOCITY[0] <= velocities[unit] <= _AVERAGE_VELOCITY[1]:
        raise InputError(
            f"{path} implies an average velocity of {velocities[unit]:.0f} m/s down to {depth[deepest]:.0f} m. "
            "Check whether its times are one-way (head them OWT) and its depths in feet (head them 'MD (ft)')."
        )
    if units.recognise(label, units.TIME) not in (None, unit):
        notes.append(f"{Path(path).name}: times are labelled '{label}', but can only be {unit.name}.")
    return unit.factor


def _increasing(depth: Array, time: Array) -> list[int]:
    """The most levels of a table sorted by depth in which both depth and time strictly increase."""
    ends: list[float] = []
    last: list[int] = []
    before: dict[int, int] = {}
    for level in np.unique(depth, return_index=True)[1].tolist():
        length = bisect.bisect_left(ends, time[level])
        before[level] = last[length - 1] if length else -1
        ends[length : length + 1], last[length : length + 1] = [time[level]], [level]
    chain = [last[-1]]
    while before[chain[-1]] >= 0:
        chain.append(before[chain[-1]])
    return chain[::-1]
