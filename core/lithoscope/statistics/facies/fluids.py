"""Fits each compartment's column of fluids to its own wells and its own seismic."""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.compartments import Compartments
from lithoscope.data.geometry import TimeAxis
from lithoscope.statistics.classifiers.bayes import softmax
from lithoscope.statistics.facies.charge import STEP, Charge, contact_range, fluid_column
from lithoscope.statistics.facies.contacts import Column
from lithoscope.statistics.facies.fitting import Assumptions
from lithoscope.statistics.facies.priors import Priors
from lithoscope.statistics.facies.sample import SurveySample
from lithoscope.statistics.facies.wells import LabelledWell

_PATCHES, _BED = 40, 0.03
"""Neighbouring samples share their errors. A survey is worth so many tests of each so many seconds."""
_WELL_LAYER = 3.0
"""The ln odds that a logged layer gives against any other fluid at its depth."""
_BLUR = 0.002
"""Seconds by which a contact's time wanders, with the velocities above it."""
_ELSEWHERE = 0.02
"""The chance that a place is cut off from its compartment, and may hold any fluid."""


def fit_charge(
    sample: SurveySample, evidence: Array, priors: Priors, zone: int, family: tuple[int, ...],
    wells: Sequence[LabelledWell], assumed: Assumptions,
) -> Charge:  # fmt: skip
    """The fluids of one rock in one zone."""
    from scipy.ndimage import gaussian_filter1d

    compartments, chance = assumed.compartments, assumed.charge_chance
    axis = TimeAxis(float(sample.times[0]), STEP, int(np.ptp(sample.times) / STEP) + 2)
    seen, present = _seen(sample, evidence, priors, zone, family, compartments, axis)
    logged = np.array([_logged(well, zone, family, compartments, axis) for well in wells])
    met = logged.sum(axis=(2, 3)) > 0
    shares = np.zeros(seen.shape)
    chances, factors = np.zeros((2, len(compartments)))
    for k, layers in enumerate(logged.sum(axis=0)):
        crest = int(np.argmax(present[k] + layers.sum(axis=0) > 0))
        factors[k] = fluid_column(seen[k, :, crest:], chance)[1]
        column = fluid_column((seen[k] - _WELL_LAYER * (layers.sum(axis=0) - layers))[:, crest:], chance)[0]
        shares[k], chances[k] = np.pad(column, [(0, 0), (crest, 0)], mode="edge"), 1 - column[-1, 0]
        if layers[:-1].any():
            chances[k] = 1.0
            if not Column.fit([w for w, there in zip(wells, met[:, k], strict=True) if there], family, zone):
                # Stacked pay has no one contact, so the wells' own shares stand at all depths.
                shares[k] = ((layers.sum(axis=1) + 0.5) / (layers.sum() + 0.5 * len(family)))[:, None]
    counts = met.sum(axis=0)
    for k, other in np.argwhere(np.isfinite(compartments.saddles)):
        saddle = _levels(compartments.saddles[k, other], axis)
        if not counts[k] and counts[other] and (joined := 1 - shares[other, -1, saddle]) > 0.5:
            shares[k] += joined * (shares[other] - shares[k])  # A proven column reaches below their saddle.
            chances[k] += joined * (1 - chances[k])
    shares = gaussian_filter1d(shares, _BLUR / STEP, mode="nearest")
    contacts = np.array([contact_range(1 - each[-1], axis) for each in shares])
    shares = ((1 - _ELSEWHERE) * shares + _ELSEWHERE / len(family)).astype(np.float32)
    return Charge(zone, family, axis, shares, chances, factors, counts.astype(np.int32), contacts)


def _levels(times: Array, axis: TimeAxis) -> Array:
    return np.clip(np.rint((times - axis.start) / axis.interval), 0, axis.count - 1).astype(np.intp)


def _seen(
    sample: SurveySample, evidence: Array, priors: Priors, zone: int, family: tuple[int, ...],
    compartments: Compartments, axis: TimeAxis,
) -> tuple[Array, Array]:  # fmt: skip
    """The ln likelihood of each fluid ``[compartment, fluid, time]``, and how much of the rock is at each time."""
    inside = (priors.structure.zone(sample.flattened) == zone) & sample.live
    cells = (compartments.at(*sample.lines) * axis.count + _levels(sample.times, axis))[inside]
    current, likelihood = sample.priors(priors)[:, inside], softmax(evidence[:, inside], axis=0)
    rock, others = (
        current[list(family)].sum(axis=0),
        np.delete(current * likelihood, family, axis=0).sum(axis=0),
    )
    *sums, present = (
        np.bincount(cells, each, len(compartments) * axis.count).reshape(-1, axis.count)
        for each in (*np.log(others + rock * likelihood[list(family)] + 1e-6), rock)
    )
    worth = (sample.times[1] - sample.times[0]) / _BED * min(_PATCHES / len(inside), 0.25)
    return np.stack(sums, axis=1) * worth, present


def _logged(
    well: LabelledWell, zone: int, family: tuple[int, ...], compartments: Compartments, axis: TimeAxis
) -> Array:
    """How many of a well's layers hold each fluid, ``[compartment, fluid, time]``."""
    traces, counts = well.traces, np.zeros((len(compartments), len(family), axis.count))
    numbers = compartments.at(
        *(np.interp(well.times, traces.axis.times, x) for x in (traces.inline, traces.crossline))
    )
    for fluid, facies in enumerate(family):
        met = (well.beds == facies) & (well.structure.zone(well.layers) == zone)
        np.add.at(counts[:, fluid], (numbers[met], _levels(well.times[met], axis)), 1)
    return counts
