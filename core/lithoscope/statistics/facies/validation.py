"""Fits the facies model of a survey, and validates it at wells that nothing was fitted to."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
from threadpoolctl import threadpool_limits

from lithoscope.arrays import Array
from lithoscope.data.compartments import Compartments
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.logs import nearest_samples
from lithoscope.data.partition import find_compartments
from lithoscope.data.structure import Structure
from lithoscope.data.volume import ArrayVolume
from lithoscope.errors import InputError
from lithoscope.inversion.bayesian import BayesianInversion
from lithoscope.inversion.fitting import FOLD_NODES, MOST_NODES, FittedInversion, guided, inverted_along
from lithoscope.inversion.velocity import VelocityFit
from lithoscope.records import Plottable, record
from lithoscope.statistics.classifiers.classifier import Method
from lithoscope.statistics.classifiers.validation import Scores, score
from lithoscope.statistics.facies.contacts import families_by_name
from lithoscope.statistics.facies.fitting import (
    Assumptions,
    Example,
    fit_model,
    fit_priors,
    pseudo_well_places,
    support_for_weights,
    target_zones,
    weigh,
)
from lithoscope.statistics.facies.joint import facies_driven, offset_of, on_one_trend, sample_survey
from lithoscope.statistics.facies.model import FaciesModel
from lithoscope.statistics.facies.rocks import FaciesRocks
from lithoscope.statistics.facies.survey import survey_priors
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.ties.sites import Site
from lithoscope.ties.survey import Fold

FEWEST_SAMPLES = 3
_FOLD_PSEUDO_WELLS, _FINAL_PSEUDO_WELLS = 350, 1000


@record
class ValidatedWell:
    """A well's seismic samples, as a model that never saw it judged them.

    ``ai`` is in SI. ``labels`` number the true facies, with -1 for none. ``probabilities`` and ``priors`` are
    ``[sample, facies]``, and the first are NaN where undefined. ``target`` marks the zones of mixed facies.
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
        Starts the random numbers. The same seed gives the same result.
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
    families = families_by_name(list(names.values()))
    compartments = compartments or find_compartments(inversion.model.background.structure, geometry)
    assumed = Assumptions(
        dict(names), places, method, families=families, seed=seed, compartments=compartments
    )
    return fit_and_validate(inversion, labels, assumed)


def labelled_wells(
    sites: Sequence[Site], codes: Mapping[str, Array], names: Mapping[int, str], structure: Structure
) -> list[tuple[Site, LabelledWell]]:
    """The wells that have facies where they are tied. ``codes`` are those at each of a well's depths."""
    wells = []
    for site in (site for site in sites if site.name in codes):
        logged, depth = np.asarray(codes[site.name], dtype=float), site.well.logs.depth
        if logged.shape != depth.shape:
            raise InputError(
                f"The labels of well '{site.name}' must be one code for each of its {len(depth)} depths."
            )
        index, found = nearest_samples(depth, site.traces.logs.md)
        beds = np.select([found & (logged[index] == code) for code in names], range(len(names)), -1)
        wells.append((site, LabelledWell(site.traces, beds, structure)))
    return [(site, well) for site, well in wells if (well.labels[site.traces.window] >= 0).any()]


def sample_counts(wells: Sequence[tuple[Site, LabelledWell]], count: int) -> Array:
    """How many tied seismic samples each facies has."""
    labels = np.concatenate([np.empty(0, np.intp), *(well.labels[well.traces.window] for _, well in wells)])
    return np.bincount(labels[labels >= 0], minlength=count)


def fit_and_validate(
    fitted: FittedInversion, codes: Mapping[str, Array], assumed: Assumptions
) -> FittedFacies:
    """Each fold's model rests on that fold's wells alone: their ties, wavelets, inversion and weights."""
    tied, structure, count = fitted.tied, fitted.model.background.structure, len(assumed.names)
    wells = labelled_wells(tied.sites, codes, assumed.names, structure)
    _require_samples(sample_counts(wells, count), assumed)

    def fit_fold(fold: Fold) -> dict[str, _Fit]:
        names = [site.name for site in tied.sites if site.name in fold.left_out]
        others = labelled_wells(fold.sites, codes, assumed.names, structure)
        if np.count_nonzero(sample_counts(others, count)) < 2:
            return {}
        fit = _trained(fitted, assumed, others, fitted.blind[names[0]], _FOLD_PSEUDO_WELLS)
        fit = _weighted(fit, [(fit, site, well) for site, well in others], fitted)
        return dict.fromkeys(names, _over_survey(fit, fitted, assumed, fold.sites, others, FOLD_NODES))

    # The matrices are too small to share out, and one thread gives the same sums on any machine.
    with threadpool_limits(1, "blas"):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            folds = {name: fit for fits in pool.map(fit_fold, tied.folds) for name, fit in fits.items()}
        start = next((fit.model for fit in folds.values()), None)
        final = _trained(fitted, assumed, wells, fitted.model, _FINAL_PSEUDO_WELLS, start)
        judged = [(folds[site.name], site, well) for site, well in wells if site.name in folds]
        blind = any(len(np.unique(well.labels[well.labels >= 0])) > 1 for _, _, well in judged)
        final = _over_survey(
            _weighted(final, judged, fitted) if blind else final,
            fitted,
            assumed,
            tied.sites,
            wells,
            MOST_NODES,
        )
        targets = target_zones([well for _, well in wells], count)
        judged = judged if blind else [(final, site, well) for site, well in wells]
        validated = {site.name: _validated(fit, fitted, site, well, targets) for fit, site, well in judged}
    inversions = fitted.blind | {name: fit.inversion for name, fit in folds.items()}
    joint = replace(
        fitted, model=final.inversion, blind=inversions, velocity=final.velocity or fitted.velocity
    )
    return FittedFacies(
        replace(final.model, classifier=final.model.classifier.tabulated()), validated, blind, joint
    )


@record
class _Fit:
    """A model, the ``inversion`` whose volumes it classifies, and the ``plain`` one on one trend, if it is joint."""

    model: FaciesModel
    inversion: BayesianInversion
    rocks: FaciesRocks
    plain: BayesianInversion | None = None
    velocity: VelocityFit | None = None


def _trained(
    fitted: FittedInversion, assumed: Assumptions, wells: Sequence[tuple[Site, LabelledWell]],
    inversion: BayesianInversion, pseudo_wells: int, start: FaciesModel | None = None,
) -> _Fit:  # fmt: skip
    logged = fit_priors(assumed, [well for _, well in wells])
    joint = assumed.joint and assumed.method == "pseudo_wells"
    plain = on_one_trend(inversion, logged[2]) if joint else None
    examples = [_example(fitted, plain or inversion.without(site.name), site, well) for site, well in wells]
    return _Fit(
        fit_model(assumed, logged, examples, plain or inversion, pseudo_wells, start),
        inversion,
        logged[2],
        plain,
    )


def _example(
    fitted: FittedInversion, inversion: BayesianInversion, site: Site, well: LabelledWell
) -> Example:
    return Example(well, inverted_along(fitted.tied, site, inversion), inversion)


def _weighted(fit: _Fit, judged: Sequence[tuple[_Fit, Site, LabelledWell]], fitted: FittedInversion) -> _Fit:
    """With the weights that the facies of these wells bear out, each as its own fit sees it."""
    if not fit.model.window:
        return fit
    supports = [
        support_for_weights(
            each.model,
            well,
            inverted_along(fitted.tied, site, each.plain or each.inversion.without(site.name)),
        )
        for each, site, well in judged
    ]
    return replace(fit, model=replace(fit.model, weights=weigh(supports)))


def _over_survey(
    fit: _Fit, fitted: FittedInversion, assumed: Assumptions, sites: Sequence[Site],
    wells: Sequence[tuple[Site, LabelledWell]], most_nodes: int,
) -> _Fit:  # fmt: skip
    """With the priors and the low-frequency model that the seismic bears out, at about so many traces."""
    stacks, labelled = fitted.tied.stacks, {site.name: well for site, well in wells}
    if fit.plain is None:
        return fit
    nodes, old = Nodes.over(stacks.geometry, most_nodes), fit.inversion.background
    sample = sample_survey(
        fit.plain, stacks, nodes, keep=most_nodes == FOLD_NODES and len(stacks.geometry) < 5000
    )
    priors, posterior = survey_priors(fit.model, sample, list(labelled.values()), assumed)
    inversion, velocity = fit.inversion, None
    if not fitted.guides.cubes:
        every = [
            labelled.get(s.name)
            or LabelledWell(s.traces, np.full(s.traces.logs.axis.count, -1), old.structure)
            for s in sites
        ]
        whole = len(nodes.live) == len(stacks.geometry)
        background = facies_driven(
            old, every, fit.rocks, sample, posterior, fitted.guides.kriging_range, whole
        )
        inversion, velocity = guided(inversion, background, fitted.guides, fitted.tied, nodes)
    model = replace(fit.model, priors=priors, offset=offset_of(inversion, fit.plain, stacks, sample))
    return replace(fit, model=model, inversion=inversion, velocity=velocity)


def _require_samples(counts: Array, assumed: Assumptions) -> None:
    undrilled = {each.facies for each in assumed.undrilled}
    for number, name in enumerate(assumed.names.values()):
        if counts[number] < FEWEST_SAMPLES and number not in undrilled:
            raise InputError(
                f"The facies '{name}' has too few samples to learn: {counts[number]} at seismic sampling in the "
                f"wells that tie, where {FEWEST_SAMPLES} are needed. "
                "Merge it with another, remove it, or derive it from another facies as undrilled."
            )


def _validated(
    fit: _Fit, fitted: FittedInversion, site: Site, well: LabelledWell, targets: Array
) -> ValidatedWell:
    model, traces = fit.model, well.traces
    times, zones = traces.axis.times, well.structure.zone(well.flattened)
    ai, vpvs = np.exp(inverted_along(fitted.tied, site, fit.inversion))
    chances = model.probabilities(ai[None], vpvs[None], traces.inline, traces.crossline, times)[0]
    priors = model.priors.at(well.flattened[None], times)
    if model.wells:
        priors = model.wells.update(priors, traces.inline[None], traces.crossline[None], well.flattened[None])
    return ValidatedWell(model, times, ai, vpvs, zones, well.labels, chances, priors[:, 0].T, targets[zones])
