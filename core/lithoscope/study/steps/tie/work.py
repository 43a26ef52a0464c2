"""Ties each well, and estimates each stack's wavelet and noise."""

from dataclasses import dataclass, replace

from lithoscope import ties
from lithoscope.data import Wavelet
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.wavelets import read_wavelet
from lithoscope.study.context import Study
from lithoscope.study.inputs import in_memory
from lithoscope.study.results import Stacks, Wells
from lithoscope.study.sites import Sites, place
from lithoscope.study.step import study_step
from lithoscope.study.steps.tie.report import report_ties, stack_records, warn_of_ties
from lithoscope.study.steps.tie.settings import TieSettings
from lithoscope.ties.calibration import WaveletChoice


@dataclass(frozen=True)
class Tied:
    """The calibration from all wells, and for each well the one made without it (none for an only well)."""

    calibration: ties.Calibration
    blind: dict[str, ties.Calibration]


@study_step("tie", TieSettings, reads=(Stacks, Wells), gives=(Sites, Tied))
def tie(study: Study, settings: TieSettings) -> None:
    if not study.has_seismic or not study.wells:
        return
    names = [well.name for well in study.wells]
    for name in set(settings.keep_wells) - set(names):
        raise InputError(f"{study.path}: tie.keep_wells names no well '{name}'. {suggestion(name, names)}")
    placed = [place(study, well) for well in study.wells]
    top, base = (None if ms is None else ms / 1e3 for ms in (settings.top_ms, settings.base_ms))
    result = ties.tie_wells(
        [site.traces.between(top, base) for site in placed],
        max_shift=settings.max_shift_ms / 1e3,
        max_stretch=settings.max_stretch_ms / 1e3,
        wavelet=_wavelets(study, settings),
        keep=settings.keep_wells,
    )
    study.publish(
        Sites(replace(s, traces=t.traces) for s, t in zip(placed, result.wells, strict=True) if t.used)
    )
    study.publish(Tied(result.calibration, result.blind))
    study.save("calibration", result.calibration)
    stacks = stack_records(result)
    study.report.results["tie"] = {
        "stacks": stacks,
        "wells": {
            each.traces.name: {
                "shift_ms": each.shift * 1e3,
                "stretch_ms": each.stretch * 1e3,
                "correlation": each.correlation,
                "fitted_correlation": each.fitted_correlation,
                "chance_correlation": each.chance,
                "used": each.used,
            }
            for each in result.wells
        },
    }
    warn_of_ties(study, settings, result, stacks)
    report_ties(study, result, stacks)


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
