"""Well logs from LAS, DLIS and tables, with nulls found and units settled."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import units as unit_system
from lithoscope.data.logs import Curve, Logs
from lithoscope.data.units import Unit
from lithoscope.errors import InputError, suggestion
from lithoscope.formats.cells import BLANK
from lithoscope.formats.choices import Choices
from lithoscope.formats.containers import tables_of_well
from lithoscope.formats.mnemonics import ELASTIC, ROLES, log_of
from lithoscope.formats.nulls import CUSTOMARY, without_nulls
from lithoscope.formats.quantities import unit_in
from lithoscope.formats.recognition import by_evidence, by_mnemonic
from lithoscope.formats.resolver import Column, Found, Resolver, holds
from lithoscope.formats.sources import scheme_of
from lithoscope.formats.tables import Table

DEPTH = Column("depth", "measured depth", ("md", "depth"), unit_system.LENGTH, "depth")
_VERTICAL = ("tvd", "tvdss", "tvdsd", "tvdgl")
_NOT_LOGS = re.compile(r"CORE|TOPS|INCLINOMETRY|DRILLING|TEST|PERFORATION")
"""The sections of LAS 3 that hold other things."""
_MOST_LABELS = 100


def is_logs(table: Table) -> bool:
    return not _NOT_LOGS.match(table.part) if table.indexed else holds(table, DEPTH)


def read_logs(
    path: str | Path | Sequence[str | Path],
    *,
    curves: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str | int] | None = None,
    well: str | None = None,
    datums: Mapping[str, float] | None = None,
) -> Logs:
    """Read the logs of one well from LAS, DLIS or a table, or splice several files, the first with priority.

    Parameters
    ----------
    path : str or Path or Sequence[str or Path]
        A file or an address, or several.
    curves : Mapping[str, str], optional
        The mnemonic to take for a kind of log, as ``{"vp": "DT_EDIT"}``, or ``"none"``.
    units : Mapping[str, str], optional
        The unit of a kind of log, a mnemonic or ``depth``, as ``{"vp": "us/m"}``.
    columns : Mapping[str, str or int], optional
        As ``curves``, but also for ``depth``, and also by the column's number from 1.
    well : str, optional
        Which well, in a file of several.
    datums : Mapping[str, float], optional
        The height of ``kb``, the depth reference, above sea level, in m.

    Returns
    -------
    Logs
        In SI, against measured depth in m.
    """
    choices = Choices.of({**(curves or {}), **(columns or {})}, units, well, datums)
    paths = [path] if isinstance(path, str | Path) else path
    return joined_logs([logs for file in paths for logs in logs_in_file(file, choices)], choices)


def joined_logs(parts: Sequence[Logs], choices: Choices) -> Logs:
    """The parts as one, which must have every curve that the user named."""
    for role in choices.columns.keys() - {*ROLES, "depth"}:
        raise InputError(f"'{role}' is not a kind of log. {suggestion(role, ROLES)}")
    logs = reduce(Logs.merged, parts)
    for role, name in choices.columns.items():
        if role not in (*logs.curves, "depth") and name != "none":
            logs.curve(str(name))
    return logs


def logs_in_file(path: str | Path, choices: Choices) -> list[Logs]:
    """The runs of one well in a file."""
    if scheme := scheme_of(path):
        return [scheme.well(str(path), {k: str(v) for k, v in choices.columns.items()}, choices.units).logs]
    tables = tables_of_well(path, choices.well, is_logs)
    parts = [logs_from_table(table, choices) for table in tables]
    if len(parts) > 1:
        note = f"{parts[0].name} holds {len(parts)} runs or sections. They were spliced, and the first has priority."
        parts[0] = replace(parts[0], notes=(*parts[0].notes, note))
    return parts


def logs_from_table(table: Table, choices: Choices) -> Logs:
    """Logs from the named columns of one well."""
    index = {key: value for key, value in choices.columns.items() if key == "depth"}
    resolver = Resolver(table, replace(choices, columns=index), [DEPTH], strict=False)
    found = _index(resolver)
    depth, rows = _depths(resolver, found)
    raw, descriptions = _curves(resolver, found, rows)
    roles = _roles(resolver, raw, descriptions, choices)
    texts = _texts(resolver, rows)
    elevation = resolver.datum("kb")
    curves = {**roles, **texts, **raw}
    reading, unit = resolver.reading(unused=False), resolver.depth_unit.name
    return Logs(resolver.name, depth, curves, tuple(resolver.notes), elevation, reading, unit)


def _index(resolver: Resolver) -> Found:
    """The measured depths: the index of a LAS file, unless that is a vertical depth or a time."""
    table = resolver.table
    if table.indexed and table.headings and table.headings[0].place <= 1 and not resolver.choices.columns:
        first = table.headings[0]
        timed = unit_in(resolver.choices.units.get("depth", first.unit), unit_system.TIME)
        if first.meaning.quantity not in _VERTICAL and not timed:
            own = resolver.take(DEPTH, 0, "as the index")
            others = [k for k in resolver.unused() if table.headings[k].meaning.quantity == "md"]
            for k in others[:1] if first.meaning.quantity != "md" else ():
                alike = table.headings[k].unit.lower() == first.unit.lower()
                if (
                    alike
                    and table.headings[k].meaning.plain
                    and np.nanmedian(resolver.values(k) - own.values) > 2
                ):
                    resolver.note(
                        f"{table.headings[k]} is deeper than the index {first}, and was used in its place."
                    )
                    return resolver.take(DEPTH, k, "by its heading")
            return own
        if timed and not any(heading.meaning.quantity in DEPTH.quantities for heading in table.headings[1:]):
            raise InputError(
                f"{table.source} is indexed by time ({first.name}). Export the logs against depth, "
                "or if that is depth after all, say so with --unit depth m."
            )
    if found := resolver.find(DEPTH):
        if table.indexed and found.heading is not table.headings[0] and not resolver.choices.columns:
            resolver.note(
                f"it is indexed by {table.headings[0]}. {found.heading} was used as the measured depth."
            )
        if found.quantity == "depth" and table.stated.depth in _VERTICAL and not resolver.choices.columns:
            resolver.note(
                f"its header says that depths are {table.stated.depth.upper()}. They were used as measured depths."
            )
        return found
    for heading in (heading for heading in table.headings if heading.meaning.quantity in _VERTICAL):
        raise InputError(
            f"{table.source} has the vertical depth {heading}, but logs need measured depth. Export them against "
            f"MD. Or are the two the same in this well? {resolver.answer('column', 'depth', heading.name or '1')}"
        )
    raise InputError(
        f"{table.source} has no column named as depth. Add a header row, such as DEPTH,DT,DTS,RHOB."
    )


def _depths(resolver: Resolver, found: Found) -> tuple[Array, Array]:
    """Increasing depths in metres, and the row of each."""
    table = resolver.table
    written = table.values[:, next(k for k, heading in enumerate(table.headings) if heading is found.heading)]
    # A null is never looked for in the index by its size: 999.25 is a depth.
    written = np.where(np.isin(written, CUSTOMARY) | ~(np.abs(written) < 1e29), np.nan, written)
    depth = np.asarray(resolver.metres(replace(found, values=written))[0])
    rows = np.flatnonzero(np.isfinite(depth))
    if not len(rows):
        raise InputError(f"{table.source} has no rows with a depth.")
    if len(rows) < len(depth):
        resolver.remark(f"{len(depth) - len(rows)} rows have no depth, and were left out.")
    depth = -depth if (depth[rows] <= 0).all() else depth
    if not table.indexed:
        resolver.require_one_run(depth[rows])
    depth, first = np.unique(depth[rows], return_index=True)
    if len(first) < len(rows):
        resolver.note(f"{len(rows) - len(first)} rows repeat a depth, and were left out.")
    return depth, rows[first]


def _curves(resolver: Resolver, index: Found, rows: Array) -> tuple[dict[str, Curve], dict[str, str]]:
    """Each column of numbers in the file's own unit, and its description. A name that repeats gets a number."""
    table, descriptions = resolver.table, {}
    curves: dict[str, Curve] = {}
    for column, heading in enumerate(table.headings):
        if heading is not index.heading and heading.name:
            # In capitals, a mnemonic such as "vp" cannot hide the role of that name.
            key = heading.name.upper()
            key += f":{1 + sum(name.split(':')[0] == key for name in curves)}" if key in curves else ""
            values = without_nulls(table.values[rows, column], table.stated.null)
            unit = resolver.choices.units.get(heading.name.lower(), heading.unit)
            mnemonic = heading.name + key[len(heading.name.upper()) :]
            curves[key], descriptions[key] = Curve(values, unit, mnemonic, unit), heading.description
    if unnamed := [
        str(heading) for heading in table.headings if not heading.name and heading is not index.heading
    ]:
        resolver.remark(f"Not used, because they have no heading: {', '.join(unnamed[:40])}.")
    return curves, descriptions


def _texts(resolver: Resolver, rows: Array) -> dict[str, Curve]:
    """Each column of text, such as facies, as codes."""
    curves = {}
    for heading, cells in resolver.table.texts:
        if heading.name and heading.meaning.quantity != "well":
            words = ["" if cells[row].lower() in BLANK else cells[row] for row in rows.tolist()]
            codes = {word: code for code, word in enumerate(sorted(set(words) - {""}), 1)}
            if len(codes) > _MOST_LABELS:
                resolver.remark(f"Not used: {heading}, which holds {len(codes)} different texts.")
            else:
                values = np.array([codes.get(word, np.nan) for word in words], dtype=float)
                curves[heading.name.upper()] = Curve(values, mnemonic=heading.name, labels=tuple(codes))
    return curves


def _roles(
    resolver: Resolver, raw: Mapping[str, Curve], descriptions: Mapping[str, str], choices: Choices
) -> dict[str, Curve]:
    """The logs that Lithoscope uses, in SI."""
    live = {name: curve for name, curve in raw.items() if np.isfinite(curve.values).any()}
    numbered = {str(heading.place): heading.name for heading in resolver.table.headings}
    stated = {role: numbered.get(str(name), str(name)).upper() for role, name in choices.columns.items()}
    named = {role: by_mnemonic(role, live, descriptions) for role in ROLES}
    taken = {*stated.values(), *(name for names in named.values() for name in names)}
    found: dict[str, Curve] = {}
    speed_unit: Unit | None = None
    for role in sorted(ROLES, key=lambda role: not (named[role] or role in stated)):
        title, names, why = role.replace("_", " "), named[role], "its mnemonic"
        if role in stated:
            names, why = [name for name in live if stated[role] in (name, name.split(":")[0])], "your choice"
        elif not names:
            free = {name: curve for name, curve in live.items() if name not in taken}
            names, why = by_evidence(role, free, descriptions, found)
            if len(set(map(log_of, names))) > 1:
                (resolver.note if role in ELASTIC else resolver.remark)(
                    f"Which is the {title} log, {' or '.join(names)}? None was used. Name it with --curve {role} NAME."
                )
                continue
            if names:
                resolver.note(
                    f"{names[0]} was taken as the {title} log, by {why}. If it is not, give --curve {role} none."
                )
        if not names:
            continue
        runs = [name for name in names if log_of(name) == log_of(names[0])]
        try:
            read = [
                _in_si(role, live[n], choices.units.get(role), speed_unit, resolver.name, resolver.notes)
                for n in runs
            ]
        except InputError as error:
            if role in ELASTIC or role in stated:
                raise
            resolver.notes.append(f"{error} It was not used as {title}.")
            continue
        taken.update(runs)
        found[role], unit = _spliced(resolver, [curve for curve, _ in read]), read[0][1]
        speed_unit = unit if role == "vp" else speed_unit
        labelled = unit_system.recognise(live[runs[0]].unit, (unit,))
        how = "as stated" if role in choices.units else "by its label" if labelled else "by its values"
        resolver.remark(f"The {title} log is {found[role].mnemonic} by {why}, in {unit.name} {how}.")
        _tell_of_rivals(resolver, role, found[role], [live[name] for name in names if name not in runs])
    if "vp" not in found and "vp" not in stated:
        speeds = [
            n for n, c in live.items() if n not in taken and unit_system.recognise(c.unit, ROLES["vp"].units)
        ]
        if speeds:
            resolver.note(
                f"is {' or '.join(speeds)} the P-wave log? The file does not say. Name it with --curve vp NAME."
            )
    return {role: found[role] for role in ROLES if role in found}


def _spliced(resolver: Resolver, runs: list[Curve]) -> Curve:
    """Curves of one name are runs of one log. The first stands, and the others fill its gaps."""
    values = reduce(lambda a, b: np.where(np.isnan(a), b, a), (run.values for run in runs))
    if len(runs) > 1:
        added = np.isfinite(values).sum() - np.isfinite(runs[0].values).sum()
        resolver.note(
            f"{len(runs)} curves are runs of {log_of(runs[0].mnemonic)}. The first has priority, and the rest "
            f"fill {added} samples that it lacks."
        )
    return replace(runs[0], values=values)


def _tell_of_rivals(resolver: Resolver, role: str, chosen: Curve, rivals: list[Curve]) -> None:
    for rival in rivals:
        more = (np.isfinite(rival.values) & np.isnan(chosen.values)).sum()
        resolver.remark(f"{rival.mnemonic} could be that log too, and was not used.")
        if role in ELASTIC and more > 0.1 * np.isfinite(chosen.values).sum():
            resolver.note(
                f"{chosen.mnemonic} was used as {role}, though {rival.mnemonic} has {more} samples that it lacks. "
                f"Choose with --curve {role} NAME."
            )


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
        known = any(ROLES[wave].rank(curve.mnemonic) is not None for wave in ("vp", "vs"))
        if role in ("vp", "vs") and known and not unit_system.recognise(curve.unit, candidates):
            slowness = bool(re.match(r"DT|AC|MDT|CO|.*SON|.*SLOW", curve.mnemonic.upper()))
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
