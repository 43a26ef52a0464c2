"""How a SEG-Y file is laid out, settled from its headers and its size."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.errors import InputError
from lithoscope.formats.segy.positions import field

TEXT, FILE_HEADER, TRACE_HEADER = 3200, 3600, 240
MOST_TEXT_HEADERS = 1000
MOST_TRACE_HEADERS = 100
_SHORTEST_INTERVAL = 50
IBM, IEEE = 1, 5

_SAMPLE_TYPES = {
    1: "u4",
    2: "i4",
    3: "i2",
    5: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    16: "u1",
}


@dataclass(frozen=True)
class Layout:
    """``order`` is the byte order, ``>`` or ``<``; ``code`` the sample format; ``start`` the first trace.

    ``extension`` is the size of the further trace headers that revision 2 may put before each trace's samples.
    """

    order: str
    code: int
    start: int
    traces: int
    axis: TimeAxis
    file_header: bytes
    notes: tuple[str, ...]
    extension: int = 0

    @property
    def sample_type(self) -> np.dtype[Any]:
        return np.dtype(self.order + _SAMPLE_TYPES[self.code])

    @property
    def trace_size(self) -> int:
        return TRACE_HEADER + self.extension + self.axis.count * self.sample_type.itemsize

    @property
    def length_unit(self) -> str | None:
        return {1: "m", 2: "ft"}.get(_field(self.file_header, self.order, 3255, "h"))

    @property
    def sample_format(self) -> str:
        return "IBM float" if self.code == IBM else self.sample_type.name


def read_layout(path: Path, first_time: float | None = None, interval: float | None = None) -> Layout:
    """``first_time`` and ``interval``, in seconds, overrule the headers."""
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(FILE_HEADER)
        if size <= FILE_HEADER + TRACE_HEADER:
            raise InputError(f"{path} is too short to be SEG-Y with a trace in it.")
        order = next((o for o in "><" if _field(header, o, 3225, "h") in _SAMPLE_TYPES), None)
        if order is None:
            raise InputError(
                f"{path} is not SEG-Y, or its sample format (code {_field(header, '>', 3225, 'h')} at byte "
                "3225) is not one of floats or integers. Export it again as IBM or IEEE floats."
            )
        code = _field(header, order, 3225, "h")
        width = np.dtype(_SAMPLE_TYPES[code]).itemsize
        extended = _field(header, order, 3505, "h")
        if extended == -1:
            extended = next(
                (n for n in range(1, MOST_TEXT_HEADERS + 1) if _ends_text(file.read(TEXT))),
                MOST_TEXT_HEADERS + 1,
            )
        # Before revision 1 the count of extended headers was unassigned, and may hold anything.
        starts = [FILE_HEADER + TEXT * extended] if 0 < extended <= MOST_TEXT_HEADERS else []
        added = _revision_2(file, header, order, size)
        for start, head, end in (
            *(
                (s, TRACE_HEADER + added.extension, e)
                for s in (*added.starts, *starts, FILE_HEADER)
                for e in added.ends
            ),
            *((s, TRACE_HEADER, size) for s in (*starts, FILE_HEADER)),
        ):
            file.seek(start)
            first = file.read(TRACE_HEADER).ljust(TRACE_HEADER, b"\0")
            counts = (added.count or _field(header, order, 3221, "H"), _field(first, order, 115, "H"))
            fitting = [n for n in counts if n and end > start and (end - start) % (head + n * width) == 0]
            if fitting:
                break
        else:
            count = counts[0] or counts[1]
            raise InputError(
                f"{path} is cut short or damaged: it holds {(size - start) / (TRACE_HEADER + count * width):.2f} "
                f"traces of {count} samples. Copy or export it again, with traces of one length."
            )
        count = fitting[0]
        if len(set(fitting)) > 1:  # The right count leads to a second trace header that repeats the first's.
            file.seek(start + head + fitting[1] * width)
            if file.read(TRACE_HEADER)[114:118] == first[114:118]:
                count = fitting[1]
    notes = []
    if all(counts) and counts[0] != counts[1]:
        notes.append(
            f"{path.name}: the binary header gives {counts[0]} samples and the trace header {counts[1]}. "
            f"The file's size shows {count} to be right."
        )
    delay = float(delays_of(np.frombuffer(first, np.uint8)[None], order)[0])
    axis = TimeAxis(
        delay if first_time is None else first_time,
        interval or added.interval or _interval(path, header, first, order, notes),
        count,
    )
    if first_time is None and not axis.start and (lag := _field(first, order, 105, "h")):
        notes.append(
            f"{path.name} starts at 0 ms, but has a lag of {lag} ms at byte 105. If its first sample is at that "
            "time, state it with --start-ms, or start_ms in a study."
        )
    traces = (end - start) // (head + count * width)
    return Layout(order, code, start, traces, axis, header, tuple(notes), head - TRACE_HEADER)


@dataclass(frozen=True)
class _Revision2:
    """What revision 2 adds: where the traces may start and end, and values that overrule the older fields."""

    starts: tuple[int, ...] = ()
    ends: tuple[int, ...] = ()
    extension: int = 0
    count: int = 0
    interval: float = 0.0


def _revision_2(file: BinaryIO, header: bytes, order: str, size: int) -> _Revision2:
    if 2 not in header[3500:3502] or max(header[3500:3502]) > 2:
        return _Revision2()
    # Revision 2.1 shortened the count of further trace headers from four bytes to two.
    counts = (_field(header, order, 3507, kind) for kind in ("ih" if 1 not in header[3500:3502] else "hi"))
    further = next((count for count in counts if 0 < count <= MOST_TRACE_HEADERS), 0)
    first, trailers = _field(header, order, 3521, "Q"), _field(header, order, 3529, "i")
    if trailers == -1:  # Their number is not known. They are text, and a trace header always has a zero byte.
        for trailers in range(min(MOST_TEXT_HEADERS, size // TEXT)):
            file.seek(size - TEXT * (trailers + 1))
            if b"\0" in file.read(TEXT):
                break
    samples, interval = _field(header, order, 3269, "i"), _field(header, order, 3273, "d")
    return _Revision2(
        (first,) if FILE_HEADER <= first < size else (),
        (size - TEXT * max(trailers, 0),),
        TRACE_HEADER * further,
        samples if 0 < samples < size else 0,
        interval / 1e6 if _SHORTEST_INTERVAL <= interval < 1e6 else 0.0,
    )


def without_revision_2(header: bytes) -> bytes:
    """A file header for plain traces, with no further headers and no trailer."""
    if 2 not in header[3500:3502]:
        return header
    return (
        header[:3268]
        + bytes(12)
        + header[3280:3506]
        + bytes(4)
        + header[3510:3512]
        + bytes(20)
        + header[3532:]
    )


def _field(header: bytes, order: str, byte: int, kind: str) -> Any:
    return struct.unpack_from(order + kind, header, byte - 1)[0]


def _ends_text(block: bytes) -> bool:
    return any("endtext" in block.decode(code, errors="replace").lower() for code in ("ascii", "cp500"))


def delays_of(headers: Array, order: str) -> Array:
    """The time of each trace's first sample, in s."""
    scalar = field(headers, order, 215, "i2").astype(float)
    scalar = np.where(np.isin(np.abs(scalar), (10, 100, 1000, 10000)), scalar, 1.0)
    return field(headers, order, 109, "i2") * np.where(scalar > 0, scalar, -1 / scalar) / 1e3


def _interval(path: Path, header: bytes, first: bytes, order: str, notes: list[str]) -> float:
    binary, trace = _field(header, order, 3217, "h"), _field(first, order, 117, "h")
    given = {value for value in (binary, trace) if value > 0}
    usual = {value for value in given if value % 125 == 0} if len(given) > 1 else given
    said = f"the binary header gives a sample interval of {binary} µs and the trace header {trace} µs"
    if len(usual) != 1:
        raise InputError(f"{path}: {said}. State it with --interval-ms, or interval_ms in a study.")
    interval = usual.pop()
    if interval < _SHORTEST_INTERVAL:
        raise InputError(
            f"{path}: {said}. Is that meant as {interval} ms? State it with --interval-ms, or interval_ms in a study."
        )
    if binary != trace and binary and trace:
        notes.append(f"{path.name}: {said}. Only {interval} µs is a usual interval, so that was used.")
    return interval / 1e6
