"""The wells of a synthetic field: where they stand, and what they log."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from lithoscope.arrays import Array
from lithoscope.data.logs import Curve, Logs
from lithoscope.data.well import TimeDepth, Well
from lithoscope.synthetic.flaws import Flaws
from lithoscope.synthetic.geology import LAYERS, texture
from lithoscope.synthetic.rocks import Filling

_TOP_DEPTH = 1900.0
_WELL_SITES = ((0.5, 0.47), (0.25, 0.3), (0.7, 0.72), (0.33, 0.66), (0.8, 0.25), (0.6, 0.15), (0.12, 0.85))
_GAUGE, _MUD_DENSITY = 0.216, 1250.0


def well_traces(
    wells: int | Sequence[tuple[float, float]], pay: Array, allowed: Array, best_spots: bool
) -> list[tuple[int, int]]:
    """The inline and crossline index of each well, within the ``allowed`` part of a map of ``pay``."""
    i, j = np.indices(pay.shape)
    chosen: list[tuple[int, int]] = []
    worth = np.where(allowed, ndimage.gaussian_filter(pay.astype(float), 1), -np.inf)
    for site in _sites(wells):
        wanted = [round(share * (n - 1)) for share, n in zip(site, pay.shape, strict=True)]
        merit = worth if best_spots else np.where(allowed, -np.hypot(i - wanted[0], j - wanted[1]), -np.inf)
        row, column = np.unravel_index(merit.argmax(), pay.shape)
        chosen.append((int(row), int(column)))
        worth = worth - 1e3 * (np.hypot((i - row) / pay.shape[0], (j - column) / pay.shape[1]) < 0.16)
    return chosen


def _sites(wells: int | Sequence[tuple[float, float]]) -> Sequence[tuple[float, float]]:
    if not isinstance(wells, int):
        return wells
    # Steps of the plastic number's powers spread any number of further wells evenly.
    more = [(0.05 + 0.9 * (0.75488 * k % 1), 0.05 + 0.9 * (0.56984 * k % 1)) for k in range(1, wells)]
    return [*_WELL_SITES, *more][:wells]


def log_well(
    random: np.random.Generator, name: str, filling: Filling, facies: Array, at: tuple[int, int], drift: float
) -> tuple[Logs, TimeDepth]:
    """The logs and checkshots of a good hole."""
    rock = filling.rock
    bases = _TOP_DEPTH + np.cumsum(rock.vp[at]) * LAYERS.interval / 2
    depth = np.arange(_TOP_DEPTH, bases[-1], 0.25)
    layer = np.searchsorted(bases, depth)

    def measured(values: Array, error: float) -> Array:
        return values[layer] * (1 + error * texture(random, depth.shape, (1.5,)))

    curves = {
        "vp": Curve(measured(rock.vp[at], 0.008), "m/s"),
        "vs": Curve(measured(rock.vs[at], 0.015), "m/s"),
        "density": Curve(measured(rock.density[at], 0.005), "kg/m3"),
        "gamma_ray": Curve(measured(25 + 120 * filling.clay[at], 0.04), "gAPI"),
        "porosity": Curve(measured(filling.porosity[at], 0.02), "v/v"),
        "clay": Curve(np.minimum(measured(filling.clay[at], 0.03), 1), "v/v"),
        "saturation": Curve(filling.saturation[at][layer], "v/v"),
        "FACIES": Curve(facies[at][layer].astype(float)),
    }
    times = LAYERS.times[::20] + LAYERS.interval / 2
    return Logs(name, depth, curves), TimeDepth(
        bases[::20], times + drift * texture(random, times.shape, (5,))
    )


def spoiled(random: np.random.Generator, well: Well, flaws: Flaws, has_shear: bool) -> Well:
    """The same well as a real logging run gives it."""
    logs, table, depth = well.logs, well.time_depth, well.logs.depth
    assert table is not None

    def noisy(role: str, scale: float) -> Array:
        return logs[role] * (1 + scale * flaws.log_noise * texture(random, depth.shape, (2,)))

    vp, vs, density = noisy("vp", 1), noisy("vs", 2), noisy("density", 0.6)
    vp *= 1 + flaws.sonic_drift * (random.standard_normal() + texture(random, depth.shape, (500,))) / np.sqrt(
        2
    )
    curves = {}
    if flaws.washouts:
        cavity = np.zeros(len(depth))
        for centre in random.choice(depth[logs["clay"] > 0.4], flaws.washouts):  # It is shale that caves in.
            cavity += random.uniform(0.02, 0.2) * np.exp(-(((depth - centre) / random.uniform(2, 9)) ** 2))
        density += (_MUD_DENSITY - density) * np.minimum(cavity / 0.3, 0.8)
        vp *= 1 - 0.3 * np.maximum(cavity - 0.05, 0)
        curves["caliper"] = Curve(_GAUGE + cavity + 0.002 * texture(random, depth.shape, (3,)), "m")
    for top in random.choice(depth, flaws.cycle_skips):
        vp[(depth >= top) & (depth < top + random.uniform(0.5, 2.5))] /= random.uniform(1.25, 1.7)
    if flaws.missing_shear:
        vs[depth < depth[0] + random.uniform(0, 120)] = np.nan
    if flaws.checkshot_shift:
        times = table.time[::3] + flaws.checkshot_shift * random.standard_normal()
        table = TimeDepth(table.depth[::3], times + 0.0007 * random.standard_normal(len(times)))
    curves |= {"vp": Curve(vp, "m/s"), "vs": Curve(vs, "m/s"), "density": Curve(density, "kg/m3")}
    kept = {key: curve for key, curve in {**logs.curves, **curves}.items() if has_shear or key != "vs"}
    return replace(well, logs=replace(logs, curves=kept), time_depth=table)
