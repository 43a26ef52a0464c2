"""Horizons: which columns of a table of points are the positions and the time."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units
from lithoscope.data.horizon import Picks
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import split_name, suitable_tables
from lithoscope.formats.grids import read_binary_grid
from lithoscope.formats.horizon_files import read_points
from lithoscope.formats.quantities import unit_in
from lithoscope.formats.resolver import COORDINATES, LINES, Column, Found, Resolver, holds
from lithoscope.formats.signatures import format_of
from lithoscope.formats.tables import Table

_EITHER = (*units.TIME, *units.LENGTH)
_INLINE = Column("inline", "inline", ("inline", "line"))
_CROSSLINE = LINES[1]
_X, _Y = COORDINATES
_TIME = Column("time", "time", ("twt", "time", "owt"), units.TIME)
_Z = Column("z", "vertical position", ("z",), _EITHER)
_DEPTH = Column("depth", "depth", ("tvdss", "tvdsd", "tvd", "depth"), _EITHER, "depth")

_LARGEST_LINE_NUMBER = 1e5
_LATEST_SECONDS = 20
_EARLIEST_SECONDS = 0.02
_PART_BYTES = 2 << 20

Pair = tuple[Found, Found]


def has_positions(table: Table) -> bool:
    return holds(table, _INLINE, _CROSSLINE) or holds(table, _X, _Y)


def read_horizon_file(path: str | Path, choices: Choices | None = None, *, every: bool = False) -> Picks:
    """Read a horizon. Of a file with several, ``FILE#NAME`` picks one, and ``every`` takes them all."""
    file = split_name(path)[0]
    table, wanted = _open(path)
    choices = choices or Choices()
    # Several horizons may stand side by side, a column each.
    if wanted and not _names(table) and wanted in (heading.name for heading in table.headings):
        choices = Choices.of({"z": wanted, **choices.columns}, choices.units)
        several = ""
    else:
        table, several = _one_horizon(table, file, wanted, every)
    resolver = Resolver(table, choices, (_INLINE, _CROSSLINE, _X, _Y, _TIME, _Z, _DEPTH))
    resolver.notes += filter(None, [several])
    lines, coordinates, found = _columns(resolver)
    places = [pair and np.column_stack([each.values for each in pair]) for pair in (lines, coordinates)]
    z, live = _downward(resolver, found, [place for place in places if place is not None])
    unit = _unit(resolver, found, z[live], file)
    if not live.all():
        resolver.remark(f"{(~live).sum()} of {len(live)} points are undefined, and were left out.")
    by_lines, by_coordinates = (None if place is None else place[live] for place in places)
    if (
        coordinates is None and not table.named
    ):  # Whole numbers may be a local grid too. The seismic will tell.
        by_coordinates = by_lines
    scale = unit.factor * (2 if found.quantity == "owt" else 1)
    return Picks(
        wanted or file.stem,
        z[live] * scale,
        by_lines,
        by_coordinates,
        unit in units.LENGTH,
        tuple(resolver.notes),
        resolver.reading(),
    )


def _open(path: str | Path) -> tuple[Table, str | None]:
    file, wanted = split_name(path)
    kind = format_of(file)
    if kind in ("irap", "text"):
        return read_binary_grid(file) if kind == "irap" else read_points(file, _PART_BYTES), wanted
    tables, wanted = suitable_tables(path, has_positions)
    if len(tables) > 1:
        raise InputError(
            f"{file} has {len(tables)} sheets of points. Name one, as in '{file.name}#{tables[0].part}'."
        )
    return tables[0], wanted


def _names(table: Table) -> Sequence[str]:
    """The horizon of each row, if a column of text gives it."""
    return table.names("surface", "name", "", "well")


def _one_horizon(table: Table, file: Path, wanted: str | None, every: bool) -> tuple[Table, str]:
    labels = _names(table)
    names = list(dict.fromkeys(labels))
    if wanted is not None:
        if wanted not in names:
            raise InputError(f"{file} has no horizon '{wanted}'. {suggestion(wanted, names[:50])}")
        return table.rows(np.array(labels, dtype=object) == wanted), ""
    if len(names) == len(labels) > 1:
        raise InputError(
            f"{file} has a different name on every row, so it is a list of locations and not a horizon."
        )
    if len(names) < 2:
        return table, ""
    several = f"{file.name} holds {len(names)} horizons. Name one, as in '{file.name}#{names[0]}'."
    if not every:
        raise InputError(several)
    return table, several


def _columns(resolver: Resolver) -> tuple[Pair | None, Pair | None, Found]:
    """Line numbers, coordinates and the vertical position: by their headings, or else by their values."""
    table = resolver.table
    if len(table.headings) < 3:
        raise InputError(f"{table.source} needs three columns: inline, crossline and time, or X, Y and time.")
    pairs = [
        (resolver.find(first), resolver.find(second)) for first, second in ((_INLINE, _CROSSLINE), (_X, _Y))
    ]
    lines, coordinates = ((first, second) if first and second else None for first, second in pairs)
    stated = [column for column in (_TIME, _Z, _DEPTH) if column.role in resolver.choices.columns]
    found = resolver.find(stated[0] if stated else _TIME)
    timed = [
        k for k in resolver.unused() if unit_in(table.headings[k].unit, units.TIME) and _is_free(table, k)
    ]
    if not found and len(timed) > 1:
        raise resolver.which(_TIME, timed)
    found = found or (resolver.take(_TIME, timed[0], "by its unit") if timed else None)
    found = found or resolver.find(_Z) or resolver.find(_DEPTH)
    if not lines and not coordinates:
        if (table.unmatched and len(table.headings) > 3) or any(
            h.meaning.quantity in ("x", "y", "inline", "crossline") for h in table.headings
        ):
            raise resolver.missing("the positions", "Inline, Crossline, TWT' or 'X, Y, TWT", "inline")
        lines, coordinates, place = _by_values(resolver, found is not None)
        if not table.named and place is not None:
            found = found or resolver.take(_Z, place, "by its place")
    if found:
        return lines, coordinates, found
    rest = [k for k in resolver.unused() if _is_free(table, k) and _could_be_a_surface(resolver, k)]
    if len(rest) > 1:
        raise resolver.which(_TIME, rest)
    if not rest:
        raise InputError(
            f"{table.source} has positions, but no column of times: it may be a map of other values. "
            f"Is one of them the time? {resolver.answer('column', 'time', 'NAME')}"
        )
    if not table.stated.domain and "time" not in resolver.choices.units:
        resolver.note(
            f"{table.headings[rest[0]]} was taken as the horizon, though its name does not say what it holds."
        )
    return lines, coordinates, resolver.take(_Z, rest[0], "as the only column left")


def _is_free(table: Table, place: int) -> bool:
    """Whether a column's heading leaves it open to be the horizon."""
    meaning = table.headings[place].meaning
    return meaning.quantity in ("", "surface", "z", "depth") and "other" not in meaning.tags


def _could_be_a_surface(resolver: Resolver, place: int) -> bool:
    """A count of the rows is none, and nor is a column of zeros."""
    values = resolver.values(place)
    return not (np.diff(values) == 1).all() and bool(np.nanmax(np.abs(values)) > 0)


def _by_values(resolver: Resolver, z_known: bool) -> tuple[Pair | None, Pair | None, int | None]:
    """The positions, and the place of the column after them."""
    free = resolver.unused()[:7]
    values = np.column_stack([resolver.values(k) for k in free]) if free else np.empty((0, 0))
    values = values[:: max(1, len(values) // 5000)]
    count = len(free) + z_known
    if count < 3:
        raise InputError(f"{resolver.table.source} has no picks: every value is undefined.")

    def are_lines(k: int) -> bool:
        known = values[:, k : k + 2][np.isfinite(values[:, k : k + 2])]
        return k + 1 < len(free) and bool(
            (known % 1 == 0).all() and (np.abs(known) < _LARGEST_LINE_NUMBER).all()
        )

    def are_coordinates(k: int) -> bool:
        size = np.abs(np.nan_to_num(values[:, k : k + 2]))
        return k + 1 < len(free) and bool(np.median(size, axis=0).min() > 2e4 and size.max() < 1e8)

    def one_grid(lines: int, plan: int) -> bool:
        return (
            are_lines(lines)
            and plan + 1 < len(free)
            and _one_grid(values[:, [lines, lines + 1, plan, plan + 1]])
        )

    if count >= 5 and are_lines(0) and (are_coordinates(2) or one_grid(0, 2)):
        lines, plan, z = 0, 2, 4
    elif count >= 5 and one_grid(2, 0):
        lines, plan, z = 2, 0, 4
    elif count >= 5 and are_coordinates(0) and are_lines(2) and not one_grid(3, 0):
        if not z_known and len(values) > 3 and np.ptp(values[:, 2]) > 0:
            raise resolver.which(_TIME, [free[2], free[4]])
        lines, plan, z = 2, 0, 4
    elif count >= 4 and not are_coordinates(0) and are_coordinates(1):
        lines, plan, z = -1, 1, 3
    elif count >= 5 and not are_coordinates(0) and are_coordinates(2):
        lines, plan, z = -1, 2, 4
    else:
        lines, plan, z = (0, -1, 2) if are_lines(0) else (-1, 0, 2)

    def pair(k: int, first: Column, second: Column) -> Pair | None:
        why = "by its values"
        return (
            None if k < 0 else (resolver.take(first, free[k], why), resolver.take(second, free[k + 1], why))
        )

    return pair(lines, _INLINE, _CROSSLINE), pair(plan, _X, _Y), free[z] if z < len(free) else None


def _one_grid(rows: Array) -> bool:
    """Whether the last two columns are the map positions of the line numbers in the first two."""
    rows = rows[np.isfinite(rows).all(axis=1)]
    if len(rows) < 3:
        return False
    lines, plan = np.hsplit(rows - rows.mean(axis=0), 2)
    axes = np.linalg.lstsq(lines, plan, rcond=None)[0]
    sizes = np.hypot(*axes.T)
    square = abs(axes[0] @ axes[1]) <= 0.1 * sizes.prod() or not np.ptp(lines, axis=0).all()
    fits = np.abs(lines @ axes - plan).max() < max(0.3 * sizes.max(), 1e-3 * np.ptp(plan))
    return bool(square and fits and sizes.max() > 1.5)


def _downward(resolver: Resolver, found: Found, places: list[Array]) -> tuple[Array, Array]:
    """The vertical positions with their sign turned down, and which of them are picks."""
    z = found.values
    live = (np.abs(z) < 1e5) & (z != 0) & ~np.isin(np.abs(z), (9999.0, 99999.0))
    for place in places:
        live &= (np.abs(place) < 1e9).all(axis=1)
    if not live.any():
        raise InputError(f"{resolver.table.source} has no picks: every value is undefined.")
    # By distinct values, since a null may be most of a map.
    distinct = np.unique(z[live])
    if (distinct < 0).sum() > (distinct > 0).sum():
        z, distinct = -z, -distinct
        resolver.remark("Its values are negative downwards.")
    above = distinct[distinct < 0]
    if len(above) > 2 and len(above) > 0.05 * len(distinct) and found.column is _Z:
        if resolver.unit(found) is None:
            raise InputError(
                f"{resolver.table.source} holds values from {z[live].min():.4g} to {z[live].max():.4g}, so it is a "
                "map of some attribute and not a horizon. If they are times, give --unit time ms."
            )
    elif (
        0 < len(above) <= 2 and len(distinct) > 2 and distinct[distinct > 0].min() > 0.1 * np.median(distinct)
    ):
        resolver.note(f"the value {abs(above[0]):g}, opposite in sign to the picks, was treated as a null.")
        live &= z > 0
    distinct = np.sort(distinct[distinct > 0])
    for gap in np.flatnonzero(distinct[1:] > 2.5 * distinct[:-1])[::-1]:
        if gap >= max(2, len(distinct) - 3) and distinct[gap + 1] > 5000:
            resolver.note(f"the value {distinct[gap + 1]:g}, far beyond all picks, was treated as a null.")
            live &= z <= distinct[gap]
    return z, live


def _unit(resolver: Resolver, found: Found, z: Array, file: Path) -> units.Unit:
    """The unit says whether the horizon is in time or in depth."""
    table, choices, size = resolver.table, resolver.choices, float(np.median(np.abs(z)))
    if "time" in choices.units:
        found = resolver.take(_TIME, table.headings.index(found.heading), found.why)
    domain = found.column.role if found.column is not _Z else table.stated.domain
    named = re.findall(r"(?<![a-z])(depth|tvd|tvdss|time|twt)(?![a-z])", file.stem.lower())
    if not domain and named and not {"time", "twt"} & set(named) and not resolver.unit(found):
        resolver.note("its name says that it is in depth. If it is in time, give --unit time ms.")
        domain = "depth"
    labelled = resolver.unit(found)
    if labelled in units.LENGTH:
        return labelled
    if domain == "depth" and labelled is None and table.stated.domain != "time":
        unit = next(iter(table.stated.depth_units), None)
        return resolver.settle(found, unit or units.LENGTH[0], "by the header" if unit else "by assumption")
    if found.column is _DEPTH and labelled is None and found.quantity != "depth":
        return resolver.settle(found, units.LENGTH[0], "by assumption")
    by_size = units.TIME[size > _LATEST_SECONDS]
    if labelled and (labelled is by_size or found.column.role in choices.units):
        return labelled
    if size < _EARLIEST_SECONDS or size > 1e3 * _LATEST_SECONDS:
        raise InputError(
            f"{table.source} holds values around {size:.3g}, which cannot be two-way times in s or ms. "
            f"{resolver.answer('column', 'time', 'NAME')}"
        )
    if labelled:
        resolver.note(f"times are labelled '{labelled.name}', but can only be {by_size.name}.")
    if not domain and not labelled and np.abs(z).max() <= 1:
        resolver.note("its values are all under 1, and were taken as seconds. Is it a map of something else?")
    if not domain and not labelled:
        resolver.remark(
            "The file does not say whether it is in time or in depth. It was taken as two-way time."
        )
    return resolver.settle(found, by_size, "by the size of its values")
