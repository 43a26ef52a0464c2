"""Learns a study's facies model, and tries it on wells that it never saw."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from lithoscope import statistics
from lithoscope.arrays import Array
from lithoscope.inversion import BayesianInversion
from lithoscope.records import record
from lithoscope.statistics.facies.fitting import (
    Example,
    Recipe,
    learn,
    support_for_weights,
    target_zones,
    weigh,
)
from lithoscope.statistics.facies.model import log_attributes
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.study.context import Study
from lithoscope.study.sites import Site
from lithoscope.study.steps.inversion.work import Inverted, inverted_along

FOLDS = 4
"""More wells than this are left out several at a time."""
_FOLD_EFFORT, _FINAL_EFFORT = 350, 800


@record
class Trial:
    """A well's seismic samples, as a model that never saw it judged them.

    ``ai`` is in SI. ``labels`` number the true facies, with -1 for none. ``probabilities`` and ``priors`` are
    ``[sample, facies]``, and the first are NaN where undefined. ``target`` marks the zones of mixed facies.
    """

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
class Classified:
    """The model from all wells, and each well's trial. With one well the trial is not ``blind``."""

    model: statistics.FaciesModel
    trials: dict[str, Trial]
    blind: bool

    def pooled(self, name: str, *, target: bool = True) -> Array:
        """One field of all the trials, at the samples that can be scored."""
        return np.concatenate(
            [getattr(t, name)[t.known & (t.target | (not target))] for t in self.trials.values()]
        )

    @cached_property
    def scores(self) -> statistics.Scores:
        """In the target zones."""
        return statistics.score(self.pooled("probabilities"), self.pooled("labels"))

    @cached_property
    def prior_scores(self) -> statistics.Scores:
        """In the target zones, without the seismic."""
        return statistics.score(self.pooled("priors"), self.pooled("labels"))


def learn_and_try(
    study: Study, recipe: Recipe, wells: Sequence[tuple[Site, LabelledWell]], inverted: Inverted
) -> Classified:
    def example(site: Site, well: LabelledWell, inversion: BayesianInversion) -> Example:
        return Example(well, log_attributes(*inverted_along(study, site, inversion)), inversion)

    def taught(
        inversion: BayesianInversion,
        out: Sequence[str],
        effort: int,
        start: statistics.FaciesModel | None = None,
    ) -> statistics.FaciesModel:
        """Learn from each well's inversion as it is between wells: without that well's low frequencies."""
        examples = [example(s, w, inversion.without(s.name)) for s, w in wells if s.name not in out]
        return learn(recipe, examples, inversion, effort, start)

    names = [site.name for site, _ in wells]

    def fold(out: Sequence[str]) -> dict[str, statistics.FaciesModel]:
        left = {k for s, w in wells if s.name not in out for k in np.unique(w.labels[w.traces.window])}
        if len(left - {-1}) < 2:  # Without the only well that has a second facies, there is nothing to learn.
            return {}
        inversion = reduce(BayesianInversion.without, out[1:], inverted.blind[out[0]])
        return dict.fromkeys(out, taught(inversion, out, _FOLD_EFFORT))

    with ThreadPoolExecutor(min(FOLDS, os.cpu_count() or 1)) as pool:
        groups = pool.map(fold, [names[k::FOLDS] for k in range(min(FOLDS, len(names)))])
        folds = {name: model for group in groups for name, model in group.items()}
    model = taught(inverted.model, (), _FINAL_EFFORT, next(iter(folds.values()), None))

    blind = any(len(np.unique(w.labels[w.labels >= 0])) > 1 for s, w in wells if s.name in folds)
    tried = {
        s.name: example(s, w, inverted.blind[s.name] if blind else inverted.model)
        for s, w in wells
        if s.name in folds or not blind
    }
    if not blind:
        folds = dict.fromkeys(names, model)
    elif model.window:
        supports = {
            name: support_for_weights(folds[name], each.well, each.logs) for name, each in tried.items()
        }
        model = replace(model, weights=weigh(list(supports.values())))
        # A well that helped to choose the weights would not be blind.
        folds = {
            n: replace(each, weights=weigh([s for o, s in supports.items() if o != n]))
            for n, each in folds.items()
        }
    targets = target_zones([well for _, well in wells], len(recipe.names))
    return Classified(
        model, {name: _trial(folds[name], each, targets) for name, each in tried.items()}, blind
    )


def _trial(model: statistics.FaciesModel, example: Example, targets: Array) -> Trial:
    well, traces = example.well, example.well.traces
    times, (ai, vpvs), zones = traces.axis.times, np.exp(example.logs), well.structure.zone(well.flattened)
    chances = model.probabilities(ai[None], vpvs[None], traces.inline, traces.crossline, times)[0]
    priors = model.priors.at(well.flattened[None], times)
    if model.wells:
        priors = model.wells.update(priors, traces.inline[None], traces.crossline[None], well.flattened[None])
    return Trial(times, ai, vpvs, zones, well.labels, chances, priors[:, 0].T, targets[zones])
