"""Fitting rock models to logs whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.ndimage import gaussian_filter1d

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError

CEMENTED = rp.RockModel(rp.Frame("constant_cement", cement=0.04, friction=0.5))


def noisy(model, seed, count=600, width=4, **state):
    """A sand with errors of 2% that run on from sample to sample, and its porosity."""
    random = np.random.default_rng(seed)
    porosity = random.uniform(0.18, 0.33, count)
    errors = gaussian_filter1d(random.standard_normal((2, count)), width, mode="wrap")
    vp, vs = np.exp(0.02 * errors / errors.std())
    rock = model.rock(porosity, **state)
    return rp.Rock(rock.vp * vp, rock.vs * vs, rock.density), porosity


@pytest.mark.parametrize(
    "frame",
    [
        rp.Frame("soft_sand", coordination=7.0, friction=0.6),
        rp.Frame("stiff_sand", coordination=6.0),
        rp.Frame("constant_cement", cement=0.05, friction=0.7),
        rp.Frame("differential_medium", aspect_ratio=0.22),
    ],
    ids=lambda frame: frame.model,
)
def test_the_true_frame_is_supported_with_its_parameters(frame, sand_of):
    rivals = ["soft_sand", "stiff_sand", "constant_cement", "critical_porosity", "differential_medium"]
    rock, _ = noisy(rp.RockModel(frame), 0, width=0.5)
    fits = rp.rank_models(rp.RockModel(), sand_of(rock), rivals, fixed=["clay"])
    (true,) = (fit for fit in fits if fit.model.frame.model == frame.model)
    # A trace of cement draws the same curve as friable sand, so those two share the support.
    assert true.support > (0.3 if frame.model == "soft_sand" else 0.9)
    assert sum(fit.support for fit in fits) == approx(1)
    assert true.ai_misfit == approx(0.02, abs=0.003)
    for name, value in true.values.items():
        assert value == approx(frame.value(name), abs=3.5 * true.errors[name])


def test_the_errors_are_as_large_as_the_scatter_between_wells(sand_of):
    start = replace(CEMENTED, frame=rp.Frame("constant_cement"))
    fits = [rp.fit_model(start, sand_of(noisy(CEMENTED, seed)[0])) for seed in range(25)]
    for name in ("cement", "friction"):
        scaled = np.array([(fit.values[name] - CEMENTED.value(name)) / fit.errors[name] for fit in fits])
        assert 0.6 < np.sqrt(np.mean(scaled**2)) < 1.5
    assert np.median([fit.independent for fit in fits]) == approx(600 / (8 * np.sqrt(np.pi)), rel=0.35)


def test_a_few_hard_streaks_hardly_move_a_fit(sand_of):
    rock, _ = noisy(CEMENTED, 1)
    streaky = rock.where(np.arange(600) % 25 > 0, rp.Rock(1.6 * rock.vp, 1.6 * rock.vs, rock.density))
    clean, moved = (rp.fit_model(CEMENTED, sand_of(each)).model.rock(0.25).vp for each in (rock, streaky))
    assert moved == approx(clean, rel=0.005)


def test_the_hydrocarbon_is_fitted_where_there_is_pay_and_brine(sand_of):
    water = np.where(np.arange(600) < 200, 0.2, 1.0)
    rock, _ = noisy(CEMENTED.with_values(hydrocarbon_k=0.5e9), 2, width=0.5, saturation=water)
    (fit,) = rp.rank_models(CEMENTED, sand_of(rock, saturation=water), ["constant_cement"], fixed=["clay"])
    assert fit.values["hydrocarbon_k"] == approx(0.5e9, abs=0.1e9)


def test_a_clay_log_is_used_only_if_it_explains_the_logs(sand_of):
    clay = np.random.default_rng(9).uniform(0, 0.25, 600)
    for truth, fitted in ((clay, False), (0.05, True)):
        rock, _ = noisy(CEMENTED, 3, clay=truth)
        (fit,) = rp.rank_models(CEMENTED, sand_of(rock, clay=clay), ["constant_cement"])
        assert ("clay" in fit.values) == fitted
        assert fit.ai_misfit < 0.022


def test_a_predicted_shear_log_is_no_evidence(sand_of):
    rock, _ = noisy(CEMENTED, 4)
    fit = rp.fit_model(CEMENTED, sand_of(replace(rock, vs=rock.vp / 3), VS_PREDICTED=1))
    assert np.isnan(fit.vpvs_misfit)
    assert fit.misfit == approx(0.02, abs=0.003)


def test_too_few_samples_are_refused(sand_of):
    with pytest.raises(InputError, match="there are 5"):
        rp.fit_model(CEMENTED, sand_of(CEMENTED.rock(np.full(5, 0.3))))


def test_facies_names_give_lithology_and_pay(logs_of):
    meanings = {
        "Oil sand": ("sand", 0.2),
        "shaly_sand": ("shaly_sand", 1),
        "sandy shale": ("shale", 1),
        "cemented_sand": ("cemented_sand", 1),
        "limestone": ("limestone", 1),
        "non-reservoir": ("shale", 1),
        "oil shale": ("shale", 1),
        "F7": ("sand", 1),
    }
    samples = rp.RockSamples.from_logs(
        logs_of(CEMENTED.rock(np.full(8, 0.3)), clay=0.1), np.array(list(meanings))
    )
    assert list(zip(samples.lithology, samples.saturation, strict=True)) == list(meanings.values())
    assert "20% water" in samples.notes[0]


@pytest.mark.parametrize("clue", ["clay", "gamma_ray", None])
def test_without_facies_the_logs_tell_sand_from_shale(clue, logs_of):
    sand = np.arange(600) % 100 < 30
    rock = noisy(CEMENTED, 5)[0].where(sand, noisy(rp.shale_beside(CEMENTED), 6)[0])
    clues = {"clay": np.where(sand, 0.1, 0.7), "gamma_ray": np.where(sand, 30, 110)}
    samples = rp.RockSamples.from_logs(logs_of(rock, **{clue: clues[clue]} if clue else {}))
    assert np.mean(samples.lithology == np.where(sand, "sand", "shale")) > 0.98
