"""A well of a survey, with its logs, track, markers and time-depth model."""

import glob
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.logs import nearest_samples
from lithoscope.data.units import FOOT
from lithoscope.data.well import TimeDepth, Trajectory, Well
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.choices import Choices
from lithoscope.formats.headings import Heading
from lithoscope.formats.logs import logs_from_table
from lithoscope.formats.mnemonics import ROLES
from lithoscope.formats.tables import Table
from lithoscope_opendtect.host import records
from lithoscope_opendtect.host.database import Entry, survey_map
from lithoscope_opendtect.survey.bridge import ask

_RESAMPLED_STEP = 0.1524


def read_well(
    survey: Path, entry: Entry, address: str, curves: Mapping[str, str], units: Mapping[str, str]
) -> Well:
    for role in curves.keys() - ROLES.keys():
        raise InputError(f"'{role}' is not a kind of log. {suggestion(role, ROLES)}")
    in_text = entry.format == "dGB"
    found = ask(address, "well", survey, name=entry.name, resample=None if in_text else _RESAMPLED_STEP)
    notes = []
    if in_text:
        files = sorted(entry.file.parent.glob(f"{glob.escape(entry.file.stem)}^*.wll"), key=_log_number)
        samples = {name: (depth, values) for name, depth, values in map(records.read_log, files)}
    else:
        samples = {key[4:]: tuple(columns) for key, columns in found.items() if key.startswith("log ")}
        notes.append(
            f"{address} is stored as {entry.format}, so OpendTect resampled its logs to {_RESAMPLED_STEP} m."
        )
    samples = {name: log for name, log in samples.items() if name in found["units"] and len(log[0])}
    if not samples:
        raise InputError(f"{address} has no logs. Import them into OpendTect, or name a LAS file instead.")

    md, below_sea, x, y = found["track"]
    datum = float(md[0] - below_sea[0])
    table = _table(entry.name, samples, found["units"], notes)
    given = {name.lower(): unit for name, unit in units.items() if name.lower() != "depth"}
    logs = logs_from_table(table, Choices.of(curves, given, datums={"kb": datum}))
    for mnemonic in curves.values():
        logs.curve(mnemonic)
    head, unit = (float(x[0]), float(y[0])), FOOT if survey_map(survey)[0] == "ft" else 1.0
    return Well(
        entry.name,
        replace(logs, name=address, notes=(*notes, *logs.notes)),
        _time_depth(entry) if in_text else _time_depth_in_hdf5(entry.file),
        Trajectory(md, below_sea + datum, (x - x[0]) * unit, (y - y[0]) * unit, head, datum)
        if len(md) > 1
        else None,
        head=head,
        datum_elevation=datum,
        markers=found["markers"],
    )


def _log_number(file: Path) -> tuple[int, str]:
    return len(file.name), file.name


def _table(
    well: str, samples: Mapping[str, tuple[Array, ...]], units: Mapping[str, str], notes: list[str]
) -> Table:
    """Logs that each have their own depths, on those of the longest. No value is interpolated."""

    def extended(index: Array, depth: Array) -> Array:
        return np.union1d(index, depth[(depth < index[0] - 1e-3) | (depth > index[-1] + 1e-3)])

    index = reduce(
        extended, sorted((np.unique(depth) for depth, _ in samples.values()), key=len, reverse=True)
    )
    columns = [index]
    for name, (depth, values) in samples.items():
        own, first = np.unique(depth, return_index=True)
        nearest, near = nearest_samples(own, index)
        columns.append(np.where(near, values[first][nearest], np.nan))
        if (moved := np.abs(own[nearest] - index)[near].max(initial=0.0)) > 0.25:
            notes.append(f"{well}: {name} has other depths than the rest, and moved by up to {moved:.2f} m.")
    headings = (Heading("MD", "m"), *(Heading(name, units[name]) for name in samples))
    return Table(well, headings, np.column_stack(columns), indexed=True)


def _time_depth(entry: Entry) -> TimeDepth | None:
    file = entry.file.with_suffix(".wlt")
    return records.read_time_depth(file) if file.is_file() else None


def _time_depth_in_hdf5(file: Path) -> TimeDepth | None:
    try:
        import h5py
    except ImportError:
        raise InputError(f"{file} is HDF5. To read its time-depth model, run: pip install h5py") from None
    with h5py.File(file, "r") as store:
        model = store.get("Time-Depth Models/0")
        if model is None or "MDs" not in model or "TWTs" not in model:
            return None
        return records.time_depth(np.ravel(model["MDs"]), np.ravel(model["TWTs"]), str(file))
