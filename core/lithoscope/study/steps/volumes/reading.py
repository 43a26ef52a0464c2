"""Finds out what a user's volume holds: its nulls, its unit, and whether it is absolute."""

from dataclasses import dataclass, replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data import Volume
from lithoscope.data.traces import without_mutes
from lithoscope.data.units import FOOT
from lithoscope.errors import InputError
from lithoscope.formats.nulls import CUSTOMARY
from lithoscope.operations.declaration import IMPEDANCE_UNIT
from lithoscope.study.steps.volumes.settings import VolumeSettings

_SAMPLED_TRACES = 200
_IMPEDANCE_UNITS = {IMPEDANCE_UNIT: 1.0, "(ft/s)·(g/cm³)": FOOT, "kg/(m²·s)": 1e-3, "(km/s)·(g/cm³)": 1e3}
_UNITS = {
    "ai": _IMPEDANCE_UNITS,
    "si": _IMPEDANCE_UNITS,
    "vpvs": {"": 1.0},
    "density": {"g/cm³": 1.0, "kg/m³": 1e-3},
}
_USUAL = {"ai": (2000, 17_000), "si": (400, 10_000), "vpvs": (1.3, 5.0), "density": (1.5, 3.0)}
"""The range of a volume's median, in field units."""
_POSSIBLE = {"ai": (500, 40_000), "si": (50, 25_000), "vpvs": (np.sqrt(4 / 3), 20.0), "density": (0.8, 4.0)}
_SWINGING, _NULL_SHARE, _CLIPPED = 0.2, 0.002, 0.01


@dataclass(frozen=True)
class Cleaner:
    """From the values of a file to field units, with NaN for nulls, mutes and what lies beyond ``limits``."""

    scale: float = 1.0
    nulls: tuple[float, ...] = ()
    limits: tuple[float, float] = (-1e29, 1e29)
    logarithm: bool = False

    def __call__(self, traces: Array) -> Array:
        live = ~np.isin(traces, np.array(self.nulls, np.float32)) & (np.abs(traces) < 1e29)
        values = without_mutes(np.where(live, traces, np.nan)) * np.float32(self.scale)
        values[(values <= self.limits[0]) | (values >= self.limits[1])] = np.nan
        return np.log(values) if self.logarithm else values


@dataclass(frozen=True)
class Reading:
    """How a volume is read. A ``relative`` one swings about zero. The shares are of a sample of its traces."""

    volume: Volume
    cleaner: Cleaner
    unit: str
    relative: bool
    undefined: float
    notes: tuple[str, ...]


def sampled_rows(volume: Volume) -> Array:
    """Rows all over a volume, whatever the order of its file."""
    geometry = volume.geometry
    places = np.linspace(0, len(geometry) - 1, _SAMPLED_TRACES).astype(np.intp)
    return np.unique(np.lexsort((geometry.crossline, geometry.inline))[places])


def recognised(kind: str, volume: Volume, settings: VolumeSettings) -> Reading:
    """``kind`` is the volume's key in the study file."""
    traces = volume.read(sampled_rows(volume))
    nulls = [null for null in CUSTOMARY if null % 1 or np.mean(traces == np.float32(null)) > _NULL_SHARE]
    cleaner = Cleaner(nulls=(*nulls, *([] if settings.null is None else [settings.null])))
    values = cleaner(traces)
    values = values[np.isfinite(values)]
    if not len(values) or not np.ptp(values):
        raise InputError(f"{volume.name} holds no values, or only one. Check the file given as {kind}.")
    relative = kind in _UNITS and _SWINGING < np.mean(values < 0) < 1 - _SWINGING
    unit, scale, notes = "", settings.scale or 1.0, _piled_up(volume, values)
    if kind in _UNITS and not relative:
        unit, scale = _unit(kind, volume, float(np.median(values)), settings.scale)
        cleaner = replace(cleaner, limits=_POSSIBLE[kind])
    cleaner = replace(cleaner, scale=scale)
    kept = np.isfinite(cleaner(traces))
    if (impossible := 1 - kept.sum() / len(values)) > _NULL_SHARE:
        notes.append(
            f"{impossible:.1%} of {volume.name} is impossible for {kind}, and was taken as undefined."
        )
    return Reading(volume, cleaner, unit, bool(relative), float(1 - kept.mean()), tuple(notes))


def _unit(kind: str, volume: Volume, median: float, stated: float | None) -> tuple[str, float]:
    low, high = _USUAL[kind]
    if stated:
        if not _POSSIBLE[kind][0] < median * stated < _POSSIBLE[kind][1]:
            raise InputError(
                f"With scale = {stated:g}, {volume.name} is about {median * stated:.4g}, but {kind} should be from "
                f"{low:g} to {high:g}. The scale must include the change of unit."
            )
        return f"times {stated:g}, as stated", stated
    for unit, scale in _UNITS[kind].items():
        if low <= median * scale <= high:
            return unit, scale
    hint = (
        "Is it Poisson's ratio, or Vs/Vp? Give Vp/Vs" if kind == "vpvs" and median < 1 else "Give its scale"
    )
    raise InputError(f"{volume.name} is about {median:.4g}, which is {kind} in no usual unit. {hint}.")


def _piled_up(volume: Volume, values: Array) -> list[str]:
    """Many samples at the least or the greatest value are clipped, or are a null that nothing declares."""
    return [
        f"{share:.0%} of {volume.name} is exactly {end:g}, its {word} value. If that stands for undefined, give it "
        "as null. If the volume was clipped, its strongest anomalies are lost."
        for word, end in (("least", values.min()), ("greatest", values.max()))
        if (share := np.mean(values == end)) > _CLIPPED and end != 0
    ]
