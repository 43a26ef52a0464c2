"""Reports how each file was read, and checks the wells against the survey's map and datum."""

import numpy as np

from lithoscope.data import Geometry, Volume, Well
from lithoscope.data.cautions import Gravity
from lithoscope.formats.segy.writer import Headed
from lithoscope.study.context import Study
from lithoscope.study.inputs import SURVEY_KEYS
from lithoscope.study.results import Horizons, Stacks, Wells
from lithoscope.study.step import study_step

_OFF_THE_LINE = 100.0
_SAME_HEIGHT = 1.0


@study_step("reading", tables=SURVEY_KEYS, reads=(Stacks, Horizons, Wells))
def reading(study: Study, _: None) -> None:
    stacks, horizons = study.get(Stacks), study.get(Horizons)
    files = {volume.name: volume.reading for volume in stacks.volumes.values()} if stacks else {}
    for well in study.wells:
        parts = {"logs": well.logs, "checkshots": well.time_depth, "deviation": well.trajectory}
        files |= {f"{well.name}: {what}": part.reading for what, part in parts.items() if part}
    files |= {f"Horizon {name}": lines for name, lines in horizons.reading.items()} if horizons else {}
    files = {name: lines for name, lines in files.items() if lines}
    study.report.results["reading"] = files
    if not files and not stacks:
        return
    chapter = study.report.chapter("How the files were read", 95)
    if stacks:
        geometry = study.like.geometry
        study.report.results["survey"] = {"map_unit": geometry.map_unit, "seismic_datum_m": geometry.datum}
        chapter.text(_survey(study, geometry))
        study.report.warn(*_map_unit(study, study.like), *_datums(study, geometry), gravity=Gravity.SERIOUS)
        study.report.warn(
            *(note for well in study.wells for note in _off_the_line(well, geometry)),
            advice="Expect a poorer tie there, and check its position.",
        )
    if files:
        chapter.table(
            ["File", "What was found, and why"], [[n, " ".join(lines)] for n, lines in files.items()]
        )


def _survey(study: Study, geometry: Geometry) -> str:
    unit = f"X and Y are in {geometry.map_unit}{', as the study states' * bool(study.table('map_unit'))}. "
    stated = ", as the study states" * (study.table("seismic_datum_m") is not None)
    datum = (
        "Nothing states the seismic datum, so time zero is taken to be at sea level."
        if geometry.datum is None
        else f"Time zero is {geometry.datum:g} m above sea level{stated}."
    )
    return unit * (geometry.transform is not None) + datum


def _map_unit(study: Study, like: Volume) -> list[str]:
    """Feet taken for metres misplace every deviated well, and make areas and volumes 10.8 times too large."""
    if study.table("map_unit") or like.geometry.transform is None:
        return []
    unit = like.geometry.map_unit
    others = [w.name for w in study.wells if w.trajectory and w.trajectory.map_unit not in (None, unit)]
    evidence = (
        f"the deviation of '{others[0]}' gives them in {'feet' if unit == 'm' else 'metres'}"
        if others
        else ""
    )
    unstated = unit == "m" and isinstance(like, Headed) and like.layout.length_unit is None
    if unstated and (feet := [well.name for well in study.wells if well.logs.source_unit == "ft"]):
        evidence = evidence or f"nothing says so, and the logs of '{feet[0]}' are in feet"
    if not evidence:
        return []
    return [
        f"Are X and Y in metres or in feet? They were taken as {unit}, but {evidence}. The paths of wells, areas "
        "and volumes depend on it. State map_unit at the top of the study file."
    ]


def _datums(study: Study, geometry: Geometry) -> list[str]:
    notes = []
    for well in study.wells:
        own = well.time_depth.seismic_datum if well.time_depth else None
        if own is not None and abs(own - (geometry.datum or 0.0)) > _SAME_HEIGHT:
            notes.append(
                f"The checkshots of '{well.name}' count time from {own:g} m above sea level, and the seismic from "
                + (
                    "sea level, since nothing says otherwise. If they share a datum, state it as seismic_datum_m."
                    if geometry.datum is None
                    else f"{geometry.datum:g} m. Correct the checkshots' times to the seismic's datum."
                )
            )
    return notes


def _off_the_line(well: Well, geometry: Geometry) -> list[str]:
    head = well.head or (well.trajectory and well.trajectory.head)
    if not head or well.lines or geometry.transform is None or len(geometry) == 1:
        return []
    offsets = (
        np.array(well.trajectory.at(well.logs.depth[[0, -1]])[1:]) if well.trajectory else np.zeros((2, 1))
    )
    distance = geometry.distance_off(*(np.array(head)[:, None] + offsets / geometry.unit_length)).max()
    if distance < _OFF_THE_LINE:
        return []
    return [f"Well '{well.name}' lies {distance:.0f} m off the 2D line, and was projected onto it."]
