"""Scores inversions against the logs, and writes their chapter of the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.data.traces import low_pass
from lithoscope.engine.pipeline import OperationCall
from lithoscope.inversion import BayesianInversion
from lithoscope.inversion.fitting import FittedInversion, well_curves
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.plots.inversion import compared_methods, inverted_logs
from lithoscope.study.context import Study
from lithoscope.study.report import MOST_PLOTTED, Chapter
from lithoscope.study.results import Sites, along
from lithoscope.ties import WellTraces
from lithoscope.ties.sites import Site

_WORDS = {"ai": "AI", "vpvs": "Vp/Vs"}
_FEWEST_SAMPLES = 5
_SAME_ERROR = 0.001
"""Errors are shown to this, so two that are closer count as equal."""


def report_inversion(
    study: Study, sites: Sites, inverted: FittedInversion, kriged: FittedInversion
) -> Chapter:
    """The low-frequency model to beat is that of ``kriged``, which the stacks had no part in."""
    model, names, blind = inverted.model, list(_WORDS)[: len(study.angles)], bool(inverted.blind)
    curves, scores = {}, {}
    for site in sites:
        well, each = site.traces, well_curves(inverted, site)
        each[2] = np.exp(kriged.blind.get(site.name, kriged.model).background.along(well)[:2])
        curves[site.name] = (well.axis.times, each[:, : len(names)])
        scores[site.name] = {name: found for k, name in enumerate(names) if (found := _scores(*each[:, k]))}
    study.report.results["inversion"] = {
        "blind": blind,
        "wells": scores,
        "residual_shares": (shares := _residual_shares(study, sites, model)),
        "kriging_range_m": None if study.like.geometry.transform is None else model.background.length,
        "density_resolution": model.density_resolution,
        "relative_std": {name: model.std_by_zone[:, k] for k, name in enumerate(names)},
    }
    how = "each left out of the wavelets and the model" if blind else "which the model was also built from"
    if ai := [each["ai"] for each in scores.values() if "ai" in each]:
        error, alone = (np.mean([each[key] for each in ai]) for key in ("error", "low_frequency_error"))
        whose = "Recalibrated" if study.stacks.origin == "impedances" else "Inverted"
        study.report.summary.append(
            f"{whose} AI is within {error:.1%} (RMS) of the logs, {how}. "
            f"The low-frequency model alone is within {alone:.1%}."
        )
        if error > alone:
            study.report.warn(
                "At the wells, inversion does not improve on the low-frequency model. Check the ties.",
                gravity=Gravity.SERIOUS,
            )
    study.report.summary += (losses := _losses(scores))
    study.report.warn(*losses, advice="Check the tie and the logs there.")

    chapter = study.report.chapter("Inversion", 40)
    chapter.text(
        f"Relative RMS errors against the logs at seismic sampling, {how}. Predicted shear is not scored."
    )
    columns = {
        "error": "{}, inverted",
        "low_frequency_error": "{}, low-frequency model",
        "coverage": "{} in its 90% interval",
    }
    chapter.table(
        ["Well", *(heading.format(_WORDS[name]) for name in names for heading in columns.values())],
        [
            [well, *(f"{each[name][key]:.1%}" if name in each else "" for name in names for key in columns)]
            for well, each in scores.items()
        ],
    )
    shown = dict(list(curves.items())[:MOST_PLOTTED])
    chapter.figure(
        partial(inverted_logs, shown), f"Logs, inversion and low-frequency model along {_which(sites)}."
    )
    left = ", ".join(f"{share:.0%} at {angle:g}°" for share, angle in zip(shares, study.angles, strict=True))
    chapter.text(f"Along the wells the residuals have this share of the stacks' RMS amplitude: {left}.")
    chapter.text(_resolution(model, len(names) > 1))
    if fit := inverted.velocity:
        study.report.results["inversion"]["velocity"] = vars(fit)
        chapter.text(
            f"At the wells the seismic velocities are out by {fit.bias:+.1%}, which is removed, and they scatter "
            f"by {fit.error:.1%} about that. Between the wells they depart from the model by {fit.spread:.1%}, so "
            f"{fit.weight:.0%} of that departure is added to the model."
        )
    return chapter


def _losses(scores: Mapping[str, Mapping[str, Mapping[str, float]]]) -> list[str]:
    """Where the seismic made a property worse than the low-frequency model had it."""
    losses = []
    for name, word in _WORDS.items():
        pairs = {
            well: (each[name]["error"], each[name]["low_frequency_error"])
            for well, each in scores.items()
            if name in each
        }
        worse = [f"{well} ({a:.1%} against {b:.1%})" for well, (a, b) in pairs.items() if a > b + _SAME_ERROR]
        if worse:
            error, alone = np.mean(list(pairs.values()), axis=0)
            is_worse = error > alone + _SAME_ERROR
            overall = f" Over all the wells it is {error:.1%} against {alone:.1%}." if is_worse else ""
            losses.append(
                f"Inverted {word} is worse than the low-frequency model alone at {', '.join(worse)}.{overall}"
            )
    return losses


def _residual_shares(study: Study, sites: Sites, model: BayesianInversion) -> Array:
    """The RMS of what the inversion leaves of each stack along the wells, over the RMS of the stack."""
    step = OperationCall("invert", study.stacks.names, {"model": model}, study.angles, ["residual"])
    branch = study.branch(step, without=["invert"])
    names = [f"residual_{number}" for number in range(1, len(study.angles) + 1)]
    residuals = np.hstack([along(site, branch, *names)[:, site.traces.window] for site in sites])
    stacks = np.hstack([site.traces.seismic[:, site.traces.window] for site in sites])
    return np.sqrt(np.nanmean(residuals.astype(float) ** 2, axis=1) / np.mean(stacks**2, axis=1))


def _which(sites: Sites) -> str:
    return "each well" if len(sites) <= MOST_PLOTTED else f"the first {MOST_PLOTTED} wells"


def _resolution(model: BayesianInversion, prestack: bool) -> str:
    words = f"Frequencies below {model.background.cutoff:g} Hz come from the low-frequency model. "
    if model.errors is not None:
        words += (
            "The standard deviations grow with the noise at a trace and with its distance from the wells. "
        )
    if model.continuity is not None:
        before, after = (
            model.prior.target @ each.std_by_zone[:, 0] for each in (model.trace_by_trace, model)
        )
        if before - after > 0.001:
            words += f"Lateral continuity lowers the expected error of AI from {before:.1%} to {after:.1%}. "
    if not prestack:
        return words + "One stack tells nothing of Vp/Vs or density."
    return words + (
        model.density_doubt or f"The seismic finds {model.density_resolution:.0%} of density's own variance."
    )


def _scores(log: Array, result: Array, background: Array, spread: Array) -> dict[str, float]:
    live = np.isfinite(log + result)
    if live.sum() < _FEWEST_SAMPLES:
        return {}
    log, result, background, spread = (each[live] for each in (log, result, background, spread))
    return {
        "error": _error(result, log),
        "correlation": _correlation(result, log),
        "low_frequency_error": _error(background, log),
        "low_frequency_correlation": _correlation(background, log),
        "coverage": float(np.mean(np.abs(np.log(result / log)) < spread)),
    }


def report_methods(
    study: Study,
    chapter: Chapter,
    sites: Sites,
    scored: Mapping[str, BayesianInversion],
    calls: Mapping[str, Sequence[OperationCall]],
) -> None:
    """Compare methods by AI above the low frequencies, which is all that relative ones give.

    ``calls`` has each method's step for each well.
    """
    bayesian = [
        OperationCall("invert", study.stacks.names, {"model": scored[s.name]}, study.angles) for s in sites
    ]
    curves: dict[str, dict[str, Array]] = {site.name: {} for site in sites}
    scores: dict[str, dict[str, dict[str, float]]] = {}
    for method, steps in {"bayesian": bayesian, **calls}.items():
        for site, step in zip(sites, steps, strict=True):
            well, cutoff = site.traces, scored[site.name].background.cutoff
            result, absolute = _log_impedance(study, site, step)
            live = well.window & np.isfinite(result + well.properties[0])
            log, relative = (
                _relative(np.where(live, x, np.nan), well, cutoff) for x in (well.properties[0], result)
            )
            curves[site.name] |= {"log": log, method: relative}
            if live.sum() >= _FEWEST_SAMPLES:
                found = {"relative_correlation": _correlation(relative[live], log[live])}
                if absolute:
                    found["error"] = _error(np.exp(result[live]), np.exp(well.properties[0, live]))
                scores.setdefault(method, {})[site.name] = found
    study.report.results["inversion"]["methods"] = scores

    def mean(wells: Mapping[str, Mapping[str, float]], key: str, style: str) -> str:
        values = [each[key] for each in wells.values() if key in each]
        return format(np.mean(values), style) if values else ""

    chapter.table(
        ["Method", "Correlation of relative AI with the logs'", "Error of AI"],
        [
            [name, mean(w, "relative_correlation", ".2f"), mean(w, "error", ".1%")]
            for name, w in scores.items()
        ],
    )
    chapter.figure(
        partial(compared_methods, sites[0].traces.axis.times, curves[sites[0].name]),
        f"Each method along well {sites[0].name}, over the log in grey, both without their low frequencies.",
    )


def _log_impedance(study: Study, site: Site, step: OperationCall) -> tuple[Array, bool]:
    """ln AI along a well, and whether it is absolute."""
    branch = study.branch(replace(step, prefix="compared_"))
    if "compared_ai" in branch.outputs:
        return np.log(along(site, branch, "compared_ai")[0] * IMPEDANCE_TO_SI), True
    return along(site, branch, list(branch.outputs)[-1])[0], False


def _relative(values: Array, well: WellTraces, cutoff: float) -> Array:
    return values - low_pass(values, well.axis.interval, cutoff)


def _error(estimate: Array, truth: Array) -> float:
    return float(np.sqrt(np.mean((estimate / truth - 1) ** 2)))


def _correlation(first: Array, second: Array) -> float:
    return float(np.corrcoef(first, second)[0, 1]) if np.ptp(first) and np.ptp(second) else np.nan
