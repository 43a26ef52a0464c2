"""How each input of a study was read, in words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from lithoscope import formats
from lithoscope.data import Logs
from lithoscope.errors import InputError
from lithoscope.formats.mnemonics import ELASTIC, ROLES
from lithoscope.formats.segy.reader import OutOfOrder, presumed
from lithoscope.study.answers import table_answers
from lithoscope.study.inputs import load_volume, load_well
from lithoscope.study.study_file import parse_study
from lithoscope_ui.model.attributes import title_of

SINGLE_FILES = {"gathers": "Pre-stack gathers", "velocity": "Seismic velocities"}
"""The tables of a study that each name one input."""
WHOLE_TABLES = ("volumes", *SINGLE_FILES)
"""The inputs that are read and edited as a whole table, and not entry by entry."""
_UNITS = {"_ms": "ms", "_m": "m", "_deg": "°"}
_CAPTIONS = {"max_abs": "Largest amplitude", "start_ms": "First sample", "interval_ms": "Sample interval"}


@dataclass(frozen=True)
class Reading:
    """``logs`` is there for a well, and ``error`` where an input could be read only in part or not at all."""

    facts: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    logs: Logs | None = None
    error: str = ""


def read_input(group: str, key: int | str, table: Any, study: Path) -> Reading:
    """Read one stack, well, horizon or other volume, whatever state the rest of the study is in."""
    try:
        if group in WHOLE_TABLES:
            section: Any = parse_study({group: table}, study).sections[group]
            return _described(
                formats.describe((getattr(section, str(key)) if group == "volumes" else section).path)
            )
        settings = parse_study({group: {key: table} if group == "horizons" else [table]}, study).settings
        if group == "wells":
            return _well(settings.wells[0])
        if group == "stacks":
            volume: Any = load_volume(settings.stacks[0])
            try:
                return _described(formats.describe(presumed(volume), kind="seismic"))  # type: ignore[arg-type]
            except OutOfOrder:
                return _described(formats.describe(volume, kind="seismic"))
        source = settings.horizons[str(key)]
        return _described(formats.describe(source, kind="horizon", **table_answers(source)))
    except InputError as error:
        return Reading(error=str(error))


def log_rows(logs: Logs) -> dict[str, tuple[str, str, str]]:
    """For each kind of log: the mnemonic taken, the unit that it was read in, and its median."""
    rows = {}
    for role in (role for role in ROLES if role in logs.curves or role in ELASTIC):
        curve = logs.curves.get(role)
        if curve is None or np.isnan(curve.values).all():
            rows[role] = "", "", "missing"
        else:
            rows[role] = curve.mnemonic, curve.source_unit, f"{np.nanmedian(curve.values):.4g} {curve.unit}"
    return rows


def _described(description: Mapping[str, Any]) -> Reading:
    facts = []
    for key, value in description.items():
        suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
        if key not in ("kind", "notes", "reading") and value is not None:
            name = _CAPTIONS.get(key) or title_of(key.removesuffix(suffix))
            facts.append((name, f"{_words(value)} {_UNITS.get(suffix, '')}".strip()))
    facts += [("Read", line) for line in description.get("reading", ())]
    return Reading(facts, list(description.get("notes", ())))


def _words(value: Any) -> str:
    if isinstance(value, list):
        return " to ".join(map(_words, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def _well(settings: Any) -> Reading:
    notes: list[str] = []
    well = load_well(settings, notes)
    depth = well.logs.depth
    facts = [("Logs", f"{len(depth):,} samples, {depth[0]:.0f} to {depth[-1]:.0f} m")]
    if table := well.time_depth:
        levels = f"{len(table.depth)} levels in {table.reference.upper()}"
        facts.append(("Time-depth", f"{levels}, {table.time[0] * 1e3:.0f} to {table.time[-1] * 1e3:.0f} ms"))
    if path := well.trajectory:
        facts.append(
            ("Path", f"{len(path.md)} stations, offset up to {np.hypot(path.east, path.north).max():.0f} m")
        )
    if well.markers:
        facts.append(("Tops", str(len(well.markers))))
    if well.head:
        facts.append(("Wellhead", "X {:.0f}, Y {:.0f}".format(*well.head)))
    return Reading(facts, notes, well.logs)
