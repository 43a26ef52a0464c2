"""What a survey holds, from the index in each of its folders. Reading that is quick and needs no host."""

import math
import re
import shutil
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import starmap
from pathlib import Path
from typing import BinaryIO

from lithoscope.data.geometry import MapUnit
from lithoscope.errors import InputError
from lithoscope.formats.staging import whole_file
from lithoscope_opendtect.host.text import line, parse, read_bytes, read_keys, read_paragraphs

GROUPS = {
    "seismic": ("Seismics", "Seismic Data"),
    "well": ("WellInfo", "Well"),
    "horizon": ("Surfaces", "Horizon"),
    "wavelet": ("Seismics", "Wavelet"),
    "attributes": ("Attribs", "Attribute definitions"),
}
"""The folder and the host's name of each kind of object."""

MOST_COMPONENTS = 10_000
_FIRST_TEMPORARY = 999_999


@dataclass(frozen=True)
class Entry:
    """An object. ``key`` is the host's id, such as ``100010.4``, and ``format`` how it is stored."""

    name: str
    key: str
    format: str
    file: Path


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
            found[name] = Entry(name, f"{prefix}.{number}", storage.split("`")[0], file)
    return found


def add_entry(folder: Path, name: str, keys: Mapping[str, str]) -> None:
    """Append an object to a folder's index, under a number that no object there has had."""
    index = folder / ".omf"
    raw = read_bytes(index)
    head, *paragraphs = parse(raw, index)[0] or [{}]
    prefix, _, last = head.get("ID", "").partition("`")
    if not prefix.isdecimal():
        raise InputError(f"{index} is damaged: it has no ID. Open the survey in OpendTect to mend it.")
    numbers = [last, *(next(iter(paragraph.values()), "") for paragraph in paragraphs)]
    number = 1 + max((int(each) for each in numbers if _is_lasting(each)), default=1)
    counted = re.sub(rb"(?m)^ID:[^\r\n]*", f"ID: {prefix}`{number}".encode(), raw.rstrip(), count=1)
    lines = ["!"] * (not counted.endswith(b"\n!")) + [line(name, number), *starmap(line, keys.items()), "!\n"]
    with whole_file(index) as staged:
        staged.write_bytes(b"\n".join([counted, *map(str.encode, lines)]))
        shutil.copymode(index, staged)


def _is_lasting(number: str) -> bool:
    """Whether this is the number of an object that is not temporary."""
    return number.isdecimal() and len(number) < 7 and int(number) < _FIRST_TEMPORARY


@dataclass(frozen=True)
class Sampling:
    """The first time and the interval in seconds, the samples in a trace, and the steps of the line numbers."""

    start: float
    interval: float
    count: int
    steps: tuple[int, int]

    def __post_init__(self) -> None:
        if not (
            abs(self.start) < 1e6 and 1e-7 < self.interval < 1e6 and self.count > 0 and min(self.steps) > 0
        ):
            raise ValueError("impossible sampling")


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


def cube_sampling(file: Path) -> Sampling:
    """The grid of a cube, from the header of its CBVS file."""
    try:
        with file.open("rb") as stream:
            return _cbvs_header(stream)
    except (OSError, ValueError, struct.error):
        raise InputError(f"{file} is not a readable CBVS cube.") from None


def _cbvs_header(stream: BinaryIO) -> Sampling:
    lead = stream.read(16)
    order = "<" if lead[3:4] != b"\0" else ">"

    def take(layout: str) -> tuple[int, ...]:
        return struct.unpack(order + layout, stream.read(struct.calcsize(order + layout)))

    def skip_text() -> None:
        stream.seek(max(take("i")[0], 0), 1)

    skip_text()
    (components,) = take("i")
    if not lead.startswith(b"dGB") or not 0 < components <= MOST_COMPONENTS:
        raise ValueError("no CBVS header")
    for _ in range(components):
        skip_text()
        start, interval, count = take("8xffi8x")
    inline, crossline = take("24xii")
    if not math.isfinite(start + interval):
        raise ValueError("no times")
    # Times are stored in single precision, and meant to the microsecond.
    return Sampling(round(start, 6), round(interval, 7), count, (abs(inline) or 1, abs(crossline) or 1))
