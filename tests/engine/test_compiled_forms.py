"""Each compiled loop against a library, or against the NumPy form that a few traces take."""

import numpy as np
import pytest
from scipy import ndimage, signal
from scipy.interpolate import RegularGridInterpolator

from lithoscope.data import Horizon, Structure, TimeAxis
from lithoscope.data.filters import apply_filters
from lithoscope.data.layer_cube import LayerCube, weighted_smooth
from lithoscope.data.spectra import analytic_signal
from lithoscope.gathers import remove_shifts
from lithoscope.statistics.facies.network import ConvolutionalNetwork

MANY = 70


@pytest.fixture
def random():
    return np.random.default_rng(3)


@pytest.mark.parametrize(("outputs", "samples", "half"), [(1, 5, 9), (2, 151, 75), (3, 200, 16), (1, 131, 0)])
def test_filters_are_convolutions_in_which_gaps_count_as_zero(random, outputs, samples, half):
    taps = random.standard_normal((outputs, 2, 2 * half + 1))
    traces = random.standard_normal((2, MANY, samples), np.float32)
    traces[0, 3, 2], traces[1, 4, -1] = np.nan, np.inf
    clean = np.where(np.isfinite(traces), traces, 0).astype(float)
    expected = np.array(
        [
            sum(ndimage.convolve1d(x, t, mode="constant") for x, t in zip(clean, row, strict=True))
            for row in taps
        ]
    )
    assert apply_filters(taps, traces) == pytest.approx(expected, abs=1e-4)
    if samples > 2 * half:
        assert apply_filters(taps, traces, trim=True) == pytest.approx(
            expected[..., half : samples - half], abs=1e-4
        )


def test_a_layer_cube_is_trilinear_and_holds_its_edges(random):
    lines, axis = (np.array([10, 14, 30]), np.array([1, 2, 7, 9])), TimeAxis(1.0, 0.01, 6)
    cube = LayerCube(*lines, axis, random.standard_normal((3, 4, 2, 6)))
    inline, crossline, times = (
        random.uniform(5, 35, MANY),
        random.uniform(0, 11, MANY),
        random.uniform(0.9, 1.1, (MANY, 9)),
    )
    places = np.broadcast_arrays(
        inline.clip(10, 30)[:, None], crossline.clip(1, 9)[:, None], times.clip(1, axis.end)
    )
    expected = RegularGridInterpolator((*lines, axis.times), cube.values.swapaxes(2, 3))(tuple(places))
    assert cube.at(inline, crossline, times) == pytest.approx(np.moveaxis(expected, -1, 0), abs=2e-5)


def test_many_traces_flatten_as_each_does_alone(random):
    lines = np.arange(3)
    structure = Structure(
        tuple(Horizon("h", lines, lines, t + 0.2 * random.random((3, 3))) for t in (1.0, 1.1, 1.4))
    )
    (inline, crossline), times = random.uniform(0, 2, (2, MANY)), np.linspace(0.5, 2, 40)
    alone = [structure.flatten(i, j, times) for i, j in zip(inline, crossline, strict=True)]
    assert np.array_equal(structure.flatten(inline[:, None], crossline[:, None], times), alone)


def test_a_shifted_sine_is_the_sine_at_the_later_times(random):
    times = 0.004 * np.arange(120)
    shifts = 0.01 * np.sin(times * random.uniform(5, 20, (4, 1)))
    traces = np.tile(np.sin(150 * times), (4, 1))
    traces[0, 60] = np.nan
    moved = remove_shifts(traces, shifts, 0.004)
    assert np.isnan(moved[0, 60])
    assert np.isnan(moved).sum() <= 2  # And the sample that is taken from the gap.
    assert moved[1:, 9:-9] == pytest.approx(np.sin(150 * (times + shifts))[1:, 9:-9], abs=4e-3)


@pytest.mark.parametrize("stride", [1, 3])
def test_a_long_series_goes_through_the_network_as_its_pieces_do(random, stride):
    network = ConvolutionalNetwork.untrained(7, 4, random)
    network.output[:] = random.standard_normal(network.output.shape)
    series = 3 * random.standard_normal((7, 9001), np.float32)
    whole, ends = network.apply(series, stride), 2 * stride * network.margin_samples
    assert whole[:, :4000] == pytest.approx(network.apply(series[:, : 4000 + ends], stride), abs=3e-4)
    assert whole[:, -4000:] == pytest.approx(network.apply(series[:, -4000 - ends :], stride), abs=3e-4)


def test_smoothing_and_the_analytic_signal_are_scipys(random):
    values, weights = random.standard_normal((5, 160, 7)), random.random((5, 160, 7))
    total, weight = (
        ndimage.gaussian_filter(x, (1.5, 2, 0.8), mode="constant") for x in (values * weights, weights)
    )
    assert weighted_smooth(values, weights, (1.5, 2, 0.8)) == pytest.approx(total / weight)
    assert analytic_signal(values[..., 0]) == pytest.approx(signal.hilbert(values[..., 0]))
