"""Carries traces along the layering. All times here are in samples.

Each job is written twice. ``warping_kernel`` does blocks of traces, and NumPy the few that a host asks for at a time.
"""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import FEW_TRACES
from lithoscope.data.structure import warp

LOBES = 3
STEPS = 256


def _sinc_table() -> Array:
    """Kaiser-windowed sinc weights ``[fraction of a sample, tap]``."""
    distance = np.linspace(0, 1, STEPS + 1)[:, None] - np.arange(1 - LOBES, LOBES + 1)
    weights = np.sinc(distance) * np.i0(3.5 * np.sqrt(1 - (distance / LOBES) ** 2))
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


_SINC = _sinc_table()
LEAST_LIVE = 0.25


def unflattened(layers: Array, surfaces: Array, levels: Array, count: int) -> tuple[Array, Array]:
    """Interpolate ``layers[trace, 3, layer]`` linearly onto ``count`` samples, as ``[3, trace, sample]``.

    Horizons lie at the samples ``surfaces[trace, horizon]`` and the layers ``levels``. Each sample's layer
    is given too.
    """
    if len(layers) > FEW_TRACES:
        from lithoscope.inversion.warping_kernel import spread_layers

        values, place = (
            np.empty((3, len(layers), count), np.float32),
            np.empty((len(layers), count), np.float32),
        )
        spread_layers(layers, surfaces, levels, values, place)
        return values, place
    place = warp(np.arange(count), surfaces[:, None], levels)
    inside = np.clip(place, 0, layers.shape[2] - 1)[:, None]
    below = np.minimum(inside.astype(np.intp), layers.shape[2] - 2)
    upper, lower = (np.take_along_axis(layers, below + k, axis=2) for k in (0, 1))
    values = upper + (inside - below).astype(np.float32) * (lower - upper)
    return values.transpose(1, 0, 2), place.astype(np.float32)


def less_neighbours(stacks: Array, around: Array, weights: Array, surfaces: Array, levels: Array) -> Array:
    """The middle trace of each row of ``around``, less the mean of the row on the same layer.

    The mean has ``weights``, and takes only samples at which the stacks ``[stack, trace, sample]`` are defined.
    """
    layers = warp(np.array([0.0, stacks.shape[2] - 1]), surfaces[:, None], levels)
    first = np.floor(layers.min()) - LOBES
    count, levels = int(layers.max() - first) + 2 + LOBES, levels - first
    centres = around[:, around.shape[1] // 2]
    stacks = np.where(np.isfinite(stacks.sum(axis=0)), stacks, np.nan) if len(stacks) > 3 else stacks
    stacks = np.ascontiguousarray(stacks, np.float32)
    excess = stacks.take(centres, axis=1)
    if stacks.shape[1] > FEW_TRACES:
        from lithoscope.inversion.warping_kernel import flatten_stacks, subtract_means

        flat = np.empty((stacks.shape[1], -(-count // 16) * 16, 4), np.float32)
        for k in range(0, len(stacks), 3):
            flatten_stacks(stacks[k : k + 3], surfaces, levels, _SINC, flat)
            subtract_means(flat, around, weights, surfaces[centres], levels, _SINC, excess[k : k + 3])
        return excess
    live = np.isfinite(stacks.sum(axis=0))
    rows = np.concatenate([np.where(live, stacks, 0), live[None]]).transpose(1, 2, 0)
    flat = _interpolated(rows, warp(np.arange(count), levels, surfaces[:, None]))
    total = np.einsum("pn,pnlk->plk", weights, flat[around])
    mean = _interpolated(total, warp(np.arange(stacks.shape[2]), surfaces[centres, None], levels)).transpose(
        2, 0, 1
    )
    return np.where(mean[-1] > LEAST_LIVE, excess - mean[:-1] / np.maximum(mean[-1], LEAST_LIVE), 0)


def _interpolated(rows: Array, place: Array) -> Array:
    """``rows[trace, sample, channel]`` at the fractional samples ``place[trace, n]``, and zero beyond them."""
    traces, count, channels = rows.shape
    padded = np.zeros((traces, count + 2 * LOBES + 1, channels), np.float32)
    padded[:, LOBES : LOBES + count] = rows
    inside = (place >= -1) & (place < count)
    first, fraction = np.divmod((np.where(inside, place + 1, 0) * STEPS + 0.5).astype(np.intp), STEPS)
    first += padded.shape[1] * np.arange(traces)[:, None]
    taps = padded.reshape(-1, channels).take(first[..., None] + np.arange(2 * LOBES), axis=0)
    return (_SINC.take(fraction, axis=0)[..., None, :] @ taps)[..., 0, :] * inside[..., None]
