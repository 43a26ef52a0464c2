"""A well's logs as they are shown, and the user's edits of them as the study file holds them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array, runs
from lithoscope.data import Logs
from lithoscope.operations.declaration import IMPEDANCE_UNIT
from lithoscope.rockphysics.samples import PREDICTED_DENSITY

LOGS = {
    "caliper": ("Caliper", "mm", 1e3),
    "gamma_ray": ("Gamma ray", "gAPI", 1),
    "clay": ("Clay", "fraction", 1),
    "porosity": ("Porosity", "fraction", 1),
    "saturation": ("Sw", "fraction", 1),
    "vp": ("Vp", "m/s", 1),
    "vs": ("Vs", "m/s", 1),
    "density": ("Density", "g/cm³", 1e-3),
    "ai": ("AI", IMPEDANCE_UNIT, 1e-3),
    "vpvs": ("Vp/Vs", "ratio", 1),
}
"""Each track's title, unit, and factor from SI."""
ELASTIC = ("vp", "vs", "density")
Edit = dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """What was done to one log, and between which measured depths."""

    role: str
    reason: str
    intervals: list[tuple[float, float]]


def log_values(logs: Logs, role: str) -> Array | None:
    """A log in the unit of its track, if the well has it."""
    needed = {"ai": ("vp", "density"), "vpvs": ("vp", "vs")}.get(role, (role,))
    if not all(each in logs.curves for each in needed):
        return None
    if role in logs.curves:
        return logs[role] * LOGS[role][2]
    return getattr(rp.Rock(*(logs[k if k in logs.curves else "vp"] for k in ELASTIC)), role) * LOGS[role][2]


def findings(checked: rp.PreparedLogs) -> list[Finding]:
    depth, marked = checked.logs.depth, dict(checked.edits)
    if PREDICTED_DENSITY in checked.logs.curves:
        marked["density not measured"] = checked.logs[PREDICTED_DENSITY] == 1
    half, found = np.median(np.diff(depth)) / 2 if len(depth) > 1 else 0.1, []
    for words, where in marked.items():
        role, _, reason = words.partition(" ")
        if intervals := [(depth[run.start] - half, depth[run.stop - 1] + half) for run in runs(where)]:
            found.append(Finding(role.lower(), reason.removeprefix("removed: "), intervals))
    return found


def with_edit(edits: Sequence[Mapping[str, Any]], new: Edit) -> list[Edit]:
    """The edits with a new one last. In its interval, it takes the place of what was cut, kept or replaced."""
    result: list[Edit] = []
    top, base = new["top_m"], new["base_m"]
    for old in map(dict, edits):
        logs, upper, lower = (
            old.get("logs", list(ELASTIC)),
            old.get("top_m", -np.inf),
            old.get("base_m", np.inf),
        )
        shared = [role for role in logs if role in new["logs"]]
        if old.get("action") == "shift" or not shared or upper >= base or lower <= top:
            result.append(old)
            continue
        if others := [role for role in logs if role not in shared]:
            result.append(old | {"logs": others})
        if upper < top:
            result.append(old | {"logs": shared, "base_m": round(top - 1e-3, 3)})
        if lower > base:
            result.append(old | {"logs": shared, "top_m": round(base + 1e-3, 3)})
    return [*result, new]


def edit_in_words(edit: Mapping[str, Any]) -> str:
    verb = {"remove": "Cut", "keep": "Restore"}.get(
        action := str(edit.get("action", "remove")), action.capitalize()
    )
    logs = ", ".join(LOGS[role][0] if role in LOGS else str(role) for role in edit.get("logs", ELASTIC))
    source = edit.get("curve", edit.get("value", edit.get("shift_m", "a line")))
    how = f" by {source}" if action in ("replace", "shift") else ""
    top, base = (f"{edit[f'{end}_m']} m" if f"{end}_m" in edit else end for end in ("top", "base"))
    return f"{verb} {logs}{how}, {top} to {base}"
