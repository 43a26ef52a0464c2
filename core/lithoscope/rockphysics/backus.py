"""Thin layers as a long wave sees them (Backus, 1962)."""

from collections.abc import Callable, Sequence

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.errors import InputError
from lithoscope.records import record
from lithoscope.rockphysics.bounds import reuss, voigt
from lithoscope.rockphysics.elastic import Rock


@record
class Vti:
    """A medium with a vertical axis of symmetry, and its Thomsen parameters.

    Attributes
    ----------
    c11, c13, c33, c44, c66 : ndarray
        Stiffnesses, in Pa.
    density : ndarray
        Density, in kg/m³.

    References
    ----------
    Thomsen (1986).
    """

    c11: Array
    c13: Array
    c33: Array
    c44: Array
    c66: Array
    density: Array

    @property
    def c12(self) -> Array:
        return self.c11 - 2 * self.c66

    @property
    def vertical(self) -> Rock:
        """The velocities along the axis."""
        return Rock.from_moduli(self.c33 - 4 / 3 * self.c44, self.c44, self.density)

    @property
    def epsilon(self) -> Array:
        return (self.c11 - self.c33) / (2 * self.c33)

    @property
    def gamma(self) -> Array:
        return (self.c66 - self.c44) / (2 * self.c44)

    @property
    def delta(self) -> Array:
        difference = self.c33 - self.c44
        return ((self.c13 + self.c44) ** 2 - difference**2) / (2 * self.c33 * difference)

    @property
    def matrix(self) -> Array:
        """The stiffness ``[..., 6, 6]`` in Voigt's notation."""
        stiffness = np.zeros((*np.shape(self.c11), 6, 6))
        entries = {"00 11": self.c11, "01 10": self.c12, "02 20 12 21": self.c13, "22": self.c33}
        for places, value in (entries | {"33 44": self.c44, "55": self.c66}).items():
            for place in places.split():
                stiffness[..., int(place[0]), int(place[1])] = value
        return stiffness


def backus_average(layers: Rock, mean: Callable[[Array], Array]) -> Rock:
    """The Backus average of thin layers at normal incidence, given a function that takes their mean by thickness.

    Parameters
    ----------
    layers : Rock
        The thin layers, in SI.
    mean : callable
        Takes the thickness-weighted mean of an array of the layers' shape.

    Returns
    -------
    Rock
        The averaged rock, in the shape that ``mean`` gives.

    References
    ----------
    Backus (1962).
    """
    m = 1 / mean(1 / layers.m)
    g = 1 / mean(1 / layers.g)
    return Rock.from_moduli(m - 4 / 3 * g, g, mean(layers.density))


def laminate(fractions: Sequence[ArrayLike], layers: Sequence[Rock]) -> Vti:
    """Isotropic rocks in thin layers, such as laminated sand and shale. Give each with its fluid already in.

    Parameters
    ----------
    fractions : Sequence[array_like]
        The volume fraction of each phase. They add to 1, and each may be an array.
    layers : Sequence[Rock]
        The saturated rock of each phase.

    Returns
    -------
    Vti
        Stiffnesses in Pa, and density in kg/m³. The arguments broadcast.

    References
    ----------
    Backus (1962).
    """
    c33 = reuss(fractions, [layer.m for layer in layers])
    ratio = voigt(fractions, [layer.lame / layer.m for layer in layers])
    return Vti(
        voigt(fractions, [layer.m - layer.lame**2 / layer.m for layer in layers]) + c33 * ratio**2,
        c33 * ratio,
        c33,
        reuss(fractions, [layer.g for layer in layers]),
        voigt(fractions, [layer.g for layer in layers]),
        voigt(fractions, [layer.density for layer in layers]),
    )


def upscale(depth: ArrayLike, logs: Rock, length: float) -> Vti:
    """Logs Backus-averaged over a running window of ``length`` m, which should be well under a wavelength.

    Each sample weighs as its thickness. The result is NaN where the log is, or under half the window is logged.

    Parameters
    ----------
    depth : array_like
        Increasing depths in m, ``[sample]``.
    logs : Rock
        The rock at each depth.
    length : float
        Of the window, in m.

    Returns
    -------
    Vti
        Stiffnesses in Pa and density in kg/m³, ``[sample]``.

    References
    ----------
    Backus (1962).
    """
    (z,) = floats(depth)
    if not (length > 0 and len(z) > 1 and np.all(np.diff(z) > 0)):
        raise InputError("Upscaling needs a positive length, and at least two increasing depths.")
    live = np.isfinite(logs.m + logs.g) & (logs.k > 0) & (logs.g > 0)
    # A gap in the depths is no layer, so no sample reaches farther than one usual step to either side.
    half = np.minimum(
        np.diff(z, prepend=2 * z[0] - z[1], append=2 * z[-1] - z[-2]) / 2, np.median(np.diff(z))
    )
    edges = np.maximum.accumulate(np.column_stack([z - half[:-1], z + half[1:]]).ravel())

    def integral(values: Array) -> Array:
        total = np.cumsum(np.where(live, values, 0) * (half[:-1] + half[1:]))
        at_edges = np.concatenate([[0], np.repeat(total, 2)[:-1]])
        return np.interp(z + length / 2, edges, at_edges) - np.interp(z - length / 2, edges, at_edges)

    logged = integral(np.ones(len(z)))
    logged = np.where(live & (logged >= 0.4999 * length), logged, np.nan)

    def mean(values: Array) -> Array:
        return integral(values) / logged

    with np.errstate(invalid="ignore", divide="ignore"):
        c33, ratio = 1 / mean(1 / logs.m), mean(logs.lame / logs.m)
        c11 = mean(logs.m - logs.lame**2 / logs.m) + c33 * ratio**2
        return Vti(c11, c33 * ratio, c33, 1 / mean(1 / logs.g), mean(logs.g), mean(logs.density))
