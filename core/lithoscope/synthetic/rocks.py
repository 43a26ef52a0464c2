"""The elastic properties of a synthetic field's facies."""

from dataclasses import replace

import numpy as np

from lithoscope import rockphysics as rp
from lithoscope.arrays import Array
from lithoscope.records import record
from lithoscope.synthetic import geology as g

TEMPERATURE, PORE_PRESSURE, SALINITY = 75.0, 21e6, 0.05

# Vp, Vs and density of the beds that no granular model describes, as is usual in the North Sea at 2 km.
_BEDS = {
    g.TUFF: (2620.0, 1330.0, 2080.0),
    g.MARL: (3150.0, 1520.0, 2360.0),
    g.LIMESTONE: (4000.0, 2120.0, 2480.0),
    g.SOURCE_ROCK: (2330.0, 1290.0, 2050.0),
}


@record
class Filling:
    rock: rp.Rock
    porosity: Array
    clay: Array
    saturation: Array
    fluid_density: Array


def fill(
    random: np.random.Generator,
    facies: Array,
    level: Array,
    porosities: tuple[float, float],
    live_oil: rp.Fluid,
    heterogeneity: float,
) -> Filling:
    """Rocks from the ``porosities`` of sand and shale, with variations that follow the layering."""
    first, second, slip = (heterogeneity * g.layered(random, level, 0.15, 0.0125) for _ in range(3))
    sand = np.isin(facies, (g.BRINE_SAND, g.OIL_SAND, g.GAS_SAND))
    cemented = facies == g.CEMENTED_SAND
    shaly = ~(sand | cemented)
    mean = np.select([sand, cemented], [porosities[0], porosities[0] - 0.07], porosities[1])
    porosity = np.clip(mean - 0.012 * level + 0.014 * first, 0.02, 0.39)
    clay = np.clip(np.where(shaly, 0.7 + 0.05 * second, 0.08 + 0.03 * second), 0, 1)
    k, shear = (rp.hill([1 - clay, clay], moduli) for moduli in ((36.8e9, 21e9), (44e9, 7e9)))
    # A higher coordination number stands in for the stiffening by cement.
    coordination = np.select([shaly, cemented], [5.5, 16.0], 8.0)
    dry = rp.soft_sand(k, shear, porosity, np.where(shaly, 0.5, 0.4), coordination, 20e6 + 2e6 * level)
    dry = rp.Moduli(dry.k, dry.g * np.exp(0.05 * slip))

    oil, gas = (np.where(facies == code, 0.85, 0.0) for code in (g.OIL_SAND, g.GAS_SAND))
    fluid = rp.mix_fluids(
        [1 - oil - gas, oil, gas],
        [
            rp.brine(TEMPERATURE, PORE_PRESSURE, SALINITY),
            live_oil,
            rp.gas(TEMPERATURE, PORE_PRESSURE, 0.7),
        ],
    )
    rock = rp.saturate(dry, porosity=porosity, k_mineral=k, mineral_density=2650, fluid=fluid)
    for code, (vp, vs, density) in _BEDS.items():
        bed = facies == code
        rock.vp[bed] = vp * (1 - 0.025 * first[bed])
        rock.vs[bed] = vs * (1 - 0.035 * first[bed] - 0.02 * second[bed])
        rock.density[bed] = density * (1 - 0.01 * first[bed])
    return Filling(rock, porosity, clay, 1 - oil - gas, np.asarray(fluid.density))


def with_trends(
    random: np.random.Generator, filling: Filling, level: Array, layering: float, trend: float
) -> Filling:
    """Rocks with shale beds that span the field, and that stiffen with burial and towards one side of it."""
    beds = g.layered(random, level, 0.6, 0.015) * layering * (filling.clay > 0.4)
    u, v = np.meshgrid(*(np.linspace(-0.5, 0.5, n) for n in level.shape[:2]), indexing="ij")
    turn = random.uniform(0, 2 * np.pi)
    lateral = (u * np.cos(turn) + v * np.sin(turn))[..., None]
    change = beds + trend * (lateral + (g.LAYERS.times - g.LAYERS.times.mean()) / 0.5)
    rock = filling.rock
    stiffer = rp.Rock(
        rock.vp * np.exp(change), rock.vs * np.exp(1.5 * change), rock.density * np.exp(0.25 * change)
    )
    return replace(filling, rock=stiffer)
