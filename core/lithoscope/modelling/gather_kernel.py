"""Flattened plane-wave responses of many short stacks of layers, compiled, for a search to try."""

import math

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.modelling.kennett_kernel import respond

_LEAST_COSINE = 0.25


@kernel
def flat_responses(
    vp: Array, vs: Array, density: Array, interval: float, slowness: Array, hertz: Array, span: int
) -> Array:
    """``[model, slowness, frequency]`` of layers ``[model, layer]``, each ``interval`` seconds thick.

    Moveout is that of the mean cosine over ``span`` layers to each side, so it changes smoothly with the model.
    """
    models, layers = vp.shape
    result = np.empty((models, len(slowness), len(hertz)), dtype=np.complex128)
    a, b = np.empty((1, layers), dtype=np.complex128), np.empty((1, layers), dtype=np.complex128)
    one = np.empty((1, 1, len(hertz)), dtype=np.complex128)
    summed, thickness = np.zeros(layers + 1), np.empty(layers - 2)
    for m in range(models):
        for k in range(layers):
            a[0, k], b[0, k] = 1 / vp[m, k], 1 / vs[m, k]
        for ray, p in enumerate(slowness):
            for k in range(layers):
                summed[k + 1] = summed[k] + math.sqrt(max(1 - (p * vp[m, k]) ** 2, 0.0))
            for k in range(1, layers - 1):
                first, last = max(k - span, 0), min(k + span + 1, layers)
                cosine = max((summed[last] - summed[first]) / (last - first), _LEAST_COSINE)
                thickness[k - 1] = vp[m, k] * interval / 2 / cosine
            respond(a, b, density[m], thickness, slowness[ray : ray + 1], hertz.reshape(1, -1), False, one)
            for j in range(len(hertz)):
                result[m, ray, j] = one[0, 0, j]
    return result
