"""What the wells say of the facies at any place, before the seismic is looked at."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithoscope.arrays import Array
from lithoscope.data.compartments import Compartments
from lithoscope.data.geometry import TimeAxis
from lithoscope.data.layer_cube import LayerCube
from lithoscope.data.structure import Structure
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.facies.charge import Charge
from lithoscope.statistics.facies.contacts import Column, Families
from lithoscope.statistics.facies.wells import LabelledWell

_STEP, _MARGIN = 0.001, 0.3
_WIDTHS = (0.036, 0.012, 0.004)
"""Seconds over which proportions may be smoothed along the wells."""
_BED = 0.012
"""Seconds of log that count as one independent observation."""
_HABIT = np.array([6.0, 3.0, 0.7, 0.3])
"""Observations' worth of belief in the zone's mean, and in each of the widths."""


@record
class Priors:
    """The facies' proportions ``[facies, layer]`` in flattened time, and the fluid ``columns`` that split them.

    Those are the wells'. Away from the wells the seismic corrects them: ``tilt`` is ln of a factor on each facies'
    proportion, and ``charges`` split the fluids in each of the ``compartments`` in place of the columns.
    """

    structure: Structure
    axis: TimeAxis
    proportions: Array
    columns: tuple[Column, ...] = ()
    tilt: LayerCube | None = None
    compartments: Compartments | None = None
    charges: tuple[Charge, ...] = ()

    def __post_init__(self) -> None:
        shaped("proportions", self.proportions, None, self.axis.count)
        require(
            self.axis.interval > 0
            and self.proportions.min() >= 0
            and np.allclose(self.proportions.sum(axis=0), 1),
            "The prior proportions must add to 1.",
        )
        require(
            all(0 <= k < len(self.proportions) for c in self.columns for k in c.facies),
            "A contact names no facies.",
        )
        count = len(self.compartments) if self.compartments else 0
        require(
            all(
                len(c.chance) == count and set(c.facies) <= set(range(len(self.proportions)))
                for c in self.charges
            )
            and (self.tilt is None or self.tilt.values.shape[2] == len(self.proportions)),
            "The priors away from the wells do not fit the facies or the compartments.",
        )

    @classmethod
    def fit(cls, wells: Sequence[LabelledWell], count: int, families: Families = ()) -> "Priors":
        """Vertical proportion curves, as detailed as the wells can predict of each other.

        The zone's mean and curves of several widths are mixed in the shares that best predict each well's
        rocks from the rest (stacking: Wolpert, 1992). So layer-cake geology gets sharp curves and channels
        get flat ones.
        """
        structure = wells[0].structure
        ends = np.concatenate([structure.levels, *(w.layers[[0, -1]] for w in wells)])
        first, last = np.floor((ends.min() - _MARGIN) / _STEP), np.ceil((ends.max() + _MARGIN) / _STEP)
        axis = TimeAxis(float(first * _STEP), _STEP, int(last - first) + 1)
        zones = structure.zone(axis.times)
        seen = np.array([thickness_by_layer(well, axis, count) for well in wells]) / _BED
        weights = _HABIT / _HABIT.sum()
        if len(wells) > 1:
            same = same_rock(families, count)
            chances = np.hstack([(same @ _curves(seen.sum(axis=0) - own, zones))[:, own > 0] for own in seen])
            for _ in range(30):
                credit = weights[:, None] * chances / (weights @ chances) @ seen[seen > 0] + _HABIT
                weights = credit / credit.sum()
        proportions = np.tensordot(weights, _curves(seen.sum(axis=0), zones), 1)
        columns = (Column.fit(wells, family, zone) for family in families for zone in range(zones.max() + 1))
        return cls(structure, axis, proportions, tuple(filter(None, columns)))

    def at(self, flattened: Array, times: Array, lines: tuple[Array, Array] | None = None) -> Array:
        """The priors ``[facies, ...]`` at flattened times and at the two-way times that broadcast to them.

        Without ``lines``, the inlines and crosslines ``[trace, 1 or sample]``, they are those of the wells alone.
        """
        priors = self.proportions.astype(np.float32).take(layer_numbers(self.axis, flattened), axis=1)
        replaced = {(each.zone, each.facies[-1]) for each in self.charges if lines}
        splits: list[tuple[Column | Charge, Array]]
        splits = [(c, c.shares(times)) for c in self.columns if (c.zone, c.facies[-1]) not in replaced]
        if lines and self.tilt:
            priors *= np.exp(self.tilt.at(*lines, flattened))
            priors /= priors.sum(axis=0)
        bounds = [-np.inf, *self.structure.levels.tolist(), np.inf]
        splits += [
            (c, c.at(self.compartments.at(*lines), times))
            for c in self.charges
            if lines and self.compartments
        ]
        for column, shares in splits:
            inside = (flattened >= bounds[column.zone]) & (flattened < bounds[column.zone + 1])
            total = sum(priors[k] for k in column.facies)
            for k, share in zip(column.facies, shares.astype(np.float32), strict=True):
                np.multiply(total, share, out=priors[k], where=inside)
        return priors

    def with_undrilled(self, facies: int, source: int, chance: float) -> "Priors":
        """The same with a facies that no well drilled, in the share ``chance`` of its source's place."""
        proportions = self.proportions.copy()
        both = proportions[source] + proportions[facies]
        proportions[facies], proportions[source] = chance * both, (1 - chance) * both
        return replace(self, proportions=proportions)

    def with_given(self, given: Mapping[int, float], top: float = -np.inf, base: float = np.inf) -> "Priors":
        """The same with some proportions set, between two flattened times. The other facies share the rest.

        What is given is not then split again by a contact.
        """
        inside = (self.axis.times >= top) & (self.axis.times < base)
        part, named = self.proportions[:, inside] + 1e-12, list(given)
        part[named] = 0
        part *= max(1 - sum(given.values()), 0) / np.maximum(part.sum(axis=0), 1e-300)
        part[named] = np.array(list(given.values()))[:, None]
        proportions, zones = self.proportions.copy(), self.structure.zone(self.axis.times[inside])
        proportions[:, inside] = part / part.sum(axis=0)
        columns = tuple(c for c in self.columns if c.zone not in zones or given.keys().isdisjoint(c.facies))
        return replace(self, proportions=proportions, columns=columns)


def reweighted(probabilities: Array, old: Array, new: Array) -> Array:
    """Probabilities ``[..., facies]`` under other priors, by Bayes' rule, with the evidence held as it is."""
    weighted = probabilities * (new / np.maximum(old, 1e-6))
    return weighted / np.maximum(weighted.sum(axis=-1, keepdims=True), 1e-30)


def layer_numbers(axis: TimeAxis, flattened: Array) -> Array:
    """The nearest sample of ``axis``. Its ends continue."""
    return np.clip((flattened - axis.start) / axis.interval + 0.5, 0, axis.count - 1).astype(np.intp)


def same_rock(families: Families, count: int) -> Array:
    """1 for each pair of facies that differ at most by their fluid, ``[facies, facies]``."""
    same = np.eye(count)
    for family in families:
        same[np.ix_(family, family)] = 1
    return same


def thickness_by_layer(well: LabelledWell, axis: TimeAxis, count: int) -> Array:
    """Seconds of each facies that a well logged at each flattened time, ``[facies, layer]``."""
    position = np.clip((well.layers - axis.start) / axis.interval, 0, axis.count - 1.001)[well.beds >= 0]
    below, beds = position.astype(np.intp), well.beds[well.beds >= 0]
    seen = np.zeros((count, axis.count))
    np.add.at(seen, (beds, below), below + 1 - position)
    np.add.at(seen, (beds, below + 1), position - below)
    return seen * well.traces.logs.axis.interval


def _curves(seen: Array, zones: Array) -> Array:
    """Proportions ``[curve, facies, layer]``: each zone's mean, then ever finer curves that lean on the last."""
    from scipy.ndimage import gaussian_filter1d

    overall = (seen.sum(axis=1) + 0.5) / (seen.sum() + 0.5 * len(seen))
    curves = np.empty((1 + len(_WIDTHS), *seen.shape))
    for zone in np.unique(zones):
        own = seen[:, zones == zone]
        curve = (own.sum(axis=1, keepdims=True) + 2 * overall[:, None]) / (own.sum() + 2)
        curves[0][:, zones == zone] = curve
        for finer, width in zip(curves[1:], _WIDTHS, strict=True):
            near = gaussian_filter1d(own, width / _STEP, mode="constant") * max(2.5 * width, _BED) / _STEP
            finer[:, zones == zone] = curve = (near + curve) / (near.sum(axis=0) + 1)
    return curves
