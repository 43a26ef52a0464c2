"""Minerals, and the solid that a mixture of them makes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Literal

import numpy as np

from lithoscope.arrays import Array, ArrayLike
from lithoscope.errors import InputError
from lithoscope.rockphysics.bounds import hashin_shtrikman, hill, reuss, voigt

Averaging = Literal["hill", "voigt", "reuss", "hashin_shtrikman"]


@dataclass(frozen=True)
class Mineral:
    """A mineral, or a mixture of them.

    Attributes
    ----------
    k, g : float or ndarray
        Bulk and shear modulus, in Pa.
    density : float or ndarray
        Density, in kg/m³.
    """

    k: float | Array
    g: float | Array
    density: float | Array

    def __post_init__(self) -> None:
        if np.any(np.less(self.k, 1e8)) or np.any(np.less(self.g, 1e7)) or np.any(np.less(self.density, 100)):
            raise InputError("A mineral's moduli are in Pa and its density in kg/m³: 36.8e9, 44e9, 2650.")


# Quartz and clay are from the exercises of Avseth, Mukerji and Mavko (2005), and the moduli of smectite, kaolinite,
# chlorite and dense_clay (Katahara's illite) from their Table 2.1. All else is customary: the manual says which
# agree with other compilations. Published moduli of clays differ severalfold.
MINERALS: Mapping[str, Mineral] = MappingProxyType(
    {
        "quartz": Mineral(36.8e9, 44.0e9, 2650.0),
        "clay": Mineral(15.0e9, 5.0e9, 2650.0),
        "mixed_clay": Mineral(21.0e9, 7.0e9, 2600.0),
        "illite": Mineral(60.1e9, 25.3e9, 2710.0),
        "dense_clay": Mineral(39.4e9, 11.7e9, 2750.0),
        "smectite": Mineral(17.5e9, 7.5e9, 2400.0),
        "kaolinite": Mineral(37.9e9, 14.8e9, 2600.0),
        "chlorite": Mineral(95.3e9, 11.4e9, 2800.0),
        "feldspar": Mineral(37.5e9, 15.0e9, 2620.0),
        "plagioclase": Mineral(75.6e9, 25.6e9, 2630.0),
        "muscovite": Mineral(61.5e9, 41.1e9, 2790.0),
        "calcite": Mineral(76.8e9, 32.0e9, 2710.0),
        "dolomite": Mineral(94.9e9, 45.0e9, 2870.0),
        "siderite": Mineral(123.7e9, 51.0e9, 3960.0),
        "anhydrite": Mineral(56.1e9, 29.1e9, 2980.0),
        "halite": Mineral(24.8e9, 14.9e9, 2160.0),
        "pyrite": Mineral(147.4e9, 132.5e9, 4930.0),
        "kerogen": Mineral(2.9e9, 2.7e9, 1300.0),
    }
)


def mix_minerals(
    fractions: Sequence[ArrayLike], minerals: Sequence[Mineral], averaging: Averaging = "hill"
) -> Mineral:
    """One effective mineral. ``hashin_shtrikman`` is the mean of those two bounds.

    Parameters
    ----------
    fractions : Sequence[array_like]
        The volume fraction of each phase. They add to 1, and each may be an array.
    minerals : Sequence[Mineral]
        One for each fraction.
    averaging : Averaging
        How the minerals make one solid: ``hill``, ``voigt``, ``reuss`` or ``hashin_shtrikman``.

    Returns
    -------
    Mineral
        In Pa and kg/m³. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005); Mavko, Mukerji and Dvorkin (2009).
    """
    k, g = [mineral.k for mineral in minerals], [mineral.g for mineral in minerals]
    density = voigt(fractions, [mineral.density for mineral in minerals])
    if averaging == "hashin_shtrikman":
        bounds = hashin_shtrikman(fractions, k, g)
        return Mineral((bounds.lower.k + bounds.upper.k) / 2, (bounds.lower.g + bounds.upper.g) / 2, density)
    average = {"hill": hill, "voigt": voigt, "reuss": reuss}[averaging]
    return Mineral(average(fractions, k), average(fractions, g), density)
