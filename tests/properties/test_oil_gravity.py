"""Oil gravity from fluid density, with the reservoirs of Royle (2004) and Batzle and Wang's fluids."""

from dataclasses import replace

import numpy as np
import pytest

from lithoscope import rockphysics as rp
from lithoscope.errors import InputError
from lithoscope.properties import OilGravity, fluid_density

# °C, Pa, °API, gas-oil ratio, water saturation, and the density of the mix at the bubble point in kg/m³.
HEBRON, WEST_BEN_NEVIS, BEN_NEVIS = (
    (62, 19e6, 20, 50, 0.24, 895),
    (70, 20e6, 28, 90, 0.35, 858),
    (82, 24.1e6, 31, 117, 0.45, 857),
)


@pytest.mark.parametrize("block", [HEBRON, WEST_BEN_NEVIS, BEN_NEVIS])
def test_an_exact_density_gives_back_the_gravity(block):
    temperature, pressure, api, ratio, water, mix = block
    brine, oil = rp.brine(temperature, pressure, 0.06), rp.oil(temperature, pressure, api, ratio, 0.7)
    saturated = rp.oil(temperature, pressure, api, ratio, 0.7, compressed=False)
    assert fluid_density(water, brine, saturated) == pytest.approx(mix, abs=1)
    found = OilGravity(temperature, pressure, 0.06, (water, 0), (ratio, 0), error=1).gravity(
        fluid_density(water, brine, oil)
    )
    assert found.p50 == pytest.approx(api, abs=0.4)
    assert found.p90 < found.p50 < found.p10 < found.p90 + 1.5


def test_royles_validation_error_leaves_gravity_nearly_unknown():
    model = OilGravity(62, 19e6, 0.06, (0.24, 0.05), (50, 10), error=50)
    found, prior = model.gravity(895), model.without_seismic
    assert found.p10 - found.p90 > 0.75 * (prior.p10 - prior.p90) > 15


def test_the_range_holds_the_truth_eight_times_in_ten():
    random = np.random.default_rng(0)
    model = OilGravity(70, 30e6, 0.06, (0.3, 0.04), (40, 8), error=8, response=0.8, api_range=(18, 40))
    api, brine = random.uniform(18, 40, 3000), rp.brine(70, 30e6, 0.06)
    oil = rp.oil(70, 30e6, api, random.normal(40, 8, 3000), 0.7)
    lighter = brine.density - fluid_density(random.normal(0.3, 0.04, 3000), brine, oil)
    found = model.gravity(brine.density - 0.8 * lighter + random.normal(0, 8, 3000))
    assert [np.mean(api < found.p90), np.mean(api > found.p10)] == pytest.approx([0.1, 0.1], abs=0.02)


def test_brine_and_gas_have_no_gravity():
    model = OilGravity(62, 19e6, 0.06, (0.24, 0.05), (50, 10), error=20)
    assert np.isnan(model.gravity([1030, 880, 380, np.nan]).p50).tolist() == [True, False, True, True]
    with pytest.raises(InputError, match="dissolve"):
        replace(model, gas_oil_ratio=(900, 1)).gravity(880)
