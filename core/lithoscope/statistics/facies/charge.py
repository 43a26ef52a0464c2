"""Whether each compartment holds hydrocarbon, and down to where: from its own wells and its own seismic.

Down a compartment the fluids can only get heavier. So its column is a hidden Markov chain in two-way time, whose
first state is dry or charged, and whose steps are the contacts.
"""

import numpy as np

from lithoscope.arrays import Array
from lithoscope.compiled import kernel
from lithoscope.data.geometry import TimeAxis
from lithoscope.records import record
from lithoscope.statistics.checks import require, shaped

STEP = 0.002
"""Seconds between the times at which a contact may lie."""
_USUAL_COLUMN = 0.1
"""The mean height of a column, in seconds, before any evidence."""


@record
class Charge:
    """The fluids of one rock in one zone: ``shares`` ``[compartment, fluid, time]`` of its ``facies``, lightest first.

    ``chance`` is each compartment's of holding any hydrocarbon, ``evidence`` the ln of the Bayes factor that its
    seismic gives for that, and ``wells`` how many met the rock in it. ``contacts`` ``[compartment, 3]`` are
    the ``contact_range`` of the base of the hydrocarbon, if there is any.
    """

    zone: int
    facies: tuple[int, ...]
    axis: TimeAxis
    shares: Array
    chance: Array
    evidence: Array
    wells: Array
    contacts: Array

    def __post_init__(self) -> None:
        shaped("shares", self.shares, len(self.chance), len(self.facies), self.axis.count)
        require(
            self.axis.interval > 0 and self.shares.min() >= 0, "The shares of the fluids cannot be negative."
        )

    def at(self, compartments: Array, times: Array) -> Array:
        """The shares ``[fluid, ...]``. The arguments broadcast."""
        level = np.clip((times - self.axis.start) / self.axis.interval + 0.5, 0, self.axis.count - 1).astype(
            np.intp
        )
        return (
            self.shares.swapaxes(0, 1)
            .reshape(len(self.facies), -1)
            .take(compartments * self.axis.count + level, axis=1)
        )


def fluid_column(ln_likelihood: Array, chance: float) -> tuple[Array, float]:
    """The probability of each fluid ``[fluid, time]`` from the crest down, and the ln Bayes factor for a charge.

    The last fluid is brine. ``chance`` is the prior probability of any other at the crest.
    """
    fluids = len(ln_likelihood)
    ln_likelihood = ln_likelihood - ln_likelihood[-1]
    stay = np.exp(-STEP / _USUAL_COLUMN)
    heavier = np.triu(np.ones((fluids, fluids)), 1)
    steps = stay * np.eye(fluids) + (1 - stay) * heavier / np.maximum(heavier.sum(axis=1, keepdims=True), 1)
    steps[-1, -1] = 1
    with np.errstate(divide="ignore"):
        ln_steps = np.log(steps)
    ln_likelihood = np.ascontiguousarray(ln_likelihood.T, float)
    first = np.log([*[chance / (fluids - 1)] * (fluids - 1), 1 - chance])
    forward = _passed(first, ln_likelihood, ln_steps.T.copy())
    backward = _passed(np.zeros(fluids), ln_likelihood[::-1].copy(), ln_steps)[::-1]
    both = forward + ln_likelihood + backward
    odds = np.logaddexp.reduce(both[0, :-1]) - both[0, -1]
    return np.exp(both - np.logaddexp.reduce(both, axis=1, keepdims=True)).T, float(
        odds - np.log(chance / (1 - chance))
    )


@kernel
def _passed(first: Array, ln_likelihood: Array, ln_steps: Array) -> Array:
    """What all earlier times say of each fluid, as logarithms ``[time, fluid]``. Steps are ``[to, from]``."""
    count, fluids = ln_likelihood.shape
    messages = np.empty((count, fluids))
    for fluid in range(fluids):
        messages[0, fluid] = first[fluid]
    for n in range(1, count):
        for fluid in range(fluids):
            total = -np.inf
            for k in range(fluids):
                total = np.logaddexp(total, messages[n - 1, k] + ln_likelihood[n - 1, k] + ln_steps[fluid, k])
            messages[n, fluid] = total
    return messages


def contact_range(lighter: Array, axis: TimeAxis) -> Array:
    """The times above which a contact lies with a chance of 10, 50 and 90%, from the chance of hydrocarbon by time.

    They are NaN where that chance does not fall with depth.
    """
    fallen = np.maximum.accumulate(1 - lighter / max(lighter[0], 1e-30))
    return np.interp([0.1, 0.5, 0.9], fallen, axis.times, right=np.nan)
