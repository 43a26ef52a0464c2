"""Synthetic fields obey the geology and the physics that they claim."""

import numpy as np
import pytest

from lithoscope.errors import InputError
from lithoscope.synthetic import Flaws, make_field


def where(field, name):
    return field.facies == {each: code for code, each in field.names.items()}[name]


@pytest.fixture(scope="module")
def varied():
    options = {
        "gas_column": 0.025,
        "oil_column": 0.035,
        "oil_api": (18, 38),
        "beds": ("marl",),
        "cemented": False,
    }
    return make_field(3, shape=(10, 12), wells=[(0.5, 0.5)], architecture="sheets", interval=0.002, **options)


def test_fluids_lie_in_order_within_the_closure(varied):
    gas, oil, brine = (np.nonzero(where(varied, f"{fluid}_sand")) for fluid in ("gas", "oil", "brine"))
    assert gas[2].max() < oil[2].min() <= oil[2].max() < brine[2].min()
    assert not {0, 9} & set(oil[0])
    assert not {0, 11} & set(oil[1])
    assert set(varied.names.values()) == {"shale", "brine_sand", "oil_sand", "gas_sand", "marl"}


def test_lighter_fluids_lower_vpvs_and_density(varied):
    ratios = [
        varied.rock.vpvs[where(varied, name)].mean()
        for name in ("gas_sand", "oil_sand", "brine_sand", "shale")
    ]
    assert ratios == sorted(ratios)
    oil = np.where(where(varied, "oil_sand"), varied.fluid_density, np.nan)
    assert np.nanmin(oil[:, :6]) > np.nanmax(oil[:, 6:]) + 100


def test_wells_log_the_truth_at_their_checkshots_times(field):
    well, axis = field.wells[0], field.stacks[10.0].axis
    truth = field.facies[int(well.lines[0]) - 100, int(well.lines[1]) - 300]
    logged = well.logs["FACIES"][np.abs(well.times() - axis.times[:, None]).argmin(axis=1)]
    assert np.mean(logged == truth) > 0.97


def test_a_seed_gives_one_field_and_wells_never_coincide():
    first, second = (
        make_field(5, shape=(12, 12), wells=10, angles=(15.0,), architecture="patches") for _ in "ab"
    )
    assert np.array_equal(first.stacks[15.0].traces, second.stacks[15.0].traces)
    assert len({well.lines for well in first.wells}) == 10


def test_an_unknown_bed_is_refused():
    with pytest.raises(InputError, match="Did you mean 'tuff'"):
        make_field(beds=["tuf"])


def flawed(**flaws):
    return make_field(2, shape=(12, 16), wells=2, signal_to_noise=1e3, flaws=Flaws(**flaws))


def test_a_flaw_of_the_stacks_leaves_the_earth_and_has_its_stated_size():
    clean, shaded = flawed(), flawed(shadows=0.2)
    np.testing.assert_array_equal(clean.facies, shaded.facies)
    gain = np.log(shaded.stacks[22].traces.std(axis=1) / clean.stacks[22].traces.std(axis=1))
    assert 0.08 < gain.std() < 0.3


def test_no_well_and_no_oil_lies_beyond_a_dry_fault_and_washouts_lighten_the_density():
    field = flawed(fault_throw=0.02, best_spots=True, washouts=4, missing_shear=0.5)
    assert field.beyond_fault.any() and (field.saturation[field.beyond_fault] == 1).all()
    assert not any(field.beyond_fault[well.lines[0] - 100, well.lines[1] - 300] for well in field.wells)
    assert sum("vs" in well.logs for well in field.wells) == 1
    logs = field.wells[0].logs
    assert logs["density"][logs["caliper"].argmax()] < np.median(logs["density"]) - 100
