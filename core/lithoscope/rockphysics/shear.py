"""Shear velocity from P velocity, in m/s: for brine-filled rock, and through Gassmann's relations for pay."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import DENSITY, FRACTION, VELOCITY, units
from lithoscope.errors import InputError, suggestion
from lithoscope.rockphysics.bounds import hill
from lithoscope.rockphysics.elastic import Moduli, Rock
from lithoscope.rockphysics.gassmann import dry_modulus
from lithoscope.rockphysics.model import RockModel

SHEAR_LINES: Mapping[str, tuple[float, ...]] = MappingProxyType(
    {
        "sandstone": (0.80416, -0.85588),
        "limestone": (-0.05508, 1.01677, -1.03049),
        "dolomite": (0.58321, -0.07775),
        "shale": (0.76969, -0.86735),
        "mudrock": (1 / 1.16, -1.36 / 1.16),
        "han": (0.7936, -0.7868),
        "pickett_limestone": (1 / 1.9, 0.0),
        "pickett_dolomite": (1 / 1.8, 0.0),
    }
)
"""Polynomials in km/s, highest power first. The first four are those of Greenberg and Castagna (1992), and
the rest of Castagna, Batzle and Eastwood (1985), Han (1986) and Pickett (1963)."""

_FEWEST_SAMPLES = 30


@units(vp=VELOCITY)
def shear_line(vp: ArrayLike, line: str = "mudrock") -> Array:
    """One of ``SHEAR_LINES``. It is NaN where Vp is too low for the line to give a positive Vs.

    Parameters
    ----------
    vp : array_like
        P velocity, in m/s.
    line : str
        The name of the line.

    Returns
    -------
    ndarray
        Vs, in m/s.

    References
    ----------
    Castagna, Batzle and Eastwood (1985); Greenberg and Castagna (1992).
    """
    if line not in SHEAR_LINES:
        raise InputError(f"There is no Vp-Vs line '{line}'. {suggestion(line, SHEAR_LINES)}")
    vs = 1e3 * np.polyval(SHEAR_LINES[line], floats(vp)[0] / 1e3)
    return np.where(vs > 0, vs, np.nan)[()]


@units(vp=VELOCITY)
def greenberg_castagna(vp: ArrayLike, **fractions: ArrayLike) -> Array:
    """The Hill average of the lines of pure lithologies: ``greenberg_castagna(vp, sandstone=0.7, shale=0.3)``.

    Parameters
    ----------
    vp : array_like
        P velocity, in m/s.
    **fractions : array_like
        The share of each lithology. They add to 1.

    Returns
    -------
    ndarray
        Vs, in m/s. The arguments broadcast.

    References
    ----------
    Greenberg and Castagna (1992).
    """
    shares = floats(*fractions.values())
    lines = [np.where(f == 0, 1.0, shear_line(vp, name)) for name, f in zip(fractions, shares, strict=True)]
    return hill(shares, lines)


@dataclass(frozen=True)
class LocalShearLine:
    """Vs = ``offset`` + ``slope``·Vp + ``clay_slope``·clay, with the relative RMS ``error`` of its fit.

    Attributes
    ----------
    offset, clay_slope : float
        In m/s.
    slope : float
        Of Vs against Vp.
    error : float
        A fraction.
    """

    offset: float
    slope: float
    clay_slope: float
    error: float

    @classmethod
    @units(vp=VELOCITY, clay=FRACTION)
    def fit(cls, vp: Array, vs: Array, clay: Array) -> "LocalShearLine":
        """Fit the line to logs.

        Give brine-filled samples only.

        Parameters
        ----------
        vp : ndarray
            P velocity, in m/s.
        vs : ndarray
            S velocity, in m/s.
        clay : ndarray
            Clay as a fraction of the solid.

        Returns
        -------
        LocalShearLine
            The fitted line.
        """
        live = np.isfinite(vp + vs + clay)
        if live.sum() < _FEWEST_SAMPLES or np.ptp(vp[live]) < 100:
            raise InputError("A local Vp-Vs line needs a well with a shear log in brine-filled rock.")
        terms = np.column_stack([vp[live], clay[live]])
        slopes = np.linalg.lstsq(terms - terms.mean(axis=0), vs[live], rcond=1e-9)[0]
        offset = np.mean(vs[live] - terms @ slopes)
        error = np.sqrt(np.mean(((offset + terms @ slopes) / vs[live] - 1) ** 2))
        return cls(float(offset), float(slopes[0]), float(slopes[1]), float(error))

    def __call__(self, vp: Array, clay: Array) -> Array:
        vs = self.offset + self.slope * vp + self.clay_slope * clay
        return np.where(vs > 0, vs, np.nan)


def sand_and_shale(vp: Array, clay: Array) -> Array:
    return greenberg_castagna(vp, sandstone=1 - clay, shale=clay)


@units(vp=VELOCITY, density=DENSITY, porosity=FRACTION, clay=FRACTION, saturation=FRACTION)
def predict_shear(
    vp: ArrayLike,
    density: ArrayLike,
    model: RockModel,
    *,
    porosity: ArrayLike,
    clay: ArrayLike = 0.0,
    saturation: ArrayLike = 1.0,
    law: Callable[[Array, Array], Array] = sand_and_shale,
) -> Array:
    """Vs at any water saturation, from a ``law`` of Vp and clay that holds for brine.

    In pay it seeks the brine-filled Vp which, with its Vs from the law and the model's hydrocarbon put back,
    gives the logged Vp (Greenberg and Castagna, 1992). It is NaN where there is none.

    Parameters
    ----------
    vp : array_like
        P velocity, in m/s.
    density : array_like
        Density, in kg/m³.
    model : RockModel
        The rock model, which gives the minerals and fluids.
    porosity : array_like
        Total porosity, as a fraction.
    clay : array_like
        Clay as a fraction of the solid.
    saturation : array_like
        Water saturation, as a fraction.
    law : callable
        Gives brine-filled Vs from Vp (m/s) and clay.

    Returns
    -------
    ndarray
        Vs, in m/s. The arguments broadcast.

    References
    ----------
    Greenberg and Castagna (1992).
    """
    logs = np.broadcast_arrays(*floats(vp, density, porosity, clay, saturation))
    velocity, _, _, shale, water = logs
    vs = np.array(np.where(water >= 1, law(velocity, shale), np.nan))
    pay = water < 1
    if pay.any():
        vs[pay] = _in_pay(model, law, *(log[pay] for log in logs))
    return np.where(vs * np.sqrt(4 / 3) < velocity, vs, np.nan)[()]


def _in_pay(model: RockModel, law: Callable[[Array, Array], Array], *logs: Array) -> Array:
    vp, density, porosity, clay, saturation = logs
    mineral = model.solid(clay).k
    wet_density = density + porosity * (model.brine.density - model.fluid_density(saturation))

    def trial(wet_vp: Array) -> tuple[Rock, Array]:
        wet = Rock(wet_vp, law(wet_vp, clay), wet_density)
        dry = Moduli(dry_modulus(wet.k, mineral, model.brine.k, porosity), wet.g)
        rock = Rock.from_moduli(model.filled_modulus(dry, mineral, porosity, saturation), wet.g, density)
        return rock, (rock.vp > vp) | (wet.k >= mineral)

    low, width = 0.8 * vp, 2.2 * vp
    for _ in range(40):
        width = width / 2
        low = np.where(trial(low + width)[1], low, low + width)
    rock = trial(low)[0]
    return np.where(np.abs(rock.vp / vp - 1) < 1e-6, rock.vs, np.nan)
