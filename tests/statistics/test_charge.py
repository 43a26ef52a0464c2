"""The column of fluids in a compartment, against sums over every place of its contact."""

import numpy as np
import pytest

from lithoscope.data import TimeAxis
from lithoscope.statistics.facies.charge import STEP, contact_range, fluid_column

STAY = np.exp(-STEP / 0.1)


def test_oil_on_brine_is_the_sum_over_all_contacts():
    ln_likelihood, chance = np.random.default_rng(0).standard_normal((2, 12)), 0.3
    heights = np.arange(13)
    prior = chance * STAY ** (heights - 1.0) * np.where(heights < 12, 1 - STAY, 1)
    prior[0] = 1 - chance
    posterior = prior * np.exp([ln_likelihood[0, :n].sum() + ln_likelihood[1, n:].sum() for n in heights])
    posterior /= posterior.sum()
    column, factor = fluid_column(ln_likelihood, chance)
    assert column[0] == pytest.approx([posterior[n + 1 :].sum() for n in range(12)])
    assert np.exp(factor) == pytest.approx((1 / posterior[0] - 1) / (chance / (1 - chance)))


def test_without_evidence_the_prior_stands():
    column, factor = fluid_column(np.zeros((3, 20)), 0.4)
    assert factor == pytest.approx(0, abs=1e-9)
    assert column[:, 0] == pytest.approx([0.2, 0.2, 0.6])


def test_gas_lies_on_oil_and_oil_on_brine():
    column, _ = fluid_column(5.0 * np.repeat(np.eye(3), 6, axis=1), 0.3)
    assert column.argmax(axis=0).tolist() == [0] * 6 + [1] * 6 + [2] * 6
    upside_down, _ = fluid_column(5.0 * np.repeat(np.eye(3)[::-1], 6, axis=1), 0.3)
    assert (np.diff(upside_down[-1]) > -1e-9).all()


def test_a_contact_that_is_as_likely_anywhere_has_even_percentiles():
    axis = TimeAxis(2.0, 0.002, 51)
    assert contact_range(0.4 * np.linspace(1, 0, 51), axis) == pytest.approx([2.01, 2.05, 2.09])
    assert np.isnan(contact_range(np.full(51, 0.4), axis)).all()
