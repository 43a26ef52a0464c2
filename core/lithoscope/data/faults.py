"""Finds faults from steps in horizons."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from lithoscope.arrays import Array

_WIDTHS = (1, 2, 4, 6)
"""A step may be smeared over so many nodes."""
_FLANK = 3
"""Dip is measured over so many nodes on each side of a step."""
_SHORTEST = 8
_SAME_FAULT = 12
"""A dipping fault cuts each horizon in another place. Within so many nodes it is taken for the same one."""


def fault_zones(surfaces: Sequence[Array], positions: Sequence[Array], least_throw: float) -> Array:
    """The nodes ``[inline, crossline]`` that lie on a fault in any surface, given shallowest first."""
    zones = np.zeros(surfaces[0].shape, dtype=bool)
    for times in surfaces:
        known = ndimage.maximum_filter(zones, 2 * _SAME_FAULT + 1)
        strength = np.zeros(times.shape)
        for axis, lines in enumerate(positions):
            if len(lines) > 2 * _FLANK:
                along = _steps(np.moveaxis(times, axis, -1), lines, least_throw)
                strength = np.maximum(strength, np.moveaxis(along, -1, axis))
        # A fault is followed from where its throw is plain to where it has fallen to half the limit.
        pieces, _ = ndimage.label(strength > 0.5, np.ones((3, 3)))
        for number, box in enumerate(ndimage.find_objects(pieces), 1):
            piece = pieces[box] == number
            length = min(_SHORTEST, min(times.shape))
            if (strength[box][piece] > 1).sum() >= length and max(piece.shape) >= length:
                zones[box] |= piece & (known[box][piece].mean() < 0.5)
    return zones


def _steps(times: Array, lines: Array, least_throw: float) -> Array:
    """The throw at each node along the last axis, over the least that counts. A fold's flank has none."""
    count, margin = len(lines), 2 * _FLANK
    t = np.pad(times, ((0, 0), (margin, margin)), mode="reflect", reflect_type="odd")
    x = np.pad(lines.astype(float), margin, mode="reflect", reflect_type="odd")
    strength = np.zeros(times.shape)
    for width in _WIDTHS:
        first = margin + np.arange(count - width)
        knots = [first + k for k in (-margin, -_FLANK, 0, width, width + _FLANK, width + margin)]
        far_left, left, across, right, far_right = (
            (t[:, b] - t[:, a]) / (x[b] - x[a])
            for a, b in zip(knots, knots[1:], strict=False)  # noqa: RUF007
        )
        span = x[first + width] - x[first]
        steps = np.stack([across - left, across - right]) * span
        throw = np.abs(steps).min(axis=0) * (steps[0] * steps[1] > 0)
        bending = np.minimum(np.abs(left - far_left), np.abs(right - far_right)) * span
        noise = 1.48 * np.median(np.abs(steps.mean(axis=0)))
        found = np.where(throw > 3 * bending, throw / max(least_throw, 6 * noise), 0)
        for offset in range(width + 1):
            nodes = strength[:, offset : offset + len(first)]
            np.maximum(nodes, found, out=nodes)
    return strength
