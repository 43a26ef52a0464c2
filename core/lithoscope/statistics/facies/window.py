"""Evidence for the facies at a sample from the inverted trace around it, learned from pseudo-wells."""

from typing import TYPE_CHECKING

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.facies.network import ConvolutionalNetwork
from lithoscope.statistics.facies.priors import layer_numbers

if TYPE_CHECKING:  # Applying a saved model needs neither, and the host's first trace cannot wait for them.
    from lithoscope.statistics.facies.pseudo_wells import PseudoWells
    from lithoscope.statistics.facies.rocks import FaciesRocks

LARGEST_STRIDE = 4
_BATCH = 12
_GAP = 8


@record
class WindowClassifier:
    """A network that reads every ``stride``-th sample of ln AI and ln Vp/Vs, and of the priors.

    The two are taken from their ``trend`` ``[2, layer]`` in flattened time, and scaled by ``whitener``.
    """

    network: ConvolutionalNetwork
    axis: TimeAxis
    trend: Array
    whitener: Array
    stride: int

    def __post_init__(self) -> None:
        shaped("trend", self.trend, 2, self.axis.count)
        shaped("whitener", self.whitener, 2, 2)
        require(self.network.inputs == len(self.network.output) + 3, "The network does not fit its facies.")
        require(
            1 <= self.stride <= LARGEST_STRIDE and self.axis.interval > 0,
            "The network's stride is out of range.",
        )

    @classmethod
    def fit(
        cls, wells: "PseudoWells", rocks: "FaciesRocks", stride: int, steps: int, random: np.random.Generator,
        start: ConvolutionalNetwork | None = None,
    ) -> "WindowClassifier":  # fmt: skip
        """Train for so many ``steps``, from scratch or from an earlier network."""
        trend = rocks.trend[:, :2].T.astype(np.float32)
        departures = (
            wells.inverted + wells.noise - trend[:, layer_numbers(rocks.axis, wells.flattened)]
        ).reshape(2, -1)
        whitener = np.linalg.inv(np.linalg.cholesky(np.cov(departures))).astype(np.float32)
        count = len(wells.priors)
        network = start or ConvolutionalNetwork.untrained(count + 3, count, random)
        blank = cls(network, rocks.axis, trend, whitener, stride)
        clean = blank._features(wells.inverted, wells.flattened, wells.priors)
        noise = np.tensordot(whitener, wells.noise, 1)
        log_priors = np.log(np.maximum(wells.priors, 1e-12))

        def batch() -> tuple[Array, Array, Array]:
            chosen, noisy = random.integers(clean.shape[1], size=(2, _BATCH))
            features = clean[:, chosen]
            features[:2] += noise[:, noisy]
            labels = _joined(wells.labels[chosen] + 1, _GAP, 0) - 1
            return (
                _joined(features, _GAP, network.margin_samples),
                _joined(log_priors[:, chosen], _GAP, 0),
                labels,
            )

        return cls(network.trained(batch, steps), rocks.axis, trend, whitener, stride)

    @property
    def margin_samples(self) -> int:
        """Samples above and below that a result depends on."""
        return self.stride * self.network.margin_samples

    def evidence(self, ln_values: Array, flattened: Array, priors: Array) -> Array:
        """ln(posterior / prior) plus a constant, ``[facies, trace, sample]``, from ``[2, trace, sample]``."""
        traces, samples = flattened.shape
        series = _joined(
            self._features(ln_values, flattened, priors), self.margin_samples, self.margin_samples
        )
        return self.network.apply(series, self.stride).reshape(len(priors), traces, -1)[..., :samples]

    def _features(self, ln_values: Array, flattened: Array, priors: Array) -> Array:
        """All are zero where the values are undefined, as they are beyond the ends of a trace."""
        layers = layer_numbers(self.axis, flattened)
        features = np.empty((self.network.inputs, *flattened.shape), np.float32)
        features[:2] = np.tensordot(self.whitener, ln_values - self.trend.take(layers, axis=1), 1)
        features[2] = layers * np.float32(2 / self.axis.count) - 1
        np.sqrt(priors, out=features[3:])
        np.copyto(features, 0, where=~np.isfinite(features[1]))
        return features


def _joined(traces: Array, gap: int, ends: int) -> Array:
    """Traces ``[..., trace, sample]`` as one series, with ``gap`` zeros after each and ``ends`` more at both ends."""
    *channels, count, samples = traces.shape
    series = np.zeros((*channels, count * (samples + gap) + 2 * ends), traces.dtype)
    body = series[..., ends : series.shape[-1] - ends].reshape(*channels, count, samples + gap)
    body[..., :samples] = traces
    return series
