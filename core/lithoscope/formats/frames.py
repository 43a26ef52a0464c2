"""Logs from a pandas table, recognised as those of a file are."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lithoscope.data.logs import Logs
from lithoscope.errors import InputError
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import wells_in
from lithoscope.formats.headings import Heading, heading_of
from lithoscope.formats.logs import DEPTH, joined_logs, logs_from_table
from lithoscope.formats.resolver import holds
from lithoscope.formats.tables import Table


def logs_from_frame(frame: Any, name: str, curves: Mapping[str, str], units: Mapping[str, str]) -> Logs:
    known = frame.attrs.get("units", {})
    whole = frame if frame.index.name in (None, *frame.columns) else frame.reset_index()
    numbers = whole.select_dtypes(["number", "bool"])
    headings = tuple(
        Heading(str(column), known[column]) if column in known else _heading(str(column))
        for column in numbers.columns
    )
    texts = tuple(
        (Heading(str(column)), [cell if isinstance(cell, str) else "" for cell in whole[column]])
        for column in whole.columns
        if column not in numbers.columns
    )
    table, choices = (
        Table(name, headings, numbers.to_numpy(dtype=float, na_value=np.nan), texts),
        Choices.of(curves, units),
    )
    if not holds(table, DEPTH) and "depth" not in curves:
        raise InputError(f"The table of {name} has no column or index named as depth, such as DEPTH or MD.")
    if len(wells := wells_in([table])) > 1:
        raise InputError(
            f"The table of {name} holds the wells {', '.join(list(wells)[:12])}. Select the rows of one."
        )
    logs = joined_logs([logs_from_table(table, choices)], choices)
    text = ", ".join(heading.name for heading, _ in texts if heading.meaning.quantity != "well")
    notes = [f"{name}: the columns {text} hold no numbers, and can serve only as facies."] if text else []
    return replace(
        logs, name=name, notes=(*logs.notes, *notes), datum_elevation=frame.attrs.get("datum_elevation")
    )


def _heading(column: str) -> Heading:
    """A column keeps its name, unless brackets give its unit."""
    return heading_of(column) if column.endswith((")", "]")) else Heading(column)
