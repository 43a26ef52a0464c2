"""Empirical laws of velocity and density, in SI.

They describe brine-filled, mostly consolidated rock. They are too stiff for a sorting trend, and must not
drive a fluid substitution. A result that is no velocity is NaN.
"""

from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, VELOCITY, units
from lithoscope.errors import InputError
from lithoscope.rockphysics.elastic import Rock
from lithoscope.rockphysics.granular import share_of
from lithoscope.rockphysics.petrophysics import bulk_density


@units(porosity=FRACTION, clay=FRACTION)
def han(porosity: ArrayLike, clay: ArrayLike) -> Rock:
    """Shaly sandstones with water at 40 MPa (Han, Nur and Morgan, 1986). The density is that of quartz rock.

    Parameters
    ----------
    porosity : array_like
        Total porosity, as a fraction.
    clay : array_like
        Clay as a fraction of the solid.

    Returns
    -------
    Rock
        In m/s and kg/m³. The arguments broadcast.

    References
    ----------
    Han, Nur and Morgan (1986).
    """
    phi, c = share_of(porosity, 1.0), share_of(clay, 1.0)
    vp, vs = 5590 - 6930 * phi - 2180 * c, 3520 - 4910 * phi - 1890 * c
    return Rock(vp, vs, bulk_density(phi, 2650, 1000)).where(vs > 0)


@units(porosity=FRACTION)
def wyllie(porosity: ArrayLike, v_mineral: ArrayLike, v_fluid: ArrayLike) -> Array:
    """The time average, 1/V = φ/Vfl + (1 − φ)/V₀ (Wyllie, Gregory and Gardner, 1956).

    Parameters
    ----------
    porosity : array_like
        Total porosity, as a fraction.
    v_mineral, v_fluid : array_like
        Velocity of the solid and of the fluid, in m/s.

    Returns
    -------
    ndarray
        P velocity, in m/s. The arguments broadcast.

    References
    ----------
    Wyllie, Gregory and Gardner (1956).
    """
    phi, (mineral, fluid) = share_of(porosity, 1.0), floats(v_mineral, v_fluid)
    return 1 / (phi / fluid + (1 - phi) / mineral)


def wyllie_porosity(vp: ArrayLike, v_mineral: ArrayLike, v_fluid: ArrayLike) -> Array:
    """The sonic porosity: the time average solved for φ.

    Parameters
    ----------
    vp : array_like
        P velocity, in m/s.
    v_mineral, v_fluid : array_like
        Velocity of the solid and of the fluid, in m/s.

    Returns
    -------
    ndarray
        A fraction. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    logged, mineral, fluid = floats(vp, v_mineral, v_fluid)
    return share_of(1 / logged - 1 / mineral, 1 / fluid - 1 / mineral)[()]


@units(porosity=FRACTION)
def raymer(porosity: ArrayLike, v_mineral: ArrayLike, v_fluid: ArrayLike) -> Array:
    """V = (1 − φ)²V₀ + φVfl, up to a porosity of 0.37 (Raymer, Hunt and Gardner, 1980).

    Parameters
    ----------
    porosity : array_like
        Total porosity, as a fraction.
    v_mineral, v_fluid : array_like
        Velocity of the solid and of the fluid, in m/s.

    Returns
    -------
    ndarray
        P velocity, in m/s. The arguments broadcast.

    References
    ----------
    Raymer, Hunt and Gardner (1980).
    """
    phi, (mineral, fluid) = 0.37 * share_of(porosity, 0.37), floats(v_mineral, v_fluid)
    return (1 - phi) ** 2 * mineral + phi * fluid


@units(porosity=FRACTION)
def raiga_clemenceau(porosity: ArrayLike, v_mineral: ArrayLike, exponent: ArrayLike = 1.6) -> Array:
    """V = V₀(1 − φ)ˣ, with x = 1.6 for quartz, 1.76 for calcite and 2 for dolomite (Raiga-Clemenceau, 1988).

    Parameters
    ----------
    porosity : array_like
        Total porosity, as a fraction.
    v_mineral : array_like
        Velocity of the solid, in m/s.
    exponent : array_like
        The x of the mineral.

    Returns
    -------
    ndarray
        P velocity, in m/s. The arguments broadcast.

    References
    ----------
    Raiga-Clemenceau (1988).
    """
    mineral, x = floats(v_mineral, exponent)
    return mineral * (1 - share_of(porosity, 1.0)) ** x


@units(vp=VELOCITY)
def gardner(vp: ArrayLike, scale: float = 1741.0, exponent: float = 0.25) -> Array:
    """Density in kg/m³: ``scale`` times Vp in km/s to the ``exponent`` (Gardner, Gardner and Gregory, 1974).

    Parameters
    ----------
    vp : array_like
        P velocity, in m/s.
    scale : float
        Density at 1 km/s, in kg/m³.
    exponent : float
        The power of Vp.

    Returns
    -------
    ndarray
        In kg/m³.

    References
    ----------
    Gardner, Gardner and Gregory (1974).
    """
    (velocity,) = floats(vp)
    return scale * (np.where(velocity > 0, velocity, np.nan) / 1e3) ** exponent


@dataclass(frozen=True)
class PressureLaw:
    """V(P) = ``limit``·(1 − ``drop``·e^(−P/``scale``)) for a dry core, with effective pressures in Pa.

    Cores are damaged by their recovery, so take the result as the most that the rock in place could change.

    Attributes
    ----------
    limit : float
        Velocity at high pressure, in m/s.
    drop : float
        The fraction of it that is lost with no load.
    scale : float
        In Pa.
    """

    limit: float
    drop: float
    scale: float

    def __post_init__(self) -> None:
        if not (self.limit > 0 and 0 <= self.drop < 1 and self.scale > 0):
            raise InputError("A pressure law needs a positive limit and scale, and a drop from 0 to below 1.")

    @classmethod
    def fit(cls, pressure: ArrayLike, velocity: ArrayLike) -> "PressureLaw":
        """The law through measurements on a dry core.

        Parameters
        ----------
        pressure : array_like
            Effective pressure, in Pa.
        velocity : array_like
            In m/s, at each pressure.

        Returns
        -------
        PressureLaw
            The fitted law.
        """
        from scipy.optimize import least_squares

        p, v = floats(pressure, velocity)
        p, v = p[np.isfinite(p + v)], v[np.isfinite(p + v)]
        if len(np.unique(p)) < 3 or p.min() < 0 or v.min() <= 0:
            raise InputError("A pressure law needs positive velocities at three pressures or more.")
        units = np.array([v.max(), 1.0, p.max()])
        found = least_squares(
            lambda x: cls(*x * units).velocity(p) / v - 1,
            [1, 0.3, 0.3],
            bounds=([0.1, 0, 1e-3], [5, 0.999, 50]),
        )
        return cls(*map(float, found.x * units))

    def velocity(self, pressure: ArrayLike) -> Array:
        """The velocity at an effective pressure.

        Parameters
        ----------
        pressure : array_like
            Effective pressure, in Pa.

        Returns
        -------
        ndarray
            In m/s.
        """
        return self.limit * (1 - self.drop * np.exp(-floats(pressure)[0] / self.scale))

    def moved(self, velocity: ArrayLike, old: ArrayLike, new: ArrayLike) -> Array:
        """Another dry rock's velocity, taken from the ``old`` to the ``new`` pressure.

        Parameters
        ----------
        velocity : array_like
            In m/s.
        old, new : array_like
            Effective pressures, in Pa.

        Returns
        -------
        ndarray
            In m/s. The arguments broadcast.
        """
        return floats(velocity)[0] * self.velocity(new) / self.velocity(old)
