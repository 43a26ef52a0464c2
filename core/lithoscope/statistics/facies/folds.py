"""The facies model of each fold of the validation, and of all the wells."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled.parallel import cores
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.logs import nearest_samples
from lithoscope.data.structure import Structure
from lithoscope.errors import InputError
from lithoscope.inversion.bayesian import BayesianInversion
from lithoscope.inversion.fitting import FOLD_NODES, MOST_NODES, FittedInversion, guided, inverted_along
from lithoscope.inversion.velocity import VelocityFit
from lithoscope.records import record
from lithoscope.statistics.facies.fitting import (
    Assumptions,
    Example,
    fit_model,
    fit_priors,
    support_for_weights,
    weigh,
    with_users_priors,
)
from lithoscope.statistics.facies.joint import facies_driven, offset_of, on_one_trend, sample_survey
from lithoscope.statistics.facies.model import FaciesModel
from lithoscope.statistics.facies.rocks import FaciesRocks
from lithoscope.statistics.facies.sample import SurveySample
from lithoscope.statistics.facies.survey import survey_priors
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.ties.sites import Site

MOST_AT_ONCE = min(cores(), 3)
"""Fits that are worked on together. Much of each is Python's own work, so more would only take memory."""

_FOLD_PSEUDO_WELLS, _FINAL_PSEUDO_WELLS = 350, 1000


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


@record
class Fit:
    """A model from the ``sites`` that are not ``left_out``, of which ``wells`` have facies.

    It classifies the volumes of ``inversion``. A joint model has that on one trend too, as ``plain``, and a
    ``sample`` of the survey inverted so.
    """

    left_out: tuple[str, ...]
    sites: Sequence[Site]
    wells: Sequence[tuple[Site, LabelledWell]]
    model: FaciesModel
    inversion: BayesianInversion
    rocks: FaciesRocks
    plain: BayesianInversion | None = None
    sample: SurveySample | None = None
    velocity: VelocityFit | None = None

    def with_users_priors(self, assumed: Assumptions) -> "Fit":
        return replace(self, model=with_users_priors(self.model, assumed, [well for _, well in self.wells]))

    def weighted(self, judged: Sequence[tuple["Fit", Site, LabelledWell]], fitted: FittedInversion) -> "Fit":
        """With the weights that the facies of these wells bear out, each as its own fit sees it."""
        if not self.model.window:
            return self
        supports = [
            support_for_weights(
                fit.model,
                well,
                inverted_along(fitted.tied, site, fit.plain or fit.inversion.without(site.name)),
            )
            for fit, site, well in judged
        ]
        return replace(self, model=replace(self.model, weights=weigh(supports)))

    def over_survey(self, fitted: FittedInversion, assumed: Assumptions) -> "Fit":
        """With the priors and the low-frequency model that the seismic of the sample bears out."""
        if self.plain is None or self.sample is None:
            return self
        stacks, labelled = fitted.tied.stacks, {site.name: well for site, well in self.wells}
        nodes, old = self.sample.nodes, self.inversion.background
        priors, posterior = survey_priors(self.model, self.sample, list(labelled.values()), assumed)
        inversion, velocity = self.inversion, None
        if not fitted.guides.cubes:
            every = [
                labelled.get(s.name)
                or LabelledWell(s.traces, np.full(s.traces.logs.axis.count, -1), old.structure)
                for s in self.sites
            ]
            whole = len(nodes.live) == len(stacks.geometry)
            background = facies_driven(
                old, every, self.rocks, self.sample, posterior, fitted.guides.kriging_range, whole
            )
            inversion, velocity = guided(inversion, background, fitted.guides, fitted.tied, nodes)
        model = replace(
            self.model, priors=priors, offset=offset_of(inversion, self.plain, stacks, self.sample)
        )
        return replace(self, model=model, inversion=inversion, velocity=velocity)


def train(fitted: FittedInversion, codes: Mapping[str, Array], assumed: Assumptions) -> list[Fit]:
    """The fit of each fold that has two facies to tell apart, and last that of all the wells."""
    tied, structure = fitted.tied, fitted.model.background.structure
    joint = assumed.joint and assumed.method == "pseudo_wells"

    def fit(left_out: tuple[str, ...], sites: Sequence[Site], start: Fit | None = None) -> Fit | None:
        wells = labelled_wells(sites, codes, assumed.names, structure)
        if left_out and np.count_nonzero(sample_counts(wells, len(assumed.names))) < 2:
            return None
        inversion = fitted.blind[left_out[0]] if left_out else fitted.model
        logged = fit_priors(assumed, [well for _, well in wells])
        plain = on_one_trend(inversion, logged[2]) if joint else None
        inversions = [plain or inversion.without(site.name) for site, _ in wells]
        examples = [
            Example(well, inverted_along(tied, site, each), each)
            for (site, well), each in zip(wells, inversions, strict=True)
        ]
        count = _FOLD_PSEUDO_WELLS if left_out else _FINAL_PSEUDO_WELLS
        model = fit_model(
            assumed, logged, examples, plain or inversion, count, start.model if start else None
        )
        return Fit(left_out, sites, wells, model, inversion, logged[2], plain)

    def samples(plain: Sequence[BayesianInversion | None], nodes: int) -> Sequence[SurveySample | None]:
        known = list(filter(None, plain))
        return (
            sample_survey(known, tied.stacks, Nodes.over(tied.stacks.geometry, nodes))
            if known
            else [None] * len(plain)
        )

    def final_sample() -> SurveySample | None:
        wells = [well for _, well in labelled_wells(tied.sites, codes, assumed.names, structure)]
        return samples(
            [on_one_trend(fitted.model, fit_priors(assumed, wells)[2]) if joint else None], MOST_NODES
        )[0]

    left = [tuple(site.name for site in tied.sites if site.name in fold.left_out) for fold in tied.folds]
    with ThreadPoolExecutor(max(MOST_AT_ONCE - 1, 1)) as pool:
        pending = [
            pool.submit(fit, names, fold.sites) for names, fold in zip(left[1:], tied.folds[1:], strict=True)
        ]
        sample = pool.submit(final_sample)
        # The longest training goes on from the first fold's network, so this thread takes those two.
        first = fit(left[0], tied.folds[0].sites) if left else None
        rest = (future.result() for future in pending)
        final = fit((), tied.sites, first or next(filter(None, rest), None))
        folds = list(filter(None, [first, *(future.result() for future in pending)]))
        assert final is not None
        sampled = [*samples([each.plain for each in folds], FOLD_NODES), sample.result()]
    return [replace(each, sample=own) for each, own in zip([*folds, final], sampled, strict=True)]
