"""Leftover multiples: events that all stacks share, and that cross the layers.

They follow some smooth surface of the overburden. What the layers do not explain is stacked along the surface that
makes it strongest. Onlap and flat spots cross layers too, but they stop at a horizon, and a multiple does not. So
the events are believed only as far as they are the same on both sides of the horizons.
"""

from itertools import product

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import LayerCube, Nodes, weighted_smooth
from lithoscope.gathers.repair.windows import Sample
from lithoscope.records import record

_WIDTH = 0.05
"""The share of the survey's side over which the layers are averaged."""
_DEGREE = 4
_STARTS, _PASSES, _ROUNDS = 5, 5, 4
_FEWEST_TRACES = 8
"""That must reach a time for its event to be measured."""


@record
class Multiples:
    """Events ``[stack, sample]`` on an ``axis``, and ``maps`` of their delay in seconds and of their strength."""

    maps: LayerCube
    axis: TimeAxis
    events: Array

    def __post_init__(self) -> None:
        if self.events.shape[1:] != (self.axis.count,) or not (
            np.isfinite(self.events).all() and self.axis.interval > 0
        ):
            raise ValueError("the multiples need a value at each sample")
        if self.maps.values.shape[2:] != (2, 1):
            raise ValueError("the multiples need a delay and a strength")

    def at(self, axis: TimeAxis, inline: Array, crossline: Array) -> Array:
        """``[stack, trace, sample]``."""
        delay, strength = self.maps.columns(inline, crossline).swapaxes(0, 1)
        place = (axis.times - delay - self.axis.start) / self.axis.interval
        return strength * np.array(
            [_read(np.broadcast_to(each, (len(place), len(each))), place) for each in self.events]
        )


def measure_multiples(sample: Sample, nodes: Nodes, near: int) -> tuple[Multiples, float, float]:
    """The multiples, their RMS over that of the ``near`` stack, and the significance in standard errors."""
    live, axis = np.isfinite(sample.traces.sum(axis=0)), sample.axis
    traces, crossing = np.where(live, sample.traces, 0), _Crossing(sample, nodes, live)
    rest = crossing(traces[near])
    rest = np.clip(rest, *np.percentile(rest[live], [3, 97]))  # No one bright spot may choose the surface.
    relief = _relief(rest, nodes, axis)

    margin = int(np.abs(relief).max() / axis.interval) + 1
    levels = TimeAxis(axis.start - margin * axis.interval, axis.interval, axis.count + 2 * margin)
    place = (levels.times + relief[:, None] - axis.start) / axis.interval
    odd = sample.structure.zone(sample.flattened) % 2 == 1
    reached, *sides = (_read(mask * np.float32(1), place) > 0.5 for mask in (live, live & odd, live & ~odd))
    significance = _agreement(*(_mean(_read(rest, place), side) for side in sides))

    def mapped(strength: Array) -> LayerCube:
        maps = nodes.gridded(np.column_stack([relief, strength]))
        return nodes.cube(TimeAxis(0.0, 0.1, 1), maps[..., None])

    strength, place_of = np.ones(len(relief)), (axis, sample.inline, sample.crossline)
    found = Multiples(mapped(strength), levels, np.zeros((len(traces), levels.count), np.float32))
    for turn in range(
        _ROUNDS
    ):  # The layers' mean holds some of the multiples, until those are taken out of it.
        left = np.array([_read(crossing(each), place) for each in traces - live * found.at(*place_of)])
        # The edges of sands and flat spots are loud and local, so they count for little.
        energy = ((left / (left.std(axis=(1, 2), keepdims=True) + 1e-30)) ** 2).mean(axis=0)
        energy = nodes.listed(weighted_smooth(nodes.gridded(energy), nodes.gridded(reached * 1.0), (1, 1, 3)))
        weights = reached / (energy + 0.1)
        events = found.events + (left * weights).sum(axis=1) / (weights.sum(axis=0) + _FEWEST_TRACES)
        if turn > 1:
            shape = found.events[near]
            fit, size = (nodes.gridded((weights * shape * each).sum(axis=1)) for each in (left[near], shape))
            width = 2 * _WIDTH * max(nodes.rows.shape)
            change = nodes.listed(weighted_smooth(fit / (size + 1e-30), size, (width, width), 1e-30))
            strength = np.clip(strength + change, 0, 3)
        found = Multiples(mapped(strength), levels, events.astype(np.float32))
    size = found.at(*place_of)[near][live].std() / traces[near][live].std()
    return found, float(size), significance


class _Crossing:
    """Takes from traces ``[trace, sample]`` their local mean along the layers."""

    def __init__(self, sample: Sample, nodes: Nodes, live: Array) -> None:
        axis, flattened = sample.axis, sample.flattened
        layers = np.arange(flattened.min(), flattened.max() + axis.interval, axis.interval)
        times = sample.structure.unflatten(sample.inline[:, None], sample.crossline[:, None], layers)
        self._there, self._back = (
            (times - axis.start) / axis.interval,
            (flattened - layers[0]) / axis.interval,
        )
        self._nodes, self._live = nodes, live
        self._weights = nodes.gridded(np.float32(1) * (_read(live * np.float32(1), self._there) > 0.9))

    def __call__(self, traces: Array) -> Array:
        nodes, width = self._nodes, _WIDTH * max(self._nodes.rows.shape)
        mean = weighted_smooth(
            nodes.gridded(_read(traces, self._there)), self._weights, (width, width, 0), 1e-6
        )
        return self._live * (traces - _read(nodes.listed(mean), self._back))


def _relief(rest: Array, nodes: Nodes, axis: TimeAxis) -> Array:
    """The delay at each trace that stacks ``rest`` best: the best of many domes and dips, then refined."""
    u, v = (
        nodes.listed(x)
        for x in np.meshgrid(*(np.linspace(-1, 1, n) * (n > 1) for n in nodes.rows.shape), indexing="ij")
    )
    size = axis.count + round(0.2 / axis.interval)
    spectra, pace = np.fft.rfft(rest, size), 2 * np.pi * np.fft.rfftfreq(size, axis.interval)
    power = np.mean(np.abs(spectra) ** 2, axis=0)
    band = power > 0.2 * power.max()
    spectra, pace = spectra[:, band].astype(np.complex64), pace[band].astype(np.float32)
    step = 1.5 / np.average(pace, weights=power[band])

    def turned(delays: Array) -> Array:
        return np.exp(1j * delays[..., None].astype(np.float32) * pace)

    dips, bends = step * np.arange(-10, 11), step * np.arange(-6, 7)
    first, second = (turned(dips[:, None] * x).transpose(2, 0, 1) for x in (u, v))
    strengths = [
        (
            np.abs(first * (spectra * turned(bend * (u**2 + v**2))).T[:, None] @ second.swapaxes(1, 2)) ** 2
        ).sum(axis=0)
        for bend in bends
    ]
    terms = np.column_stack(
        [u**a * v**b for a, b in product(range(_DEGREE + 1), repeat=2) if a + b <= _DEGREE]
    )
    lags = step / 4 * np.arange(-20, 21)
    there = nodes.gridded(np.ones((len(u), 1), np.float32))

    def refined(relief: Array) -> Array:
        """Each part of the survey moves to where it is most like the stack, even by a whole loop."""
        for _ in range(_PASSES):
            aligned = spectra * turned(relief)
            likeness = ((aligned * (aligned.sum(axis=0) - aligned).conj()) @ turned(lags).T).real
            likeness = nodes.listed(weighted_smooth(nodes.gridded(likeness), there, (2, 2, 0)))
            weight, wanted = np.maximum(likeness.max(axis=1), 0), relief + lags[likeness.argmax(axis=1)]
            for _ in range(3):
                relief = terms @ np.linalg.lstsq(terms * weight[:, None], wanted * weight, rcond=1e-6)[0]
                weight = np.maximum(likeness.max(axis=1), 0) / np.hypot(1, 2 * (wanted - relief) / step)
        return relief - relief.mean()

    starts = []
    for bend in np.argsort(np.max(strengths, axis=(1, 2)))[-_STARTS:]:
        i, j = np.unravel_index(np.argmax(strengths[bend]), strengths[bend].shape)
        starts.append(bends[bend] * (u**2 + v**2) + dips[i] * u + dips[j] * v)
    return max(map(refined, starts), key=lambda each: np.linalg.norm((spectra * turned(each)).sum(axis=0)))


def _read(traces: Array, place: Array) -> Array:
    """Traces at fractional samples, with 0 beyond their ends. A cubic is close enough for noise, and quick."""
    count = traces.shape[1]
    padded = np.pad(traces.astype(np.float32), [(0, 0), (3, 4)]).ravel()
    place = np.clip(place, -2, count + 1) + 3
    first, t = (
        place.astype(np.intp) + (count + 7) * np.arange(len(place))[:, None],
        (place % 1).astype(np.float32),
    )
    a, b, c, d = (padded.take(first + k) for k in (-1, 0, 1, 2))
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))


def _mean(values: Array, counted: Array) -> np.ma.MaskedArray:
    counts = counted.sum(axis=0)
    return np.ma.masked_array((values * counted).sum(axis=0) / np.maximum(counts, 1), counts < _FEWEST_TRACES)


def _agreement(first: np.ma.MaskedArray, second: np.ma.MaskedArray) -> float:
    """The correlation of two series in standard errors, with Fisher's transform and a value to each half period."""
    both = ~(np.ma.getmaskarray(first) | np.ma.getmaskarray(second))
    a, b = first.data[both], second.data[both]
    if len(a) < 10 or not (a.any() and b.any()):
        return 0.0
    return float(np.arctanh(0.999 * np.corrcoef(a, b)[0, 1]) * np.sqrt(np.count_nonzero(np.diff(a > 0))))
