"""Lateral continuity: what a trace's neighbours along the layering say of its noise.

The *excess* of a trace is what it holds beyond the mean of its neighbours. It takes one share of the trace's
signal and another of its noise. Both are measured on the seismic, and the inversion takes the excess as
further data. So it leans on the neighbours only for those frequencies and contrasts at which noise would
cost more than blurring, and not at all where they do not resemble the trace.
"""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.spectra import FREQUENCIES, adjoint
from lithoscope.data.structure import Structure
from lithoscope.inversion.warping import less_neighbours
from lithoscope.records import record

LARGEST_STEPOUT = 3
"""Traces to each side."""

_LARGEST_THROW = 10
"""Samples by which a horizon may differ between a trace and a neighbour. More is a fault."""

MARGIN = _LARGEST_THROW + 8
"""Samples above and below that the excess depends on."""

_SQUARED_FREQUENCY = np.linspace(0, 1, FREQUENCIES) ** 2


def lateral_excess(
    stacks: Array, axis: TimeAxis, inline: Array, crossline: Array, neighbours: Array, structure: Structure
) -> Array:
    """Each position's trace less the mean of its neighbours on the same layer, ``[stack, position, sample]``.

    ``stacks`` is ``[stack, trace, sample]``, and ``neighbours`` is as a ``Block`` gives it.
    """
    reach = neighbours.shape[1] // 2
    centres, around = neighbours[:, reach, reach], neighbours.reshape(len(neighbours), -1).astype(np.int64)
    if structure.horizons:
        surfaces = (structure.surfaces(inline, crossline) - axis.start) / axis.interval
        levels = structure.widest_levels / axis.interval
    else:
        surfaces, levels = np.zeros((len(inline), 1)), np.zeros(1)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / reach) ** 2)
    throws = [np.abs(surface[around] - surface[centres, None]) for surface in surfaces.T]
    unbroken = np.max(throws, axis=0) <= _LARGEST_THROW
    weights = ((around >= 0) & unbroken) * np.outer(bell, bell).ravel()
    weights = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
    return less_neighbours(stacks, around, weights, surfaces, levels)


@record
class Continuity:
    """How the excess over ``reach`` traces shares in a trace's signal and in its noise.

    ``covariance`` is the excess's with the trace, and ``variance`` its own. Each holds three shares: of the
    signal at 0 Hz, of the signal in addition at Nyquist (wrong dips blur high frequencies), and of the noise.
    """

    reach: int
    covariance: Array
    variance: Array

    def __post_init__(self) -> None:
        shares = np.array([self.covariance, self.variance])
        if not 1 <= self.reach <= LARGEST_STEPOUT or shares.shape != (2, 3) or not (shares >= 0).all():
            raise ValueError("the lateral continuity is out of range")

    @classmethod
    def fit(cls, reach: int, measured: Array, signal: Array, noise: Array) -> "Continuity":
        """Fit the shares to the ``measured`` cross-spectra of the stacks followed by their excesses.

        ``signal`` and ``noise`` are the stacks' ``[frequency, stack, stack]``. Their common eigenvectors part
        the data into components that range from pure signal to pure noise, and so tell the shares apart.
        """
        from scipy.optimize import nnls

        whiten = np.linalg.inv(np.linalg.cholesky(noise))
        ratio, vectors = np.linalg.eigh(whiten @ signal @ adjoint(whiten))
        basis, count = adjoint(vectors) @ whiten, signal.shape[1]
        trace, excess = slice(count), slice(count, None)
        power, *moments = (
            np.einsum("faa->fa", basis @ measured[:, rows, columns] @ adjoint(basis)).real
            for rows, columns in ((trace, trace), (trace, excess), (excess, excess))
        )
        power = np.maximum(power, 1e-12)
        share = ratio / (1 + ratio)
        weight = np.minimum(power, 1) * (share[:, -1:] > 0.5 * share.max())
        design = np.stack([share, share * _SQUARED_FREQUENCY[:, None], 1 - share], axis=-1)
        design = (design * weight[..., None]).reshape(-1, 3)
        covariance, variance = (nnls(design, (each / power * weight).ravel())[0] for each in moments)
        return cls(reach, covariance, variance)

    def joint(self, signal: Array, errors: Array, noise: Array) -> Sequence[Array]:
        """The signal's share in the excess, and the spectra of all else in the stacks and their excesses.

        ``errors`` are those of the forward model, which are as continuous as the signal.
        """
        shares = []
        for weights in ([1, _SQUARED_FREQUENCY[:, None, None], 0], [0, 0, 1]):
            covariance, variance = (
                sum(w * share for w, share in zip(weights, each, strict=True))
                for each in (self.covariance, self.variance)
            )
            covariance = np.minimum(covariance, 1.0)
            # However alike the neighbours seem, their mean keeps some noise and misses some signal.
            shares.append((covariance, np.maximum(variance - covariance**2, 0.15 * covariance + 1e-3)))
        (kept, blurred), (shared, own) = shares
        between = shared * noise + kept * errors
        within = (shared**2 + own) * noise + kept**2 * errors + blurred * (signal + errors)
        return kept, np.block([[noise + errors, between], [between, within]])
