"""Parts a flaw, which persists from one window down to the next, from geology, which does not."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record

_GUARD = 1
"""Windows to each side of one that is predicted, which share its reflections and so take no part."""


@record
class Persistent:
    """The smooth part ``[inline, crossline, window]`` of some measurements, and the lateral ``width`` in nodes.

    ``explained`` is the share of each window's variance that the others predict, and ``significance`` is that in
    standard errors.
    """

    values: Array
    width: float
    explained: float
    significance: float


def persistent_part(values: Array, weights: Array, lengths: Sequence[float]) -> Persistent:
    """Smooth measurements ``[inline, crossline, window]`` as much as best predicts each window from distant ones.

    ``lengths`` are the vertical widths to try, in windows. The result is scaled by the same test, so it fades
    to nothing where the windows have nothing in common.
    """
    from scipy.ndimage import gaussian_filter

    values, weights = values.astype(np.float32), (weights / (weights.mean() or 1)).astype(np.float32)
    apart = np.abs(np.subtract.outer(*[np.arange(values.shape[2])] * 2))
    best, least = Persistent(np.zeros_like(values), np.inf, 0.0, 0.0), 0.0
    for width in np.geomspace(0.8, max(max(values.shape[:2]) / 6, 1), 4):
        total, weight = (
            gaussian_filter(x, (width, width, 0), mode="constant") for x in (values * weights, weights)
        )
        for length in lengths:
            bell = np.exp(-0.5 * (apart / length) ** 2).astype(np.float32)
            distant = bell * (apart > _GUARD)
            predicted = total @ distant / (weight @ distant + 1e-6)
            products = (weights * values * predicted).sum(axis=(0, 1))
            scale = float(np.clip(products.sum() / ((weights * predicted**2).sum() + 1e-30), 0, 1))
            gain = 2 * scale * products.sum() - scale**2 * (weights * predicted**2).sum()
            if gain > least:
                # Neighbouring windows overlap, and each pair counts in both its windows.
                measured = products[weights.any(axis=(0, 1))]
                error = 2 * measured.std() * np.sqrt(len(measured))
                explained = gain / (weights * values**2).sum()
                smooth = scale * total @ bell / (weight @ bell + 1e-6)
                best, least = (
                    Persistent(smooth, width, float(explained), float(products.sum() / (error + 1e-30))),
                    gain,
                )
    return best
