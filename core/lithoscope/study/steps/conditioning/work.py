"""Gives the stacks one band, one phase and one timing, before any well is tied."""

from dataclasses import replace
from functools import partial

import numpy as np

from lithoscope import gathers
from lithoscope.arrays import Array
from lithoscope.data.spectra import frequencies, power_spectrum
from lithoscope.engine.pipeline import OperationCall
from lithoscope.errors import InputError
from lithoscope.plots.gathers import spectra_panels
from lithoscope.study.context import Study
from lithoscope.study.report import Chapter
from lithoscope.study.results import Horizons, Stacks
from lithoscope.study.sampling import sample_stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.conditioning.settings import ConditioningSettings

_AROUND_HORIZONS = 0.25
_ALIKE = 0.5


@study_step(
    "conditioning",
    ConditioningSettings,
    reads=(Stacks, Horizons),
    gives=(Stacks,),
    optional=True,
)
def conditioning(study: Study, settings: ConditioningSettings) -> None:
    if len(study.angles) < 2:
        raise InputError(f"{study.path}: [conditioning] compares stacks, and needs two or more.")
    chapter = study.report.chapter("Conditioning of the stacks", 17)
    study.report.results["conditioning"] = {}
    by_default = not study.has_wells or settings.background_slope is not None
    model = (
        _match(study, settings, chapter)
        if (by_default if settings.match is None else settings.match)
        else None
    )
    if settings.polarity == "reversed":
        ones, interval = np.ones(len(study.angles)), study.like.axis.interval
        model = model or gathers.Matching(
            study.angles, interval, ones[:, None], 0 * ones, 0 * ones, ones, ones
        )
        model = replace(model, taps=-model.taps, gains=-model.gains)
    names = list(study.stacks.names)
    if model:
        study.save("matching", model)
        step = OperationCall("match", study.stacks.names, {"model": model}, study.angles)
        names = study.add(step, write=not settings.max_shift_ms)
    if settings.max_shift_ms:
        names = _align(study, settings, names, chapter)
    study.conditioned(names)


def _match(study: Study, settings: ConditioningSettings, chapter: Chapter) -> gathers.Matching:
    axis, angles = study.like.axis, study.angles
    traces, inline, crossline = sample_stacks(study, study.stacks.names)
    surfaces = study.structure.surfaces(inline, crossline)
    top, base = (surfaces[:, [0]], surfaces[:, [-1]]) if surfaces.size else (-np.inf, np.inf)
    top = top - _AROUND_HORIZONS if settings.top_ms is None else settings.top_ms / 1e3
    base = base + _AROUND_HORIZONS if settings.base_ms is None else settings.base_ms / 1e3
    traces = np.where((axis.times >= top) & (axis.times <= base), traces, np.nan)
    model = gathers.match_stacks(traces, angles, axis.interval, background_slope=settings.background_slope)

    columns = {
        "angle": angles,
        "phase_deg": model.phases,
        "delay_ms": model.delays * 1e3,
        "gain": model.gains,
        "correlation": model.correlations,
    }
    study.report.results["conditioning"] |= columns
    for angle, correlation in zip(angles, model.correlations, strict=True):
        if correlation < _ALIKE:
            study.report.warn(
                f"The stack at {angle:g}° correlates only {correlation:.2f} with the next nearer one. Check its "
                "polarity, which was left as it is, and its noise."
            )
    chapter.table(
        ["Stack", "Phase removed (°)", "Delay removed (ms)", "Gain", "Correlation with the next nearer"],
        [
            [f"{angle:g}°", f"{phase:.0f}", f"{delay:+.1f}", f"{gain:.3g}", f"{correlation:.2f}"]
            for angle, phase, delay, gain, correlation in zip(*columns.values(), strict=True)
        ],
    )

    def spectra(stacks: Array | list[Array]) -> Array:
        return np.array([power_spectrum(each, round(0.12 / axis.interval)) for each in stacks])

    versions = {"As read": spectra(traces), "Matched": spectra(model.apply(list(traces)))}
    chapter.figure(
        partial(spectra_panels, frequencies(axis.interval), versions, angles), "The spectrum of each stack."
    )
    return model


def _align(study: Study, settings: ConditioningSettings, stacks: list[str], chapter: Chapter) -> list[str]:
    parameters = {"max_shift": settings.max_shift_ms, "window": settings.window_ms, "radius": settings.radius}
    step = OperationCall("align", stacks, parameters, study.angles, outputs=["aligned", "shift"])
    names, count = study.add(step, write=False), len(study.angles)
    study.to_write += names[:count]
    shifts = np.ma.masked_invalid(sample_stacks(study, names[count:])[0]).reshape(count, -1)
    rms, most = np.sqrt((shifts**2).mean(axis=1)).filled(np.nan), np.abs(shifts).max(axis=1).filled(np.nan)
    study.report.results["conditioning"] |= {"rms_shift_ms": rms, "largest_shift_ms": most}
    chapter.table(
        ["Stack", "RMS shift onto the nearest (ms)", "Largest (ms)"],
        [
            [f"{angle:g}°", f"{a:.1f}", f"{b:.1f}"]
            for angle, a, b in zip(study.angles, rms, most, strict=True)
        ],
    )
    return names[:count]
