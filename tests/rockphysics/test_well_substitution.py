"""What-if substitution and the preparation of logs."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.rockphysics.substitution import CAUSES

MODEL, GAS = rp.RockModel(clay=0.1), rp.Fluid(0.04e9, 150.0)
POROSITY = np.linspace(0.15, 0.33, 40)


def table(rock):
    return np.array([rock.vp, rock.vs, rock.density])


@pytest.mark.parametrize("old", ["uniform", "patchy", "brie", "voigt"])
@pytest.mark.parametrize("new", ["uniform", "patchy"])
def test_a_modelled_oil_sand_becomes_the_modelled_gas_sand(old, new, sand_of):
    model = replace(MODEL, mixing=old)
    samples = sand_of(model.rock(POROSITY, None, 0.3), saturation=0.3)
    result = rp.what_if(samples, model, rp.Scenario(saturation=0.6, hydrocarbon=GAS, mixing=new))
    assert table(result.after) == approx(
        table(replace(MODEL, hydrocarbon=GAS, mixing=new).rock(POROSITY, None, 0.6))
    )
    assert result.porosity == approx(POROSITY)


@pytest.mark.parametrize(
    ("frame", "change", "values", "porosity"),
    [
        ("soft_sand", {"porosity_change": 0.04}, {}, 0.04),
        ("soft_sand", {"pressure": 8e6}, {"pressure": 8e6}, 0),
        ("constant_cement", {"cement_change": 0.03}, {"cement": 0.05}, -0.03),
    ],
)
def test_a_change_of_frame_follows_the_model(frame, change, values, porosity, sand_of):
    model = rp.RockModel(rp.Frame(frame))
    result = rp.what_if(sand_of(model.rock(POROSITY)), model, rp.Scenario(**change))
    assert table(result.after) == approx(table(model.with_values(**values).rock(POROSITY + porosity)))


def test_cement_never_softens_a_friable_sand(sand_of):
    samples = sand_of(MODEL.rock(POROSITY))
    trace, more = (
        rp.what_if(samples, MODEL, rp.Scenario(cement_change=each)).after for each in (0.001, 0.03)
    )
    assert np.all(trace.g >= samples.rock.g * (1 - 1e-12))
    cemented = replace(MODEL, frame=rp.Frame("constant_cement", cement=0.03))
    assert table(more) == approx(table(cemented.rock(POROSITY - 0.03)))


@pytest.mark.parametrize(
    ("frame", "change", "words"),
    [
        ("constant_cement", {"pressure": 5e6}, "does not depend on pressure"),
        ("soft_sand", {"cement_change": -0.01}, "more cement than"),
        ("xu_white", {"cement_change": 0.01}, "cannot be added"),
        ("soft_sand", {"saturation": 20}, "fraction"),
    ],
)
def test_a_change_that_the_model_cannot_make_is_refused(frame, change, words, sand_of):
    with pytest.raises(InputError, match=words):
        rp.what_if(sand_of(MODEL.rock(POROSITY)), rp.RockModel(rp.Frame(frame)), rp.Scenario(**change))


def test_each_impossible_sample_is_flagged_by_its_cause(logs_of):
    rows = np.array(
        [
            (3000, 1600, 0.28, 0.0),
            (3000, 1600, 0.28, 0.9),
            (3000, np.nan, 0.28, 0.0),
            (3000, 2700, 0.28, 0.0),
            (3000, 1600, 0.005, 0.0),
            (2200, 1000, 0.25, 0.0),
            (6000, 2000, 0.25, 0.0),
            (3000, 1600, 0.395, 0.0),
        ]
    ).T
    samples = rp.RockSamples.from_logs(
        logs_of(rp.Rock(*rows[:2], np.full(8, 2200.0)), porosity=rows[2], clay=rows[3])
    )
    result = rp.what_if(samples, MODEL, rp.Scenario(saturation=0.2, porosity_change=0.01))
    assert result.flag.tolist() == list(range(8))
    assert result.counts == dict.fromkeys(CAUSES, 1)
    assert table(result.after)[:, 1].tolist() == [3000, 1600, 2200]
    assert np.isnan(table(result.after)[:, 2:]).all()


@pytest.mark.parametrize("invasion", ["density", "all"])
def test_invasion_is_undone_once(invasion, logs_of):
    virgin, flushed = (MODEL.rock(POROSITY, None, water) for water in (0.2, 0.8))
    logged = flushed if invasion == "all" else replace(virgin, density=flushed.density)
    logs = logs_of(logged, saturation=0.2, flushed_saturation=0.8, clay=0.1)
    for _ in range(2):
        logs = rp.prepare_logs(logs, MODEL, rp.Preparation(invasion=invasion)).logs
        assert np.array([logs["vp"], logs["vs"], logs["density"]]) == approx(table(virgin))
        assert logs["porosity"] == approx(POROSITY)


@pytest.fixture
def rock():
    """300 m of beds whose Vs and density obey the laws that fill them in."""
    vp = np.repeat(np.random.default_rng(0).uniform(2900, 3200, 200), 6)
    return rp.Rock(vp, rp.shear_line(vp, "sandstone"), 0.97 * rp.gardner(vp))


def test_sound_logs_are_left_alone(rock, logs_of):
    done = rp.prepare_logs(logs_of(rock, clay=0, caliper=0.22), MODEL, rp.Preparation(despike=1.0))
    assert list(done.counts) == ["porosity from density"]
    assert (done.notes, done.shear_error) == ((), approx(0, abs=1e-12))
    assert (done.logs["vs"] == rock.vs).all()


def test_bad_samples_are_removed_counted_and_filled(rock, logs_of):
    vp, vs, density = table(rock)
    caliper = np.where(np.arange(1200) < 600, 0.311, 0.216)
    caliper[900:920], density[900:920] = 0.3, 1700
    vs[100:110], vs[200:300], vp[400], density[500] = vp[100:110], np.nan, 5000, 1000
    logs = logs_of(rp.Rock(vp, vs, density), clay=0, caliper=caliper)
    done = rp.prepare_logs(logs, MODEL, rp.Preparation(despike=1.0))
    assert done.counts == {
        "Vs removed: too high for Vp": 10,
        "density removed: that of mud": 1,
        "density removed: washout": 20,
        "vp removed: spike": 1,
        "density from Vp": 21,
        "porosity from density": 1200,
        "Vs predicted": 110,
    }
    assert done.logs["vs"] == approx(rock.vs)
    assert done.logs["density"] == approx(rock.density)
    assert done.logs["VS_PREDICTED"].sum() == 110


def test_a_shear_log_off_depth_is_noticed(rock, logs_of):
    done = rp.prepare_logs(logs_of(replace(rock, vs=np.roll(rock.vs, 8))), MODEL)
    assert done.notes == ("Vs seems to lie 2.0 m below Vp. Match their depths.",)


def test_shear_is_predicted_in_pay_and_logs_are_upscaled(rock, logs_of):
    porosity, model = MODEL.density_porosity(rock.density), replace(MODEL, hydrocarbon=GAS)
    fluid = rp.mix_fluids([0.3, 0.7], [model.brine, GAS])
    pay = rp.substitute_fluid(*table(rock), porosity=porosity, k_mineral=36.8e9, old=model.brine, new=fluid)
    logs = logs_of(pay, vs=None, clay=0, saturation=0.3)
    assert rp.prepare_logs(logs, model).logs["vs"] == approx(pay.vs)
    smooth = rp.prepare_logs(logs, model, rp.Preparation(backus=10.25)).logs
    window = pay.select(slice(580, 621))
    assert smooth["vs"][600] == approx(np.sqrt(1 / np.mean(1 / window.g) / window.density.mean()))
