"""Gathers the files of each well in a folder, and places it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lithoscope import formats
from lithoscope.data import Logs, Trajectory
from lithoscope.errors import InputError
from lithoscope.formats.choices import name_parts
from lithoscope.formats.containers import open_tables, wells_in
from lithoscope.study.pairing import Match, Parts, stem_parts, well_named, well_of_file

KEYS = {"time_depth": "time_depth", "deviation": "deviation", "markers": "tops"}
_PREFERRED = {"time_depth": r"check|shot|vsp", "deviation": r"definitive|final", "markers": r"top|marker"}
_SAME_PLACE = 30.0


@dataclass(frozen=True)
class Part:
    """A file, or the rows of the well ``name`` in one that is ``shared`` by several."""

    path: Path
    name: str = ""
    shared: bool = False
    head: tuple[float, float] | None = None


@dataclass
class FoundWell:
    """``doubts`` holds the reason for each key whose value is a guess."""

    name: str
    names: list[Parts]
    parts: list[Part]
    logs: list[Logs]
    files: dict[str, Part] = field(default_factory=dict)
    head: tuple[float, float] | None = None
    datum_elevation: float | None = None
    doubts: dict[str, str] = field(default_factory=dict)


def parts_of(path: Path) -> list[Part]:
    try:
        wells = wells_in(open_tables(path))
    except InputError:  # A plain list of tops is no table.
        return [Part(path)]
    named = {name: tables[0].stated for name, tables in wells.items() if name or len(wells) == 1}
    return [
        Part(path, name, len(named) > 1, None if s.x is None or s.y is None else (s.x, s.y))
        for name, s in named.items()
    ]


def find_wells(found: Mapping[str, Sequence[Path]], skipped: list[str]) -> list[FoundWell]:
    """The wells that have logs. What cannot be read or paired is added to ``skipped``."""
    wells = _with_logs(found["well"], skipped)
    for kind in KEYS:
        # Of two files for one well, that named as the measurement itself goes first.
        for path in sorted(found[kind], key=lambda path: not re.search(_PREFERRED[kind], path.stem.lower())):
            for part in parts_of(path):
                _give(wells, kind, part, skipped)
    for path in found["wellheads"]:
        _place(wells, path)
    return wells


def _with_logs(paths: Sequence[Path], skipped: list[str]) -> list[FoundWell]:
    wells: list[FoundWell] = []
    for part in (part for path in paths for part in parts_of(path)):
        try:
            logs = formats.read_logs(part.path, well=part.name or None)
        except InputError as error:
            skipped.append(str(error))
            continue
        own = name_parts(part.name)
        names = [each for each in (own, () if part.shared else stem_parts(part.path)) if each]
        twin = next((well for well in wells if own and well.names[0] == own), None)
        # Files that name one well but log the same things at the same depths were made from one template.
        if twin and not any(_repeats(logs, other) for other in twin.logs):
            twin.parts.append(part)
            twin.logs.append(logs)
            twin.names += names
        else:
            if twin:
                twin.name, twin.names = twin.parts[0].path.stem, twin.names[1:] or twin.names
            known = twin or any(name_parts(well.parts[0].name) == own for well in wells)
            name = part.path.stem if known or not part.name else part.name
            wells.append(
                FoundWell(name, names[bool(known and own) :] or names, [part], [logs], head=part.head)
            )
    taken = [well.name for well in wells]
    alike = [well for well in wells if taken.count(well.name) > 1]
    folders = [well.parts[0].path.parent.name for well in alike]
    for well, folder in zip(alike, folders, strict=True):
        by_folder = folders.count(folder) == 1 and folder not in taken
        well.name = folder if by_folder else f"{folder} {well.parts[0].path.name}"
        well.names = [name_parts(folder)] if by_folder else well.names
    return wells


def _repeats(first: Logs, second: Logs) -> bool:
    overlap = min(first.depth[-1], second.depth[-1]) - max(first.depth[0], second.depth[0])
    return bool(
        first.curves.keys() == second.curves.keys() and overlap > 0.5 * (first.depth[-1] - first.depth[0])
    )


def _give(wells: list[FoundWell], kind: str, part: Part, skipped: list[str]) -> None:
    names, key = [well.names for well in wells], KEYS[kind]
    match = well_named(part.name, names) if part.name else None
    if not part.shared and (match is None or match.how != "exact"):
        match = match or (None if part.name and len(wells) > 1 else well_of_file(part.path, names))
        match = match or (Match(0, "only" if part.name else "exact") if len(wells) == 1 else None)
    if match is None:
        if not part.shared:
            skipped.append(f"{part.path.name} belongs to no well with logs here.")
        return
    well = wells[match.well]
    if key in well.files and (key not in well.doubts or match.how != "exact"):
        skipped.append(f"{part.path.name}, since {well.name} has {well.files[key].path.name}.")
        return
    try:
        read = {
            "time_depth": formats.read_time_depth,
            "deviation": formats.read_trajectory,
            "markers": formats.read_tops,
        }
        data = read[kind](part.path, well=part.name or None)  # type: ignore[operator]
    except InputError as error:
        skipped.append(str(error))
        return
    well.files[key] = part
    well.doubts.pop(key, None)
    sure = match.how == "exact"
    if isinstance(data, Trajectory):
        base = max(logs.depth[-1] for logs in well.logs)
        sure |= match.how == "begins" and abs(data.md[-1] - base) < 0.02 * base
        well.head = data.head or well.head
    if not sure:
        well.doubts[key] = f"'{part.name or part.path.stem}' was taken to mean this well"


def _place(wells: list[FoundWell], path: Path) -> None:
    heads = formats.read_wellheads(path)
    matches = [(match, name) for name in heads if (match := well_named(name, [well.names for well in wells]))]
    for number, well in enumerate(wells):
        own = sorted(
            (match.how != "exact", match.how, name) for match, name in matches if match.well == number
        )
        if not own or (len(own) > 1 and own[0][0]):
            continue
        (_, how, name), head = own[0], heads[own[0][2]]
        if well.head is None:
            well.head = head.x, head.y
            if how == "near":
                well.doubts["x"] = f"the position is that of '{name}' in {path.name}"
        elif abs(complex(*well.head) - complex(head.x, head.y)) > _SAME_PLACE and how != "near":
            well.doubts["x"] = f"{path.name} has another position, {head.x:.0f}, {head.y:.0f}"
            continue
        if all(logs.datum_elevation is None for logs in well.logs) and "deviation" not in well.files:
            well.datum_elevation = head.datum_elevation
