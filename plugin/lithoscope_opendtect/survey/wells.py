"""A well of a survey, with its logs, track, markers and time-depth model."""

import glob
import itertools
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.logs import Curve, nearest_samples
from lithoscope.data.units import FOOT
from lithoscope.data.well import Trajectory, Well
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.choices import Choices
from lithoscope.formats.headings import Heading
from lithoscope.formats.logs import logs_from_table
from lithoscope.formats.mnemonics import ROLES
from lithoscope.formats.tables import Table
from lithoscope_opendtect.host import hdf5, records
from lithoscope_opendtect.host.database import Entry, survey_map
from lithoscope_opendtect.host.records import StoredLog, StoredWell
from lithoscope_opendtect.survey.bridge import ask
from lithoscope_opendtect.survey.changes import REPLACING, Changes


def read_well(
    survey: Path, entry: Entry, address: str, curves: Mapping[str, str], units: Mapping[str, str]
) -> Well:
    for role in curves.keys() - ROLES.keys():
        raise InputError(f"'{role}' is not a kind of log. {suggestion(role, ROLES)}")
    stored = hdf5.read_well(entry.file) if _is_hdf5(entry, address) else _in_files(survey, entry, address)
    samples = {log.name: log for log in stored.logs if len(log.depth)}
    # A log that was modelled, or predicted from the seismic, must not pass for a measurement in the next study.
    named = {mnemonic.upper() for mnemonic in curves.values()}
    ours = [name for name, log in samples.items() if log.modelled or name.startswith("Lithoscope ")]
    made = [samples.pop(name) for name in ours if name.upper() not in named]
    if not samples:
        raise InputError(f"{address} has no logs. Import them into OpendTect, or name a LAS file instead.")
    if not stored.track.size:
        raise InputError(f"{address} has no track. Give it one in OpendTect's well manager.")

    md, below_sea, x, y = stored.track
    datum = float(md[0] - below_sea[0])
    notes: list[str] = []
    table = _table(entry.name, samples, notes)
    given = {name.lower(): unit for name, unit in units.items() if name.lower() != "depth"}
    logs = logs_from_table(table, Choices.of(curves, given, datums={"kb": datum}))
    logs = logs.with_curves(
        **{log.name.upper(): Curve(_on(logs.depth, log)[0], log.unit, log.name) for log in made}
    )
    for mnemonic in curves.values():
        logs.curve(mnemonic)
    head, unit = (float(x[0]), float(y[0])), FOOT if survey_map(survey)[0] == "ft" else 1.0
    return Well(
        entry.name,
        replace(logs, name=address, notes=(*notes, *logs.notes)),
        stored.time_depth,
        Trajectory(md, below_sea + datum, (x - x[0]) * unit, (y - y[0]) * unit, head, datum)
        if len(md) > 1
        else None,
        head=head,
        datum_elevation=datum,
        markers=stored.markers,
    )


def deliver_logs(changes: Changes, entry: Entry, address: str, logs: Sequence[StoredLog]) -> None:
    """Have logs added to a well. The host's own way deletes a log before it writes the one that replaces it."""
    in_one_file = _is_hdf5(entry, address)
    files = {} if in_one_file else {records.read_log(file).name: file for file in _log_files(entry)}
    present = [log.name for log in hdf5.read_well(entry.file).logs] if in_one_file else list(files)
    for log in logs:
        if log.name in present and not changes.replace:
            raise InputError(f"{address} already has the log '{log.name}'. {REPLACING}.")
    if in_one_file:
        copy = shutil.copyfile(entry.file, changes.scratch / "well.h5")
        hdf5.add_logs(copy, logs)
        changes.put(copy, entry.file)
        return
    free = (entry.file.with_name(f"{entry.file.stem}^{number}.wll") for number in itertools.count(1))
    for log in logs:
        changes.put(records.log_bytes(log), files.get(log.name) or next(f for f in free if not f.exists()))


def _is_hdf5(entry: Entry, address: str) -> bool:
    if entry.format not in ("dGB", "HDF"):
        raise InputError(f"{address} is stored as {entry.format}. Copy it in OpendTect's well manager first.")
    return entry.format == "HDF"


def _in_files(survey: Path, entry: Entry, address: str) -> StoredWell:
    found, times = ask(address, "well", survey, name=entry.name), entry.file.with_suffix(".wlt")
    logs = [log for log in map(records.read_log, _log_files(entry)) if log.name in found["logs"]]
    time_depth = records.read_time_depth(times) if times.is_file() else None
    return StoredWell(logs, found["track"], found["markers"], time_depth)


def _log_files(entry: Entry) -> list[Path]:
    files = entry.file.parent.glob(f"{glob.escape(entry.file.stem)}^*.wll")
    return sorted(files, key=lambda file: (len(file.name), file.name))


def _on(depth: Array, log: StoredLog) -> tuple[Array, float]:
    """A log's nearest samples at these depths, and the farthest that one had to move."""
    own, first = np.unique(log.depth, return_index=True)
    nearest, near = nearest_samples(own, depth)
    return np.where(near, log.values[first][nearest], np.nan), np.abs(own[nearest] - depth)[near].max(
        initial=0.0
    )


def _table(well: str, logs: Mapping[str, StoredLog], notes: list[str]) -> Table:
    """Logs that each have their own depths, on those of the longest. No value is interpolated."""

    def extended(index: Array, depth: Array) -> Array:
        return np.union1d(index, depth[(depth < index[0] - 1e-3) | (depth > index[-1] + 1e-3)])

    index = reduce(extended, sorted((np.unique(log.depth) for log in logs.values()), key=len, reverse=True))
    columns = [index]
    for name, log in logs.items():
        values, moved = _on(index, log)
        columns.append(values)
        if moved > 0.25:
            notes.append(f"{well}: {name} has other depths than the rest, and moved by up to {moved:.2f} m.")
    headings = (Heading("MD", "m"), *(Heading(name, log.unit) for name, log in logs.items()))
    return Table(well, headings, np.column_stack(columns), indexed=True)
