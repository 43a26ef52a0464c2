"""Logs, time-depth models, wavelets and polygons as the host stores them.

``odbind`` gives only the first, and those resampled, which would blend facies codes.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.units import FOOT
from lithoscope.data.wavelet import Wavelet
from lithoscope.data.well import TimeDepth
from lithoscope.errors import InputError
from lithoscope_opendtect.host.text import Paragraph, document, parse, read_bytes

_UNDEFINED = 1e29
_MARK = "Modelled by"


@dataclass(frozen=True)
class StoredLog:
    """Values in ``unit``, at measured depths in metres. One that is ``modelled`` says so in its header."""

    name: str
    unit: str
    depth: Array
    values: Array
    modelled: bool = False

    @classmethod
    def of(cls, keys: Paragraph, depth: Array, values: Array) -> "StoredLog":
        known = np.isfinite(depth)
        return cls(
            keys.get("Name", ""),
            keys.get("Unit of Measure", ""),
            depth[known] * metres_in(keys),
            values[known],
            _MARK in keys,
        )

    def header(self) -> list[Paragraph]:
        """The host's own keys, and then any of ours."""
        keys = {"Depth-Unit": "m", "Name": self.name, "Unit of Measure": self.unit}
        keys["Header info"] = "Yes" if self.modelled else "No"
        for key, numbers in (("Dah range", self.depth), ("Log range", self.values[np.isfinite(self.values)])):
            keys[key] = f"{numbers.min():.9g}`{numbers.max():.9g}" if len(numbers) else ""
        ours = [{_MARK: "Lithoscope"}] if self.modelled else []
        return [{key: value for key, value in keys.items() if value}, *ours]


@dataclass(frozen=True)
class StoredWell:
    """``track`` holds rows of measured depth and depth below sea level, in metres, and of X and Y."""

    logs: list[StoredLog]
    track: Array
    markers: dict[str, float]
    time_depth: TimeDepth | None


def metres_in(keys: Mapping[str, str]) -> float:
    return FOOT if keys.get("Depth-Unit", "m").lower().startswith("f") else 1.0


def marked(values: Array) -> Array:
    """With the host's number for undefined."""
    return np.where(np.isfinite(values), values, 1e30)


def unmarked(numbers: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(numbers) < _UNDEFINED, numbers, np.nan).astype(float)


def read_log(file: Path) -> StoredLog:
    """A ``.wll`` file."""
    keys, body = _header(file)
    if keys.get("Header info", "").startswith("Y"):
        (_, *further), body = parse(read_bytes(file), file, most=2)
        keys = dict(*further) | keys
    order = {"B": "<f4", "S": ">f4"}.get(keys.get("Storage type", "")[:1])
    if order and len(body) % 8:
        raise InputError(f"{file} is cut short. Import the log into OpendTect again.")
    return StoredLog.of(keys, *_pairs(np.frombuffer(body, order) if order else _numbers(body, file), file))


def log_bytes(log: StoredLog) -> bytes:
    keys, *ours = log.header()
    head = document("Well Log", keys | {"Storage type": "Binary"}, *ours)
    return head.encode() + np.column_stack([log.depth, marked(log.values)]).astype("<f4").tobytes()


def read_time_depth(file: Path) -> TimeDepth:
    """The time-depth model of a ``.wlt`` file."""
    keys, body = _header(file)
    depth, time = _pairs(_numbers(body, file), file)
    return time_depth(depth * metres_in(keys), time, str(file))


def time_depth(depth: Array, time: Array, source: str) -> TimeDepth:
    """Two-way times in seconds at measured depths in metres, less those that the host drops as reversed."""
    known = np.isfinite(depth) & np.isfinite(time)
    depth, first = np.unique(depth[known], return_index=True)
    time = time[known][first]
    kept = time >= np.maximum.accumulate(time)
    if kept.sum() < max(2, len(kept) / 2):
        raise InputError(
            f"{source}: the time-depth model needs two points or more, with times that increase. "
            "Correct it in OpendTect's well manager, or give a table as time_depth."
        )
    notes = [
        f"{source}: the time decreases at {(~kept).sum()} of {len(kept)} points, the first at {at:.0f} m. "
        "They were left out, as OpendTect leaves them out."
        for at in depth[~kept][:1]
    ]
    return TimeDepth(depth[kept], time[kept], notes=tuple(notes))


def read_wavelet(file: Path) -> Wavelet:
    keys, body = _header(file)
    amplitudes = _numbers(body.split(b"!")[0], file)
    try:
        length, first = int(keys["Length"]), int(keys["Index First Sample"])
        interval = float(keys["Sample Rate"]) * 1e-3
    except (KeyError, ValueError):
        raise InputError(f"{file} does not give the length, centre and sample rate of a wavelet.") from None
    if keys.get("Sample Rate.Unit", "ms") != "ms":
        raise InputError(f"{file} is a wavelet in depth. Choose one in time.")
    whole = 0 < length == len(amplitudes) and (np.abs(amplitudes) < _UNDEFINED).all()
    if not (whole and 0 < interval < 1 and abs(first) < 1e6):
        raise InputError(f"{file} is damaged. Create or import the wavelet in OpendTect again.")
    return Wavelet(amplitudes, interval, first * interval)


def wavelet_text(name: str, wavelet: Wavelet) -> str:
    first = round(float(wavelet.times[0]) / wavelet.interval)
    keys = {"Name": name, "Length": len(wavelet.amplitudes), "Index First Sample": first}
    head = document(
        "Wavelet file", keys | {"Sample Rate.Unit": "ms", "Sample Rate": f"{wavelet.interval * 1e3:g}"}
    )
    return head + "".join(f"{amplitude:.8g}\n" for amplitude in wavelet.amplitudes) + "!\n"


def read_polygon(file: Path) -> list[Array]:
    """X and Y of the corners of each part of a ``.pck`` file."""
    keys, body = _header(file)
    rows = [re.sub(rb'^\s*(@\S*\s+)?("[^"]*")?', b"", row).split()[:2] for row in body.splitlines()]
    rows = [row for row in rows if row and row != [b"!"]]
    points = unmarked(_numbers(b" ".join(number for row in rows for number in row), file))
    starts = _numbers(keys.get("Start index", "").replace("`", " ").encode(), file)
    if len(points) != 2 * len(rows) or not np.isfinite([*points, *starts]).all():
        raise InputError(f"{file} is damaged: a corner lacks its X or its Y.")
    parts = np.split(points.reshape(-1, 2), np.unique(np.clip(starts, 0, len(rows)).astype(int)))
    return [part for part in parts if len(part)]


def is_closed(polygon: Path) -> bool:
    """Whether the host joins the last corner to the first. It keeps that with the colours, or else in the file."""
    display = polygon.with_suffix(".disp")
    return _header(display if display.is_file() else polygon)[0].get("Connect", "Close") not in (
        "Open",
        "None",
    )


def _header(file: Path) -> tuple[Paragraph, bytes]:
    paragraphs, body = parse(read_bytes(file), file, most=1)
    return (paragraphs or [{}])[0], body


def _numbers(body: bytes, file: Path) -> Array:
    try:
        return np.array(body.split(), dtype=float)
    except ValueError:
        raise InputError(f"{file} is damaged: it holds text among its numbers.") from None


def _pairs(numbers: Array, file: Path) -> tuple[Array, Array]:
    """Depths, and the value at each."""
    if len(numbers) % 2:
        raise InputError(f"{file} is damaged: a depth has no value.")
    depth, values = unmarked(numbers).reshape(-1, 2).T
    return depth, values
