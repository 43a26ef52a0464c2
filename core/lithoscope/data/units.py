"""Units of well data: recognised from a label, and checked against the values."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from lithoscope.arrays import Array
from lithoscope.errors import InputError

FOOT = 0.3048


@dataclass(frozen=True)
class Unit:
    """A value times ``factor`` is SI. For a slowness, ``factor`` over the value is the velocity."""

    name: str
    factor: float
    spellings: str
    reciprocal: bool = False

    def to_si(self, values: Array) -> Array:
        with np.errstate(divide="ignore", over="ignore"):
            return self.factor / values if self.reciprocal else self.factor * values


LENGTH = (
    Unit("m", 1.0, "m meter meters metre metres mtr"),
    Unit("ft", FOOT, "ft f feet foot ftus usft"),
    Unit("km", 1e3, "km"),
    Unit("0.1 in", 0.00254, "0.1in .1in 1in"),
)
TIME = (
    Unit("s", 1.0, "s sec secs second seconds"),
    Unit("ms", 1e-3, "ms msec msecs millisec millisecond milliseconds"),
)
ANGLE = (
    Unit("deg", 1.0, "deg degs degree degrees dega °"),
    Unit("rad", 180 / np.pi, "rad radian radians"),
    Unit("gon", 0.9, "gon grad grads"),
)
VELOCITY = (
    Unit("m/s", 1.0, "m/s m/sec mps ms-1 meter/second"),
    Unit("km/s", 1e3, "km/s km/sec kms-1 km/second kilometer/second"),
    Unit("ft/s", FOOT, "ft/s f/s ft/sec fps feet/second"),
)
SLOWNESS = (
    Unit(
        "us/ft",
        1e6 * FOOT,
        "us/ft us/f usec/ft usec/f uspf us/foot us/feet microsec/ft usft microseconds/feet microseconds/foot",
        True,
    ),
    Unit("us/m", 1e6, "us/m usec/m uspm us/meter microsec/m microseconds/meter", True),
)
DENSITY = (
    Unit("g/cm3", 1e3, "g/cm3 g/cc g/c3 gm/cc gr/cc gcc g/cm^3 gm/cm3 gr/cm3 t/m3 gram/cc gram/cm3"),
    Unit("kg/m3", 1.0, "kg/m3 k/m3 kg/m^3 kgm3"),
)
FRACTION = (
    Unit("v/v", 1.0, "v/v frac fract fraction dec decp v/v_decimal vol/vol m3/m3 ft3/ft3 cfcf"),
    Unit("%", 0.01, "% pu p.u. percent perc percnt pct"),
)
DIAMETER = (
    Unit("in", 0.0254, "in inch inches"),
    Unit("mm", 1e-3, "mm"),
    Unit("cm", 1e-2, "cm"),
    Unit("m", 1.0, "m"),
)

FIELD_UNITS = {"kg/m3": ("g/cm3", 1e-3), "Pa": ("GPa", 1e-9)}
"""The unit in which a log in an SI unit is written, and the factor to it."""


def recognise(label: str, units: tuple[Unit, ...]) -> Unit | None:
    """The unit that a label names, in any common spelling."""
    plain = unicodedata.normalize("NFKC", label).lower().replace("μ", "u")
    plain = re.sub(r"[\s()\[\]]", "", plain)
    return next((unit for unit in units if plain in unit.spellings.split()), None)


def settle(
    values: Array,
    label: str,
    units: tuple[Unit, ...],
    typical: tuple[float, float],
    *,
    what: str,
    fix: str,
    prefer: Unit | None = None,
) -> tuple[Unit, str]:
    """The unit that puts the median of ``values`` within ``typical`` (SI), and a note if the label erred.

    A label that fits is believed. Otherwise exactly one unit must fit, or ``prefer`` must be among those
    that do.
    """
    positive = values[values > 0]
    median = np.median(positive if len(positive) else values[np.isfinite(values)])
    fitting = [unit for unit in units if typical[0] <= unit.to_si(np.asarray(median)) <= typical[1]]
    labelled = recognise(label, units)
    if labelled in fitting:
        assert labelled is not None
        return labelled, ""
    if labelled is not None:
        units = tuple(unit for unit in units if unit.reciprocal == labelled.reciprocal)
        fitting = [unit for unit in fitting if unit in units]
    chosen = fitting[0] if len(fitting) == 1 else prefer if prefer in fitting else None
    said = f"is labelled '{label}'" if label else "has no unit"
    if chosen is None:
        names = " or ".join(unit.name for unit in fitting or units)
        verdict = f"could be {names}" if fitting else f"is not plausible in {names}"
        raise InputError(f"{what} {said}, and its median of {median:.4g} {verdict}. {fix}")
    return chosen, f"{what} {said}; its median of {median:.4g} shows it to be {chosen.name}."
