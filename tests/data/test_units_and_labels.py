"""Wrong units and shapes are refused by name, and labelled arrays and tables go both ways."""

import numpy as np
import pandas as pd
import pytest

from lithoscope import InputError, modelling, properties
from lithoscope import rockphysics as rp
from lithoscope.data import ArrayVolume, Curve, Geometry, Horizon, Logs, TimeAxis, TimeDepth

AXIS, GRID = TimeAxis(1.8, 0.004, 5), Geometry.grid([7, 9, 11], [1, 2, 3, 4])
CUBE = np.arange(60.0).reshape(3, 4, 5)
BRINE, OIL = rp.Fluid(2.8e9, 1090), rp.Fluid(1e9, 780)
TWO = np.array([1.0, 2.0])

MISTAKES = {
    "sample interval": lambda: TimeAxis(1.8, 4, 100),
    "first sample": lambda: TimeAxis(1800, 0.004, 100),
    "horizon 'top'": lambda: Horizon("top", TWO, TWO, np.full((2, 2), 1900.0)),
    "time-depth": lambda: TimeDepth(1000 * TWO, 900 * TWO),
    "'density'.*g/cm³": lambda: Logs("W", TWO, {"density": Curve(np.array([2.2, 2.3]))}),
    "'vp'.*shape": lambda: Logs("W", TWO, {"vp": Curve(np.full(3, 2500.0))}),
    "porosity.*percent": lambda: rp.soft_sand(37e9, 44e9, 25),
    "g_mineral.*GPa": lambda: rp.contact_cement(37, 44, 0.3),
    "vp.*km/s": lambda: rp.gardner(2.5),
    "k_fluid and k_mineral": lambda: rp.substitute_fluid(
        2900, 1450, 2180, porosity=0.3, k_mineral=37, old=BRINE, new=OIL
    ),
    "ai.*as in volumes": lambda: rp.TemplateLookup(rp.Template(rp.RockModel()), 0.01).read(6000, 2.0),
    "interval.*ms": lambda: modelling.ricker(30, 4),
    "velocity.*km/s": lambda: properties.net_thickness(np.ones(5), AXIS, velocity=2.5),
    r"traces has the shape \(5, 3, 4\)": lambda: ArrayVolume(CUBE.transpose(2, 0, 1), AXIS, GRID),
    r"traces has the shape \(4, 3, 5\)": lambda: ArrayVolume(CUBE.transpose(1, 0, 2), AXIS, GRID),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_a_mistake_is_refused_by_name(words):
    with pytest.raises(InputError, match=words):
        MISTAKES[words]()


def test_an_equation_that_holds_in_any_units_still_takes_them():
    assert 1e9 * rp.saturated_modulus(4, 37, 2.8, 0.3) == pytest.approx(
        rp.saturated_modulus(4e9, 37e9, 2.8e9, 0.3)
    )


def test_one_wild_sample_is_undefined_and_no_error():
    assert np.isnan(rp.soft_sand(37e9, 44e9, [0.2, 0.3, 25]).k).tolist() == [False, False, True]


def test_a_cube_goes_through_xarray_in_any_order_of_dimensions():
    placed = Geometry(GRID.inline, GRID.crossline, np.array([[0.0, 25.0], [12.5, 0.0], [5e5, 6e6]]))
    cube = ArrayVolume(CUBE, AXIS, placed, "ai", "m/s").to_xarray()
    assert cube.sel(iline=9, xline=3, samples=1808).item() == CUBE[1, 2, 2]
    back = ArrayVolume.from_xarray(cube.transpose("samples", "xline", "iline"))
    np.testing.assert_array_equal(back.to_numpy(), CUBE)
    np.testing.assert_allclose(back.geometry.transform, placed.transform, atol=1e-6)
    assert (back.axis, back.name, back.unit) == (AXIS, "ai", "m/s")
    with pytest.raises(InputError, match="samples must be in ms"):
        ArrayVolume.from_xarray(cube.assign_coords(samples=AXIS.times))


def test_a_survey_in_feet_keeps_its_bins_and_its_datum_through_xarray():
    placed = Geometry(GRID.inline, GRID.crossline, np.array([[0.0, 110], [55, 0], [2e6, 7e5]])).restated(
        "ft", 450
    )
    back = ArrayVolume.from_xarray(ArrayVolume(CUBE, AXIS, placed).to_xarray()).geometry
    assert (back.map_unit, back.datum) == ("ft", 450)
    assert back.line_spacing == pytest.approx((110 * 0.3048, 55 * 0.3048))


def test_a_missing_trace_is_nan_in_the_cube():
    ragged = ArrayVolume(CUBE.reshape(12, 5)[1:], AXIS, Geometry(GRID.inline[1:], GRID.crossline[1:]))
    assert np.isnan(ragged.to_numpy()).all(axis=-1).sum() == 1


def test_logs_go_through_pandas_and_are_recognised_as_in_a_file():
    frame = pd.DataFrame(
        {"DEPTH": [1000.0, 1000.5], "DT": [100.0, 80.0], "RHOB": [2.2, 2.4], "NOTE": ["a", "b"]}
    )
    logs = Logs.from_pandas(frame, "W", units={"depth": "m", "vp": "us/ft"})
    assert logs["vp"] == pytest.approx([3048, 3810]) and logs["density"] == pytest.approx([2200, 2400])
    assert any("NOTE" in note for note in logs.notes)
    back = Logs.from_pandas(logs.to_pandas())
    assert (
        back.name == "W"
        and back["vp"] == pytest.approx(logs["vp"])
        and back["DT"] == pytest.approx([100, 80])
    )
