"""Pre-stack stores of a survey. ``odbind`` cannot read them, so their files are read in place."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.units import FOOT
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.formats.gathers import KeyedVolume
from lithoscope.formats.segy.reader import SegyVolume
from lithoscope_opendtect.host import cbvs, direct
from lithoscope_opendtect.host.database import Entry, entries, survey_map, survey_transform
from lithoscope_opendtect.host.text import read_pairs
from lithoscope_opendtect.survey.cubes import Cube
from lithoscope_opendtect.survey.lines import line_geometry

_KEY_UNITS = {"feet": FOOT, "ft": FOOT, "radians": math.degrees(1), "rad": math.degrees(1)}


@dataclass(frozen=True)
class _Part:
    """The ``rows`` of one file or cube that belong to a store, with the position and the offset of each."""

    source: Volume | cbvs.Traces
    rows: Array
    inline: Array
    crossline: Array
    offsets: Array

    def read(self, places: Array) -> Array:
        return self.source.read(self.rows[places])


class Store(KeyedVolume):
    """The traces of several parts, one after another."""

    def __init__(self, entry: Entry, address: str, parts: Sequence[_Part], geometry: Geometry) -> None:
        self.name, self.path, self.geometry, self.axis = address, entry.file, geometry, parts[0].source.axis
        if any(str(part.source.axis) != str(self.axis) for part in parts):
            raise InputError(
                f"The parts of {address} differ in their times. Copy it in OpendTect with one range."
            )
        self._parts, self._ends = list(parts), np.cumsum([len(part.rows) for part in parts])
        unit = entry.facts.get("Offset-Unit", "").lower()
        self.keys = np.concatenate([part.offsets for part in parts]) * _KEY_UNITS.get(unit, 1.0)
        if entry.facts.get("Is Corrected", entry.facts.get("Is NMO Corrected", "Yes")).startswith("N"):
            self.notes = (
                f"OpendTect marks {address} as not corrected for moveout. Its events must be flat.",
            )

    def _read(self, rows: Array) -> Array:
        traces = np.empty((len(rows), self.axis.count), dtype=np.float32)
        owners = np.searchsorted(self._ends, rows, side="right")
        for owner in np.unique(owners):
            part = self._parts[owner]
            traces[owners == owner] = part.read(rows[owners == owner] - self._ends[owner] + len(part.rows))
        return traces


def open_store(survey: Path, entry: Entry, address: str, line: str) -> Store:
    """``line`` is empty for a 3D store."""
    if not entry.in_time:
        raise InputError(f"{address} is in depth. Choose gathers in two-way time.")
    if entry.format == "CBVS":
        parts = [_in_cbvs(file, 1 if line else int(file.stem)) for file in _cbvs_files(entry.file)]
    elif entry.format == "SEGYDirect":
        parts = _in_segy(direct.read_index(entry.file, survey), address)
    elif entry.format == "MultiCube":
        parts = _in_cubes(survey, entry.file, address)
    else:
        raise InputError(f"{address} is stored as {entry.format}. Copy it to CBVS in OpendTect.")
    if not sum(len(part.rows) for part in parts):
        raise InputError(f"{address} holds no traces.")
    inline, crossline = (
        np.concatenate([getattr(p, n) for p in parts]).astype(np.int32) for n in ("inline", "crossline")
    )
    if line:
        return Store(entry, address, parts, line_geometry(survey, address, line, crossline))
    geometry = Geometry(inline, crossline, survey_transform(survey)).restated(*survey_map(survey))
    return Store(entry, address, parts, geometry)


def _cbvs_files(place: Path) -> list[Path]:
    """The file of a 2D line, or those of a folder, each named by its inline."""
    if place.is_file():
        return [place]
    if continued := next(place.glob("*^*.cbvs"), None):
        raise InputError(
            f"{continued} continues a very long inline, which cannot be read. Export it as SEG-Y."
        )
    files = [file for file in place.glob("*.cbvs") if file.stem.lstrip("-").isdecimal()]
    return sorted(files, key=lambda file: int(file.stem))


def _in_cbvs(file: Path, inline: int) -> _Part:
    """In these files a gather stands as a line, under the number of its crossline."""
    traces = cbvs.read_traces(file)
    if "offset" not in (name for name, *_ in traces.fields):
        raise InputError(f"{file} holds no offsets. Import the gathers into OpendTect again.")
    count, offsets = len(traces.lines), np.array(traces.mapped()["offset"], dtype=float)
    return _Part(traces, np.arange(count), np.full(count, inline), traces.lines, offsets)


def _in_segy(index: direct.Index, address: str) -> list[_Part]:
    parts, first = [], 0
    for file, count in index.files.items():
        volume = SegyVolume(file, start=index.start, interval=index.interval, domain="time")
        if volume.layout.traces != count:
            raise InputError(f"{file} has changed since OpendTect scanned it for {address}. Scan it again.")
        rows = np.flatnonzero(index.usable[first : first + count])
        places = first + rows
        parts.append(
            _Part(volume, rows, index.inline[places], index.crossline[places], index.offsets[places])
        )
        first += count
    return parts


def _in_cubes(survey: Path, file: Path, address: str) -> list[_Part]:
    by_key, parts = {entry.key: entry for entry in entries(survey, "seismic").values()}, []
    for key, value in read_pairs(file):
        offset, _, component = value.partition("`")
        if key not in by_key:
            raise InputError(f"{address} is made of a cube that is gone. Make it again in OpendTect.")
        try:
            number, stated = int(component or 0) + 1, float(offset)
        except ValueError:
            raise InputError(f"{file} is damaged. Make {address} again in OpendTect.") from None
        cube = Cube(survey, by_key[key], f"od://{survey.name}/{by_key[key].name}", str(number))
        count = len(cube.geometry)
        parts.append(
            _Part(
                cube, np.arange(count), cube.geometry.inline, cube.geometry.crossline, np.full(count, stated)
            )
        )
    return parts
