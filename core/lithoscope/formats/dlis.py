"""The frames of a DLIS file, as tables, through dlisio."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.errors import InputError
from lithoscope.formats.headings import Heading
from lithoscope.formats.statements import Statements, statements_in
from lithoscope.formats.tables import Table

logging.getLogger("dlisio").addHandler(logging.NullHandler())

_HEIGHTS = ("EKB", "EDF")


def read_dlis(path: Path) -> list[Table]:
    """A table for each frame, finest first. Channels with several values at a depth are left out, with a note."""
    try:
        from dlisio import common, dlis
    except ImportError:
        raise InputError(
            f"{path} is DLIS. Install Lithoscope's extra 'dlis' to read it, or export its logs as LAS."
        ) from None
    common.set_encodings(["latin1"])
    try:
        with dlis.load(str(path)) as files:
            tables = [_table(path, frame, _stated(file)) for file in files for frame in file.frames]
    except Exception:  # dlisio raises whatever its parsing runs into.
        tables = []
    if not (tables := [table for table in tables if table.values.size]):
        raise InputError(
            f"{path} is DLIS, but is damaged or holds no logs. Export them again, as DLIS or LAS."
        )
    return sorted(tables, key=lambda table: -table.values.size)


def _stated(file: Any) -> Statements:
    lines = [f"WELL: {origin.well_name}" for origin in file.origins if origin.well_name]
    for item in (
        item for name in _HEIGHTS for item in file.parameters if item.name == name and len(item.values)
    ):
        lines.append(f"KB: {item.values[0]} {item.attic['VALUES'].units}")
    return statements_in(lines)


def _table(path: Path, frame: Any, stated: Statements) -> Table:
    curves = frame.curves(strict=False)
    headings: list[Heading] = []
    columns, others = [], []
    for channel, key in zip(frame.channels, curves.dtype.names[1:], strict=True):
        if curves[key].ndim == 1 and curves[key].dtype.kind in "fiu":
            told = channel.long_name if isinstance(channel.long_name, str) else ""
            headings.append(Heading(channel.name, channel.units or "", told, len(headings) + 1))
            columns.append(curves[key].astype(float))
        else:
            others.append(channel.name)
    notes = [f"{path.name}: {', '.join(others)} hold arrays or text, and were left out."] if others else []
    values = np.column_stack(columns) if columns else np.empty((0, 0))
    indexed = frame.index_type is not None
    return Table(str(path), tuple(headings), values, (), stated, tuple(notes), frame.name, indexed)
