"""The proportions of the rocks as they vary over a survey.

Wells are drilled where the rock is best, so their proportions are only a start. Those that make the seismic
likeliest are approached by expectation maximisation (Saerens, Latinne and Decaestecker, 2002).
"""

from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.facies import Facies
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import weighted_smooth
from lithoscope.statistics.facies.fitting import Assumptions
from lithoscope.statistics.facies.priors import Priors, layer_numbers, same_rock
from lithoscope.statistics.facies.sample import SurveySample

_LAYER, _THICKNESS = 0.006, 0.008
_WIDTH = 0.08
"""Proportions are smoothed over this share of the survey's side, and over ``_THICKNESS`` seconds."""
_ROUNDS = 4
"""More would follow the errors of the evidence as well."""
_FROM_SURVEY, _FROM_WELLS = 0.15, 0.1
"""The shares of any place's proportions that are the whole survey's, and the wells'."""
_SOUGHT = 0.25
"""Wells seek reservoir, so away from them ln of its odds is taken to be lower by this."""
_DOUBTED = 0.9
"""A survey seldom has more of any rock but shale than its wells do. And what the pseudo-wells lack, such as
converted waves, is taken for a rare rock. So this share of any excess over the whole survey is doubted."""


def with_survey_proportions(
    priors: Priors, sample: SurveySample, evidence: Array, targets: Array, assumed: Assumptions
) -> Priors:
    """Priors whose proportions are, at each place in the ``targets`` zones, the mean posterior around it."""
    inside = targets[priors.structure.zone(sample.flattened)] & sample.live
    if not inside.any():
        return priors
    first, last = sample.flattened[inside].min() - _LAYER, sample.flattened[inside].max() + _LAYER
    axis = TimeAxis(float(first), _LAYER, int((last - first) / _LAYER) + 2)
    span = slice(*np.flatnonzero(inside.any(axis=0))[[0, -1]] + [0, 1])
    ln_values, evidence = np.where(inside, sample.ln_values, np.nan)[..., span], evidence[..., span]
    sample = SurveySample(
        sample.nodes, ln_values, sample.lines, sample.times[span], sample.flattened[:, span]
    )
    width, same = (
        max(_WIDTH * np.sqrt(sample.nodes.rows.size), 1.0),
        same_rock(assumed.families, len(evidence)),
    )
    widths = (width, width, 0, _THICKNESS / _LAYER)

    def by_rock(chances: Array) -> tuple[Array, Array]:
        sums, counts = sample.by_layer(np.tensordot(same, chances, 1), axis)
        return sums / (counts + 1e-9), counts

    expected, counts = by_rock(priors.proportions.take(layer_numbers(priors.axis, sample.flattened), axis=1))
    from_wells, totals = weighted_smooth(expected, counts, widths) + 1e-4, counts.sum(axis=(0, 1))
    free = totals[0] > 0
    free[[0, -1]] = False  # A cube's edges continue, and beyond the targets the wells' proportions stand.
    for _, top, base in assumed.given:
        free &= (axis.times < top - _LAYER) | (axis.times > base + _LAYER)
    names = [Facies(name) for name in assumed.names.values()]
    sought = same @ [name.is_sand or name.is_pay for name in names] > 0
    shales = np.array([name.lithology == "shale" for name in names])
    background = same[priors.proportions.sum(axis=1).argmax()] > 0 if not shales.any() else shales
    for _ in range(_ROUNDS):
        found = by_rock(sample.posterior(evidence, priors))[0]
        whole = weighted_smooth((found * counts).sum(axis=(0, 1)) / (totals + 1e-9), totals, widths[2:])
        local = (1 - _FROM_SURVEY - _FROM_WELLS) * weighted_smooth(found, counts, widths)
        local += _FROM_SURVEY * whole + _FROM_WELLS * from_wells + 1e-4
        excess = np.log((local * counts).sum(axis=(0, 1, 3)) / (from_wells * counts).sum(axis=(0, 1, 3)))
        bias = _DOUBTED * np.maximum(excess, 0) * ~background + _SOUGHT * sought
        tilt = (np.log(local / from_wells) - bias[:, None]) * free
        priors = replace(priors, tilt=sample.nodes.cube(axis, tilt.round(2), max(int(width / 1.5), 1)))
    return priors
