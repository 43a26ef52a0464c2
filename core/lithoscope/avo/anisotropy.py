"""PP reflectivity between weakly anisotropic layers (Thomsen, 1986; Rüger, 1997)."""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.interface import Contrasts
from lithoscope.avo.linear import linear_pp
from lithoscope.records import record
from lithoscope.rockphysics.backus import Vti


@record
class Anisotropy:
    """Thomsen's parameters. For a horizontal axis they are Rüger's ε⁽ⱽ⁾ and δ⁽ⱽ⁾, and γ about that axis.

    Attributes
    ----------
    epsilon, delta, gamma : array_like
        Dimensionless, and small.

    References
    ----------
    Thomsen (1986); Rüger (1997).
    """

    epsilon: ArrayLike = 0.0
    delta: ArrayLike = 0.0
    gamma: ArrayLike = 0.0

    @classmethod
    def of_vti(
        cls, c11: ArrayLike, c33: ArrayLike, c13: ArrayLike, c44: ArrayLike, c66: ArrayLike
    ) -> "Anisotropy":
        """From stiffnesses in any one unit, for a vertical symmetry axis: layering, or shale.

        Parameters
        ----------
        c11, c33, c13, c44, c66 : array_like
            Stiffnesses, in any one unit.

        Returns
        -------
        Anisotropy
            Thomsen's parameters.
        """
        medium = Vti(*floats(c11, c13, c33, c44, c66, 1.0))
        return cls(medium.epsilon, medium.delta, medium.gamma)

    @classmethod
    def of_hti(
        cls, c11: ArrayLike, c33: ArrayLike, c13: ArrayLike, c44: ArrayLike, c55: ArrayLike
    ) -> "Anisotropy":
        """For a symmetry axis along x₁: vertical fractures. C66 equals C55, and γ = (C44 − C66) / 2C66.

        Parameters
        ----------
        c11, c33, c13, c44, c55 : array_like
            Stiffnesses, in any one unit.

        Returns
        -------
        Anisotropy
            Rüger's parameters.
        """
        return cls.of_vti(c11, c33, c13, c55, c44)

    def term(self, theta: Array, k: ArrayLike, azimuth: ArrayLike | None) -> Array:
        """What a layer adds to ln EI at angles in radians, of which half the contrast is its reflectivity.

        Parameters
        ----------
        theta : ndarray
            Angles in radians, ``[angle]``.
        k : array_like
            (Vs/Vp)².
        azimuth : array_like, optional
            Degrees from a horizontal symmetry axis. Without it the axis is vertical.

        Returns
        -------
        ndarray
            ``[..., angle]``.
        """
        epsilon, delta, gamma = (v[..., None] for v in floats(self.epsilon, self.delta, self.gamma))
        sin2, tan2 = np.sin(theta) ** 2, np.tan(theta) ** 2
        if azimuth is None:
            return (delta + epsilon * tan2) * sin2
        along = np.cos(np.radians(np.asarray(azimuth, dtype=float)))[..., None] ** 2
        return (delta + 8 * gamma * k + (epsilon * along + delta * (1 - along)) * tan2) * along * sin2


def anisotropic_pp(
    vp1: ArrayLike,
    vs1: ArrayLike,
    density1: ArrayLike,
    vp2: ArrayLike,
    vs2: ArrayLike,
    density2: ArrayLike,
    angles: ArrayLike,
    *,
    upper: Anisotropy = Anisotropy(),
    lower: Anisotropy = Anisotropy(),
    azimuth: ArrayLike | None = None,
    mean_angle: bool = True,
) -> Array:
    """Rüger's PP coefficient, with the angle of incidence (degrees) as its last axis. Velocities are vertical.

    Without an ``azimuth`` the symmetry axis is vertical, and the isotropic coefficient gains Δδ/2 · sin²θ +
    Δε/2 · sin²θ tan²θ. With one, in degrees from the axis, the layers share a horizontal axis, and Vs is that
    of the fast shear wave. The azimuth broadcasts with the layers.

    Parameters
    ----------
    vp1, vs1, density1 : array_like
        P and S velocity (m/s) and density (kg/m³) of the upper layer.
    vp2, vs2, density2 : array_like
        The same of the lower layer.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    upper, lower : Anisotropy
        The anisotropy of each layer.
    azimuth : array_like, optional
        Degrees from a horizontal symmetry axis. Without it the axis is vertical.
    mean_angle : bool
        Whether to use the mean of the angles of incidence and transmission.

    Returns
    -------
    ndarray
        ``[..., angle]``.

    References
    ----------
    Thomsen (1986); Rüger (1997).
    """
    properties = (vp1, vs1, density1, vp2, vs2, density2)
    c = Contrasts.of(*properties)
    theta = c.angle(angles, mean_angle)
    added = lower.term(theta, c.k, azimuth) - upper.term(theta, c.k, azimuth)
    return linear_pp(*properties, angles, mean_angle=mean_angle) + added / 2
