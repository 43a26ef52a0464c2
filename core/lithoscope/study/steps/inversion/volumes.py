"""The volumes, models and chapter that a fitted inversion gives a study."""

from dataclasses import replace

import numpy as np

from lithoscope.data.cautions import Gravity
from lithoscope.engine.pipeline import OperationCall
from lithoscope.inversion import BayesianInversion, ColouredInversion, Simulation
from lithoscope.inversion.fitting import FittedInversion, inverted_along
from lithoscope.inversion.patches import Patches, read_patches
from lithoscope.study.context import Study
from lithoscope.study.results import Sites
from lithoscope.study.steps.inversion.report import report_inversion, report_methods
from lithoscope.study.steps.inversion.settings import InversionSettings
from lithoscope.ties.survey import TiedWells

_POST_STACK = ("ai", "ai_std", "ai_low", "residual")
_REALIZATION_TRACES = 12


def deliver_inversion(
    study: Study, settings: InversionSettings, inverted: FittedInversion, kriged: FittedInversion
) -> None:
    """``kriged`` is the inversion on the wells' own low frequencies, before any facies changed them."""
    tied, sites = inverted.tied, Sites(inverted.tied.sites)
    study.publish(inverted)
    study.save("inversion", inverted.model)
    _add_volumes(study, settings, inverted.model)
    models = {site.name: inverted.blind.get(site.name, inverted.model) for site in sites}
    chapter = report_inversion(study, sites, inverted, kriged)

    patches = read_patches(study.angle_stacks, study.structure, sites, 0)
    study.save("coloured", _coloured(sites, inverted.model, patches))
    calls: dict[str, list[OperationCall]] = {}
    for method in dict.fromkeys(settings.methods):
        study.add(_step(study, settings, method, inverted.model, sites, patches))
        calls[method] = [_step(study, settings, method, models[site.name], sites, patches) for site in sites]
    if calls:
        report_methods(study, chapter, sites, models, calls)
    if settings.realizations:
        _add_realizations(study, settings, tied, inverted.model)


def _add_volumes(study: Study, settings: InversionSettings, model: BayesianInversion) -> None:
    """One stack tells nothing of shear or density, so it writes neither."""
    single = len(study.angles) == 1
    asked = [name for name in settings.outputs if not single or name in _POST_STACK]
    step = OperationCall("invert", study.stacks.names, {"model": model}, study.angles, ["ai", "vpvs", *asked])
    study.to_write += [name for name in study.add(step, write=False) if not (single and name == "vpvs")]
    if single and "outputs" in settings.model_fields_set and len(asked) < len(settings.outputs):
        study.report.warn(
            f"One stack gives only these of inversion.outputs: {', '.join(_POST_STACK[1:])}.",
            gravity=Gravity.MINOR,
            advice="Remove the others.",
        )
    if not study.structure.horizons and len(study.like.geometry) > 1:
        study.report.warn(
            "With no horizon, the low-frequency model is flat. It is wrong wherever layers dip.",
            gravity=Gravity.SERIOUS,
            advice="Add a horizon near the target.",
        )
    if {"density", "density_std"} & set(asked) and (doubt := model.density_doubt):
        study.report.warn(doubt, advice="Do not map density.")


def _nearest(model: BayesianInversion) -> int:
    return int(np.argmin(model.calibration.angles))


def _coloured(sites: Sites, model: BayesianInversion, patches: Patches) -> ColouredInversion:
    wells = [site.traces for site in sites if site.name in model.background.names]
    phase = model.calibration.wavelets[_nearest(model)].phase
    return ColouredInversion.fit(wells, patches.traces[_nearest(model)], phase, model.background.cutoff)


def _step(
    study: Study,
    settings: InversionSettings,
    method: str,
    model: BayesianInversion,
    sites: Sites,
    patches: Patches,
) -> OperationCall:
    """The step of one of the further methods, made from the wells that ``model`` was."""
    near = _nearest(model)
    stack = [study.stacks.names[near]]
    if method == "integration":
        parameters = {
            "low_cut_hz": max(2.0, model.background.cutoff),
            "phase_deg": model.calibration.wavelets[near].phase,
            "scale": float(np.abs(model.calibration.spectra[near]).max()),
        }
        return OperationCall("integrate", stack, parameters)
    if method == "coloured":
        return OperationCall("invert-coloured", stack, {"model": _coloured(sites, model, patches)})
    if method == "poststack":
        return OperationCall("invert-poststack", stack, {"model": model}, prefix="poststack_")
    given = settings.model_dump(include={"sparsity", "gardner_exponent", "gardner_tolerance"})
    outputs = ["ai", *(name for name in settings.outputs if name == "residual")]
    if len(study.angles) > 1:
        outputs += ["vpvs", *(name for name in settings.outputs if name in ("si", "density"))]
    return OperationCall(
        "invert-sparse", study.stacks.names, {"model": model, **given}, study.angles, outputs, "sparse_"
    )


def _add_realizations(
    study: Study, settings: InversionSettings, tied: TiedWells, model: BayesianInversion
) -> None:
    geometry, sites = study.like.geometry, tied.sites
    spacing = np.multiply(geometry.line_spacing, geometry.steps)[1 if len(geometry.crosslines) > 1 else 0]
    length = settings.realization_range_m or _REALIZATION_TRACES * float(spacing)
    # A realization passes through the logs on the traces that the wells were tied to.
    wells = [
        replace(
            site.traces,
            inline=np.where(site.rows >= 0, geometry.inline[site.rows], site.traces.inline),
            crossline=np.where(site.rows >= 0, geometry.crossline[site.rows], site.traces.crossline),
        )
        for site in sites
    ]
    means = [inverted_along(tied, site, model) for site in sites]
    simulation = Simulation.fit(model, wells, means, length)
    study.save("simulation", simulation)
    parameters = {"model": simulation, "realizations": settings.realizations, "seed": settings.seed}
    outputs = ["ai_realization", "vpvs_realization"][: len(study.angles)]
    study.add(OperationCall("invert-stochastic", study.stacks.names, parameters, study.angles, outputs))
