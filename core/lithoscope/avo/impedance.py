"""Impedances whose contrasts give the reflectivity at an angle, in kg/(m²·s).

Each is normalized to a reference rock (Whitcombe, 2002), which with ``k`` must be the same for every log and
volume that are compared. Angles are in degrees and make the last axis of the result.
"""

from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.avo.anisotropy import Anisotropy
from lithoscope.avo.interface import incidence, possible
from lithoscope.avo.linear import converted_weights
from lithoscope.data.plausibility import require_one_unit
from lithoscope.errors import InputError


@dataclass(frozen=True)
class Reference:
    """The rock that all elastic impedances leave at its own impedance, and the constant ``k`` = (Vs/Vp)².

    Attributes
    ----------
    vp, vs, density : float
        P and S velocity in m/s, and density in kg/m³.
    k : float
        (Vs/Vp)².

    References
    ----------
    Whitcombe (2002).
    """

    vp: float
    vs: float
    density: float
    k: float = 0.25

    def __post_init__(self) -> None:
        if not (0 < self.vs < self.vp < np.inf and 0 < self.density < np.inf and 0 < self.k < 0.75):
            raise InputError("A reference rock needs 0 < Vs < Vp, a density, and a k from 0 to 0.75.")

    @classmethod
    def of(cls, vp: ArrayLike, vs: ArrayLike, density: ArrayLike) -> "Reference":
        """The means of logs over the zone of interest.

        Parameters
        ----------
        vp, vs, density : array_like
            P and S velocity in m/s, and density in kg/m³.

        Returns
        -------
        Reference
            With k from the same samples.
        """
        logs = np.array(np.broadcast_arrays(*floats(vp, vs, density))).reshape(3, -1)
        logs = logs[:, possible(*logs)]
        if not logs.size:
            raise InputError("No sample has all of Vp, Vs and density.")
        vp0, vs0, density0 = map(float, logs.mean(axis=1))
        return cls(vp0, vs0, density0, float(np.mean((logs[1] / logs[0]) ** 2)))

    def logarithms(self, vp: ArrayLike, vs: ArrayLike, density: ArrayLike) -> tuple[Array, Array, Array]:
        """ln of each property over the reference's, with a last axis for the angle; NaN if impossible.

        Parameters
        ----------
        vp, vs, density : array_like
            P and S velocity in m/s, and density in kg/m³.

        Returns
        -------
        tuple[ndarray, ndarray, ndarray]
            Of Vp, Vs and density, each ``[..., 1]``.
        """
        vp, vs, density = floats(vp, vs, density)
        require_one_unit("vp and the reference's", vp, self.vp, 0.02, 50)
        require_one_unit("density and the reference's", density, self.density, 0.02, 50)
        solid = possible(vp, vs, density) & (vs > 0)
        ratios = (vp / self.vp, vs / self.vs, density / self.density)
        a, b, r = (np.log(np.where(solid, ratio, np.nan))[..., None] for ratio in ratios)
        return a, b, r


def elastic_impedance(
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    angles: ArrayLike,
    reference: Reference,
    *,
    terms: int = 3,
    width: float = 0.0,
    anisotropy: Anisotropy | None = None,
    azimuth: ArrayLike | None = None,
) -> Array:
    """EI = Vp0 ρ0 (Vp/Vp0)^(1 + tan²θ) (Vs/Vs0)^(−8k sin²θ) (ρ/ρ0)^(1 − 4k sin²θ) (Connolly, 1999).

    Two ``terms`` put sin²θ for tan²θ. A ``width`` in degrees gives the impedance of a stack over that range
    about each angle (Mukerji et al., 1998). ``anisotropy`` and ``azimuth`` are as in ``anisotropic_pp``.

    Parameters
    ----------
    vp, vs, density : array_like
        P and S velocity in m/s, and density in kg/m³.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    reference : Reference
        The rock and the k that normalise the impedance.
    terms : int
        2 or 3.
    width : float
        The range of angles in a stack, in degrees.
    anisotropy : Anisotropy, optional
        That of the rock.
    azimuth : array_like, optional
        Degrees from a horizontal symmetry axis. Without it the axis is vertical.

    Returns
    -------
    ndarray
        ``[..., angle]``, in kg/(m²·s).

    References
    ----------
    Connolly (1999); Mukerji et al. (1998).
    """
    if terms not in (2, 3) or width < 0:
        raise InputError("Elastic impedance has 2 or 3 terms, and a width that is not negative.")
    a, b, r = reference.logarithms(vp, vs, density)
    nodes, shares = np.polynomial.legendre.leggauss(8 if width else 1)
    exponent: ArrayLike = 0.0
    for node, share in zip(nodes, shares / 2, strict=True):
        theta = incidence(np.asarray(angles) + node * width / 2)
        sin2 = np.sin(theta) ** 2
        value = (
            a + r + a * (np.tan(theta) ** 2 if terms == 3 else sin2) - 4 * reference.k * sin2 * (2 * b + r)
        )
        added = anisotropy.term(theta, reference.k, azimuth) if anisotropy else 0.0
        exponent = exponent + share * (value + added)
    return reference.vp * reference.density * np.exp(exponent)


def extended_impedance(
    vp: ArrayLike, vs: ArrayLike, density: ArrayLike, chi: ArrayLike, reference: Reference
) -> Array:
    """EEI = AI0 (AI/AI0)^cos χ (GI/AI0)^sin χ, for χ from −90° to 90° (Whitcombe et al., 2002).

    It is acoustic impedance at 0° and gradient impedance at 90°.

    Parameters
    ----------
    vp, vs, density : array_like
        P and S velocity in m/s, and density in kg/m³.
    chi : array_like
        In degrees, from −90 to 90.
    reference : Reference
        The rock and the k that normalise the impedance.

    Returns
    -------
    ndarray
        ``[..., chi]``, in kg/(m²·s).

    References
    ----------
    Whitcombe et al. (2002).
    """
    angle = np.radians(np.atleast_1d(np.asarray(chi, dtype=float)))
    if np.any(np.abs(angle) > np.pi / 2 + 1e-9):
        raise InputError("chi must lie from -90 to 90 degrees.")
    a, b, r = reference.logarithms(vp, vs, density)
    exponent = (a + r) * np.cos(angle) + (a - 4 * reference.k * (2 * b + r)) * np.sin(angle)
    return reference.vp * reference.density * np.exp(exponent)


def converted_impedance(
    vs: ArrayLike, density: ArrayLike, angles: ArrayLike, reference: Reference, *, wave: str = "ps"
) -> Array:
    """Vs0 ρ0 (ρ/ρ0)^a (Vs/Vs0)^b, of a ``ps`` or an ``sp`` reflection (González et al., 2003).

    ``angles`` are always the P wave's. At atan(Vp/Vs) the PS impedance depends on density alone, which can tell
    residual gas from pay.

    Parameters
    ----------
    vs : array_like
        S velocity, in m/s.
    density : array_like
        Density, in kg/m³.
    angles : array_like
        Angles of incidence in degrees, ``[angle]``.
    reference : Reference
        The rock and the k that normalise the impedance.
    wave : str
        ``ps`` or ``sp``.

    Returns
    -------
    ndarray
        ``[..., angle]``, in kg/(m²·s).

    References
    ----------
    González et al. (2003).
    """
    if wave not in ("ps", "sp"):
        raise InputError(f"wave must be 'ps' or 'sp', not '{wave}'.")
    theta, k = incidence(angles), reference.k
    a, b = converted_weights(theta, k)
    scale = np.sqrt(k * (1 - k * np.sin(theta) ** 2)) / np.cos(theta) if wave == "sp" else 1.0
    vs, density = (np.where(values > 0, values, np.nan)[..., None] for values in floats(vs, density))
    exponent = a * np.log(density / reference.density) + b * np.log(vs / reference.vs)
    return reference.vs * reference.density * np.exp(scale * exponent)
