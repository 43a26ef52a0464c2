"""Where the rocks of a synthetic field lie.

``u`` and ``v`` run from 0 to 1 along the inlines and crosslines. ``level`` is 0 at the top of the reservoir
and 1 at its base, and thicknesses are in its units.
"""

from typing import Literal

import numpy as np
from scipy import ndimage

from lithoscope.arrays import Array
from lithoscope.data.geometry import TimeAxis

SHALE, BRINE_SAND, OIL_SAND, CEMENTED_SAND, GAS_SAND, TUFF, MARL, LIMESTONE, SOURCE_ROCK = range(1, 10)
FACIES = {
    SHALE: "shale",
    BRINE_SAND: "brine_sand",
    OIL_SAND: "oil_sand",
    CEMENTED_SAND: "cemented_sand",
    GAS_SAND: "gas_sand",
    TUFF: "tuff",
    MARL: "marl",
    LIMESTONE: "limestone",
    SOURCE_ROCK: "source_rock",
}
BED_LEVELS = {
    "tuff": (TUFF, 0.12),
    "source_rock": (SOURCE_ROCK, 0.42),
    "marl": (MARL, 0.6),
    "limestone": (LIMESTONE, 0.9),
}
"""The code of each bed that can be added, and the level of its top."""

LAYERS = TimeAxis(1.7, 0.001, 601)
"""The thin layers in which a field is built."""

Architecture = Literal["channels", "sheets", "patches"]


def texture(random: np.random.Generator, shape: tuple[int, ...], widths: tuple[float, ...]) -> Array:
    """Smooth noise of unit variance."""
    values = ndimage.gaussian_filter(random.standard_normal(shape, dtype=np.float32), widths)
    return (values - values.mean()) / values.std()


def layered(random: np.random.Generator, level: Array, across: float, down: float) -> Array:
    """Smooth noise that follows the layers, ``across`` a share of the field wide and ``down`` a level thick."""
    rows, columns = level.shape[:2]
    layer = np.clip((level + 1.5) * 200, 0, 799).astype(np.intp)
    values = texture(random, (rows, columns, 800), (across * rows, across * columns, down * 200))
    return np.take_along_axis(values, layer, axis=-1)


def lithology(
    random: np.random.Generator, u: Array, v: Array, level: Array, thickness: float, style: Architecture
) -> Array:
    """Shale, with brine sand and cemented sand in the reservoir."""
    inside = (level >= 0) & (level < 1)
    if style == "patches":
        sand = layered(random, level, 0.1, thickness / 4.4) > 0.15
        cemented = layered(random, level, 0.15, thickness / 3) + 1.2 * (level - 0.5) > 0.75
        return np.select([~(inside & sand), cemented], [SHALE, CEMENTED_SAND], BRINE_SAND).astype(np.int8)
    facies = np.full(level.shape, SHALE, dtype=np.int8)
    for top in np.linspace(0.9, 0.02, max(2, round((1.1 if style == "channels" else 0.5) / thickness))):
        if style == "channels":
            roof, floor = _channel_and_lobe(random, u, v, crestal=top < 0.2)
        else:
            roof, floor = (0.25 * texture(random, u.shape, (len(u) / 6, u.shape[1] / 6)) + k for k in (0, 1))
        scale = thickness * random.uniform(0.7, 1.4)
        body = (level > top + scale * roof[..., None]) & (level < top + scale * floor[..., None])
        facies[body & inside] = CEMENTED_SAND if top > 0.7 else BRINE_SAND
    return facies


def add_bed(random: np.random.Generator, facies: Array, level: Array, name: str, thickness: float) -> None:
    """Lay a bed that swells and thins over the whole field, in place of what was there."""
    code, top = BED_LEVELS[name]
    swell = 1 + 0.3 * texture(random, level.shape[:2], (len(level) / 6, level.shape[1] / 6))
    facies[(level > top) & (level < top + 0.8 * thickness * swell[..., None])] = code


def _channel_and_lobe(random: np.random.Generator, u: Array, v: Array, crestal: bool) -> tuple[Array, Array]:
    """The roof and floor of a channel, cut down into the shale, that opens into a mounded lobe."""
    axis = random.uniform(0.35, 0.65) if crestal else random.uniform(0.15, 0.85)
    opening = 1 / (1 + np.exp((random.uniform(0.2, 0.55) - u) / 0.1))
    bends = np.sin(2 * np.pi * (random.uniform(0.9, 1.6) * u + random.random()))
    course = axis + 0.1 * (1 - 0.6 * opening) * bends
    width = random.uniform(0.16, 0.26) * (1 + 1.1 * opening)
    fill = np.maximum(1 - ((v - course) / width) ** 2, 0) * (1.15 - 0.3 * opening)
    fill *= np.clip((random.uniform(1.05, 1.4) - u) / 0.3, 0, 1)
    roof = 0.5 * opening * (1 - fill)
    return roof, roof + fill
