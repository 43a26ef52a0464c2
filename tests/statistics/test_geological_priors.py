"""Proportion curves, contacts, the Markov chain, and the network's calculus."""

import itertools

import numpy as np
import pytest

from lithoscope.data import Horizon, Structure, TimeAxis
from lithoscope.data.facies import fluid_families
from lithoscope.modelling.time_logs import TimeLogs
from lithoscope.rockphysics import Rock
from lithoscope.statistics.facies.fitting import _WEIGHTS, weigh
from lithoscope.statistics.facies.kriged_wells import KrigedWells
from lithoscope.statistics.facies.lateral import pool_along_layers
from lithoscope.statistics.facies.markov import MarkovChain
from lithoscope.statistics.facies.network import ConvolutionalNetwork
from lithoscope.statistics.facies.priors import Priors
from lithoscope.statistics.facies.rocks import FaciesRocks
from lithoscope.statistics.facies.wells import LabelledWell
from lithoscope.ties import WellTraces

SHALE, BRINE, OIL = range(3)
FAMILIES = ((OIL, BRINE),)


def well(beds, crossline=0.0, rock=None):
    """Layers of 1 ms from 1 s, in flat geology."""
    beds = np.asarray(beds)
    rock = rock or Rock(*np.full((len(beds), 3), [2500.0, 1100.0, 2200.0]).T)
    logs, axis = (
        TimeLogs(TimeAxis(1.0, 0.001, len(beds)), rock, np.arange(len(beds))),
        TimeAxis(1.0, 0.004, len(beds) // 4),
    )
    zeros = np.zeros(axis.count)
    return LabelledWell(
        WellTraces("W", logs, axis, (10.0,), zeros[None], zeros, zeros + crossline), beds, Structure()
    )


def at(priors, *times):
    return priors.at(np.array(times), np.array(times))


@pytest.mark.parametrize(
    ("names", "families"),
    [
        (["shale", "brine_sand", "oil_sand", "cemented_sand", "Gas Sand"], ((4, 2, 1),)),
        (["sand", "oilsand", "shale"], ((1, 0),)),
        (["topsoil", "tops", "1", "2"], ()),
        (["oil chalk", "oil sand", "chalk, water", "wet sand"], ((0, 2), (1, 3))),
    ],
)
def test_fluids_are_recognised_in_names(names, families):
    assert fluid_families(names) == families


def test_a_contact_lies_between_oil_down_to_and_water_up_to():
    wells = [well(np.repeat([OIL, SHALE], [41, 159])), well(np.repeat([SHALE, BRINE], [80, 120]))]
    priors = Priors.fit(wells, 3, FAMILIES)
    assert priors.columns[0].contacts[0] == pytest.approx([1.04, 1.08])
    chances = at(priors, 1.01, 1.06, 1.15)
    assert chances.sum(axis=0) == pytest.approx(1)
    oil = chances[OIL] / (chances[OIL] + chances[BRINE])
    assert oil == pytest.approx([0.96, 0.5, 0.04], abs=0.01)


def test_stacked_pay_has_no_contact():
    assert not Priors.fit([well(np.repeat([OIL, BRINE, SHALE, OIL, BRINE], 40))], 3, FAMILIES).columns


def test_curves_are_sharp_only_where_wells_agree():
    cake = np.tile(np.repeat([SHALE, BRINE], 20), 10)
    agreeing = Priors.fit([well(cake)] * 4, 2)
    differing = Priors.fit([well(np.roll(cake, 10 * k)) for k in (0, 0, 2, 2, 1)], 2)
    assert at(agreeing, 1.19)[BRINE] > 0.75
    assert at(differing, 1.195)[BRINE] == pytest.approx(0.5, abs=0.03)


def test_given_priors_hold_in_their_window_and_overrule_the_contact():
    learned = Priors.fit([well(np.repeat([OIL, SHALE, BRINE], 60))], 3, FAMILIES)
    given = learned.with_given({OIL: 0.3}, 1.1, 1.2)
    assert at(given, 1.15)[OIL] == pytest.approx(0.3)
    assert at(given, 1.15).sum() == pytest.approx(1)
    assert np.array_equal(given.proportions[:, :350], learned.proportions[:, :350])


def test_the_chain_keeps_its_proportions_and_is_recovered_from_its_own_wells():
    chain, shares = MarkovChain(np.array([[0, 150.0], [150.0, 0]])), np.array([0.7, 0.3])
    beds = chain.simulate(
        np.broadcast_to(shares[:, None, None], (2, 40, 800)), 0.001, np.random.default_rng(0)
    )
    assert beds.mean() == pytest.approx(0.3, abs=0.025)
    assert beds.sum() / (np.diff(beds) == -1).sum() == pytest.approx(1 / (0.15 * 0.7), rel=0.1)
    wells = [well(each) for each in beds]
    assert MarkovChain.fit(wells, Priors.fit(wells, 2)).rates[0, 1] == pytest.approx(150, rel=0.1)


def test_simulated_oil_mostly_lies_on_brine():
    chain = MarkovChain(np.zeros((3, 3)), FAMILIES)
    priors = np.broadcast_to(np.array([0, 0.5, 0.5])[:, None, None], (3, 300, 100))
    beds = chain.simulate(priors, 0.001, np.random.default_rng(0))
    assert np.mean(beds == OIL) == pytest.approx(0.5, abs=0.08)
    assert ((beds[:, :-1] == OIL) & (beds[:, 1:] == BRINE)).sum() > 20


def test_smoothing_equals_the_sum_over_every_sequence():
    rate, shares = -np.log(1 - 0.4) / 0.004, np.array([0.7, 0.3])
    likelihoods = np.random.default_rng(0).random((2, 7))
    step = 0.6 * np.eye(2) + 0.4 * shares
    expected = np.zeros((2, 7))
    for path in map(np.array, itertools.product((0, 1), repeat=7)):
        chance = shares[path[0]] * step[path[:-1], path[1:]].prod() * likelihoods[path, range(7)].prod()
        expected[path, range(7)] += chance
    priors = np.repeat(shares[:, None], 7, axis=1)
    smoothed = MarkovChain(rate * (1 - np.eye(2))).smooth(likelihoods, priors, 0.004) * priors
    assert smoothed / smoothed.sum(axis=0) == pytest.approx(expected / expected.sum(axis=0))


def test_drawn_rocks_are_like_the_logs():
    random = np.random.default_rng(0)
    beds = np.tile(np.repeat([SHALE, BRINE], 25), 12)
    vp, vs, density = np.array([[2400, 3000], [1000, 1600], [2300, 2100]])[:, beds] * random.normal(
        1, 0.02, (3, 600)
    )
    wells = [well(beds, rock=Rock(vp, vs, density))] * 8
    rocks = FaciesRocks.fit(wells, TimeAxis(1.0, 0.001, 600), 2)
    drawn = rocks.draw(np.tile(beds, (60, 1)), np.tile(wells[0].layers, (60, 1)), random)
    assert drawn.vs[:, beds == BRINE].mean() == pytest.approx(1600, rel=0.01)
    assert drawn.vp[:, beds == SHALE].std() == pytest.approx(0.02 * 2400, rel=0.15)


def test_a_well_is_hard_data_within_its_range_only():
    wells = [well(np.full(200, BRINE)), well(np.full(200, SHALE), crossline=100)]
    priors, flattened = Priors.fit(wells, 2), np.full((3, 1), 1.1)
    kriged = KrigedWells.fit(wells, priors, (), (20.0, 20.0))
    near = kriged.update(
        priors.at(flattened, flattened), np.zeros((3, 1)), np.array([[0], [50], [100]]), flattened
    )
    assert near[BRINE, :, 0] == pytest.approx([0.97, 0.5, 0.03], abs=0.03)


def test_pooling_follows_the_dip_and_skips_what_is_undefined():
    lines = np.arange(3)
    structure = Structure((Horizon("top", np.zeros(1), lines, 1.0 + 0.008 * lines[None]),))
    evidence = np.zeros((1, 3, 20))
    evidence[0, lines, 5 + 2 * lines] = 1
    evidence[0, 0, 5] = np.nan
    neighbours = np.array([[[-1] * 3, lines, [-1] * 3]])
    pooled = pool_along_layers(evidence, neighbours, 1.0, 0.004, np.zeros(3), lines, structure)
    assert pooled[0, 0] == pytest.approx(evidence[0, 1], abs=1e-5)


def test_blind_wells_move_the_weight_from_a_window_that_misleads():
    window, alone = weigh([-200 * ((_WEIGHTS - [0, 0.9]) ** 2).sum(axis=1)])
    assert window < 0.1 < 0.8 < alone


def test_the_networks_gradients_match_finite_differences():
    random = np.random.default_rng(0)
    network = ConvolutionalNetwork.untrained(2, 3, random)
    network.output[:] = random.normal(0, 0.1, network.output.shape)
    series, labels = (
        random.standard_normal((2, 30 + 2 * network.margin_samples), np.float32),
        random.integers(-1, 3, 30),
    )

    def loss():
        odds = network.apply(series).astype(float)
        return np.mean((np.log(np.exp(odds).sum(axis=0)) - odds[labels, range(30)])[labels >= 0])

    gradients = network.gradients(series, np.zeros((3, 30), np.float32), labels)
    for weights, gradient in zip([*network.layers, network.output], gradients, strict=True):
        step = 1e-3 * gradient / np.linalg.norm(gradient)
        weights += step
        higher = loss()
        weights -= 2 * step
        assert (higher - loss()) / 2e-3 == pytest.approx(np.linalg.norm(gradient), rel=0.01)
        weights += step
