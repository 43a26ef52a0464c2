"""Inverts the full waveform at a few places, beside the linear inversion."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError
from lithoscope.formats.spreadsheet import write_csv
from lithoscope.formats.staging import file_name
from lithoscope.inversion import BayesianInversion, FittedInversion
from lithoscope.inversion.fitting import inverted_along, inverted_rows
from lithoscope.inversion.waveform import MOST_SAMPLES, WaveformInversion, invert_waveform
from lithoscope.plots.waveform import waveform_panels
from lithoscope.properties import Zone
from lithoscope.records import record
from lithoscope.rockphysics import Rock
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Sites, Stacks
from lithoscope.study.step import study_step
from lithoscope.study.steps.waveform.hybrid import add_hybrid
from lithoscope.study.steps.waveform.settings import WaveformSettings
from lithoscope.study.zones import zone_of
from lithoscope.ties.calibration import with_noise

_MARGIN, _BLANK = 0.06, 0.03
"""Seconds of layers beyond the interval, and of those the seconds whose data are left out."""
_UNEXPLAINED = 1.5


@record
class _Place:
    """By sample: stacks, low-frequency model, and ln AI and ln Vp/Vs of the linear inversion and of any logs."""

    model: BayesianInversion
    times: Array
    inside: Array
    gather: Array
    background: Array
    linear: Array
    logs: Array | None = None


@study_step(
    "waveform",
    WaveformSettings,
    tables={"undefined": None},
    reads=(Stacks, Horizons, Sites, FittedInversion),
    optional=True,
)
def waveform(study: Study, settings: WaveformSettings) -> None:
    fitted = study.get(FittedInversion)
    if not fitted or len(study.angles) < 2:
        raise InputError(f"{study.path}: [waveform] needs wells, and gathers or at least two stacks.")
    zone = zone_of(study, settings)
    places = _wells(fitted, zone) if settings.wells else {}
    for name, lines in settings.places.items():
        if name in places:
            raise InputError(f"{study.path}: the place '{name}' of [waveform] has the name of a well.")
        places[name] = _trace(study, fitted, zone, name, lines)
    if not places:
        raise InputError(f"{study.path}: [waveform] needs places, or wells that reach its interval.")
    chapter, results = study.report.chapter("Waveform inversion", 44), dict[str, Any]()
    corrections = {}
    for name, place in places.items():
        found, window = _inverted(study, settings, name, place)
        shown, times = place.inside[window], place.times[place.inside]
        mean, std = found.mean[:, shown], found.std[:, shown]
        linear = np.exp(place.linear[:, place.inside])
        logs = None if place.logs is None else np.exp(place.logs[:, place.inside])
        results[name] = {"misfit": found.misfit} | ({} if logs is None else _errors(mean, std, linear, logs))
        if name in settings.places:
            corrections[settings.places[name]] = (times, np.log(mean[:2] / linear))
        study.write(f"waveform_{file_name(name)}.csv", partial(_write, times=times, mean=mean, std=std))
        traces = place.gather[:, place.inside], found.synthetic[:, shown]
        chapter.figure(
            partial(waveform_panels, times, study.angles, *traces, mean, std, linear, logs), f"{name}."
        )
        if found.misfit > _UNEXPLAINED:
            study.report.warn(
                f"At {name} no layers fit the waveform: {found.misfit:.1f} times the noise is left.",
                advice="Do not use the layers there, and check the tie.",
            )
    study.report.results["waveform"] = results
    _compare(study, [each for each in results.values() if "ai" in each], bool(fitted.blind))
    if settings.hybrid:
        add_hybrid(study, chapter, fitted, zone, corrections)


def _wells(fitted: FittedInversion, zone: Zone) -> dict[str, _Place]:
    places = {}
    for site in fitted.tied.sites:
        well, model = site.traces, fitted.blind.get(site.name, fitted.model)
        if (inside := zone.holds(well.axis, well.inline, well.crossline)).any():
            logs = np.where([well.window, well.window & well.has_shear], well.properties[:2], np.nan)
            given = well.seismic, model.background.along(well), inverted_along(fitted.tied, site, model)
            places[site.name] = _Place(
                _for_full_wave(fitted, model, site.name), well.axis.times, inside, *given, logs
            )
    return places


def _trace(study: Study, fitted: FittedInversion, zone: Zone, name: str, lines: tuple[int, int]) -> _Place:
    stacks, (inline, crossline) = fitted.tied.stacks, np.array(lines)[:, None]
    rows, inside = stacks.geometry.rows(inline, crossline), zone.holds(stacks.axis, inline, crossline)
    if rows[0] < 0 or not inside.any():
        raise InputError(
            f"{study.path}: [waveform] has no trace with its interval at '{name}' ({stacks.geometry})."
        )
    background = fitted.model.background.at(inline, crossline, stacks.axis.times)[:, 0]
    linear = inverted_rows(fitted.model, stacks, rows)[:, 0]
    return _Place(
        _for_full_wave(fitted, fitted.model),
        stacks.axis.times,
        inside,
        stacks.read(rows)[:, 0],
        background,
        linear,
    )


def _for_full_wave(
    fitted: FittedInversion, model: BayesianInversion, left_out: str = ""
) -> BayesianInversion:
    """If the wells were tied with the full wave, its multiples and conversions are no longer noise."""
    folds = (fold.sites for fold in fitted.tied.folds if left_out in fold.left_out)
    wells = [site.traces for site in next(folds, fitted.tied.sites)]
    return (
        replace(model, calibration=with_noise(wells, model.calibration.wavelets))
        if wells[0].full_wave
        else model
    )


def _inverted(
    study: Study, settings: WaveformSettings, name: str, place: _Place
) -> tuple[WaveformInversion, Array]:
    """With the wavelets, the noise and the prior of the linear inversion. Also gives the samples that it spans."""
    model, times = place.model, place.times
    top, base = times[place.inside][[0, -1]]
    window = (times >= top - _MARGIN) & (times <= base + _MARGIN)
    if window.sum() > MOST_SAMPLES:
        longest = MOST_SAMPLES * model.calibration.interval - 2 * _MARGIN
        raise InputError(
            f"{study.path}: the interval of [waveform] is over {1e3 * longest:.0f} ms thick at {name}."
        )
    heard = (times[window] >= times[window][0] + _BLANK) & (times[window] <= times[window][-1] - _BLANK)
    ai, vpvs, density = np.exp(place.background[:, window])
    noise, prior = (np.fft.irfft(each, axis=0)[: len(each)] for each in (model.noise, model.prior.spectrum))
    found = invert_waveform(
        np.where(heard, place.gather[:, window], np.nan),
        study.angles,
        model.calibration.wavelets,
        model.calibration.interval,
        Rock(ai / density, ai / density / vpvs, density),
        noise,
        prior=prior,
        members=settings.members,
        seed=settings.seed,
    )
    return found, window


def _errors(mean: Array, std: Array, linear: Array, logs: Array) -> dict[str, dict[str, float]]:
    errors = {}
    for k, name in enumerate(("ai", "vpvs")):
        if (live := np.isfinite(logs[k] + linear[k])).any():
            own, other = np.log([mean[k], linear[k]] / logs[k])[:, live]
            errors[name] = {
                "error": float(np.sqrt(np.mean(own**2))),
                "linear_error": float(np.sqrt(np.mean(other**2))),
                "within_two_std": float(np.mean(np.abs(own) <= 2 * std[k, live])),
            }
    return errors


def _compare(study: Study, wells: list[dict[str, Any]], blind: bool) -> None:
    for key, name in (("ai", "AI"), ("vpvs", "Vp/Vs")):
        if scores := [list(each[key].values()) for each in wells if key in each]:
            own, linear, within = np.mean(scores, axis=0)
            study.report.summary.append(
                f"At the {'blind ' * blind}wells the waveform inversion misses {name} by {own:.1%}, and the linear one "
                f"by {linear:.1%}. {within:.0%} of the log lies within two of its standard deviations."
            )


def _write(path: Any, times: Array, mean: Array, std: Array) -> None:
    headings = [
        "time_ms",
        "ai",
        "vpvs",
        "density_g_cm3",
        "ai_relative_std",
        "vpvs_relative_std",
        "density_relative_std",
    ]
    write_csv(path, headings, np.vstack([1e3 * times, mean / [[1e3], [1], [1e3]], std]).T.round(4).tolist())
