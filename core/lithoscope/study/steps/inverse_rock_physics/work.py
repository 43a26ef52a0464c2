"""Finds every porosity, clay content and saturation that fits the seismic."""

from functools import partial

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array, floats
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.inversion.fitting import FittedInversion, inverted_along
from lithoscope.properties import Constraints, InverseModel, Zone
from lithoscope.properties.avo_calibration import match_wells
from lithoscope.properties.constraints import PROPERTIES, sand_to_shale
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.avo.work import AvoFit
from lithoscope.study.steps.inverse_rock_physics.report import (
    FEWEST_SAMPLES,
    AtWells,
    report_solutions,
    report_validation,
)
from lithoscope.study.steps.inverse_rock_physics.settings import KEY, OBSERVABLES, InverseSettings
from lithoscope.study.steps.rock.work import Rocks
from lithoscope.study.views import View
from lithoscope.study.zones import avo_at_wells, zone_log, zone_of

_POROSITY_MARGIN = 0.04
_LEAST_ERROR = 0.01
_TIE_MARGIN = 0.1
_TRIMMED_VARIANCE = 0.84
"""What is left of a normal's variance in two dimensions without its outer twentieth."""


@study_step(
    KEY,
    InverseSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Sites, AvoFit, FittedInversion, Rocks),
    gives=(InverseModel,),
    optional=True,
)
def inverse_rock_physics(study: Study, settings: InverseSettings) -> None:
    rocks, observables = study.get(Rocks), OBSERVABLES[settings.data]
    if not rocks:
        raise InputError(f"{study.path}: [{KEY}] needs a rock model. Add wells, or describe one in [rock].")
    if not study.pipeline.outputs.keys() >= set(observables):
        raise InputError(
            f"{study.path}: [{KEY}] needs {' and '.join(observables)}, which take two or more stacks. "
            'Impedances take wells too: without them, set data = "avo".'
        )
    zone = zone_of(study, settings)
    wells = _at_wells(study, rocks, zone) if settings.data == "impedances" else {}
    error, scales = _avo_error(study, zone) if settings.data == "avo" else (_error(rocks, wells), ())
    if settings.errors:
        error = np.diag(settings.errors) ** 2
    if error is None:
        raise InputError(
            f"{study.path}: no well gives the data's errors in the interval. Set errors in [{KEY}]."
        )
    odds = (1.0, *(rival.odds for rival in settings.rivals.values()))
    model = InverseModel(
        _cubes(study, settings, rocks), error, settings.classes, odds, scales, zone.compact()
    )
    study.publish(model)
    study.save(KEY, model)
    operation = "inverse-rock-physics" + ("-avo" if settings.data == "avo" else "")
    names = study.add(OperationCall(operation, observables, {"model": model}))

    chapter = study.report.chapter("Inverse rock physics", 65)
    deviations = dict(zip(observables, np.sqrt(np.diag(error)), strict=True))
    study.report.results[KEY] = {"errors": deviations}
    chapter.text(
        "Every porosity, clay content and water saturation was tried, with errors of "
        + " and ".join(f"{value:.3f} in {name}" for name, value in deviations.items())
        + f". Pure brine has a prior of {settings.brine_probability:.0%}. A mean is of all that fits, so read it "
        "with its spread: a little gas fits as well as a lot, and a wrong rock model can fit too."
    )
    if wells:
        report_validation(study, chapter, model, wells)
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
        model = rival.model(rocks.depth)
        draws = [each.rock for (each,) in rival.draws([model], settings.seed)]
        cubes.append(build(name, draws, rival.grid(settings.nodes, _porosities(model))))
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


def _at_wells(study: Study, rocks: Rocks, zone: Zone) -> AtWells:
    inverted, wells = study.get(FittedInversion), {}
    for site in study.get(Sites) or ():
        samples = rocks.wells.get(site.name)
        if inverted and samples:
            # Tuff, coal and the like are outside the model, so they say nothing of its errors.
            modelled = np.where(np.isin(samples.lithology, ("other", "")), np.nan, 1.0)
            logs = (samples.rock.ai, samples.rock.vpvs, *(modelled * getattr(samples, p) for p in PROPERTIES))
            elastic, known = np.split(np.array([zone_log(site, zone, log) for log in logs]), [2])
            blind = np.exp(inverted_along(inverted.tied, site, inverted.blind.get(site.name, inverted.model)))
            blind = np.where(np.isfinite(elastic[0]), blind, np.nan)
            if np.isfinite(blind).any():
                wells[site.name] = (site.traces.axis.times, blind, elastic, known)
    return wells


def _error(rocks: Rocks, wells: AtWells) -> Array | None:
    """The covariance of the inversion's errors at the wells, plus that of the rock model's."""
    if not wells:
        return None
    _, blind, elastic, known = (np.hstack(part) for part in zip(*wells.values(), strict=True))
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
            "With no well, inverse rock physics took the amplitudes to be reflection coefficients."
        )
        return None, ()
    matrix, error = match_wells(*avo_at_wells(study, zone.widened(_TIE_MARGIN)))
    return error, tuple(np.diag(matrix).tolist())
