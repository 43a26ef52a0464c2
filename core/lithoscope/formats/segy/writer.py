"""Writes SEG-Y, a block of traces at a time and in any order."""

import os
import struct
import textwrap
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np

from lithoscope import __version__
from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.formats.segy import samples
from lithoscope.formats.segy.layout import FILE_HEADER, IEEE, TEXT, TRACE_HEADER, Layout, without_revision_2
from lithoscope.formats.segy.lines import positions
from lithoscope.formats.segy.reader import consecutive
from lithoscope.formats.segy.samples import WHOLE
from lithoscope.formats.staging import refuse_input, reserve, sync, whole_file

_BLOCK_SAMPLES = 1_000_000
_FORMATS = {32: IEEE, 16: 3, 8: 8}


@runtime_checkable
class Headed(Protocol):
    """A volume that comes from SEG-Y, and has headers for its results to copy."""

    layout: Layout

    def headers(self, rows: Array) -> Array: ...


@dataclass(frozen=True)
class Storage:
    """How one file holds its samples. With fewer than 32 ``bits`` they are fractions, kept as whole numbers."""

    undefined: float
    bits: int = 32


class SegyWriter:
    """Files with the traces of ``like``, and with its headers and byte order if it has any.

    Once they are created, any thread or process that sees them may write its own rows. ``storage`` overrules
    ``undefined`` for some, and ``copies`` names the result of a file that is not named for its own.
    """

    def __init__(
        self,
        paths: Mapping[str, Path],
        like: Volume,
        undefined: float,
        storage: Mapping[str, Storage] | None = None,
        copies: Mapping[str, str] | None = None,
    ) -> None:
        if abs(undefined) > float(np.finfo(np.float32).max):
            raise InputError(
                f"SEG-Y cannot hold {undefined:g} for undefined samples. Choose a smaller value."
            )
        self.paths = {name: path.absolute() for name, path in paths.items()}
        self._storage = dict.fromkeys(paths, Storage(undefined)) | dict(storage or {})
        self._like, self._copies = like, copies or {}
        self._headed = like if isinstance(like, Headed) else None
        self._order = self._headed.layout.order if self._headed else ">"
        stated = self._headed and (self._headed.layout.length_unit or "m")
        self._states_unit = stated != like.geometry.map_unit
        self._retimed = getattr(like, "start_overruled", False)
        self._fused = len(paths) * len(like.geometry) * like.axis.count >= 4 * samples.LARGE
        self.sizes = {name: file_size(like, each.bits) for name, each in self._storage.items()}

    def create(self, texts: Mapping[str, Sequence[str]]) -> None:
        """Start each file with paragraphs of text for its header, and claim its space on the disk."""
        height = self._like.geometry.datum
        datum = [f"Seismic datum: {height:g} m above sea level"] if height else []
        for name, path in self.paths.items():
            storage = self._storage[name]
            held = [f"Undefined samples hold {storage.undefined:g}"]
            if storage.bits in WHOLE:
                held = [
                    f"Stored value of a probability of one: {WHOLE[storage.bits]}",
                    "Undefined samples hold -1",
                ]
            with path.open("wb") as file:
                file.write(_text_header([*datum, *held, *texts[name]]))
                file.write(self._binary_header(storage.bits))
                reserve(file, self.sizes[name])

    def write(self, rows: Array, traces: Mapping[str, Array]) -> dict[str, int]:
        """Write the same rows of every file, and count the undefined samples of each."""
        headers, spans = self._trace_headers(rows), consecutive(rows)
        by_bits: dict[int, Array] = {}
        undefined = {}
        for name, path in self.paths.items():
            storage, values = self._storage[name], traces[self._copies.get(name, name)]
            if storage.bits not in by_bits:
                by_bits[storage.bits] = np.empty((len(rows), _trace_size(self._like, storage.bits)), np.uint8)
                by_bits[storage.bits][:, :TRACE_HEADER] = headers
            records = by_bits[storage.bits]
            if storage.bits in WHOLE:
                undefined[name] = samples.encode_fractions(values, records, self._order, storage.bits)
            else:
                undefined[name] = samples.encode(
                    values, records, self._order, storage.undefined, fused=self._fused
                )
            # Opened for reading too, a network file system may write back a whole page, and so undo what
            # another machine wrote to the rest of it.
            with os.fdopen(os.open(path, os.O_WRONLY | getattr(os, "O_BINARY", 0)), "wb") as file:
                for span in spans:
                    file.seek(FILE_HEADER + int(rows[span.start]) * records.shape[1])
                    file.write(records[span].data)
        return undefined

    def sync(self) -> None:
        """Wait until all that was written is on the disk."""
        for path in self.paths.values():
            sync(path)

    def _binary_header(self, bits: int) -> bytes:
        like = self._like
        if self._headed:
            header = bytearray(without_revision_2(self._headed.layout.file_header))
        else:
            header = bytearray(FILE_HEADER)
            struct.pack_into(">hh", header, 3226, 1, 4)  # One trace an ensemble, stacked.
            struct.pack_into(">Hh", header, 3500, 0x0100, 1)  # Revision 1, traces of one length.
        for byte, value in (
            (3217, _microseconds(like.axis)),
            (3221, like.axis.count),
            (3225, _FORMATS[bits]),
            (3505, 0),
            *([(3255, 2 if like.geometry.map_unit == "ft" else 1)] if self._states_unit else []),
        ):
            struct.pack_into(self._order + "H", header, byte - 1, value)
        return bytes(header[TEXT:])

    def _trace_headers(self, rows: Array) -> Array:
        like, geometry = self._like, self._like.geometry
        fields: dict[tuple[int, str], Array | int] = {
            (115, "u2"): like.axis.count,
            (117, "u2"): _microseconds(like.axis),
        }
        if not self._headed or self._headed.layout.axis.start != like.axis.start or self._retimed:
            fields[109, "i2"], fields[215, "i2"] = _delay(like.axis)
        if self._headed:
            headers = self._headed.headers(rows)
        else:
            headers = np.zeros((len(rows), TRACE_HEADER), dtype=np.uint8)
            inline, crossline = positions(geometry, rows)
            fields |= {(1, "i4"): rows + 1, (29, "i2"): 1, (189, "i4"): inline, (193, "i4"): crossline}
            if geometry.transform is not None:
                x, y = geometry.coordinates_at(inline, crossline)
                fields |= {(71, "i2"): -100, (181, "i4"): np.rint(100 * x), (185, "i4"): np.rint(100 * y)}
        for (byte, kind), value in fields.items():
            headers[:, byte - 1 : byte - 1 + int(kind[1])].view(self._order + kind)[:, 0] = value
        return headers


def file_size(like: Volume, bits: int = 32) -> int:
    """The bytes of a file with the traces and times of ``like``."""
    return FILE_HEADER + len(like.geometry) * _trace_size(like, bits)


def _trace_size(like: Volume, bits: int) -> int:
    return TRACE_HEADER + bits // 8 * like.axis.count


def write_segy(path: str | Path, volume: Volume, *, undefined: float = 0.0) -> None:
    """Write a volume as SEG-Y, with line numbers at bytes 189 and 193 unless it has headers of its own.

    Parameters
    ----------
    path : str or Path
        The file.
    volume : Volume
        The volume.
    undefined : float
        What SEG-Y holds in place of NaN.
    """
    refuse_input(Path(path), [volume.path] if volume.path else [])
    count, step = len(volume.geometry), max(1, _BLOCK_SAMPLES // volume.axis.count)
    with whole_file(path) as staged:
        writer = SegyWriter({volume.name: staged}, volume, undefined)
        writer.create({volume.name: [volume.name, *getattr(volume, "header_lines", ())]})
        for first in range(0, count, step):
            rows = np.arange(first, min(first + step, count))
            writer.write(rows, {volume.name: volume.read(rows)})


def _microseconds(axis: TimeAxis) -> int:
    interval = round(axis.interval * 1e6)
    if not 0 < interval < 1 << 15 or axis.count >= 1 << 16:
        raise InputError(f"SEG-Y cannot hold {axis.count} samples at {axis.interval * 1e3:g} ms.")
    return interval


def _delay(axis: TimeAxis) -> tuple[int, int]:
    """The first sample's time in ms as a two-byte integer, and the scalar that goes with it."""
    for divisor in (1, 10, 100, 1000):
        value = axis.start * 1e3 * divisor
        if abs(value - round(value)) < 1e-3 * divisor and abs(value) < 1 << 15:
            return round(value), 0 if divisor == 1 else -divisor
    raise InputError(
        f"SEG-Y cannot hold a first sample at {axis.start * 1e3:g} ms. Start on a whole millisecond."
    )


def _text_header(paragraphs: Sequence[str]) -> bytes:
    """Forty cards of EBCDIC. Users' text is folded to printable ASCII, so it cannot break out of its card."""
    lines = [f"Lithoscope {__version__}"]
    for paragraph in paragraphs:
        letters = (c for c in unicodedata.normalize("NFKD", paragraph) if not unicodedata.combining(c))
        plain = "".join(c if " " <= c <= "~" else " " if c.isspace() else "?" for c in letters)
        lines += textwrap.wrap(plain.replace("((", "( ("), 76)
    lines = [*(lines + [""] * 38)[:38], "SEG Y REV1", "END TEXTUAL HEADER"]
    return "".join(f"C{number:2} {line:76}" for number, line in enumerate(lines, 1)).encode("cp037")
