"""Isotropic elasticity: moduli, velocities and impedances."""

from typing import Any

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.records import record


@record
class Moduli:
    """The moduli of an isotropic solid.

    Attributes
    ----------
    k, g : ndarray
        Bulk and shear modulus, in Pa.
    """

    k: Array
    g: Array

    @property
    def m(self) -> Array:
        """The P-wave modulus, K + 4G/3."""
        return self.k + 4 / 3 * self.g

    @property
    def poisson(self) -> Array:
        return (3 * self.k - 2 * self.g) / (6 * self.k + 2 * self.g)


@record
class Rock:
    """An isotropic rock, or an array of them, with its moduli and impedances.

    Attributes
    ----------
    vp, vs, density : ndarray
        P and S velocity in m/s, and density in kg/m³.
    """

    vp: Array
    vs: Array
    density: Array

    @classmethod
    def from_moduli(cls, k: ArrayLike, g: ArrayLike, density: ArrayLike) -> "Rock":
        """The rock of these moduli.

        Parameters
        ----------
        k, g : array_like
            Bulk and shear modulus, in Pa.
        density : array_like
            Density, in kg/m³.

        Returns
        -------
        Rock
            In m/s and kg/m³. The arguments broadcast.
        """
        k, g, density = np.broadcast_arrays(*floats(k, g, density))
        with np.errstate(invalid="ignore", divide="ignore"):
            return cls(np.sqrt((k + 4 / 3 * g) / density), np.sqrt(g / density), density.copy()[()])

    @classmethod
    def from_impedance(cls, ai: ArrayLike, vpvs: ArrayLike, density: ArrayLike) -> "Rock":
        """The rock of this impedance and Vp/Vs.

        ``ai`` is in kg/(m²·s). Impedances and ratios of the result do not depend on ``density``.

        Parameters
        ----------
        ai : array_like
            Acoustic impedance, in kg/(m²·s).
        vpvs : array_like
            Vp/Vs.
        density : array_like
            Density, in kg/m³.

        Returns
        -------
        Rock
            In m/s and kg/m³. The arguments broadcast.
        """
        ai, vpvs, density = np.broadcast_arrays(*floats(ai, vpvs, density))
        return cls(ai / density, ai / density / vpvs, density)

    def select(self, index: Any) -> "Rock":
        """The samples that a NumPy index picks.

        Parameters
        ----------
        index : object
            Any NumPy index of the samples.

        Returns
        -------
        Rock
            Those samples.
        """
        return Rock(self.vp[index], self.vs[index], self.density[index])

    def where(self, keep: ArrayLike, other: "Rock | None" = None) -> "Rock":
        """This rock where ``keep`` is true, and elsewhere ``other``, or NaN.

        Parameters
        ----------
        keep : array_like
            Booleans that broadcast with the rock.
        other : Rock, optional
            What stands elsewhere.

        Returns
        -------
        Rock
            The two merged.
        """
        others = (other.vp, other.vs, other.density) if other else floats(np.nan) * 3
        pairs = zip((self.vp, self.vs, self.density), others, strict=True)
        return Rock(*(np.where(keep, own, spare)[()] for own, spare in pairs))

    @property
    def k(self) -> Array:
        return self.density * (self.vp**2 - 4 / 3 * self.vs**2)

    @property
    def g(self) -> Array:
        return self.density * self.vs**2

    @property
    def ai(self) -> Array:
        """Acoustic impedance, in kg/(m²·s)."""
        return self.density * self.vp

    @property
    def vpvs(self) -> Array:
        return self.vp / self.vs

    @property
    def m(self) -> Array:
        """The P-wave modulus, ρVp²."""
        return self.density * self.vp**2

    @property
    def lame(self) -> Array:
        """Lamé's λ = ρ(Vp² − 2Vs²)."""
        return self.m - 2 * self.g

    @property
    def poisson(self) -> Array:
        return (self.vp**2 - 2 * self.vs**2) / (2 * (self.vp**2 - self.vs**2))

    @property
    def young(self) -> Array:
        return 2 * self.g * (1 + self.poisson)

    @property
    def si(self) -> Array:
        """Shear impedance, in kg/(m²·s)."""
        return self.density * self.vs
