"""The inversion at an even sample of a survey's traces."""

from functools import cached_property

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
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

    @cached_property
    def live(self) -> Array:
        return np.isfinite(self.ln_values[0])

    def by_layer(self, values: Array, axis: TimeAxis) -> tuple[Array, Array]:
        """The sums ``[inline, crossline, channel, layer]`` of values ``[channel, trace, sample]``, and their counts."""
        traces, count = len(self.flattened), axis.count
        place = np.clip((self.flattened - axis.start) / axis.interval, 0, count - 1.001)
        sums = np.zeros((traces, len(values) + 1, count))
        _add_to_layers(np.ascontiguousarray(values, np.float32), place, self.live, sums)
        grid = self.nodes.gridded(sums)
        return grid[:, :, :-1], grid[:, :, -1:]


@kernel
def _add_to_layers(values: Array, place: Array, live: Array, sums: Array) -> None:
    """Share each sample between the two layers around its ``place``. The last channel counts the samples."""
    for trace in range(len(place)):
        for channel in range(len(values) + 1):
            row = sums[trace, channel]
            for n in range(place.shape[1]):
                if live[trace, n]:
                    above = np.uint32(place[trace, n])
                    value = values[channel, trace, n] if channel < len(values) else 1.0
                    lower = value * (place[trace, n] - above)
                    row[above] += value - lower
                    row[above + np.uint32(1)] += lower
