"""How a SEG-Y file is laid out, settled from its headers and its size."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.data.geometry import TimeAxis
from lithoscope.errors import InputError

TEXT, FILE_HEADER, TRACE_HEADER = 3200, 3600, 240
MOST_TEXT_HEADERS = 1000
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
    """``order`` is the byte order, ``>`` or ``<``; ``code`` the sample format; ``start`` the first trace."""

    order: str
    code: int
    start: int
    traces: int
    axis: TimeAxis
    file_header: bytes
    notes: tuple[str, ...]

    @property
    def sample_type(self) -> np.dtype[Any]:
        return np.dtype(self.order + _SAMPLE_TYPES[self.code])

    @property
    def trace_size(self) -> int:
        return TRACE_HEADER + self.axis.count * self.sample_type.itemsize

    @property
    def in_feet(self) -> bool:
        return _field(self.file_header, self.order, 3255, "h") == 2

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
        for start in (*starts, FILE_HEADER):
            file.seek(start)
            first = file.read(TRACE_HEADER).ljust(TRACE_HEADER, b"\0")
            counts = (_field(header, order, 3221, "H"), _field(first, order, 115, "H"))
            fitting = [
                n for n in counts if n and size > start and (size - start) % (TRACE_HEADER + n * width) == 0
            ]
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
            file.seek(start + TRACE_HEADER + fitting[1] * width)
            if file.read(TRACE_HEADER)[114:118] == first[114:118]:
                count = fitting[1]
    notes = []
    if all(counts) and counts[0] != counts[1]:
        notes.append(
            f"{path.name}: the binary header gives {counts[0]} samples and the trace header {counts[1]}. "
            f"The file's size shows {count} to be right."
        )
    axis = TimeAxis(
        _start_time(first, order) if first_time is None else first_time,
        interval or _interval(path, header, first, order, notes),
        count,
    )
    return Layout(
        order, code, start, (size - start) // (TRACE_HEADER + count * width), axis, header, tuple(notes)
    )


def _field(header: bytes, order: str, byte: int, kind: str) -> int:
    return struct.unpack_from(order + kind, header, byte - 1)[0]


def _ends_text(block: bytes) -> bool:
    return any("endtext" in block.decode(code, errors="replace").lower() for code in ("ascii", "cp500"))


def _start_time(first: bytes, order: str) -> float:
    scalar = _field(first, order, 215, "h")
    factor = 1.0 if abs(scalar) not in (10, 100, 1000, 10000) else scalar if scalar > 0 else -1 / scalar
    return _field(first, order, 109, "h") * factor / 1e3


def _interval(path: Path, header: bytes, first: bytes, order: str, notes: list[str]) -> float:
    binary, trace = _field(header, order, 3217, "h"), _field(first, order, 117, "h")
    given = {value for value in (binary, trace) if value > 0}
    usual = {value for value in given if value % 125 == 0} if len(given) > 1 else given
    said = f"the binary header gives a sample interval of {binary} µs and the trace header {trace} µs"
    if len(usual) != 1:
        raise InputError(f"{path}: {said}. State it with --interval-ms, or interval_ms in a study.")
    interval = usual.pop()
    if binary != trace and binary and trace:
        notes.append(f"{path.name}: {said}. Only {interval} is believable.")
    return interval / 1e6
