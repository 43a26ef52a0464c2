"""The compiled forms of ``warping``. All times are in samples."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.compiled.lanes import LANES, add_four, filled, four, load, product_plus, store
from lithoscope.inversion.warping import LEAST_LIVE, LOBES, STEPS


@kernel
def _warp(source: Array, target: Array, out: Array) -> None:
    """Where each sample lands when the knots ``source`` move to ``target``, as ``Structure.flatten`` has it."""
    done = 0
    for k in range(len(source) + 1):
        knot = max(k - 1, 0)
        slope, stop = 1.0, len(out)
        if k < len(source):
            stop = min(max(int(np.ceil(source[k])), done), len(out))
            if k:
                slope = (target[k] - target[knot]) / (source[k] - source[knot])
        offset = target[knot] - slope * source[knot]
        for i in range(np.uint32(done), np.uint32(stop)):
            out[i] = offset + slope * np.int32(i)
        done = stop


@kernel
def spread_layers(layers: Array, surfaces: Array, levels: Array, out: Array, where: Array) -> None:
    """Fill ``out`` and ``where`` with the results of ``unflattened``."""
    last, count = layers.shape[2] - 1, out.shape[2]
    place, above, share = np.empty(count), np.empty(count, np.uint32), np.empty(count, np.float32)
    for trace in range(len(layers)):
        _warp(surfaces[trace], levels, place)
        row = where[trace]
        for i in range(count):
            inside = place[i] if place[i] > 0 else 0.0
            inside = inside if inside < last else float(last)
            whole = min(np.int32(inside), np.int32(last - 1))
            row[i], above[i], share[i] = place[i], whole, inside - whole
        for p in range(3):
            column, row = layers[trace, p], out[p, trace]
            for i in range(count):
                upper = column[above[i]]
                row[i] = upper + share[i] * (column[above[i] + np.uint32(1)] - upper)


@kernel
def _interpolate(rows: Array, place: Array, sinc: Array, out: Array) -> None:
    """``rows[sample, 4]``, at fractional samples. ``LOBES`` rows of zeros lead them, and one more trails."""
    end = len(rows) - 2 * LOBES - 1
    for i in range(len(place)):
        sums = four(0)
        if -1 <= place[i] < end:
            step = np.uint32(np.int32((place[i] + 1) * STEPS + 0.5))
            first, fraction = 4 * np.int64(step // np.uint32(STEPS)), step % np.uint32(STEPS)
            for tap in range(2 * LOBES):
                sums = add_four(sinc[fraction, tap], rows, first + 4 * tap, sums)
        store(out, 4 * i, sums)


@kernel
def flatten_stacks(stacks: Array, surfaces: Array, levels: Array, sinc: Array, flat: Array) -> None:
    """Fill ``flat[trace, layer, 4]`` with up to three stacks, and last with 1 where they are all defined."""
    count, last, zero = stacks.shape[2], len(stacks) - 1, np.float32(0)
    rows, place = np.zeros((count + 2 * LOBES + 1, 4), np.float32), np.empty(flat.shape[1])
    body = rows.reshape(-1)[4 * LOBES :]
    for trace in range(len(flat)):
        a, b, c = stacks[0, trace], stacks[min(1, last), trace], stacks[last, trace]
        for i in range(count):
            live = (
                abs(a[i] + b[i] + c[i]) < np.inf
            )  # Numba tests isfinite as x - x, which fast math folds away.
            body[4 * i], body[4 * i + 1] = a[i] if live else zero, b[i] if live else zero
            body[4 * i + 2], body[4 * i + 3] = c[i] if live else zero, np.float32(live)
        _warp(levels, surfaces[trace], place)
        _interpolate(rows, place, sinc, flat[trace])


@kernel
def subtract_means(
    flat: Array, neighbours: Array, weights: Array, surfaces: Array, levels: Array, sinc: Array, traces: Array
) -> None:
    """Take from ``traces[stack, position, sample]`` the weighted mean of their flattened neighbours.

    The layers must number a multiple of ``LANES``.
    """
    size = flat.shape[1] * 4
    summed = np.zeros((flat.shape[1] + 2 * LOBES + 1, 4), np.float32)
    place, mean = np.empty(traces.shape[2]), np.empty((traces.shape[2], 4), np.float32)
    means = mean.reshape(-1)
    for position in range(len(neighbours)):
        for first in range(0, size, 4 * LANES):
            a = b = c = d = filled(0)
            for n in range(neighbours.shape[1]):
                if weights[position, n] > 0:
                    weight, at = filled(weights[position, n]), neighbours[position, n] * size + first
                    a = product_plus(weight, load(flat, at), a)
                    b = product_plus(weight, load(flat, at + LANES), b)
                    c = product_plus(weight, load(flat, at + 2 * LANES), c)
                    d = product_plus(weight, load(flat, at + 3 * LANES), d)
            at = 4 * LOBES + first
            store(summed, at, a)
            store(summed, at + LANES, b)
            store(summed, at + 2 * LANES, c)
            store(summed, at + 3 * LANES, d)
        _warp(surfaces[position], levels, place)
        _interpolate(summed, place, sinc, mean)
        for k in range(len(traces)):
            row, own = traces[k, position], means[k:]
            for i in range(len(row)):
                live = means[4 * i + 3]
                row[i] = row[i] - own[4 * i] / live if live > LEAST_LIVE else 0
