"""Checkshots and time-depth tables."""

import bisect
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units as unit_system
from lithoscope.data.well import DepthReference, TimeDepth
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import table_of_well
from lithoscope.formats.resolver import Column, Found, Resolver, holds
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table

_TITLES = {
    "md": "measured depth",
    "tvdss": "depth below sea level",
    "tvdsd": "depth below the seismic datum",
    "tvd": "vertical depth",
}
_DEPTHS = {
    role: Column(role, title, (role, "z") if role == "tvdss" else (role,), unit_system.LENGTH, "depth")
    for role, title in _TITLES.items()
}
_ANY_DEPTH = Column("depth", "depth", ("depth",), unit_system.LENGTH, "depth")
_TIME = Column("time", "time", ("twt", "owt", "time"), unit_system.TIME)
_WAYS = {
    role: Column(role, title, (), unit_system.TIME, "time")
    for role, title in (("twt", "two-way time"), ("owt", "one-way time"))
}
_VELOCITY = (1300.0, 7000.0)
_FASTEST_UNSTATED = 5500.0
"""A faster average is more likely to come from feet or from one-way times, if the file does not say."""
_HIGHEST_RIG_AT_SEA = 100.0


def is_time_depth(table: Table) -> bool:
    return holds(table, _TIME) and any(holds(table, column) for column in (*_DEPTHS.values(), _ANY_DEPTH))


def read_time_depth(
    path: str | Path,
    *,
    one_way: bool | None = None,
    reference: DepthReference | None = None,
    depth_unit: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    well: str | None = None,
    datums: Mapping[str, float] | None = None,
) -> TimeDepth:
    """Read a table of depths and times. The options overrule its header.

    A table without a header is measured depth in metres, then two-way time. Whether times are seconds or
    milliseconds follows from the velocity that they imply. Levels out of order are left out and counted.

    Parameters
    ----------
    path : str or Path
        Text, a spreadsheet or LAS.
    one_way : bool, optional
        Whether the times are one-way.
    reference : DepthReference, optional
        ``md``, ``tvd`` or ``tvdss``.
    depth_unit : str, optional
        Such as ``ft``.
    columns : Mapping[str, str or int], optional
        The heading, or the number from 1, of ``md``, ``tvd``, ``tvdss``, ``tvdsd`` (below the seismic datum),
        ``twt`` or ``owt``.
    units : Mapping[str, str], optional
        The unit of one of those, or of every ``depth`` or ``time``.
    well : str, optional
        Which well, in a file of several.
    datums : Mapping[str, float], optional
        The heights above sea level of ``kb`` and of the ``seismic`` datum, in m.

    Returns
    -------
    TimeDepth
        In m and two-way s.
    """
    if scheme := scheme_of(path):
        if stored := scheme.well(str(path), {}, {}).time_depth:
            return stored
        raise InputError(f"{path} has no time-depth model. Import one in the survey, or give a file.")
    choices = Choices.of(
        columns, {**({"depth": depth_unit} if depth_unit else {}), **(units or {})}, well, datums
    )
    table = table_of_well(path, well, is_time_depth)
    resolver = Resolver(table, choices, (*_DEPTHS.values(), _ANY_DEPTH, _TIME, *_WAYS.values()))
    clock, found = _columns(resolver, reference, one_way)
    metres = dict(zip(found, resolver.metres(*found.values()), strict=True))
    one_way, way_stated = _is_one_way(resolver, clock, one_way, [*metres.values()][-1])
    time = clock.values * (-1 if (clock.values < 0).sum() > (clock.values > 0).sum() else 1) * (1 + one_way)
    depths = {kind: _downward(values, time) for kind, values in metres.items() if values is not None}
    stated = next((role for role in _DEPTHS if role in choices.columns), None)
    kind, depth, seismic_datum = _depth(resolver, depths, stated or reference)

    live = np.isfinite(depth) & np.isfinite(time)
    if live.sum() < 2:
        raise InputError(f"{path} needs at least two rows with both a depth and a time.")
    if not live.all():
        resolver.note(f"{(~live).sum()} rows lack a depth or a time, and were left out.")
    depth, time = depth[live], time[live]
    resolver.require_one_run(depth)
    sure = way_stated and not any(resolver.assumed(each.column.role) for each in found.values())
    above = (seismic_datum or 0.0) if kind == "tvdss" else 0.0
    time = time * _seconds(resolver, clock, depth + above, time, sure=sure, vertical=kind != "md")

    order = np.argsort(depth, kind="stable")
    keep = order[_increasing(depth[order], time[order])]
    if len(keep) < max(2, 0.7 * len(np.unique(depth))):
        raise InputError(f"{path}: time does not increase with depth. Check which column is which.")
    if len(keep) < len(depth):
        lost = len(depth) - len(keep)
        resolver.notes.insert(0, f"{resolver.name}: {lost} levels repeat or reverse, and were left out.")
    elevation = _elevation(resolver, depths)
    return TimeDepth(
        depth[keep], time[keep], kind, tuple(resolver.notes), elevation, seismic_datum, resolver.reading()
    )


def _columns(
    resolver: Resolver, reference: DepthReference | None, one_way: bool | None
) -> tuple[Found, dict[str, Found]]:
    """The column of times, and those of depths by their kind."""
    table = resolver.table
    clock = resolver.find(_WAYS["twt"]) or resolver.find(_WAYS["owt"]) or resolver.find(_TIME)
    found = {role: each for role, column in _DEPTHS.items() if (each := resolver.find(column))}
    if reference and reference not in found and len(found) == 1 and not holds(table, _ANY_DEPTH):
        found = {reference: next(iter(found.values()))}
    if plain := resolver.find(_ANY_DEPTH):
        kind = reference or table.stated.depth or "md"
        if kind not in _TITLES:
            raise InputError(
                f"{table.source} measures depth from the ground or the seabed. Export it as MD or TVDSS."
            )
        if kind not in found:
            why = "as stated" if reference else "by the text above the table" if table.stated.depth else ""
            resolver.remark(f"It is {_TITLES[kind]}, {why or 'by assumption'}.")
            if not why and not found and not table.indexed:
                resolver.note(
                    f"{plain.heading} does not say which depth it is, and was taken as measured depth. If it is "
                    "not, give time_depth_reference for the well, or --column tvdss NAME."
                )
            found[kind] = plain
    if (
        not table.named
        and table.values.shape[1] == 2
        and len(rest := resolver.unused()) == (not found) + (not clock)
    ):
        kind = reference or (table.stated.depth if table.stated.depth in _TITLES else "md")
        found = found or {kind: resolver.take(_DEPTHS[kind], rest[0], "by its place")}
        clock = clock or resolver.take(_TIME, rest[-1], "by its place")
        if rest:
            depth = next(iter(found.values()))
            unit, way = resolver.unit(depth), _is_one_way(resolver, clock, one_way)[0]
            resolver.notes.append(
                f"{resolver.name} has no header. It was read as {depth.column.title} in "
                f"{unit.name if unit else 'm'}, then {'one' if way else 'two'}-way time."
            )
    if not found or not clock:
        raise resolver.missing("depth and time", "MD (m), TWT (ms)", "twt" if found else "md")
    return clock, found


def _is_one_way(
    resolver: Resolver, clock: Found, given: bool | None, depth: Array | None = None
) -> tuple[bool, bool]:
    """Whether the times are one-way, and whether anything says."""
    way, why = resolver.table.stated.time, "by the text above the table"
    if given is not None or clock.column.role in _WAYS:
        way, why = ("owt" if given else "twt") if given is not None else clock.column.role, "as stated"
    elif clock.quantity in _WAYS:
        way, why = clock.quantity, "by its heading"
    elif not way:
        for k in resolver.unused():
            if (other := resolver.table.headings[k]).meaning.quantity in _WAYS:
                raise resolver.which(
                    _WAYS[other.meaning.quantity], [resolver.table.headings.index(clock.heading), k]
                )
    if not way and depth is not None:
        way, why = _way_by_velocity(resolver, clock, depth), "by its column of average velocity"
    if not way and resolver.table.named:
        resolver.notes.append(
            f"{resolver.name} does not say whether its times are one-way. They were taken as two-way."
        )
    resolver.remark(f"Times are {'one' if way == 'owt' else 'two'}-way, {why if way else 'by assumption'}.")
    return way == "owt", bool(way)


def _way_by_velocity(resolver: Resolver, clock: Found, depth: Array) -> str:
    """An average velocity is the depth over the one-way time."""
    for k in resolver.unused():
        heading = resolver.table.headings[k]
        if heading.meaning.quantity == "velocity" and "av" in heading.key:
            unit = unit_system.recognise(heading.unit, unit_system.VELOCITY)
            speed = resolver.values(k) * (unit.factor if unit else resolver.depth_unit.factor)
            with np.errstate(all="ignore"):
                ratios = np.abs(speed * clock.values / depth)
            if np.isfinite(ratios).any():
                ratio = np.median(ratios[np.isfinite(ratios)])
                for way, ways in (("owt", 1), ("twt", 2)):
                    if any(abs(ratio * each.factor / ways - 1) < 0.1 for each in unit_system.TIME):
                        return way
    return ""


def _downward(depth: Array, time: Array) -> Array:
    """Depth grows with time, whatever its sign: on land it starts above sea level."""
    both = np.isfinite(depth + time)
    return -depth if np.sign(np.diff(depth[both][np.argsort(time[both])])).sum() < 0 else depth


def _depth(
    resolver: Resolver, depths: dict[str, Array], wanted: str | None
) -> tuple[DepthReference, Array, float | None]:
    """The depth to use, what it counts from, and the height of the seismic datum if that is known."""
    datum = resolver.datum("seismic")
    if datum is None and {"tvdsd", "tvdss"} <= depths.keys():
        datum = _constant(depths["tvdsd"] - depths["tvdss"])
    if datum is None and "tvdsd" in depths:
        datum = resolver.table.stated.datum
    order = ["md", "tvdss", *(("tvd", "tvdsd") if datum is None else ("tvdsd", "tvd"))]
    kind = (
        wanted
        if wanted in depths
        else max((k for k in order if k in depths), key=lambda k: _filled(depths[k]))
    )
    if len(depths) > 1:
        resolver.remark(f"Levels are placed by their {_TITLES[kind]}.")
    if kind != "tvdsd":
        return kind, depths[kind], datum  # type: ignore[return-value]
    if datum is None:
        fix = "State its height with --datum seismic M, or in a study with seismic_datum_m."
        if abs(resolver.datum("kb") or 0.0) > _HIGHEST_RIG_AT_SEA:
            raise InputError(
                f"{resolver.table.source} measures depth from the seismic datum. How high is that? {fix}"
            )
        resolver.note(f"depth is measured from the seismic datum, which was taken to be sea level. {fix}")
    return "tvdss", depths[kind] - (datum or 0.0), datum


def _filled(values: Array) -> bool:
    return bool(np.isfinite(values).mean() > 0.5)


def _constant(differences: Array) -> float | None:
    known = differences[np.isfinite(differences)]
    return round(float(np.median(known)), 6) if len(known) else None


def _elevation(resolver: Resolver, depths: dict[str, Array]) -> float | None:
    """The height of the depth reference: between two kinds of depth, or as the header states it."""
    if {"tvd", "tvdss"} <= depths.keys():
        height = _constant(depths["tvd"] - depths["tvdss"])
        resolver.remark(f"The depth reference is {height} m above sea level: TVD less TVDSS.")
        return height
    if resolver.table.stated.kb is None and {"md", "tvdss"} <= depths.keys():
        both = np.isfinite(depths["md"] + depths["tvdss"])
        top = (depths["md"] - depths["tvdss"])[both][np.argsort(depths["md"][both])][:3]
        if len(top) > 1 and np.ptp(top) < 0.15:
            resolver.remark(
                f"The depth reference is {top[0]:g} m above sea level: MD less TVDSS, while vertical."
            )
            return round(float(top[0]), 6)
    return resolver.table.stated.kb


def _seconds(
    resolver: Resolver, clock: Found, depth: Array, time: Array, *, sure: bool, vertical: bool
) -> float:
    """The factor from the table's times to seconds: the one that implies a rock's velocity."""
    deepest = np.argmax(depth)
    speeds = [2 * depth[deepest] / max(time[deepest], 1e-12)]
    if vertical or sure:  # On land, time and depth may count from very different heights.
        speeds.append(2 * np.ptp(depth) / max(np.ptp(time), 1e-12))
    fastest = _VELOCITY[1] if sure else _FASTEST_UNSTATED
    fitting = [u for v in speeds for u in unit_system.TIME if _VELOCITY[0] <= v / u.factor <= fastest]
    labelled = resolver.unit(clock)
    if not fitting or (labelled not in fitting and resolver.choices.units.keys() & {"time", *_WAYS}):
        unit = labelled or min(
            unit_system.TIME, key=lambda u: abs(np.log(max(speeds[0] / u.factor, 1e-12) / 3e3))
        )
        raise InputError(
            f"{resolver.table.source} implies an average velocity of {speeds[0] / unit.factor:.0f} m/s down to "
            f"{depth[deepest]:.0f} m. Are its times one-way, or its depths in feet? Add headings such as "
            "'MD (ft), OWT (ms)', or give --column owt NAME and --unit depth ft (in a study: columns and units)."
        )
    if labelled in fitting:
        return labelled.factor
    if labelled:
        resolver.note(f"times are labelled '{labelled.name}', but can only be {fitting[0].name}.")
    return resolver.settle(clock, fitting[0], "by the velocity that it implies").factor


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
