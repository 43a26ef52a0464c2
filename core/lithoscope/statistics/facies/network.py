"""A small residual network of dilated convolutions along a series, and its training.

Series are ``[channel, sample]`` in single precision. Each layer trims its own margin from both ends. The
activation is smooth and the descent damped, so that rounding in the training data stays small in the result.
A short series goes through NumPy, so that a host's first trace waits for no compiler.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.classifiers.bayes import softmax

if TYPE_CHECKING:
    from lithoscope.statistics.facies.network_kernel import Layers

WIDTH = 20
DILATIONS = (1, 1, 2, 4, 8, 16)
_WORTH_COMPILING = 8192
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
        if series.shape[1] < _WORTH_COMPILING:
            return (self.output @ self._forward(series, stride)).astype(np.float32)
        from lithoscope.statistics.facies.network_kernel import outputs

        return outputs(self.layers, [stride * each for each in self.dilations], self.output, series)

    def trained(self, batch: Callable[[], Sequence[Array]], steps: int) -> "ConvolutionalNetwork":
        """The network after Adam's descent (Kingma and Ba, 2015) of the cross-entropy.

        ``batch`` gives a series, always of one length, logarithms of priors to add to its outputs, and their
        labels (-1 for none).
        """
        parts = [*self.layers, self.output]
        weights = np.concatenate([each.ravel() for each in parts])
        *layers, output = (
            flat.reshape(each.shape)
            for flat, each in zip(np.split(weights, np.cumsum([p.size for p in parts])), parts, strict=False)
        )
        network, room = ConvolutionalNetwork(tuple(layers), self.dilations, output), None
        mean, square = np.zeros((2, len(weights)), np.float32)
        for step in range(1, steps + 1):
            series, log_priors, labels = batch()
            room = room or self._room(series.shape[1])
            slope = np.concatenate([g.ravel() for g in network.gradients(series, log_priors, labels, room)])
            pace = _RATE * min(step / 20, 1, 2 * (1 - step / (steps + 1))) * (1 - 0.99**step) ** 0.5
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            weights -= pace * mean / (np.sqrt(square) + _FLOOR)
        return network

    def gradients(
        self, series: Array, log_priors: Array, labels: Array, room: "Layers | None" = None
    ) -> list[Array]:
        """Of the mean cross-entropy, by each of the layers and then by the output."""
        room, margin = room or self._room(series.shape[1]), self.margin_samples
        hidden = room.forward(self.layers, series)[:, margin:-margin]
        error = softmax(self.output @ hidden + log_priors, axis=0)
        error -= labels == np.arange(len(error))[:, None]
        error *= (labels >= 0) / np.float32(max(int((labels >= 0).sum()), 1))
        return [*room.backward(self.layers, self.output.T @ error, margin), error @ hidden.T]

    def _room(self, length: int) -> "Layers":
        from lithoscope.statistics.facies.network_kernel import Layers

        return Layers(self.inputs, self.output.shape[1], self.dilations, length)

    def _forward(self, hidden: Array, stride: int) -> Array:
        for number, (layer, dilation) in enumerate(zip(self.layers, self.dilations, strict=True)):
            gap = stride * dilation
            middle = hidden[:, gap:-gap]
            sums = layer[:, :-1] @ np.concatenate([hidden[:, : -2 * gap], middle, hidden[:, 2 * gap :]])
            sums += layer[:, -1:]
            sums *= 1 + np.tanh(sums)  # The sigmoid-weighted linear unit.
            hidden = sums + middle if number else sums
        return hidden
