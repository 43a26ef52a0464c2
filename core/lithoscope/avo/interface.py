"""The two layers of an interface, and the angles at which a wave meets it."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.errors import InputError
from lithoscope.records import record


def incidence(angles: ArrayLike) -> Array:
    """Angles of incidence in degrees, checked, as radians with at least one axis."""
    theta = np.radians(np.atleast_1d(np.asarray(angles, dtype=float)))
    if np.any(np.abs(theta) >= np.pi / 2):
        raise InputError("angles must be below 90 degrees.")
    return theta


def possible(vp: Array, vs: Array, density: Array) -> Array:
    """Where a solid or a fluid can have these properties: no negative density or modulus."""
    return (density > 0) & (vp > 0) & (vs >= 0) & (4 * vs**2 < 3 * vp**2)


def layers(*properties: ArrayLike) -> tuple[Array, ...]:
    """Vp, Vs and density above, then below, with a last axis for the angle. An impossible pair is NaN."""
    values = floats(*properties)
    sound = possible(*values[:3]) & possible(*values[3:])
    return tuple(np.where(sound, value, np.nan)[..., None] for value in values)


def contrast(upper: Array, lower: Array) -> Array:
    """Lower minus upper, over their mean. Two zeros have no contrast."""
    total = upper + lower
    return 2 * (lower - upper) / np.where(total == 0, 1.0, total)


@record
class Contrasts:
    """ΔVp/Vp, ΔVs/Vs, Δρ/ρ, and k = (Vs/Vp)² of the means, each with a last axis for the angle."""

    vp: Array
    vs: Array
    density: Array
    k: Array

    @classmethod
    def of(cls, *properties: ArrayLike) -> "Contrasts":
        vp1, vs1, density1, vp2, vs2, density2 = layers(*properties)
        k = ((vs1 + vs2) / (vp1 + vp2)) ** 2
        return cls(contrast(vp1, vp2), contrast(vs1, vs2), contrast(density1, density2), k)

    def angle(self, angles: ArrayLike, mean: bool) -> Array:
        """Radians: of incidence, or the mean of incidence and transmission, which is NaN past critical."""
        theta = incidence(angles)
        if not mean:
            return theta
        with np.errstate(invalid="ignore"):
            return (theta + np.arcsin(np.sin(theta) * (2 + self.vp) / (2 - self.vp))) / 2
