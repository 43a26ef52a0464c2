"""CBVS, the host's own format for traces: a header, traces of one size, and a trailer that places them."""

import math
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.errors import InputError

MOST_COMPONENTS = 10_000

_BEFORE_THE_SAMPLES = ("start", "position", "offset", "pick", "reference", "azimuth")
"""What a trace may hold, in the order of the bits that say so."""


@dataclass(frozen=True)
class Sampling:
    """The first time and the interval in seconds, the samples in a trace, and the steps of the line numbers."""

    start: float
    interval: float
    count: int
    steps: tuple[int, int]

    def __post_init__(self) -> None:
        if not (
            abs(self.start) < 1e6 and 1e-7 < self.interval < 1e6 and self.count > 0 and min(self.steps) > 0
        ):
            raise ValueError("impossible sampling")


@dataclass(frozen=True)
class Traces:
    """Where the traces of a file lie. ``lines`` and ``numbers`` are the two that place each."""

    file: Path
    sampling: Sampling
    first_byte: int
    fields: list[Any]
    components: list[str]
    lines: Array
    numbers: Array

    @property
    def axis(self) -> TimeAxis:
        return TimeAxis(self.sampling.start, self.sampling.interval, self.sampling.count)

    def mapped(self) -> Array:
        """Each trace, with a field for each component and, in a pre-stack store, ``offset``."""
        return np.memmap(self.file, np.dtype(self.fields), "r", self.first_byte, (len(self.lines),))

    def read(self, rows: Array, component: int = 0) -> Array:
        samples = self.mapped()[f"component {component}"][rows].astype(np.float32)
        return np.where(np.abs(samples) < 1e29, samples, np.nan)


def cube_sampling(file: Path) -> Sampling:
    """The grid of a cube, from the header of its file."""
    try:
        with file.open("rb") as stream:
            return _Reader(stream).sampling
    except (OSError, ValueError, struct.error):
        raise InputError(f"{file} is not a readable CBVS cube.") from None


def read_traces(file: Path) -> Traces:
    """Find every trace of a file."""
    try:
        with file.open("rb") as stream:
            return _Reader(stream).traces(file)
    except (OSError, ValueError, TypeError, OverflowError, struct.error):
        raise InputError(f"{file} is damaged or cut short. Import it into OpendTect again.") from None


class _Reader:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._lead = stream, stream.read(16)
        self._order = "<" if self._lead[3:4] != b"\0" else ">"
        self._skip_text()
        (components,) = self._take("i")
        if not self._lead.startswith(b"dGB") or not 0 < components <= MOST_COMPONENTS:
            raise ValueError("no CBVS header")
        self._kinds, self._names = [], []
        for _ in range(components):
            self._names.append(stream.read(min(max(self._take("i")[0], 0), 1 << 16)).decode(errors="replace"))
            kind, start, interval, count = self._take("4xB3xffi8x")
            self._kinds.append(kind)
        self._regular, self._fold, *self._corners = self._take("6i")
        self._steps = [step or 1 for step in self._take("2i")]
        inline, crossline = map(abs, self._steps)
        if not math.isfinite(start + interval):
            raise ValueError("no times")
        # Times are stored in single precision, and meant to the microsecond.
        self.sampling = Sampling(round(start, 6), round(interval, 7), count, (inline, crossline))

    def traces(self, file: Path) -> Traces:
        self._take("52x")
        self._skip_text()
        first_byte, size, fields = self._stream.tell(), file.stat().st_size, self._fields()
        self._stream.seek(-8, 2)
        trailer, mark = self._take("i4s")
        if mark[1:] != b"BGd":
            raise ValueError("no trailer")
        self._stream.seek(-8 - trailer, 2)
        line, first, step, count = np.array(self._runs(), dtype=np.int64).T
        fold = max(self._fold, 1)
        if first_byte + count.sum() * fold * np.dtype(fields).itemsize != size - 8 - trailer:
            raise ValueError("other traces than the trailer lists")
        along = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count, count)
        numbers = np.repeat(np.repeat(first, count) + np.repeat(step, count) * along, fold)
        return Traces(
            file, self.sampling, first_byte, fields, self._names, np.repeat(line, count * fold), numbers
        )

    def _fields(self) -> list[Any]:
        held, coordinates = self._lead[5], self._lead[6]
        fields: list[Any] = [
            (name, f"{self._order}f8", 2) if name == "position" else (name, f"{self._order}f4")
            for bit, name in enumerate(_BEFORE_THE_SAMPLES)
            if (coordinates == 0 if name == "position" else held >> bit & 1)
        ]
        for number, kind in enumerate(self._kinds):
            bits = kind >> 5 | kind >> 1 & 8 | kind << 1 & 16 if self._order == ">" else kind
            letter = "f" if not bits & 8 else "i" if bits & 16 else "u"
            name = f"component {number}"
            fields.append((name, f"{self._order}{letter}{1 << (bits & 7)}", (self.sampling.count,)))
        return fields

    def _runs(self) -> list[tuple[int, int, int, int]]:
        """The line, the first number, the step and the length of each unbroken run of positions."""
        if self._regular:
            (i0, i1), (j0, j1) = sorted(self._corners[::2]), sorted(self._corners[1::2])
            if i1 - i0 > 1 << 20:
                raise ValueError("too many lines")
            across, along = self._steps
            lines = range(i0, i1 + 1, abs(across))[:: 1 if across > 0 else -1]
            return [(line, j0 if along > 0 else j1, along, (j1 - j0) // abs(along) + 1) for line in lines]
        if self._lead[6] == 1:
            self._stream.seek(16 * self._take("i")[0], 1)
        runs = []
        for _ in range(self._take("i")[0]):
            line, segments = self._take("2i")
            spans = [self._take("3i") for _ in range(segments)]
            runs += [(line, first, step, (last - first) // (step or 1) + 1) for first, last, step in spans]
        return runs

    def _take(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(self._order + layout, self._stream.read(struct.calcsize(self._order + layout)))

    def _skip_text(self) -> None:
        self._stream.seek(max(self._take("i")[0], 0), 1)
