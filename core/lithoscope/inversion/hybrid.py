"""Carries what waveform inversions found at a few places along the layers, to correct a linear inversion.

Mallick's hybrid inversion puts such places into the low-frequency model. A flattened gather has no travel times, and
so nothing to add at those frequencies. What the places do know is the linear inversion's error within the seismic's
band, which lasts as far as the beds that cause it. That is what is kriged here.
"""

from itertools import product

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.structure import Structure
from lithoscope.data.volume import Volume
from lithoscope.records import record

FEWEST_PLACES = 3

_SHARES, _RANGES = np.linspace(0, 0.95, 20), (1.0, 2.0, 4.0, 8.0)


@record
class Anchors:
    """Corrections ``[place, layer]`` to the logarithm of a property, on the flattened times of ``axis``.

    ``lines`` are ``[place, 2]``. Two places share ``share`` of their corrections' variance if they are close, and
    0.37 of that at ``length`` m. ``skill`` is the part of each that the others predict.
    """

    structure: Structure
    axis: TimeAxis
    corrections: Array
    lines: Array
    spacing: tuple[float, float]
    share: float
    length: float
    skill: float

    @classmethod
    def fit(
        cls,
        structure: Structure,
        axis: TimeAxis,
        corrections: Array,
        lines: Array,
        spacing: tuple[float, float],
    ) -> "Anchors":
        """With the share and the range that best predict each place from the others. If none do, none is carried."""
        apart = _distances(lines * spacing, lines * spacing)
        usual = float(np.median(np.sort(apart)[:, 1]))

        def misfit(share: float, length: float) -> float:
            inverse = np.linalg.inv(_covariance(apart, share, length))
            return float(np.mean((inverse @ corrections / np.diag(inverse)[:, None]) ** 2))

        share, length = min(product(_SHARES, usual * np.array(_RANGES)), key=lambda each: misfit(*each))
        skill = 1 - misfit(share, length) / (misfit(0.0, usual) + 1e-30)
        return cls(structure, axis, corrections, lines, spacing, float(share), float(length), skill)

    def at(self, inline: Array, crossline: Array, times: Array) -> Array:
        """The correction ``[position, time]``, by simple kriging: it fades far from the places."""
        places = self.lines * self.spacing
        covariance = _covariance(_distances(places, places), self.share, self.length)
        near = self.share * np.exp(
            -_distances(np.column_stack([inline, crossline]) * self.spacing, places) / self.length
        )
        blended = near @ np.linalg.solve(covariance, self.corrections)
        flattened = self.structure.flatten(inline[:, None], crossline[:, None], times)
        return np.array(
            [np.interp(at, self.axis.times, row, 0, 0) for at, row in zip(flattened, blended, strict=True)]
        )


class Correction(Volume):
    """The correction of some anchors, on the traces and times of ``like``."""

    def __init__(self, anchors: Anchors, like: Volume) -> None:
        self.anchors, self.name = anchors, "waveform inversions"
        self.path, self.axis, self.geometry = like.path, like.axis, like.geometry

    def _read(self, rows: Array) -> Array:
        lines = self.geometry.inline[rows], self.geometry.crossline[rows]
        return self.anchors.at(*lines, self.axis.times).astype(np.float32)


def _distances(first: Array, second: Array) -> Array:
    return np.linalg.norm(first[:, None] - second, axis=-1)


def _covariance(apart: Array, share: float, length: float) -> Array:
    return share * np.exp(-apart / length) + (1 - share) * np.eye(len(apart))
