"""The layers of ``ConvolutionalNetwork`` and their gradients, compiled.

Every layer is ``[channel, sample]`` on the same samples, with ``guard`` zeros at both ends. Near the ends a
layer's values are of no use, but they reach no sample whose output is kept.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.compiled.lanes import (
    LANES,
    WIDE,
    exp2,
    filled,
    filled_wide,
    load,
    load_wide,
    product_plus,
    store,
    total,
)

_GROUP = 5
"""Channels whose sums are held at once."""
_RUN = 2048
"""Samples of a long series that go through all the layers together."""


def outputs(layers: Sequence[Array], gaps: Sequence[int], output: Array, series: Array) -> Array:
    """What the weights ``output`` make of the last layer, without the sum of the ``gaps`` at each end."""
    margin = sum(gaps)
    guard, pitch, channels = _sizes(output.shape[1], gaps, _RUN + 2 * margin)
    first, *others = map(_by_group, layers)
    result = np.empty((len(output), series.shape[1] - 2 * margin), np.float32)
    _outputs(
        first,
        np.array(others or np.empty((0, *first.shape)), np.float32),
        np.array(gaps, np.int64),
        np.array(output, np.float32, order="C"),
        np.require(series, np.float32, ["C_CONTIGUOUS", "WRITEABLE"]),
        guard,
        _aligned((len(series), pitch)),
        _aligned((2, channels, pitch)),
        result,
    )
    return result


class Layers:
    """Room for all the layers of a network over ``length`` samples, and for their gradients."""

    def __init__(self, inputs: int, width: int, gaps: Sequence[int], length: int) -> None:
        self._gaps, self._width = gaps, width
        self._guard, pitch, channels = _sizes(width, gaps, length)
        self._series = _aligned((inputs, pitch))
        self._hidden, self._slopes = _aligned((2, len(gaps), channels, pitch))
        self._back = _aligned((channels, pitch))

    def forward(self, layers: Sequence[Array], series: Array) -> Array:
        """The last layer of a series ``[input, sample]``, from each one's weights. The next call overwrites it."""
        guard, length = self._guard, series.shape[1]
        source, self._length = self._series, length
        source[:, guard : guard + length] = series
        for number, (layer, gap) in enumerate(zip(layers, self._gaps, strict=True)):
            hidden, slopes = self._hidden[number], self._slopes[number]
            _layer(_by_group(layer), source, gap, guard, length, hidden, number > 0, slopes, True)
            source = hidden
        return source[: self._width, guard : guard + length]

    def backward(self, layers: Sequence[Array], slope: Array, first: int) -> list[Array]:
        """The gradient of each layer, from that of the last one's values from the sample ``first`` on."""
        guard, width, back, gradients = self._guard, self._width, self._back, []
        back[:] = 0
        back[:width, guard + first : guard + first + slope.shape[1]] = slope
        for number in reversed(range(len(layers))):
            layer, gap, slopes = layers[number], self._gaps[number], self._slopes[number]
            source = self._hidden[number - 1] if number else self._series
            gradient = np.empty((len(back), layer.shape[1]), np.float32)
            slopes *= back
            _gradient(slopes, source, gap, guard, self._length, gradient)
            gradients.append(gradient[:width])
            if number:
                reverse = np.zeros_like(layer)
                reverse[:, :-1] = layer[:, :-1].reshape(width, 3, width).T[:, ::-1].reshape(width, -1)
                _add_sums(_by_group(reverse), slopes, gap, guard, self._length, back)
        return gradients[::-1]


def _sizes(width: int, gaps: Sequence[int], length: int) -> tuple[int, int, int]:
    """A layer's guard, its samples in all, and its channels."""
    guard = -(-max(gaps) // LANES) * LANES
    # An odd number of cache lines, so that the channels do not compete for one place in the cache.
    return guard, ((length + 2 * guard + WIDE) // LANES | 1) * LANES, -(-width // _GROUP) * _GROUP


def _aligned(shape: tuple[int, ...]) -> Array:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape))
    room = np.zeros(size + LANES, np.float32)
    return room[-room.ctypes.data // 4 % LANES :][:size].reshape(shape)


def _by_group(layer: Array) -> Array:
    """Weights ``[channel, tap]`` as ``[group, tap, channel]``."""
    padded = np.zeros((-(-len(layer) // _GROUP) * _GROUP, layer.shape[1]), np.float32)
    padded[: len(layer)] = layer
    return np.ascontiguousarray(padded.reshape(-1, _GROUP, layer.shape[1]).swapaxes(1, 2))


@kernel
def _sums(weights: Array, group: int, source: Array, gap: int, sample: int) -> Any:
    """The weighted sums of one group of channels. The last tap is the bias."""
    inputs, pitch, g = weights.shape[1] // 3, source.shape[1], np.uint64(group)
    k = np.uint64(3 * inputs)
    a, b, c = filled_wide(weights[g, k, 0]), filled_wide(weights[g, k, 1]), filled_wide(weights[g, k, 2])
    d, e = filled_wide(weights[g, k, 3]), filled_wide(weights[g, k, 4])
    for tap in range(3):
        first = sample + (tap - 1) * gap
        for channel in range(inputs):
            k, values = np.uint64(tap * inputs + channel), load_wide(source, first + channel * pitch)
            a = product_plus(filled_wide(weights[g, k, 0]), values, a)
            b = product_plus(filled_wide(weights[g, k, 1]), values, b)
            c = product_plus(filled_wide(weights[g, k, 2]), values, c)
            d = product_plus(filled_wide(weights[g, k, 3]), values, d)
            e = product_plus(filled_wide(weights[g, k, 4]), values, e)
    return a, b, c, d, e


@kernel
def _layer(
    weights: Array, source: Array, gap: int, guard: int, length: int, out: Array, residual: bool,
    slopes: Array, taped: bool,
) -> None:  # fmt: skip
    pitch, one, two, rate = source.shape[1], filled_wide(1), filled_wide(2), filled_wide(-2 / np.log(2))
    for sample in range(guard, guard + length, WIDE):
        for group in range(len(weights)):
            sums = _sums(weights, group, source, gap, sample)
            for k in range(_GROUP):
                store(out, (group * _GROUP + k) * pitch + sample, sums[k])
        for place in range(sample, sample + len(out) * pitch, pitch):
            x = load_wide(out, place)
            gate = two / (one + exp2(rate * x))  # 1 + tanh x
            if taped:
                store(slopes, place, gate + x * gate * (two - gate))
            store(out, place, product_plus(x, gate, load_wide(source, place)) if residual else x * gate)


@kernel
def _outputs(
    first: Array, others: Array, gaps: Array, output: Array, series: Array, guard: int, inputs: Array,
    hidden: Array, result: Array,
) -> None:  # fmt: skip
    margin, pitch, sums = gaps.sum(), inputs.shape[1], np.empty(_RUN + WIDE, np.float32)
    for start in range(0, result.shape[1], _RUN):
        count = min(_RUN, result.shape[1] - start)
        length, last, spare = count + 2 * margin, hidden[0], hidden[1]
        for channel in range(len(series)):
            _copy(series[channel, start:], inputs[channel, guard : guard + length])
        _layer(first, inputs, gaps[0], guard, length, last, False, spare, False)
        for number in range(len(others)):
            _layer(others[number], last, gaps[number + 1], guard, length, spare, True, spare, False)
            last, spare = spare, last
        for k in range(len(output)):
            for sample in range(0, count, WIDE):
                added = filled_wide(0)
                for channel in range(output.shape[1]):
                    values = load_wide(last, channel * pitch + guard + margin + sample)
                    added = product_plus(filled_wide(output[k, channel]), values, added)
                store(sums, sample, added)
            _copy(sums, result[k, start : start + count])


@kernel
def _copy(source: Array, target: Array) -> None:
    """Numba's own assignment to a slice is several times slower."""
    for i in range(len(target)):
        target[i] = source[i]


@kernel
def _add_sums(weights: Array, source: Array, gap: int, guard: int, length: int, out: Array) -> None:
    for sample in range(guard, guard + length, WIDE):
        for group in range(len(weights)):
            sums = _sums(weights, group, source, gap, sample)
            for k in range(_GROUP):
                place = (group * _GROUP + k) * source.shape[1] + sample
                store(out, place, load_wide(out, place) + sums[k])


@kernel
def _gradient(slopes: Array, source: Array, gap: int, guard: int, length: int, out: Array) -> None:
    """The sum over the samples of each channel's slope times each tap, and last of the slope alone."""
    inputs, pitch = out.shape[1] // 3, source.shape[1]
    for k in range(0, len(out), _GROUP):
        for column in range(3 * inputs):
            shift = column % inputs * pitch + (column // inputs - 1) * gap - k * pitch
            a = b = c = d = e = filled(0)
            for place in range(k * pitch + guard, k * pitch + guard + length, LANES):
                values = load(source, place + shift)
                a = product_plus(load(slopes, place), values, a)
                b = product_plus(load(slopes, place + pitch), values, b)
                c = product_plus(load(slopes, place + 2 * pitch), values, c)
                d = product_plus(load(slopes, place + 3 * pitch), values, d)
                e = product_plus(load(slopes, place + 4 * pitch), values, e)
            out[k, column], out[k + 1, column], out[k + 2, column] = total(a), total(b), total(c)
            out[k + 3, column], out[k + 4, column] = total(d), total(e)
    for k in range(len(out)):
        a = filled(0)
        for place in range(k * pitch + guard, k * pitch + guard + length, LANES):
            a = a + load(slopes, place)
        out[k, 3 * inputs] = total(a)
