"""Connected patches where the fluid factor is far below its background."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record


@record
class Anomaly:
    """A connected patch where the fluid factor is far below its background.

    Attributes
    ----------
    troughs : ndarray
        Indices ``[3, trace]`` of the lowest sample of each of its traces, the lowest of all first.
    strength : float
        That sample's depth, in standard deviations of the background.
    """

    troughs: Array
    strength: float


def find_anomalies(
    factor: Array, deviations: float = 3.0, fewest_traces: int = 5, window: int = 100
) -> list[Anomaly]:
    """The anomalies of a fluid factor ``[inline, crossline, sample]``, by their summed strength.

    The background's deviation is taken from the median size of the samples, which anomalies hardly change. It
    follows the amplitudes down the traces, in steps of about ``window`` samples.

    Parameters
    ----------
    factor : ndarray
        The fluid factor ``[inline, crossline, sample]``, in any unit.
    deviations : float
        How many standard deviations below the background an anomaly lies.
    fewest_traces : int
        How many it must cover.
    window : int
        In samples.

    Returns
    -------
    list[Anomaly]
        The strongest first.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    from scipy import ndimage

    live = np.isfinite(factor) & (factor != 0)
    if not live.any():
        return []
    used = np.flatnonzero(live.any(axis=(0, 1)))
    steps = np.array_split(used, max(1, round(len(used) / window)))
    sizes = [np.median(np.abs(factor[..., step][live[..., step]])) for step in steps]
    deviation = 1.4826 * np.interp(np.arange(factor.shape[-1]), [step.mean() for step in steps], sizes)
    depth = np.where(live, -factor, 0) / deviation.astype(np.float32)
    labels, _ = ndimage.label(depth > deviations, np.ones((3, 3, 3)))
    found = []
    for number, box in enumerate(ndimage.find_objects(labels), 1):
        inside = np.where(labels[box] == number, depth[box], 0)
        deepest = inside.max(axis=-1)
        i, j = np.nonzero(deepest)
        if len(i) >= fewest_traces:
            troughs = np.array([i, j, inside.argmax(axis=-1)[i, j]]) + [[side.start] for side in box]
            found.append(
                (deepest.sum(), Anomaly(troughs[:, np.argsort(-deepest[i, j])], float(deepest.max())))
            )
    return [anomaly for _, anomaly in sorted(found, key=lambda pair: -pair[0])]
