"""LAS files, through lasio."""

import contextlib
import io
import logging
import re
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units
from lithoscope.data.logs import Logs
from lithoscope.errors import InputError
from lithoscope.formats.headings import Heading
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.staging import whole_file
from lithoscope.formats.tables import Table

MOST_HEADER_LINES = 2000

_LAS_3 = {
    "LOG_DEFINITION": "C",
    "LOG_PARAMETER": "P",
    "LOG_DATA": "A",
    "CURVE_DEFINITION": "C",
    "ASCII_DATA": "A",
}
_CELL = re.compile(r'"[^"]*"|[^\s;]+')
_RUN_ON = re.compile(r"(\.\d+)-(?=\d)")

# lasio logs what it works around. What matters to the user is raised or noted here instead.
logging.getLogger("lasio").addHandler(logging.NullHandler())


def is_las(lines: list[str]) -> bool:
    return any(re.match(r"\s*~[VvWwCc]", line) for line in lines[:500])


def parse_las(lines: list[str], source: str) -> tuple[Table, float | None]:
    """The curves of a LAS file, index first, and the elevation of its depth reference in metres.

    lasio reads the header. The rows are read here, so that a damaged one is named and moves no other value.
    """
    import lasio

    sections = _sections(lines)
    rows = sections.pop("A", [])
    if sum(map(len, sections.values())) > MOST_HEADER_LINES:
        raise InputError(f"{source} has more than {MOST_HEADER_LINES:,} header lines, which is the limit.")
    # lasio knows LAS 3 only in part, and its log sections read as those of version 2.
    text = "\n".join(
        f"~{key}\n" + "\n".join(line[:1000] for _, line in sections.get(key, [])) for key in "VWCP"
    )
    text = re.sub(r"(?i)(VERS\s*\.\s*)3\S*", r"\g<1>2.0", text, count=1)
    try:
        las = lasio.read(io.StringIO(text + "\n"), ignore_data=True, ignore_header_errors=True)
    except Exception as error:  # lasio raises whatever its parsing runs into.
        raise InputError(
            f"{source} has a damaged LAS header ({type(error).__name__}). Export it again."
        ) from None
    if not las.curves or not rows:
        raise InputError(
            f"{source} has no {'rows of data' if las.curves else 'curve section'}. Export it again."
        )
    options = {item.mnemonic: str(item.value).upper() for item in las.version}
    values = _values(rows, len(las.curves), options.get("WRAP") == "YES", options.get("DLM", ""), source)
    header = {item.mnemonic.upper(): item for item in (*las.params, *las.well)}
    if "NULL" in header:
        logs = values[:, 1:]
        logs[logs == _number(header["NULL"].value)] = np.nan
    headings = [Heading(curve.mnemonic, curve.unit) for curve in las.curves]
    if not headings[0].unit and "STRT" in header:
        headings[0] = Heading(headings[0].name, header["STRT"].unit)
    elevation = None
    for item in (header[name] for name in ("EKB", "KB", "EREF", "EDF") if name in header):
        unit = units.recognise(item.unit or headings[0].unit, units.LENGTH)
        if elevation is None and unit and -500 < _number(item.value) * unit.factor < 6000:
            elevation = _number(item.value) * unit.factor
    return Table(source, tuple(headings), values), elevation


def _sections(lines: list[str]) -> dict[str, list[tuple[int, str]]]:
    """The numbered lines of the version, well, curve, parameter and data sections, by their letter."""
    sections: dict[str, list[tuple[int, str]]] = {}
    current: list[tuple[int, str]] = []
    for number, raw in enumerate(lines, 1):
        line = raw.strip()
        if line.startswith("~"):
            title = re.split(r"[\s|\[]", line[1:].upper().lstrip())[0]
            other = title.endswith(("_DATA", "_DEFINITION", "_PARAMETER"))
            key = _LAS_3.get(title, "" if other else title[:1])
            current = sections.setdefault(key, []) if key in tuple("VWCPA") and key not in sections else []
        elif line and not line.startswith("#"):
            current.append((number, line))
    return sections


def _values(rows: list[tuple[int, str]], width: int, wrapped: bool, delimiter: str, source: str) -> Array:
    """Numbers ``[row, curve]``. A cell of text is NaN."""
    with contextlib.suppress(ValueError):
        plain = np.loadtxt((line for _, line in rows), ndmin=2)
        if plain.shape[1] == width:
            return plain
    table: list[list[float]] = []
    record: list[float] = []
    for number, line in rows:
        cells = line.split(",") if delimiter == "COMMA" else _CELL.findall(_RUN_ON.sub(r"\1 -", line))
        record += [_number(cell.replace(",", ".")) for cell in cells]
        if len(record) == width:
            table.append(record)
            record = []
        elif len(record) > width or not wrapped or number == rows[-1][0]:
            raise InputError(
                f"{source}, line {number}: {len(record)} values for {width} curves. Mend or remove the row."
            )
    return np.array(table)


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
