"""Well tops: a name and a measured depth on each row."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lithoscope.data.units import LENGTH
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import split_name, table_of_well, well_of_rows
from lithoscope.formats.headings import Heading
from lithoscope.formats.resolver import Column, Resolver, holds
from lithoscope.formats.signatures import format_of
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.statements import statements_in, well_named
from lithoscope.formats.tables import Table
from lithoscope.formats.text import read_lines

_NUMBER = r"\d+(?:[.,]\d*)?"
_NAME = r"[^\W\d][^,;\t]*?"
_LAYOUTS = tuple(
    re.compile(layout)
    for between in (r"\s*[;\t]\s*", r"(?<!\s\d{3})(?<!\s\d{4})\s*,\s*", r"\s+")
    for layout in (
        rf"(?P<depth>{_NUMBER}){between}(?P<name>{_NAME})",
        rf"(?P<name>{_NAME}){between}(?P<depth>{_NUMBER})",
    )
)
_MD = Column("md", "measured depth", ("md", "depth", "surface"), LENGTH, "depth", ("surface", "final", ""))


def plain_list(lines: list[str], source: str) -> Table | None:
    """Lines of a depth and a name, which may hold spaces, as a table. None if they are anything else."""
    comments = [line for line in lines if line.startswith("#")]
    rows = [line.replace('"', "").strip() for line in lines if line.strip() and not line.startswith("#")]
    if not rows or len(rows) > 1000 or any(map(well_named, rows)) or re.match(r"(?i)total\W+\d", rows[-1]):
        return None
    for pattern in _LAYOUTS:
        matches = [pattern.fullmatch(row[:200]) for row in rows]
        found = [match for match in matches if match]
        if (
            found
            and all(matches[1:])
            and not any(re.search(r"[\s,;]-?\d+\.\d|[,;\t]", m["name"]) for m in found)
        ):
            if not matches[0] and re.search(r"(?i)tvd|twt|time|ss\b|well|\d", rows[0]):
                return None
            depths = np.array([[float(match["depth"].replace(",", "."))] for match in found])
            names = (Heading("Marker"), [match["name"] for match in found])
            stated = statements_in(comments + rows[: not matches[0]])
            return Table(source, (Heading("MD"),), depths, (names,), stated)
    return None


def _names(table: Table) -> list[int]:
    """The places among the columns of text that may hold the tops' names, best first."""
    order = ("surface", "name", "")
    ranks = {
        k: heading.meaning.quantity for k, (heading, _) in enumerate(table.texts) if not heading.is_remark
    }
    return sorted(
        (k for k, quantity in ranks.items() if quantity in order),
        key=lambda k: (order.index(ranks[k]), -len(set(table.texts[k][1]))),
    )


def is_tops(table: Table) -> bool:
    """Whether it has depths, and names that seldom repeat within a well."""
    if not holds(table, _MD) or not (names := _names(table)):
        return False
    heading, cells = table.texts[names[0]]
    wells = well_of_rows(table) or [""] * len(cells)
    return bool(heading.meaning.quantity) and len(set(zip(wells, cells, strict=True))) > 0.5 * len(cells)


def read_tops(
    path: str | Path,
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    well: str | None = None,
) -> dict[str, float]:
    """Read the tops of one well. A name that comes again gets a number, as ``Heimdal (2)``.

    Parameters
    ----------
    path : str or Path
        Text, a spreadsheet, LAS 3, or the address of a well.
    columns : Mapping[str, str or int], optional
        The heading, or the number from 1, of ``md`` and of ``name``.
    units : Mapping[str, str], optional
        The unit of ``depth``.
    well : str, optional
        Which well, in a file of several.

    Returns
    -------
    dict[str, float]
        Measured depths by name, in m.
    """
    if scheme := scheme_of(path):
        return dict(scheme.well(str(path), {}, {}).markers)
    return tops_and_reading(path, Choices.of(columns, units, well))[0]


def tops_and_reading(path: str | Path, choices: Choices) -> tuple[dict[str, float], Resolver]:
    file = split_name(path)[0]
    table = plain_list(read_lines(file), str(file)) if format_of(file) == "text" else None
    table = table or table_of_well(path, choices.well, is_tops)
    columns = dict(choices.columns)
    wanted = str(columns.pop("name", ""))
    resolver = Resolver(table, Choices.of(columns, choices.units), [_MD])
    places = [k for k, (h, _) in enumerate(table.texts) if Heading(wanted).key in (h.key, str(h.place))]
    places = places if wanted else _names(table)
    found = resolver.find(_MD)
    if found is None and not table.named and len(table.headings) == 1:
        found = resolver.take(_MD, 0, "as the only numbers")
    if found is None or not places:
        raise resolver.missing("the names and measured depths of tops", "Name, MD (m)", "md")
    (depths,), (heading, names) = resolver.metres(found), table.texts[places[0]]
    assert depths is not None
    resolver.remark(f"The names are {heading}.")
    tops, seen = {}, Counter[str]()
    for name, depth in zip(names, depths.tolist(), strict=True):
        if name and np.isfinite(depth):
            seen[name] += 1
            tops[name if seen[name] == 1 else f"{name} ({seen[name]})"] = depth
    if not tops:
        raise InputError(f"{path} has no top with both a name and a depth.")
    if len(tops) < len(names):
        resolver.note(f"{len(names) - len(tops)} rows lack a name or a depth, and were left out.")
    return tops, resolver
