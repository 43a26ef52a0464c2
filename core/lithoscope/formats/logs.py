"""Well logs from LAS files and tables, with nulls found and units settled."""

import re
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units as unit_system
from lithoscope.data.logs import Curve, Logs
from lithoscope.data.units import Unit
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.las import is_las, parse_las
from lithoscope.formats.mnemonics import DEPTH, ELASTIC, ROLES
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table, parse_table
from lithoscope.formats.text import read_lines

_NULLS = (-999.25, -999.0, -9999.0, -9999.25, -99999.0, -999.99)
_POSITIVE_NULLS = (999.25, 999.0, 9999.0, 9999.25, 99999.0)


def read_logs(
    path: str | Path | Sequence[str | Path],
    *,
    curves: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Logs:
    """Read the logs of one well from a LAS file or a table, or from several, of which the first leads.

    ``curves`` names the mnemonic for a role, as ``{"vp": "DT_EDIT"}``, or ``"none"``. ``units`` overrules the
    unit of a role, of a mnemonic or of ``depth``, as ``{"vp": "us/m"}``.

    Parameters
    ----------
    path : str or Path or Sequence[str or Path]
        A file or an address, or several.
    curves : Mapping[str, str], optional
        The mnemonic to take for a kind of log, as ``{"vp": "DT_EDIT"}``, or ``"none"``.
    units : Mapping[str, str], optional
        The unit of a kind of log, a mnemonic or ``depth``, as ``{"vp": "us/m"}``.

    Returns
    -------
    Logs
        In SI, against measured depth in m.
    """
    chosen = dict(curves or {})
    for role in chosen.keys() - ROLES.keys():
        raise InputError(f"'{role}' is not a kind of log. {suggestion(role, ROLES)}")
    given = {name.lower(): unit for name, unit in (units or {}).items()}
    paths = [path] if isinstance(path, str | Path) else path
    logs = reduce(Logs.merged, (_read_one(file, chosen, given) for file in paths))
    for mnemonic in set(chosen.values()) - {"none"}:
        logs.curve(mnemonic)
    return logs


def _read_one(path: str | Path, chosen: Mapping[str, str], given: Mapping[str, str]) -> Logs:
    if scheme := scheme_of(path):
        return scheme.well(str(path), chosen, given).logs
    lines = read_lines(path)
    if is_las(lines):
        table, elevation = parse_las(lines, str(path))
        index: int | None = 0
    else:
        table, elevation = parse_table(lines, str(path)), None
        index = table.find(DEPTH)
    if index is None:
        raise InputError(f"{path} has no column named as depth. Add a header row, such as DEPTH,DT,DTS,RHOB.")
    return logs_from_table(table, index, chosen, given, elevation)


def logs_from_table(
    table: Table,
    index: int,
    chosen: Mapping[str, str],
    given: Mapping[str, str],
    elevation: float | None = None,
) -> Logs:
    """Logs from named columns, of which ``index`` is the depth. Options are as for ``read_logs``."""
    name = Path(table.source).name
    notes: list[str] = []
    depth, rows = _depths(table, index, given.get("depth"), notes)
    raw: dict[str, Curve] = {}
    for column, heading in enumerate(table.headings):
        if column != index and heading.name:
            values = _without_nulls(table.values[rows, column])
            unit = given.get(heading.name.lower(), heading.unit)
            # In capitals, a mnemonic such as "vp" cannot hide the role of that name.
            raw.setdefault(heading.name.upper(), Curve(values, unit, heading.name, unit))

    found: dict[str, Curve] = {}
    speed_unit: Unit | None = None
    for role in ROLES:
        curve = _curve_for(role, raw, chosen)
        if curve is None:
            continue
        try:
            found[role], unit_read = _in_si(role, curve, given.get(role), speed_unit, name, notes)
        except InputError as error:
            if role in ELASTIC or role in chosen:
                raise
            notes.append(f"{error} It was not used as {role.replace('_', ' ')}.")
        else:
            speed_unit = unit_read if role == "vp" else speed_unit
    return Logs(name, depth, {**found, **raw}, tuple(notes), elevation)


def _depths(table: Table, index: int, given: str | None, notes: list[str]) -> tuple[Array, Array]:
    """Increasing depths in metres, and the row of each."""
    heading = table.headings[index]
    label = given or heading.unit
    unit = unit_system.recognise(label, unit_system.LENGTH)
    if unit_system.recognise(label, unit_system.TIME):
        raise InputError(
            f"{table.source} is indexed by time ({heading.name}). Export the logs against depth, "
            "or if that is depth after all, say so with --unit depth m."
        )
    if unit is None and label:
        raise InputError(
            f"{table.source}: the depth unit '{label}' is unknown. State it: units = {{ depth = \"m\" }} for the well, "
            "or --unit depth m."
        )
    if unit is None:
        notes.append(f"{Path(table.source).name}: depth has no unit, and was taken to be in metres.")
    depth = table.values[:, index] * (unit.factor if unit else 1.0)
    rows = np.flatnonzero(np.isfinite(depth) & ~np.isin(table.values[:, index], _NULLS))
    if not len(rows):
        raise InputError(f"{table.source} has no rows with a depth.")
    depth = -depth if (depth[rows] <= 0).all() else depth
    depth, first = np.unique(depth[rows], return_index=True)
    if len(first) < len(rows):
        notes.append(
            f"{Path(table.source).name}: {len(rows) - len(first)} rows repeat a depth, and were left out."
        )
    return depth, rows[first]


def _without_nulls(values: Array) -> Array:
    """NaN for the customary nulls, declared or not, and for a huge negative value that stands alone."""
    clean = np.where(np.isin(values, _NULLS) | ~(np.abs(values) < 1e29), np.nan, values)
    for suspect in (np.isin(clean, _POSITIVE_NULLS), clean < -900):
        others = clean[~suspect & np.isfinite(clean)]
        suspects = np.unique(clean[suspect])
        if 0 < len(suspects) <= 3 and len(others):
            slack = 0.5 * np.abs(suspects)
            alone = (suspects + slack < others.min()) | (suspects - slack > others.max())
            clean[np.isin(clean, suspects[alone])] = np.nan
    return clean


def _curve_for(role: str, raw: Mapping[str, Curve], chosen: Mapping[str, str]) -> Curve | None:
    live = {name: curve for name, curve in raw.items() if np.isfinite(curve.values).any()}
    if role in chosen:
        return live.get(chosen[role].upper())
    ranked = [(rank, name) for name in live if (rank := ROLES[role].rank(name)) is not None]
    return live[min(ranked)[1]] if ranked else None


def _in_si(
    role: str, curve: Curve, given: str | None, prefer: Unit | None, source: str, notes: list[str]
) -> tuple[Curve, Unit]:
    kind, what = ROLES[role], f"{source}: {curve.mnemonic}"
    if given is not None:
        unit = unit_system.recognise(given, kind.units)
        if unit is None:
            raise InputError(
                f"'{given}' is not a unit of {role}. {suggestion(given, (u.name for u in kind.units))}"
            )
    else:
        candidates = kind.units
        if role in ("vp", "vs") and not unit_system.recognise(curve.unit, candidates):
            slowness = bool(re.match(r"DT|AC|MDT|CO|.*SON", curve.mnemonic.upper()))
            candidates = unit_system.SLOWNESS if slowness else unit_system.VELOCITY
        fix = (
            f"State its unit with --unit {role} UNIT, or leave it out with --curve {role} none "
            "(in a study: the well's units and curves)."
        )
        unit, note = unit_system.settle(
            curve.values, curve.unit, candidates, kind.typical, what=what, fix=fix, prefer=prefer
        )
        if note and (curve.unit or role in ELASTIC):
            notes.append(note)
    values = unit.to_si(curve.values)
    impossible = (values < kind.possible[0]) | (values > kind.possible[1])
    if (impossible | np.isnan(values)).all():
        raise InputError(f"{what} has no possible value in {unit.name}. Check its unit.")
    if impossible.any():
        notes.append(f"{what} has {impossible.sum()} impossible values, which were left undefined.")
    return Curve(np.where(impossible, np.nan, values), kind.unit, curve.mnemonic, unit.name), unit
