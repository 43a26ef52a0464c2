"""Facies down a trace as a Markov chain (Krumbein and Dacey, 1969) whose proportions vary with depth.

Rock i gives way to rock j at the rate sᵢⱼ πⱼ(t), where π are the prior proportions. With s symmetric the
chain keeps those proportions, whatever they are, and s alone sets how thick beds are and which touch.
"""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped
from lithoscope.statistics.facies.contacts import Families
from lithoscope.statistics.facies.priors import Priors, same_rock
from lithoscope.statistics.facies.wells import LabelledWell

MARGIN_SAMPLES = 12
"""Samples above and below that smoothing draws on."""

_FLUID_LENGTH = 0.15
"""Seconds over which a column forgets whether it is charged."""
_OUT_OF_ORDER = 0.05


@record
class MarkovChain:
    """``rates`` are s, ``[facies, facies]`` per second. The facies of one of ``families`` count as one rock."""

    rates: Array
    families: Families = ()

    def __post_init__(self) -> None:
        shaped("rates", self.rates, len(self.rates), len(self.rates))
        require(self.rates.min() >= 0, "The rates of a Markov chain cannot be negative.")
        require(all(0 <= k < len(self.rates) for f in self.families for k in f), "A family names no facies.")

    @classmethod
    def fit(cls, wells: Sequence[LabelledWell], priors: Priors, families: Families = ()) -> "MarkovChain":
        """Each rate is the boundaries seen over the chances of one, and leans on the rate of all pairs."""
        count = len(priors.proportions)
        seen, exposure = np.zeros((2, count, count))
        for well in wells:
            pairs = (well.beds[:-1] >= 0) & (well.beds[1:] >= 0)
            upper, lower = well.beds[:-1][pairs], well.beds[1:][pairs]
            np.add.at(seen, (upper, lower), 1)
            chances = priors.at(well.layers, well.times)[:, 1:][:, pairs]
            exposure += (upper == np.arange(count)[:, None]) @ chances.T * well.traces.logs.axis.interval
        same = same_rock(families, count)
        seen, exposure = (same @ (each + each.T) @ same * (1 - same) for each in (seen, exposure))
        usual = (seen.sum() + 2) / (exposure.sum() + 0.02)
        return cls((seen + 3) / (exposure + 3 / usual) * (1 - same), families)

    def simulate(self, priors: Array, interval: float, random: np.random.Generator) -> Array:
        """Facies ``[well, layer]`` for priors ``[facies, well, layer]``, in layers ``interval`` seconds thick."""
        count, wells, layers = priors.shape
        by_layer = np.ascontiguousarray(priors.transpose(2, 1, 0))
        draws, rates = random.random((layers, wells, 1)), self.rates * interval
        # Where the proportions jump, as at a horizon, the chain starts afresh.
        fresh = np.abs(np.diff(by_layer, axis=0, prepend=9)).sum(axis=-1) > 0.3
        beds, current = np.empty((wells, layers), np.intp), np.zeros(wells, np.intp)
        for n in range(layers):
            moves = np.where(fresh[n, :, None], by_layer[n], rates[current] * by_layer[n]).cumsum(axis=1)
            new = (draws[n] * np.maximum(moves[:, -1:], 1) >= moves).sum(axis=1)
            beds[:, n] = current = np.where(new < count, new, current)
        for family in self.families:
            beds = _charged(beds, family, priors, interval, random)
        return beds

    def smooth(self, likelihoods: Array, priors: Array, interval: float) -> Array:
        """Likelihoods ``[facies, ..., sample]`` times what the ``MARGIN_SAMPLES`` samples to each side say of each.

        These are the messages of the forward-backward recursion (Baum et al., 1970), cut off so that a window
        of a trace gives what the whole does. A heavier fluid seldom lies straight on a lighter one.
        """
        pairs = np.minimum(-np.expm1(-self.rates * interval), 1.0)
        for family in self.families:
            order = np.arange(len(family))
            pairs[np.ix_(family, family)] = 0.3 * np.where(order[:, None] < order, 1, _OUT_OF_ORDER)
        np.fill_diagonal(pairs, 0)
        live = np.isfinite(likelihoods).all(axis=0)
        evidence, result = np.where(live, likelihoods, 0.0), likelihoods
        for flip, affinity in ((slice(None), pairs), (slice(None, None, -1), pairs.T)):
            own, prior = evidence[..., flip], priors[..., flip]
            stay = 1 - np.tensordot(affinity, prior, 1)
            message = np.ones_like(own)
            for _ in range(MARGIN_SAMPLES):
                belief = (own * message)[..., :-1]
                passed = (
                    belief * stay[..., :-1] + np.tensordot(affinity.T, belief * prior[..., :-1], 1) + 1e-30
                )
                message[..., 1:] = passed / passed.max(axis=0)
            result = result * message[..., flip]
        return result


def _charged(
    beds: Array, family: Sequence[int], priors: Array, interval: float, random: np.random.Generator
) -> Array:
    """Beds with the fluids of one family drawn afresh, so that the lighter lie above the heavier.

    A draw from 0 to 1 picks the fluid. It rises with depth and wraps, as it would from one trap to the next.
    """
    wells, layers = beds.shape
    speed = random.random((wells, 1)) * interval / _FLUID_LENGTH
    draw = (random.random((wells, 1)) + speed * np.arange(layers)) % 1
    bounds = priors[list(family)].cumsum(axis=0)
    return np.where(
        np.isin(beds, family), np.array(family)[(draw * bounds[-1] > bounds[:-1]).sum(axis=0)], beds
    )
