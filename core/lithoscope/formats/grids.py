"""Gridded surfaces as tables of X, Y and Z: ZMAP+, CPS-3, and Irap in text and binary."""

import re
import struct
from collections.abc import Callable
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.formats.headings import Heading
from lithoscope.formats.statements import statements_in
from lithoscope.formats.tables import MOST_CELLS, Table
from lithoscope.formats.text import LARGEST_FILE

Nodes = tuple[Array, Array, Array]

_IRAP_NULL = 9999900.0


def grid_format(lines: list[str]) -> str | None:
    start = "\n".join(line[:200] for line in lines[:200])
    marks = {"ZMAP+": r"(?im)^\s*@.*,\s*GRID", "CPS-3": r"(?m)^\s*FS(ASCI|NROW)\b", "Irap": r"\A\s*-996\s"}
    return next((name for name, mark in marks.items() if re.search(mark, start)), None)


def parse_grid(lines: list[str], source: str) -> Table:
    name = grid_format(lines) or ""
    remarks = [line for line in lines[:200] if line.lstrip().startswith(("!", "->"))]
    parse = {"ZMAP+": _zmap, "CPS-3": _cps3, "Irap": _irap_text}[name]
    return _table(lambda: parse(lines), name, source, remarks)


def read_binary_grid(path: Path) -> Table:
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{path} is larger than {LARGEST_FILE >> 20} MB, the limit for a file of its kind.")
    return _table(lambda: _irap_binary(path.read_bytes()), "Irap", str(path), [])


def _table(nodes: Callable[[], Nodes], name: str, source: str, remarks: list[str]) -> Table:
    try:
        with np.errstate(all="ignore"):
            values = np.column_stack([each.ravel() for each in nodes()])
    except (ValueError, IndexError, KeyError, struct.error) as error:
        raise InputError(f"{source} is a damaged {name} grid: {error}. Export it again.") from None
    headings = tuple(Heading(letter, place=k) for k, letter in enumerate("XYZ", 1))
    return Table(source, headings, values, stated=statements_in(remarks))


def _shape(z: Array, rows: float, columns: float) -> tuple[int, int]:
    if len(z) != rows * columns or min(rows, columns) < 1 or rows % 1 or len(z) > MOST_CELLS:
        raise ValueError(f"it has {len(z)} values for {rows:g} rows and {columns:g} columns")
    return int(rows), int(columns)


def _from_the_north_west(z: Array, null: float, size: list[float], limits: list[float]) -> Nodes:
    """A grid by columns from the west, each from the north."""
    if len(size) + len(limits) < 6:
        raise ValueError("its header lacks its size or its limits")
    (rows, columns), (west, east, south, north) = _shape(z, *size), limits
    x, y = np.meshgrid(np.linspace(west, east, columns), np.linspace(north, south, rows), indexing="ij")
    return x, y, np.where(z == null, np.nan, z)


def _zmap(lines: list[str]) -> Nodes:
    parts = re.split(r"(?m)^\s*@.*$", "\n".join(x for x in lines if not x.lstrip().startswith(("!", "+"))))
    header = re.sub(r",\s*\n", ",", parts[1].strip()).replace("\n", ",").split(",")
    numbers = list(map(float, header[5:11]))
    z = np.array(parts[2].split(), dtype=float)
    return _from_the_north_west(z, float(header[1].strip() or header[2]), numbers[:2], numbers[2:])


def _cps3(lines: list[str]) -> Nodes:
    cards = {words[0]: words[1:] for line in lines[:200] if (words := line.split()) and words[0][:2] == "FS"}
    rows = (line for line in lines if not line.lstrip().startswith(("FS", "->", "!")))
    z = np.array(" ".join(rows).split(), dtype=float)
    size, limits = (list(map(float, cards[key][:count])) for key, count in (("FSNROW", 2), ("FSLIMI", 4)))
    return _from_the_north_west(z, float(cards.get("FSASCI", ["1e30"])[-1]), size, limits)


def _irap(header: list[float], z: Array) -> Nodes:
    """Rows from the origin, turned anticlockwise about a pivot. X runs fastest."""
    rows, columns, x_step, y_step, west, south, turn, *pivot = header
    rows, columns = _shape(z, rows, columns)
    x, y = np.meshgrid(west + x_step * np.arange(columns), south + y_step * np.arange(rows))
    place = complex(*pivot) + (x + 1j * y - complex(*pivot)) * np.exp(1j * np.radians(turn))
    return place.real, place.imag, np.where(z >= _IRAP_NULL, np.nan, z)


def _irap_text(lines: list[str]) -> Nodes:
    numbers = np.array(" ".join(lines).split(), dtype=float)
    _, rows, x_step, y_step, west, _, south, _, columns, *turn = numbers[:12].tolist()
    return _irap([rows, columns, x_step, y_step, west, south, *turn], numbers[19:])


def _irap_binary(content: bytes) -> Nodes:
    """Fortran's records: each has its length before and after it."""
    rows, west, _, south, _, x_step, y_step = struct.unpack_from(">i6f", content, 8)
    columns, *turn = struct.unpack_from(">i3f", content, 44)
    records, at = [], 100
    while at < len(content):
        (length,) = struct.unpack_from(">I", content, at)
        records.append(content[at + 4 : at + 4 + length])
        at += length + 8
    z = np.frombuffer(b"".join(records), ">f4").astype(float)
    return _irap([rows, columns, x_step, y_step, west, south, *turn], z)
