"""Drafts a commented study file from the files in a folder."""

import json
import os
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lithoscope import formats
from lithoscope.data import Curve, Facies
from lithoscope.errors import InputError
from lithoscope.formats.kinds import kind_of
from lithoscope.study.draft_volumes import least_value, named_kind
from lithoscope.study.draft_wells import KEYS, FoundWell, Part, find_wells
from lithoscope.study.steps.extent.proposal import proposed_times

_MOST_FILES = 500
NOT_DATA = (
    ".toml",
    ".json",
    ".html",
    ".png",
    ".jpg",
    ".pdf",
    ".md",
    ".npz",
    ".npy",
    ".mat",
    ".zip",
)
_CUSTOMARY_ANGLES = {r"ultra|ufar": 40, r"near|^ns": 10, r"mid|^ms": 20, r"far|^fs": 30}
_FACIES = re.compile(r"facies|lith|^lfc$", re.IGNORECASE)


@dataclass
class Draft:
    """The text of a study file, and what the user must still supply or check in it."""

    lines: list[str] = field(default_factory=list)
    to_check: list[str] = field(default_factory=list)

    def add(self, *lines: str) -> None:
        self.lines += lines

    def comment(self, text: str) -> None:
        self.add("# " + "".join(c if c.isprintable() else " " for c in text))

    def ask(self, text: str) -> None:
        self.comment(f"CHECK: {text}")
        self.to_check.append(text)

    def guessed(self, values: dict[str, str | float]) -> None:
        """Keep a guess a warning in every run, for as long as it stands and this line is there."""
        if values:
            pairs = ", ".join(f"{key} = {_quoted(value)}" for key, value in values.items())
            self.add(f"guessed = {{ {pairs} }}  # Remove this line to confirm.")

    def value(self, key: str, value: str | float) -> None:
        self.add(f"{key} = {_quoted(value)}")


def draft_study(folder: Path) -> Draft:
    """Look through a folder and those within it, but not at earlier results."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    found, skipped = _survey(folder)
    if not (found["seismic"] or found["volume"] or found["well"]):
        raise InputError(
            f"{folder} holds no seismic and no logs. 'lithoscope info FILE' says how a file is read."
        )
    draft = Draft()
    draft.comment("A draft. Resolve each line marked CHECK, then: lithoscope run study.toml")
    draft.comment("Paths are relative to this file.")
    draft.add("version = 1", 'output = "out"')
    _stacks(draft, folder, found["seismic"])
    _volumes(draft, folder, found["volume"], skipped, stacked=bool(found["seismic"]))
    wells = find_wells(found, skipped)
    for well in wells:
        _well(draft, folder, well, tied=bool(found["seismic"] or found["volume"]))
    draft.add("", "[horizons]")
    for path in found["horizon"]:
        draft.value(_quoted(_relative(path.with_suffix(""), folder)), _relative(path, folder))
    if not found["horizon"]:
        draft.comment('Horizons in two-way time guide the low-frequency model, as in: top = "top.txt"')
    _extent(draft, [*found["seismic"], *found["volume"]], found["horizon"])
    _facies(draft, wells)
    if skipped:
        draft.add("")
        for reason in skipped:
            draft.comment(f"Not used: {reason.replace(f'{folder}{os.sep}', '')}")
    return draft


def _extent(draft: Draft, volumes: list[Path], horizons: list[Path]) -> None:
    """Only offered, since it changes the shape of the results."""
    with suppress(InputError):
        spans = [formats.describe(path, kind="horizon").get("time_range_ms", ()) for path in horizons]
        ends = [end for span in spans for end in span]
        if (
            ends
            and volumes
            and (times := proposed_times(min(ends), max(ends), formats.open_volume(volumes[0]).axis))
        ):
            draft.add("")
            draft.ask("to compute and write only the times around the horizons, remove the # from [extent].")
            draft.comment("[extent]")
            draft.comment(f"times_ms = [{times[0]:g}, {times[1]:g}]")


def _survey(folder: Path) -> tuple[dict[str, list[Path]], list[str]]:
    found, skipped = defaultdict(list), []
    files = [
        path
        for path in sorted((*folder.glob("*"), *folder.glob("*/*")))
        if path.is_file()
        and path.suffix.lower() not in NOT_DATA
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not (path.parent / "report.json").exists()
    ]
    if len(files) > _MOST_FILES:
        raise InputError(f"{folder} holds more than {_MOST_FILES} files. Give the study a folder of its own.")
    for path in files:
        try:
            kind = kind_of(path)
            # The files of wells are read once it is known whose they are.
            facts = {} if kind in ("well", *KEYS) else formats.describe(path, kind=kind)
        except InputError as error:
            skipped.append(str(error).replace(str(path), _relative(path, folder)))
            continue
        if kind == "seismic" and (facts["gathers"] or facts["traces"] == 1):
            skipped.append(
                f"{path.name} holds {'gathers' if facts['gathers'] else 'one trace'}, and not a stack."
            )
        elif kind == "seismic" and named_kind(path):
            found["volume"].append(path)
        elif kind == "seismic" and 1000 < (least := least_value(formats.open_volume(path))) < 25_000:
            skipped.append(
                f"{path.name} seems to hold velocities. Name it in [velocity], with its kind, or in [volumes] if "
                "it is an impedance."
            )
        elif kind == "seismic" and least > 0:
            skipped.append(
                f"{path.name} is never negative, so it is not a stack. It may belong in [volumes]."
            )
        elif "depth_range_m" in facts:
            skipped.append(f"{path.name} is a horizon in depth. Export it in two-way time.")
        else:
            found[kind].append(path)
    return found, skipped


def _volumes(draft: Draft, folder: Path, paths: list[Path], skipped: list[str], *, stacked: bool) -> None:
    chosen = {named_kind(path): path for path in reversed(paths)}
    unwanted = {
        "other": True,
        "intercept": stacked,
        "gradient": stacked or "intercept" not in chosen,
        "vpvs": "ai" not in chosen,
        "si": "ai" not in chosen or "vpvs" in chosen,
    }
    chosen = {kind: path for kind, path in chosen.items() if not unwanted.get(str(kind))}
    skipped += [f"{path.name} may belong in [volumes]." for path in paths if path not in chosen.values()]
    if chosen:
        draft.add("", "[volumes]")
        draft.ask("from their names, these seem to be your own inverted or AVO volumes. Are they?")
        for kind, path in sorted(chosen.items()):
            draft.value(str(kind), _relative(path, folder))


def _stacks(draft: Draft, folder: Path, paths: list[Path]) -> None:
    for (angle, stated), path in sorted((angle_in(path.stem), path) for path in paths):
        draft.add("", "[[stacks]]")
        draft.value("path", _relative(path, folder))
        if not stated:
            draft.ask(f"give the mean angle of {path.name} in degrees{'; this is a guess' if angle else ''}.")
        if angle:
            draft.value("angle", angle)
            draft.guessed({} if stated else {"angle": angle})
        else:
            draft.comment("angle = ")


def angle_in(name: str) -> tuple[float, bool]:
    """The angle that a file's name suggests, or 0, and whether the name gives it in numbers."""
    if span := re.search(r"(?<!\d)(\d\d?)(?:[-_]|to)(\d\d?)(?!\d)", name):
        low, high = int(span[1]), int(span[2])
        if low < high <= min(60, low + 25):
            return (low + high) / 2, True
    if single := re.search(r"(?<!\d)([1-5]?\d)_?deg|(?:stack|angle)_?([1-5]\d|0\d)$", name.lower()):
        return int(single[1] or single[2]), True
    return next(
        (angle for word, angle in _CUSTOMARY_ANGLES.items() if re.search(word, name.lower())), 0
    ), False


def _well(draft: Draft, folder: Path, well: FoundWell, *, tied: bool) -> None:
    """Checkshots and a position are asked for only if there is seismic to be ``tied``."""

    def source(part: Part) -> str:
        return _relative(part.path, folder) + (f"#{part.name}" if part.shared else "")

    draft.add("", "[[wells]]")
    draft.value("name", well.name)
    logs = [_quoted(source(part)) for part in well.parts]
    draft.add(f"logs = {logs[0] if len(logs) == 1 else '[' + ', '.join(logs) + ']'}")
    values: dict[str, str | float] = {
        key: source(well.files[key]) for key in KEYS.values() if key in well.files
    }
    values |= {"x": well.head[0], "y": well.head[1]} if well.head else {}
    values |= {} if well.datum_elevation is None else {"datum_elevation_m": well.datum_elevation}
    for key, value in values.items():
        if key in well.doubts:
            draft.ask(f"{well.name}: {well.doubts[key]}.")
        draft.value(key, value)
    draft.guessed({key: values[key] for key in well.doubts})
    if tied and "time_depth" not in well.files:
        draft.ask(f"give the checkshots of {well.name}.")
        draft.comment('time_depth = "checkshots.csv"')
    if tied and not well.head:
        draft.ask(f"give the wellhead of {well.name}, as inline and crossline, or as x and y.")
        draft.comment("inline = ")
        draft.comment("crossline = ")


def _facies(draft: Draft, wells: list[FoundWell]) -> None:
    curves = [
        curve for well in wells for logs in well.logs for curve in logs.curves.values() if _is_facies(curve)
    ]
    draft.add("")
    if not curves:
        draft.ask("no facies log was found. For probabilities, define facies, for instance by cut-offs.")
        for line in (
            "[[facies.cutoffs]]",
            'facies = "shale"',
            "above = { gamma_ray = 70 }",
            "[[facies.cutoffs]]",
            'facies = "sand"',
        ):
            draft.comment(line)
        return
    mnemonics = list(dict.fromkeys(curve.mnemonic.upper() for curve in curves))
    curves = [curve for curve in curves if curve.mnemonic.upper() == mnemonics[0]]
    draft.add("[facies]")
    if len(mnemonics) > 1:
        draft.ask(f"which log holds the facies, {' or '.join(mnemonics)}?")
    draft.value("curve", curves[0].mnemonic)
    draft.guessed({"curve": curves[0].mnemonic} if len(mnemonics) > 1 else {})
    if unclear := sorted({word for curve in curves for word in curve.labels if Facies(word).doubts}):
        draft.ask(f"give the lithology and the fluid of {', '.join(unclear)}.")
        for key, example in (("lithology", "sand"), ("fluid", "brine")):
            draft.comment(f'{key} = {{ {_quoted(unclear[0])} = "{example}" }}')
    if coded := [curve.values for curve in curves if not curve.labels]:
        values = np.concatenate(coded)
        draft.ask(
            "name each facies code, as shale or oil_sand, and remove those that are too rare to classify."
        )
        codes = np.unique(values[np.isfinite(values)])
        draft.add("names = { " + ", ".join(f'{code:.0f} = "facies_{code:.0f}"' for code in codes) + " }")


def _is_facies(curve: Curve) -> bool:
    codes = np.unique(curve.values[np.isfinite(curve.values)])
    return (
        bool(_FACIES.search(curve.mnemonic))
        and "CONFID" not in curve.mnemonic.upper()
        and 0 < len(codes) <= 32
        and not (codes % 1).any()
    )


def _relative(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix()


def _quoted(value: str | float) -> str:
    """A JSON string or number is a TOML one too, once DEL is escaped."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
