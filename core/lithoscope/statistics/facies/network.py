"""A small residual network of dilated convolutions along a series, and its training, in NumPy.

Series are ``[channel, sample]`` in single precision. Each layer trims its own margin from both ends. The
activation is smooth and the descent damped, so that rounding in the training data stays small in the result.
"""

from collections.abc import Callable, Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.classifiers.bayes import softmax

WIDTH = 20
DILATIONS = (1, 1, 2, 4, 8, 16)
_RUN = 2048
_RATE = 0.01
_FLOOR = 3e-3
"""Adam's ε. With the customary 1e-8 the descent is chaotic, and rounding in the data grows to tenths."""


@record
class ConvolutionalNetwork:
    """Each of ``layers`` weighs three samples, its dilation apart, and ends in a bias. ``output`` weighs one."""

    layers: tuple[Array, ...]
    dilations: tuple[int, ...]
    output: Array

    def __post_init__(self) -> None:
        shaped("output", self.output, None, None)
        width = self.output.shape[1]
        require(
            len(self.layers) == len(self.dilations) > 0
            and min(self.dilations) > 0
            and self.margin_samples <= sum(DILATIONS),
            "Each layer of the network needs a dilation.",
        )
        for number, layer in enumerate(self.layers):
            shaped("A layer", layer, width, 3 * (width if number else self.inputs) + 1)

    @classmethod
    def untrained(cls, inputs: int, outputs: int, random: np.random.Generator) -> "ConvolutionalNetwork":
        sizes = [3 * inputs, *[3 * WIDTH] * (len(DILATIONS) - 1)]
        layers = [
            random.standard_normal((WIDTH, n + 1), np.float32) / n**0.5 / (2 if k else 1)
            for k, n in enumerate(sizes)
        ]
        return cls(tuple(layers), DILATIONS, np.zeros((outputs, WIDTH), np.float32))

    @property
    def inputs(self) -> int:
        return self.layers[0].shape[-1] // 3

    @property
    def margin_samples(self) -> int:
        return sum(self.dilations)

    def apply(self, series: Array, stride: int = 1) -> Array:
        """The outputs, ``stride`` times ``margin_samples`` shorter at each end. ``stride`` stretches every dilation."""
        trimmed = 2 * stride * self.margin_samples
        result = np.empty((len(self.output), series.shape[1] - trimmed), np.float32)
        scratch = self._scratch(_RUN + trimmed)
        for start in range(0, result.shape[1], _RUN):
            hidden = self._forward(series[:, start : start + _RUN + trimmed], stride, scratch)
            result[:, start : start + _RUN] = self.output @ hidden
        return result

    def trained(self, batch: Callable[[], Sequence[Array]], steps: int) -> "ConvolutionalNetwork":
        """The network after Adam's descent (Kingma and Ba, 2015) of the cross-entropy.

        ``batch`` gives a series, logarithms of priors to add to its outputs, and their labels (-1 for none).
        """
        network = ConvolutionalNetwork(tuple(map(np.copy, self.layers)), self.dilations, self.output.copy())
        weights = [*network.layers, network.output]
        means, squares = ([np.zeros_like(each) for each in weights] for _ in range(2))
        for step in range(1, steps + 1):
            pace = _RATE * min(step / 20, 1, 2 * (1 - step / (steps + 1))) * (1 - 0.99**step) ** 0.5
            for weight, mean, square, slope in zip(
                weights, means, squares, network.gradients(*batch()), strict=True
            ):
                mean += 0.1 * (slope - mean)
                square += 0.01 * (slope * slope - square)
                weight -= pace * mean / (np.sqrt(square) + _FLOOR)
        return network

    def gradients(self, series: Array, log_priors: Array, labels: Array) -> list[Array]:
        """Of the mean cross-entropy, by each of the layers and then by the output."""
        tape: list[tuple[Array, Array]] = []
        hidden = self._forward(series, 1, self._scratch(series.shape[1]), tape)
        error = softmax(self.output @ hidden + log_priors, axis=0)
        error -= labels == np.arange(len(error))[:, None]
        error *= (labels >= 0) / np.float32(max(int((labels >= 0).sum()), 1))
        gradients, back = [error @ hidden.T], self.output.T @ error
        for layer, gap, (taps, slope) in zip(
            self.layers[::-1], self.dilations[::-1], tape[::-1], strict=True
        ):
            slope *= back
            gradients.append(slope @ taps.T)
            if layer is self.layers[0]:
                break
            width, length = back.shape
            above, middle, below = (layer[:, :-1].T @ slope).reshape(3, width, length)
            middle += back
            back = np.zeros((width, length + 2 * gap), np.float32)
            back[:, :length] = above
            back[:, gap:-gap] += middle
            back[:, 2 * gap :] += below
        return gradients[::-1]

    def _scratch(self, length: int) -> Array:
        """Room for the taps, the gate and two hidden layers. Fresh arrays would cost more than the sums."""
        return np.empty((4, (3 * max(self.inputs, self.output.shape[1]) + 1) * length), np.float32)

    def _forward(
        self, hidden: Array, stride: int, scratch: Array, tape: list[tuple[Array, Array]] | None = None
    ) -> Array:
        for number, (layer, dilation) in enumerate(zip(self.layers, self.dilations, strict=True)):
            gap = stride * dilation
            middle = hidden[:, gap:-gap]
            (width, rows), length = layer.shape, middle.shape[1]
            taps = scratch[0, : rows * length].reshape(rows, length)
            np.concatenate([hidden[:, : -2 * gap], middle, hidden[:, 2 * gap :]], out=taps[:-1])
            taps[-1] = 1
            gate, hidden = (scratch[k, : width * length].reshape(width, length) for k in (1, 2 + number % 2))
            # x (1 + tanh x): the sigmoid-weighted linear unit.
            np.tanh(np.matmul(layer, taps, out=hidden), out=gate)
            gate += 1
            hidden *= gate
            if tape is not None:
                tape.append((taps.copy(), gate + hidden * (2 - gate)))
            if number:
                hidden += middle
        return hidden
