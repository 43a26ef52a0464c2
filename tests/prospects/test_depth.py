"""Depth conversion in earths whose depths follow from a formula."""

import numpy as np
import pytest

from lithoscope import formats
from lithoscope.data import ArrayVolume, Geometry, Horizon, Structure, TimeAxis
from lithoscope.gathers import VelocityField
from lithoscope.prospects import DepthCheck, DepthModel, DepthVolume, FittedDepth
from lithoscope.prospects.depth_fitting import WellDepths, fit_to_depths

GRID = Geometry.grid(np.arange(21), np.arange(31), np.array([[0.0, 100.0], [100.0, 0.0], [0.0, 0.0]]))
AXIS = TimeAxis(1.6, 0.004, 201)
U, V = np.meshgrid(GRID.inlines, GRID.crosslines, indexing="ij")
TOP = Horizon("top", GRID.inlines, GRID.crosslines, 2 - 0.08 * np.exp(-((U - 10) ** 2 + (V - 15) ** 2) / 80))
STRUCTURE = Structure((TOP, Horizon("base", TOP.inlines, TOP.crosslines, TOP.times + 0.2)))
PLACES = [(10, 15), (6, 11), (14, 12), (8, 20)]


def compacting(inline, crossline, times):
    """v = v₀ + kz, with v₀ = 1,700 m/s and k = 0.5/s (Slotnick, 1936)."""
    return 1700 / 0.5 * np.expm1(0.5 * times / 2) + 0 * crossline


def faster_eastwards(inline, crossline, times):
    return (2200 + 8 * crossline) * times / 2


def fitted(earth, places=PLACES, velocity=None, slant=0.0):
    times = np.arange(1.7, 2.35, 0.001)
    lines = [(i + 0 * times, j + slant * (times - 1.7)) for i, j in places]
    wells = [WellDepths(f"W{k}", times, earth(*at, times), *at) for k, at in enumerate(lines)]
    return fit_to_depths(wells, STRUCTURE, GRID, AXIS, velocity)


@pytest.mark.parametrize("slant", [0, 6], ids=["vertical", "deviated"])
def test_depths_honour_the_wells_and_follow_compaction_between_them(slant):
    model = fitted(compacting, slant=slant).model
    for horizon in STRUCTURE.horizons:
        assert np.abs(model.depth(U, V, horizon.times) - compacting(U, V, horizon.times)).max() < 3
    at = 6, 11 + slant * 0.4, 2.1
    assert model.depth(*at) == pytest.approx(compacting(*at), abs=0.3)
    assert model.depth(3, 3, 0.0) == pytest.approx(0)


def test_time_is_the_inverse_of_depth():
    model, times = fitted(faster_eastwards).model, np.linspace(0.5, 3, 40)
    lines = U[..., None], V[..., None]
    np.testing.assert_allclose(
        model.time(*lines, model.depth(*lines, times)), times + 0 * lines[0], atol=1e-6
    )


@pytest.mark.parametrize("interval", [True, False])
def test_biased_seismic_velocities_carry_a_trend_beyond_the_wells(interval):
    speeds = 1.06 * (2200 + 8 * GRID.crossline[:, None]) * np.ones(30)
    field = VelocityField(ArrayVolume(speeds, TimeAxis(0.0, 0.1, 30), GRID), interval)
    truth = faster_eastwards(U, V, TOP.times)
    guided, alone = fitted(faster_eastwards, velocity=field), fitted(faster_eastwards)
    assert np.abs(guided.model.depth(U, V, TOP.times) - truth).max() < 1
    assert np.abs(alone.model.depth(U, V, TOP.times) - truth).max() > 50
    assert guided.rms_error < 1 < 20 < alone.rms_error


def test_a_well_left_out_has_no_part_in_its_own_check():
    def one_wrong(inline, crossline, times):
        return compacting(inline, crossline, times) + 40 * (crossline == 15)

    right, wrong = (fitted(earth).checks[0] for earth in (compacting, one_wrong))
    assert (wrong.predicted, wrong.drilled) == pytest.approx((right.predicted, right.drilled + 40))


def test_the_range_holds_eight_in_ten_and_grows_away_from_wells():
    random, held = np.random.default_rng(0), []
    for _ in range(30):
        waves, phases = random.normal(0, 0.1, (2, 12)), random.uniform(0, 7, 12)

        def earth(inline, crossline, times, waves=waves, phases=phases):
            angles = np.multiply.outer(inline, waves[0]) + np.multiply.outer(crossline, waves[1]) + phases
            return compacting(inline, crossline, times) * (1 + 0.004 * np.cos(angles).sum(axis=-1))

        model = fitted(earth, random.uniform(0, [20, 30], (5, 2))).model
        miss = model.depth(U, V, TOP.times) - earth(U, V, TOP.times)
        held.append(np.mean(np.abs(miss) < 1.2816 * model.std(U, V, TOP.times)))
    assert 0.7 < np.mean(held) < 0.92
    model = fitted(faster_eastwards).model
    assert model.std(10, 15, 1.92) < model.std(10, 18, 1.92) < model.std(0, 30, 1.92) < model.std(0, 30, 2.8)


def test_one_well_gives_a_model_that_can_be_saved(tmp_path):
    one = fitted(compacting, PLACES[:1])
    formats.write_model(tmp_path / "depth.json", one.model)
    again = formats.read_model(tmp_path / "depth.json", DepthModel)
    assert one.checks == ()
    assert again.depth(0, 0, 2.0) == pytest.approx(compacting(0, 0, 2.0), abs=10)


def test_a_volume_of_depths_converts_to_its_own_axis():
    model = fitted(compacting).model
    depths = compacting(0, GRID.crossline[:, None], AXIS.times)
    converted = DepthVolume(ArrayVolume(depths, AXIS, GRID), model, step=5)
    logged = (converted.depths > 1900) & (converted.depths < 2600)
    assert np.abs(converted.read(np.arange(len(GRID))) - converted.depths)[:, logged].max() < 4
    codes = DepthVolume(ArrayVolume(1 + 4 * (depths > 2200), AXIS, GRID), model, codes=True).read([0, 300])
    assert set(codes[np.isfinite(codes)]) == {1, 5}


@pytest.mark.parametrize(
    ("within", "count", "expected"), [(8, 16, True), (10, 16, False), (5, 8, False), (0, 0, False)]
)
def test_too_few_tops_in_their_range_are_noticed(within, count, expected):
    """Binomial tables give 0.007 for 8 or fewer of 16 at 80%, 0.082 for 10 of 16, and 0.203 for 5 of 8."""
    checks = tuple(DepthCheck("A", "top", 2000.0, 2000.0 + 50 * (k >= within), 10.0) for k in range(count))
    assert FittedDepth(None, checks).is_overconfident is expected
