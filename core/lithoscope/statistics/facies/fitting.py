"""Fits a facies model from wells and their inversion."""

from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from typing import Literal

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.compartments import Compartments
from lithoscope.data.geometry import Geometry
from lithoscope.inversion.bayesian import BayesianInversion
from lithoscope.records import record
from lithoscope.statistics.classifiers.bayes import log_sum, softmax
from lithoscope.statistics.classifiers.classifier import Classifier, Method
from lithoscope.statistics.facies import pseudo_wells
from lithoscope.statistics.facies.contacts import Families
from lithoscope.statistics.facies.kriged_wells import KrigedWells
from lithoscope.statistics.facies.markov import MarkovChain
from lithoscope.statistics.facies.model import FaciesModel
from lithoscope.statistics.facies.priors import Priors
from lithoscope.statistics.facies.rocks import FaciesRocks
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.statistics.facies.window import LARGEST_STRIDE, WindowClassifier

_SAMPLES_A_PERIOD = 6.5
_MIXED = 0.95
"""A zone in which one facies has more than this share, such as the overburden, is not a target."""
_UNDRILLED_SAMPLES = 200
_CHAINED_WEIGHT = 0.6
"""Neighbouring samples share their errors, so a chain that multiplies their evidence must discount it."""

_WEIGHTS = np.stack(np.meshgrid(np.linspace(0, 1.3, 14), np.linspace(0, 1, 11)), axis=-1).reshape(-1, 2)
_USUAL_WEIGHTS, _WEIGHT_SPREAD = np.array([0.8, 0.05]), np.array([0.25, 0.2])
_INDEPENDENT = 0.012
"""Seconds of a blind well that count as one test."""


@record
class Undrilled:
    """A facies made from ``source`` by ``changes`` ``[sample, 3]`` in ln AI, ln Vp/Vs and ln ρ."""

    facies: int
    source: int
    changes: Array
    chance: float


@record
class Assumptions:
    """All that a model is made from, other than wells. Facies are numbered by their place in ``names``.

    ``given`` holds proportions that the user sets, each with the flattened times of its top and base.
    ``places`` are the inlines and crosslines at which pseudo-wells may stand. With ``joint`` the seismic corrects
    the priors and the low-frequency model. ``charge_chance`` is that of an undrilled compartment before it is seen.
    """

    names: Mapping[int, str]
    places: Array
    method: Literal["pseudo_wells"] | Method = "pseudo_wells"
    smoothing: float = 1.0
    families: Families = ()
    undrilled: Sequence[Undrilled] = ()
    given: Sequence[tuple[Mapping[int, float], float, float]] = field(default_factory=list)
    markov: bool = False
    well_ranges: tuple[float, float] | None = None
    seed: int = 0
    joint: bool = True
    compartments: Compartments = field(default_factory=Compartments.whole)
    charge_chance: float = 0.3

    @property
    def for_training(self) -> "Assumptions":
        """Only those that the training depends on."""
        return replace(self, given=(), well_ranges=None, compartments=Compartments.whole(), charge_chance=0.0)


@record
class Example:
    """A well with ln AI and ln Vp/Vs along it, from an ``inversion`` whose low frequencies are not its own."""

    well: LabelledWell
    ln_values: Array
    inversion: BayesianInversion


def fit_priors(
    assumed: Assumptions, wells: Sequence[LabelledWell]
) -> tuple[Priors, MarkovChain, FaciesRocks]:
    """What the logs alone say: the facies' proportions, their succession, and their rocks."""
    count = len(assumed.names)
    priors = Priors.fit(wells, count, assumed.families)
    chain, rocks = (
        MarkovChain.fit(wells, priors, assumed.families),
        FaciesRocks.fit(wells, priors.axis, count),
    )
    for each in assumed.undrilled:
        priors = priors.with_undrilled(each.facies, each.source, each.chance)
        rocks = rocks.with_undrilled(each.facies, each.source, each.changes)
    return priors, chain, rocks


def with_users_priors(model: FaciesModel, assumed: Assumptions, wells: Sequence[LabelledWell]) -> FaciesModel:
    """The proportions that the user sets come after the training, so changing them does not repeat it."""
    priors = model.priors
    for proportions, top, base in assumed.given:
        priors = priors.with_given(proportions, top, base)
    kriged = assumed.well_ranges and KrigedWells.fit(wells, priors, assumed.families, assumed.well_ranges)
    return replace(model, priors=priors, wells=kriged)


def fit_model(
    assumed: Assumptions,
    logged: tuple[Priors, MarkovChain, FaciesRocks],
    examples: Sequence[Example],
    inversion: BayesianInversion,
    pseudo_well_count: int,
    start: FaciesModel | None = None,
) -> FaciesModel:
    """A model for volumes from ``inversion``.

    The network continues from that of ``start``, if there is one.
    """
    wells, count, (priors, chain, rocks) = [each.well for each in examples], len(assumed.names), logged
    random, interval = np.random.default_rng(assumed.seed), inversion.calibration.interval
    samples, labels = _crossplot(examples, count)
    window, weights = None, (0.0, _CHAINED_WEIGHT if assumed.markov else 1.0)
    # A facies may be missing from the wells, or be too rare in them to have a spread of its own.
    lacking = np.flatnonzero(np.bincount(labels, minlength=count) < 4)
    if assumed.method == "pseudo_wells" or len(lacking):
        noise = pseudo_wells.inversion_noise(
            wells, [e.ln_values for e in examples], [e.inversion for e in examples]
        )
        frequency = max(wavelet.frequency for wavelet in inversion.calibration.wavelets)
        stride = int(np.clip(1 / (_SAMPLES_A_PERIOD * frequency * interval), 1, LARGEST_STRIDE))
        simulated = pseudo_wells.simulate(
            pseudo_well_count, priors, chain, rocks, inversion, noise, assumed.places, stride, random,
            full_wave=wells[0].traces.full_wave,
        )  # fmt: skip
        for facies in lacking:
            drawn = random.permutation(
                (simulated.inverted + simulated.noise)[:, simulated.labels == facies].T
            )
            samples = np.vstack([samples, drawn[:_UNDRILLED_SAMPLES]])
            labels = np.pad(labels, (0, len(samples) - len(labels)), constant_values=facies)
        if assumed.method == "pseudo_wells":
            steps = pseudo_well_count * (
                2 if start or len(wells) < 2 else 1
            )  # A fold's model is a quick one.
            earlier = start.window.network if start and start.window else None
            window = WindowClassifier.fit(simulated, rocks, stride, steps, random, earlier)
            weights = tuple(_USUAL_WEIGHTS.tolist())

    method = "quadratic" if assumed.method == "pseudo_wells" else assumed.method
    return FaciesModel(
        tuple(assumed.names),
        tuple(assumed.names.values()),
        interval,
        priors,
        Classifier.fit(samples, labels, method, count=count, smoothing=assumed.smoothing, seed=assumed.seed),
        window,
        weights,
        chain if assumed.markov else None,
    )


def pseudo_well_places(geometry: Geometry) -> Array:
    """Inlines and crosslines ``[place, 2]`` on an even grid over the survey."""
    rows = geometry.rows(*(n[:: -(-len(n) // 45)] for n in (geometry.inlines[:, None], geometry.crosslines)))
    rows = rows[rows >= 0] if (rows >= 0).any() else np.arange(min(len(geometry), 45**2))
    return np.column_stack([geometry.inline[rows], geometry.crossline[rows]])


def target_zones(wells: Sequence[LabelledWell], count: int) -> Array:
    """Which zones hold a mixture of facies. All do, if none stands out."""
    structure = wells[0].structure
    counts = np.zeros((len(structure.horizons) + 1, count))
    for well in wells:
        np.add.at(counts, (structure.zone(well.layers[well.beds >= 0]), well.beds[well.beds >= 0]), 1)
    mixed = counts.max(axis=1) < _MIXED * counts.sum(axis=1)
    return mixed | ~mixed.any()


def support_for_weights(model: FaciesModel, well: LabelledWell, ln_values: Array) -> Array:
    """The log likelihood of a blind well's facies under each pair of weights that ``weigh`` considers."""
    priors = model.priors.at(well.flattened[None], well.traces.axis.times)
    live = (well.labels >= 0) & np.isfinite(ln_values[0])
    terms = np.array(model.log_likelihood_terms(ln_values[:, None], well.flattened[None], priors))[
        :, :, 0, live
    ]
    odds = np.tensordot(_WEIGHTS, terms, 1) + np.log(priors[:, 0, live] + 1e-12)
    chances = np.exp(odds[:, well.labels[live], np.arange(live.sum())] - log_sum(odds, axis=1))
    return np.log(chances + 1e-3).sum(axis=1) * model.interval / _INDEPENDENT


def weigh(supports: Sequence[Array]) -> tuple[float, float]:
    """The posterior mean of the weights of a model's two log-likelihood terms.

    If the pseudo-wells misrepresent the field, blind wells move the weight to the plain classifier, and if
    the seismic says nothing they take it from both, which leaves the priors.
    """
    belief = -0.5 * (((_WEIGHTS - _USUAL_WEIGHTS) / _WEIGHT_SPREAD) ** 2).sum(axis=1)
    window, alone = softmax(belief + sum(supports)) @ _WEIGHTS
    return float(window), float(alone)


def _crossplot(examples: Sequence[Example], count: int) -> tuple[Array, Array]:
    """The labelled samples of the target zones, and all those of a facies that is rare in them."""
    wells = [each.well for each in examples]
    samples, labels = (
        np.hstack([each.ln_values for each in examples]).T,
        np.concatenate([w.labels for w in wells]),
    )
    target = target_zones(wells, count)[np.concatenate([w.structure.zone(w.flattened) for w in wells])]
    live = (labels >= 0) & np.isfinite(samples).all(axis=1)
    fitted = live & (target | (np.bincount(labels[live & target], minlength=count) < 10)[labels])
    return samples[fitted].astype(float), labels[fitted]
