"""The drift between checkshots and an integrated sonic, less the scatter of the checkshots."""

import numpy as np

from lithoscope.arrays import Array

_FEWEST_LEVELS, _MOST_LEVELS = 5, 400
"""Fewer levels do not show their scatter. More are a curve that someone has already fitted."""

_GAP_WEIGHT = 100.0
"""How much faster the drift may wander where the sonic is missing."""

_WILD, _LEAST_WILD = 6.0, 0.004
"""A level is a bad pick if it misses what the others predict by so many standard deviations, and seconds."""


def smooth_drift(depth: Array, drift: Array, unlogged: Array) -> Array:
    """The drift (s) at each level, as a straight line and a random walk seen through errors of picking.

    The levels themselves tell the walk from the errors, by restricted maximum likelihood (Patterson and Thompson,
    1971): exact checkshots are honoured, and noisy ones give little more than a line. ``unlogged`` is the length of
    the gaps in the sonic above each level.
    """
    if not _FEWEST_LEVELS <= len(depth) <= _MOST_LEVELS:
        return drift
    clock = depth - depth[0] + _GAP_WEIGHT * (unlogged - unlogged[0])
    errors, surprise = _picking_errors(depth, drift, clock)
    worst = 1 + int(np.abs(surprise[1:-1]).argmax())
    others = np.arange(len(depth)) != worst
    usual = 1.4826 * np.median(np.abs(_picking_errors(depth[others], drift[others], clock[others])[1]))
    steps = drift[worst] - drift[[worst - 1, worst + 1]]
    if abs(surprise[worst]) > _WILD * usual and np.abs(steps).min() > _LEAST_WILD and steps.prod() > 0:
        return np.interp(depth, depth[others], smooth_drift(depth[others], drift[others], unlogged[others]))
    return drift - errors


def _picking_errors(depth: Array, drift: Array, clock: Array) -> tuple[Array, Array]:
    """The expected error of each level, and how far each is from what the others predict."""
    line = np.column_stack([np.ones(len(depth)), depth - depth.mean()])
    contrasts = np.linalg.qr(line, mode="complete")[0][:, 2:]
    walk = np.minimum.outer(clock, clock) / np.median(np.diff(clock))
    power, vectors = np.linalg.eigh(contrasts.T @ walk @ contrasts)
    basis = contrasts @ vectors
    seen = basis.T @ drift
    variance = 1 + np.logspace(-3, 3, 25)[:, None] * np.maximum(power, 0)
    cost = len(seen) * np.log((seen**2 / variance).sum(axis=1) + 1e-30) + np.log(variance).sum(axis=1)
    weights = np.exp(-0.5 * (cost - cost.min()))
    precision = weights @ (1 / variance) / weights.sum()
    errors = basis @ (precision * seen)
    return errors, errors / (basis**2 @ precision)
