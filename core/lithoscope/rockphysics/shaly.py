"""From clean sand to shale, as shale first fills the pores and then parts the grains.

``shale_volume`` is the bulk fraction of porous shale, not the clay fraction of the solid. The rock is
tightest and stiffest where it equals the sand's porosity. For sand and shale in layers, see ``laminate``.
"""

import numpy as np

from lithoscope.arrays import Array, ArrayLike, floats
from lithoscope.data.plausibility import FRACTION, units
from lithoscope.records import record
from lithoscope.rockphysics.bounds import coated_mixture, reuss
from lithoscope.rockphysics.elastic import Moduli, Rock
from lithoscope.rockphysics.fluids import Fluid
from lithoscope.rockphysics.gassmann import saturated_modulus
from lithoscope.rockphysics.granular import share_of
from lithoscope.rockphysics.minerals import Mineral


@record
class ShalySand:
    rock: Rock
    porosity: Array


@units(shale_volume=FRACTION)
def dvorkin_gutierrez(
    shale_volume: ArrayLike,
    sand: Rock,
    shale: Rock,
    grain: Mineral,
    *,
    sand_porosity: float,
    shale_porosity: float,
) -> ShalySand:
    """Lower bounds from each saturated end member to the packed mixture (Dvorkin and Gutierrez, 2002).

    Parameters
    ----------
    shale_volume : array_like
        Bulk fraction of porous shale.
    sand : Rock
        The saturated clean sand.
    shale : Rock
        The saturated shale.
    grain : Mineral
        The mineral of the grains.
    sand_porosity, shale_porosity : float
        Those of the two end members, as fractions.

    Returns
    -------
    ShalySand
        The mixture's rock and porosity.

    References
    ----------
    Dvorkin and Gutierrez (2002).
    """
    volume = share_of(shale_volume, 1.0)

    def silty(c: Array) -> Rock:
        moduli = coated_mixture([c, 1 - c], [shale.k, grain.k], [shale.g, grain.g], Moduli(shale.k, shale.g))
        return Rock.from_moduli(moduli.k, moduli.g, c * shale.density + (1 - c) * grain.density)

    packed, filled = silty(np.asarray(sand_porosity)), share_of(volume, sand_porosity)
    shares = [1 - filled, filled]
    moduli = coated_mixture(shares, [sand.k, packed.k], [sand.g, packed.g], Moduli(sand.k, sand.g))
    shaly = Rock.from_moduli(moduli.k, moduli.g, shares[0] * sand.density + filled * packed.density)
    rock = shaly.where(volume < sand_porosity, silty(volume))
    return ShalySand(rock, _porosity(volume, sand_porosity, shale_porosity))


@units(shale_volume=FRACTION)
def yin_marion(
    shale_volume: ArrayLike,
    dry_sand: Moduli,
    shale: Rock,
    grain: Mineral,
    fluid: Fluid,
    *,
    sand_porosity: float,
    shale_porosity: float,
) -> ShalySand:
    """Shale as a pore fluid in the sand, and then grains in suspension (Marion, Nur, Yin and Han, 1992).

    The pore fill is the Reuss mixture of shale and fluid. The two branches do not meet in shear.

    Parameters
    ----------
    shale_volume : array_like
        Bulk fraction of porous shale.
    dry_sand : Moduli
        The clean sand's frame, in Pa.
    shale : Rock
        The saturated shale.
    grain : Mineral
        The mineral of the grains.
    fluid : Fluid
        The pore fluid, in Pa and kg/m³.
    sand_porosity, shale_porosity : float
        Those of the two end members, as fractions.

    Returns
    -------
    ShalySand
        The mixture's rock and porosity.

    References
    ----------
    Marion, Nur, Yin and Han (1992).
    """
    volume = share_of(shale_volume, 1.0)
    filled = share_of(volume, sand_porosity)
    fill = reuss([filled, 1 - filled], [shale.k, fluid.k])
    shaly = Rock.from_moduli(
        saturated_modulus(dry_sand.k, grain.k, fill, sand_porosity),
        dry_sand.g,
        (1 - sand_porosity) * grain.density
        + volume * shale.density
        + (sand_porosity - volume) * fluid.density,
    )
    shares = [volume, 1 - volume]
    silty = Rock.from_moduli(
        reuss(shares, [shale.k, grain.k]),
        reuss(shares, [shale.g, grain.g]),
        volume * shale.density + shares[1] * grain.density,
    )
    return ShalySand(
        shaly.where(volume < sand_porosity, silty), _porosity(volume, sand_porosity, shale_porosity)
    )


def jizba_cement(dry: Rock, cement: ArrayLike) -> Rock:
    """A dry rock with quartz ``cement``, a bulk fraction, added to its pores (Jizba, 1991).

    K gains 73.5 GPa and G 87.5 GPa times the cement. That suits tighter sands, and understates the first
    cement.

    Parameters
    ----------
    dry : Rock
        The dry rock, in m/s and kg/m³.
    cement : array_like
        Contact cement, as a fraction of the bulk volume.

    Returns
    -------
    Rock
        In m/s and kg/m³.

    References
    ----------
    Jizba (1991).
    """
    (added,) = floats(cement)
    return Rock.from_moduli(dry.k + 73.5e9 * added, dry.g + 87.5e9 * added, dry.density + 2650 * added)


def _porosity(volume: Array, sand: float, shale: float) -> Array:
    return np.where(volume < sand, sand - volume * (1 - shale), volume * shale)[()]
