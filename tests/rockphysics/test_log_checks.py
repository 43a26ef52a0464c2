"""The checks find the flaws that were put into logs, and leave rock alone."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from lithoscope import rockphysics as rp
from lithoscope.data import Curve, Logs

DEPTH = np.arange(1000, 1600, 0.15)


def between(top, base):
    return (top <= DEPTH) & (base > DEPTH)


@pytest.fixture
def logs():
    first, second, third = gaussian_filter1d(np.random.default_rng(0).standard_normal((3, len(DEPTH))), 3)
    return {
        "vp": 3000 * np.exp(0.08 * first),
        "vs": 1500 * np.exp(0.1 * first + 0.05 * second),
        "density": 2300 * np.exp(0.02 * first + 0.03 * third),
    }


def checked(logs, **steps):
    return rp.check_logs(Logs("A", DEPTH, {k: Curve(v) for k, v in logs.items()}), rp.Preparation(**steps))


def test_coal_salt_and_a_hard_streak_are_rock(logs):
    for where, vp, vs, density in (
        (between(1100, 1101), 2200, 1000, 1400),
        (between(1150, 1158), 2200, 1000, 1400),
        (between(1200, 1201), 4500, 2500, 2600),
        (between(1400, 1500), 4500, 2600, 2050),
    ):
        for role, factor in (("vp", vp / 3000), ("vs", vs / 1500), ("density", density / 2300)):
            logs[role][where] *= factor
    done = checked(logs)
    assert done.counts == {}
    assert "RHOB_PREDICTED" not in done.logs


@pytest.mark.parametrize("role", ["vp", "vs"])
def test_cycle_skips_are_removed_and_little_else(logs, role):
    skips = between(1100, 1100.2) | between(1300, 1302.5)
    logs[role][skips] *= 0.7
    done = checked(logs)
    assert list(done.counts) == [f"{role} removed: cycle skip"]
    assert np.isnan(done.logs[role][skips]).all()
    assert np.isnan(done.logs[role][~skips]).sum() <= 2
    assert np.isfinite(checked(logs, cycle_skips=False).logs[role]).all()


def test_a_washout_goes_with_its_flanks_and_a_harmless_cave_stays(logs):
    deep, slight, harmless = (np.exp(-0.5 * ((DEPTH - at) / 2) ** 2) for at in (1100, 1300, 1500))
    widening = 0.15 * deep + 0.03 * slight
    logs["density"] -= 5000 * widening
    done = checked(logs | {"caliper": 0.216 + widening + 0.03 * harmless})
    assert (np.isnan(done.logs["density"]) == (widening > 0.01)).all()
    assert (np.isnan(done.logs["vp"]) == (widening > 0.1)).all()


def test_an_edited_porosity_is_still_known_to_be_effective(logs):
    logs["density"][100] = 1000
    curves = {k: Curve(v) for k, v in logs.items()} | {"porosity": Curve(0.2 + 0 * DEPTH, "v/v", "PHIE")}
    done = rp.check_logs(Logs("A", DEPTH, curves))
    assert np.isnan(done.logs["porosity"][100])
    assert "effective porosity" in rp.RockSamples.from_logs(done.logs).notes[0]


def test_mud_density_is_found_with_no_caliper(logs):
    logs["density"][between(1200, 1260)] = 1400 + 20 * np.sin(7 * DEPTH[between(1200, 1260)])
    removed = np.isnan(checked(logs).logs["density"])
    assert DEPTH[removed][[0, -1]] == pytest.approx([1200, 1260], abs=6)


def test_padding_is_removed_but_a_blocked_log_is_not(logs):
    padded = between(1000, 1150) | between(1400, 1430)
    logs["vp"][padded] = np.interp(DEPTH[padded], DEPTH[~padded], logs["vp"][~padded])
    assert (np.isnan(checked(logs).logs["vp"]) != padded).sum() < 15
    assert checked({"vp": 2500 + 200.0 * (DEPTH // 50 % 3)}).counts == {}


def test_density_from_the_sonic_is_flagged_and_stays(logs):
    copied = DEPTH < 1300
    logs["density"][copied] = (2950 - 1.8e6 / logs["vp"])[copied]
    done = checked(logs)
    assert (rp.RockSamples.from_logs(done.logs).predicted_density == copied).mean() > 0.9
    assert (done.logs["density"] == logs["density"]).all()
