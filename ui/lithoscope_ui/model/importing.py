"""Tells what some files are and whose, as ``lithoscope init`` does, and makes keys of a study from them."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lithoscope import formats
from lithoscope.errors import InputError
from lithoscope.formats.choices import name_parts
from lithoscope.formats.kinds import kind_of
from lithoscope.study.draft import NOT_DATA, angle_in
from lithoscope.study.draft_volumes import least_value, named_kind
from lithoscope.study.draft_wells import KEYS, FoundWell, Part, find_wells, parts_of
from lithoscope.study.pairing import well_named, well_of_file
from lithoscope_ui.model.document import Changes, Document

ROLES = {
    "stack": "Angle stack",
    "gathers": "Pre-stack gathers",
    "ai": "Acoustic impedance",
    "vpvs": "Vp/Vs",
    "si": "Shear impedance",
    "density": "Density",
    "intercept": "Intercept",
    "gradient": "Gradient",
    "interval": "Interval velocity",
    "rms": "RMS velocity",
    "": "Leave it out",
}
"""What a cube can be in a study."""

SURVEY_KINDS = {
    "seismic": "Cubes",
    "gathers": "Gathers",
    "well": "Wells",
    "horizon": "Horizons",
    "polygon": "Polygons",
}
"""What can be taken from an OpendTect survey."""


@dataclass(frozen=True)
class Cube:
    """``angle`` is None until it is known."""

    source: str
    role: str = "stack"
    angle: float | None = None

    @property
    def name(self) -> str:
        return self.source.replace("\\", "/").rsplit("/", 1)[-1]


@dataclass
class Found:
    """``loose`` are the kinds and parts of files whose well is not among the new ones."""

    cubes: list[Cube] = field(default_factory=list)
    wells: list[dict[str, Any]] = field(default_factory=list)
    horizons: dict[str, str] = field(default_factory=dict)
    polygons: dict[str, str] = field(default_factory=dict)
    loose: list[tuple[str, Part]] = field(default_factory=list)
    wellheads: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def sort_files(paths: Sequence[str], known_wells: Sequence[str], reference: Callable[[str], str]) -> Found:
    """A file that cannot be used is skipped, with its reason."""
    found, by_kind = Found(), defaultdict(list)
    for path in map(Path, paths):
        try:
            if path.suffix.lower() in NOT_DATA:
                raise InputError(f"{path.name} holds no seismic, logs or horizon.")
            if (kind := kind_of(path)) == "seismic":
                found.cubes.append(_cube(path))
            else:
                by_kind[kind].append(path)
        except (InputError, OSError) as error:
            found.skipped.append(
                str(error).replace(str(path), path.name).replace(", or say which kind it is with --as", "")
            )
    found.horizons = {path.stem: str(path) for path in by_kind["horizon"]}
    found.wellheads = list(map(str, by_kind["wellheads"]))
    reasons: list[str] = []
    wells = find_wells(defaultdict(list, {kind: by_kind[kind] for kind in ("well", *KEYS)}), reasons)
    found.wells = [_table(well, reference) for well in wells]
    for path in by_kind["well"]:
        if not any(part.path == path for well in wells for part in well.parts):
            # Its reader has a question, which is asked once the well is in the study.
            found.wells.append({"name": path.stem, "logs": reference(str(path))})
    taken = {
        (kind, well.files[key].path) for well in wells for kind, key in KEYS.items() if key in well.files
    }
    for kind in KEYS:
        for path in by_kind[kind]:
            if outclassed := [reason for reason in reasons if reason.startswith(f"{path.name}, since")]:
                found.skipped += outclassed
            elif known_wells or (kind, path) not in taken:
                found.loose += [
                    (kind, part) for part in parts_of(path) if part.shared or (kind, path) not in taken
                ]
    return found


def from_survey(kinds: Mapping[str, str]) -> Found:
    """Objects of an OpendTect survey, by their addresses."""
    named = {kind: {a.rsplit("/", 1)[-1]: a for a, k in kinds.items() if k == kind} for kind in SURVEY_KINDS}
    cubes = [Cube(address, angle=_stated_angle(name)) for name, address in named["seismic"].items()]
    cubes += [Cube(address, "gathers") for address in named["gathers"].values()]
    wells = [{"name": name, "logs": address} for name, address in named["well"].items()]
    return Found(cubes, wells, named["horizon"], named["polygon"])


def owner_of(part: Part, wells: Sequence[str]) -> int | None:
    """The well that a file, or its rows, are named after."""
    names = [[name_parts(name)] for name in wells]
    match = well_named(part.name, names) if part.name else None
    match = match or (None if part.shared else well_of_file(part.path, names))
    if match and match.how != "near":
        return match.well
    return 0 if len(wells) == 1 and not part.shared else None


def additions(document: Document, found: Found) -> Changes:
    """Stacks go in order of angle. Names that the study has already get a number."""
    changes: Changes = {}
    stacks = sorted((cube for cube in found.cubes if cube.role == "stack"), key=lambda cube: cube.angle or 0)
    for number, cube in enumerate(stacks, len(document.tables("stacks"))):
        changes["stacks", number] = {"path": document.reference(cube.source), "angle": cube.angle}
    for cube in (cube for cube in found.cubes if cube.role not in ("", "stack")):
        place, value = _entry(cube.role, document.reference(cube.source))
        if place in changes or document.get(place) is not None:
            raise InputError(
                f"The study takes one input as '{ROLES[cube.role]}', and {cube.name} would be a second. "
                "Leave it out, or remove the other first."
            )
        changes[place] = value
    wells = well_names(document)
    for table in found.wells:
        changes["wells", len(wells)] = table | {"name": (name := _unused(table["name"], wells))}
        wells.append(name)
    for place, sources in ((("horizons",), found.horizons), (("products", "polygons"), found.polygons)):
        names = list(document.table(*place))
        for name, source in sources.items():
            names.append(_unused(name, names))
            changes[*place, names[-1]] = document.reference(source)
    return changes


def wellhead_changes(document: Document, source: str) -> tuple[Changes, list[str]]:
    """Have each well that a list names take its head from it. Gives also the wells that it does not name."""
    wells = well_names(document)
    changes: Changes = {}
    try:
        heads = list(formats.read_wellheads(source))
    except InputError:
        heads = wells  # Its reader has a question, which is asked once the file is in the study.
    matches = {name: well_named(name, [[name_parts(well)] for well in wells]) for name in heads}
    for name, match in sorted(matches.items(), key=lambda item: bool(item[1] and item[1].how == "exact")):
        if match and match.how != "near":
            exact = name_parts(name) == name_parts(wells[match.well])
            changes["wells", match.well, "wellhead"] = document.reference(source) + (
                "" if exact else f"#{name}"
            )
            changes |= {("wells", match.well, key): None for key in ("x", "y", "inline", "crossline")}
    return changes, [well for k, well in enumerate(wells) if ("wells", k, "wellhead") not in changes]


def well_names(document: Document) -> list[str]:
    return [str(document.get(("wells", k, "name"))) for k in range(len(document.tables("wells")))]


def source_of(part: Part, reference: Callable[[str], str]) -> str:
    return reference(str(part.path)) + (f"#{part.name}" if part.shared else "")


def _entry(role: str, source: str) -> tuple[tuple[str, ...], Any]:
    """Where a cube that is no stack stands in a study, and as what."""
    if role in ("interval", "rms"):
        return ("velocity",), {"path": source, "kind": role}
    return (("gathers",), {"path": source}) if role == "gathers" else (("volumes", role), source)


def _cube(path: Path) -> Cube:
    if (volume := formats.open_volume(path)).geometry.has_gathers:
        return Cube(str(path), "gathers")
    if (kind := named_kind(path)) in ROLES:
        return Cube(str(path), str(kind))
    if (least := least_value(volume)) > 0:
        return Cube(
            str(path), ("rms" if "rms" in path.stem.lower() else "interval") * (1000 < least < 25_000)
        )
    return Cube(str(path), angle=_stated_angle(path.stem))


def _stated_angle(name: str) -> float | None:
    angle, stated = angle_in(name)
    return angle if stated else None


def _table(well: FoundWell, reference: Callable[[str], str]) -> dict[str, Any]:
    logs = [source_of(part, reference) for part in well.parts]
    table: dict[str, Any] = {"name": well.name, "logs": logs if len(logs) > 1 else logs[0]}
    table |= {key: source_of(part, reference) for key, part in well.files.items()}
    table |= {"x": float(well.head[0]), "y": float(well.head[1])} if well.head else {}
    return table | ({"guessed": {key: table[key] for key in well.doubts}} if well.doubts else {})


def _unused(name: str, taken: Sequence[str]) -> str:
    return next(
        each for each in (name, *(f"{name} {n}" for n in range(2, len(taken) + 3))) if each not in taken
    )
