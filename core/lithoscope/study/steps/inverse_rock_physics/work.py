"""Finds every porosity, clay content and saturation that fits the seismic."""

from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope import operations
from lithoscope import rockphysics as rp
from lithoscope.arrays import Array, floats
from lithoscope.data.cautions import Gravity
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError, suggestion
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.properties import Constraints, Grid, InverseModel, Zone
from lithoscope.properties.avo_calibration import match_wells
from lithoscope.properties.constraints import sand_to_shale
from lithoscope.study.context import Study
from lithoscope.study.given import GivenVolumes, impedances
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.avo.work import AvoFit
from lithoscope.study.steps.inverse_rock_physics.report import (
    FEWEST_SAMPLES,
    report_rivals,
    report_solutions,
    report_validation,
)
from lithoscope.study.steps.inverse_rock_physics.settings import KEY, OBSERVABLES, InverseSettings
from lithoscope.study.steps.inverse_rock_physics.wells import AtWell, avo_at_tops, impedances_at_wells
from lithoscope.study.steps.rock.settings import CalibrationSettings, calibration_settings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.views import View
from lithoscope.study.zones import avo_at_wells, zone_of

_POROSITY_MARGIN = 0.04
_LEAST_ERROR = 0.01
_TIE_MARGIN = 0.1
_KEROGENS = 12
_TRIMMED_VARIANCE = 0.84
"""What is left of a normal's variance in two dimensions without its outer twentieth."""


@study_step(
    KEY,
    InverseSettings,
    tables={"rock": CalibrationSettings, "undefined": None},
    reads=(Stacks, Horizons, Sites, AvoFit, FittedInversion, GivenVolumes, Rocks),
    gives=(InverseModel,),
    optional=True,
)
def inverse_rock_physics(study: Study, settings: InverseSettings) -> None:
    rocks, observables = study.get(Rocks), OBSERVABLES[settings.data]
    if not rocks:
        raise InputError(f"{study.path}: [{KEY}] needs a rock model. Add wells, or describe one in [rock].")
    fitted = list(observables) if "gradient" in study.pipeline.outputs else []
    if not (inputs := impedances(study) if settings.data == "impedances" else fitted):
        raise InputError(
            f"{study.path}: [{KEY}] needs {' and '.join(observables)}, which take two or more stacks. "
            'Impedances take wells too: without them, set data = "avo".'
        )
    zone = zone_of(study, settings)
    facies = _rival_facies(study, settings, rocks)
    if settings.data == "avo":
        error, scales = _avo_error(study, zone)
        wells = avo_at_tops(study, rocks, zone.widened(study.like.axis.interval), facies.values(), scales)
    else:
        wells = impedances_at_wells(study, rocks, zone, facies.values())
        error, scales = _error(rocks, wells), ()
    if settings.errors:
        error = np.diag(settings.errors) ** 2
    if error is None:
        raise InputError(
            f"{study.path}: no well gives the data's errors in the interval. Set errors in [{KEY}]."
        )
    odds = _odds(settings, facies, wells)
    model = InverseModel(
        _cubes(study, settings, rocks), error, settings.classes, odds, scales, zone.compact()
    )
    study.publish(model)
    study.save(KEY, model)
    operation = "inverse-rock-physics" + ("-avo" if settings.data == "avo" else "")
    organic = any(rock.kerogen for rock in model.rocks)
    wanted = [output.key for output in operations.find(operation).outputs if organic or not output.extra]
    names = study.add(OperationCall(operation, inputs, {"model": model}, outputs=wanted))

    chapter = study.report.chapter("Inverse rock physics", 65)
    deviations = dict(zip(observables, np.sqrt(np.diag(error)), strict=True))
    study.report.results[KEY] = {"errors": deviations}
    chapter.text(
        "Every porosity, clay content and water saturation was tried, with errors of "
        + " and ".join(f"{value:.3f} in {name}" for name, value in deviations.items())
        + f". Pure brine has a prior of {settings.brine_probability:.0%}. A mean is over all the solutions, so read it "
        "with its spread: a little gas fits as well as a lot, and a wrong rock model can fit too."
    )
    if wells:
        report_validation(study, chapter, model, wells)
    if settings.rivals:
        report_rivals(study, chapter, model, wells, facies)
    study.afterwards(
        partial(report_solutions, View(study, zone, ["porosity_mean", "no_solution"]), chapter, model, names)
    )


def _cubes(study: Study, settings: InverseSettings, rocks: Rocks) -> tuple[Constraints, ...]:
    reservoir, cap = rocks.reservoir, _cap(settings, rocks) if settings.data == "avo" else None
    build = partial(Constraints.build, observables=OBSERVABLES[settings.data], cap=cap, angles=study.angles)
    logged = reservoir.samples.porosity if reservoir.samples else np.empty(0)
    porosity = _porosities(reservoir.sand)
    if np.isfinite(logged).sum() >= FEWEST_SAMPLES:
        low, high = np.nanpercentile(logged, [1, 99])
        porosity = max(0.01, low - _POROSITY_MARGIN), min(high + _POROSITY_MARGIN, 0.7)
    draws = [
        sand_to_shale(*pair) for pair in settings.draws([reservoir.sand, reservoir.shale], settings.seed)
    ]
    cubes = [build("reservoir", draws, settings.grid(settings.nodes, porosity))]
    for name, rival in settings.rivals.items():
        model = rival.at_site(calibration_settings(study).site).model(rocks.depth)
        amounts = np.linspace(*rival.kerogen_range, _KEROGENS) if rival.kerogen_range else [model.kerogen]
        grid = rival.grid(settings.nodes, _porosities(replace(model, kerogen=amounts[-1])))
        if rival.brine_probability == 1:
            grid = Grid(
                grid.porosity, grid.clay, np.ones(1), grid.weights and (*grid.weights[:2], np.ones(1))
            )
        parts = {}
        for amount in amounts:
            draws = [each.rock for (each,) in rival.draws([replace(model, kerogen=amount)], settings.seed)]
            parts[amount] = build(name, draws, grid)
        cubes.append(Constraints.over_kerogen(parts) if rival.kerogen_range else parts[model.kerogen])
    return tuple(cubes)


def _porosities(model: rp.RockModel) -> tuple[float, float]:
    low, high = model.porosity_range
    return low + 0.01, min(high, 0.5) - 0.005


def _cap(settings: InverseSettings, rocks: Rocks) -> rp.Rock:
    if cap := settings.cap:
        return rp.Rock(*floats(cap.vp_m_s, cap.vs_m_s, 1e3 * cap.density_g_cm3))
    samples = rocks.reservoir.samples
    shale = (
        samples.select((samples.lithology == "shale") & np.isfinite(samples.rock.vpvs)) if samples else None
    )
    if not shale:
        raise InputError(
            f"No well has shale with Vp, Vs and density to serve as the cap rock. Give cap in [{KEY}]."
        )
    return rp.Rock(*np.nanmedian([shale.rock.vp, shale.rock.vs, shale.rock.density], axis=1))


def _rival_facies(study: Study, settings: InverseSettings, rocks: Rocks) -> dict[str, str]:
    """The facies that each rival is in the wells."""
    logged = {str(name) for samples in rocks.wells.values() for name in set(samples.facies)} - {""}
    for name in {rival.facies for rival in settings.rivals.values() if rival.facies} - logged:
        raise InputError(
            f"{study.path}: no well has the facies '{name}' of [{KEY}]. {suggestion(name, logged)}"
        )
    return {name: rival.facies or name for name, rival in settings.rivals.items()}


def _odds(settings: InverseSettings, facies: dict[str, str], wells: dict[str, AtWell]) -> tuple[float, ...]:
    """As given, or as common as each rival is in the wells. That no well met one does not make it rare."""
    names = AtWell.joined(wells.values()).facies if wells else np.array([""])
    own = np.count_nonzero(~np.isin(names, ["", *facies.values()]))
    counts = {name: np.count_nonzero(names == facies[name]) for name in settings.rivals}
    logged = {name: count / own for name, count in counts.items() if min(count, own) >= FEWEST_SAMPLES}
    return (1.0, *(rival.odds or logged.get(name, 1.0) for name, rival in settings.rivals.items()))


def _error(rocks: Rocks, wells: dict[str, AtWell]) -> Array | None:
    """The covariance of the inversion's errors at the wells, plus that of the rock model's."""
    if not wells:
        return None
    every = AtWell.joined(wells.values())
    blind, elastic, known = every.seismic, every.logged, every.known
    rock = sand_to_shale(rocks.reservoir.sand, rocks.reservoir.shale)(*np.clip(known, 0, 1))
    inversion, model = (_moments(np.log(each / elastic)) for each in (blind, np.array([rock.ai, rock.vpvs])))
    if inversion is None:
        return None
    return inversion + (0 if model is None else model) + _LEAST_ERROR**2 * np.eye(2)


def _moments(residuals: Array) -> Array | None:
    """Mean products about zero, less the worst twentieth: a bed that the model lacks should find no solution."""
    live = residuals[:, np.isfinite(residuals).all(axis=0)]
    if live.shape[1] < FEWEST_SAMPLES:
        return None
    kept = live[:, np.hypot(*live) <= np.percentile(np.hypot(*live), 95)]
    return kept @ kept.T / kept.shape[1] / _TRIMMED_VARIANCE


def _avo_error(study: Study, zone: Zone) -> tuple[Array | None, tuple[float, ...]]:
    if not study.get(Sites):
        study.report.warn(
            "With no well, inverse rock physics took the amplitudes to be reflection coefficients.",
            gravity=Gravity.SERIOUS,
            advice="Add a well, or check their scale.",
        )
        return None, ()
    matrix, error = match_wells(*avo_at_wells(study, zone.widened(_TIE_MARGIN)))
    return error, tuple(np.diag(matrix).tolist())
