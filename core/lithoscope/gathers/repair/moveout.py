"""Residual moveout between angle stacks, as one smooth field.

A shift and a gradient look alike on any one reflection (Swan, 1991). They differ in that a shift is much the same
from one window to the next, and in that it shows in shale too. A reversal of polarity counts as no shift.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.layer_cube import Nodes, weighted_smooth
from lithoscope.data.spectra import analytic_signal
from lithoscope.gathers.matching import match_stacks
from lithoscope.gathers.repair.persistence import Persistent, persistent_part
from lithoscope.gathers.repair.windows import Sample
from lithoscope.gathers.statics import remove_shifts

_SMOOTH = (2.0, 2.0, 1.5)
_PASSES = 3
_LENGTHS = (1.5, 2.5, 5.0)


def moveout_shares(angles: Sequence[float]) -> Array:
    """How much of the farthest stack's shift each stack has: moveout grows as sin²θ."""
    squares = np.sin(np.radians(angles)) ** 2
    return (squares - squares.min()) / (np.ptp(squares) or 1)


def measure_moveout(sample: Sample, nodes: Nodes, angles: Sequence[float]) -> Persistent:
    """The delay of the farthest stack on the nearest in seconds, less its mean, which the wavelets take up."""
    interval, shares = sample.axis.interval, moveout_shares(angles)
    matching = match_stacks(sample.traces[:, :: 1 + len(sample.inline) // 300], angles, interval)
    matched = [np.nan_to_num(each, copy=False) for each in matching.apply(list(sample.traces))]
    analytic = np.empty(sample.traces.shape, np.complex64)
    for own, each in zip(analytic, matched, strict=True):
        own[:] = analytic_signal(each)
    pace = float(np.angle(sum(np.vdot(each[:, :-1], each[:, 1:]) for each in analytic))) / interval
    delay, flattened = np.zeros((*nodes.rows.shape, sample.windows.count)), sample.flattened
    for turn in range(_PASSES):
        if turn:
            shifts = nodes.cube(sample.windows, delay[:, :, None]).at(
                sample.inline, sample.crossline, flattened
            )[0]
            for own, each, share in zip(analytic, matched, shares, strict=True):
                if share:
                    own[:] = analytic_signal(remove_shifts(each, share * shifts, interval))
        phasors, weights = _phase_differences(sample, nodes, analytic, shares, pace)
        # The early passes are smoothed, so that no window locks on the next loop. The last keeps its noise.
        last, total, residual = turn == _PASSES - 1, np.sum(weights, axis=0), np.zeros(delay.shape)
        for (phasor, slope), weight in zip(phasors, weights, strict=True):
            phase = np.angle(phasor if last else weighted_smooth(phasor, weight, _SMOOTH) + 0.02)
            residual += weight * phase / slope / (total + 1e-12)
        delay = delay + (residual if last else weighted_smooth(residual, total, _SMOOTH))
    return persistent_part(delay - np.average(delay, weights=total + 1e-12), total, _LENGTHS)


def _phase_differences(
    sample: Sample, nodes: Nodes, analytic: Array, shares: Array, pace: float
) -> tuple[list[tuple[Array, float]], list[Array]]:
    """For each stack and the next: twice their phase difference as a phasor, what a second of delay adds to it,
    and its weight. Doubling the phase makes a reversal of polarity no difference."""
    energies = [sample.means(each.real**2 + each.imag**2)[0] for each in analytic]
    phasors, weights = [], []
    for near, far in pairwise(np.argsort(shares)):
        (cross,) = sample.means(analytic[near] * analytic[far].conj())
        # A few traces together, so that the coherence of so short a window means something.
        cross, first, second = (
            weighted_smooth(
                nodes.gridded(np.nan_to_num(each)),
                np.ones(1) * nodes.gridded(np.isfinite(each)),
                (0.7, 0.7, 0),
            )
            for each in (cross, energies[near], energies[far])
        )
        coherence = np.abs(cross) ** 2 / (first * second + 1e-300)
        step = shares[far] - shares[near]
        phasors.append((np.exp(2j * np.angle(cross)), 2 * pace * step))
        weights.append(step**2 * coherence / (1.05 - coherence))
    return phasors, weights
