"""Dry frames of cemented sands. Moduli and effective pressure are in Pa.

``cement`` is the contact cement as a fraction of the bulk volume, so a well-sorted sand that holds it has
the porosity φb = φc − cement. A porosity outside a model's range gives NaN.
"""

from typing import Literal

import numpy as np

from lithoscope.arrays import ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, MODULUS, units
from lithoscope.errors import InputError
from lithoscope.rockphysics.bounds import coated_mixture
from lithoscope.rockphysics.elastic import Moduli
from lithoscope.rockphysics.granular import (
    check_pack,
    coordination_number,
    hertz_mindlin,
    share_of,
    towards_mineral,
)
from lithoscope.rockphysics.minerals import MINERALS, Mineral

Scheme = Literal["coating", "contacts"]


@units(porosity=FRACTION, critical_porosity=FRACTION)
def contact_cement(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    coordination: ArrayLike = 8.64,
    *,
    cement_mineral: Mineral = MINERALS["quartz"],
    scheme: Scheme = "coating",
    friction: ArrayLike = 1.0,
) -> Moduli:
    """The contact-cement model: a pack that loses porosity only to cement (Dvorkin and Nur, 1996).

    K = n(1 − φc)·Mc·Sn/6 and G = 3K/5 + 3n(1 − φc)·Gc·f·Sτ/20. ``friction`` f scales the shear stiffness of the
    contacts, which the theory overstates. It holds down to a porosity near 0.2, and ignores pressure.

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    cement_mineral : Mineral
        What the cement is made of.
    scheme : Scheme
        Whether cement lies as a ``coating`` on the grains or at their ``contacts``.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli in Pa, NaN outside the model's range. The arguments broadcast.

    References
    ----------
    Dvorkin and Nur (1996).
    """
    k, g, critical, n, f = floats(k_mineral, g_mineral, critical_porosity, coordination, friction)
    check_pack(critical, n, f)
    filled = critical * (1 - share_of(porosity, critical)) / (3 * (1 - critical))
    radius = {"coating": np.sqrt(2 * filled), "contacts": 2 * (filled / n) ** 0.25}[scheme]
    MODULUS.check("g_mineral", g)
    glue = Moduli(*floats(cement_mineral.k, cement_mineral.g))
    nu = Moduli(k, g).poisson
    shear = glue.g / (np.pi * g)
    normal = 2 * shear * (1 - nu) * (1 - glue.poisson) / (1 - 2 * glue.poisson)
    s_normal = (
        -0.024153 * normal**-1.3646 * radius**2
        + 0.20405 * normal**-0.89008 * radius
        + 0.00024649 * normal**-1.9864
    )
    s_shear = (
        -1e-2 * (2.26 * nu**2 + 2.07 * nu + 2.3) * shear ** (0.079 * nu**2 + 0.1754 * nu - 1.342) * radius**2
        + (0.0573 * nu**2 + 0.0937 * nu + 0.202) * shear ** (0.0274 * nu**2 + 0.0529 * nu - 0.8765) * radius
        + 1e-4 * (9.654 * nu**2 + 4.945 * nu + 3.1) * shear ** (0.01867 * nu**2 + 0.4011 * nu - 1.8186)
    )
    contacts = n * (1 - critical)
    dry = contacts * glue.m * s_normal / 6
    return Moduli(dry, 0.6 * dry + 0.15 * contacts * glue.g * f * s_shear)


@units(porosity=FRACTION, critical_porosity=FRACTION)
def constant_cement(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    coordination: ArrayLike = 8.64,
    *,
    cement: ArrayLike = 0.02,
    cement_mineral: Mineral = MINERALS["quartz"],
    scheme: Scheme = "coating",
    friction: ArrayLike = 1.0,
) -> Moduli:
    """The constant-cement model: a sorting trend along the lower bound from φb (Avseth and others, 2000).

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    cement : array_like
        Contact cement, as a fraction of the bulk volume.
    cement_mineral : Mineral
        What the cement is made of.
    scheme : Scheme
        Whether cement lies as a ``coating`` on the grains or at their ``contacts``.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli in Pa, NaN outside the model's range. The arguments broadcast.

    References
    ----------
    Avseth and others (2000).
    """
    end = _cemented_porosity(critical_porosity, cement)
    pack = contact_cement(
        k_mineral, g_mineral, end, critical_porosity, coordination,
        cement_mineral=cement_mineral, scheme=scheme, friction=friction,
    )  # fmt: skip
    return towards_mineral(pack, end, Moduli(*floats(k_mineral, g_mineral)), porosity, shell=pack)


@units(porosity=FRACTION, critical_porosity=FRACTION)
def increasing_cement(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    coordination: ArrayLike = 8.64,
    *,
    cement: ArrayLike = 0.02,
    cement_mineral: Mineral = MINERALS["quartz"],
    scheme: Scheme = "coating",
    friction: ArrayLike = 1.0,
) -> Moduli:
    """The increasing-cement model: the upper bound from φb to the mineral (Avseth, Mukerji and Mavko, 2005).

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    cement : array_like
        Contact cement, as a fraction of the bulk volume.
    cement_mineral : Mineral
        What the cement is made of.
    scheme : Scheme
        Whether cement lies as a ``coating`` on the grains or at their ``contacts``.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli in Pa, NaN outside the model's range. The arguments broadcast.

    References
    ----------
    Avseth, Mukerji and Mavko (2005).
    """
    end, mineral = _cemented_porosity(critical_porosity, cement), Moduli(*floats(k_mineral, g_mineral))
    pack = contact_cement(
        k_mineral, g_mineral, end, critical_porosity, coordination,
        cement_mineral=cement_mineral, scheme=scheme, friction=friction,
    )  # fmt: skip
    return towards_mineral(pack, end, mineral, porosity, shell=mineral)


@units(porosity=FRACTION, critical_porosity=FRACTION)
def patchy_cement(
    k_mineral: ArrayLike,
    g_mineral: ArrayLike,
    porosity: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    coordination: ArrayLike = 8.64,
    pressure: ArrayLike = 20e6,
    *,
    cemented_share: ArrayLike = 0.3,
    cement: ArrayLike = 0.1,
    connected: bool = True,
    cement_mineral: Mineral = MINERALS["quartz"],
    scheme: Scheme = "coating",
    friction: ArrayLike = 1.0,
) -> Moduli:
    """The patchy-cement model, of a cemented sand that is still stress sensitive (Avseth, Skjei and Mavko, 2016).

    ``cemented_share`` of the pack holds ``cement``. The patches mix by the upper bound if they are
    ``connected``, and else by the lower. The lower bound then runs from the mixture, at φc, to the mineral.

    Parameters
    ----------
    k_mineral, g_mineral : array_like
        Bulk and shear modulus of the solid, in Pa.
    porosity : array_like
        Total porosity, as a fraction.
    critical_porosity : array_like
        Porosity of the loose pack, as a fraction.
    coordination : array_like
        Coordination number: the mean number of contacts of a grain.
    pressure : array_like
        Effective pressure, in Pa.
    cemented_share : array_like
        Share of the pack that is cemented, from 0 to 1.
    cement : array_like
        Contact cement, as a fraction of the bulk volume.
    connected : bool
        Whether the cemented patches touch.
    cement_mineral : Mineral
        What the cement is made of.
    scheme : Scheme
        Whether cement lies as a ``coating`` on the grains or at their ``contacts``.
    friction : array_like
        Share of the grain contacts that do not slip, from 0 to 1.

    Returns
    -------
    Moduli
        The dry moduli in Pa, NaN outside the model's range. The arguments broadcast.

    References
    ----------
    Avseth, Skjei and Mavko (2016).
    """
    (share,) = floats(cemented_share)
    loose = hertz_mindlin(
        k_mineral, g_mineral,
        critical_porosity=critical_porosity, coordination=coordination, pressure=pressure, friction=friction,
    )  # fmt: skip
    firm = contact_cement(
        k_mineral, g_mineral, _cemented_porosity(critical_porosity, cement), critical_porosity, coordination,
        cement_mineral=cement_mineral, scheme=scheme, friction=friction,
    )  # fmt: skip
    pick = np.maximum if connected else np.minimum
    shell = Moduli(pick(loose.k, firm.k), pick(loose.g, firm.g))
    pack = coated_mixture([1 - share, share], [loose.k, firm.k], [loose.g, firm.g], shell)
    return towards_mineral(
        pack, critical_porosity, Moduli(*floats(k_mineral, g_mineral)), porosity, shell=pack
    )


def cemented(
    loose: Moduli,
    mineral: Mineral,
    intergranular: ArrayLike,
    cement: ArrayLike,
    *,
    cement_mineral: Mineral = MINERALS["quartz"],
    friction: ArrayLike = 1.0,
) -> Moduli:
    """A ``loose`` frame after ``cement`` has grown in the volume between its grains.

    Until a quarter of that volume is filled it is contact cement, or the loose frame while that is the
    stiffer. From there the upper bound runs to the mineral.
    """
    volume, amount = floats(intergranular, cement)
    gluing = np.minimum(amount, volume / 4)
    glued = contact_cement(
        mineral.k, mineral.g, volume - gluing, volume, coordination_number(volume),
        cement_mineral=cement_mineral, friction=friction,
    )  # fmt: skip
    pack = Moduli(
        *(np.where(amount > 0, np.maximum(a, b), b) for a, b in ((glued.k, loose.k), (glued.g, loose.g)))
    )
    solid = Moduli(*floats(mineral.k, mineral.g))
    return towards_mineral(pack, volume - gluing, solid, volume - amount, shell=solid)


def _cemented_porosity(critical_porosity: ArrayLike, cement: ArrayLike) -> ArrayLike:
    critical, amount = floats(critical_porosity, cement)
    if np.any((amount < 0) | (amount >= critical)):
        raise InputError("cement is a fraction of the bulk volume, below the critical porosity: 2% is 0.02.")
    return critical - amount
