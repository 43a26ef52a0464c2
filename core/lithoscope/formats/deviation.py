"""Deviation surveys and well tracks."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units as unit_system
from lithoscope.data.units import ANGLE, LENGTH
from lithoscope.data.well import Trajectory
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import table_of_well
from lithoscope.formats.resolver import Column, Found, Resolver, holds
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table

_FURTHEST_OFFSET = 5e4
_METRE, _FOOT = LENGTH[:2]


def _is_offset(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool(np.abs(known).min() < 1e4 and np.abs(known).max() < _FURTHEST_OFFSET)


_COLUMNS = {
    column.role: column
    for column in (
        Column("md", "measured depth", ("md", "depth"), LENGTH, "depth"),
        Column("inclination", "inclination", ("inclination",), ANGLE, "angle"),
        Column("azimuth", "azimuth", ("azimuth",), ANGLE, "angle", ("grid", "final", "", "true", "magnetic")),
        Column("tvd", "vertical depth", ("tvd",), LENGTH, "depth"),
        Column("tvdss", "depth below sea level", ("tvdss", "z"), LENGTH, "depth"),
        Column("east", "offset east", ("dx", "x"), LENGTH, "map", fits=_is_offset),
        Column("north", "offset north", ("dy", "y"), LENGTH, "map", fits=_is_offset),
        Column("x", "easting", ("x",), LENGTH, "map"),
        Column("y", "northing", ("y",), LENGTH, "map"),
    )
}


def has_angles(table: Table) -> bool:
    return holds(table, *(_COLUMNS[role] for role in ("md", "inclination", "azimuth")))


def is_deviation(table: Table) -> bool:
    vertical = holds(table, _COLUMNS["tvd"]) or holds(table, _COLUMNS["tvdss"])
    return has_angles(table) or (vertical and holds(table, *(_COLUMNS[r] for r in ("md", "east", "north"))))


def read_trajectory(
    path: str | Path,
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    well: str | None = None,
    datums: Mapping[str, float] | None = None,
) -> Trajectory:
    """Read measured depth with inclination and azimuth, or a track of X, Y, TVDSS and measured depth.

    Without a header, three columns are the former and four the latter. Angles are turned into positions by
    minimum curvature. Where a file has both, its own positions stand, and the angles check them.

    Parameters
    ----------
    path : str or Path
        Text, a spreadsheet or LAS.
    columns : Mapping[str, str or int], optional
        The heading, or the number from 1, of ``md``, ``inclination``, ``azimuth``, ``tvd``, ``tvdss``, ``x``,
        ``y``, or the offsets ``east`` and ``north``. ``"none"`` leaves one out.
    units : Mapping[str, str], optional
        The unit of one of those, of every ``depth`` or ``angle``, or of the ``map``.
    well : str, optional
        Which well, in a file of several.
    datums : Mapping[str, float], optional
        The height of ``kb`` above sea level, in m.

    Returns
    -------
    Trajectory
        In m.
    """
    if scheme := scheme_of(path):
        if stored := scheme.well(str(path), {}, {}).trajectory:
            return stored
        raise InputError(f"{path} has no track.")
    table = table_of_well(path, well, is_deviation)
    resolver = Resolver(table, Choices.of(columns, units, well, datums), _COLUMNS.values())
    found = _columns(resolver)
    stations = _stations(resolver, found)
    md, datum = stations["md"], resolver.datum("kb")
    by_angles = _by_angles(resolver, found, stations) if "azimuth" in found else None
    tvd, datum = _vertical(resolver, stations, datum, by_angles)
    head = None if table.stated.x is None or table.stated.y is None else (table.stated.x, table.stated.y)
    if tvd is not None and found.keys() & {"east", "x"}:
        east, north, head = _horizontal(resolver, found, stations, tvd, head)
        track = Trajectory(md, tvd, east, north)
        if by_angles:
            _compare(resolver, track, by_angles)
    else:
        assert by_angles is not None
        track = _from_the_surface(resolver, found, stations, by_angles, tvd)
        if head is None and "x" in stations and md[0] < 1:
            head = float(stations["x"][0]), float(stations["y"][0])
    unit = resolver.unit_of("x") or next(iter(table.stated.map_units), None)
    return replace(
        track,
        head=head,
        datum_elevation=datum,
        notes=tuple(resolver.notes),
        reading=resolver.reading(),
        source_unit=None if resolver.assumed("md") else resolver.depth_unit.name,
        map_unit=unit.name if unit and head else None,
    )


def _columns(resolver: Resolver) -> dict[str, Found]:
    table = resolver.table
    found = {role: each for role, column in _COLUMNS.items() if (each := resolver.find(column))}
    if not table.named and not found and len(table.headings) in (3, 4):
        roles = ["md", "inclination", "azimuth"] if len(table.headings) == 3 else ["x", "y", "tvdss", "md"]
        if len(roles) == 4 and _is_offset(np.nan_to_num(table.values[:, 0])):
            raise resolver.missing("the path", "X, Y, TVDSS, MD", "md")
        found = {role: resolver.take(_COLUMNS[role], k, "by its place") for k, role in enumerate(roles)}
        unit = resolver.unit(found["md"])
        resolver.notes.append(
            f"{resolver.name} has no header. It was read as {', '.join(_COLUMNS[role].title for role in roles)}, "
            f"in {unit.name if unit else 'm'}."
        )
    for east, north in (("x", "north"), ("east", "y")):  # Only one of the coordinates is small.
        if found.keys() & {"x", "y", "east", "north"} == {east, north}:
            found["x"], found["y"] = found.pop(east), found.pop(north)
    for pair in (("inclination", "azimuth"), ("east", "north"), ("x", "y")):
        if not found.keys() >= set(pair):
            found = {role: each for role, each in found.items() if role not in pair}
    track = found.keys() & {"tvd", "tvdss"} and found.keys() & {"east", "x"}
    if "md" not in found or not (track or "azimuth" in found):
        raise resolver.missing("the path", "MD, Inclination, Azimuth' or 'X, Y, TVDSS, MD", "md")
    return found


def _stations(resolver: Resolver, found: dict[str, Found]) -> dict[str, Array]:
    """Each column at increasing measured depths: depths in m, angles in degrees, and the rest as they are."""
    values = {role: each.values for role, each in found.items()}
    depths: list[str] = [role for role in ("md", "tvd", "tvdss") if role in found]
    for role, metres in zip(depths, resolver.metres(*(found[role] for role in depths)), strict=True):
        values[role] = np.asarray(metres)
    if "azimuth" in found:
        for role in ("inclination", "azimuth"):
            unit = resolver.unit(found[role]) or _angle_unit(resolver, found, role)
            values[role] = unit.to_si(values[role])
        values["azimuth"] = np.where(np.abs(values["azimuth"]) <= 720, values["azimuth"], np.nan)
        # A vertical hole has no azimuth.
        values["azimuth"][np.isnan(values["azimuth"]) & (values["inclination"] == 0)] = 0.0
    whole = np.isfinite(list(values.values())).all(axis=0)
    if "azimuth" in found:
        surveyed = np.isfinite(values["md"] + values["inclination"] + values["azimuth"])
        if whole.sum() < 0.8 * surveyed.sum():  # Positions are given at a few stations only.
            for role in found.keys() - {"md", "inclination", "azimuth"}:
                if np.isnan(values[role][surveyed]).any() and role in found:
                    del found[role], values[role]
            for pair in ({"east", "north"}, {"x", "y"}):
                for role in pair & found.keys() if not pair <= found.keys() else ():
                    del found[role], values[role]
            whole = surveyed
    if not whole.all():
        resolver.note(f"{(~whole).sum()} stations have an undefined value, and were left out.")
    md = values["md"][whole] * (-1 if (values["md"][whole] <= 0).all() else 1)
    resolver.require_one_run(md)
    md, first = np.unique(np.where(np.abs(md) < 1e-3, 0.0, md), return_index=True)
    if len(md) < 2 or md[0] < 0 or md[-1] > 1e5:
        raise InputError(
            f"{resolver.table.source} needs two stations or more, at depths from 0 to 100 km. Check the MD column."
        )
    if len(md) < whole.sum():
        resolver.note(f"{whole.sum() - len(md)} stations repeat a depth, and were left out.")
    return {role: each[whole][first] for role, each in values.items()} | {"md": md}


def _angle_unit(resolver: Resolver, found: dict[str, Found], role: str) -> unit_system.Unit:
    other = found["azimuth" if role == "inclination" else "inclination"]
    if unit := resolver.unit(other):
        return resolver.settle(found[role], unit, "like the other angle")
    inclination, azimuth = (np.nanmax(np.abs(found[r].values), initial=0) for r in ("inclination", "azimuth"))
    if 0.1 < inclination < 2 and 0.1 < azimuth <= 2 * np.pi:
        raise InputError(
            f"{resolver.table.source}: are its angles in degrees or in radians? "
            f"{resolver.answer('unit', 'angle', 'deg')}"
        )
    return resolver.settle(found[role], ANGLE[0], "by its values")


def _by_angles(resolver: Resolver, found: dict[str, Found], stations: dict[str, Array]) -> Trajectory:
    """The path from its first station on."""
    inclination = stations["inclination"]
    if not ((inclination >= 0) & (inclination < 180)).all() or (
        stations["md"][0] < 1 and inclination[0] > 80
    ):
        raise InputError(
            f"{resolver.table.source}: inclinations must lie from 0 to 180 degrees, measured from the vertical. "
            "Check the columns."
        )
    return _minimum_curvature(stations["md"], inclination, stations["azimuth"])


def _minimum_curvature(md: Array, inclination: Array, azimuth: Array) -> Trajectory:
    import wellpathpy

    path = wellpathpy.deviation(md - md[0], inclination, azimuth % 360 % 360).minimum_curvature()
    return Trajectory(md, path.depth + md[0], path.easting, path.northing)


def _vertical(
    resolver: Resolver, stations: dict[str, Array], datum: float | None, by_angles: Trajectory | None
) -> tuple[Array | None, float | None]:
    """The file's own depths below the depth reference, and the height of that."""
    md = stations["md"]
    down = {
        r: z * (1 if z[-1] >= z[0] else -1) for r in ("tvd", "tvdss") if (z := stations.get(r)) is not None
    }
    if not down:
        return None, datum
    for z in down.values():
        if (np.abs(np.diff(z)) > 1.01 * np.diff(md) + 0.1).any():
            raise InputError(
                f"{resolver.table.source}: vertical depth grows faster than measured depth. Check the columns "
                "and their units."
            )
    if "tvd" in down and (md[0] > 1 or abs(down["tvd"][0] - md[0]) < 0.5):
        own = float(np.median(down["tvd"] - down["tvdss"])) if "tvdss" in down else None
        return down["tvd"], own if datum is None else datum
    z = down.get("tvdss", down.get("tvd"))
    assert z is not None
    if md[0] > 1 and datum is not None:
        return z + datum, datum
    if md[0] > 1 and z[1] - z[0] < 0.999 * (md[1] - md[0]):
        resolver.note(
            f"it starts at {md[0]:.0f} m, where the well is already deviated, so the height of its depth "
            f"reference is not known. {resolver.answer('datum', 'kb', '25')}"
        )
    own = float(md[0] - z[0])
    if datum is None:
        resolver.remark(f"The depth reference is {own:g} m above sea level, by the first station.")
    return z + own, own if datum is None else datum


def _horizontal(
    resolver: Resolver,
    found: dict[str, Found],
    stations: dict[str, Array],
    tvd: Array,
    head: tuple[float, float] | None,
) -> tuple[Array, Array, tuple[float, float] | None]:
    """The file's own offsets from the wellhead in m, and the wellhead."""
    md, roles = stations["md"], ("east", "north") if "east" in found else ("x", "y")
    plan = np.column_stack([stations[role] for role in roles])
    factor = _map_unit(resolver, [found[role] for role in roles], plan, md, tvd).factor
    if "x" in found and "east" in found and head is None:
        scale = _map_unit(
            resolver, [found["x"], found["y"]], np.c_[stations["x"], stations["y"]], md, tvd
        ).factor
        start = plan[0] * (md[0] > 1) * factor / scale
        head = float(stations["x"][0] - start[0]), float(stations["y"][0] - start[1])
    if roles[0] == "x" or (md[0] <= 1 and head is None and np.abs(plan[0]).max() > 200):
        if md[0] <= 1 or head is None:
            head = float(plan[0, 0]), float(plan[0, 1])
            if md[0] > 1 and np.hypot(*(plan[1] - plan[0])) * factor > 0.05 * (md[1] - md[0]):
                resolver.note(
                    f"it starts at {md[0]:.0f} m, so its first station was used as the wellhead. Give the well "
                    "no other x and y."
                )
        plan = plan - head
    elif md[0] <= 1:
        plan = plan - plan[0]
    return plan[:, 0] * factor, plan[:, 1] * factor, head


def _map_unit(resolver: Resolver, pair: list[Found], plan: Array, md: Array, tvd: Array) -> unit_system.Unit:
    """A path is as long as its measured depth, which tells metres from feet unless the well is vertical."""
    stated = {unit for found in pair if (unit := resolver.unit(found))}
    steps = np.hypot(*np.diff(plan, axis=0).T)
    needed = np.sqrt(np.maximum(np.diff(md) ** 2 - np.diff(tvd) ** 2, 0)).sum()
    telling = needed > 0.04 * np.ptp(md) and steps.sum() > 0
    fitting = [u for u in (*stated, _METRE, _FOOT) if 0.5 < steps.sum() * u.factor / max(needed, 1e-9) < 1.2]
    if (
        len(stated) > 1
        or (telling and fitting and stated and not stated & set(fitting))
        or (not fitting and steps.sum() * _FOOT.factor > 1.2 * needed + 0.04 * np.ptp(md))
    ):
        raise InputError(
            f"{resolver.table.source}: the positions in {pair[0].heading} and {pair[1].heading} do not add up to "
            f"its measured depths. Which units are they in? {resolver.answer('unit', 'map', 'ft')}"
        )
    if stated:
        return stated.pop()
    unit, why = fitting[0] if telling and fitting else None, "by the length of the path"
    if unit is None:
        unit, why = resolver.depth_unit, "like the depths"
    for found in pair:
        resolver.settle(found, unit, why)
    return unit


def _compare(resolver: Resolver, track: Trajectory, by_angles: Trajectory) -> None:
    def run(path: Trajectory) -> Array:
        return np.array([values[-1] - values[0] for values in (path.tvd, path.east, path.north)])

    apart = float(np.linalg.norm(run(track) - run(by_angles)))
    resolver.remark(
        f"The file's own positions are used. At the last station, minimum curvature agrees to {apart:.1f} m."
    )
    if apart > 5 + 0.01 * np.ptp(track.md):
        resolver.note(
            f"its positions and the path from its angles end {apart:.0f} m apart. The positions were used. Check the "
            "north reference of each. To use the angles, give --column tvd none and --column tvdss none."
        )


def _from_the_surface(
    resolver: Resolver,
    found: dict[str, Found],
    stations: dict[str, Array],
    path: Trajectory,
    tvd: Array | None,
) -> Trajectory:
    """The path that the angles give, joined to the wellhead."""
    md, inclination, tags = stations["md"], stations["inclination"], found["azimuth"].heading.meaning.tags
    north = next((tag for tag in ("grid", "true", "magnetic") if tag in tags), resolver.table.stated.north)
    resolver.remark(
        f"Azimuths are from {north or 'grid'} north, {'as the file says' if north else 'by assumption'}."
    )
    if north in ("true", "magnetic"):
        resolver.note(
            f"its azimuths are from {north} north, but were used as if from grid north. Each degree between "
            f"the two moves the well's end by {np.radians(1) * np.hypot(path.east[-1], path.north[-1]):.0f} m."
        )
    if md[0] == 0:
        return path
    path = _minimum_curvature(*(np.r_[0.0, values] for values in (md, inclination, stations["azimuth"])))
    if "east" in found or tvd is not None:
        own = {"tvd": tvd}
        if "east" in found:
            plan = np.column_stack([stations["east"], stations["north"]])
            unit = _map_unit(resolver, [found["east"], found["north"]], plan, md, path.tvd[1:])
            own |= {role: unit.to_si(stations[role]) for role in ("east", "north")}
        for role, values in own.items():
            if values is not None:
                getattr(path, role)[1:] += values[0] - getattr(path, role)[1]
    if md[0] * np.sin(np.radians(inclination[0])) > 20 and not ("east" in found and tvd is not None):
        resolver.note(
            f"it starts at {md[0]:.0f} m, inclined at {inclination[0]:.0f}°. Above that the well was taken to build "
            "steadily from the surface. Add the upper stations, or columns of TVD, East and North."
        )
    return path
