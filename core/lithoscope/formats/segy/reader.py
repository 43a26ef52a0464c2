"""Reads SEG-Y traces in bulk. Tests hold the values equal to segyio's."""

import copy
import io
import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.volume import Volume
from lithoscope.data.windows import ALL_SAMPLES
from lithoscope.errors import InputError
from lithoscope.formats.segy import samples
from lithoscope.formats.segy.delays import DEAD, common_axis, live_delays, on_axis
from lithoscope.formats.segy.layout import IBM, IEEE, TEXT, TRACE_HEADER, delays_of, read_layout
from lithoscope.formats.segy.lines import find_lines, positions
from lithoscope.formats.segy.positions import field, find_line_bytes
from lithoscope.formats.segy.remarks import Remarks, remarks_in
from lithoscope.formats.segy.survey import SurveyFinder
from lithoscope.formats.text import existing_file

_FLOATS = {"ibm": IBM, "ieee": IEEE}
_TRACES_TRIED = 24
_SCAN_BYTES = 4 << 20
_QUICKLY_SCANNED = 32 << 20


class OutOfOrder(Exception):
    """A trace is not where ``presumed`` put it. What was computed from that volume cannot be trusted."""


class SegyVolume(Volume):
    """A SEG-Y file. Opening it reads a few headers; the first use of ``geometry`` reads them all.

    The options are those of ``open_volume``. ``reading`` says how its map and its datum were found.
    """

    path: Path

    def __init__(
        self,
        path: str | Path,
        *,
        inline_byte: int | None = None,
        crossline_byte: int | None = None,
        start: float | None = None,
        interval: float | None = None,
        x_byte: int | None = None,
        y_byte: int | None = None,
        sample_format: str | None = None,
        domain: str | None = None,
        map_unit: str | None = None,
        datum: float | None = None,
    ) -> None:
        self.path = existing_file(path)
        self.name = self.path.name
        self.layout = layout = read_layout(self.path, start, interval)
        self.axis = layout.axis
        self.start_overruled = start is not None
        self.is_presumed = False
        self._location = self.path.absolute()
        self._trace_size = layout.trace_size
        self._reading = _Reading()
        notes = list(layout.notes)
        remarks = remarks_in(layout.file_header[:TEXT])
        notes += _check_domain(self.path, remarks, domain)
        self._whole = remarks.whole if layout.code not in (IBM, IEEE) else None
        probes = _probes(layout.traces)
        headers = self.headers(probes)
        self.line_bytes = found = find_line_bytes(
            headers, layout.order, self.name, inline_byte, crossline_byte
        )
        finder = SurveyFinder(self.name, layout, remarks, found)
        lines = self._positions(headers, probes)
        self._survey = finder.find(headers, lines, self._every_header, (x_byte, y_byte), map_unit, datum)
        notes += [found.note, *finder.notes, *self._settle_samples(sample_format)]
        self._delay = None if start is not None else layout.axis.start
        self._first_delay = headers[0, 108:110].copy()
        self._ragged = start is None and bool(np.ptp(delays_of(headers, layout.order)))
        if self._ragged:
            self.axis, note = common_axis((records for _, records in self._scan()), layout, self.name)
            self.start_overruled = True
            notes.append(note)
        self.notes, self.reading = tuple(filter(None, notes)), tuple(finder.reading)

    def _settle_samples(self, stated: str | None) -> list[str]:
        """Settle whether the floats are IBM or IEEE, from a few traces."""
        layout, notes = self.layout, []
        records = self._records(np.unique(np.linspace(0, layout.traces - 1, _TRACES_TRIED).astype(np.int64)))
        if stated is not None:
            if stated not in _FLOATS or layout.sample_type.itemsize != 4:
                raise InputError(
                    f"{self.path} holds {layout.sample_format} samples, which cannot be read as '{stated}'."
                )
            self.layout = replace(layout, code=_FLOATS[stated])
        elif samples.mislabelled(records, layout):
            said, shown = ("ibm", "ieee") if layout.code == IBM else ("ieee", "ibm")
            self.layout = replace(layout, code=_FLOATS[shown])
            notes.append(
                f"{self.name} is labelled as {said.upper()} floats, but their bits show them to be {shown.upper()}. "
                f"To overrule this, give --sample-format {said}, or sample_format in a study."
            )
        if samples.without_fillers(samples.decode(records, self.layout, fused=False)):
            notes.append(f"{self.name} has samples such as 1e30, which were taken as undefined.")
        return notes

    def _every_header(self) -> tuple[Array, Array]:
        headers = np.concatenate([records[:, :TRACE_HEADER] for _, records in self._scan()])
        return headers, self._positions(headers, np.arange(len(headers)))

    @cached_property
    def geometry(self) -> Geometry:  # type: ignore[override]
        numbers = np.empty((2, self.layout.traces), dtype=np.int32)
        for rows, headers in self._scan():
            numbers[:, rows[0] : rows[-1] + 1] = self._positions(headers, rows)
        return self._survey.with_traces(numbers[0], numbers[1])

    def fields(self, bytes_: list[int]) -> Array:
        """Four-byte header fields of every trace, ``[field, trace]``."""
        columns = np.empty((len(bytes_), self.layout.traces), dtype=np.int32)
        for rows, headers in self._scan() if bytes_ else ():
            columns[:, rows[0] : rows[-1] + 1] = [field(headers, self.layout.order, byte) for byte in bytes_]
        return columns

    def headers(self, rows: Array) -> Array:
        """Trace headers as bytes, ``[trace, 240]``. Those of the traces just read are not read again."""
        rows, held = np.asarray(rows), self._reading.rows
        if len(held) and len(rows):
            place = np.minimum(np.searchsorted(held, rows), len(held) - 1)
            if np.array_equal(held[place], rows):
                return self._reading.records[place, :TRACE_HEADER]
        if len(consecutive(rows)) == 1:
            return self._records(rows)[:, :TRACE_HEADER]
        headers = np.empty((len(rows), TRACE_HEADER), dtype=np.uint8)
        with self._location.open("rb", buffering=0) as file:
            for row, header in zip(rows.tolist(), headers, strict=True):
                self._fill(file, row, header)
        return headers

    def _read(self, rows: Array) -> Array:
        return self._read_window(rows, ALL_SAMPLES)

    def _read_window(self, rows: Array, window: slice) -> Array:
        records, layout, reading = self._records(rows), self.layout, self._reading
        if self.is_presumed and not np.array_equal(
            self._positions(records, rows), positions(self.geometry, rows)
        ):
            raise OutOfOrder(f"The traces of {self.path} are not in order throughout.")
        if records.size <= 8 * _SCAN_BYTES:
            reading.rows, reading.records = rows.copy(), records
        # Kernels are for working through a large file, not for a glance at one.
        reading.samples += len(rows) * layout.axis.count
        fused = min(layout.traces * self.axis.count, 8 * reading.samples) >= samples.LARGE
        traces = samples.decode(records, layout, ALL_SAMPLES if self._ragged else window, fused=fused)
        traces[field(records, layout.order, 29, "i2") == DEAD] = np.nan
        samples.without_fillers(traces)
        if self._whole:
            traces = np.where(traces < 0, np.nan, traces / np.float32(self._whole))
        if self._ragged:
            return on_axis(traces, delays_of(records, layout.order), self.axis)[:, window]
        if self._delay is not None and (records[:, 108:110] != self._first_delay).any():
            for delay in set(live_delays(records, layout.order).tolist()) - {self._delay}:
                raise InputError(
                    f"{self.path} starts at {self._delay * 1e3:g} ms, but a few of its traces start at "
                    f"{delay * 1e3:g} ms. "
                    "Export it with one start time. If byte 109 is wrong, state the time with --start-ms."
                )
        return traces

    def _positions(self, headers: Array, rows: Array) -> Array:
        """The line numbers ``[2, trace]`` that the headers of ``rows`` give."""
        found, order = self.line_bytes, self.layout.order
        numbers = np.empty((2, len(rows)), dtype=np.int32)
        numbers[0] = field(headers, order, found.inline) // found.inline_scale if found.inline else 1
        numbers[1] = field(headers, order, found.crossline) if found.crossline else rows + 1
        return numbers

    def _scan(self) -> Iterator[tuple[Array, Array]]:
        step = max(1, _SCAN_BYTES // self._trace_size)
        for first in range(0, self.layout.traces, step):
            rows = np.arange(first, min(first + step, self.layout.traces))
            yield rows, self._records(rows)

    def _records(self, rows: Array) -> Array:
        records = np.empty((len(rows), self._trace_size), dtype=np.uint8)
        with self._location.open("rb", buffering=0) as file:
            for span in consecutive(rows):
                self._fill(file, int(rows[span.start]), records[span])
        if further := self.layout.extension:
            return np.delete(records, np.s_[TRACE_HEADER : TRACE_HEADER + further], axis=1)
        return records

    def _fill(self, file: io.FileIO, row: int, target: Array) -> None:
        file.seek(self.layout.start + row * self._trace_size)
        rest = target.data.cast("B")
        while len(rest):
            count = file.readinto(rest)
            if not count:
                raise InputError(f"{self.path} became shorter while it was being read.")
            rest = rest[count:]


def _check_domain(path: Path, remarks: Remarks, domain: str | None) -> list[str]:
    fix = 'If it is in time, say so with --domain time, or domain = "time" in a study.'
    if domain not in (None, "time"):
        raise InputError(f"{path}: only two-way time can be read, so the domain cannot be '{domain}'.")
    if remarks.depth and not domain:
        raise InputError(
            f"{path} is in depth: its text header says '{remarks.depth}'. Export it in two-way time. {fix}"
        )
    if remarks.doubt and not domain:
        return [
            f"Is {path.name} in depth? Its text header says '{remarks.doubt}'. It was read as two-way time. {fix}"
        ]
    return []


class _Reading(threading.local):
    """What one thread read last, and how many samples it has read in all. A copy starts empty."""

    rows = records = np.empty(0, dtype=np.uint8)
    samples = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return _Reading, ()


def presumed(volume: Volume) -> Volume:
    """The same volume without the scan of its headers, if it is a large SEG-Y file that seems to be sorted.

    Each trace that is read from it is checked against its header. If that raises ``OutOfOrder``, start again
    with the volume as it was opened.
    """
    if not isinstance(volume, SegyVolume) or "geometry" in vars(volume):
        return volume
    layout = volume.layout
    if layout.traces * layout.trace_size < _QUICKLY_SCANNED:
        return volume
    lines = find_lines(
        lambda rows: volume._positions(volume.headers(rows), rows), _probes(layout.traces), volume._survey
    )
    if lines is None:
        return volume
    twin = copy.copy(volume)
    twin.geometry, twin.is_presumed = lines, True
    return twin


def consecutive(rows: Array) -> list[slice]:
    """The stretches of ``rows`` that follow one another in the file."""
    edges = [0, *((rows[1:] - rows[:-1] != 1).nonzero()[0] + 1).tolist(), len(rows)] if len(rows) else []
    return list(map(slice, edges[:-1], edges[1:]))


def _probes(traces: int) -> Array:
    """Rows that show the geometry: short runs spread over the file."""
    starts = np.linspace(0, traces - 1, 64).astype(np.int64)
    return np.unique(np.minimum(starts[:, None] + np.arange(32), traces - 1))
