"""Which curve is which log: by its mnemonic, or else by its unit, its description and its values."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lithoscope.data import units
from lithoscope.data.logs import Curve
from lithoscope.formats.mnemonics import ROLES

_NOT_A_WAVE = r"stoneley|dtst|tube|mud|fluid|matrix|dtma|dtf\b|average|rms|stack|error|cable|tool speed|check"
_P = r"compress|\bp.?(wave|vel|sonic|slow)|\bvp\b"
_S = r"shear|\bs.?(wave|vel|sonic|slow)|\bvs\b"
_WORDS = {
    "vp": (rf"{_P}|sonic|transit time|acoustic (slow|vel)", rf"{_S}|{_NOT_A_WAVE}"),
    "vs": (rf"{_S}|dipole", rf"{_P}|{_NOT_A_WAVE}"),
    "density": (
        r"dens|rho",
        r"correction|delta|drho|dcor|zcor|\bhdra|matrix|grain|fluid|mud|error|brine|water|oil|gas|dry|spac|"
        r"rho_?(ma?|g|fl?|w|hc|sh)\b|\bc?gd",
    ),
    "gamma_ray": (r"gamma|\bgr", r"potass|thorium|uranium(?!.free)|clean|baseline|\bm(in|ax)"),
    "neutron": (r"neutron", r"count|density"),
    "porosity": (r"(total|effective) porosity|^\S+ porosity$", r"neutron|sonic|density|core|secondary"),
    "clay": (r"(clay|shale) (volume|content|fraction)|volume of (clay|shale)", r"bound|water"),
    "flushed_saturation": (
        r"(flushed|invaded).*saturation|saturation.*(flushed|invaded)",
        r"oil|gas|hydrocarbon",
    ),
    "saturation": (r"water saturation", r"irreducible|flushed|invaded|bound"),
    "caliper": (r"calip|hole diameter", r"differential|bit size"),
}
_TOLD_BY_UNIT = ("vp", "vs", "density", "gamma_ray")
"""The logs whose unit no other common log has."""
_USUAL_DENSITY = (1600.0, 3100.0)
_VP_OVER_VS = (1.35, 6.0)


def by_mnemonic(role: str, curves: Mapping[str, Curve], descriptions: Mapping[str, str]) -> list[str]:
    """The curves whose names suit a role, best first."""
    ranked = [
        (rank, name)
        for name, curve in curves.items()
        if (rank := ROLES[role].rank(name)) is not None
        if role not in ("vp", "vs") or not _is_other(role, curve, descriptions[name].lower())
    ]
    order = list(curves)
    return [name for _, name in sorted(ranked, key=lambda each: (each[0], order.index(each[1])))]


def _is_other(wave: str, curve: Curve, description: str) -> bool:
    """VS in metres is a vertical section, and a DT that is described as shear is no P-wave log."""
    own, other = (re.search(words, description) for words in (_P, _S)[:: 1 if wave == "vp" else -1])
    return curve.unit.lower() in ("m", "ft", "deg") or bool(other and not own and "from" not in description)


def by_evidence(
    role: str, curves: Mapping[str, Curve], descriptions: Mapping[str, str], found: Mapping[str, Curve]
) -> tuple[list[str], str]:
    """The curves that could be a log whose mnemonic is unknown, and what shows it. ``found`` are in SI."""
    wanted, unwanted = _WORDS[role]
    texts = {name: f"{name} {descriptions.get(name, '')}".lower().strip() for name in curves}
    medians = {
        name: median
        for name, curve in curves.items()
        if not re.search(unwanted, texts[name]) and (median := _median(role, curve)) is not None
    }
    unlabelled = [
        name
        for name, curve in curves.items()
        if not curve.unit and not re.search(unwanted, texts[name])
        if any(_median(role, replace(curve, unit=unit.name)) for unit in ROLES[role].units)
    ]
    if described := [name for name in (*medians, *unlabelled) if re.search(wanted, texts[name])]:
        words = "description" if descriptions.get(described[0]) else "name"
        return described, f"its {words}{', its unit' * (described[0] in medians)} and its values"
    if role not in _TOLD_BY_UNIT:
        return [], ""
    if role in ("vp", "vs"):
        slow = [
            _median("vs", curve) for name, curve in curves.items() if not re.search(_NOT_A_WAVE, texts[name])
        ]
        return _waves(role, medians, found, list(filter(None, slow))), "its unit and its speed"
    usual = [n for n in medians if role != "density" or _USUAL_DENSITY[0] < medians[n] < _USUAL_DENSITY[1]]
    return usual, "its unit and its values"


def _median(role: str, curve: Curve) -> float | None:
    """That of the curve in SI, if its unit and its values suit the role."""
    kind = ROLES[role]
    unit, values = units.recognise(curve.unit, kind.units), curve.values[curve.values > 0]
    if unit is None or not len(values):
        return None
    median = float(unit.to_si(np.median(values)))
    return median if kind.typical[0] <= median <= kind.typical[1] else None


def _waves(
    role: str, speeds: Mapping[str, float], found: Mapping[str, Curve], others: list[float]
) -> list[str]:
    """Undescribed velocities. Only the other wave shows whether one is P or S, unless it is too fast for S."""
    low, high = _VP_OVER_VS
    if other := found.get("vs" if role == "vp" else "vp"):
        speed = float(np.nanmedian(other.values))
        return [n for n, v in speeds.items() if low < (v / speed if role == "vp" else speed / v) < high]
    if role == "vs":
        return []
    return [n for n, v in speeds.items() if v > 3600 or any(low < v / slower < high for slower in others)]
