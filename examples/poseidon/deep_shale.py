"""What predicts the impedance of the shales below 4,800 m in seven wells of the Poseidon field?

    python examples/poseidon/deep_shale.py FOLDER

One shale line, with porosity from density, misses them by 13 to 26%. Here each sample has its own share of clay. Each
well is predicted from the other six. Data: Geoscience Australia and ConocoPhillips, with logs spliced by Occam
Technology (CC BY 4.0).
"""

import sys
import tomllib
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from lithoscope import formats
from lithoscope import rockphysics as rp

QUARTZ, WATER = 2650.0, 1000.0


def shales(folder: Path) -> dict[str, np.ndarray]:
    """By well: AI, density, neutron porosity and gamma ray, ``[4, sample]``."""
    wells = {}
    for well in tomllib.loads(Path(__file__).with_name("rock.toml").read_text("utf-8"))["wells"]:
        logs = rp.check_logs(formats.read_logs(folder / well["logs"], curves=well.get("curves", {}))).logs
        samples = rp.RockSamples.from_logs(logs)
        table = np.array([samples.rock.ai, samples.rock.density, logs["neutron"], logs["gamma_ray"]])
        deep = (samples.lithology == "shale") & (samples.depth > 4800) & (samples.depth < 5400)
        wells[well["name"]] = table[:, deep & np.isfinite(table).all(axis=0)]
    return wells


def silty_shale(x: np.ndarray, table: np.ndarray) -> np.ndarray:
    """ln AI of a stiff frame of quartz and clay. ``x`` sets the clay, and with six numbers weighs in the gamma ray."""
    _, density, neutron, gamma_ray = table
    clay_density, clay_neutron, k, g = np.exp(x[:4]) * [200, 0.3, 30e9, 12e9] + [QUARTZ, 0, 0, 0]
    apparent, of_clay = ((QUARTZ - each) / (QUARTZ - WATER) for each in (density, clay_density))
    clay = np.clip((neutron - apparent) / (clay_neutron - of_clay), 0, 1)
    if len(x) > 4:
        clay = np.clip(x[4] * clay + x[5] * (gamma_ray - 30) / 130, 0, 1)
    porosity = np.clip(apparent - clay * of_clay, 0.002, 0.35)
    model = rp.RockModel(rp.Frame("stiff_sand"), clay_mineral=rp.Mineral(k, g, clay_density), pressure=40e6)
    return np.log(model.rock(porosity, np.clip(clay / (1 - porosity), 0, 1)).ai)


def blind_errors(wells: dict[str, np.ndarray], model: Callable, start: list[float]) -> list[float]:
    def misses(x: np.ndarray, table: np.ndarray) -> np.ndarray:
        return model(x, table) - np.log(table[0])

    errors = []
    for name, own in wells.items():
        others = np.hstack([table for other, table in wells.items() if other != name])
        fitted = least_squares(misses, start, loss="soft_l1", f_scale=0.1, max_nfev=30, args=(others,))
        errors.append(float(np.sqrt(np.mean(misses(fitted.x, own) ** 2))))
    return errors


def compared(folder: Path) -> dict[str, list[float]]:
    wells = shales(folder)
    return {
        "the best line in density": blind_errors(wells, lambda x, t: x[0] + x[1] * t[1] / 1e3, [16, 0]),
        "clay from neutron and density": blind_errors(wells, silty_shale, [0] * 4),
        "and from the gamma ray too": blind_errors(wells, silty_shale, [0, 0, 0, 0, 0.7, 0.3]),
    }


if __name__ == "__main__":
    for words, errors in compared(Path(sys.argv[1])).items():
        print(f"{words:32}", *(f"{error:6.1%}" for error in errors))
