"""Ties each well, and estimates each stack's wavelet and noise."""

from lithoscope.data import Wavelet
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.wavelets import read_wavelet
from lithoscope.gathers.repair.fitting import RepairedStacks
from lithoscope.study.context import Study
from lithoscope.study.inputs import in_memory
from lithoscope.study.results import Horizons, Sites, Stacks, Wells
from lithoscope.study.step import study_step
from lithoscope.study.steps.tie.report import report_ties
from lithoscope.study.steps.tie.settings import TieSettings
from lithoscope.study.tables.labels import LabelSettings
from lithoscope.study.well_samples import facies_names
from lithoscope.ties.calibration import WaveletChoice
from lithoscope.ties.survey import TiedWells, tie_to_stacks


@study_step(
    "tie",
    TieSettings,
    tables={"facies": LabelSettings},
    reads=(Stacks, RepairedStacks, Horizons, Wells),
    gives=(Sites, TiedWells),
)
def tie(study: Study, settings: TieSettings) -> None:
    if not study.has_seismic or not study.wells:
        return
    names = [well.name for well in study.wells]
    for name in set(settings.keep_wells) - set(names):
        raise InputError(f"{study.path}: tie.keep_wells names no well '{name}'. {suggestion(name, names)}")
    top, base = (None if ms is None else ms / 1e3 for ms in (settings.top_ms, settings.base_ms))
    tied = tie_to_stacks(
        study.wells,
        study.get(RepairedStacks) or study.angle_stacks,
        max_shift=settings.max_shift_ms / 1e3,
        max_stretch=settings.max_stretch_ms / 1e3,
        top=top,
        base=base,
        wavelet=_wavelets(study, settings),
        keep=settings.keep_wells,
        facies=facies_names(study, study.wells),
        horizons=study.structure,
    )
    result = tied.ties
    study.report.warn(*tied.notes)
    study.publish(tied)
    study.publish(Sites(tied.sites))
    study.save("calibration", result.calibration)
    report_ties(study, settings, result)


def _wavelets(study: Study, settings: TieSettings) -> WaveletChoice:
    count = len(study.angles)
    if len(settings.wavelets) not in (0, 1, count):
        raise InputError(
            f"{study.path}: tie.wavelets lists {len(settings.wavelets)} wavelets for {count} stacks. "
            "Give one for all, or one for each in the order of the stacks."
        )
    given = [
        in_memory(source, Wavelet) or read_wavelet(source, study.like.axis.interval)
        for source in settings.wavelets
    ]
    return given * (count // len(given)) if given else settings.method
