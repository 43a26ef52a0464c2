"""CSV that a spreadsheet opens safely."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.formats.staging import whole_file

_ROWS_AT_ONCE = 10_000


def write_csv(path: str | Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table. NaN is a blank cell, and text that would start a formula gets a leading apostrophe."""
    with whole_file(path) as staged, staged.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, headings))
        writer.writerows(map(_cell, row) for row in rows)


def write_columns(path: str | Path, columns: Mapping[str, Array]) -> None:
    """As ``write_csv``, for long columns of numbers."""
    row, count = ",".join(["%.10g"] * len(columns)) + "\r\n", len(next(iter(columns.values())))
    with whole_file(path) as staged, staged.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerow(map(_cell, columns))
        for first in range(0, count, _ROWS_AT_ONCE):
            table = np.column_stack(
                [each[first : first + _ROWS_AT_ONCE] for each in columns.values()]
            ).astype(float)
            table[np.isinf(table)] = np.nan
            file.write((row * len(table) % tuple(table.ravel().tolist())).replace("nan", ""))


def _cell(value: object) -> str:
    if isinstance(value, Real):
        return f"{float(value):.10g}" if math.isfinite(value) else ""
    text = "" if value is None else str(value)
    return "'" + text if text.startswith(("\t", "\r")) or text.lstrip().startswith(tuple("=+-@")) else text
