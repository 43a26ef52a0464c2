"""Compaction, depth trends and burial history."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from lithoscope import formats
from lithoscope import rockphysics as rp
from lithoscope.data import Curve, Logs
from lithoscope.errors import InputError

NORTH_SEA = rp.Compaction(0.45, 0.127e-3)
PACK = rp.RockModel(rp.Frame("hertz_mindlin"))
SAND = rp.DepthTrend(PACK, NORTH_SEA, rp.Basin(water_depth=100.0))


def test_published_porosity_trends():
    assert NORTH_SEA.porosity([2155, 2200]) == approx([0.342, 0.340], abs=1e-3)
    assert rp.Compaction(0.3, 0, 2200, 0.13e-3).porosity([2260, 4600]) == approx(
        [0.292, np.nan], abs=1e-3, nan_ok=True
    )
    assert rp.baldwin_butler(2000) == approx(0.159, abs=1e-3)
    assert rp.baldwin_butler(2000, undercompacted=True) == approx(0.223, abs=1e-3)
    assert rp.Compaction(0.49, 1 / 3700).porosity(2000) == approx(0.285, abs=1e-3)


def test_a_fit_finds_the_decay_that_the_glitne_shale_needs():
    assert rp.Compaction(0.6, 0.45e-3).porosity(2147) == approx(0.228, abs=1e-3)
    assert rp.Compaction.fit(np.full(2, 2147.0), np.full(2, 0.28), 0.6).decay == approx(0.355e-3, abs=1e-6)
    burial = np.linspace(500, 2500, 20)
    assert vars(rp.Compaction.fit(burial, NORTH_SEA.porosity(burial))) == approx(vars(NORTH_SEA))


def test_effective_pressure():
    assert NORTH_SEA.effective_pressure(2000) == approx(19.2e6, abs=1e5)
    assert rp.effective_pressure([100, 200, 300], [2030, np.nan, 2030]) == approx([0.981e6, 1.962e6, 2.943e6])


def test_a_trend_is_a_pack_at_the_porosity_and_pressure_of_its_depth():
    porosity = 0.45 * np.exp(-0.254)
    dry = rp.hertz_mindlin(
        36.8e9,
        44e9,
        critical_porosity=porosity,
        coordination=rp.coordination_number(porosity),
        pressure=19.16e6,
    )
    water = rp.brine(70, 21.3e6, 0.05)
    expected = rp.saturate(dry, porosity=porosity, k_mineral=36.8e9, mineral_density=2650, fluid=water)
    assert vars(SAND.rock(2100)) == approx(vars(expected), rel=1e-3)
    assert np.isnan(SAND.rock([50, 100, np.nan]).vp).all()


def test_cement_stiffens_and_overpressure_softens_only_below_their_tops():
    depth = np.array([1500, 2600, 4000])
    cemented = (
        replace(SAND, compaction=replace(NORTH_SEA, cement_top=2000)).rock(depth).vs / SAND.rock(depth).vs
    )
    pressed = replace(SAND, basin=replace(SAND.basin, overpressure_top=2000, overpressure_gradient=8e3))
    softened = pressed.rock(depth).vs / SAND.rock(depth).vs
    assert (cemented[0], softened[0]) == approx((1, 1))
    assert np.all(cemented[1:] > 1.3) and np.all(softened[1:] < 0.98)
    assert pressed.basin.fluid("gas", 4000).k > SAND.basin.fluid("gas", 4000).k


@pytest.mark.parametrize("name", rp.FRAMES)
def test_any_frame_drives_a_trend(name):
    trend = rp.DepthTrend(rp.RockModel(rp.Frame(name, aspect_ratio=0.4)), NORTH_SEA)
    wet, gas = (trend.rock([2000, 2500, 3000], water, "gas") for water in (1, 0.2))
    assert np.all(np.diff(wet.ai) > 0) and np.all(gas.ai < wet.ai)


def test_a_trend_is_recovered_from_its_own_logs_and_saved(tmp_path):
    truth = rp.DepthTrend(
        PACK.with_values(coordination=7.0, friction=0.5), rp.Compaction(0.45, 0.2e-3), SAND.basin
    )
    depth = np.arange(800.0, 2800, 5)
    curves = {name: Curve(values) for name, values in vars(truth.rock(depth)).items()}
    samples = rp.RockSamples.from_logs(Logs("sand", depth, curves))
    found, fit = SAND.calibrated(samples, fixed=["clay"])
    assert found.compaction.decay == approx(0.2e-3)
    assert fit.values == approx({"coordination": 7.0, "friction": 0.5}, rel=1e-3)
    formats.write_model(tmp_path / "trend.json", found)
    assert formats.read_model(tmp_path / "trend.json", rp.DepthTrend) == found


def test_crossovers_and_anomalies():
    depth = np.arange(0.0, 1000)
    assert rp.crossovers(depth, (depth - 200.5) * (depth - 700), 0 * depth) == approx([200.5, 700], abs=0.01)
    vp = np.select(
        [(depth > 300) & (depth < 400), (depth > 600) & (depth < 603), depth > 900], [3600, 3900, 2400], 3000
    )
    fast, slow = rp.anomalies(depth, vp, np.full(1000, 3000))
    assert (fast.top, fast.base, slow.top, slow.base) == approx((300, 400, 900, 999), abs=1.5)
    assert (fast.departure, slow.departure) == approx((0.2, -0.2), abs=0.01)


def test_walderhaugs_cement_at_a_steady_temperature():
    assert rp.Diagenesis().cement([10, 0], [100, 100], 0.3) == approx([0, 0.0278], abs=1e-4)
    assert rp.Diagenesis().cement([10, 0], [60, 60], 0.3)[-1] == 0
    assert rp.Diagenesis(coating=1).cement([10, 0], [100, 100], 0.3)[-1] == 0


def test_cement_while_heating_agrees_with_a_numerical_integral():
    def growth(myr, cement):
        return 60.09 / 2.65 * 1.98e-22 * 10 ** (0.022 * (70 + myr)) * 130 * (1 - cement / 0.3) * 3.15576e13

    expected = solve_ivp(growth, (0, 50), [0], rtol=1e-9, atol=1e-12).y[0, -1]
    assert rp.Diagenesis().cement([70, 0], [50, 120], 0.3)[-1] == approx(expected)


def test_burial_is_not_undone_by_uplift_but_cracks_slow_the_rock():
    curve = ([200, 40, 0], [0, 3300, 1500])
    whole, cracked = (rp.bury(*curve, PACK, rp.Diagenesis(cracks_per_km=rate)) for rate in (0, 0.2))
    deepest = whole.burial.argmax()
    assert np.all(np.diff(whole.porosity) <= 1e-15)
    assert not whole.cement[: np.argmax(whole.temperature >= 70)].any()
    # Packing stops at 70 °C, 2 km down, under about 21 MPa.
    assert whole.porosity[-1] + whole.cement[-1] == approx(0.28 + 0.12 * np.exp(-0.06 * 21), abs=1e-3)
    assert cracked.rock.vp[:deepest] == approx(whole.rock.vp[:deepest])
    assert cracked.crack_density[-1] == approx(0.36)
    assert cracked.rock.vs[-1] < 0.85 * whole.rock.vs[-1]
    with pytest.raises(InputError, match="decreasing ages"):
        rp.bury([0, 100], [2000, 0], PACK)
