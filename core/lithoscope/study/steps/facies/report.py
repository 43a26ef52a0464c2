"""The facies' chapter of the report: how far the probabilities can be trusted, and what they assume."""

from functools import partial
from typing import Any

import numpy as np

from lithoscope import statistics
from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.plots import validation as plots
from lithoscope.records import record
from lithoscope.statistics.facies.validation import FittedFacies, baseline, pooled
from lithoscope.study.context import Study
from lithoscope.study.given import caveat
from lithoscope.study.report import MOST_PLOTTED, Chapter
from lithoscope.study.sampling import sample_rows
from lithoscope.study.steps.facies.settings import FaciesSettings
from lithoscope.ties.survey import MOST_FOLDS

_BLOCK = 0.04
"""Seconds of well that the bootstrap keeps together."""
_POOR_CALIBRATION = 0.12
_MANY_UNLIKE = 0.005


@record
class _Spread:
    """The 5th and 95th percentiles of the bootstrap. ``skill`` is 1 − Brier / the prior's Brier."""

    accuracy: Array
    brier: Array
    skill: Array
    precision: Array


def report_facies(study: Study, settings: FaciesSettings, classified: FittedFacies) -> Chapter:
    model, scores, prior = classified.model, classified.scores, classified.prior_scores
    spread = _spread(classified)
    wells = {
        name: statistics.score(well.probabilities[scored], well.labels[scored])
        for name, well in classified.wells.items()
        if (scored := well.known & well.target).any()
    }
    whole = statistics.score(
        *(pooled(classified, name, target=False) for name in ("probabilities", "labels"))
    )
    helps = bool(spread.skill[0] > 0)
    study.report.results["facies"] = {
        "names": dict(zip(model.codes, model.names, strict=True)),
        "method": settings.method,
        "zone_priors": model.zone_priors,
        "contacts": _contacts(classified),
        "weights": dict(zip(("window", "sample"), model.weights, strict=True)),
        "validation": {
            "blind": classified.blind,
            **_figures(scores),
            "prior_accuracy": prior.accuracy,
            "prior_brier": prior.brier,
            "seismic_adds_information": helps if classified.blind else None,
            "range_90": vars(spread),
            "confusion": scores.confusion,
            "reliability": vars(scores.reliability),
            "whole_wells": _figures(whole),
            "wells": {name: _figures(each) for name, each in wells.items()},
        },
    }
    where = "wells left out in turn" if classified.blind else "the wells that it learned from"
    verdict = (
        f"In the target zone of {where}, the most likely facies is right for {scores.accuracy:.0%} of the "
        f"samples ({spread.accuracy[0]:.0%} to {spread.accuracy[1]:.0%}). Without the seismic it would be "
        f"{prior.accuracy:.0%}{caveat(study)}."
    )
    study.report.summary.append(verdict)
    _warn(study, settings, classified, helps)
    if classified.blind and helps:
        _warn_of_wells(study, classified, wells)

    chapter = study.report.chapter("Facies and validation", 60)
    chapter.text(f"{verdict} {_method(settings, classified)}")
    rows = {"Target zone": scores, "Target zone, without the seismic": prior, "Whole wells": whole}
    chapter.table(
        ["Samples", "Count", "Accuracy", "Brier score", "Calibration error"],
        [
            [name, s.confusion.sum(), f"{s.accuracy:.0%}", f"{s.brier:.2f}", f"{s.calibration_error:.2f}"]
            for name, s in (rows | {f"Well {name}": each for name, each in wells.items()}).items()
        ],
    )
    chapter.text(
        "The target zone is where the wells hold more than one facies. The Brier score is the squared error of "
        "the probabilities, so less is better. The calibration error is the mean gap between the stated and the "
        "observed chance of being right, and chance alone makes it large for few samples. Ranges hold 90% of "
        f"bootstrap replicates of {_BLOCK * 1e3:.0f} ms intervals."
    )
    _figures_and_risks(chapter, classified, spread, where)
    _assumptions(chapter, classified)
    return chapter


def report_volumes(study: Study, classified: FittedFacies, chapter: Chapter) -> None:
    """How much of the survey has no class, from an even grid of its traces."""
    model, rows = classified.model, sample_rows(study, 30)[2]
    if not np.isfinite(model.no_class) or not (rows >= 0).any():
        return
    facies, chance = (study.volume(n).read(np.sort(rows[rows >= 0])) for n in ("facies", "entropy"))
    defined = np.isfinite(chance) & (chance != study.undefined) | np.isin(facies, model.codes)
    share = float((defined & ~np.isin(facies, model.codes)).sum() / max(defined.sum(), 1))
    study.report.results["facies"]["no_class_share"] = share
    words = (
        f"{share:.1%} of the classified samples lie more than {model.no_class:g} standard deviations from every "
        "facies, and have no class."
    )
    chapter.text(words)
    if share > _MANY_UNLIKE:
        study.report.warn(
            f"{words} They may be a rock or fluid that no well drilled: distrust their probabilities.",
            gravity=Gravity.SERIOUS,
        )


def _figures(scores: statistics.Scores) -> dict[str, float]:
    return {"accuracy": scores.accuracy, "brier": scores.brier, "calibration_error": scores.calibration_error}


def _spread(classified: FittedFacies) -> _Spread:
    chances, labels, times = map(partial(pooled, classified), ("probabilities", "labels", "times"))
    priors = baseline(classified)
    sizes = [(well.known & well.target).sum() for well in classified.wells.values()]
    blocks = np.repeat(np.arange(len(sizes)), sizes) * 10**6 + np.floor(times / _BLOCK + 1e-6)
    occurs, called = (np.eye(chances.shape[1])[each] for each in (labels, chances.argmax(axis=1)))
    errors = [((each - occurs) ** 2).sum(axis=1) for each in (chances, priors)]
    table = np.column_stack([*errors, called * occurs, called])
    means = statistics.bootstrap(lambda rows: table[rows].mean(axis=0), blocks, replicates=400).T
    right, said = np.split(means[2:], 2)
    precision = [
        np.percentile(r[s > 0] / s[s > 0], [5, 95]) if s.any() else [np.nan] * 2
        for r, s in zip(right, said, strict=True)
    ]
    skill = 1 - means[0] / np.maximum(means[1], 1e-9)
    accuracy, brier, skill = np.percentile([right.sum(axis=0), means[0], skill], [5, 95], axis=1).T
    return _Spread(accuracy, brier, skill, np.array(precision))


def _warn(study: Study, settings: FaciesSettings, classified: FittedFacies, helps: bool) -> None:
    warn, scores = study.report.warn, classified.scores
    if not classified.blind:
        warn(
            "Only one well has facies to tell apart, so none could be left out and nothing here is validated. The "
            "scores are on the training data: expect worse away from the well."
            + ("" if helps else " Even there, the seismic adds nothing that can be told from chance."),
            gravity=Gravity.SERIOUS if helps else Gravity.CRITICAL,
        )
    elif not helps:
        words = (
            "At the blind wells the seismic adds nothing that can be told from chance: the Brier score is "
            f"{scores.brier:.2f} with it and {classified.prior_scores.brier:.2f} without. Do not site a well on "
            "these probabilities."
        )
        warn(words, gravity=Gravity.CRITICAL)
        study.report.summary.append(words)
    elif scores.calibration_error > _POOR_CALIBRATION + 0.5 / np.sqrt(scores.confusion.sum()):
        warn(
            f"At the blind wells the facies' probabilities are out by {scores.calibration_error:.0%} on average.",
            gravity=Gravity.SERIOUS,
            advice="Use them to rank places, and not as odds.",
        )
    for name, each in settings.undrilled.items():
        warn(
            f"No well drilled '{name}', so its probabilities cannot be validated. They rest on Gassmann's relations "
            f"and on a prior of {each.chance:.0%} of '{each.source}'.",
            gravity=Gravity.SERIOUS,
            advice="Run it again with another chance, and see what stays.",
        )


def _warn_of_wells(study: Study, classified: FittedFacies, scores: dict[str, statistics.Scores]) -> None:
    worse = []
    for name, each in scores.items():
        well = classified.wells[name]
        alone = statistics.score(well.priors[well.known & well.target], well.labels[well.known & well.target])
        if each.brier > alone.brier:
            worse.append(f"{name} (Brier score {each.brier:.2f} against {alone.brier:.2f})")
    if worse:
        words = (
            f"The facies are worse with the seismic than without at {', '.join(worse)}. Check the tie there."
        )
        study.report.summary.append(words)
        study.report.warn(words, gravity=Gravity.SERIOUS)


def _method(settings: FaciesSettings, classified: FittedFacies) -> str:
    window, alone = classified.model.weights
    words = f"Each sample's AI and Vp/Vs were classified by the method '{settings.method}'."
    if classified.model.window:
        words = (
            "A network trained on pseudo-wells reads the inverted trace around each sample. Its log-likelihood has "
            f"the weight {window:.2f}, and that of the sample's own AI and Vp/Vs {alone:.2f}"
            + (", as the blind wells bear out." if classified.blind else ".")
        )
    if len(classified.wells) > MOST_FOLDS:
        words += f" The wells were left out in {MOST_FOLDS} groups."
    if settings.lateral_traces or settings.prior_volume:
        words += " The scores leave out the pooling between traces and any prior volume."
    return words


def _figures_and_risks(chapter: Chapter, classified: FittedFacies, spread: _Spread, where: str) -> None:
    names, scores = classified.model.names, classified.scores
    shown = {
        n: (t.times[t.known], t.labels[t.known], t.probabilities[t.known])
        for n, t in list(classified.wells.items())[:MOST_PLOTTED]
    }
    chapter.figure(
        partial(plots.well_probabilities, shown, names),
        f"The logged facies beside the probabilities, in {where}.",
    )
    chapter.figure(
        partial(plots.confusion_matrix, scores.confusion, names), f"Samples in the target zone of {where}."
    )
    chapter.table(
        ["Predicted facies", "Samples", "Precision", "Its 90% range", "Recall"],
        [
            [
                name,
                scores.confusion[:, k].sum(),
                _percent(scores.precision[k, k]),
                " to ".join(map(_percent, spread.precision[k])) if scores.confusion[:, k].any() else "–",
                _percent(scores.recall[k, k]),
            ]
            for k, name in enumerate(names)
        ],
    )
    points = np.column_stack([pooled(classified, "ai"), pooled(classified, "vpvs")])
    chapter.figure(
        partial(
            plots.crossplot_and_reliability, points, pooled(classified, "labels"), classified.model, scores
        ),
        "Left: the inversion at the wells"
        + ", on the mean low-frequency trend, as the classifier reads it" * bool(classified.model.offset)
        + ". The ellipses should hold 39% and 86% of each facies. Right: how often a facies occurs where it was "
        "given a probability. Larger dots hold more samples.",
    )


def _assumptions(chapter: Chapter, classified: FittedFacies) -> None:
    model = classified.model
    chapter.table(
        ["Mean prior from the wells", *model.names],
        [[zone, *map(_percent, row)] for zone, row in zip(zone_names(model), model.zone_priors, strict=True)],
    )
    for contact in () if model.priors.charges else _contacts(classified):
        chapter.text(
            f"{contact['zone']}, the wells put the base of '{contact['above']}' between {contact['earliest_ms']:.0f} "
            f"and {contact['latest_ms']:.0f} ms. The priors take that contact as flat across the survey, with a chance "
            f"of {contact['doubt']:.0%} that a place is another compartment. Set contacts = false to judge a separate "
            "prospect on its seismic alone."
        )


def _contacts(classified: FittedFacies) -> list[dict[str, Any]]:
    model = classified.model
    return [
        {
            "zone": zone_names(model)[column.zone],
            "above": model.names[k],
            "earliest_ms": early * 1e3,
            "latest_ms": late * 1e3,
            "doubt": column.doubt,
        }
        for column in model.priors.columns
        for k, (early, late) in zip(column.facies, column.contacts, strict=False)
    ]


def zone_names(model: statistics.FaciesModel) -> list[str]:
    names = [horizon.name for horizon in model.priors.structure.horizons]
    return [f"Above {names[0]}", *(f"Below {name}" for name in names)] if names else ["At all depths"]


def _percent(share: float) -> str:
    return f"{share:.0%}" if np.isfinite(share) else "–"
