"""Refuses arguments that are plainly in another unit than the one asked for, and names them.

Only the median is judged, and only against the values that the usual mistake gives. So a wild sample still
becomes NaN, and an equation that holds in any consistent units still takes them.
"""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np

from lithoscope.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

_SAMPLED = 512


def typical(values: Any) -> float:
    """The median of an even sample of the positive values, or NaN if there are none."""
    if values is None or isinstance(values, int | float):
        return float(values) if values and values > 0 else np.nan
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        return np.nan
    if array.size == 1:
        return typical(float(array.item()))
    sample = array.flat[:: array.size // _SAMPLED | 1]
    if not (live := sample[sample > 0]).size and array.size > _SAMPLED:
        live = array[array > 0]
    return float(np.partition(live, live.size // 2)[live.size // 2]) if live.size else np.nan


@dataclass(frozen=True)
class Quantity:
    """A unit, and the mistakes that can be told from the values: each a range and what to do about it."""

    unit: str
    mistakes: tuple[tuple[float, float, str], ...]

    def check(self, name: str, values: Any) -> None:
        median = typical(values)
        for low, high, fix in self.mistakes:
            if low <= median < high:
                raise InputError(f"{name} must be {self.unit}, but is typically {median:.4g}. {fix}")


VELOCITY = Quantity("in m/s", ((0.05, 20, "If that is km/s, multiply it by 1000."),))
DENSITY = Quantity("in kg/m³", ((0.5, 10, "If that is g/cm³, multiply it by 1000."),))
PRESSURE = Quantity("in Pa", ((1e-3, 1e3, "If that is MPa, multiply it by 1e6."),))
MODULUS = Quantity("in Pa", ((1e-3, 1e3, "If that is GPa, multiply it by 1e9."),))
FRACTION = Quantity("a fraction", ((2.001, np.inf, "If that is percent, divide it by 100."),))
SALINITY = Quantity("a weight fraction", ((1, np.inf, "If that is ppm, divide it by 1e6."),))
TIME = Quantity("in seconds", ((40, np.inf, "If that is ms, divide it by 1000."),))
SHORT_TIME = Quantity("in seconds", ((2, np.inf, "If that is ms, divide it by 1000."),))
INTERVAL = Quantity("in seconds", ((0.25, np.inf, "If that is ms, divide it by 1000."),))
RATIO = Quantity("a ratio such as 2", ((50, np.inf, "Check that it is not swapped with an impedance."),))
IMPEDANCE = Quantity(
    "in kg/(m²·s)",
    (
        (1, 100, "If that is (km/s)·(g/cm³), multiply it by 1e6."),
        (100, 1e5, "If that is (m/s)·(g/cm³), as in volumes, multiply it by 1000."),
    ),
)
FIELD_IMPEDANCE = Quantity(
    "in (m/s)·(g/cm³)",
    (
        (1e-3, 100, "If that is (km/s)·(g/cm³), multiply it by 1000. Check too that it is not Vp/Vs."),
        (2e5, np.inf, "If that is kg/(m²·s), divide it by 1000."),
    ),
)


def units(**quantities: Quantity) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Have a function check the arguments of these names."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        names = list(inspect.signature(function).parameters)
        checks = [(names.index(name), name, quantity) for name, quantity in quantities.items()]

        @functools.wraps(function)
        def checked(*args: P.args, **kwargs: P.kwargs) -> T:
            for place, name, quantity in checks:
                quantity.check(name, args[place] if place < len(args) else kwargs.get(name))
            return function(*args, **kwargs)

        return checked

    return decorate


def require_one_unit(names: str, first: Any, second: Any, low: float, high: float) -> None:
    """Refuse two quantities of one dimension whose ratio shows that they are in different units."""
    ratio = typical(first) / typical(second)
    if ratio < low or ratio > high:
        raise InputError(f"{names} cannot be in the same unit: their ratio is {ratio:.2g}. Give all in SI.")
