"""Starts a study from volumes that the user already has, or adds them to its stacks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Volume, Well
from lithoscope.data.cautions import Gravity
from lithoscope.data.logs import log_or_gap
from lithoscope.engine.alignment import Aligned
from lithoscope.errors import InputError
from lithoscope.inversion.equivalent_stacks import WeightedSum, contrasts, stacks_of_avo, stacks_of_impedances
from lithoscope.rockphysics import shear_line
from lithoscope.study.context import Study
from lithoscope.study.given import GivenVolumes
from lithoscope.study.inputs import SURVEY_KEYS, in_survey, load_volume
from lithoscope.study.results import Stacks, Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.volumes.reading import Reading, recognised, sampled_rows
from lithoscope.study.steps.volumes.settings import VolumesSettings

_USUAL_VPVS = 2.0


class _Ratio(Volume):
    def __init__(self, ai: Volume, si: Volume) -> None:
        self.name, self.parts = f"{ai.name} over {si.name}", (ai, si)
        self.path, self.axis, self.geometry = ai.path, ai.axis, ai.geometry

    def _read(self, rows: Array) -> Array:
        ratio = self.parts[0].read(rows) / self.parts[1].read(rows)
        return np.where(ratio > np.sqrt(4 / 3), ratio, np.nan)


@study_step(
    "volumes",
    VolumesSettings,
    tables=SURVEY_KEYS,
    reads=(Stacks, Wells),
    gives=(Stacks, GivenVolumes),
    optional=True,
)
def volumes(study: Study, settings: VolumesSettings) -> None:
    stacked = study.has_seismic
    if stacked and settings.intercept:
        raise InputError(f"{study.path} has both stacks and an intercept in [volumes]. Remove one.")
    if not (stacked or settings.ai or settings.intercept):
        raise InputError(
            f"{study.path}: [volumes] needs ai or intercept, or else a stack, for the wells to be tied to."
        )
    readings = {
        kind: recognised(kind, in_survey(study, study.opened(load_volume(each))), each)
        for kind, each in settings.named.items()
    }
    like = study.like if stacked else next(r.volume for k, r in readings.items() if k in ("ai", "intercept"))
    found: dict[str, Volume] = {kind: Aligned(r.volume, like, r.cleaner) for kind, r in readings.items()}
    study.report.warn(
        *(note for reading in readings.values() for note in reading.notes),
        gravity=Gravity.MINOR,
        advice="Check this against the file.",
    )
    absolute = [kind for kind in ("ai", "vpvs", "si") if kind in readings and not readings[kind].relative]
    if {"ai", "si"} <= set(absolute):
        found["vpvs"] = _Ratio(found["ai"], found["si"])
        absolute.append("vpvs")
    vp_vs = _background(study, found["vpvs"]) if "vpvs" in absolute else _USUAL_VPVS
    if not stacked:
        implied = (
            stacks_of_avo(found["intercept"], found.get("gradient"))
            if settings.intercept
            else _implied(study, readings, like, vp_vs)
        )
        sources = {f"stack_{number}": each for number, each in enumerate(implied.values(), 1)}
        study.additions.sources.update(sources)
        study.publish(
            Stacks(
                dict.fromkeys(implied, like), tuple(sources), "avo" if settings.intercept else "impedances"
            )
        )
    names = {kind: f"given_{kind}" for kind in found}
    for kind, volume in found.items():
        study.report.warn(*volume.notes, gravity=Gravity.MINOR, advice="Check this against the file.")
        study.additions.sources[names[kind]] = volume
    as_given = tuple(kind for kind in ("ai", "vpvs") if kind in absolute) if settings.as_given else ()
    study.publish(GivenVolumes(readings, names, as_given))


def _background(study: Study, vpvs: Volume) -> float:
    values = vpvs.read(sampled_rows(vpvs))
    if not np.isfinite(values).any():
        raise InputError(
            f"{study.path}: {vpvs.name} is an impossible Vp/Vs. Are ai and si swapped, or in two units?"
        )
    return float(np.nanmedian(values))


def _implied(
    study: Study, readings: Mapping[str, Reading], like: Volume, vp_vs: float
) -> dict[float, Volume]:
    """The stacks of the impedances."""
    ln = {
        kind: _logarithm(study, kind, readings[kind], like)
        for kind in ("ai", "vpvs", "si")
        if kind in readings
    }
    if "si" in ln:
        ln["vpvs"] = WeightedSum(ln["si"].name, [ln["ai"], ln["si"]], [1, -1])
    return stacks_of_impedances(ln["ai"], ln.get("vpvs"), vp_vs)


def _logarithm(study: Study, kind: str, reading: Reading, like: Volume) -> Volume:
    """A relative volume is on any scale, so it is given the strength that the logs have in the band of seismic."""
    if not reading.relative:
        return Aligned(reading.volume, like, replace(reading.cleaner, logarithm=True))
    volume, interval = Aligned(reading.volume, like, reading.cleaner), like.axis.interval
    logged = _logged(study.wells, kind, interval)
    if not len(logged):
        raise InputError(
            f"{study.path}: {volume.name} swings about zero, so it is relative. Its scale and its low frequencies "
            "take a well with sonic and density logs."
        )
    theirs = contrasts(volume.read(sampled_rows(volume)), interval)
    return WeightedSum(volume.name, [volume], [np.sqrt(np.mean(logged**2) / np.nanmean(theirs**2))])


def _logged(wells: Sequence[Well], kind: str, interval: float) -> Array:
    """The contrasts in the logarithm of a property, in the times of each well's sonic. Logged shear is preferred."""
    sheared = [well for well in wells if "vs" in well.logs.curves]
    series = [np.empty(0)]
    for well in sheared if sheared and kind != "ai" else wells:
        vp, vs, density = (log_or_gap(well.logs, name) for name in ("vp", "vs", "density"))
        vs = vs if sheared else shear_line(vp)
        values = {"ai": vp * density, "vpvs": vp / vs, "si": vs * density}[kind]
        if (live := (values > 0) & (vp > 0)).sum() > 1:
            steps = np.abs(np.gradient(well.vertical_depth(well.logs.depth)))[live]
            cells = (np.cumsum(2 * steps / vp[live]) / interval).astype(np.intp)
            counts = np.bincount(cells)
            means = np.bincount(cells, np.log(values[live]))[counts > 0] / counts[counts > 0]
            series.append(contrasts(means, interval))
    return np.concatenate(series)
