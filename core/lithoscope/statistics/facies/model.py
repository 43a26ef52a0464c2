"""Facies probabilities from inverted AI and Vp/Vs, by Bayes' rule."""

from collections.abc import Mapping
from dataclasses import field
from typing import ClassVar

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.data.layer_cube import LayerCube
from lithoscope.data.plausibility import IMPEDANCE, RATIO, TIME, units
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.statistics.checks import require
from lithoscope.statistics.classifiers.bayes import softmax
from lithoscope.statistics.classifiers.classifier import Classifier
from lithoscope.statistics.facies import lateral, markov
from lithoscope.statistics.facies.kriged_wells import KrigedWells
from lithoscope.statistics.facies.markov import MarkovChain
from lithoscope.statistics.facies.priors import Priors
from lithoscope.statistics.facies.window import WindowClassifier

_STRONGEST = 8.0
"""The most that one sample's crossplot may count against a facies beside the network, as ln odds."""


@record
class FaciesModel:
    """Facies probabilities from inverted AI and Vp/Vs. ``fit_facies`` makes one.

    ln P(facies) = ln prior + a · the window's log-likelihood + b · the sample's own.

    Attributes
    ----------
    codes, names : tuple[int, ...]
        Of the facies.
    interval : float
        Sample interval, in s.
    priors : Priors
        Their proportions along the layers, and the fluid contacts.
    classifier : Classifier
        Judges each sample's ln AI and ln Vp/Vs alone.
    window : WindowClassifier, optional
        Judges the trace around it.
    weights : tuple[float, float]
        a and b.
    chain : MarkovChain, optional
        Passes evidence up and down the trace.
    wells : KrigedWells, optional
        Draws the priors towards the wells' own facies.
    lateral : int
        Traces to each side that pool their evidence.
    no_class : float
        A sample so many standard deviations from every facies has no class.
    groups : Mapping[str, tuple[int, ...]]
        Named sums of facies, by their numbers.
    offset : LayerCube, optional
        What the low-frequency model adds to ln AI and ln Vp/Vs beyond their mean trend. It is taken off first, so
        that the facies rest on the seismic and not on the model's own guess of them.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Connolly and Hughes (2016).
    """

    KIND: ClassVar[str] = "classifier"
    VERSION: ClassVar[int] = 2

    codes: tuple[int, ...]
    names: tuple[str, ...]
    interval: float
    priors: Priors
    classifier: Classifier
    window: WindowClassifier | None = None
    weights: tuple[float, float] = (0.0, 1.0)
    chain: MarkovChain | None = None
    wells: KrigedWells | None = None
    lateral: int = 0
    no_class: float = np.inf
    groups: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    offset: LayerCube | None = None

    def __post_init__(self) -> None:
        count = len(self.names)
        sizes = [len(set(self.codes)), len(self.codes), len(self.priors.proportions)]
        sizes += [len(self.window.network.output)] if self.window else []
        sizes += [len(self.chain.rates)] if self.chain else []
        sizes += [len(self.wells.rocks)] if self.wells else []
        require(
            set(sizes) == {count} and self.classifier.gaussians.shape == (count, 2),
            "The parts of the classifier differ in their facies.",
        )
        require(
            len({*self.names, *self.groups}) == count + len(self.groups), "Two facies or groups share a name."
        )
        require(
            all(each and set(each) <= set(range(count)) for each in self.groups.values()),
            "A group names no facies.",
        )
        require(
            self.interval > 0
            and self.no_class > 0
            and all(0 <= w < 10 for w in self.weights)
            and 0 <= self.lateral <= lateral.LARGEST_STEPOUT,
            "A setting of the classifier is out of range.",
        )

    @property
    def margin_samples(self) -> int:
        """Samples above and below that a result depends on."""
        return (
            (self.window.margin_samples if self.window else 0)
            + markov.MARGIN_SAMPLES * bool(self.chain)
            + lateral.MARGIN * bool(self.lateral)
        )

    @property
    def zone_priors(self) -> Array:
        """The mean proportions ``[zone, facies]`` above, between and below the horizons."""
        structure, axis = self.priors.structure, self.priors.axis
        zones = structure.zone(axis.times) == np.arange(len(structure.horizons) + 1)[:, None]
        totals = zones @ self.priors.proportions.T + 1e-12
        return totals / totals.sum(axis=1, keepdims=True)

    @units(ai=IMPEDANCE, vpvs=RATIO)
    def pointwise(self, ai: ArrayLike, vpvs: ArrayLike, priors: ArrayLike | None = None) -> Array:
        """Probabilities ``[..., facies]`` from single values, with AI in SI: what a crossplot can show.

        The values are taken to lie on the mean low-frequency trend. For inverted traces use ``probabilities``,
        which first takes the ``offset`` off them.

        Parameters
        ----------
        ai : array_like
            Acoustic impedance, in kg/(m²·s).
        vpvs : array_like
            Vp/Vs.
        priors : array_like, optional
            Prior proportions ``[..., facies]``, in place of those fitted.

        Returns
        -------
        ndarray
            ``[..., facies]``.
        """
        return self.classifier.probabilities(np.log(np.stack(np.broadcast_arrays(ai, vpvs), axis=-1)), priors)

    @units(ai=IMPEDANCE, vpvs=RATIO, times=TIME)
    def probabilities(self, ai: Array, vpvs: Array, inline: Array, crossline: Array, times: Array) -> Array:
        """Probabilities ``[trace, sample, facies]`` of traces, each taken alone, with AI in SI.

        Parameters
        ----------
        ai : ndarray
            ``[trace, sample]``, in kg/(m²·s). Volumes hold a thousandth of that.
        vpvs : ndarray
            ``[trace, sample]``.
        inline, crossline : ndarray
            Line numbers, ``[trace]``.
        times : ndarray
            Two-way times in s, ``[sample]``.

        Returns
        -------
        ndarray
            ``[trace, sample, facies]``.
        """
        shape = np.shape(ai)
        if len(shape) != 2 or np.shape(vpvs) != shape or np.shape(times)[-1:] != shape[1:]:
            raise InputError(
                f"ai and vpvs must be [trace, sample] with one of times for each sample, but their shapes are "
                f"{shape}, {np.shape(vpvs)} and {np.shape(times)}."
            )
        inline, crossline = np.reshape(inline, (len(ai), -1)), np.reshape(crossline, (len(ai), -1))
        _, evidence, priors = judged(self, ai, vpvs, inline, crossline, times)
        return np.moveaxis(self.posterior(evidence, priors), 0, -1)

    def log_likelihood_terms(self, ln_values: Array, flattened: Array, priors: Array) -> tuple[Array, Array]:
        """The log evidence ``[facies, trace, sample]`` of the window, and of the sample alone.

        Parameters
        ----------
        ln_values : ndarray
            ln AI in SI and ln Vp/Vs, ``[2, trace, sample]``.
        flattened : ndarray
            Flattened times in s, as ``Structure.flatten`` gives them.
        priors : ndarray
            ``[facies, trace, sample]``.

        Returns
        -------
        tuple[ndarray, ndarray]
            Each ``[facies, trace, sample]``.
        """
        alone = np.moveaxis(self.classifier.log_likelihood(np.moveaxis(ln_values, 0, -1)), -1, 0)
        alone = np.ascontiguousarray(alone, np.float32)
        if self.window is None:
            return np.zeros_like(alone), alone
        return self.window.evidence(ln_values, flattened, priors), np.maximum(
            alone - alone.max(axis=0), -_STRONGEST
        )

    def witnesses(self, logs: Array, flattened: Array, priors: Array) -> tuple[Array, Array]:
        """The same as ``log_likelihood_terms``.

        Parameters
        ----------
        logs : ndarray
            ln AI in SI and ln Vp/Vs, ``[2, trace, sample]``.
        flattened : ndarray
            Flattened times in s, as ``Structure.flatten`` gives them.
        priors : ndarray
            ``[facies, trace, sample]``.

        Returns
        -------
        tuple[ndarray, ndarray]
            Each ``[facies, trace, sample]``.
        """
        return self.log_likelihood_terms(logs, flattened, priors)

    @property
    def reach(self) -> int:
        """The same as ``margin_samples``."""
        return self.margin_samples

    def evidence(self, logs: Array, flattened: Array, priors: Array) -> Array:
        """The two ``log_likelihood_terms``, weighed. NaN where the logs are.

        Parameters
        ----------
        logs : ndarray
            ln AI in SI and ln Vp/Vs, ``[2, trace, sample]``.
        flattened : ndarray
            Flattened times in s, as ``Structure.flatten`` gives them.
        priors : ndarray
            ``[facies, trace, sample]``.

        Returns
        -------
        ndarray
            ``[facies, trace, sample]``.
        """
        window, alone = self.log_likelihood_terms(logs, flattened, priors)
        return self.weights[0] * window + self.weights[1] * alone

    def posterior(self, evidence: Array, priors: Array) -> Array:
        """Probabilities ``[facies, trace, sample]``.

        Parameters
        ----------
        evidence, priors : ndarray
            Each ``[facies, trace, sample]``.

        Returns
        -------
        ndarray
            In the same shape.
        """
        with np.errstate(divide="ignore"):
            if self.chain:
                evidence = np.log(self.chain.smooth(softmax(evidence, axis=0) + 1e-12, priors, self.interval))
            return softmax(evidence + np.log(priors), axis=0)

    def distance(self, logs: Array) -> Array:
        """The Mahalanobis distance ``[trace, sample]`` to the nearest facies.

        Parameters
        ----------
        logs : ndarray
            ln AI in SI and ln Vp/Vs, ``[2, trace, sample]``.

        Returns
        -------
        ndarray
            In standard deviations.
        """
        squares = self.classifier.gaussians.squared_distances(logs.reshape(2, -1).T)
        return np.sqrt(squares.min(axis=1)).reshape(logs.shape[1:])


def judged(
    model: FaciesModel, ai: Array, vpvs: Array, inline: Array, crossline: Array, times: Array
) -> tuple[Array, Array, Array]:
    """The logarithms that the model reads, its evidence and its priors. Lines are ``[trace, 1 or sample]``."""
    flattened = model.priors.structure.flatten(inline, crossline, times)
    priors = model.priors.at(flattened, times, (inline, crossline))
    ln_values = on_mean_trend(model, ai, vpvs, (inline, crossline), flattened)
    evidence = model.evidence(ln_values, flattened, priors)
    return (
        ln_values,
        evidence,
        model.wells.update(priors, inline, crossline, flattened) if model.wells else priors,
    )


def on_mean_trend(
    model: FaciesModel, ai: Array, vpvs: Array, lines: tuple[ArrayLike, ArrayLike], flattened: Array
) -> Array:
    """ln AI and ln Vp/Vs ``[2, trace, sample]`` as the classifier reads them: without the model's ``offset``."""
    ln_values = log_attributes(ai, vpvs)
    if model.offset:
        ln_values -= model.offset.at(*lines, flattened)
    return ln_values


def log_attributes(ai: Array, vpvs: Array) -> Array:
    """ln AI and ln Vp/Vs on a new first axis, in single precision. Both are NaN where either is undefined."""
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.log(np.array([ai, vpvs], dtype=np.float32))
        np.copyto(logs, np.nan, where=~np.isfinite(logs[0] + logs[1]))
    return logs
