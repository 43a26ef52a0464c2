"""One site for every rock table, cement in the depth trends, and burial histories fitted to wells."""

import json
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from lithoscope import formats
from lithoscope import rockphysics as rp
from lithoscope.data import Curve, Logs, Well
from lithoscope.errors import InputError
from lithoscope.study import run_study

PACK = rp.RockModel(rp.Frame("hertz_mindlin"), clay=0.05)
SEA = {"water_depth_m": 400, "surface_temperature_c": 5, "gradient_c_per_km": 35}


def study(folder, **tables):
    return run_study({"output": folder / "out", **tables}, figures=False)


def well_of(depth, rock, porosity):
    values = vars(rock) | {"porosity": porosity, "clay": 0.05}
    curves = {name: Curve(np.broadcast_to(log, depth.shape) * 1.0) for name, log in values.items()}
    return Well("A", Logs("A", depth, curves, datum_elevation=0.0))


def test_water_depth_given_once_serves_rock_trends_and_burial(tmp_path):
    history = [[30, 0], [0, 1000]]
    result = study(
        tmp_path, rock={"depth_m": 3000}, trends={"water_depth_m": 2000}, burial={"history": history}
    )
    assert (
        result.report["rock"]["conditions"]["temperature_c"] == result.report["burial"]["temperature_c"] == 34
    )
    rock, trend = result.models["rock"], result.models["sand_trend"].at(3000)
    assert rock.pressure == approx(10e6)
    assert (rock.brine.k, rock.hydrocarbon.k) == approx((trend.brine.k, trend.hydrocarbon.k), rel=0.01)
    with pytest.raises(InputError, match="above the sea floor"):
        study(tmp_path, rock={"depth_m": 1500, "water_depth_m": 2000}, trends={})


def test_a_study_warns_where_a_fluid_law_fails(tmp_path, cli):
    rock = {"temperature_c": 200, "pore_pressure_mpa": 150, "effective_pressure_mpa": 20}
    assert any("100 MPa" in each for each in study(tmp_path, rock=rock, trends={}).report["warnings"])
    assert "100 MPa" in cli("rock", "fluids", "--temperature-c", 200, "--pore-pressure-mpa", 150).output


def test_a_trend_of_the_first_format_keeps_its_oil():
    saved = formats.read_model(
        Path(__file__).parents[1] / "release/version_1/models/sand_trend.json", rp.DepthTrend
    )
    state = saved.basin.temperature(3000), saved.basin.pore_pressure(3000)
    assert saved.at(3000).hydrocarbon == rp.oil(*state, 32, 64, compressed=False)


def test_the_default_sand_cements_below_seventy_degrees(tmp_path):
    trend = study(tmp_path, trends={}).models["sand_trend"]
    assert trend.porosity(1900) == approx(0.45 * np.exp(-0.127 * 1.9))
    assert trend.porosity(3500) == approx(0.2, abs=0.02)
    assert trend.porosity(6000) > 0 and np.isfinite(trend.rock(6000).vp)
    loose = study(tmp_path, trends={"sand": {"cement_per_km": 0}}).models["sand_trend"]
    assert loose.porosity(3500) == approx(0.29, abs=0.005)


@pytest.mark.parametrize(("top", "found"), [(2000, 2000), (np.inf, 3200)])
def test_the_logs_decide_whether_a_hot_sand_is_cemented(top, found, tmp_path):
    truth, depth = rp.DepthTrend(PACK, rp.Compaction(0.45, 0.14e-3, top, 1.1e-4)), np.arange(2600.0, 3200, 2)
    result = study(tmp_path, wells=[well_of(depth, truth.rock(depth), truth.porosity(depth))], trends={})
    assert result.report["trends"]["sand"]["cement_top_m"] == approx(found, abs=5)
    assert result.models["sand_trend"].rock(depth).ai == approx(truth.rock(depth).ai, rel=0.04)


@pytest.fixture(scope="module")
def uplifted():
    """A well with a sand that lay 1,100 m deeper, and the history that made it."""
    basin = rp.Basin(400, 5, 0.035)
    history = rp.bury([200, 40, 0], [0, 2700, 1600], PACK, rp.Diagenesis(cracks_per_km=0.3), basin)
    noise = 1 + 0.03 * np.random.default_rng(0).standard_normal((4, 81))
    rock = rp.Rock(*(noise[:3] * [[values[-1]] for values in vars(history.rock).values()]))
    return well_of(np.linspace(1980, 2020, 81), rock, history.porosity[-1] * noise[3]), history, basin


def test_the_command_finds_the_uplift_and_the_cracks(uplifted, cli, tmp_path):
    formats.write_las(tmp_path / "A.las", uplifted[0].logs)
    words = [f"--{key.replace('_', '-')}={value}" for key, value in SEA.items()]
    words += [
        "--history",
        200,
        0,
        "--history",
        40,
        1600,
        "--history",
        0,
        1600,
        "--out",
        tmp_path / "out",
        "--json",
    ]
    fit = json.loads(cli("rock", "burial", tmp_path / "A.las", *words).stdout)["burial"]["fit"]
    assert (fit["uplift_m"], fit["cracks_per_km"]) == approx((1100, 0.3), rel=0.1)
    assert fit["resolved"]
    assert fit["uplift_p90_m"] < 1100 < fit["uplift_p10_m"] and fit["uplift_if_hotter_m"] < 1000


def test_the_fitted_history_predicts_a_prospect_above_the_well(uplifted, tmp_path):
    well, _, basin = uplifted
    truth = rp.bury([200, 40, 0], [0, 2300, 1200], PACK, rp.Diagenesis(cracks_per_km=0.3), basin)
    burial = SEA | {"history": [[200, 0], [40, 1500], [0, 1200]], "fit": True, "apply": True}
    models = study(tmp_path, wells=[well], burial=burial, trends={}).models
    expected = approx((truth.rock.vp[-1], truth.rock.vs[-1]), rel=0.03)
    for rock in (models["sand_trend"].rock(1600), models["template"].sand.rock(truth.porosity[-1])):
        assert (rock.vp, rock.vs) == expected
    again = formats.read_model(tmp_path / "out/models/sand_trend.json", rp.DepthTrend)
    assert again.porosity(1600) == approx(truth.porosity[-1], abs=0.01)


def test_a_sand_that_no_uplift_explains_is_doubted(uplifted):
    _, history, basin = uplifted
    sand = rp.BuriedSand((200, 40, 0), (0, 1600, 1600), PACK, basin=basin)
    rock = replace(history.rock.select([-1] * 20), vs=np.full(20, np.nan))
    assert sand.fitted(1600, np.full(20, 0.42), rock).misfit > 3
    with pytest.raises(InputError, match="lay deepest"):
        rp.BuriedSand((200, 0), (0, 1600), PACK).fitted(1600, np.full(20, 0.2), rock)


def test_a_poorly_sorted_sand_at_the_onset_of_cement_cannot_tell_uplift():
    sand = rp.BuriedSand((60, 5, 0), (0, 2100, 2100), PACK, basin=rp.Basin(125, 10, 0.03))
    glitne = rp.Rock(np.full(20, 3200.0), np.full(20, 1550.0), np.full(20, 2200.0))
    fit = sand.fitted(2100, np.full(20, 0.28), glitne)
    assert not fit.is_resolved and fit.range[0] == 0


def test_poseidons_deep_shale_needs_each_samples_clay(shared):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/poseidon/deep_shale.py"))
    line, _, best = example["compared"](shared / "data/poseidon-wells").values()
    assert np.mean(best) < 0.09 < 0.12 < np.mean(line)
