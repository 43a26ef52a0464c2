"""Volumes matched to one another by position and time."""

from collections.abc import Callable, Iterator

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.traces import MUTE_LENGTH, resample, without_mutes
from lithoscope.data.volume import Volume, read_window
from lithoscope.data.windows import inner, widened
from lithoscope.engine.mutes import mark_mutes
from lithoscope.errors import InputError
from lithoscope.formats.segy import samples
from lithoscope.formats.segy.lines import positions

_PIECE = 1 << 14


class Aligned(Volume):
    """A volume with the traces and times of ``like``, NaN where it has none. ``notes`` say what is lost.

    ``clean`` marks undefined samples before any are interpolated.
    """

    def __init__(self, volume: Volume, like: Volume, clean: Callable[[Array], Array]) -> None:
        large = len(volume.geometry) * volume.axis.count >= samples.LARGE
        self.source, self._clean = volume, mark_mutes if clean is without_mutes and large else clean
        self.name, self.path, self.axis, self.geometry = volume.name, volume.path, like.axis, like.geometry
        theirs, ours = volume.geometry, like.geometry
        if theirs.has_gathers:
            raise InputError(
                f"{volume.name} has several traces at one position. If it holds gathers, stack them first. "
                "If not, say at which bytes its inline and crossline numbers are."
            )
        notes = []
        self._in_step = len(theirs) == len(ours) and all(
            np.array_equal(positions(theirs, rows), positions(ours, rows)) for rows in pieces(ours)
        )
        if not self._in_step:
            shared = sum(int((self._their_rows(rows) >= 0).sum()) for rows in pieces(ours))
            if not shared:
                raise InputError(
                    f"{volume.name} ({theirs}) and {like.name} ({ours}) do not overlap. "
                    "Check that they are of one survey, and at which bytes their line numbers are."
                )
            if shared < len(ours):
                notes.append(
                    f"{volume.name} lacks {len(ours) - shared} of the {len(ours)} traces of {like.name}."
                )
            if shared < len(theirs):
                notes.append(
                    f"{len(theirs) - shared} traces of {volume.name} are not in {like.name}: left out."
                )
        if volume.axis.start > like.axis.end or volume.axis.end < like.axis.start:
            raise InputError(
                f"{volume.name} ({volume.axis}) and {like.name} ({like.axis}) do not overlap in time. "
                "Check the time of their first samples."
            )
        if str(volume.axis) != str(like.axis):
            notes.append(
                f"{volume.name} ({volume.axis}) was put on the times of {like.name} ({like.axis}). "
                "It is undefined where it does not reach."
            )
        self.notes = (*volume.notes, *notes)

    def _read(self, rows: Array) -> Array:
        traces = self._clean(self.source.read(rows if self._in_step else self._their_rows(rows)))
        return traces if self.source.axis == self.axis else resample(traces, self.source.axis, self.axis)

    def _read_window(self, rows: Array, window: slice) -> Array:
        if self.source.axis != self.axis:
            return super()._read_window(rows, window)
        read = widened(window, MUTE_LENGTH, self.axis.count)
        traces = read_window(self.source, rows if self._in_step else self._their_rows(rows), read)
        return np.ascontiguousarray(self._clean(traces)[:, inner(window, read)])

    def _their_rows(self, rows: Array) -> Array:
        return self.source.geometry.rows(*positions(self.geometry, rows))


def pieces(geometry: Geometry) -> Iterator[Array]:
    """All rows, a bounded number at a time."""
    return (np.arange(first, min(first + _PIECE, len(geometry))) for first in range(0, len(geometry), _PIECE))
