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
        strength, cleaned = np.zeros(times.shape), despiked(times)
        for axis, lines in enumerate(positions):
            if len(lines) > 2 * _FLANK:
                sharp = _sharp_steps(np.moveaxis(times, axis, -1), lines, least_throw)
                along = _smeared_steps(np.moveaxis(cleaned, axis, -1), lines, least_throw, sharp)
                strength = np.maximum(strength, np.moveaxis(along, -1, axis))
        # A fault is followed from where its throw is plain to where it has fallen to half the limit.
        pieces, _ = ndimage.label(strength > 0.5, np.ones((3, 3)))
        for number, box in enumerate(ndimage.find_objects(pieces), 1):
            piece = pieces[box] == number
            length = min(_SHORTEST, min(times.shape))
            if (strength[box][piece] > 1).sum() >= length and max(piece.shape) >= length:
                zones[box] |= piece & (known[box][piece].mean() < 0.5)
    return zones


def despiked(times: Array) -> Array:
    """A surface without lone mispicks. Its steps stay sharp."""
    window = (3, 3) if min(times.shape) > 2 else (1, 5) if len(times) < 3 else (5, 1)
    return ndimage.median_filter(times, window, mode="nearest")


def _sharp_steps(times: Array, lines: Array, least_throw: float) -> Array:
    """As ``_smeared_steps``, for a step between two nodes. That shows however tightly the surface is folded."""
    spans = np.diff(lines)
    dips = np.pad(np.diff(times) / spans, ((0, 0), (2, 2)), mode="reflect")
    far_left, left, across, right, far_right = (dips[:, k : k + len(spans)] for k in range(5))
    throw = np.abs(across - (left + right) / 2) * spans
    bending = np.maximum(np.abs(left - far_left), np.abs(right - far_right)) * spans
    found = np.where(throw > 2 * bending, throw / max(least_throw, 9 * float(np.median(throw))), 0)
    return np.maximum(np.pad(found, ((0, 0), (0, 1))), np.pad(found, ((0, 0), (1, 0))))


def _smeared_steps(times: Array, lines: Array, least_throw: float, sharp: Array) -> Array:
    """The throw at each node along the last axis, over the least that counts. A fold's flank has none.

    A step is given to the fewest nodes that explain most of it, starting from those that are ``sharp``.
    """
    count, margin = len(lines), 2 * _FLANK
    t = np.pad(times, ((0, 0), (margin, margin)), mode="reflect", reflect_type="odd")
    x = np.pad(lines.astype(float), margin, mode="reflect", reflect_type="odd")
    strength = sharp.copy()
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
        spanned = [strength[:, offset : offset + len(first)] for offset in range(width + 1)]
        found *= np.max(spanned, axis=0) < 0.7 * found
        if width > 2:  # A slight, wide step is as likely a fold.
            found *= found > 1
        for nodes in spanned:
            np.maximum(nodes, found, out=nodes)
    return strength
