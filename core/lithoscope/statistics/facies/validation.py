"""Fits the facies model of a survey, and validates it at wells that nothing was fitted to."""

import operator
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from threadpoolctl import threadpool_limits

from lithoscope.arrays import Array
from lithoscope.data.compartments import Compartments
from lithoscope.data.facies import fluid_families
from lithoscope.data.partition import find_compartments
from lithoscope.data.volume import ArrayVolume
from lithoscope.errors import InputError
from lithoscope.inversion.fitting import FittedInversion, inverted_along
from lithoscope.records import Plottable, record
from lithoscope.statistics.classifiers.classifier import Method
from lithoscope.statistics.classifiers.validation import Scores, score
from lithoscope.statistics.facies.fitting import (
    Assumptions,
    pseudo_well_places,
    target_zones,
)
from lithoscope.statistics.facies.folds import MOST_AT_ONCE, Fit, labelled_wells, sample_counts, train
from lithoscope.statistics.facies.model import FaciesModel, on_mean_trend
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.ties.sites import Site

FEWEST_SAMPLES = 3


@record
class ValidatedWell:
    """A well's seismic samples, as a model that never saw it judged them.

    ``ai``, in SI, and ``vpvs`` are as the classifier reads them: without the model's ``offset``. ``labels`` number
    the true facies, with -1 for none. ``probabilities`` and ``priors`` are ``[sample, facies]``, and the first are
    NaN where undefined. ``target`` marks the zones of mixed facies.
    """

    model: FaciesModel
    times: Array
    ai: Array
    vpvs: Array
    zones: Array
    labels: Array
    probabilities: Array
    priors: Array
    target: Array

    @property
    def known(self) -> Array:
        """The samples that can be scored."""
        return (self.labels >= 0) & np.isfinite(self.probabilities[:, 0])


@record
class FittedFacies(Plottable):
    """A facies model with its validation. ``plot`` draws each well's facies beside its blind probabilities.

    Attributes
    ----------
    model : FaciesModel
        From all the wells. ``formats.write_model`` saves it for the operation ``classify``.
    wells : dict
        Each well's ``times`` (s), ``labels``, ``probabilities`` and ``priors``, and the ``model`` that gave them.
    blind : bool
        Whether those models were fitted without the well. With one well they cannot be.
    inversion : FittedInversion
        The inversion whose volumes it classifies.
    """

    model: FaciesModel
    wells: dict[str, ValidatedWell]
    blind: bool
    inversion: FittedInversion

    @cached_property
    def scores(self) -> Scores:
        """Those of the wells' target zones."""
        return score(pooled(self, "probabilities"), pooled(self, "labels"))

    @cached_property
    def prior_scores(self) -> Scores:
        """The same without the seismic: of the priors, or of the facies' plain shares where those do better."""
        labels = pooled(self, "labels")
        best = max(score(each, labels).accuracy for each in (pooled(self, "priors"), _shares(self)))
        return replace(score(baseline(self), labels), accuracy=best)

    def volumes(self) -> dict[str, ArrayVolume]:
        """Invert and classify all the stacks, in memory. For a large survey use ``engine.run``.

        Returns
        -------
        dict of str to ArrayVolume
            ``probability_<name>`` for each facies, ``ai`` in kg/(m²·s), and ``vpvs``.
        """
        volumes = self.inversion.volumes()
        axis, geometry = volumes["ai"].axis, volumes["ai"].geometry
        ai, vpvs, inline, crossline = (
            volumes["ai"].traces,
            volumes["vpvs"].traces,
            geometry.inline,
            geometry.crossline,
        )
        blocks = (slice(first, first + 256) for first in range(0, len(geometry), 256))
        chances = np.vstack(
            [self.model.probabilities(ai[k], vpvs[k], inline[k], crossline[k], axis.times) for k in blocks]
        )
        for name, traces in zip(self.model.names, np.moveaxis(chances, -1, 0), strict=True):
            volumes[f"probability_{name}"] = ArrayVolume(traces, axis, geometry, f"probability_{name}")
        return volumes


def pooled(fitted: FittedFacies, name: str, *, target: bool = True) -> Array:
    """One field of all the validated wells, at the samples that can be scored."""
    return np.concatenate(
        [getattr(w, name)[w.known & (w.target | (not target))] for w in fitted.wells.values()]
    )


def _shares(fitted: FittedFacies) -> Array:
    """The share of each facies among the scored samples, for each of them."""
    labels = pooled(fitted, "labels")
    return np.tile(np.bincount(labels, minlength=len(fitted.model.names)) / len(labels), (len(labels), 1))


def baseline(fitted: FittedFacies) -> Array:
    """The probabilities ``[sample, facies]`` that ``prior_scores`` takes its Brier score from."""
    labels = pooled(fitted, "labels")
    return min(pooled(fitted, "priors"), _shares(fitted), key=lambda each: score(each, labels).brier)


def fit_facies(
    inversion: FittedInversion,
    labels: str | Mapping[str, Array],
    names: Mapping[int, str],
    *,
    method: Literal["pseudo_wells"] | Method = "pseudo_wells",
    seed: int = 0,
    compartments: Compartments | None = None,
) -> FittedFacies:
    """Fit the facies model that a study fits by default, and validate it by leaving out whole wells.

    Parameters
    ----------
    inversion : FittedInversion
        From ``inversion.fit_inversion``.
    labels : str or Mapping[str, ndarray]
        The log that holds facies codes, or by well the code at each of its depths.
    names : Mapping[int, str]
        The name of each code, such as ``{1: "shale", 2: "oil_sand"}``.
    method : str
        ``pseudo_wells``, which reads the trace around each sample, or one of ``METHODS``.
    seed : int
        The random seed. The same seed gives the same result.
    compartments : Compartments, optional
        Each has its own fluids. Without them they are found from the horizons.

    Returns
    -------
    FittedFacies
        The model, and its scores at the blind wells.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Connolly and Hughes (2016).

    Examples
    --------
    >>> from lithoscope import inversion, statistics, synthetic, ties
    >>> field = synthetic.make_field(1, shape=(14, 18), wells=3)
    >>> tied = ties.tie_to_stacks(field.wells, field.stacks)
    >>> fitted = statistics.fit_facies(inversion.fit_inversion(tied, field.horizons), "FACIES", field.names)
    >>> fitted.scores.brier < fitted.prior_scores.brier  # At blind wells the seismic helps.
    True
    >>> fitted.volumes()["probability_oil_sand"].to_numpy().shape
    (14, 18, 151)
    """
    sites = inversion.tied.sites
    if isinstance(labels, str):
        if not any(labels in site.well.logs for site in sites):
            sites[0].well.logs.curve(labels)  # This raises, and lists the logs that there are.
        labels = {site.name: site.well.logs[labels] for site in sites if labels in site.well.logs}
    geometry = inversion.tied.stacks.geometry
    places = pseudo_well_places(geometry)
    families = fluid_families(list(names.values()))
    compartments = compartments or find_compartments(inversion.model.background.structure, geometry)
    assumed = Assumptions(
        dict(names), places, method, families=families, seed=seed, compartments=compartments
    )
    return fit_and_validate(inversion, labels, assumed)


def fit_and_validate(
    fitted: FittedInversion, codes: Mapping[str, Array], assumed: Assumptions,
    remembered: Callable[..., Any] = operator.call,
) -> FittedFacies:  # fmt: skip
    """Each fold's model rests on that fold's wells alone: their ties, wavelets, inversion and weights.

    ``remembered`` calls the slow parts, and may know their results already.
    """
    wells = labelled_wells(fitted.tied.sites, codes, assumed.names, fitted.model.background.structure)
    _require_samples(sample_counts(wells, len(assumed.names)), assumed)
    # The matrices are too small to share out, and one thread gives the same sums on any machine.
    with threadpool_limits(1, "blas"):
        return remembered(_inferred, fitted, assumed, remembered(train, fitted, codes, assumed.for_training))


def _inferred(fitted: FittedInversion, assumed: Assumptions, trained: Sequence[Fit]) -> FittedFacies:
    """``trained`` holds the fit of each fold, and last that of all the wells."""
    *folds, final = (fit.with_users_priors(assumed) for fit in trained)
    folds, wells = [fit.weighted([(fit, *each) for each in fit.wells], fitted) for fit in folds], final.wells
    judged = [(fit, site, well) for site, well in wells for fit in folds if site.name in fit.left_out]
    blind = any(len(np.unique(well.labels[well.labels >= 0])) > 1 for _, _, well in judged)
    fits = [final.weighted(judged, fitted) if blind else final, *folds]
    with ThreadPoolExecutor(MOST_AT_ONCE) as pool:
        final, *folds = pool.map(lambda fit: fit.over_survey(fitted, assumed), fits)
    judges = {name: fit for fit in folds for name in fit.left_out}
    targets = target_zones([well for _, well in wells], len(assumed.names))
    validated = {
        site.name: _validated(judges[site.name] if blind else final, fitted, site, well, targets)
        for site, well in wells
        if site.name in judges or not blind
    }
    inversions = fitted.blind | {name: fit.inversion for name, fit in judges.items()}
    joint = replace(
        fitted, model=final.inversion, blind=inversions, velocity=final.velocity or fitted.velocity
    )
    return FittedFacies(
        replace(final.model, classifier=final.model.classifier.tabulated()), validated, blind, joint
    )


def _require_samples(counts: Array, assumed: Assumptions) -> None:
    undrilled = {each.facies for each in assumed.undrilled}
    for number, name in enumerate(assumed.names.values()):
        if counts[number] < FEWEST_SAMPLES and number not in undrilled:
            raise InputError(
                f"The facies '{name}' has too few samples to train on: {counts[number]} at seismic sampling in the "
                f"wells that tie, where {FEWEST_SAMPLES} are needed. "
                "Merge it with another, remove it, or derive it from another facies as undrilled."
            )


def _validated(
    fit: Fit, fitted: FittedInversion, site: Site, well: LabelledWell, targets: Array
) -> ValidatedWell:
    model, traces = fit.model, well.traces
    times, zones = traces.axis.times, well.structure.zone(well.flattened)
    ai, vpvs = np.exp(inverted_along(fitted.tied, site, fit.inversion))
    chances = model.probabilities(ai[None], vpvs[None], traces.inline, traces.crossline, times)[0]
    priors = model.priors.at(well.flattened[None], times)
    if model.wells:
        priors = model.wells.update(priors, traces.inline[None], traces.crossline[None], well.flattened[None])
    lines = traces.inline, traces.crossline
    ai, vpvs = np.exp(
        on_mean_trend(model, ai[None], vpvs[None], lines, well.flattened[None])[:, 0], dtype=float
    )
    return ValidatedWell(model, times, ai, vpvs, zones, well.labels, chances, priors[:, 0].T, targets[zones])
