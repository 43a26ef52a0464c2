"""Sums a probability volume over an area into the little that its volumes depend on."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.data.geometry import Geometry
from lithoscope.properties.correlation import ErrorCorrelation

_LEVELS = 80
_SUREST = 1e-6
_CELLS = 64


@dataclass
class Tally:
    """The samples of one area within one compartment. Volumes are counted in samples.

    ``rock`` and ``net`` are summed by level of probability, and ``rock_by_time`` and ``net_by_time`` by sample.
    ``rows`` and ``spread`` list each trace with the standard deviation of its net, to first order, and
    ``response`` is that of the whole if all errors were one.
    """

    samples: int
    rock: Array = field(default_factory=lambda: np.zeros(_LEVELS))
    net: Array = field(default_factory=lambda: np.zeros(_LEVELS))
    rows: list[Array] = field(default_factory=list)
    spread: list[Array] = field(default_factory=list)
    response: float = 0.0

    def __post_init__(self) -> None:
        self.rock_by_time, self.net_by_time = np.zeros((2, self.samples))

    def add(
        self,
        rows: Array,
        first: int,
        chances: Array,
        shares: Array,
        interval: float,
        vertical: ErrorCorrelation,
    ) -> None:
        """Count probabilities ``[trace, sample]`` from the sample ``first`` on. ``shares`` of each is in the area."""
        used = np.flatnonzero(shares.any(axis=0))
        if not len(used):
            return
        window = slice(used[0], used[-1] + 1)
        shares, chances = shares[:, window], chances[:, window].astype(float)
        net, hidden, counted = shares * chances, np.zeros(chances.shape), shares > 0
        hidden[counted] = ndtri(np.clip(chances[counted], _SUREST, 1 - _SUREST))
        level = ((hidden + 5) * (_LEVELS / 10)).astype(np.intp).ravel()
        self.rock += np.bincount(level, shares.ravel(), _LEVELS)
        self.net += np.bincount(level, net.ravel(), _LEVELS)
        window = slice(first + window.start, first + window.stop)
        self.rock_by_time[window] += shares.sum(axis=0)
        self.net_by_time[window] += net.sum(axis=0)

        slope = shares * np.exp(-(hidden**2) / 2)
        decay = np.exp(-interval / max(vertical.length, 1e-9))
        local = _paired(slope, decay)
        variance = vertical.shared * slope.sum(axis=1) ** 2 + (1 - vertical.shared) * local
        self.rows.append(rows)
        self.spread.append(np.sqrt(variance).astype(np.float32))
        self.response += float(slope.sum())

    def merge(self, other: "Tally") -> None:
        """Count what another has counted."""
        self.rock += other.rock
        self.net += other.net
        self.rock_by_time += other.rock_by_time
        self.net_by_time += other.net_by_time
        self.rows += other.rows
        self.spread += other.spread
        self.response += other.response

    def mean_correlation(
        self, geometry: Geometry, spacing: tuple[float, float], correlation_range: float
    ) -> float:
        """That of the local errors of two samples, weighted by how much each can change the sum."""
        if not self.response:
            return 0.0
        rows, spread = np.concatenate(self.rows), np.concatenate(self.spread)
        cells, kernels = [], []
        for lines, step, metres in zip(
            (geometry.inline, geometry.crossline), geometry.steps, spacing, strict=True
        ):
            trace = (lines[rows] - lines[rows].min()) // step
            width = int(trace.max()) // _CELLS + 1
            cells.append(trace // width)
            # The mean correlation between the traces of two cells, by how many cells lie between them.
            apart = np.abs(np.arange(_CELLS)[:, None] * width + np.arange(1 - width, width))
            pairs = (width - np.abs(np.arange(1 - width, width))) / width**2
            by_lag = np.exp(-apart * step * metres / max(correlation_range, 1e-9)) @ pairs
            kernels.append(by_lag[np.abs(np.arange(_CELLS)[:, None] - np.arange(_CELLS))])
        grid = np.bincount(cells[0] * _CELLS + cells[1], spread, _CELLS**2).reshape(_CELLS, _CELLS)
        return min(float((grid * (kernels[0] @ grid @ kernels[1])).sum()) / self.response**2, 1.0)


@kernel
def _paired(values: Array, decay: float) -> Array:
    """Of each trace, the sum over all pairs of samples of their product times ``decay`` to the power of their lag."""
    totals = np.empty(len(values))
    for trace in range(len(values)):
        total = running = 0.0
        for value in values[trace]:
            running = decay * running + value
            total += value * (2 * running - value)
        totals[trace] = total
    return totals
