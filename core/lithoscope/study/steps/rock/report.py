"""What a report or a command says of a calibrated rock model."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.data.cautions import Gravity
from lithoscope.study.report import Chapter, Report
from lithoscope.study.tables.rocks import FluidSettings

RANKING_HEADINGS = ("Frame", "AI misfit", "Vp/Vs misfit", "Support", "Out of range", "Fitted parameters")

_POOR_FIT = 0.1
_STIFFEST_OIL = 1.8e9
_FIELD_UNITS = {"hydrocarbon_k": ("hydrocarbon_k_gpa", 1e-9), "pressure": ("effective_pressure_mpa", 1e-6)}


def fit_record(fit: rp.ModelFit) -> dict[str, Any]:
    """A fit for JSON, with its parameters named and scaled as in a study file."""
    parameters = {}
    for name, value in fit.values.items():
        key, scale = _FIELD_UNITS.get(name, (name, 1.0))
        parameters[key] = {
            "value": scale * value,
            "error": scale * fit.errors[name],
            "at_limit": name in fit.at_limit,
        }
    return {
        "frame": fit.model.frame.model,
        "parameters": parameters,
        "ai_misfit": fit.ai_misfit,
        "vpvs_misfit": None if np.isnan(fit.vpvs_misfit) else fit.vpvs_misfit,
        "support": fit.support,
        "samples": fit.count,
        "independent_samples": fit.independent,
        "out_of_range": fit.outside,
    }


def ranking_rows(reservoir: rp.Reservoir) -> list[list[str]]:
    rows = [_row(fit.model.frame.model, fit, f"{fit.support:.0%}") for fit in reservoir.fits]
    return rows + ([_row("(shale)", reservoir.shale_fit, "")] if reservoir.shale_fit else [])


def chosen_fit(reservoir: rp.Reservoir) -> rp.ModelFit | None:
    return next((fit for fit in reservoir.fits if fit.model is reservoir.sand), None)


def doubts(reservoir: rp.Reservoir) -> list[str]:
    """Why a calibration should not be trusted."""
    fit = chosen_fit(reservoir)
    if fit is None:
        return [
            f"The wells hold too little {reservoir.lithology} to fit a rock model, which keeps its starting values."
        ]
    found = []
    if fit.misfit > _POOR_FIT:
        found.append(
            f"The rock model misses the {reservoir.lithology}s by {fit.misfit:.0%}, so what is read from it is rough. "
            "Check the lithology, the minerals, the fluids and the interval."
        )
    if reservoir.shale_fit and reservoir.shale_fit.misfit > _POOR_FIT:
        found.append(f"The shale line misses the shales by {reservoir.shale_fit.misfit:.0%}.")
    if (effect := _fluid_effect(reservoir)) < fit.vpvs_misfit:
        found.append(
            f"Hydrocarbon changes the {reservoir.lithology}'s Vp/Vs by {effect:.1%}, and the logs scatter by "
            f"{fit.vpvs_misfit:.1%} about the rock model. A saturation read off the template means little here."
        )
    if "hydrocarbon_k" in fit.errors and fit.model.hydrocarbon.k > _STIFFEST_OIL:
        found.append(
            "The logs in pay read almost as in brine sand. Unless the oil is heavy, the logs read mud filtrate: "
            "correct them with invasion in [logs], or give the hydrocarbon's own modulus."
        )
    if np.isnan(fit.vpvs_misfit):
        found.append(
            f"The {reservoir.lithology}s have no shear log, so the rock model's Vp/Vs is not calibrated."
        )
    return found


def report_calibration(
    report: Report, reservoir: rp.Reservoir, keys: dict[str, Any], *, wanted: bool, plot: bool
) -> Chapter:
    """``keys`` are those that repeat the models, and ``wanted`` is whether a fit was asked for."""
    notes: Sequence[str] = reservoir.samples.notes if reservoir.samples else ()
    report.results["rock"] = {
        "keys": keys,
        "lithology": reservoir.lithology,
        "fits": [fit_record(fit) for fit in reservoir.fits],
        "shale_fit": reservoir.shale_fit and fit_record(reservoir.shale_fit),
        "assumptions": list(notes),
    }
    sand, fit = reservoir.sand, chosen_fit(reservoir)
    report.warn(
        *(doubts(reservoir) if wanted else ()), advice="Do not read more than trends from the template."
    )
    chapter = report.chapter("Rock model", 48)
    chapter.text(
        f"{sand.frame.title} with {sand.clay:.0%} clay at an effective pressure of {sand.pressure / 1e6:.0f} MPa. "
        f"The brine has {sand.brine.k / 1e9:.2f} GPa and {sand.brine.density / 1e3:.2f} g/cm³, and the hydrocarbon "
        f"{sand.hydrocarbon.k / 1e9:.2g} GPa and {sand.hydrocarbon.density / 1e3:.2f} g/cm³. {' '.join(notes)}"
    )
    if fit:
        chapter.text(
            f"It was fitted to {fit.count:,} log samples of {reservoir.lithology}, worth about "
            f"{fit.independent:.0f} independent ones. "
            "Support is each frame's share of the evidence: where several have some, the logs cannot tell "
            "them apart. Errors are one standard deviation."
        )
        chapter.table(RANKING_HEADINGS, ranking_rows(reservoir))
    if fit and plot:
        from lithoscope.plots.rock_models import diagnostics

        chapter.figure(
            partial(diagnostics, reservoir), "The logs, brought to brine, with the best of the fitted frames."
        )
    return chapter


def report_conditions(report: Report, chapter: Chapter, settings: FluidSettings, depth: float) -> None:
    temperature, pressure = settings.conditions(depth)
    report.results["rock"]["conditions"] = {
        "depth_m": depth,
        "water_depth_m": settings.water_depth_m,
        "temperature_c": temperature,
        "pore_pressure_mpa": pressure / 1e6,
    }
    words = f"The fluids are at {temperature:.0f} °C and {pressure / 1e6:.0f} MPa, {depth:.0f} m down"
    if "water_depth_m" in settings.site or settings.temperature_c is not None:
        chapter.text(f"{words}.")
    else:
        words += ", as on land or in shallow water. In deep water, give water_depth_m."
        chapter.text(words)
        report.results["rock"]["assumptions"].append(words)
    report.warn(*settings.doubts(depth), gravity=Gravity.MINOR)


def _fluid_effect(reservoir: rp.Reservoir) -> float:
    """The relative fall in Vp/Vs from brine to 80% hydrocarbon, at the sands' median porosity."""
    sand, sands = reservoir.sand, reservoir.sands
    porosity = np.clip(np.median(sands.porosity_in(sand)) if sands else np.nan, *sand.porosity_range)
    wet, pay = sand.rock(porosity, None, [1.0, 0.2]).vpvs
    return float(1 - pay / wet)


def _row(name: str, fit: rp.ModelFit, support: str) -> list[str]:
    parameters = ", ".join(
        f"{key} {round(each['value'], 4):.3g} "
        + ("(at its limit)" if each["at_limit"] else f"± {each['error']:.2g}")
        for key, each in fit_record(fit)["parameters"].items()
    )
    ratio = "no shear log" if np.isnan(fit.vpvs_misfit) else f"{fit.vpvs_misfit:.1%}"
    return [name, f"{fit.ai_misfit:.1%}", ratio, support, f"{fit.outside:.0%}", parameters]
