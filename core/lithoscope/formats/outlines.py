"""Fault traces and polygons in text files."""

import re
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.outlines import Outline, place_outlines
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.resolver import COORDINATES, LINES, Resolver
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table, parse_table
from lithoscope.formats.text import read_lines

_NUMBERING = r"(poly(gon|line)?|fault|seg(ment)?|part|stick)(id|no|nr|number|index)?|id"
_SEPARATORS = (999.0, -999.0, -999.25, 1e30)
_DIGIT = re.compile(r"\d")


def read_outlines(path: str | Path, geometry: Geometry) -> list[Outline]:
    """Read fault traces or polygons, with a row for each corner.

    The corners are X and Y, or inline and crossline: as the headings say, or else whichever meets the survey.
    A new outline starts where a column of names or numbers changes, or else after a blank line or a row of 999s.

    Parameters
    ----------
    path : str or Path
        The file, or the address of a polygon, such as ``od://SURVEY/NAME``.
    geometry : Geometry
        The survey that they are to be placed on.

    Returns
    -------
    list of Outline
        By line numbers. Each is named as in the file, or else after the file.
    """
    if scheme := scheme_of(path):
        return scheme.outlines(str(path), geometry)
    lines = read_lines(path)
    table = parse_table(lines, str(path))
    columns, by_xy = _position_columns(table)
    points = table.values[:, columns]
    labels = table.names("name", "") or next((cells for _, cells in table.texts if all(cells)), ())
    if len(half := np.flatnonzero(np.isnan(points).sum(axis=1) == 1)):
        raise InputError(f"{path}: point {half[0] + 1} lacks one of its two numbers. Complete or remove it.")
    marker = np.isnan(points[:, 0]) | (np.isin(points[:, 0], _SEPARATORS) & (points[:, 0] == points[:, 1]))
    starts = np.zeros(len(points), dtype=bool)
    for key in (np.array(labels), _numbering(table)):
        if len(key):
            starts[1:] |= key[1:] != key[:-1]
    starts = (starts if starts.any() else _after_blank_lines(lines, len(points))) | np.roll(marker, 1)
    parts = [rows[~marker[rows]] for rows in np.split(np.arange(len(points)), np.flatnonzero(starts))]
    parts = [rows for rows in parts if len(rows)]
    names = [labels[rows[0]] if labels else Path(path).stem for rows in parts]
    for name, rows in zip(names, parts, strict=True):
        if len(rows) < 2:
            raise InputError(
                f"{path}: the outline '{name}' has only point {rows[0] + 1}, and needs two or more. Check that all "
                "its rows have the same name or number, with no blank line between them."
            )
    placed = place_outlines(Path(path).name, [points[rows] for rows in parts], geometry, by_xy)
    return [Outline(name, outline.points) for name, outline in zip(names, placed, strict=True)]


def _position_columns(table: Table) -> tuple[list[int], bool | None]:
    """The two columns, and whether they are X and Y, if the headings say."""
    resolver = Resolver(table, Choices(), (*LINES, *COORDINATES))
    for pair in (LINES, COORDINATES):
        if len(found := [each.heading for each in map(resolver.find, pair) if each]) == 2:
            return list(map(table.headings.index, found)), pair is COORDINATES
    if table.named or table.values.shape[1] < 2:
        raise InputError(f"{table.source} needs columns headed X and Y, or Inline and Crossline.")
    return [0, 1], None


def _numbering(table: Table) -> Array:
    """The column that numbers the outlines. Without a heading, it holds runs of small, rising whole numbers."""
    if table.named:
        places = [k for k, heading in enumerate(table.headings) if re.fullmatch(_NUMBERING, heading.key)]
        return table.values[:, places[0]] if places else np.empty(0)
    for values in table.values[:, 2:].T[::-1]:
        runs = np.unique(values, return_counts=True)[1]
        if (values == np.rint(values)).all() and np.isin(np.diff(values), (0, 1)).all() and runs.min() > 1:
            return values
    return np.empty(0)


def _after_blank_lines(lines: list[str], count: int) -> Array:
    """Which of the last ``count`` rows of numbers follow a line without any."""
    numeric = np.array(
        [bool(_DIGIT.search(line)) and not line.lstrip().startswith(tuple("#%!")) for line in lines]
    )
    rows = np.flatnonzero(numeric)[-count:]
    gaps = np.diff(rows, prepend=rows[:1] - 1) > 1
    # A file with a blank line after every row has no breaks.
    return gaps if len(rows) == count and gaps.mean() < 0.5 else np.zeros(count, dtype=bool)
