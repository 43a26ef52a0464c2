"""Tells what kind of data a file holds, from its content."""

import re
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.formats.checkshots import is_time_depth
from lithoscope.formats.containers import open_tables, split_name, well_of_rows, wells_in
from lithoscope.formats.deviation import has_angles, is_deviation
from lithoscope.formats.horizon_files import is_horizon_format
from lithoscope.formats.horizons import has_positions
from lithoscope.formats.las import is_las, parse_las
from lithoscope.formats.logs import DEPTH
from lithoscope.formats.markers import is_tops, plain_list
from lithoscope.formats.mnemonics import ROLES
from lithoscope.formats.resolver import holds
from lithoscope.formats.signatures import format_of
from lithoscope.formats.tables import Table, parse_table
from lithoscope.formats.text import read_lines
from lithoscope.formats.text_seismic import FEWEST_SAMPLES
from lithoscope.formats.wellheads import is_wellheads

_BY_FORMAT = {"segy": "seismic", "zgy": "seismic", "irap": "horizon", "dlis": "well"}


def kind_of(path: str | Path) -> str:
    """``seismic``, ``well``, ``horizon``, ``time_depth``, ``deviation``, ``markers`` or ``wellheads``."""
    file, name = split_name(path)
    if (form := format_of(file)) in _BY_FORMAT:
        return _BY_FORMAT[form]
    if form == "workbook":
        tables = open_tables(file)
        tables = [table for table in tables if table.part == name] or tables
    elif is_las(lines := read_lines(file)):
        tables = parse_las(lines, str(file))
    elif is_horizon_format(lines):
        return "horizon"
    elif plain_list(lines, str(file)):
        return "markers"
    else:
        timed = len(lines) > 1 and len(lines[0].split()) == 3 and len(lines[1].split()) > FEWEST_SAMPLES + 1
        tables = [parse_table(lines[timed:], str(file))]
    kinds = [kind for table in tables if (kind := kind_of_table(table))]
    if not kinds:
        raise InputError(
            f"Cannot tell what {path} holds. Add a header row, such as DEPTH,DT,DTS,RHOB for logs, or say "
            "which kind it is with --as."
        )
    return "well" if "well" in kinds else kinds[0]


def kind_of_table(table: Table) -> str | None:
    if is_wellheads(table) and not table.indexed:
        return "wellheads"
    if not table.named:
        return _by_values(next(iter(wells_in([table]).values()))[0].values)
    logs = {role for role in ROLES for h in table.headings if ROLES[role].rank(h.name) is not None}
    rock = logs - {"vp", "vs"} or any(re.search(r"(?i)facies|lith", h.name) for h, _ in table.texts)
    sonic = any(re.match(r"(?i)(us|usec|µs|μs)/", heading.unit) for heading in table.headings)
    in_a_well = holds(table, DEPTH) or table.indexed
    if in_a_well and (rock or sonic):
        return "well"
    if has_angles(table):
        return "deviation"
    if is_tops(table):
        return "markers"
    along_hole = well_of_rows(table) is not None or any(h.meaning.quantity == "md" for h in table.headings)
    if is_time_depth(table) and (along_hole or table.indexed or not has_positions(table)):
        return "time_depth"
    if is_deviation(table) and not logs:
        return "deviation"
    if has_positions(table) and not (in_a_well and (logs or along_hole)) and not table.indexed:
        return "horizon"
    if in_a_well and not logs and {h.meaning.quantity for h in table.headings} & {"inclination", "azimuth"}:
        return "deviation"
    vertical = logs and any(heading.meaning.quantity.startswith("tvd") for heading in table.headings)
    return "well" if in_a_well or vertical else _by_values(table.values)


def _by_values(values: Array) -> str | None:
    rows, width = values.shape
    if not values.size:
        return None
    increases = (np.diff(values, axis=0) > 0).mean(axis=0) > 0.9 if rows > 1 else np.zeros(width, dtype=bool)
    if width >= FEWEST_SAMPLES + 2 and not (values[:, :2] % 1).any():
        return "seismic"
    # Checkshots may repeat a level, and have a few out of order.
    steps = np.sign(np.diff(values, axis=0))
    if width == 2 and rows > 1 and (np.abs(steps.sum(axis=0)) > 0.7 * np.abs(steps).sum(axis=0)).all():
        return "time_depth"
    if width == 3 and increases[0] and (values[:, 1] < 180).all() and (values[:, 2] <= 360).all():
        return "deviation"
    if width == 4 and increases[3] and np.ptp(values[:, 2]) > 0.2 * np.ptp(values[:, 3]) > 20:
        return "deviation"
    positions = values[:, :2]
    if width >= 3 and (not (positions % 1).any() or np.abs(positions).min() >= 500):
        return "horizon"
    return None
