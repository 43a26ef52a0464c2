"""Ties each well, and estimates each stack's wavelet and noise."""

from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Curve, Wavelet, Well
from lithoscope.data.logs import log_or_gap
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.wavelets import read_wavelet
from lithoscope.gathers.repair.fitting import RepairedStacks
from lithoscope.rockphysics.samples import PREDICTED_SHEAR
from lithoscope.study.context import Study
from lithoscope.study.inputs import in_memory
from lithoscope.study.results import Horizons, Sites, Stacks, Wells
from lithoscope.study.settings import WellTieSettings
from lithoscope.study.step import study_step
from lithoscope.study.steps.logs.settings import ShearSettings
from lithoscope.study.steps.tie.report import report_ties
from lithoscope.study.steps.tie.settings import TieSettings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.well_samples import facies_names
from lithoscope.ties.calibration import FixedPhase, WaveletChoice
from lithoscope.ties.survey import TiedWells, tie_to_stacks
from lithoscope.ties.timing import TieControl


@study_step(
    "tie",
    TieSettings,
    tables={"facies": LabelSettings, "logs": ShearSettings, "wells": None},
    reads=(Stacks, RepairedStacks, Horizons, Wells),
    gives=(Sites, TiedWells),
)
def tie(study: Study, settings: TieSettings) -> None:
    if not study.has_seismic or not study.wells:
        return
    names = [well.name for well in study.wells]
    for name in set(settings.keep_wells) - set(names):
        raise InputError(f"{study.path}: tie.keep_wells names no well '{name}'. {suggestion(name, names)}")
    wells, logs = study.wells, study.table("logs")
    if logs and logs.shear in ("auto", "local"):
        wells = [_without_predicted_shear(well) for well in wells]
    tied = study.remembered(
        tie_to_stacks,
        wells,
        study.get(RepairedStacks) or study.angle_stacks,
        max_shift=_seconds(settings.max_shift_ms),
        max_shared_shift=_seconds(settings.max_shared_shift_ms),
        max_stretch=settings.max_stretch_ms / 1e3,
        top=_seconds(settings.top_ms),
        base=_seconds(settings.base_ms),
        wavelet=_wavelets(study, settings),
        keep=settings.keep_wells,
        facies=_facies(study),
        horizons=study.structure,
        checks=False,
        full_wave=settings.full_wave,
        controls={well.name: tie_control(well.name, well.tie) for well in study.table("wells")},
    )
    result = tied.ties
    study.report.warn(*tied.notes)
    study.publish(tied)
    study.publish(Sites(tied.sites))
    study.save("calibration", result.calibration)
    report_ties(study, settings, result)


def _seconds(ms: float | None) -> float | None:
    return None if ms is None else ms / 1e3


def tie_control(name: str, own: WellTieSettings) -> TieControl:
    points = [(point.md_m, point.time_ms / 1e3) for point in own.stretch_points]
    top, base, shift = map(_seconds, (own.top_ms, own.base_ms, own.shift_ms))
    try:
        return TieControl(top, base, shift, points, own.markers_m, own.replacement_velocity)
    except InputError as error:
        raise InputError(f"Well '{name}': {error}") from None


def _without_predicted_shear(well: Well) -> Well:
    """A shear law fitted to all the wells would leak into the blind ones. The tie fits its own in each fold."""
    if PREDICTED_SHEAR not in well.logs.curves:
        return well
    vs = np.where(well.logs[PREDICTED_SHEAR] == 1, np.nan, log_or_gap(well.logs, "vs"))
    return replace(well, logs=well.logs.with_curves(vs=Curve(vs, "m/s")))


def _facies(study: Study) -> dict[str, Array]:
    """They only help to fill the logs, so a mistake in [facies] is left for its own step to report."""
    try:
        return facies_names(study, study.wells)
    except InputError:
        return {}


def _wavelets(study: Study, settings: TieSettings) -> WaveletChoice:
    count = len(study.angles)
    for key, what in (("wavelets", "wavelets"), ("phase_deg", "phases")):
        if (listed := len(getattr(settings, key))) not in (0, 1, count):
            raise InputError(
                f"{study.path}: tie.{key} lists {listed} {what} for {count} stacks. "
                "Give one for all, or one for each in the order of the stacks."
            )
    if settings.phase_deg:
        return FixedPhase(tuple(settings.phase_deg) * (count // len(settings.phase_deg)))
    given = [
        in_memory(source, Wavelet) or read_wavelet(source, study.like.axis.interval)
        for source in settings.wavelets
    ]
    return given * (count // len(given)) if given else settings.method
