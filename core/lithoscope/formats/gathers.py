"""Offset and angle gathers in SEG-Y, and the volumes that are made from them as they are read."""

import struct
import threading
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.traces import without_mutes
from lithoscope.data.units import FOOT
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError
from lithoscope.formats.segy.positions import OFFSET
from lithoscope.formats.segy.reader import SegyVolume
from lithoscope.gathers.conditioning import Conditioning
from lithoscope.gathers.stacking import angle_gathers, angle_stacks, check_ranges, mean_angle
from lithoscope.gathers.velocity import VelocityField

_CHUNK_SAMPLES = 400_000
_LARGEST_ANGLE = 90


class KeyedVolume(Volume):
    """Gathers that are not SEG-Y. ``keys`` holds the offset of each trace in m, or its angle in degrees."""

    keys: Array


class Gathers:
    """Moveout-corrected gathers, 2D or 3D, in any order of traces and with any fold.

    The header field at ``byte``, times ``scale``, is the angle in degrees, or the offset if there is a
    ``velocity``. Its sign is ignored. ``geometry`` has one row for each gather.

    Parameters
    ----------
    volume : Volume
        The traces of all the gathers.
    velocity : VelocityField, optional
        For offset gathers.
    conditioning : Conditioning, optional
        Mutes and trim statics.
    byte : int
        Of the trace header, from 1.
    scale : float
        From that field to m or degrees.
    """

    def __init__(
        self,
        volume: Volume,
        *,
        velocity: VelocityField | None = None,
        conditioning: Conditioning | None = None,
        byte: int = OFFSET,
        scale: float = 1.0,
    ) -> None:
        if not isinstance(volume, SegyVolume | KeyedVolume):
            raise InputError(
                f"{volume.name}: gathers are read from SEG-Y or a pre-stack store. This is neither."
            )
        if not volume.geometry.has_gathers:
            raise InputError(
                f"{volume.name} has one trace at each position. If it holds gathers, give the header bytes of their "
                "line numbers. On a 2D line the crossline is the CDP, usually at byte 21."
            )
        if not (1 <= byte <= 237 and scale > 0):
            raise InputError("The header byte must lie from 1 to 237, and its scale be above zero.")
        self.volume, self.velocity, self.byte = volume, velocity, byte
        self.conditioning = conditioning or Conditioning()
        self.axis, self.notes = volume.axis, volume.notes
        keys = volume.keys if isinstance(volume, KeyedVolume) else volume.fields([byte])[0]
        self.keys = np.abs(keys.astype(np.float32)) * np.float32(scale)
        self._check_keys()
        traces = volume.geometry
        self._order = np.lexsort((self.keys, traces.crossline, traces.inline))
        inline, crossline = traces.inline[self._order], traces.crossline[self._order]
        starts = np.flatnonzero(np.append(True, (np.diff(inline) != 0) | (np.diff(crossline) != 0)))
        as_filed = np.argsort(np.minimum.reduceat(self._order, starts))
        self._starts, self.folds = starts[as_filed], np.diff(starts, append=len(traces))[as_filed]
        self.geometry = traces.with_traces(inline[self._starts], crossline[self._starts])
        if velocity:
            self._check_velocity(velocity)

    def read(self, rows: Array, *, conditioned: bool = True) -> tuple[Array, Array]:
        """Gathers ``[gather, trace, sample]``, near traces first and NaN where they have none, and their
        angles.

        Parameters
        ----------
        rows : ndarray
            Of the gathers.
        conditioned : bool
            Whether to mute and flatten them.

        Returns
        -------
        tuple[ndarray, ndarray]
            The traces, and their angles in degrees.
        """
        place = np.arange(self.folds[rows].max())
        present = place < self.folds[rows, None]
        members = np.where(present, self._order[np.where(present, self._starts[rows, None] + place, 0)], -1)
        wanted, back = np.unique(members, return_inverse=True)
        traces = without_mutes(self.volume.read(wanted))[back.reshape(members.shape)]
        keys = np.where(present, self.keys[members].astype(float), np.nan)
        angles = keys[..., None]
        if self.velocity:
            inline, crossline = self.geometry.inline[rows], self.geometry.crossline[rows]
            angles = self.velocity.angles(inline, crossline, keys, self.axis)
        return self.conditioning.apply(traces, keys, angles, self.axis) if conditioned else traces, angles

    @property
    def typical_row(self) -> int:
        """A gather of the usual fold or more, from the middle of the file."""
        full = np.flatnonzero(self.folds >= np.median(self.folds))
        return int(full[len(full) // 2])

    def held(self, ranges: Sequence[Sequence[float]]) -> list[Sequence[float]]:
        """The angle ranges in which the gathers have any trace.

        Parameters
        ----------
        ranges : Sequence[Sequence[float]]
            The first and last angle of each stack, in degrees.

        Returns
        -------
        list[Sequence[float]]
            Those ranges.
        """
        return [pair for pair, held in zip(ranges, self._angles_in(ranges), strict=True) if len(held)]

    def default_ranges(self, count: int = 3) -> list[tuple[float, float]]:
        """Equal angle ranges in whole degrees, up to 36° or the median angle of the outer mute.

        Parameters
        ----------
        count : int
            How many.

        Returns
        -------
        list[tuple[float, float]]
            In degrees.
        """
        rows = np.unique(np.linspace(0, len(self.geometry) - 1, 9).astype(np.int64))
        traces, angles = self.read(rows)
        live = np.isfinite(traces)
        used = live.any(axis=1)
        if not used.any():
            raise InputError(f"{self.volume.name} has no live samples after its mutes.")
        first = int(np.median(np.where(live, angles, np.inf).min(axis=1)[used]))
        last = min(36, round(float(np.median(np.where(live, angles, 0).max(axis=1)[used]))))
        if last - first < 4 * count:
            raise InputError(
                f"{self.volume.name} mostly spans only {first}° to {last}°. Give the ranges to stack."
            )
        edges = np.linspace(first, last, count + 1).round().tolist()
        return list(pairwise(edges))

    def stacks(self, ranges: Sequence[Sequence[float]]) -> dict[float, Volume]:
        """A volume for each range of angles, by its mean angle. Each gather is read once for all of them.

        Parameters
        ----------
        ranges : Sequence[Sequence[float]]
            The first and last angle of each stack, in degrees.

        Returns
        -------
        dict[float, Volume]
            By angle in degrees.
        """
        centres = []
        for (first, last), held in zip(ranges, self._angles_in(ranges), strict=True):
            if not len(held):
                raise InputError(
                    f"{self.volume.name} has no angle from {first:g}° to {last:g}°. "
                    f"Its angles run from {self.keys.min():g}° to {self.keys.max():g}°."
                )
            centres.append(round(mean_angle(held), 1))
        if len(set(centres)) < len(centres):
            raise InputError("Two ranges have the same mean angle. Remove one.")
        stacker = _Stacker(self, ranges, centres)
        return {centre: _Stack(stacker, k) for k, centre in enumerate(centres)}

    def as_angles(self, angles: Sequence[int]) -> Volume:
        """Conditioned gathers at these increasing whole degrees, which the headers hold at byte 37.

        Parameters
        ----------
        angles : Sequence[int]
            Angles of incidence in degrees, ``[angle]``.

        Returns
        -------
        Volume
            With one trace for each gather and angle.
        """
        return _AngleGathers(self, np.array(angles))

    def chunks(self, rows: Array) -> list[Array]:
        """Split ``rows`` into blocks of gathers that fit in memory.

        Parameters
        ----------
        rows : ndarray
            Rows of the traces, ``[trace]``.

        Returns
        -------
        list[ndarray]
            Rows, in order.
        """
        step = max(1, _CHUNK_SAMPLES // (int(self.folds[rows].max()) * self.axis.count))
        return np.split(rows, range(step, len(rows), step))

    def headers(self, rows: Array, angles: Array | int) -> Array:
        """The header of each gather's nearest trace, marked live, and with an angle in place of its offset.

        Parameters
        ----------
        rows : ndarray
            Rows of the traces, ``[trace]``.
        angles : ndarray or int
            Angles of incidence in degrees, ``[angle]``.

        Returns
        -------
        ndarray
            Bytes, ``[trace, 240]``.
        """
        assert isinstance(self.volume, SegyVolume)
        headers, order = self.volume.headers(self._order[self._starts[rows]]).copy(), self.volume.layout.order
        for byte, kind, value in ((OFFSET, "i4", angles), (29, "i2", 1)):
            headers[:, byte - 1 : byte - 1 + int(kind[1])].view(order + kind)[:, 0] = value
        return headers

    def __str__(self) -> str:
        velocity = f"velocity {self.velocity.volume.name}" if self.velocity else ""
        keys = (
            f"{self.keys.min():g} to {self.keys.max():g} {'m' if velocity else 'degrees'}"
            + f" at byte {self.byte}" * isinstance(self.volume, SegyVolume)
        )
        return ", ".join(filter(None, (self.volume.name, keys, velocity, str(self.conditioning))))

    def _angles_in(self, ranges: Sequence[Sequence[float]]) -> list[Array]:
        """The angles of each range. Offsets may give any."""
        limits = check_ranges(ranges)
        if self.velocity:
            return [np.linspace(first, last, 201) for first, last in ranges]
        present = np.unique(self.keys)
        return [present[(present >= low) & (present < high)] for low, high in limits]

    def _check_keys(self) -> None:
        layout = self.volume.layout if isinstance(self.volume, SegyVolume) else None
        place = f"{self.volume.name}: {f'byte {self.byte}' if layout else 'the offset'}"
        least, most = self.keys.min(), self.keys.max()
        if least == most:
            raise InputError(f"{place} is {most:g} in every trace. Give the byte of the offset or the angle.")
        if self.velocity is None and most >= _LARGEST_ANGLE:
            raise InputError(
                f"{place} runs to {most:g}, too large for an angle. Give a velocity field if it is the offset, or a "
                "scale such as 0.01 if it is in hundredths of a degree."
            )
        if self.velocity and most < _LARGEST_ANGLE:
            raise InputError(
                f"{place} runs only to {most:g}, too small for an offset in metres. Leave out the velocity field if it "
                "is the angle, or give a scale."
            )
        if self.velocity and layout and layout.length_unit == "ft":
            self.keys *= np.float32(FOOT)
            self.notes += (
                f"{self.volume.name}: its binary header says feet, so offsets were taken as feet.",
            )

    def _check_velocity(self, velocity: VelocityField) -> None:
        ours, theirs, name = self.geometry, velocity.volume.geometry, velocity.volume.name
        if len(theirs) == 1:
            return
        pairs = [(ours.crosslines, theirs.crosslines)]
        if len(ours.inlines) > 1 or len(theirs.inlines) > 1:
            pairs.append((ours.inlines, theirs.inlines))
        if any(b[0] - np.ptp(b) / 4 > a[-1] or b[-1] + np.ptp(b) / 4 < a[0] for a, b in pairs):
            raise InputError(
                f"{name} ({theirs}) does not cover {self.volume.name} ({ours}). Check its line numbers."
            )


class _Stacker:
    """Makes all the stacks of some gathers, and keeps them while the same thread asks for the same rows."""

    def __init__(self, gathers: Gathers, ranges: Sequence[Sequence[float]], centres: list[float]) -> None:
        self.gathers, self.ranges, self.centres = gathers, ranges, centres
        self._reading = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Stacker, (self.gathers, self.ranges, self.centres)

    def stacks(self, rows: Array) -> Array:
        if not np.array_equal(getattr(self._reading, "rows", ()), rows):
            parts = (self.gathers.read(part) for part in self.gathers.chunks(rows))
            self._reading.stacks = np.concatenate(
                [angle_stacks(*part, self.ranges, self.centres) for part in parts]
            )
            self._reading.rows = rows.copy()
        return self._reading.stacks


class _Derived(Volume):
    """A volume with the file header of the gathers that it is made from, but its own fold and sorting."""

    def __init__(self, gathers: Gathers, geometry: Geometry, what: str, fold: int) -> None:
        self.gathers, self.geometry, self.axis = gathers, geometry, gathers.axis
        self.name, self.path, self.notes = f"{what} of {gathers}", gathers.volume.path, gathers.notes
        if not isinstance(gathers.volume, SegyVolume):
            return
        layout, self.start_overruled = gathers.volume.layout, gathers.volume.start_overruled
        header = bytearray(layout.file_header)
        for byte, value in ((3213, fold), (3227, fold), (3229, 4 if fold == 1 else 2)):
            struct.pack_into(layout.order + "h", header, byte - 1, value)
        self.layout = replace(layout, file_header=bytes(header))


class _Stack(_Derived):
    def __init__(self, stacker: _Stacker, index: int) -> None:
        first, last = stacker.ranges[index]
        super().__init__(stacker.gathers, stacker.gathers.geometry, f"{first:g}-{last:g} degree stack", 1)
        self._stacker, self._index = stacker, index

    def headers(self, rows: Array) -> Array:
        return self.gathers.headers(rows, 0)

    def _read(self, rows: Array) -> Array:
        return self._stacker.stacks(rows)[:, self._index].copy()


class _AngleGathers(_Derived):
    def __init__(self, gathers: Gathers, angles: Array) -> None:
        if not (
            len(angles) and (np.diff(angles) > 0).all() and 0 <= angles[0] <= angles[-1] < _LARGEST_ANGLE
        ):
            raise InputError("The angles of a gather must increase, from 0 to below 90 degrees.")
        if not isinstance(gathers.volume, SegyVolume):
            raise InputError(
                f"Gathers are written only from SEG-Y, whose headers they keep. Export {gathers.volume.name}."
            )
        positions = gathers.geometry
        lines = (np.repeat(numbers, len(angles)) for numbers in (positions.inline, positions.crossline))
        super().__init__(gathers, positions.with_traces(next(lines), next(lines)), "angles", len(angles))
        self._angles = angles

    def headers(self, rows: Array) -> Array:
        return self.gathers.headers(rows // len(self._angles), self._angles[rows % len(self._angles)])

    def _read(self, rows: Array) -> Array:
        positions, back = np.unique(rows // len(self._angles), return_inverse=True)
        parts = (self.gathers.read(part) for part in self.gathers.chunks(positions))
        return np.concatenate([angle_gathers(*part, self._angles) for part in parts])[
            back, rows % len(self._angles)
        ]
