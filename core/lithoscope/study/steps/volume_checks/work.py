"""Measures the user's volumes against the logs, and says what is wrong with them."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.cautions import Gravity
from lithoscope.data.traces import low_pass
from lithoscope.inversion.comparison import Comparison, compare, gradient_gain
from lithoscope.inversion.fitting import FittedInversion
from lithoscope.plots.given_volumes import coherences, volumes_at_wells
from lithoscope.study.context import Study
from lithoscope.study.given import GivenVolumes
from lithoscope.study.report import MOST_PLOTTED, Chapter
from lithoscope.study.results import Sites, Stacks, along
from lithoscope.study.step import study_step
from lithoscope.study.steps.volume_checks.findings import WORDS, faults, leak
from lithoscope.ties.sites import Site

_OF_PROPERTIES = {"ai": (1, 0, 0), "vpvs": (0, 1, 0), "si": (1, -1, 0), "density": (0, 0, 1)}
"""The logarithm of each kind of volume, from ln AI, ln Vp/Vs and ln ρ."""
_FEWEST_SAMPLES = 15
_FAIR_GAIN = 1.5
_ROTATED = 35.0


@study_step("volume_checks", reads=(GivenVolumes, Stacks, Sites, FittedInversion))
def volume_checks(study: Study, _: None) -> None:
    if not (given := study.get(GivenVolumes)):
        return
    chapter = study.report.chapter("Your volumes", 18)
    results = study.report.results["given_volumes"] = {
        kind: {
            "unit": reading.unit,
            "scale": reading.cleaner.scale,
            "relative": reading.relative,
            "undefined_share": reading.undefined,
        }
        for kind, reading in given.readings.items()
    }
    chapter.table(
        ["Volume", "File", "Read as", "Undefined"],
        [
            [WORDS.get(kind, kind), r.volume.name, "relative" if r.relative else r.unit, f"{r.undefined:.0%}"]
            for kind, r in given.readings.items()
        ],
    )
    chapter.text(_uses(study, given))
    if not (inverted := study.get(FittedInversion)):
        study.report.warn(
            "No well checks your volumes: neither their unit, nor their level, nor their timing.",
            gravity=Gravity.SERIOUS,
            advice="Add a well with sonic and density logs.",
        )
        return
    cutoff, interval = inverted.model.background.cutoff, study.like.axis.interval
    curves = {kind: _pairs(study, given, kind) for kind in _OF_PROPERTIES if kind in given.readings}
    found = {kind: compare(list(pairs.values()), interval, cutoff) for kind, pairs in curves.items() if pairs}
    for kind in curves.keys() - found.keys():
        study.report.warn(
            f"No well has the logs to check your {WORDS[kind]} where it is defined.",
            advice="Check its unit and its level yourself.",
        )
    for kind, each in found.items():
        reading = given.readings[kind]
        kriged = None if reading.relative else _kriging_error(inverted, kind, curves[kind])
        results[kind] |= {"correlation": each.correlation, "band_hz": each.band, "lag_ms": 1e3 * each.lag}
        if not reading.relative:
            results[kind] |= {
                "bias": dict(zip(curves[kind], np.expm1(each.bias), strict=True)),
                "error": dict(zip(curves[kind], each.errors, strict=True)),
                "contrast": each.contrast,
                "low_frequency_error": each.slow_error,
                "kriging_error": kriged,
            }
        study.report.warn(
            *faults(kind, reading, each, kriged, interval),
            gravity=Gravity.SERIOUS,
            advice="Check the export of that volume.",
        )
        if kind == "ai":
            study.report.summary.append(words := leak(each, kriged, cutoff, relative=reading.relative))
            study.report.warn(words, advice="Do not take scores at these wells as blind.")
    study.report.warn(*_of_the_stacks(study, given, inverted))
    if found:
        _chapter(study, chapter, given, found, curves, cutoff)


def _uses(study: Study, given: GivenVolumes) -> str:
    angles = " and ".join(f"{angle:g}°" for angle in study.angles)
    words = {
        "stacks": "",
        "avo": f"The stacks of this report are those that your AVO volumes imply at {angles}. ",
        "impedances": f"The stacks of this report are the reflectivity of your impedances at {angles}, without the "
        "low frequencies. The wells are tied to them, and the facies classifier is trained on them. The study's own "
        "inversion is thus yours recalibrated at the wells. ",
    }[study.stacks.origin]
    whose = "your impedances as they are" if len(given.as_given) == 2 else "the study's own inversion"
    return f"{words}Templates, zones and inverse rock physics read {whose}."


def _pairs(study: Study, given: GivenVolumes, kind: str) -> dict[str, Array]:
    """By well, the logarithm of the volume and of the log, in SI. Predicted logs are left out."""
    pairs = {}
    for site in study.get(Sites) or ():
        (values,) = along(site, study.pipeline, given.names[kind]).astype(float)
        if not given.readings[kind].relative:
            values = np.log(values * (1.0 if kind == "vpvs" else 1e3))
        pair = np.array([values, np.dot(_OF_PROPERTIES[kind], site.traces.properties)])
        if (live := _measured(site, kind) & np.isfinite(pair).all(axis=0)).sum() >= _FEWEST_SAMPLES:
            pairs[site.name] = np.where(live, pair, np.nan)
    return pairs


def _measured(site: Site, kind: str) -> Array:
    well = site.traces
    if kind == "density" and well.logs.repaired is not None:
        return well.window & (well.logs.at(well.logs.repaired, well.axis.times) == 0)
    return well.window & (well.has_shear | (kind not in ("vpvs", "si")))


def _kriging_error(inverted: FittedInversion, kind: str, pairs: Mapping[str, Array]) -> float | None:
    """How far the low frequencies of the other wells are from each well's own."""
    misses = []
    for site in inverted.tied.sites:
        if site.name in pairs and (model := inverted.blind.get(site.name)):
            kriged = np.dot(_OF_PROPERTIES[kind], model.background.along(site.traces))
            interval, cutoff = site.traces.axis.interval, model.background.cutoff
            misses.append(low_pass(kriged - pairs[site.name][1], interval, cutoff))
    return float(np.sqrt(np.nanmean(np.hstack(misses) ** 2))) if misses else None


def _of_the_stacks(study: Study, given: GivenVolumes, inverted: FittedInversion) -> Iterator[str]:
    """What the ties show of the volumes that stand in for stacks."""
    calibration, results = inverted.tied.calibration, study.report.results["given_volumes"]
    if study.stacks.origin == "impedances":
        results["ai"]["phase_deg"] = phase = calibration.wavelets[0].phase
        if given.as_given and abs(phase) > _ROTATED:
            yield (
                f"Your impedances have a phase of {phase:.0f}° against the logs, as if their inversion had the wrong "
                "wavelet. The facies allow for it. For all else to, set as_given = false in [volumes]."
            )
    sheared = [s.traces for s in inverted.tied.sites if s.traces.has_shear[s.traces.window].mean() > 0.5]
    if "gradient" in given.readings and sheared:
        gain, error = gradient_gain(sheared, calibration)
        results["gradient"] |= {"gain": gain, "gain_error": error}
        if gain + 2 * error < 1 / _FAIR_GAIN or gain - 2 * error > _FAIR_GAIN:
            scale = given.readings["gradient"].cleaner.scale
            fix = f"Set its scale = {scale / gain:.3g}" if abs(gain) > 3 * error else "Check the file"
            yield (
                f"Beside your intercept, your gradient is {gain:.3g} ± {error:.2g} times as strong as the logs would "
                f"have it, so Vp/Vs and the fluids may be wrong. {fix}."
            )


def _chapter(
    study: Study, chapter: Chapter, given: GivenVolumes, found: Mapping[str, Comparison],
    curves: Mapping[str, Mapping[str, Array]], cutoff: float,
) -> None:  # fmt: skip
    chapter.text(
        f"Against the tied logs at seismic sampling. The correlation, and the contrast as a share of the logs', are "
        f"those above {cutoff:g} Hz. A positive lag means that the volume is later than the tied logs."
    )
    rows = []
    for kind, each in found.items():
        sizes = [""] * 3
        if not given.readings[kind].relative:
            sizes = [
                f"{np.expm1(each.bias.mean()):+.1%}",
                f"{each.errors.mean():.1%}",
                f"{each.contrast:.0%}",
            ]
        band = "{:.0f} to {:.0f}".format(*each.band) if each.band else "nowhere"
        shape = [f"{each.correlation:.2f}", band, f"{1e3 * each.lag:+.0f}"]
        rows.append([WORDS[kind], *sizes, *shape])
    chapter.table(
        ["Volume", "Bias", "RMS error", "Contrast", "Correlation", "Follows the logs (Hz)", "Lag (ms)"], rows
    )
    times = {site.name: site.traces.axis.times for site in study.get(Sites) or ()}
    for kind in found:
        shown = {well: (times[well], pair) for well, pair in list(curves[kind].items())[:MOST_PLOTTED]}
        relative = given.readings[kind].relative
        chapter.figure(
            partial(volumes_at_wells, kind, shown, cutoff if relative else None),
            f"Your {WORDS[kind]} over the logs" + (", both standardised." if relative else "."),
        )
    chapter.figure(
        partial(coherences, {WORDS[kind]: each for kind, each in found.items()}),
        "How closely each volume follows the logs at each frequency. A match beyond the seismic's band came from "
        "the wells themselves.",
    )
