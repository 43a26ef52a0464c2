"""Score the linear, the waveform and the hybrid inversion on a line of thin, strong beds, recorded with the full wave.

    python benchmarks/thin_beds.py [SEED ...]

The line has 61 traces, six angles and three wells. Errors are the RMS of logarithms between the horizons.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from lithoscope import modelling
from lithoscope.data import ArrayVolume, Curve, Geometry, Horizon, Logs, TimeAxis, TimeDepth, Well
from lithoscope.data.traces import resample
from lithoscope.rockphysics import Rock
from lithoscope.study.machine import run_steps
from lithoscope.study.study_file import parse_study

ANGLES, TRACES = np.arange(4.0, 37, 6), 61
AXIS, FINE = TimeAxis(1.85, 0.004, 110), TimeAxis(1.8, 0.001, 540)
SHALE, LIMESTONE, GAS_SAND = (2600, 1150, 2330), (4000, 2150, 2520), (2250, 1450, 2000)
WELLS, PLACES = (5, 31, 57), (11, 21, 41, 51)


def earth(random: np.random.Generator) -> Rock:
    """``[trace, layer]``: a gently layered shale, with five beds that thicken and thin along the line."""
    layering = gaussian_filter(random.standard_normal((3, TRACES, FINE.count)), (0, 20, 2))
    layering *= np.array([0.04, 0.03, 0.015])[:, None, None] / layering.std()
    layering[1] += 1.5 * layering[0]
    layers = np.array(SHALE, dtype=float)[:, None, None] * np.exp(layering)
    for centre, rock in zip(np.linspace(2.02, 2.12, 5), [LIMESTONE, GAS_SAND] * 3, strict=False):
        swell = np.sin(np.arange(TRACES) / random.uniform(12, 25) + random.uniform(0, 6))
        inside = np.abs(FINE.times - centre - random.uniform(-0.005, 0.005)) < 0.004 + 0.0015 * swell[:, None]
        layers[:, inside] = np.array(rock)[:, None]
    return Rock(*layers)


def well(rock: Rock, trace: int) -> Well:
    vp, vs, density = (values[trace - 1] for values in vars(rock).values())
    tops = 2000 + np.append(0, np.cumsum(vp * FINE.interval / 2))
    depth = np.arange(tops[0], tops[-1], 0.25)
    layer = np.searchsorted(tops, depth, side="right") - 1
    noise = 1 + 0.01 * np.random.default_rng(trace).standard_normal((3, len(depth)))
    curves = zip(("vp", "vs", "density"), noise * [vp[layer], vs[layer], density[layer]], strict=True)
    logs = Logs(f"W{trace}", depth, {name: Curve(values) for name, values in curves})
    times = FINE.start + FINE.interval * (np.arange(len(tops)) - 0.5)
    return Well(logs.name, logs, time_depth=TimeDepth(tops[::20], times[::20]), lines=(1.0, float(trace)))


def line(seed: int) -> tuple[dict, np.ndarray]:
    """A study of the line, and its true ln AI and ln Vp/Vs."""
    random, geometry = np.random.default_rng(seed), Geometry.grid(np.array([1]), np.arange(1, TRACES + 1))
    rock = earth(random)
    logs = modelling.TimeLogs(FINE, rock, FINE.times)
    gathers = modelling.synthetic(logs, ANGLES, modelling.ricker(30, 0.004), AXIS, full_wave=True)
    gathers += gathers.std() / 8 * gaussian_filter(random.standard_normal(gathers.shape), (0, 0, 0.8)) / 0.6
    settings = {
        "stacks": {angle: ArrayVolume(gathers[:, k], AXIS, geometry) for k, angle in enumerate(ANGLES)},
        "wells": [well(rock, trace) for trace in WELLS],
        "horizons": [
            Horizon(name, geometry.inlines, geometry.crosslines, np.full((1, TRACES), time))
            for name, time in (("top", 2.0), ("base", 2.14))
        ],
        "tie": {"full_wave": True},
        "waveform": {"places": {f"P{k}": (1, k) for k in PLACES}, "hybrid": True, "members": 12},
    }
    return settings, resample(np.log([rock.ai / 1e3, rock.vpvs]), FINE, AXIS)


def scores(seed: int) -> dict[str, np.ndarray]:
    settings, truth = line(seed)
    state = run_steps(parse_study(settings, Path("thin beds")), only=("tie", "inversion", "waveform"))
    del settings["tie"]
    usual = run_steps(parse_study(settings, Path("thin beds")), only=("tie", "inversion"))
    found = state.pipeline.compute(np.arange(TRACES), ["ai", "vpvs", "hybrid_ai", "hybrid_vpvs"])
    plain = usual.pipeline.compute(np.arange(TRACES), ["ai", "vpvs"])
    misses = np.log([*found.values(), *plain.values()]).reshape(3, *truth.shape) - truth
    between = np.delete(misses, np.array(WELLS + PLACES) - 1, axis=2)[..., np.abs(AXIS.times - 2.07) <= 0.07]
    linear, hybrid, primaries = np.sqrt(np.mean(between**2, axis=(2, 3)))
    blind = [state.report.results["waveform"][f"W{trace}"] for trace in WELLS]
    return {
        f"{name} at the blind wells": np.mean(
            [[each[kind][key] for kind in ("ai", "vpvs")] for each in blind], 0
        )
        for name, key in (("linear", "linear_error"), ("waveform", "error"))
    } | {
        "linear between the places": linear,
        "hybrid between the places": hybrid,
        "linear, tied with primaries, between the places": primaries,
    }


if __name__ == "__main__":
    for seed in map(int, sys.argv[1:] or (1, 2, 3)):
        for name, (ai, vpvs) in scores(seed).items():
            print(f"Seed {seed}, {name}: AI {ai:.1%}, Vp/Vs {vpvs:.1%}", flush=True)
