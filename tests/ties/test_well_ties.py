"""Shifts, wavelets and scores, on traces whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

from lithoscope import modelling, ties
from lithoscope.data import Wavelet
from lithoscope.data.filters import filter_live
from lithoscope.errors import InputError
from lithoscope.ties.diagnosis import rings


@pytest.mark.parametrize(("delay", "phase"), [(0.0, 0), (0.013, 60), (-0.021, -90), (0.006, 175)])
def test_shift_phase_and_gain_are_recovered(well_with, delay, phase):
    result = ties.tie_wells([well_with(1, delay=delay, phase=phase, gain=250.0)], max_shift=0.04)
    (tie,), (wavelet,) = result.wells, result.calibration.wavelets
    assert tie.shift == pytest.approx(delay, abs=0.001)
    assert abs((wavelet.phase - phase + 180) % 360 - 180) < 12
    assert wavelet.gain == pytest.approx(250, rel=0.08)
    assert tie.correlation[0] > 0.97
    assert not tie.is_poor


def test_correlation_and_noise_are_those_of_the_data(well_with):
    wells = [well_with(seed, noise=1.0) for seed in range(5)]
    result = ties.tie_wells(wells)
    assert np.mean([tie.correlation for tie in result.wells]) == pytest.approx(0.5**0.5, abs=0.07)
    power = np.mean([well.seismic[0, well.window].var() for well in wells])
    assert result.calibration.noise.mean() == pytest.approx(0.5 * power, rel=0.2)


def test_noise_does_not_tie(well_with):
    found = [
        ties.tie_wells([well_with(seed, signal=0.0, noise=1.0)], max_shift=0.04, max_stretch=0.008).wells[0]
        for seed in range(6)
    ]
    assert np.mean([tie.fitted_correlation for tie in found]) > 0.25
    assert np.mean([tie.correlation for tie in found]) < 0.12
    assert max(tie.correlation[0] for tie in found) < 0.4
    assert all(tie.is_poor for tie in found)
    assert sum(tie.match > tie.chance for tie in found) <= 1


def test_a_wrong_well_is_left_out_and_changes_nothing(well_with):
    good = [well_with(seed, phase=30) for seed in (1, 2)]
    wrong = replace(well_with(3), seismic=5 * well_with(4).seismic)
    result, clean = ties.tie_wells([wrong, *good]), ties.tie_wells(good)
    assert [tie.used for tie in result.wells] == [False, True, True]
    assert result.wells[0].correlation[0] < 0.4
    assert result.calibration.wavelets[0].amplitudes == pytest.approx(
        clean.calibration.wavelets[0].amplitudes
    )
    kept = ties.tie_wells([wrong, *good], keep=["W3"])
    assert kept.wells[0].used
    assert kept.calibration.wavelets[0].gain == pytest.approx(1, abs=0.1)


def test_each_well_has_its_own_shift(well_with):
    delays = (0.0, 0.012, 0.0, -0.009)
    result = ties.tie_wells([well_with(seed, delay=delay, phase=40) for seed, delay in enumerate(delays)])
    assert [tie.shift for tie in result.wells] == pytest.approx(delays, abs=0.0011)


def test_a_blind_wavelet_never_saw_its_well(well_with):
    wells = [well_with(seed) for seed in range(3)]
    louder = [replace(wells[0], seismic=1.5 * wells[0].seismic), *wells[1:]]
    first, second = (ties.tie_wells(each, max_shift=0).blind["W0"].wavelets[0] for each in (wells, louder))
    assert first.amplitudes == pytest.approx(second.amplitudes)


def test_stretch_follows_a_drift_within_its_bound(well_with):
    well = well_with(2, delay=lambda t: 0.02 * (t - 1.4))
    rigid, stretched, bounded = (
        ties.tie_wells([well], max_stretch=most).wells[0] for most in (0, 0.01, 0.002)
    )
    assert rigid.correlation[0] < 0.85 < 0.95 < stretched.correlation[0]
    logs = stretched.traces.logs
    original = logs.md / 1500
    assert np.std(logs.axis.times - original - 0.02 * original) < 0.001
    assert 0 < bounded.stretch <= 0.002


def test_a_stretch_that_does_not_help_is_dropped(well_with):
    assert ties.tie_wells([well_with(2, noise=0.4)], max_stretch=0.01).wells[0].stretch == 0


def test_least_squares_finds_a_wavelet_of_no_constant_phase(well_with):
    def ghosted(well):
        return replace(well, seismic=well.seismic - 0.6 * np.roll(well.seismic, 5))

    wells = [ghosted(well_with(seed, noise=0.05)) for seed in range(3)]
    found = ties.calibrate(wells).wavelets[0]
    ricker = modelling.ricker(30, 0.004, 0.16).amplitudes
    assert found.amplitudes == pytest.approx(ricker - 0.6 * np.roll(ricker, 5), abs=0.06)


@pytest.mark.parametrize("interval", [0.001, 0.004])
def test_a_given_wavelet_keeps_its_shape_and_takes_the_seismics_gain(well_with, interval):
    result = ties.tie_wells([well_with(1, delay=0.01, gain=-40.0)], wavelet=[modelling.ricker(30, interval)])
    (wavelet,) = result.calibration.wavelets
    assert result.wells[0].shift == pytest.approx(0.01, abs=0.0006)
    expected = modelling.ricker(30, 0.004, 2 * wavelet.times[-1]).amplitudes
    assert wavelet.amplitudes == pytest.approx(-40 * expected, abs=2.0)


def test_a_window_keeps_bad_seismic_out(well_with):
    well = well_with(1)
    spoiled = replace(well, seismic=np.where(well.axis.times < 1.35, 4 * well_with(2).seismic, well.seismic))
    assert ties.tie_wells([spoiled.between(1.36, None)]).wells[0].correlation[0] > 0.95
    with pytest.raises(InputError, match="Widen the window"):
        well.between(1.68, 2.0)


def test_balancing_gives_stacks_one_zero_phase_wavelet_of_unit_peak():
    wavelets = (
        modelling.rotate_phase(modelling.ricker(35, 0.004), 50),
        Wavelet(-700 * modelling.ricker(25, 0.004).amplitudes, 0.004, -0.1),
    )
    calibration = ties.Calibration((10.0, 30.0), wavelets, np.ones((2, 257)), np.eye(2))
    spike = np.tile(0.1 * (np.arange(201) == 100), (2, 1))
    filters = ties.balancing_filters(calibration, 48)
    near, far = (filter_live(*pair) for pair in zip(filters, calibration.synthetic(spike), strict=True))
    assert near[100] == pytest.approx(0.1, rel=0.03)
    assert near == pytest.approx(far, abs=0.002)
    assert near == pytest.approx(near[::-1], abs=0.002)


def test_a_wavelet_knows_its_phase_gain_and_frequency():
    wavelet = modelling.rotate_phase(modelling.ricker(30, 0.002, 0.4), -120)
    assert (wavelet.phase, wavelet.gain) == pytest.approx((-120, 1), rel=0.01)
    assert wavelet.polarity == "reversed"
    # The centroid of f⁴ exp(-2 f² / p²).
    assert wavelet.frequency == pytest.approx(30 * 8 / (3 * np.sqrt(2 * np.pi)), rel=0.005)
    with pytest.raises(InputError):
        Wavelet(np.array([1.0, np.nan]), 0.004, 0.0)


def test_a_shift_that_all_wells_share_is_found_beyond_each_wells_reach(well_with):
    delays = np.array([-0.06, -0.052, -0.066])
    wells = [well_with(seed, delay=delay, noise=0.4) for seed, delay in enumerate(delays)]
    result = ties.tie_wells(wells)
    assert [tie.shift for tie in result.wells] == pytest.approx(delays, abs=0.0011)
    assert (result.shared_shift, result.polarity) == (pytest.approx(-0.06, abs=0.0011), ("normal",))
    assert all(abs(tie.shift) <= 0.024 for tie in ties.tie_wells(wells, max_shift=0.024).wells)


@pytest.mark.parametrize(
    ("keys", "polarity"),
    [
        ({"phase": 20}, "normal"),
        ({"gain": -1}, "reversed"),
        ({"phase": 90}, "undecided"),
        ({"signal": 0}, "undecided"),
    ],
)
def test_polarity_is_stated_only_where_it_shows(well_with, keys, polarity):
    assert ties.tie_wells([well_with(seed, **keys) for seed in (1, 2)]).polarity == (polarity,)


def test_no_shift_is_fitted_on_the_samples_that_score_it(well_with):
    """Unrelated seismic correlates with a synthetic only through what was fitted to it."""
    found = ties.tie_wells([well_with(seed, signal=0.0) for seed in range(8)], max_shift=0.024).wells
    assert np.mean([tie.fitted_correlation for tie in found]) > 0.15
    assert np.mean([tie.correlation for tie in found]) < 0.08


def test_one_well_of_two_does_not_move_the_datum(well_with):
    off, right = ties.tie_wells([well_with(1, delay=0.06), well_with(2, noise=0.3)]).wells
    assert (off.verdict, right.verdict) == ("left out", "good")


def test_a_narrow_band_rings():
    times = 0.004 * np.arange(-20, 21)
    assert rings(Wavelet(np.cos(2 * np.pi * 30 * times) * np.hanning(41) ** 0.5, 0.004, -0.08))
    assert not rings(modelling.rotate_phase(modelling.ricker(30, 0.004), 90))
