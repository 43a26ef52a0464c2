"""Makes the user's edits to the logs, and removes bad samples, before anything uses them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.data import Logs, Well
from lithoscope.data.logs import nearest_samples
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.study.context import Study
from lithoscope.study.results import Wells
from lithoscope.study.settings import LogEdit
from lithoscope.study.step import study_step
from lithoscope.study.steps.log_checks.report import report_checks
from lithoscope.study.steps.log_checks.settings import CheckSettings


@record
class CheckedLogs:
    """By well, the logs as they were read, and what the checks made of them."""

    logged: Mapping[str, Logs]
    checked: Mapping[str, rp.PreparedLogs]


@study_step(
    "log_checks", tables={"logs": CheckSettings, "wells": None}, reads=(Wells,), gives=(Wells, CheckedLogs)
)
def log_checks(study: Study, _: None) -> None:
    steps = (study.table("logs") or CheckSettings.model_validate({})).check_steps()
    edits = {well.name: well.edits for well in study.table("wells")}
    checked = {well.name: _checked(well, edits[well.name], steps) for well in study.wells}
    study.publish(CheckedLogs({well.name: well.logs for well in study.wells}, checked))
    study.publish(Wells(replace(well, logs=checked[well.name].logs) for well in study.wells))
    if checked:
        report_checks(study, checked)


def _checked(well: Well, edits: Sequence[LogEdit], steps: rp.Preparation) -> rp.PreparedLogs:
    """Removals and depth shifts come first. What the user keeps is put back after the checks."""
    depth, by_hand = well.logs.depth, rp.PreparedLogs(well.logs)
    kept: dict[str, Array] = {}
    for edit in edits:
        roles = [role for role in edit.logs if role in well.logs.curves]
        inside = edit.covers(depth)
        if not roles or not inside.any():
            raise InputError(
                f"An edit of well '{well.name}' changes nothing. The well is logged from {depth[0]:.0f} to "
                f"{depth[-1]:.0f} m, and its logs are: {', '.join(well.logs.curves)}."
            )
        for role in roles:
            if edit.action == "keep":
                kept[role] = inside | kept.get(role, False)
            elif edit.action == "remove":
                by_hand = by_hand.edited(
                    f"{role} removed: by hand", inside, **{role: np.full(len(depth), np.nan)}
                )
            else:
                index, found = nearest_samples(depth, depth - edit.shift_m)
                moved = np.where(found, by_hand.logs[role][index], np.nan)
                by_hand = by_hand.edited(f"{role} shifted in depth", inside, **{role: moved})
    done = rp.check_logs(by_hand.logs, steps)
    for name, inside in kept.items():
        done = done.restored(name, inside, by_hand.logs)
    return replace(done, logs=_by_mnemonic_too(well.logs, done.logs), edits=by_hand.edits | done.edits)


def _by_mnemonic_too(logged: Logs, checked: Logs) -> Logs:
    """What a kind of log lost, its curve in the file loses too, since cut-offs and training may name that."""
    for role in ("vp", "vs", "density", "porosity"):
        name = logged.curves[role].mnemonic if role in logged.curves else ""
        if name in logged.curves and name != role:
            lost = np.isfinite(logged[role]) & np.isnan(checked[role])
            curve = replace(logged.curves[name], values=np.where(lost, np.nan, logged.curves[name].values))
            checked = checked.with_curves(**{name: curve}) if lost.any() else checked
    return checked
