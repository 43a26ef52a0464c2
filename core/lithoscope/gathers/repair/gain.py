"""Lateral changes of gain: slow ones from the overburden, and the stripes of an acquisition footprint."""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.layer_cube import Nodes
from lithoscope.data.stacks import AngleStacks
from lithoscope.data.structure import Structure
from lithoscope.gathers.repair.persistence import Persistent, persistent_part
from lithoscope.gathers.repair.windows import Sample

_FEWEST_WINDOWS, _FEWEST_LINES = 5, 12
_CUT_TRACES, _MOST_CUTS = 3000, 48
_CLEAR_PEAK = 8.0
"""A stripe counts only with so many times the power that noise gives it."""


def _ln_amplitudes(sample: Sample) -> Array:
    """ln RMS ``[stack, trace, window]``, less the mean of each window. NaN where undefined."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ln_rms = np.ma.masked_invalid(np.log(sample.means(*sample.traces**2)) / 2)
    return (ln_rms - ln_rms.mean(axis=1, keepdims=True)).filled(np.nan)


def measure_shadows(sample: Sample, nodes: Nodes) -> list[Persistent]:
    """ln gain of the mean of the stacks, and then of each stack against that mean.

    The target takes no part, so a bright spot in it stays bright. Geology largely cancels between the stacks,
    so what differs by angle is known better than what they share, and each is judged alone.
    """
    ln_rms = _ln_amplitudes(sample)
    mean = ln_rms.mean(axis=0)
    usable = np.isfinite(mean) & ~sample.target
    if usable.any(axis=0).sum() < _FEWEST_WINDOWS:
        return []
    found = []
    for part in (mean, *(ln_rms - mean if len(ln_rms) > 1 else ())):
        values = np.where(usable, part, 0)
        # A window whose rocks change across the survey, or a lone bright spot, says little of the gain.
        typical = np.ma.median(np.ma.masked_where(~usable, part), axis=1).filled(0)[:, None]
        misfit = usable * (values - typical) ** 2
        spread = misfit.sum(axis=0) / np.maximum(usable.sum(axis=0), 1)
        spread += 0.3 * misfit.sum() / usable.sum() + 1e-12
        weights = usable / (spread + misfit / 9)
        found.append(persistent_part(nodes.gridded(values), nodes.gridded(weights), (1e3,)))
    return found


def measure_footprint(stacks: AngleStacks, structure: Structure, direction: int) -> Array:
    """ln gain ``[stack, line]`` of each inline (``direction`` 0) or crossline (1), against its neighbours.

    It is read on cuts across all the lines, and only the wavenumbers at which the cuts agree are kept.
    """
    from scipy.ndimage import gaussian_filter1d, median_filter

    geometry = stacks.geometry
    lines, others = (geometry.inlines, geometry.crosslines)[:: -1 if direction else 1]
    cuts = others[
        np.unique(
            np.linspace(0, len(others) - 1, np.clip(_CUT_TRACES // len(lines), 4, _MOST_CUTS)).astype(int)
        )
    ]
    pair = (lines[None, :], cuts[:, None])[:: -1 if direction else 1]
    rows = geometry.rows(*pair)
    if len(lines) < _FEWEST_LINES or len(cuts) < 4 or (rows >= 0).mean() < 0.3:
        return np.zeros((len(stacks.angles), len(lines)))
    nodes = Nodes(cuts, lines, rows)
    ln_rms = nodes.gridded(_ln_amplitudes(Sample.read(stacks, structure, nodes.live)).swapaxes(0, 1), np.nan)
    live = np.isfinite(ln_rms)
    total, weight = (
        gaussian_filter1d(x, 3.0, axis=1, mode="nearest") for x in (np.nan_to_num(ln_rms), live * 1.0)
    )
    stripes = np.ma.masked_invalid(ln_rms - total / np.maximum(weight, 1e-9))
    # Odd and even thirds of the windows hold different rocks, and the same footprint.
    third = np.arange(stripes.shape[-1]) // 3 % 2 == 0
    halves = [
        np.fft.rfft(stripes[..., part].mean(axis=(0, 3)).filled(0).T)
        for part in (third, ~third)
        if part.any()
    ]
    spectrum, noise = np.mean(halves, axis=0), np.abs(halves[0] - halves[-1]) ** 2 / 4
    noise = median_filter(noise, (1, 7), mode="mirror") / np.log(2)
    power = np.abs(spectrum) ** 2 + 1e-30
    clear = power > _CLEAR_PEAK * noise
    near_peak = clear | np.roll(clear, 1, axis=1) | np.roll(clear, -1, axis=1)
    kept = near_peak * np.maximum(1 - noise / power, 0) * (len(halves) > 1)
    return np.fft.irfft(spectrum * kept, len(lines))
