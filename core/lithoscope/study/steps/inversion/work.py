"""Builds the low-frequency model, and inverts the stacks for AI and Vp/Vs."""

from dataclasses import dataclass, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.engine.pipeline import Step
from lithoscope.errors import InputError
from lithoscope.inversion import BayesianInversion, ColouredInversion, LowFrequencyModel, Simulation
from lithoscope.operations.declaration import IMPEDANCE_TO_SI
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Stacks
from lithoscope.study.sites import Site, Sites
from lithoscope.study.step import study_step
from lithoscope.study.steps.inversion.patches import Patches, read_patches
from lithoscope.study.steps.inversion.report import report_inversion, report_methods
from lithoscope.study.steps.inversion.settings import InversionSettings
from lithoscope.study.steps.tie.work import Tied
from lithoscope.ties import Calibration

_POST_STACK = ("ai", "ai_std", "ai_low", "residual")
_REALIZATION_TRACES = 12


@dataclass(frozen=True)
class Inverted:
    """The inversion from all wells, and for each well the one that never saw it (none for an only well)."""

    model: BayesianInversion
    blind: dict[str, BayesianInversion]


def inverted_along(study: Study, site: Site, model: BayesianInversion) -> Array:
    """AI in SI and Vp/Vs along a well, ``[2, sample]``, as the volumes of ``model`` would hold them."""
    trial = study.branch(
        Step("invert", study.stacks.names, {"model": model}, study.angles), without=["invert"]
    )
    return site.along(trial, "ai", "vpvs") * [[IMPEDANCE_TO_SI], [1.0]]


@study_step("inversion", InversionSettings, reads=(Stacks, Horizons, Sites, Tied), gives=(Inverted,))
def inversion(study: Study, settings: InversionSettings) -> None:
    tied, sites = study.get(Tied), study.get(Sites)
    if not tied or not sites:
        if settings.methods or settings.realizations:
            raise InputError(f"{study.path}: [inversion] needs both stacks and wells.")
        return
    geometry = study.like.geometry
    if geometry.transform is None and (settings.kriging_range_m or settings.realization_range_m):
        raise InputError(
            f"{study.path}: [inversion] gives a range in metres, but the seismic has no coordinates. Remove it."
        )
    patches = read_patches(study, sites, settings.lateral_traces)

    def fit(calibration: Calibration, without: str | None = None) -> BayesianInversion:
        wells = [site.traces for site in sites if site.name != without]
        background = LowFrequencyModel.fit(
            wells, study.structure, geometry.line_spacing, settings.low_frequency_hz, settings.kriging_range_m
        )
        model = BayesianInversion.fit(wells, calibration, background)
        return (
            model
            if patches.lateral is None
            else model.with_continuity(settings.lateral_traces, patches.lateral)
        )

    inverted = Inverted(fit(tied.calibration), {name: fit(each, name) for name, each in tied.blind.items()})
    study.publish(inverted)
    study.save("inversion", inverted.model)
    _add_volumes(study, settings, inverted.model)
    models = {site.name: inverted.blind.get(site.name, inverted.model) for site in sites}
    along = {site.name: inverted_along(study, site, models[site.name]) for site in sites}
    chapter = report_inversion(study, sites, inverted.model, models, along)

    study.save("coloured", _coloured(sites, inverted.model, patches))
    trials: dict[str, list[Step]] = {}
    for method in dict.fromkeys(settings.methods):
        study.add(_step(study, settings, method, inverted.model, sites, patches))
        trials[method] = [_step(study, settings, method, models[site.name], sites, patches) for site in sites]
    if trials:
        report_methods(study, chapter, sites, models, trials)
    if settings.realizations:
        _add_realizations(study, settings, sites, inverted.model)


def _add_volumes(study: Study, settings: InversionSettings, model: BayesianInversion) -> None:
    """One stack tells nothing of shear or density, so it writes neither."""
    single = len(study.angles) == 1
    asked = [name for name in settings.outputs if not single or name in _POST_STACK]
    step = Step("invert", study.stacks.names, {"model": model}, study.angles, ["ai", "vpvs", *asked])
    study.to_write += [name for name in study.add(step, write=False) if not (single and name == "vpvs")]
    if single and "outputs" in settings.model_fields_set and len(asked) < len(settings.outputs):
        study.report.warn(f"One stack gives only these of inversion.outputs: {', '.join(_POST_STACK[1:])}.")
    if not study.structure.horizons and len(study.like.geometry) > 1:
        study.report.warn(
            "With no horizon, the low-frequency model is flat. It is wrong wherever layers dip."
        )
    if {"density", "density_std"} & set(asked) and (doubt := model.density_doubt):
        study.report.warn(doubt)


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
) -> Step:
    """The step of one of the further methods, made from the wells that ``model`` was."""
    near = _nearest(model)
    stack = [study.stacks.names[near]]
    if method == "integration":
        parameters = {
            "low_cut_hz": max(2.0, model.background.cutoff),
            "phase_deg": model.calibration.wavelets[near].phase,
            "scale": float(np.abs(model.calibration.spectra[near]).max()),
        }
        return Step("integrate", stack, parameters)
    if method == "coloured":
        return Step("invert-coloured", stack, {"model": _coloured(sites, model, patches)})
    if method == "poststack":
        return Step("invert-poststack", stack, {"model": model}, prefix="poststack_")
    given = settings.model_dump(include={"sparsity", "gardner_exponent", "gardner_tolerance"})
    outputs = ["ai", *(name for name in settings.outputs if name == "residual")]
    if len(study.angles) > 1:
        outputs += ["vpvs", *(name for name in settings.outputs if name in ("si", "density"))]
    return Step(
        "invert-sparse", study.stacks.names, {"model": model, **given}, study.angles, outputs, "sparse_"
    )


def _add_realizations(
    study: Study, settings: InversionSettings, sites: Sites, model: BayesianInversion
) -> None:
    geometry = study.like.geometry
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
    means = [np.log(inverted_along(study, site, model)) for site in sites]
    simulation = Simulation.fit(model, wells, means, length)
    study.save("simulation", simulation)
    parameters = {"model": simulation, "realizations": settings.realizations, "seed": settings.seed}
    outputs = ["ai_realization", "vpvs_realization"][: len(study.angles)]
    study.add(Step("invert-stochastic", study.stacks.names, parameters, study.angles, outputs))
