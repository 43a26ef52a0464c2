"""Places a velocity volume that has line numbers of its own on those of the seismic."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry
from lithoscope.data.volume import Volume
from lithoscope.errors import InputError


class _Renumbered(Volume):
    def __init__(self, volume: Volume, geometry: Geometry) -> None:
        self._volume, self.geometry = volume, geometry
        self.name, self.axis, self.notes = volume.name, volume.axis, volume.notes

    def _read(self, rows: Array) -> Array:
        return self._volume.read(rows)


def on_lines_of(volume: Volume, seismic: Geometry) -> tuple[Volume, list[str]]:
    """The volume by the seismic's line numbers, and what had to be done for that, in words."""
    own, notes = volume.geometry, []
    if own.transform is not None and seismic.transform is not None:
        lines = np.array(seismic.lines_at(*own.coordinates_at(own.inline, own.crossline)))
        apart = np.abs(lines - [own.inline, own.crossline]).max(axis=1) > 2 * np.array(seismic.steps)
        inline, crossline = np.rint(lines).astype(np.int64)
        placed = Geometry(inline, crossline, seismic.transform)
        if apart.any() and _meets(placed, seismic):
            volume = _Renumbered(volume, placed)
            notes.append(
                f"{volume.name} is numbered differently from the seismic, and was placed by its X and Y."
            )
        elif apart.any():
            notes.append(
                f"The X and Y of {volume.name} lie outside the seismic, so it was placed by its line numbers."
            )
    if len(own) > 1 and not _meets(volume.geometry, seismic):
        raise InputError(
            f"{volume.name} ({own}) lies outside the seismic ({seismic}). Check that it belongs to this survey, "
            "and the header bytes of its line numbers."
        )
    return volume, notes


def _meets(own: Geometry, seismic: Geometry) -> bool:
    """Whether their ranges overlap, or miss by less than the gap between velocity functions."""
    pairs = [(own.crosslines, seismic.crosslines)]
    if len(own.inlines) > 1 or len(seismic.inlines) > 1:
        pairs.append((own.inlines, seismic.inlines))
    return all(
        max(a[0] - b[-1], b[0] - a[-1]) <= max(np.diff(a).max(initial=0), np.ptp(b) / 2) for a, b in pairs
    )
