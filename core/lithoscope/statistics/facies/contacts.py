"""Fluid contacts, as far as the wells pin them down.

A *family* is one rock with different fluids, lightest first: gas sand, oil sand, brine sand. Contacts are
flat in two-way time, so a strong lateral change of velocity above the reservoir hides them.
"""

from collections.abc import Sequence

import numpy as np

from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.statistics.checks import require
from lithoscope.statistics.facies.wells import LabelledWell

Families = tuple[tuple[int, ...], ...]

_BLUR = 0.002
"""Seconds by which a contact's time wanders, with the velocities above it."""
_UNSEEN = 0.08
"""Seconds below the deepest hydrocarbon within which the contact lies, if no well found water."""
_MOST_MISPLACED = 0.1


@record
class Column:
    """The fluids of one family in one zone.

    ``contacts`` ``[contact, 2]`` are the earliest and latest time of the contact below each of ``facies`` but
    the last. ``doubt`` is the chance that a place is another compartment, where they do not hold.
    """

    zone: int
    facies: tuple[int, ...]
    contacts: Array
    doubt: float

    def __post_init__(self) -> None:
        require(
            self.contacts.shape == (len(self.facies) - 1, 2)
            and np.isfinite(self.contacts).all()
            and 0 <= self.doubt <= 1,
            "A fluid column needs a contact between each two of its facies.",
        )

    @classmethod
    def fit(cls, wells: Sequence[LabelledWell], family: Sequence[int], zone: int) -> "Column | None":
        """The column, or None if the zone has no hydrocarbon or its wells disagree, as in stacked pay."""
        inside = [np.isin(w.beds, family) & (w.structure.zone(w.layers) == zone) for w in wells]
        times = np.concatenate([w.times[mask] for w, mask in zip(wells, inside, strict=True)])
        beds = np.concatenate([w.beds[mask] for w, mask in zip(wells, inside, strict=True)])
        found = [k for k in family[:-1] if k in beds]
        contacts = [_contact(times, np.isin(beds, found[: n + 1])) for n in range(len(found))]
        if not found or None in contacts:
            return None
        penetrations = sum(bool(mask.any()) for mask in inside)
        return cls(zone, (*found, family[-1]), np.array(contacts), 0.25 / (penetrations + 1))

    def shares(self, times: Array) -> Array:
        """The share of each of the facies, ``[facies, ...]``. Any time between a contact's limits is as likely."""
        limits = (self.contacts + np.array([-_BLUR, _BLUR])).tolist()
        above = np.maximum.accumulate(
            [np.clip((late - times) / (late - early), 0, 1) for early, late in limits]
        )
        return (1 - self.doubt) * np.diff(above, axis=0, prepend=0, append=1) + self.doubt / len(self.facies)


def _contact(times: Array, lighter: Array) -> tuple[float, float] | None:
    """From the deepest lighter fluid to the shallowest heavier one, or the span in which the two overlap."""
    upper, lower = np.sort(times[lighter]), np.sort(times[~lighter])
    if not len(lower):
        return upper[-1], upper[-1] + _UNSEEN
    if upper[-1] < lower[0]:
        return upper[-1], lower[0]
    misplaced = len(upper) - np.searchsorted(upper, times) + np.searchsorted(lower, times)
    if misplaced.min() > _MOST_MISPLACED * len(times) or misplaced.min() > min(len(upper), len(lower)) / 3:
        return None
    plausible = times[misplaced <= 2 * misplaced.min()]
    return plausible.min(), plausible.max()
