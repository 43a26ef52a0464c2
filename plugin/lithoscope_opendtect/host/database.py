"""What a survey holds, from the index in each of its folders. Reading that is quick and needs no host."""

import os
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import starmap
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import MapUnit
from lithoscope.errors import InputError
from lithoscope.formats.staging import whole_file
from lithoscope_opendtect.host.cbvs import Sampling
from lithoscope_opendtect.host.text import line, parse, read_bytes, read_keys, read_paragraphs

GROUPS = {
    "seismic": ("Seismics", "Seismic Data"),
    "seismic 2D": ("Seismics", "2D Seismic Data"),
    "gathers": ("Seismics", "Pre-Stack Seismics"),
    "gathers 2D": ("Seismics", "2D Pre-Stack Seismics"),
    "line": ("Geometry", "Geometry"),
    "well": ("WellInfo", "Well"),
    "horizon": ("Surfaces", "Horizon"),
    "horizon 2D": ("Surfaces", "2D Horizon"),
    "polygon": ("Locations", "PickSet Group"),
    "session": ("Misc", "Session setup"),
    "wavelet": ("Seismics", "Wavelet"),
    "attributes": ("Attribs", "Attribute definitions"),
}
"""The folder and the host's name of each kind of object."""

_FIRST_TEMPORARY = 999_999


@dataclass(frozen=True)
class Entry:
    """An object. ``key`` is the host's id, such as ``100010.4``, and ``format`` how it is stored.

    ``facts`` are what else its index says, such as its ``Type``.
    """

    name: str
    key: str
    format: str
    file: Path
    facts: Mapping[str, str] = field(default_factory=dict)

    @property
    def in_time(self) -> bool:
        return self.facts.get("ZDomain", "TWT") in ("TWT", "Time")


def entries(survey: Path, kind: str) -> dict[str, Entry]:
    """The objects of one kind, by name."""
    folder, group = GROUPS[kind]
    index = survey / folder / ".omf"
    head, *paragraphs = (read_paragraphs(index) if index.is_file() else None) or [{}]
    prefix = head.get("ID", "").split("`")[0]
    found = {}
    for paragraph in filter(lambda keys: len(keys) > 2, paragraphs):
        (name, number), (its_group, storage), *_ = paragraph.items()
        if its_group == group and _is_lasting(number):
            file = survey / folder / paragraph.get("$Name", "")
            facts = {key[1:]: value for key, value in paragraph.items() if key.startswith("#")}
            found[name] = Entry(name, f"{prefix}.{number}", storage.split("`")[0], file, facts)
    return found


def line_file(survey: Path, entry: Entry, name: str) -> Path:
    """Where a set of 2D data in CBVS has a line, or would have it."""
    geometry = entries(survey, "line")[name]
    return entry.file / f"{entry.file.name}^{geometry.key.rpartition('.')[2]}.cbvs"


def line_entries(survey: Path, kind: str) -> dict[str, Entry]:
    """Each line of each set of 2D data, as ``SET/LINE``. The ``name`` is the set's, and the ``file`` the line's."""
    numbers = {entry.key.rpartition(".")[2]: name for name, entry in entries(survey, "line").items()}
    return {
        f"{name}/{numbers[number]}": Entry(name, entry.key, entry.format, file, entry.facts)
        for name, entry in entries(survey, kind).items()
        for file in sorted(entry.file.glob("*^*"))
        if (number := file.stem.rpartition("^")[2]) in numbers and file.suffix in (".cbvs", ".sgydef")
    }


def add_entry(folder: Path, name: str, keys: Mapping[str, str]) -> None:
    """Append an object to a folder's index, under a number that no object there has had."""
    index = folder / ".omf"
    raw = read_bytes(index)
    head, *paragraphs = parse(raw, index)[0] or [{}]
    prefix, _, last = head.get("ID", "").partition("`")
    if not prefix.isdecimal():
        raise InputError(f"{index} is damaged: it has no ID. Open the survey in OpendTect to repair it.")
    numbers = [last, *(next(iter(paragraph.values()), "") for paragraph in paragraphs)]
    number = 1 + max((int(each) for each in numbers if _is_lasting(each)), default=1)
    counted = re.sub(rb"(?m)^ID:[^\r\n]*", f"ID: {prefix}`{number}".encode(), raw.rstrip(), count=1)
    lines = ["!"] * (not counted.endswith(b"\n!")) + [line(name, number), *starmap(line, keys.items()), "!\n"]
    write_index(folder, b"\n".join([counted, *map(str.encode, lines)]))


def write_index(folder: Path, content: bytes) -> None:
    """A running host reads an index again only if its time has changed by a whole second."""
    index = folder / ".omf"
    before = int(index.stat().st_mtime)
    with whole_file(index) as staged:
        staged.write_bytes(content)
        shutil.copymode(index, staged)
        if int(staged.stat().st_mtime) <= before:
            os.utime(staged, (before + 1, before + 1))


def _is_lasting(number: str) -> bool:
    """Whether this is the number of an object that is not temporary."""
    return number.isdecimal() and len(number) < 7 and int(number) < _FIRST_TEMPORARY


def survey_sampling(survey: Path) -> Sampling:
    """The grid of a survey in time."""
    file = survey / ".survey"
    keys = read_keys(file)
    try:
        first, last, step, *domain = keys["Z range"].split("`")
        inline, crossline = (abs(int(keys[f"{name}-line range"].split("`")[2])) for name in ("In", "Cross"))
        count = round((float(last) - float(first)) / float(step)) + 1
        sampling = Sampling(float(first), float(step), count, (inline, crossline))
    except (LookupError, ValueError, ArithmeticError):
        raise InputError(f"{file} has no readable ranges. Check the survey's setup in OpendTect.") from None
    if domain and not domain[0].startswith("T"):
        raise InputError(f"The survey {survey.name} is in depth. Lithoscope works in two-way time.")
    return sampling


def survey_extent(survey: Path) -> list[float]:
    """The first and the last inline, crossline and time in s."""
    survey_sampling(survey)
    keys = read_keys(survey / ".survey")
    try:
        return [
            float(end)
            for name in ("In-line", "Cross-line", "Z")
            for end in keys[f"{name} range"].split("`")[:2]
        ]
    except ValueError:
        raise InputError(f"The survey {survey.name} has no readable ranges. Check its setup.") from None


def survey_transform(survey: Path) -> Array:
    """X and Y of an inline step, a crossline step and the origin, in the survey's own unit."""
    keys = read_keys(survey / ".survey")
    try:
        x, y = ([float(number) for number in keys[f"Coord-{axis}-BinID"].split("`")] for axis in "XY")
        return np.column_stack([x, y])[[1, 2, 0]]
    except (LookupError, ValueError):
        raise InputError(f"The survey {survey.name} has no readable coordinates. Check its setup.") from None


def survey_map(survey: Path) -> tuple[MapUnit, float | None]:
    """The unit of a survey's X and Y, and the height of its seismic datum above sea level, in m."""
    keys = {key.lower(): value for key, value in read_keys(survey / ".survey").items()}
    feet = keys.get("xy in feet", "").upper().startswith("Y")
    try:
        datum = float(keys.get("seismic reference datum", "nan"))
    except ValueError:
        raise InputError(
            f"The survey {survey.name} has no readable seismic datum. Check its setup."
        ) from None
    return "ft" if feet else "m", datum if abs(datum) < 1e5 else None
