"""Finds the parts of logs that measure the borehole or the tool, and not the rock. Lengths are in m."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array, runs
from lithoscope.rockphysics.empirical import gardner

LIGHTEST_ROCK = 1100.0

_GAUGE_LENGTH = 100.0
_FARTHEST_SHIFT = 5.0
_LONGEST_SKIP = 4.0
_SHORTEST_PADDING = 10.0
_THICKEST_COAL = 30.0
_SALT_VELOCITY = 4000.0


def washouts(depth: Array, caliper: Array, excess: float, bit_size: float | None = None) -> Array:
    """Where the hole is more than ``excess`` over gauge."""
    return over_gauge(depth, caliper, bit_size) > excess


def over_gauge(depth: Array, caliper: Array, bit_size: float | None = None) -> Array:
    """How much wider the hole is than its gauge.

    Without a ``bit_size``, the gauge is the hole's narrow tenth over the 100 m above or below, whichever is
    the wider, so that a change of bit is no washout.
    """
    live = np.isfinite(caliper)
    if bit_size or not live.any():
        return caliper - (bit_size or 0)
    from scipy.ndimage import percentile_filter

    half = min(_samples(depth, _GAUGE_LENGTH / 2), live.sum() // 4)
    narrow = percentile_filter(caliper[live], 10, 2 * half + 1, mode="reflect")
    ends = np.pad(narrow, half, mode="edge")
    gauge = np.maximum(ends[: len(narrow)], ends[2 * half :])
    return caliper - np.interp(depth, depth[live], gauge)


def washed_density(depth: Array, density: Array, widening: Array, excess: float) -> Array:
    """Where a pad tool reads mud: in caves over ``excess``, and in lesser ones whose shape the density mirrors.

    A cave takes in its flanks, down to a quarter of ``excess``.
    """
    washed, flank = np.zeros(len(depth), dtype=bool), max(_samples(depth, 2.0), 1)
    for cave in runs(widening > excess / 4):
        if widening[cave].max() > excess:
            washed[cave] = _widened(widening[cave] > excess, 3 * flank)
        elif widening[cave].max() > excess / 2:
            around = slice(max(cave.start - flank, 0), cave.stop + flank)
            washed[cave] = _correlation(widening[around], density[around]) < -0.7
    return washed & np.isfinite(density)


def too_light(depth: Array, density: Array, vp: Array) -> Array:
    """Washouts that no caliper shows: density under 0.82 of Gardner's, in what is neither coal nor salt.

    Coal is slower than the rock around it, and seldom thick.
    """
    light = (density < 0.82 * gardner(vp)) & (vp < _SALT_VELOCITY)
    washed, flank = np.zeros(len(depth), dtype=bool), max(_samples(depth, 5.0), 1)
    for zone in runs(_widened(light, flank)):
        inside, beside = vp[zone][light[zone]], vp[zone][~light[zone] & np.isfinite(vp[zone])]
        slower = np.median(inside) < 0.9 * np.median(beside) if len(beside) else False
        thick = light[zone].sum() > _samples(depth, _THICKEST_COAL)
        if thick or not slower:
            washed[zone] = thick | _widened(light[zone], max(flank // 5, 1))
    return washed & np.isfinite(density)


def cycle_skips(depth: Array, log: Array, others: Sequence[Array], *, least: float = 0.15) -> Array:
    """Abrupt excursions, of up to 4 m and at least the fraction ``least``, that none of the ``others`` logs shows.

    A thin bed moves every log, and no tool sees its edges sharply. A skipped cycle or a spike moves one log, at
    once.
    """
    skipped = np.zeros(len(depth), dtype=bool)
    off, scatter = _departures(depth, log)
    suspect = np.abs(off) > max(least, 5 * scatter)
    if not suspect.any():
        return skipped
    departures = [_departures(depth, other) for other in others]
    edge = max(_samples(depth, 0.3), 1)
    for run in runs(np.abs(off) > least / 2):
        if not suspect[run].any():
            continue
        around = np.nan_to_num(off[max(run.start - edge, 0) : run.stop + edge])
        abrupt = np.abs(around[edge:] - around[:-edge]).max(initial=0) > 0.6 * np.abs(off[run]).max()
        size = abs(off[run].mean())
        seen = any(abs(np.nan_to_num(o[run]).mean()) > max(2.5 * s, 0.1 * size) for o, s in departures)
        skipped[run] = abrupt and not seen
    return skipped


def padding(depth: Array, log: Array) -> Array:
    """Straight lines of 10 m or more in a log that is elsewhere rough. A blocked log has none."""
    lag, padded = max(_samples(depth, 1.0), 1), np.zeros(len(depth), dtype=bool)
    if len(depth) <= 2 * lag:
        return padded
    bend = np.abs(log[2 * lag :] + log[: -2 * lag] - 2 * log[lag:-lag]) / log[lag:-lag]
    rough = bend > 1e-3
    stretches = [run.stop - run.start for run in runs(_widened(rough, 1))]
    if not rough.any() or sum(n for n in stretches if n > 10 * lag) < 0.2 * np.isfinite(bend).sum():
        return padded
    for run in runs(bend < 0.02 * np.median(bend[rough])):
        if _length(depth, run) >= _SHORTEST_PADDING and run.stop - run.start >= 8:
            padded[run.start : run.stop + 2 * lag] = True
    return padded


def follows_sonic(depth: Array, density: Array, vp: Array) -> Array:
    """Density that was computed from the sonic: over 50 m, it repeats each wiggle, as no second tool would."""
    copied, live = np.zeros(len(depth), dtype=bool), np.flatnonzero(np.isfinite(density + vp))
    lag, count = max(_samples(depth, 1.0), 1), max(_samples(depth, 50.0), 50)
    for part in np.array_split(live, len(live) // count) if len(live) >= count else ():
        x, y = (np.log(log[part[lag:]] / log[part[:-lag]]) for log in (vp, density))
        rough = np.median(np.abs(x)) > 1e-3
        copied[part] = rough and _correlation(x, y) > 0.995 and 0.1 < x @ y / (x @ x) < 0.7
    return copied


def spikes(depth: Array, log: Array, length: float) -> Array:
    """Samples far from the median over ``length``: by 15%, and by five times the log's usual scatter."""
    from scipy.ndimage import median_filter

    live, spiky = np.isfinite(log), np.zeros(len(log), dtype=bool)
    if live.any():
        smooth = median_filter(log[live], 2 * max(_samples(depth, length / 2), 1) + 1, mode="nearest")
        off = np.abs(log[live] / smooth - 1)
        spiky[live] = off > max(0.15, 5 * 1.4826 * np.median(off))
    return spiky


def depth_mismatch(depth: Array, vp: Array, vs: Array) -> float:
    """How far Vs lies below Vp, or 0 unless a shift of over two samples matches their beds clearly better."""
    live = np.isfinite(vp + vs)
    reach = _samples(depth, _FARTHEST_SHIFT)
    if live.sum() < max(10 * reach, 100) or reach < 3:
        return 0.0
    lag = max(reach // 5, 1)
    first, second = (np.log(log[live])[lag:] - np.log(log[live])[:-lag] for log in (vp, vs))
    match = np.correlate(second, first[reach:-reach]) / (
        np.linalg.norm(first) * np.linalg.norm(second) + 1e-30
    )
    shift = int(match.argmax()) - reach
    clear = abs(shift) > 2 and match.max() > max(0.3, match[reach] + 0.1)
    return float(shift * np.median(np.diff(depth))) if clear else 0.0


def _departures(depth: Array, log: Array) -> tuple[Array, float]:
    """The logarithm of a log over its running median, and the robust standard deviation of that."""
    from scipy.ndimage import median_filter

    live, off = log > 0, np.full(len(log), np.nan)
    size = 2 * max(_samples(depth, _LONGEST_SKIP), 1) + 1
    if live.sum() < size:
        return off, 0.0
    smooth = median_filter(log[live], size, mode="mirror")
    off[live] = np.log(log[live] / smooth)
    return off, 1.4826 * float(np.median(np.abs(off[live])))


def _correlation(first: Array, second: Array) -> float:
    live = np.isfinite(first + second)
    if live.sum() < 4 or not np.ptp(first[live]) * np.ptp(second[live]):
        return 0.0
    return float(np.corrcoef(first[live], second[live])[0, 1])


def _widened(mask: Array, samples: int) -> Array:
    from scipy.ndimage import maximum_filter1d

    return maximum_filter1d(mask, 2 * samples + 1, mode="constant")


def _length(depth: Array, run: slice) -> float:
    return float(depth[run.stop - 1] - depth[run.start])


def _samples(depth: Array, length: float) -> int:
    return min(round(length / np.median(np.diff(depth))), len(depth)) if len(depth) > 1 else 0
