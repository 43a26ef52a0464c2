"""Logs and ties as an interpreter sets them, and the lines on which they are shown."""

from dataclasses import replace

import numpy as np
import pytest

from lithoscope.data import Curve, Geometry
from lithoscope.data.plan import Plan
from lithoscope.data.traverse import is_line, through_wells
from lithoscope.errors import InputError
from lithoscope.study.results import Wells
from lithoscope.study.steps.tie.settings import TieSettings
from lithoscope.ties import TieControl, TiedWells
from lithoscope.ties.by_hand import HandTie
from study.test_logs_and_ties import run


def replaced(field, **keys):
    well = field.wells[0]
    well = replace(well, logs=well.logs.with_curves(DT2=Curve(np.full(len(well.logs.depth), 100.0), "us/ft")))
    top, base = well.logs.depth[[300, 500]]
    edit = {"action": "replace", "top_m": top, "base_m": base, **keys}
    return run(field, [well], [], {"edits": [edit]}).get(Wells)[0].logs


def test_an_interval_is_replaced_by_a_curve_a_value_or_a_line_which_the_checks_spare(field):
    logged = field.wells[0].logs
    assert replaced(field, logs=["vp"], curve="DT2")["vp"][300:501] == pytest.approx(3048)
    constant = replaced(field, logs=["density"], value=2.2)
    assert constant["density"][300:501] == pytest.approx(2200)
    assert np.flatnonzero(constant["RHOB_PREDICTED"]).tolist() == list(range(300, 501))
    line = replaced(field, logs=["vs"])
    assert line["vs"][299:502] == pytest.approx(np.linspace(logged["vs"][299], logged["vs"][501], 203))
    np.testing.assert_array_equal(line["vs"][:299], logged["vs"][:299])
    with pytest.raises(InputError, match=r"from 0\.9 to 5\.5"):
        replaced(field, logs=["density"], value=2200)
    with pytest.raises(InputError, match="one of logs"):
        replaced(field, value=2.2)


def test_a_phase_set_by_hand_stands_even_against_the_wells(field):
    tied = run(field, field.wells[:2], ["tie"], tie={"phase_deg": [170, 30, -45], "max_stretch_ms": 0}).get(
        TiedWells
    )
    for calibration in (tied.calibration, *(fold.calibration for fold in tied.folds)):
        assert [wavelet.phase for wavelet in calibration.wavelets] == pytest.approx([170, 30, -45], abs=2)
    assert TieSettings(phase_deg=20).phase_deg == [20]


def test_a_tie_by_hand_is_previewed_as_the_study_then_makes_it(field):
    wells = field.wells[:2]
    tied = run(field, wells, ["tie"]).get(TiedWells)
    hand = HandTie(tied.ties.wells[0], tied.untied[wells[0].name])
    start, logs = hand.fixed(TieControl()), hand.tie.traces.logs
    assert hand.traces(start).logs.axis.start == pytest.approx(logs.axis.start, abs=3e-4)

    upper, lower = logs.axis.times[[100, -100]]
    control = hand.pinned(hand.pinned(start, upper, upper, 0.002), lower, lower + 0.006, 0.002)
    control = hand.shifted(control, -0.002)
    shown = hand.traces(control)
    assert np.interp(logs.md[[100, -100]], shown.logs.md, shown.logs.axis.times) == pytest.approx(
        [upper - 0.002, lower + 0.004], abs=2e-4
    )
    points = [{"md_m": md, "time_ms": time * 1e3} for md, time in control.stretch_points]
    again = run(field, wells, ["tie"], {"tie": {"stretch_points": points}}).get(TiedWells).ties.wells[0]
    np.testing.assert_allclose(again.traces.logs.md, shown.logs.md)
    crossed = hand.pinned(control, upper - 0.002, lower + 0.1, 0.002)
    assert np.diff([time for _, time in crossed.stretch_points]).min() > 0


def test_a_line_passes_through_every_well_in_order_and_a_crooked_line_is_its_own():
    transform = np.array([[0.0, 25], [12.5, 0], [5e5, 6e6]])
    survey = Geometry.grid(range(100, 160, 2), range(1, 91), transform)
    wells = [(130, 40), (110, 20), (130, 70)]
    line = through_wells(survey, wells, 500)
    traces, aside = line.nearest(*np.transpose(wells))
    assert not aside.any() and (line.rows >= 0).all()
    assert np.abs(np.diff(line.along[traces[[1, 0, 2]]])) == pytest.approx([np.hypot(500, 250), 375], abs=15)
    assert Plan.of(survey).place(110, 20) == (500_250, 6_002_750)

    steps = np.arange(200)
    crooked = Geometry(100 + np.abs(steps - 120), 1 + steps, transform)
    assert is_line(crooked) and not is_line(survey)
    np.testing.assert_array_equal(through_wells(crooked, wells, 500).rows, steps)
