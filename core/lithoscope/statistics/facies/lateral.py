"""Evidence pooled between neighbouring traces, along the layers."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.structure import Structure, warp

LARGEST_STEPOUT = 2
"""Traces to each side."""
MARGIN = 8
"""Samples by which a layer may differ between a trace and a neighbour. More is taken for a fault."""


def pool_along_layers(
    evidence: Array,
    neighbours: Array,
    start: float,
    interval: float,
    inline: Array,
    crossline: Array,
    structure: Structure,
) -> Array:
    """A bell-weighted mean ``[facies, position, sample]`` of log evidence ``[facies, trace, sample]``.

    The neighbours' errors are much the same, so their evidence is averaged and not added up. ``neighbours``
    is as a ``Block`` gives it, and the samples lie ``interval`` seconds apart from ``start``.
    """
    stepout = neighbours.shape[1] // 2
    centres, samples = neighbours[:, stepout, stepout], np.arange(evidence.shape[-1])
    surfaces = (structure.surfaces(inline, crossline) - start) / interval
    live: Array = np.isfinite(evidence.sum(axis=0))
    # The last channel carries the weight, so that what is undefined counts for nothing.
    padded = np.pad(np.where(live, [*evidence, live], 0), [(0, 0), (0, 0), (MARGIN, MARGIN + 1)]).astype(
        np.float32
    )
    flat, total = (
        padded.reshape(len(padded), -1),
        np.zeros((len(padded), len(centres), len(samples)), np.float32),
    )
    for i, j in np.ndindex(neighbours.shape[1:]):
        others = neighbours[:, i, j]
        shift = warp(samples, surfaces[centres, None], surfaces[others, None]) - samples
        usable = (others >= 0)[:, None] & (np.abs(shift) < MARGIN)
        weight = usable * np.exp(-((i - stepout) ** 2 + (j - stepout) ** 2) / stepout)
        position = samples + MARGIN + shift * usable
        below = position.astype(np.intp) + np.maximum(others, 0)[:, None] * padded.shape[-1]
        for step, share in ((0, 1 - position % 1), (1, position % 1)):
            total += flat.take(below + step, axis=1) * (weight * share).astype(np.float32)
    return np.divide(total[:-1], total[-1], out=np.full_like(total[:-1], np.nan), where=live[centres])
