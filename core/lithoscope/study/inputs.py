"""Opens the data that a study names. These first steps have no table and no chapter of their own."""

import copy
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from lithoscope import formats
from lithoscope.arrays import Array
from lithoscope.data import (
    ArrayVolume,
    Geometry,
    Horizon,
    Logs,
    Picks,
    Structure,
    TimeDepth,
    Trajectory,
    Volume,
    Well,
)
from lithoscope.data.cautions import Caution, Gravity
from lithoscope.errors import InputError
from lithoscope.formats.sources import scheme_of
from lithoscope.study.answers import answers_of, table_answers
from lithoscope.study.context import Study
from lithoscope.study.results import Horizons, Stacks, Wells
from lithoscope.study.settings import InMemory, SeismicSettings, StackSettings, WellSettings
from lithoscope.study.step import study_step
from lithoscope.study.well_files import WellFiles

_CHECK_THE_FILE = "Check this against the file."
_SHORTEST_DRIFT = 0.03
_LARGE_DRIFT, _WRONG_DRIFT = 1.15, 1.7


T = TypeVar("T")


SURVEY_KEYS = {"map_unit": None, "seismic_datum_m": None}


@study_step("stacks", tables=SURVEY_KEYS, gives=(Stacks,))
def read_stacks(study: Study, _: None) -> None:
    if stacks := study.table("stacks"):
        volumes = {each.angle: in_survey(study, study.opened(load_volume(each))) for each in stacks}
        study.report.warn(
            *(note for each in stacks for note in _guesses(each, Path(each.path).name)),
            gravity=Gravity.SERIOUS,
        )
        study.start_from(volumes)


@study_step("horizons", reads=(Stacks,), gives=(Horizons,))
def read_horizons(study: Study, _: None) -> None:
    if (sources := study.table("horizons")) and study.has_seismic:
        notes: list[str] = []
        horizons, axis = load_horizons(sources, study.like.geometry, notes), study.like.axis
        for horizon in horizons.structure.horizons:
            if np.all((horizon.times < axis.start) | (horizon.times > axis.end)):
                low, high = horizon.times.min() * 1e3, horizon.times.max() * 1e3
                raise InputError(
                    f"Horizon '{horizon.name}', at {low:.0f} to {high:.0f} ms, lies wholly outside the seismic's "
                    f"times ({axis}). Is it in depth? Then the other horizons may be too. Export them in two-way "
                    "time, or leave this one out."
                )
        study.report.warn(*notes, gravity=Gravity.MINOR, advice=_CHECK_THE_FILE)
        study.publish(horizons)


@study_step("wells", tables={"seismic_datum_m": None}, gives=(Wells,))
def read_wells(study: Study, _: None) -> None:
    notes: list[str] = []
    wells, datum = study.table("wells"), study.table("seismic_datum_m")
    study.publish(Wells(load_well(settings, notes, datum) for settings in wells))
    study.report.warn(
        *(note for each in wells for note in _guesses(each, f"well '{each.name}'")), gravity=Gravity.SERIOUS
    )
    study.report.warn(*notes, gravity=Gravity.MINOR, advice=_CHECK_THE_FILE)


def _guesses(table: StackSettings | WellSettings, what: str) -> list[str]:
    """A warning for each value that is still as ``lithoscope init`` guessed it."""

    def stands(value: object, guess: float | str) -> bool:
        if isinstance(guess, str) and isinstance(value, str):
            return Path(value).as_posix().endswith(guess)
        return value == guess

    return [
        f"The {'position' if key == 'x' else key} of {what} is a guess by 'lithoscope init': {key} = {guess}. "
        "Correct it, or confirm it by removing it from guessed in the study file."
        for key, guess in table.guessed.items()
        if stands(getattr(table, key, None), guess)
    ]


def in_survey(study: Study, volume: Volume) -> Volume:
    """The volume with the map unit and the datum that the study states. The step declares ``SURVEY_KEYS``."""
    unit, datum = study.table("map_unit"), study.table("seismic_datum_m")
    if unit is None and datum is None:
        return volume
    twin = copy.copy(volume)
    twin.geometry = volume.geometry.restated(unit, datum)
    return twin


def in_memory(source: str, kind: type[T]) -> T | None:
    """The data that stand for a path, as ``kind``, or None for a real path."""
    if not isinstance(source, InMemory):
        return None
    data: Any = source.data
    package = type(data).__module__.partition(".")[0]
    if kind is Volume and package == "xarray":
        data = ArrayVolume.from_xarray(data)
    elif kind is Well and (package == "pandas" or isinstance(data, Logs)):
        logs = data if isinstance(data, Logs) else Logs.from_pandas(data)
        data = Well(logs.name, logs)
    elif kind is Picks and isinstance(data, Horizon):
        i, j = np.nonzero(np.isfinite(data.times))
        data = Picks(data.name, data.times[i, j], np.column_stack([data.inlines[i], data.crosslines[j]]))
    if not isinstance(data, kind):
        raise InputError(f"The study has a {type(data).__name__} where it needs a {kind.__name__} or a path.")
    return data


def load_volume(settings: SeismicSettings) -> Volume:
    if volume := in_memory(settings.path, Volume):
        for key in settings.model_fields_set & SeismicSettings.model_fields.keys() - {"path"}:
            raise InputError(f"{key} says how to read a file, but {volume.name} is in memory. Leave it out.")
        return volume
    if answers_of(settings.path):
        raise InputError(f"{settings.path} is seismic, which has no columns. Give its path alone.")
    start, interval = (None if ms is None else ms / 1e3 for ms in (settings.start_ms, settings.interval_ms))
    return formats.open_volume(
        settings.path,
        inline_byte=settings.inline_byte,
        crossline_byte=settings.crossline_byte,
        start=start,
        interval=interval,
        x_byte=settings.x_byte,
        y_byte=settings.y_byte,
        sample_format=settings.sample_format,
        domain=settings.domain,
    )


def load_well(
    settings: WellSettings, notes: list[str] | None = None, seismic_datum: float | None = None
) -> Well:
    """The well that a ``[[wells]]`` table describes. What the table gives overrules what a survey holds.

    Whatever the user should know about how it was read is added to ``notes``.
    """
    if len(settings.logs) > 1 and any(isinstance(source, InMemory) for source in settings.logs):
        raise InputError(
            f"Well '{settings.name}' has several sets of logs in memory. Join them with Logs.merged."
        )
    files = WellFiles(settings)
    if well := in_memory(settings.logs[0], Well):
        if settings.curves or settings.units:
            raise InputError(f"curves and units say how to read a file, but '{settings.name}' is in memory.")
    elif scheme := scheme_of(settings.logs[0]):
        well = scheme.well(settings.logs[0], settings.curves, settings.units)
    else:
        well = Well(settings.name, files.logs())
    well = replace(well, name=settings.name)
    if settings.time_depth:
        table = in_memory(settings.time_depth, TimeDepth) or files.time_depth(well, seismic_datum)
        well = replace(well, time_depth=table)
    if settings.deviation:
        well = replace(well, trajectory=in_memory(settings.deviation, Trajectory) or files.trajectory(well))
    well = files.completed(well)
    told = (part.notes for part in (well.logs, well.time_depth, well.trajectory) if part)
    said = [*(note for part in told for note in part), *files.notes, *_drift_notes(well)]
    if notes is not None:
        notes += said
    if settings.x is not None and settings.y is not None:
        return replace(well, head=(settings.x, settings.y), lines=None)
    if settings.crossline is not None:
        return replace(well, lines=(1.0 if settings.inline is None else settings.inline, settings.crossline))
    return well


def _drift_notes(well: Well) -> list[str]:
    """The sonic and the checkshots measure the same times, so a wrong unit in either shows between them."""
    if well.time_depth is None or "vp" not in well.logs.curves:
        return []
    sonic = 2 * np.diff(well.vertical_depth(well.logs.depth)) / well.logs["vp"][1:]
    shots = np.diff(replace(well, logs=replace(well.logs, curves={})).times())
    both = np.isfinite(sonic + shots)
    if sonic[both].sum() < _SHORTEST_DRIFT:
        return []
    ratio = shots[both].sum() / sonic[both].sum()
    message = (
        f"The checkshots of well '{well.name}' take {ratio:.2f} times as long as its sonic log over the same "
        "interval. Check for one-way times (one_way_time), feet, the sonic's unit and a missing deviation survey."
    )
    if not 1 / _WRONG_DRIFT < ratio < _WRONG_DRIFT:
        raise InputError(message)
    return [] if 1 / _LARGE_DRIFT < ratio < _LARGE_DRIFT else [Caution(message, Gravity.SERIOUS)]


def load_horizons(sources: dict[str, str], geometry: Geometry, notes: list[str]) -> Horizons:
    """The horizons on the seismic's grid, shallowest first, with holes filled and noted."""
    horizons: list[Horizon] = []
    picked, reading = {}, {}
    for name, source in sources.items():
        picks = replace(
            in_memory(source, Picks) or formats.read_horizon(source, **table_answers(source)), name=name
        )
        notes += picks.notes
        reading[name] = picks.reading
        picked[name] = horizon = picks.on(geometry)
        holes = np.isnan(horizon.times[_with_traces(horizon, geometry)]).mean()
        if holes > 0.02:
            words = f"Horizon '{name}' has no picks over {holes:.0%} of the area, where it was interpolated."
            notes.append(Caution(words, advice="Pick it there, or distrust the results there."))
        horizons.append(horizon.filled().thinned())
    horizons.sort(key=lambda horizon: horizon.times.mean())
    for upper, lower in zip(horizons, horizons[1:], strict=False):  # noqa: RUF007
        if np.allclose(upper.times, lower.times):
            raise InputError(f"Horizons '{upper.name}' and '{lower.name}' are the same surface. Remove one.")
        crossed = (lower.times < upper.times)[_with_traces(upper, geometry)].mean()
        if crossed > 0.01:
            words = f"Horizon '{lower.name}' lies above '{upper.name}' in {crossed:.0%} of the area."
            notes.append(Caution(words, advice="Check the picks, unless the layer pinches out there."))
    return Horizons(Structure(tuple(horizons)), picked, reading)


def _with_traces(horizon: Horizon, geometry: Geometry) -> Array:
    """The nodes of a horizon at which there is seismic. A crooked line fills little of its rectangle."""
    there = geometry.rows(horizon.inlines[:, None], horizon.crosslines) >= 0
    return there if there.any() else ~there
