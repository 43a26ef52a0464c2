"""Logs from a pandas table, recognised as those of a file are."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lithoscope.data.logs import Logs
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.headings import Heading
from lithoscope.formats.logs import logs_from_table
from lithoscope.formats.mnemonics import DEPTH, ROLES
from lithoscope.formats.tables import Table


def logs_from_frame(frame: Any, name: str, curves: Mapping[str, str], units: Mapping[str, str]) -> Logs:
    for role in curves.keys() - ROLES.keys():
        raise InputError(f"'{role}' is not a kind of log. {suggestion(role, ROLES)}")
    known = frame.attrs.get("units", {})
    whole = frame if frame.index.name in (None, *frame.columns) else frame.reset_index()
    numbers = whole.select_dtypes(["number", "bool"])
    headings = tuple(Heading(str(column), known.get(column, "")) for column in numbers.columns)
    table = Table(name, headings, numbers.to_numpy(dtype=float, na_value=np.nan))
    if (index := table.find(DEPTH)) is None:
        raise InputError(f"The table of {name} has no column or index named as depth, such as DEPTH or MD.")
    logs = logs_from_table(table, index, curves, {key.lower(): unit for key, unit in units.items()})
    for mnemonic in set(curves.values()) - {"none"}:
        logs.curve(mnemonic)
    text = [str(column) for column in whole.columns if column not in numbers.columns]
    notes = [f"{name}: the columns {', '.join(text)} hold no numbers, and were left out."] if text else []
    return replace(
        logs, name=name, notes=(*logs.notes, *notes), datum_elevation=frame.attrs.get("datum_elevation")
    )
