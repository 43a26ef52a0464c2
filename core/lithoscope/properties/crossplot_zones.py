"""Zones of the crossplot of AI and Vp/Vs, from picks on the seismic or found with no labels at all."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.plausibility import IMPEDANCE, RATIO, units
from lithoscope.errors import InputError
from lithoscope.properties.zone import EVERYWHERE, Zone
from lithoscope.records import record
from lithoscope.statistics.classifiers.classifier import Classifier

_FEWEST_SAMPLES = 10
_SCALE = np.array([1e6, 1.0])


@record
class CrossplotZones:
    """Zones of the AI and Vp/Vs crossplot: named Gaussians, among which Bayes' rule classifies each sample.

    Attributes
    ----------
    names : tuple[str, ...]
        Of the zones.
    classifier : Classifier
        Of AI in 10⁶ kg/(m²·s), and Vp/Vs.
    zone : Zone
        The interval to work in.

    References
    ----------
    Russell, *Visualizing inversion results with rock physics templates*.
    """

    KIND: ClassVar[str] = "crossplot_zones"
    VERSION: ClassVar[int] = 1

    names: tuple[str, ...]
    classifier: Classifier
    zone: Zone = EVERYWHERE

    def __post_init__(self) -> None:
        if self.classifier.gaussians.shape != (len({name.lower() for name in self.names}), 2):
            raise InputError("Each zone needs a name of its own, and a Gaussian of two attributes.")

    @classmethod
    def from_picks(cls, picks: Mapping[str, Array]) -> "CrossplotZones":
        """One Gaussian for each pick. All are equally likely, since a pick's size says nothing of its rock's.

        Parameters
        ----------
        picks : Mapping[str, ndarray]
            AI in kg/(m²·s) and Vp/Vs, ``[sample, 2]``, by name.

        Returns
        -------
        CrossplotZones
            In the order of the picks.
        """
        groups = [_defined(samples, _FEWEST_SAMPLES, f"The zone '{name}'") for name, samples in picks.items()]
        covariances = [np.cov(group.T) + np.diag((2e-3 * group.mean(axis=0)) ** 2) for group in groups]
        return cls(
            tuple(picks), Classifier.from_moments([group.mean(axis=0) for group in groups], covariances)
        )

    @classmethod
    def from_mixture(cls, samples: Array, count: int = 3, *, seed: int = 0) -> "CrossplotZones":
        """The Gaussian mixture of unlabelled samples, by expectation-maximisation.

        Parameters
        ----------
        samples : ndarray
            AI in kg/(m²·s) and Vp/Vs, ``[sample, 2]``.
        count : int
            The number of Gaussians.
        seed : int
            The random seed. The same seed gives the same result.

        Returns
        -------
        CrossplotZones
            Named ``cluster_1`` and on, from the lowest AI up, with their shares as priors.
        """
        from sklearn.mixture import GaussianMixture

        points = _defined(samples, _FEWEST_SAMPLES * count, "The interval")
        scale = points.std(axis=0) + 1e-9
        fit = GaussianMixture(count, reg_covar=1e-3, n_init=4, max_iter=300, random_state=seed).fit(
            points / scale
        )
        order = np.argsort(fit.means_[:, 0])
        moments = (
            fit.means_[order] * scale,
            fit.covariances_[order] * np.outer(scale, scale),
            fit.weights_[order],
        )
        return cls(tuple(f"cluster_{k + 1}" for k in range(count)), Classifier.from_moments(*moments))

    @property
    def centres(self) -> Array:
        """AI in kg/(m²·s) and Vp/Vs, ``[zone, 2]``."""
        return self.classifier.gaussians.means * _SCALE

    @units(ai=IMPEDANCE, vpvs=RATIO)
    def classify(self, ai: ArrayLike, vpvs: ArrayLike) -> tuple[Array, Array]:
        """Each sample's zone from 1, or -1 outside the 99% ellipse of all; and the probability of each zone.

        Parameters
        ----------
        ai, vpvs : array_like
            In kg/(m²·s), and as a ratio. They broadcast.

        Returns
        -------
        tuple[ndarray, ndarray]
            The zones, and the probabilities ``[..., zone]``, which are 0 where no zone is near.
        """
        samples = np.stack(np.broadcast_arrays(ai, vpvs), axis=-1) / _SCALE
        live = np.isfinite(samples).all(axis=-1)
        zones, chances = np.full(live.shape, np.nan), np.full((*live.shape, len(self.names)), np.nan)
        if live.any():
            near = ~self.classifier.unlike(samples[live])
            chances[live] = self.classifier.probabilities(samples[live]) * near[:, None]
            zones[live] = np.where(near, chances[live].argmax(axis=-1) + 1, -1)
        return zones, chances


def _defined(samples: Array, fewest: int, what: str) -> Array:
    IMPEDANCE.check("AI", samples[:, 0])
    live = samples[np.isfinite(samples).all(axis=1)] / _SCALE
    if len(live) < fewest:
        raise InputError(
            f"{what} holds {len(live)} inverted samples, and needs {fewest}. Widen it, or move it."
        )
    return live
