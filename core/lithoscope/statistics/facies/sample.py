"""The inversion at an even sample of a survey's traces."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import Nodes
from lithoscope.records import record
from lithoscope.statistics.classifiers.bayes import softmax
from lithoscope.statistics.facies.model import FaciesModel
from lithoscope.statistics.facies.priors import Priors

_TRACES_AT_ONCE = 200


@record
class SurveySample:
    """ln AI and ln Vp/Vs ``[2, trace, sample]`` of the live ``nodes``, with their lines ``[trace, 1]`` and times."""

    nodes: Nodes
    ln_values: Array
    lines: tuple[Array, Array]
    times: Array
    flattened: Array

    def evidence(self, model: FaciesModel, priors: Array) -> Array:
        """The ln likelihoods ``[facies, trace, sample]``, with 0 where the traces are undefined."""
        blocks = [slice(k, k + _TRACES_AT_ONCE) for k in range(0, len(self.flattened), _TRACES_AT_ONCE)]
        parts = [model.evidence(self.ln_values[:, k], self.flattened[k], priors[:, k]) for k in blocks]
        return np.nan_to_num(np.hstack(parts))

    def priors(self, priors: Priors) -> Array:
        return priors.at(self.flattened, self.times, self.lines)

    def posterior(self, evidence: Array, priors: Priors) -> Array:
        return softmax(evidence + np.log(self.priors(priors) + 1e-12), axis=0)

    @property
    def live(self) -> Array:
        return np.isfinite(self.ln_values[0])

    def by_layer(self, values: Array, axis: TimeAxis) -> tuple[Array, Array]:
        """The sums ``[inline, crossline, channel, layer]`` of values ``[channel, trace, sample]``, and their counts."""
        traces, count = len(self.flattened), axis.count
        place = np.clip((self.flattened - axis.start) / axis.interval, 0, count - 1.001)
        cells, share = (
            (place.astype(np.intp) + count * np.arange(traces)[:, None])[self.live],
            (place % 1)[self.live],
        )
        sums = [
            np.bincount(cells, each - each * share, traces * count)
            + np.bincount(cells + 1, each * share, traces * count)
            for each in (*values[:, self.live], np.ones(len(cells)))
        ]
        grid = self.nodes.gridded(np.reshape(sums, (-1, traces, count)).swapaxes(0, 1))
        return grid[:, :, :-1], grid[:, :, -1:]
