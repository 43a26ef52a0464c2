"""The waveform inversion against a linear one, on thin strong beds and in a study."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from lithoscope import modelling
from lithoscope.avo.linear import log_contrast_weights
from lithoscope.data import Structure, TimeAxis
from lithoscope.errors import InputError
from lithoscope.inversion import invert_waveform
from lithoscope.inversion.hybrid import Anchors
from lithoscope.rockphysics import Rock
from lithoscope.study.machine import run_steps
from lithoscope.study.study_file import parse_study

ANGLES, AXIS, WAVELET = np.arange(4.0, 37, 6), TimeAxis(2.0, 0.004, 40), modelling.ricker(30, 0.004)
LAGS = np.exp(-np.arange(40) / 1.5)[:, None, None] * np.diag([0.2, 0.15, 0.06]) ** 2


def linear_inversion(gather, background, noise):
    """The Gaussian posterior mean of Aki and Richards' primaries, with the same prior."""
    phase = (np.pi * 30 * (AXIS.times[:, None] - AXIS.times[:-1] - 0.002)) ** 2
    convolved = ((1 - 2 * phase) * np.exp(-phase)) @ np.diff(np.eye(40), axis=0)
    live = np.isfinite(gather).ravel()
    forward = np.kron(log_contrast_weights(ANGLES, np.exp(background[1].mean())), convolved)[live]
    prior = np.kron(LAGS[0], np.exp(-np.abs(np.subtract.outer(range(40), range(40))) / 1.5))
    data = forward @ prior @ forward.T + noise**2 * np.eye(live.sum())
    update = prior @ forward.T @ np.linalg.solve(data, gather.ravel()[live] - forward @ background.ravel())
    return background + update.reshape(3, 40)


def test_the_vpvs_of_thin_strong_beds_is_found_better_than_by_a_linear_inversion():
    layers, fine = np.tile([[2600.0], [1150], [2330]], 160), TimeAxis(1.9985, 0.001, 160)
    for top, base, rock in (
        (50, 58, (4000, 2150, 2520)),
        (72, 82, (2250, 1450, 2000)),
        (98, 105, (4000, 2150, 2520)),
    ):
        layers[:, top:base] = np.array(rock)[:, None]
    logs = modelling.TimeLogs(fine, Rock(*layers), fine.times)
    gather = modelling.synthetic(logs, ANGLES, WAVELET, AXIS, full_wave=True)
    noise = gather.std() / 10
    gather += noise * np.random.default_rng(0).standard_normal(gather.shape)
    gather[:, :5] = gather[:, -5:] = np.nan
    truth = np.log([logs.rock.ai, logs.rock.vpvs, logs.rock.density]).reshape(3, 40, 4).mean(axis=-1)
    smooth = ndimage.gaussian_filter1d(truth, 10, mode="nearest")
    ai, vpvs, density = np.exp(smooth)
    given = (gather, ANGLES, WAVELET, 0.004, Rock(ai / density, ai / density / vpvs, density))
    found = invert_waveform(*given, noise, prior=LAGS, members=8)

    own, linear = (
        (each - truth)[:2, 8:-8] for each in (np.log(found.mean), linear_inversion(gather, smooth, noise))
    )
    assert (own[1] ** 2).mean() < 0.5 * (linear[1] ** 2).mean()
    assert (own[0] ** 2).mean() < 0.4 * ((smooth - truth)[0, 8:-8] ** 2).mean()
    assert np.mean(np.abs(own) < 2 * found.std[:2, 8:-8]) > 0.85 and found.misfit < 1.2
    with pytest.raises(InputError, match="noise must"):
        invert_waveform(*given, 0.0)


def test_a_study_inverts_a_place_and_a_wrong_place_is_refused(field):
    stack = next(iter(field.stacks.values()))
    lines = [int(stack.geometry.inlines[7]), int(stack.geometry.crosslines[9])]

    def run(place, previous=None):
        table = {"wells": False, "places": {"lead": place}, "members": 4, "base": "top", "below_ms": 80}
        given = {"stacks": field.stacks, "wells": field.wells, "horizons": field.horizons, "waveform": table}
        return run_steps(parse_study(given, Path("study")), previous)

    state = run(lines)
    assert state.report.results["waveform"]["lead"]["misfit"] < 1.3
    assert "waveform_lead.csv" in state.steps["waveform"].files
    with pytest.raises(InputError, match="no trace"):
        run([1, 1], state)


def test_only_the_part_that_places_share_is_carried_between_them():
    random, lines = np.random.default_rng(0), np.column_stack([np.ones(4), [10, 20, 30, 40]])
    shared, own = np.sin(200 * AXIS.times), random.standard_normal((4, AXIS.count))
    alike, unlike = (
        Anchors.fit(Structure(), AXIS, each, lines, (25, 25)) for each in (shared + own / 4, own)
    )
    between, far = alike.at(np.ones(2), np.array([25.0, 2000.0]), AXIS.times)
    assert np.std(between - shared) < 0.25 and np.abs(far).max() < 0.01
    assert unlike.at(np.ones(1), np.array([25.0]), AXIS.times).std() < 0.15


def test_on_a_line_of_thin_strong_beds_the_hybrid_beats_the_linear_inversion():
    benchmark = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/thin_beds.py"))
    settings, truth = benchmark["line"](0)
    settings["wells"] = settings["wells"][1:]
    settings["waveform"] |= {
        "wells": False,
        "members": 3,
        "base_ms": 2060,
        "places": {f"{k}": (1, k) for k in (9, 15, 21)},
    }
    state = run_steps(parse_study(settings, Path("study")), only=("tie", "inversion", "waveform"))
    assert min(well["correlation"].min() for well in state.report.results["tie"]["wells"].values()) > 0.95
    rows, inside = np.array([11, 17]), np.abs(benchmark["AXIS"].times - 2.03) < 0.03
    found = state.pipeline.compute(rows, ["vpvs", "hybrid_vpvs"]).values()
    linear, hybrid = (np.mean((np.log(each) - truth[1, rows])[:, inside] ** 2) for each in found)
    assert hybrid < 0.95 * linear
