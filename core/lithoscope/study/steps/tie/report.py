"""The ties' chapter of the report, and their warnings."""

from functools import partial
from typing import Any

import numpy as np

from lithoscope import ties
from lithoscope.data.cautions import Gravity
from lithoscope.plots.ties import drift_panels, tie_panels, wavelet_panels
from lithoscope.study.context import Study
from lithoscope.study.report import MOST_PLOTTED
from lithoscope.study.steps.tie.settings import TieSettings
from lithoscope.ties.diagnosis import rings
from lithoscope.ties.method import MAX_SHIFT


def _stack_records(result: ties.Ties) -> list[dict[str, Any]]:
    calibration = result.calibration
    wells = [each.traces for each in result.wells if each.used]
    signal = np.hstack([calibration.synthetic(w.reflectivity)[:, w.window] for w in wells]).std(axis=1)
    noise = np.sqrt(calibration.noise.mean(axis=1))
    return [
        {
            "angle": angle,
            "polarity": result.polarity[k],
            "rings": rings(wavelet),
            "phase_deg": wavelet.phase,
            "frequency_hz": wavelet.frequency,
            "gain": wavelet.gain,
            "noise": noise[k],
            "signal_to_noise": signal[k] / noise[k],
        }
        for k, (angle, wavelet) in enumerate(zip(calibration.angles, calibration.wavelets, strict=True))
    ]


def _warn(study: Study, settings: TieSettings, result: ties.Ties, stacks: list[dict[str, Any]]) -> None:
    largest = MAX_SHIFT * 1e3 if settings.max_shift_ms is None else settings.max_shift_ms
    shared = result.shared_shift if settings.max_shift_ms is None or settings.max_shared_shift_ms else 0.0
    for each in result.wells:
        name, score = each.traces.name, each.correlation.mean()
        if not each.used:
            study.report.warn(
                f"Well '{name}' does not tie ({score:.2f}), and was left out of the wavelets, the inversion and "
                "all that is learned from them. Check its position and checkshots, raise tie.max_shift_ms, or "
                "name it in tie.keep_wells.",
                gravity=Gravity.SERIOUS,
            )
        elif each.is_poor:
            study.report.warn(
                f"Well '{name}' ties poorly ({score:.2f}; a fit to unrelated seismic can reach {each.chance:.2f}). "
                "Check its position and checkshots before trusting what rests on it.",
                gravity=Gravity.SERIOUS,
            )
        elif each.traces.leeway is None and 0 < largest <= abs(each.shift - shared) * 1e3 + 0.5:
            study.report.warn(
                f"Well '{name}' is shifted as far as tie.max_shift_ms allows. Try a larger one."
            )
    if reversed_ := [f"{stack['angle']:g}°" for stack in stacks if stack["polarity"] == "reversed"]:
        study.report.warn(
            f"An impedance increase is a trough at {', '.join(reversed_)}. The results are corrected for that.",
            gravity=Gravity.MINOR,
            advice="Confirm that against the processing report.",
        )


def _window_ms(tie: ties.WellTie) -> list[float]:
    return [round(float(time) * 1e3, 3) for time in tie.traces.axis.times[tie.traces.window][[0, -1]]]


def report_ties(study: Study, settings: TieSettings, result: ties.Ties) -> None:
    stacks, wells = _stack_records(result), study.wells
    study.report.results["tie"] = {
        "stacks": stacks,
        "shared_shift_ms": result.shared_shift * 1e3,
        "wells": {
            each.traces.name: {
                "shift_ms": each.shift * 1e3,
                "stretch_ms": each.stretch * 1e3,
                "correlation": each.correlation,
                "fitted_correlation": each.fitted_correlation,
                "chance_correlation": each.chance,
                "unshifted_correlation": each.unshifted_correlation,
                "window_ms": _window_ms(each),
                "verdict": each.verdict,
                "used": each.used,
            }
            for each in result.wells
        },
    }
    _warn(study, settings, result, stacks)
    how = (
        "with wavelets from the other wells and shifts from the rest of each well"
        if result.blind
        else "with each part of the well predicted from a tie of the rest"
    )
    used = np.array([each.correlation for each in result.wells if each.used])
    span = " to ".join(dict.fromkeys(f"{value:.2f}" for value in (used.min(), used.max())))
    study.report.summary.append(f"Synthetics correlate {span} with the stacks, {how}.")
    chapter = study.report.chapter("Well ties and wavelets", 20)
    chapter.text(
        f"Correlations are {how}. A fit to unrelated seismic passes the chance level one time in twenty. "
        "A positive shift means that the seismic is later than the checkshots. The figure before the tie is the "
        "mean over the stacks, with the final wavelets on the times that the well came with."
    )
    if by_hand := [each.traces.name for each in result.wells if each.traces.leeway == 0]:
        chapter.text(
            f"Tied by hand, so their correlations are not cross-validated and are optimistic: {', '.join(by_hand)}."
        )
    correlations = [f"Correlation at {angle:g}°" for angle in study.angles]
    chapter.table(
        [
            "Well",
            "Window (ms)",
            "Shift (ms)",
            "Stretch (ms)",
            "Before the tie",
            *correlations,
            "Chance",
            "Verdict",
        ],
        [
            [
                each.traces.name,
                "{:.0f} to {:.0f}".format(*_window_ms(each)),
                f"{each.shift * 1e3:+.1f}",
                f"{each.stretch * 1e3:.1f}",
                "" if each.unshifted_correlation is None else f"{each.unshifted_correlation.mean():.2f}",
                *(f"{value:.2f}" for value in (*each.correlation, each.chance)),
                each.verdict,
            ]
            for each in result.wells
        ],
    )
    chapter.figure(
        partial(drift_panels, wells[:MOST_PLOTTED], result.wells[:MOST_PLOTTED]),
        "How much later than the integrated sonic the checkshots are, and the tied times.",
    )
    worst = sorted(result.wells, key=lambda each: each.correlation.mean())[:MOST_PLOTTED]
    which = "each well" if len(worst) == len(result.wells) else f"the {len(worst)} wells that tie worst"
    chapter.figure(
        partial(tie_panels, [each.traces for each in result.wells if each in worst], result.calibration),
        f"The stacks along {which}, and their synthetics.",
    )
    chapter.table(
        ["Stack", "Polarity", "Phase (°)", "Mean frequency (Hz)", "Gain", "Signal to noise"],
        [
            [
                f"{s['angle']:g}°",
                s["polarity"],
                f"{s['phase_deg']:.0f}",
                f"{s['frequency_hz']:.0f}",
                np.format_float_positional(s["gain"], 4, fractional=False, trim="-"),
                f"{s['signal_to_noise']:.1f}",
            ]
            for s in stacks
        ],
    )
    chapter.figure(
        partial(wavelet_panels, result.calibration), "The wavelet of each stack, pooled over the wells."
    )
