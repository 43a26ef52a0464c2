"""2D lines of a survey. Their trace numbers are their crosslines."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import Geometry, fit_bends, fit_transform
from lithoscope.data.volume import ArrayVolume, Volume
from lithoscope.errors import InputError
from lithoscope_opendtect.host import cbvs
from lithoscope_opendtect.host.database import Entry, entries, line_entries, line_file, survey_map
from lithoscope_opendtect.survey.bridge import Bridge, ask
from lithoscope_opendtect.survey.changes import REPLACING, Changes, check_free
from lithoscope_opendtect.survey.cubes import component_number, time_axis

INLINE = 0
"""Of every line. It is none of the survey's own, whose 3D horizons therefore come onto a line by X and Y."""


class Line(ArrayVolume):
    """One component of a set of 2D data, on one line, which is read whole."""

    def __init__(self, survey: Path, entry: Entry, address: str, line: str, component: str | None) -> None:
        if not entry.in_time:
            raise InputError(f"{address} is in depth. Choose a line in two-way time.")
        if entry.format == "CBVS":
            stored = cbvs.read_traces(entry.file)
            axis, numbers = stored.axis, stored.numbers
            traces = stored.read(
                np.arange(len(numbers)), component_number(address, stored.components, component)
            )
        else:
            found = ask(address, "line", survey, name=entry.name, line=line)
            axis, numbers = time_axis(found["times"]), found["numbers"]
            traces = found["traces"][component_number(address, found["components"], component)]
        super().__init__(traces, axis, line_geometry(survey, address, line, numbers), address)
        self.path = entry.file


def line_geometry(survey: Path, address: str, line: str, numbers: Array) -> Geometry:
    """Traces with these numbers, on the line's course. A crooked one keeps its bends."""
    course = ask(address, "line_geometry", survey, line=line)
    known, x, y = course["numbers"], course["x"], course["y"]
    transform, bends = fit_transform(np.full_like(known, INLINE), known, x, y), None
    straight = Geometry(np.full_like(known, INLINE), known, transform)
    if transform is None or straight.distance_off(x, y).max() > straight.line_spacing[1] * straight.steps[1]:
        transform, bends = fit_bends(known, x, y) or (None, None)
    geometry = Geometry(
        np.full(len(numbers), INLINE, dtype=np.int32), numbers.astype(np.int32), transform, bends=bends
    )
    return geometry.restated(*survey_map(survey))


def line_among(survey: Path, sources: Iterable[str]) -> str | None:
    """The line of the first of these inputs that is 2D data of this survey. Stacks made of gathers name those."""
    known = line_entries(survey, "seismic 2D") | line_entries(survey, "gathers 2D")
    for source in sources:
        for name, entry in known.items():
            address = f"od://{survey.name}/{name}"
            if any(address + end in f"{source}, " for end in (", ", "/")):
                return name.removeprefix(f"{entry.name}/")
    return None


def check_lines_free(survey: Path, names: Iterable[str], line: str, replace: bool) -> None:
    check_free(survey, "seismic 2D", names := list(names), replace)
    known = line_entries(survey, "seismic 2D")
    for name in names if not replace else ():
        if f"{name}/{line}" in known:
            raise InputError(
                f"The survey {survey.name} already has '{name}' on the line {line}. {REPLACING}."
            )


def write_line(bridge: Bridge, changes: Changes, line: str, name: str, volume: Volume, what: str) -> Path:
    """Write a volume as a line of a new set of the scratch survey. Gives its file."""
    scratch, axis, order = changes.scratch, volume.axis, np.argsort(volume.geometry.crossline)
    course = entries(changes.survey, "line")[line].file
    for file in (course.with_name(".omf"), course):
        shutil.copyfile(file, scratch / "Geometry" / file.name)
    twin = f"set{len(entries(scratch, 'seismic 2D'))}"
    bridge.call(
        what, "put_line", scratch,
        name=twin, line=line, numbers=volume.geometry.crossline[order].tolist(), components=[name],
        times=[axis.start * 1e3, axis.end * 1e3, axis.interval * 1e3], traces=volume.read(order)[None],
    )  # fmt: skip
    made = line_entries(scratch, "seismic 2D").get(f"{twin}/{line}")
    if not made or made.file.stat().st_size < 4 * len(order) * axis.count:
        raise InputError(f"{what} could not be written whole. Check the free space of {changes.survey}.")
    return made.file


def deliver_line(changes: Changes, line: str, name: str, source: Path, display: str | None) -> None:
    entry = changes.entry("seismic 2D", name)
    changes.put(source, line_file(changes.survey, entry, line))
    if display:
        changes.put(display, entry.file.with_suffix(".par"))
