"""Lists of wellheads: a name, a position and perhaps a height on each row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lithoscope.data.units import LENGTH
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import suitable_tables
from lithoscope.formats.resolver import Column, Resolver, holds
from lithoscope.formats.statements import is_elevation
from lithoscope.formats.tables import Table

_AT_THE_SURFACE = ("surface", "well", "")
_X, _Y = (
    Column(role, title, (role,), LENGTH, "map", _AT_THE_SURFACE)
    for role, title in (("x", "easting"), ("y", "northing"))
)
_KB = Column("kb", "height of the depth reference", ("kb",), LENGTH, "depth", ("rig", ""))


@dataclass(frozen=True)
class Wellhead:
    """Where a well starts.

    Attributes
    ----------
    x, y : float
        In the survey's map unit.
    datum_elevation : float, optional
        Height of the well's depth reference above sea level, in m.
    """

    x: float
    y: float
    datum_elevation: float | None = None


def _names(table: Table) -> Sequence[str] | None:
    """The column with another name on every row."""
    ranks = {"name": 0, "well": 1 if table.named else 2, "": 2}
    texts = [
        (ranks[h.meaning.quantity], k) for k, (h, _) in enumerate(table.texts) if h.meaning.quantity in ranks
    ]
    every = (table.texts[k][1] for rank, k in sorted(texts) if rank < 2 or not table.texts[k][0].name)
    return next((cells for cells in every if all(cells) and len(set(cells)) == len(cells)), None)


def is_wellheads(table: Table) -> bool:
    if _names(table) is None or any(h.meaning.quantity == "surface" for h, _ in table.texts):
        return False
    if table.named:
        timed = any(heading.meaning.quantity in ("time", "twt", "owt") for heading in table.headings)
        return holds(table, _X, _Y) and not timed
    return len(table.headings) >= 2 and bool((np.abs(table.values[:, :2]) > 1e4).all())


def read_wellheads(
    path: str | Path,
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
) -> dict[str, Wellhead]:
    """Read a list of wellheads, such as Petrel exports.

    Parameters
    ----------
    path : str or Path
        Text or a spreadsheet.
    columns : Mapping[str, str or int], optional
        The heading, or the number from 1, of ``x``, ``y`` and ``kb``, the height of the depth reference.
    units : Mapping[str, str], optional
        The unit of ``kb``.

    Returns
    -------
    dict[str, Wellhead]
        By the well's name.
    """
    return wellheads_and_reading(path, Choices.of(columns, units))[0]


def wellheads_and_reading(path: str | Path, choices: Choices) -> tuple[dict[str, Wellhead], Resolver]:
    table = suitable_tables(path, is_wellheads)[0][0]
    resolver = Resolver(table, choices, (_X, _Y, _KB))
    x, y, kb = map(resolver.find, (_X, _Y, _KB))
    if not (x or y or table.named) and is_wellheads(table):
        x, y = (resolver.take(column, k, "by its place") for k, column in enumerate((_X, _Y)))
    if not (x and y):
        raise resolver.missing("the wellheads", "Well, X, Y, KB (m)", "x")
    if (names := _names(table)) is None:
        raise InputError(f"{path} needs a column headed Well or Name, with each well once.")
    if kb and not resolver.unit(kb) and (unit := resolver.unit(x)):
        heights = resolver.settle(kb, unit, "like the coordinates").to_si(kb.values)
    else:
        heights = np.asarray(resolver.metres(kb)[0]) if kb else np.full(len(names), np.nan)
    rows = zip(names, x.values.tolist(), y.values.tolist(), heights.tolist(), strict=True)
    heads = {
        name: Wellhead(east, north, height if is_elevation(height) else None)
        for name, east, north, height in rows
        if np.isfinite(east + north)
    }
    if unplaced := [name for name in names if name not in heads]:
        resolver.note(f"{', '.join(unplaced[:10])} have no position, and were left out.")
    return heads, resolver
