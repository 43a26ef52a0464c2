"""Fault traces and polygons in text files."""

import re
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.outlines import Outline, place_outlines
from lithoscope.errors import InputError
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table, parse_table
from lithoscope.formats.text import read_lines

_PAIRS = {
    False: (r"il|i(n)?line.*|inl", r"xl|(x|cross)line.*|crl|cdp|trace"),
    True: (r"x|(utm|cdp|map)x|xcoord.*|east.*", r"y|(utm|cdp|map)y|ycoord.*|north.*"),
}
_NUMBERING = r"(poly(gon|line)?|fault|seg(ment)?|part|stick)(id|no|nr|number|index)?|id"
_NULLS = (999.0, -999.0, -999.25, 1e30)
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
    if len(half := np.flatnonzero(np.isnan(points).sum(axis=1) == 1)):
        raise InputError(f"{path}: point {half[0] + 1} lacks one of its two numbers. Complete or remove it.")
    marker = np.isnan(points[:, 0]) | (np.isin(points[:, 0], _NULLS) & (points[:, 0] == points[:, 1]))
    starts = np.zeros(len(points), dtype=bool)
    for key in (np.array(table.labels), _numbering(table, columns)):
        if len(key):
            starts[1:] |= key[1:] != key[:-1]
    starts = (starts if starts.any() else _after_blank_lines(lines, len(points))) | np.roll(marker, 1)
    parts = [rows[~marker[rows]] for rows in np.split(np.arange(len(points)), np.flatnonzero(starts))]
    parts = [rows for rows in parts if len(rows)]
    placed = place_outlines(Path(path).name, [points[rows] for rows in parts], geometry, by_xy)
    names = [table.labels[rows[0]] if table.labels else Path(path).stem for rows in parts]
    return [Outline(name, outline.points) for name, outline in zip(names, placed, strict=True)]


def _position_columns(table: Table) -> tuple[list[int], bool | None]:
    for by_xy, patterns in _PAIRS.items():
        found = [column for pattern in patterns if (column := table.find(pattern)) is not None]
        if len(found) == 2:
            return found, by_xy
    if table.named or table.values.shape[1] < 2:
        raise InputError(f"{table.source} needs columns headed X and Y, or Inline and Crossline.")
    return [0, 1], None


def _numbering(table: Table, positions: list[int]) -> Array:
    """The column that numbers the outlines. Without a heading, it holds runs of small, rising whole numbers."""
    if table.named:
        column = table.find(_NUMBERING)
        return np.empty(0) if column is None else table.values[:, column]
    for values in np.delete(table.values, positions, axis=1).T[::-1]:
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
