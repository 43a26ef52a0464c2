"""The user's own edits of a well's logs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Curve, Logs, Well, units
from lithoscope.data.logs import log_or_gap, nearest_samples
from lithoscope.errors import InputError
from lithoscope.formats.mnemonics import ROLES
from lithoscope.rockphysics.samples import PREDICTED_DENSITY, PREDICTED_SHEAR
from lithoscope.study.settings import LogEdit

FIELD_TO_SI = {"density": 1e3, "caliper": 1e-3}
_UNMEASURED = {"density": PREDICTED_DENSITY, "vs": PREDICTED_SHEAR}


def edited_and_checked(well: Well, edits: Sequence[LogEdit], steps: rp.Preparation) -> rp.PreparedLogs:
    """Edits are made in their order, and then the checks. What the user keeps or puts in is spared by those."""
    depth, by_hand = well.logs.depth, rp.PreparedLogs(well.logs)
    kept: dict[str, Array] = {}
    invented: dict[str, Array] = {}
    for edit in edits:
        roles = [role for role in edit.logs if role in well.logs.curves]
        inside = edit.covers(depth)
        if not roles or not inside.any():
            raise InputError(
                f"An edit of well '{well.name}' changes nothing. The well is logged from {depth[0]:.0f} to "
                f"{depth[-1]:.0f} m, and its logs are: {', '.join(well.logs.curves)}."
            )
        for role in roles:
            if edit.action in ("keep", "replace"):
                kept[role] = inside | kept.get(role, False)
            if edit.action == "remove":
                by_hand = by_hand.edited(
                    f"{role} removed: by hand", inside, **{role: np.full(len(depth), np.nan)}
                )
            elif edit.action == "shift":
                index, found = nearest_samples(depth, depth - edit.shift_m)
                moved = np.where(found, by_hand.logs[role][index], np.nan)
                by_hand = by_hand.edited(f"{role} shifted in depth", inside, **{role: moved})
            elif edit.action == "replace":
                values = _replacement(well.name, by_hand.logs, role, edit)
                by_hand = by_hand.edited(f"{role} replaced: by hand", inside, **{role: values})
                invented[role] = np.where(inside, edit.curve is None, invented.get(role, False))
    measured = by_hand
    for name, inside in invented.items():  # The checks would take a straight line for padding.
        measured = measured.edited("", inside, **{name: np.full(len(depth), np.nan)})
    done = rp.check_logs(measured.logs, steps)
    for name, inside in kept.items():
        done = done.restored(name, inside, by_hand.logs)
    logs = done.logs
    for name, flag in _UNMEASURED.items():
        if np.any(invented.get(name, False)):
            logs = logs.with_curves(**{flag: Curve(1.0 * (invented[name] | (log_or_gap(logs, flag) == 1)))})
    touched = by_hand.edits | done.edits
    return replace(done, logs=_by_mnemonic_too(well.logs, logs, touched), edits=touched)


def _replacement(well: str, logs: Logs, role: str, edit: LogEdit) -> Array:
    """A whole log in SI, of which the edit takes its interval."""
    kind, inside, subject = ROLES[role], edit.covers(logs.depth), f"An edit of well '{well}'"
    if edit.curve is not None:
        curve = logs.curve(edit.curve)
        if not np.isfinite(curve.values[inside]).any():
            raise InputError(
                f"{subject} takes {edit.curve}, which has no values there. Choose another curve."
            )
        what, fix = f"{subject}: {edit.curve}", f"Choose a curve of {role}."
        unit, _ = units.settle(curve.values, curve.unit, kind.units, kind.typical, what=what, fix=fix)
        values = unit.to_si(curve.values)
        return np.where((values >= kind.possible[0]) & (values <= kind.possible[1]), values, np.nan)
    if edit.value is not None:
        factor = FIELD_TO_SI.get(role, 1.0)
        low, high = (limit / factor for limit in kind.possible)
        if not low <= edit.value <= high:
            raise InputError(
                f"{subject} sets {role} to {edit.value:g}. Give a value from {low:g} to {high:g}."
            )
        return np.full(len(inside), edit.value * factor)
    known = ~inside & np.isfinite(logs[role])
    if not known.any():
        raise InputError(f"{subject} leaves no {role} to draw a line from. Give a value or a curve.")
    return np.interp(logs.depth, logs.depth[known], logs[role][known])


def _by_mnemonic_too(logged: Logs, checked: Logs, edits: Mapping[str, Array]) -> Logs:
    """What a kind of log lost, its curve in the file loses too, since cut-offs and training may name that."""
    for role in ("vp", "vs", "density", "porosity"):
        name = logged.curves[role].mnemonic if role in logged.curves else ""
        if name in logged.curves and name != role:
            lost = np.isfinite(logged[role]) & (
                np.isnan(checked[role]) | edits.get(f"{role} replaced: by hand", False)
            )
            curve = replace(logged.curves[name], values=np.where(lost, np.nan, logged.curves[name].values))
            checked = checked.with_curves(**{name: curve}) if lost.any() else checked
    return checked
