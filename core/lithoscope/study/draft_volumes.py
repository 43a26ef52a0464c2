"""Tells impedances and AVO volumes from stacks, by their names and their values."""

import re
from pathlib import Path

import numpy as np

from lithoscope.data import Volume

_NAMES = {
    "vpvs": r"vp ?(over )?vs|vs ?vp",
    "si": r"si|zs|is|s ?imp(edance)?|shear imp(edance)?",
    "ai": r"ai|zp|ip|p ?imp(edance)?|acoustic|impedance",
    "density": r"density|dens|rhob?",
    "intercept": r"intercept|r0",
    "gradient": r"gradient|grad",
}
_SOMETHING_ELSE = r"std|low|lfm|background|prior|error|residual|elastic|eei|ei|times|product"


def named_kind(path: Path) -> str | None:
    """The key of ``[volumes]`` that a file's name suggests, or ``other`` if it seems only to be derived from one."""
    words = " ".join(re.findall(r"[a-z]+0?", path.stem.lower()))
    kinds = [kind for kind, pattern in _NAMES.items() if re.search(rf"\b({pattern})\b", words)]
    if kinds and (re.search(rf"\b({_SOMETHING_ELSE})\b", words) or {"intercept", "gradient"} <= set(kinds)):
        return "other"
    return kinds[0] if kinds else None


def least_value(volume: Volume) -> float:
    """Of a few traces, without their nulls. Amplitudes swing about zero, and rock properties never come near it."""
    traces = volume.read(np.linspace(0, len(volume.geometry) - 1, 20).astype(int))
    live = traces[np.isfinite(traces) & (traces != 0) & (traces != -999.25)]
    return float(live.min()) if live.size else np.nan
