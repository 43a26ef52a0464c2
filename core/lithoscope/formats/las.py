"""LAS files, through lasio."""

import contextlib
import io
import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units
from lithoscope.data.logs import Logs
from lithoscope.errors import InputError
from lithoscope.formats.cells import cells_of, is_word
from lithoscope.formats.headings import Heading
from lithoscope.formats.nulls import CUSTOMARY
from lithoscope.formats.quantities import unit_in
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.staging import whole_file
from lithoscope.formats.statements import Statements, is_elevation, statements_in
from lithoscope.formats.tables import MOST_CELLS, Table

MOST_HEADER_LINES = 2000
MOST_SECTIONS = 200

_RUN_ON = re.compile(r"(\.\d+)-(?=\d)")
_HEIGHTS = {"KB": ("EKB", "KB", "EKBR"), "": ("EREF",), "DF": ("EDF", "DF", "DFE"), "RT": ("ERT",)}

# lasio logs what it works around. What matters to the user is raised or noted here instead.
logging.getLogger("lasio").addHandler(logging.NullHandler())

Lines = list[tuple[int, str]]


@dataclass
class _File:
    """The numbered lines of each header section by its name, and of each data section with its definition's."""

    headers: dict[str, Lines] = field(default_factory=dict)
    data: list[tuple[str, Lines, Lines]] = field(default_factory=list)


def is_las(lines: list[str]) -> bool:
    return any(re.match(r"\s*~[VvWwCc]", line) for line in lines[:500])


def parse_las(lines: list[str], source: str) -> list[Table]:
    """A table for each section of data, also where several files were joined in one.

    lasio reads the header. The rows are read here, so that a damaged one is named and moves no other value.
    """
    files = list(_files(lines))
    if sum(len(file.data) for file in files) > MOST_SECTIONS:
        raise InputError(f"{source} has more than {MOST_SECTIONS} sections of data, which is the limit.")
    tables = []
    for file in files:
        if sum(map(len, file.headers.values())) > MOST_HEADER_LINES:
            raise InputError(
                f"{source} has more than {MOST_HEADER_LINES:,} header lines, which is the limit."
            )
        tables += [_table(file, name, curves, rows, source) for name, curves, rows in file.data if rows]
    if not tables:
        raise InputError(f"{source} has no rows of data. Export it again.")
    return tables


def _files(lines: list[str]) -> Iterator[_File]:
    file, current, latest = _File(), [], []
    for number, raw in enumerate(lines, 1):
        line = raw.strip()
        if not line.startswith("~"):
            if line and not line.startswith("#"):
                current.append((number, raw.strip(" ")))
            continue
        title, _, link = (re.sub(r"\s+\[", "[", part.strip()) for part in line[1:].upper().partition("|"))
        name = title.split()[0] if title else ""
        kind, current = re.sub(r"\[.*", "", name).rpartition("_")[2] if "_" in name else "", []
        if name[:1] == "V" and kind not in ("DATA", "DEFINITION", "PARAMETER") and file.data:
            yield file
            file = _File()
        if kind == "DEFINITION" or (name[:1] == "C" and kind not in ("DATA", "PARAMETER")):
            file.headers[name] = latest = current
        elif kind == "DATA" or (name[:1] == "A" and kind != "PARAMETER"):
            names = (*link.split()[:1], name.replace("_DATA", "_DEFINITION"))
            curves = next((file.headers[each] for each in names if each in file.headers), latest)
            file.data.append((name if kind == "DATA" else f"run {len(file.data) + 1}", curves, current))
        elif name.startswith("LOG_PARAMETER") or (name[:1] in "VWP" and kind != "PARAMETER"):
            current = file.headers.setdefault("~P" if name[:1] == "L" else f"~{name[:1]}", [])
    yield file


def _table(file: _File, name: str, curves: Lines, rows: Lines, source: str) -> Table:
    import lasio

    # lasio knows LAS 3 only in part, and each of its sections reads as one of version 2.
    sections = {key: curves if key == "~C" else file.headers.get(key, []) for key in ("~V", "~W", "~C", "~P")}
    text = "\n".join(
        f"{key}\n" + "\n".join(x.strip()[:1000] for _, x in each) for key, each in sections.items()
    )
    text = re.sub(r"(?i)(VERS\s*\.\s*)3\S*", r"\g<1>2.0", text, count=1)
    try:
        las = lasio.read(io.StringIO(text + "\n"), ignore_data=True, ignore_header_errors=True)
    except Exception as error:  # lasio raises whatever its parsing runs into.
        raise InputError(
            f"{source} has a damaged LAS header ({type(error).__name__}). Export it again."
        ) from None
    if not las.curves:
        raise InputError(f"{source} has no curve section. Export it again.")
    if len(rows) * len(las.curves) > MOST_CELLS * (len(las.curves) if "YES" in text[:500].upper() else 1):
        raise InputError(f"{source} has more than {MOST_CELLS:,} cells, which is the limit for a table.")
    options = {item.mnemonic: str(item.value).upper() for item in las.version}
    header = {
        item.original_mnemonic.upper(): item for item in (*las.params, *las.well) if str(item.value).strip()
    }
    null = _number(header["NULL"].value) if "NULL" in header else np.nan
    values, words = _values(
        rows, len(las.curves), options.get("WRAP") == "YES", options.get("DLM", ""), source
    )
    values[:, 1:][values[:, 1:] == null] = np.nan
    start = las.well["STRT"].unit if "STRT" in las.well else ""
    headings = [
        Heading(
            curve.mnemonic, curve.unit or start * (k == 0), re.sub(r"^\d+\s+|\{.*", "", curve.descr), k + 1
        )
        for k, curve in enumerate(las.curves)
    ]
    texts = tuple(
        (headings[k], ["" if _number(c) == null else c for c in cells]) for k, cells in words.items()
    )
    keep = [k for k in range(len(headings)) if k not in words]
    stated = _stated(header, headings[0].unit, null)
    return Table(source, tuple(headings[k] for k in keep), values[:, keep], texts, stated, (), name, True)


def _stated(header: dict[str, Any], depth_unit: str, null: float) -> Statements:
    def number(*names: str) -> tuple[float, str] | None:
        items = ((_number(header[name].value), header[name].unit) for name in names if name in header)
        return next(
            (item for item in items if np.isfinite(item[0]) and item[0] not in (null, *CUSTOMARY)), None
        )

    def height(*names: str) -> float | None:
        value, label = number(*names) or (np.nan, "")
        unit = unit_in(label or depth_unit, units.LENGTH)
        return value * unit.factor if unit and is_elevation(value * unit.factor) else None

    # The header may say which of its heights the logs are measured from. A zero is often an empty entry.
    used = next((str(header[name].value).upper() for name in ("LMF", "DREF", "LGMEA") if name in header), "")
    order = sorted(_HEIGHTS, key=lambda key: not (key and key in used))
    heights = [each for key in order if (each := height(*_HEIGHTS[key])) is not None]
    if (above := height("APD", "APDAT")) and (datum := height("EPD", "EPDAT")) is not None:
        heights.append(above + datum)
    location = statements_in([str(header["LOC"].value)] if "LOC" in header else [])
    x, y = (number(a, f"{a}COORD", f"{a}WELL", f"{a}LOC", f"{a}_LOC") for a in "XY")
    placed = (x[0], y[0]) if x and y and x[0] and y[0] else (location.x, location.y)
    well = str(header["WELL"].value).strip() if "WELL" in header else ""
    return Statements(well, *placed, next(filter(None, heights), next(iter(heights), None)), height("SRD"))


def _values(
    rows: Lines, width: int, wrapped: bool, delimiter: str, source: str
) -> tuple[Array, dict[int, tuple[str, ...]]]:
    """Numbers ``[row, curve]``, and the cells of each curve that is text. Any other word is NaN."""
    with contextlib.suppress(ValueError):
        plain = np.loadtxt((line for _, line in rows), ndmin=2)
        if plain.shape[1] == width:
            return plain, {}
    sample = [line for _, line in rows[:: max(1, len(rows) // 50)]]
    order = {"COMMA": ", \t;", "TAB": "\t ,;"}.get(delimiter, " \t,;")
    mark = max(order, key=lambda mark: sum(len(_cells(line, mark)) == width for line in sample))
    table: list[list[str]] = []
    record: list[str] = []
    for number, line in rows:
        record += _cells(line, mark)
        if len(record) == width:
            table.append(record)
            record = []
        elif len(record) > width or not wrapped or number == rows[-1][0]:
            raise InputError(
                f"{source}, line {number}: {len(record)} values for {width} curves. Correct or remove the row."
            )
    values = np.array([[_number(cell.replace(",", ".")) for cell in row] for row in table])
    texts = {}
    for k in np.flatnonzero(np.isnan(values).any(axis=0)).tolist():
        cells = tuple(row[k].strip("'") for row in table)
        if sum(map(is_word, cells)) > (np.isfinite(values[:, k]) & ~np.isin(values[:, k], CUSTOMARY)).sum():
            texts[k] = cells
    return values, texts


def _cells(line: str, mark: str) -> list[str]:
    return cells_of(_RUN_ON.sub(r"\1 -", line) if mark == " " else line, mark)


def _number(cell: object) -> float:
    try:
        return float(cell)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return np.nan


def write_las(path: str | Path, logs: Logs) -> None:
    """Write LAS 2.0 in field units, or add the logs to the well at an address.

    Each curve is named by its key, in capitals; the first of a name wins.

    Parameters
    ----------
    path : str or Path
        The file.
    logs : Logs
        A well's logs, in SI.
    """
    if scheme := scheme_of(path):
        scheme.write_logs(str(path), logs)
        return
    import lasio

    las = lasio.LASFile()
    las.well["WELL"].value = re.sub(r"[\s:]+", " ", logs.name)
    las.well["NULL"].value = -999.25
    las.append_curve("DEPT", logs.depth, unit="m", descr="Measured depth")
    if logs.datum_elevation is not None:
        las.params["EKB"] = lasio.HeaderItem(
            "EKB", "m", logs.datum_elevation, "Elevation of the depth reference"
        )
    for name, curve in logs.curves.items():
        mnemonic = re.sub(r"[^A-Z0-9_-]", "_", name.upper())
        unit, factor = units.FIELD_UNITS.get(curve.unit, (curve.unit, 1.0))
        if mnemonic not in las.keys():  # noqa: SIM118 (a LASFile is no mapping)
            las.append_curve(mnemonic, curve.values * factor, unit=re.sub(r"[\s:]", "", unit))
    steps = np.diff(logs.depth)
    regular = len(steps) > 0 and np.ptp(steps) < 1e-3 * steps.mean()
    with whole_file(path) as staged, staged.open("w", encoding="utf-8") as file:
        las.write(file, version=2, fmt="%.8g", STEP=round(float(steps.mean()), 6) if regular else 0)
