"""Logs put in time, made whole, and placed without a survey."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from lithoscope.data import Curve, Logs, TimeDepth, Well
from lithoscope.errors import InputError
from lithoscope.modelling import logs_in_time
from lithoscope.ties.logs import FieldLaws, facies_by_well, tie_logs
from lithoscope.ties.path import inferred_path, lacks_survey

DEPTH = np.arange(1000, 1600, 0.25)
TABLE = TimeDepth(np.array([1000.0, 1600.0]), np.array([1.0, 1.4]))


def well(table=TABLE, depth=DEPTH, **curves):
    logs = {
        name: Curve(np.broadcast_to(values, depth.shape).astype(float)) for name, values in curves.items()
    }
    return Well("A", Logs("A", depth, logs), table)


def test_thin_beds_take_the_backus_average():
    vp = np.where(np.arange(len(DEPTH)) % 2, 2000.0, 4000.0)
    logs = logs_in_time(well(vp=vp, vs=vp / 2, density=2000), 0.008)
    assert logs.rock.vp[1:-1] == pytest.approx(np.mean(vp**-2.0) ** -0.5, rel=0.01)
    assert logs.md == pytest.approx(1000 + 1500 * (logs.axis.times - 1), abs=0.5)


def test_a_sonic_alone_gets_the_mudrock_line_and_gardner():
    notes = []
    logs = tie_logs(well(vp=3000), 0.001, notes)
    assert logs.rock.vs[1:-1] == pytest.approx((3000 - 1360) / 1.16, rel=0.002)
    assert logs.rock.density[1:-1] == pytest.approx(310 * 3000**0.25)
    assert logs.predicted_shear.all()
    assert ["Gardner" in notes[0], "mudrock" in notes[1]] == [True, True]


def test_gaps_are_filled_from_the_wells_own_trends_with_no_step():
    vp, gap = np.linspace(2500, 3500, len(DEPTH)), (DEPTH > 1250) & (DEPTH < 1350)
    vs, density = 0.6 * vp - 300, 280 * vp**0.25
    whole = tie_logs(well(vp=vp, vs=vs, density=density), 0.001, [])
    filled = tie_logs(
        well(vp=vp, vs=np.where(gap, np.nan, vs), density=np.where(gap, np.nan, density)), 0.001, []
    )
    assert filled.rock.vs[1:-1] == pytest.approx(whole.rock.vs[1:-1])
    assert filled.rock.density[1:-1] == pytest.approx(whole.rock.density[1:-1])
    assert filled.md[filled.predicted_shear][[0, -1]] == pytest.approx([1250, 1350], abs=2)


def test_only_short_gaps_in_the_sonic_are_bridged():
    gaps = (np.abs(DEPTH - 1100) < 2) | (np.abs(DEPTH - 1400) < 20)
    logs = tie_logs(well(vp=np.where(gaps, np.nan, 3000), vs=1500, density=2300), 0.001, [])
    assert logs.md[1:-1][np.isnan(logs.rock.vp[1:-1])][[0, -1]] == pytest.approx([1380, 1420], abs=2)


def test_a_well_needs_a_sonic():
    with pytest.raises(InputError, match="no sonic"):
        tie_logs(well(density=2300), 0.001, [])


@pytest.mark.parametrize("same_rocks", [True, False])
def test_a_path_is_inferred_only_where_the_checkshots_show_it(same_rocks):
    random, vertical = np.random.default_rng(0), np.arange(0, 2500.0)
    ours, other = 3000 * np.exp(gaussian_filter1d(random.standard_normal((2, len(vertical))), 10))
    table = TimeDepth(vertical[1500::10], np.cumsum(2 / (ours if same_rocks else other))[1500::10], "tvd")
    md = np.arange(2700, 3300, 0.5)
    true = 2000 + 0.7 * (md - 2700)
    deviated = well(table, md, vp=np.interp(true, vertical, ours))
    assert lacks_survey(deviated)
    found = inferred_path(deviated)
    if same_rocks:
        assert found[0].at(md)[0] == pytest.approx(true, abs=2)
    else:
        assert found is None


def beds(top, **changes):
    """Shale, brine sand and oil sand, each with its own Vp/Vs at the same Vp."""
    facies = (DEPTH - top) // 20 % 3
    vp = 2800 + 150 * np.sin(DEPTH / 3)
    vs = vp**1.2 * np.array([0.09, 0.11, 0.125])[facies.astype(int)]
    return well(**{"vp": vp, "vs": vs, "density": 2400 - 120 * facies, "FACIES": facies} | changes)


def test_shear_is_predicted_by_facies_from_the_well_that_has_it():
    wells = [replace(beds(0), name="logged"), beds(7, vs=np.nan)]
    true = tie_logs(beds(7), 0.001, [])
    errors = []
    for facies in (facies_by_well(wells, "FACIES"), None):
        logs = tie_logs(wells[1], 0.001, [], laws=FieldLaws.fit(wells, facies))
        errors.append((np.std(np.log(logs.rock.vs / true.rock.vs)), np.median(logs.shear_error)))
    assert np.array(errors[0]) == pytest.approx(0, abs=0.003)
    assert errors[1][0] > 0.1
    assert errors[1][1] == pytest.approx(errors[1][0], rel=0.25)


def test_pay_that_no_shear_log_saw_has_a_lower_vp_vs_than_brine_sand():
    names = np.where(DEPTH < 1300, "brine_sand", "gas_sand")
    bare = well(vp=2800, density=2150)
    logs = tie_logs(bare, 0.001, [], laws=FieldLaws.fit([bare], {"A": names}))
    assert logs.rock.vs[50] == pytest.approx(0.80416 * 2800 - 855.88, rel=0.002)
    assert logs.rock.vpvs[-50] < 0.93 * logs.rock.vpvs[50]


def test_a_gap_is_bridged_with_the_beds_that_it_hides():
    whole, gap = beds(0), np.abs(DEPTH - 1300) < 10
    holed = beds(0, density=np.where(gap, np.nan, whole.logs["density"]))
    logs = tie_logs(holed, 0.001, [], laws=FieldLaws.fit([holed], facies_by_well([holed], "FACIES")))
    assert logs.rock.density == pytest.approx(tie_logs(whole, 0.001, []).rock.density, rel=0.025)
    assert logs.md[logs.repaired][[0, -1]] == pytest.approx([1290, 1310], abs=2)


def test_drift_goes_through_noisy_checkshots_and_follows_exact_ones():
    levels = np.linspace(1000, 1599, 21)

    def error(true, picking):
        shot = well(TimeDepth(levels, true(levels) + picking), vp=3000)
        return [np.std(shot.times(smooth=smooth) - true(DEPTH)) for smooth in (False, True)]

    def steady(depth):
        return 1 + 1.02 * (depth - 1000) / 1500

    exact, smooth = error(steady, 0.0015 * np.random.default_rng(0).standard_normal(21))
    assert smooth < 0.7 * exact
    assert error(lambda depth: steady(depth) + 0.006 * np.sin(depth / 70), 0)[1] < 1e-4
    assert error(steady, 0.015 * (np.arange(21) == 8))[1] < 1e-4
