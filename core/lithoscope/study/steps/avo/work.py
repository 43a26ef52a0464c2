"""Intercept, gradient and fluid factor, from stacks balanced at the wells."""

import re
from functools import partial

import numpy as np

from lithoscope import avo
from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.formats.segy.layout import TEXT
from lithoscope.formats.segy.writer import Headed
from lithoscope.operations import find
from lithoscope.plots.avo import intercept_gradient
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.sampling import sample_stacks, target_window
from lithoscope.study.step import study_step
from lithoscope.study.steps.avo.settings import AvoSettings
from lithoscope.study.steps.conditioning.settings import ConditioningSettings
from lithoscope.ties.survey import TiedWells

_MUDROCK_SLOPE, _CLASS_THRESHOLD = 1.16, 0.02
_GAIN_CONTROL = re.compile(r"(?<!NO )(?<!WITHOUT )\b(AGC|AUTOMATIC GAIN)\b(?!\W*(NO|NONE|OFF)\b)")
_TWO_TERM_ANGLE = 40.0


@record
class AvoFit:
    """What the fit rests on: the names of its ``stacks`` in the pipeline, and the background trend.

    ``threshold`` parts weak from strong for ``avo.avo_class``, in the unit of those stacks. ``noise`` is the
    covariance of intercept and gradient, if there are stacks enough to measure it.
    """

    stacks: tuple[str, ...]
    background: avo.Background
    threshold: float
    noise: Array | None


@study_step(
    "avo",
    AvoSettings,
    tables={"conditioning": ConditioningSettings},
    reads=(Stacks, Horizons, Sites, TiedWells),
    gives=(AvoFit,),
)
def fit(study: Study, settings: AvoSettings) -> None:
    if not study.has_seismic:
        return
    if len(study.angles) < 2:
        if settings.model_fields_set or not study.has_wells:
            raise InputError(f"{study.path}: AVO needs stacks at two angles or more.")
        return
    _check_processing(study)
    stacks, vp_vs, calibrated = _balanced(study)
    vp_vs = settings.vp_vs or vp_vs
    traces, inline, crossline = sample_stacks(study, stacks)
    window, words = target_window(study, inline, crossline)
    sample, times = avo.fit_two_term(np.moveaxis(traces, 0, -1), study.angles), study.like.axis.times
    background, parameters = _background(study, settings, sample, window, vp_vs)
    study.add(OperationCall("avo", stacks, parameters, study.angles))

    target = window & np.isfinite(sample.intercept)
    residuals = sample.noise[target & np.isfinite(sample.noise)]
    noise = float(np.sqrt(np.mean(residuals**2))) if residuals.size else None
    size = float(np.sqrt(np.mean(sample.intercept[target] ** 2))) if target.any() else 0.0
    covariance = avo.noise_covariance(study.angles, noise) if noise else None
    fitted = AvoFit(tuple(stacks), background, _CLASS_THRESHOLD if calibrated else size / 2, covariance)
    study.publish(fitted)
    _add_attributes(study, settings, fitted, noise)

    middle = float(np.median(np.broadcast_to(times, window.shape)[window])) if window.any() else times[0]
    slope = float(np.interp(middle, background.times, background.slopes))
    errors = (None, None) if covariance is None else np.sqrt(np.diag(covariance))
    study.report.results["avo"] = {
        "vp_vs": vp_vs,
        "background_slope": slope,
        "fluid_factor_gain": background.gain(middle),
        "mudrock_slope": background.gain(middle) * vp_vs,
        "class_threshold": fitted.threshold,
        "intercept_error": errors[0],
        "gradient_error": errors[1],
    }
    r0, g = sample.intercept[target], sample.gradient[target]
    factor = background.fluid_factor(sample.intercept, sample.gradient, times)[target]
    mean_sin2 = float(np.mean(np.sin(np.radians(study.angles)) ** 2))
    study.report.chapter("AVO", 30).figure(
        partial(intercept_gradient, r0, g, factor, mean_sin2, slope, covariance),
        f"Samples {words}. The background has a gradient of {slope:.2f} times the intercept, so the fluid factor "
        f"is Rp − {background.gain(middle):.2f} Rs. The tops of sands with hydrocarbon fall below it and their bases "
        "above. Noise alone makes a steep trend on the left, but none on the right: a tilt there is real.",
    )


def _check_processing(study: Study) -> None:
    for volume in study.stacks.volumes.values():
        header = volume.layout.file_header[:TEXT] if isinstance(volume, Headed) else b""
        if volume.path and any(
            _GAIN_CONTROL.search(header.decode(code).upper()) for code in ("cp037", "latin-1")
        ):
            study.report.warn(
                f"The text header of {volume.path.name} mentions automatic gain control. If that was applied and "
                "not removed, the amplitudes hold no AVO.",
                gravity=Gravity.SERIOUS,
                advice="Check the processing report.",
            )


def _balanced(study: Study) -> tuple[list[str], float, bool]:
    """The stacks to fit, the background's Vp/Vs, and whether they read as reflection coefficients."""
    if max(study.angles) > _TWO_TERM_ANGLE:
        study.report.warn(
            f"Two terms hold to about 30°, so the stack at {max(study.angles):g}° biases the gradient.",
            advice="Leave that stack out for AVO maps, or read the gradient as relative.",
        )
    if (tied := study.get(TiedWells)) and (sites := study.get(Sites)):
        step = OperationCall("balance", study.stacks.names, {"model": tied.calibration}, study.angles)
        vp_vs = np.nanmedian(np.hstack([site.traces.logs.rock.vpvs for site in sites]))
        return study.add(step, write=False), float(np.clip(vp_vs, 1.2, 6)), True
    shared = "scale and polarity" if study.table("conditioning") else "scale, phase and polarity"
    if study.stacks.origin != "impedances":
        study.report.warn(
            f"With no well, the stacks were taken to share one {shared}.",
            gravity=Gravity.SERIOUS,
            advice="Add a well, or balance them in [conditioning].",
        )
    return list(study.stacks.names), 2.0, False


def _background(
    study: Study, settings: AvoSettings, sample: avo.Fit, target: Array, vp_vs: float
) -> tuple[avo.Background, dict[str, object]]:
    """The trend that the fluid factor follows, and the parameters that make the operation follow it."""
    found = None if settings.mudrock_slope else _measured(study, settings, sample, target, vp_vs)
    if found and len(found.times) > 1:
        study.save("background", found)
        return found, {"background": found}
    slope = float(found.gain(0.0)) * vp_vs if found else settings.mudrock_slope or _MUDROCK_SLOPE
    slope = float(np.clip(slope, 0.1, 4))
    of_intercept, of_gradient = avo.fluid_factor([1.0, 0.0], [0.0, 1.0], vp_vs, slope)
    background = avo.Background(np.zeros(1), np.array([-of_intercept / of_gradient]), vp_vs)
    study.save("background", background)
    return background, {"vp_vs": vp_vs, "mudrock_slope": slope}


def _measured(
    study: Study, settings: AvoSettings, sample: avo.Fit, target: Array, vp_vs: float
) -> avo.Background | None:
    length = settings.background_window_ms
    try:
        return avo.fit_background(
            np.where(target | bool(length), sample.intercept, np.nan),
            sample.gradient,
            study.like.axis.times,
            avo.noise_covariance(study.angles),
            vp_vs=vp_vs,
            window=length and length / 1e3,
        )
    except InputError as error:
        fix = (
            "" if study.get(TiedWells) else " To fix unequal gains, give the conditioning a background slope."
        )
        study.report.warn(
            f"{error} The fluid factor follows the mudrock line instead.{fix}",
            gravity=Gravity.MINOR,
            advice="Use it only to rank anomalies.",
        )
        return None


def _add_attributes(study: Study, settings: AvoSettings, fitted: AvoFit, noise: float | None) -> None:
    terms, order = ["intercept", "gradient"], np.argsort(study.angles)
    classes = {"vp_vs": fitted.background.vp_vs, "chi": settings.chi, "threshold": fitted.threshold}
    steps = [
        OperationCall("avo-attributes", terms, classes),
        OperationCall("near-far", [fitted.stacks[order[0]], fitted.stacks[order[-1]]]),
        OperationCall("polarization", terms, {"background": fitted.background}),
        OperationCall("avo-fit", fitted.stacks, {"noise": noise or 0.0}, study.angles),
    ]
    for step in steps:
        if wanted := [o.key for o in find(step.operation).outputs if o.key in settings.attributes]:
            study.add(OperationCall(step.operation, step.inputs, step.parameters, step.angles, wanted))
